/** A slider, a box and a unit for each number that the model can be given. */

import { nice, tickStep } from "d3-array";
import type { Tried } from "../../src/panels/messages.ts";
import type { Input } from "../../src/protocol.ts";
import { button, html } from "../dom.ts";
import { shortened } from "./values.ts";

const NOTCHES = 100;
const OPEN_UP_TO = 6;

/** From zero to about twice the value. A share of at most 100% stays within that. */
export function usualRange({ value, unit }: Pick<Input, "value" | "unit">): [number, number] {
  const isShare = (unit === "%" || unit === "percent") && value >= 0 && value <= 100;
  if (value === 0) return [0, isShare ? 100 : 1];
  const [low, high] = nice(Math.min(0, 2 * value), Math.max(0, 2 * value), 4);
  return [low, isShare ? Math.min(high, 100) : high];
}

export class Inputs {
  readonly element: HTMLDetailsElement;
  readonly #rows = html("div", { class: "sliders" });
  readonly #buttons: HTMLButtonElement[];
  readonly #changed: (tried: Tried) => void;
  /** The ranges that the user has set, which outlast a run. */
  readonly #ranges = new Map<string, [number, number]>();
  #inputs: Input[] = [];
  #tried: Tried = {};

  constructor(changed: (tried: Tried) => void, write: (tried: Tried) => void) {
    this.#changed = changed;
    const reset = () => {
      this.#build({});
      changed({});
    };
    this.#buttons = [
      button("Write to files", "Put these values into the model, as an edit", () =>
        write(this.#tried),
      ),
      button("Reset", "Go back to the values in the files", reset),
    ];
    const tools = html("div", { class: "row" }, ...this.#buttons);
    this.element = html(
      "details",
      { class: "card inputs" },
      html("summary", {}, "Inputs"),
      this.#rows,
      tools,
    );
  }

  /** The results of a trial must not move a slider that is still being dragged. */
  show(inputs: Input[], tried: Tried): void {
    const describe = (each: Input[]) =>
      JSON.stringify(each.map(({ name, value, unit }) => [name, value, unit]));
    const isSame = describe(inputs) === describe(this.#inputs);
    const isDragging = this.#rows.querySelector(":active") !== null;
    const isTrial = Object.keys(tried).length > 0;
    this.element.hidden = inputs.length === 0;
    if (isSame && (isTrial || isDragging || !Object.keys(this.#tried).length)) return;
    if (!this.#inputs.length) this.element.open = inputs.length <= OPEN_UP_TO;
    this.#inputs = inputs;
    this.#build(tried);
  }

  #build(tried: Tried): void {
    this.#tried = { ...tried };
    this.#rows.replaceChildren(...this.#inputs.flatMap((input) => this.#row(input)));
    this.#enableButtons();
  }

  #enableButtons(): void {
    for (const each of this.#buttons) each.disabled = Object.keys(this.#tried).length === 0;
  }

  #row(input: Input): HTMLElement[] {
    const { name, value, unit } = input;
    const number = (label: string, kind: string) =>
      html("input", { type: "number", step: "any", class: kind, "aria-label": label });
    const label = html("span", { title: name }, shortened(name, 30));
    const slider = html("input", { type: "range", "aria-label": name });
    const [low, high, box] = [
      number(`Least ${name}`, "end"),
      number(`Greatest ${name}`, "end"),
      number(`Value of ${name}`, ""),
    ];

    const place = (now: number, [least, greatest]: [number, number]) => {
      [low.valueAsNumber, high.valueAsNumber] = [Math.min(least, now), Math.max(greatest, now)];
      const notch = tickStep(low.valueAsNumber, high.valueAsNumber, NOTCHES);
      const isWhole = Number.isInteger(value) && (unit === "count" || value >= 10);
      Object.assign(slider, {
        min: low.value,
        max: high.value,
        step: isWhole ? Math.max(notch, 1) : notch,
      });
      [slider.valueAsNumber, box.valueAsNumber] = [now, now];
      label.classList.toggle("changed", now !== value);
    };
    const range = () => this.#ranges.get(name) ?? usualRange(input);
    const choose = (now: number) => {
      if (!Number.isFinite(now)) return;
      place(now, [low.valueAsNumber, high.valueAsNumber]);
      if (now === value) delete this.#tried[name];
      else this.#tried[name] = now;
      this.#enableButtons();
      this.#changed(this.#tried);
    };
    slider.addEventListener("input", () => choose(slider.valueAsNumber));
    box.addEventListener("change", () => choose(box.valueAsNumber));
    for (const end of [low, high]) {
      end.addEventListener("change", () => {
        if (low.valueAsNumber < high.valueAsNumber)
          this.#ranges.set(name, [low.valueAsNumber, high.valueAsNumber]);
        place(this.#tried[name] ?? value, range());
      });
    }
    place(this.#tried[name] ?? value, range());
    return [label, low, slider, high, box, html("span", { class: "muted" }, unit)];
  }
}
