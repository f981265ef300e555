/** The cell that was clicked: its course over time, and why it has its value. */

import { framesOf, isKnown } from "../../src/panels/frames.ts";
import type { FromResults } from "../../src/panels/messages.ts";
import type { Cause, Explanation, GridMap, Question, Series } from "../../src/protocol.ts";
import { button, html } from "../dom.ts";
import type { Cell } from "./geography.ts";
import type { MapCard } from "./map.ts";
import { Plot } from "./plot.ts";
import type { Theme } from "./theme.ts";

const DEPTH = 4;

/** A text becomes a series for each of its values, which is 1 while the cell has it. */
function courseOf(map: GridMap, { column, row }: Cell): Series[] {
  const { unit, steps, dates, percent, stride = 1 } = map;
  const name = `${map.name} in cell ${column * stride},${row * stride}`;
  const values = framesOf(map).map((frame) => frame[row * map.columns + column]);
  const series = (mean: Series["mean"]) => ({
    name,
    unit,
    steps,
    dates,
    percent,
    mean,
    low: mean,
    high: mean,
  });
  if (!map.labels?.length) return [series(values.map((value) => (isKnown(value) ? value : null)))];
  return map.labels.map((label, code) => ({
    ...series(values.map((value) => Number(value === code))),
    whole: name,
    label,
    percent: true,
  }));
}

export class CellCard {
  readonly element = html("div", { class: "cell" });
  readonly #answer = html("section", { class: "card why", hidden: "" });
  readonly #map: MapCard;
  readonly #send: (message: FromResults) => void;
  #plot: Plot | undefined;
  #asked: Question | undefined;
  #about: [GridMap?, Cell?] = [];
  #replicates = 1;

  constructor(map: MapCard, send: (message: FromResults) => void) {
    this.#map = map;
    this.#send = send;
  }

  show(theme: Theme, replicates: number): void {
    const { map, chosen } = this.#map;
    const [first, ...others] = map && chosen ? courseOf(map, chosen) : [];
    this.#plot?.destroy();
    this.#replicates = replicates;
    // An explanation outlasts a change of theme, but not one of the run, the export or the cell.
    if (map !== this.#about[0] || chosen !== this.#about[1]) {
      this.#about = [map, chosen];
      this.#asked = undefined;
      this.#answer.hidden = true;
    }
    this.element.hidden = !first;
    if (!first || !map) return;
    const why = button(
      "Why?",
      "Explain this cell's value at the step on the map",
      () => this.#ask(DEPTH),
      "primary",
    );
    this.#plot = new Plot([first, ...others], map.colours ?? [], [why]);
    this.element.replaceChildren(this.#plot.element, this.#answer);
    this.#plot.draw(theme, undefined, (step) => this.#map.choose(map.name, step));
    this.#plot.mark(this.#map.step);
  }

  mark(step: number | undefined): void {
    if (!this.element.hidden) this.#plot?.mark(step);
  }

  explain(question: Question, { message, tree }: Explanation): void {
    if (JSON.stringify(question) !== JSON.stringify(this.#asked)) return;
    const remarks = [...(tree?.remarks ?? [message])];
    if (this.#replicates > 1)
      remarks.push("The map is the mean of the replicates. This is the first of them.");
    const further = button(
      "Further back",
      "Follow each value further",
      () => this.#ask(question.depth + DEPTH),
      "quiet",
    );
    this.#answer.replaceChildren(
      html("div", { class: "row" }, html("h2", { class: "grow" }, "Why?"), further),
      ...remarks.map((remark) => html("p", { class: "muted" }, remark)),
      ...(tree ? [this.#branch(tree, 0, tree)] : []),
    );
    this.#answer.scrollIntoView({ block: "nearest" });
  }

  #ask(depth: number): void {
    const { map, chosen, step } = this.#map;
    if (!map || !chosen || step === undefined) return;
    const stride = map.stride ?? 1;
    this.#asked = {
      name: `export.${map.name}`,
      step,
      column: chosen.column * stride,
      row: chosen.row * stride,
      depth,
    };
    this.#answer.hidden = false;
    this.#answer.replaceChildren(html("p", { class: "muted" }, "Running again, to see…"));
    this.#send({ type: "why", question: this.#asked });
  }

  #branch(cause: Cause, depth: number, parent: Cause): HTMLElement {
    const { name, text, path, line, step, owner, source, notes, conditions } = cause;
    // A literal stands in the line of source that is shown, so it gets no branch of its own.
    const inputs = cause.inputs.filter((input) => input.kind !== "literal");
    const context = [
      step !== null && (cause === parent || step !== parent.step) ? `step ${step}` : "",
      cause === parent || owner !== parent.owner ? owner : "",
      cause.more ? "…" : "",
    ];
    const heading: (Node | string)[] = [
      html("code", {}, name === text ? name : `${name} = ${text}`),
      html("span", { class: "muted" }, context.filter(Boolean).join(", ")),
    ];
    if (path && line) {
      heading.push(
        button(`line ${line}`, path, () => this.#send({ type: "reveal", path, line }), "link"),
      );
    }
    const facts = [...conditions.map((each) => `${each.text} is ${each.holds}`), ...notes];
    const details = [
      ...(source && cause.inputs.length ? [html("p", { class: "muted source" }, source)] : []),
      ...facts.map((fact) => html("p", { class: "muted" }, fact)),
      ...inputs.map((input) => this.#branch(input, depth + 1, cause)),
    ];
    if (!details.length) return html("div", { class: "leaf" }, ...heading);
    const branch = html("details", {}, html("summary", {}, ...heading), ...details);
    branch.open = depth < 3 || !inputs.length;
    return branch;
  }
}
