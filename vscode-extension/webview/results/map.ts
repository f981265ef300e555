/** The map card: a choice of export, the grid at one step, and a slider through the steps. */

import { bisectCenter } from "d3-array";
import type { GridMap } from "../../src/protocol.ts";
import { button, html, svg } from "../dom.ts";
import { type Frame, type Placed, paint } from "./heatmap.ts";
import type { Theme } from "./theme.ts";
import { counterpart, extentOf, isVaried, withUnit } from "./values.ts";

const PLAY = "M4 2.5v11l9-5.5z";
const PAUSE = "M4 3h3v10H4zM9 3h3v10H9z";
const FRAME_MS = 120;

export class MapCard {
  readonly canvas = html("canvas", { role: "img" });
  readonly element: HTMLElement;

  readonly #choice = html("select", { "aria-label": "Export on the map" });
  readonly #slider = html("input", { type: "range", class: "grow", "aria-label": "Step" });
  readonly #label = html("output");
  readonly #readout = html("span", { class: "readout muted grow" });
  readonly #icon = svg("path", { d: PLAY });
  readonly #drawing = html("div", { class: "drawing" }, this.canvas);
  readonly #moved: (step: number | undefined) => void;

  #runs: { current: GridMap[]; previous?: GridMap[]; theme: Theme } | undefined;
  #extent: [number, number] | undefined;
  #placed: Placed[] = [];
  /** The step that the user chose. Until they do, each run opens at its last. */
  #wanted = Number.POSITIVE_INFINITY;
  #timer: number | undefined;

  constructor(tools: HTMLElement[], moved: (step: number | undefined) => void) {
    this.#moved = moved;
    const icon = svg("svg", { viewBox: "0 0 16 16" }, this.#icon);
    const play = button(icon, "Play or pause", () => this.#togglePlay(), "play");
    this.element = html(
      "section",
      { class: "card map" },
      html("div", { class: "row" }, this.#choice, this.#readout, ...tools),
      this.#drawing,
      html("div", { class: "row" }, play, this.#slider, this.#label),
    );
    this.#choice.addEventListener("change", () => this.#rescale());
    this.#slider.addEventListener("input", () => this.#turnTo(this.#slider.valueAsNumber));
    this.canvas.addEventListener("mousemove", (event) => {
      this.#readout.textContent = this.#cellAt(event.offsetX, event.offsetY);
    });
    this.canvas.addEventListener("mouseleave", () => this.#readout.replaceChildren());
    window.addEventListener("resize", () => this.#paint());
  }

  get map(): GridMap | undefined {
    return this.#runs?.current.find(({ name }) => name === this.#choice.value);
  }

  get step(): number | undefined {
    return this.map?.steps[this.#slider.valueAsNumber];
  }

  show(current: GridMap[], previous: GridMap[] | undefined, theme: Theme): void {
    const chosen = (
      current.find(({ name }) => name === this.#choice.value) ?? current.find(isVaried)
    )?.name;
    this.#runs = { current, previous, theme };
    this.element.hidden = current.length === 0;
    this.#choice.replaceChildren(
      ...current.map(({ name }) => new Option(name, name, false, name === chosen)),
    );
    this.#rescale();
  }

  choose(name: string, step: number): void {
    if (this.#runs?.current.some((map) => map.name === name)) this.#choice.value = name;
    this.#wanted = step;
    this.#rescale();
  }

  get #previous(): GridMap | undefined {
    return this.map && counterpart(this.map, this.#runs?.previous);
  }

  #rescale(): void {
    const steps = this.map?.steps ?? [];
    this.#extent = extentOf([this.map ?? [], this.#previous ?? []].flat());
    this.#slider.max = String(steps.length - 1);
    this.#slider.value = String(bisectCenter(steps, Math.min(this.#wanted, steps.at(-1) ?? 0)));
    this.#paint();
  }

  #turnTo(index: number): void {
    const steps = this.map?.steps ?? [];
    this.#slider.value = String(index);
    this.#wanted = index < steps.length - 1 ? (steps[index] ?? 0) : Number.POSITIVE_INFINITY;
    this.#paint();
  }

  #togglePlay(): void {
    const atEnd = () => this.#slider.valueAsNumber >= Number(this.#slider.max);
    const playing = this.#timer !== undefined;
    this.#icon.setAttribute("d", playing ? PLAY : PAUSE);
    if (playing) {
      clearInterval(this.#timer);
      this.#timer = undefined;
      return;
    }
    if (atEnd()) this.#turnTo(0);
    this.#timer = window.setInterval(
      () => (atEnd() ? this.#togglePlay() : this.#turnTo(this.#slider.valueAsNumber + 1)),
      FRAME_MS,
    );
  }

  #paint(): void {
    const { map, step } = this;
    if (map && step !== undefined && this.#runs) {
      const frame = (of: GridMap, title: string): Frame => {
        const at = bisectCenter(of.steps, step);
        return { map: of, values: of.frames[at] ?? [], caption: `${title}, step ${of.steps[at]}` };
      };
      const previous = this.#previous;
      const frames = [
        frame(map, "This run"),
        ...(previous ? [frame(previous, "Previous run")] : []),
      ];
      const room = {
        width: this.#drawing.clientWidth,
        height: Math.min(Math.max(innerHeight * 0.3, 160), 480),
      };
      this.#placed = paint(this.canvas, frames, this.#extent, room, this.#runs.theme);
      this.#label.textContent = `Step ${step}`;
      this.#slider.ariaValueText = String(step);
      this.canvas.ariaLabel = `Map of ${map.name} at step ${step}, ${map.columns} by ${map.rows}`;
    }
    this.#moved(step);
  }

  #cellAt(x: number, y: number): string {
    for (const { map, values, left, top, cell } of this.#placed) {
      const [column, row] = [Math.floor((x - left) / cell), Math.floor((y - top) / cell)];
      if (column < 0 || column >= map.columns || row < 0 || row >= map.rows) continue;
      const value = withUnit(values[row * map.columns + column], map.unit);
      return `${value} in column ${column}, row ${row}`;
    }
    return "";
  }
}
