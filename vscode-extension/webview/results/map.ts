/** The map card: a choice of export, the grid at one step, and a slider through the steps. */

import { bisectCenter } from "d3-array";
import { framesOf } from "../../src/panels/frames.ts";
import type { GridMap } from "../../src/protocol.ts";
import { button, html, svg } from "../dom.ts";
import { type Cell, flipped, whereIs } from "./geography.ts";
import { type Frame, type Placed, paint } from "./heatmap.ts";
import type { Theme } from "./theme.ts";
import { counterpart, extentOf, isVaried, moment, withUnit } from "./values.ts";

const PLAY = "M4 2.5v11l9-5.5z";
const PAUSE = "M4 3h3v10H4zM9 3h3v10H9z";
const FRAME_MS = 120;

export class MapCard {
  readonly canvas = html("canvas", { role: "img" });
  readonly element: HTMLElement;
  /** The square that was clicked. */
  chosen: Cell | undefined;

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

  constructor(
    tools: HTMLElement[],
    moved: (step: number | undefined) => void,
    changed: () => void,
  ) {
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
    this.#choice.addEventListener("change", () => {
      this.#rescale();
      changed();
    });
    this.canvas.addEventListener("click", (event) => {
      this.chosen = this.#cellAt(event.offsetX, event.offsetY)?.cell;
      this.#paint();
      changed();
    });
    this.#slider.addEventListener("input", () => this.#turnTo(this.#slider.valueAsNumber));
    this.canvas.addEventListener("mousemove", (event) => {
      this.#readout.textContent = this.#cellAt(event.offsetX, event.offsetY)?.reading ?? "";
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

  /** Paints each of at most so many steps in turn, and then the present one again. */
  *everyStep(most: number): Generator<HTMLCanvasElement> {
    const [present, last] = [this.#slider.valueAsNumber, Number(this.#slider.max)];
    const stride = Math.ceil((last + 1) / most);
    for (let index = last % stride; index <= last; index += stride) {
      this.#turnTo(index);
      yield this.canvas;
    }
    this.#turnTo(present);
  }

  get #previous(): GridMap | undefined {
    return this.map && counterpart(this.map, this.#runs?.previous);
  }

  #rescale(): void {
    const { steps = [], columns = 0, rows = 0 } = this.map ?? {};
    if (this.chosen && (this.chosen.column >= columns || this.chosen.row >= rows))
      this.chosen = undefined;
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
        const caption = `${title}, ${moment(of, at)}`;
        return {
          map: of,
          values: framesOf(of)[at] ?? [],
          caption,
          chosen: of === map ? this.chosen : undefined,
        };
      };
      const previous = this.#previous;
      const frames = [
        frame(map, "This run"),
        ...(previous ? [frame(previous, "Previous run")] : []),
      ];
      const room = {
        width: this.#drawing.clientWidth,
        height: Math.min(Math.max(innerHeight * 0.32, 160), 480),
      };
      this.#placed = paint(this.canvas, frames, this.#extent, room, this.#runs.theme);
      this.#label.textContent = map.dates?.[this.#slider.valueAsNumber] ?? `Step ${step}`;
      this.#slider.ariaValueText = String(step);
      this.canvas.ariaLabel = `Map of ${map.name} at step ${step}, ${map.columns} by ${map.rows}`;
    }
    this.#moved(step);
  }

  #cellAt(x: number, y: number): { cell: Cell; reading: string } | undefined {
    for (const { map, values, left, top, cell: size } of this.#placed) {
      const [column, line] = [Math.floor((x - left) / size), Math.floor((y - top) / size)];
      if (column < 0 || column >= map.columns || line < 0 || line >= map.rows) continue;
      const cell = { column, row: flipped(map, line) };
      const value = withUnit(values[cell.row * map.columns + column], map);
      return { cell, reading: `${value} in ${whereIs(map, cell)}` };
    }
    return undefined;
  }
}
