/** Exports over time on one pair of axes, with the previous run dashed. */

import {
  Chart,
  Filler,
  LinearScale,
  LineController,
  LineElement,
  type Plugin,
  PointElement,
  Tooltip,
} from "chart.js";
import { bisectCenter, ticks as roundNumbers } from "d3-array";
import type { Series } from "../../src/protocol.ts";
import { html } from "../dom.ts";
import { type Line, lineWithBand, type Point, stackedPart } from "./datasets.ts";
import { faded, sharpness, type Theme } from "./theme.ts";
import { counterpart, moment, shortened, tick, withUnit } from "./values.ts";

Chart.register(Filler, LinearScale, LineController, LineElement, PointElement, Tooltip);

function reading(series: Series, at: number): string {
  const [low, high] = [series.low[at], series.high[at]];
  const band = low === high ? "" : ` (${withUnit(low, series)} to ${withUnit(high, series)})`;
  return withUnit(series.mean[at], series) + band;
}

export class Plot {
  readonly canvas = html("canvas", { role: "img" });
  readonly element: HTMLElement;
  readonly title: string;
  readonly first: Series;
  readonly #group: Series[];
  readonly #colours: string[];
  readonly #values = html("div", { class: "values muted" });
  #chart: Chart<"line", Point[]> | undefined;
  #step: number | undefined;

  constructor(group: [Series, ...Series[]], colours: string[], tools: HTMLElement[]) {
    [this.first] = group;
    this.#group = group;
    this.#colours = colours;
    this.title = this.first.whole ?? group.map(({ name }) => name).join(", ");
    const title = html("h2", { title: this.title }, shortened(this.title));
    this.element = html(
      "section",
      { class: "card plot" },
      html("div", { class: "row" }, html("div", { class: "grow" }, title), ...tools),
      this.#values,
      html("div", { class: "drawing" }, this.canvas),
    );
    this.#describe();
  }

  /** Each line with its colour, where there are several to tell apart. */
  get key(): { text: string; colour: string }[] {
    const isAlone = this.#group.length === 1 && !this.first.whole;
    return isAlone
      ? []
      : this.#group.map(({ name, label }, at) => ({
          text: label ?? name,
          colour: this.#colours[at] ?? "",
        }));
  }

  #datasets(theme: Theme, previous: Series[] | undefined): Line[] {
    const { key } = this;
    return this.#group.flatMap((series, at) => {
      const [own, before] = [key[at], counterpart(series, previous)];
      if (series.whole) return stackedPart(series, own?.colour ?? theme.current, at === 0);
      const earlier = own ? `${own.text}, previous` : "Previous";
      return [
        ...lineWithBand(series, own?.text ?? "This run", own?.colour ?? theme.current, false),
        ...(before ? lineWithBand(before, earlier, own?.colour ?? theme.previous, true) : []),
      ];
    });
  }

  /** Call once it is on the page, since Chart.js takes its size from there. */
  draw(theme: Theme, previous: Series[] | undefined, picked: (step: number) => void): void {
    const series = this.first;
    const datasets = this.#datasets(theme, previous);
    const dateOf = (step: number) => series.dates?.[series.steps.indexOf(step)];
    const font = { family: theme.font, size: 11 };
    const axis = (text: string) => ({
      type: "linear" as const,
      title: { display: text !== "", text, color: theme.muted, font, padding: 2 },
      border: { display: false },
      grid: { color: theme.grid, tickLength: 4, tickColor: "transparent" },
    });
    const ticks = { color: theme.muted, font, maxTicksLimit: 6, maxRotation: 0 };

    const courses = datasets.flatMap(({ label, series: each }) =>
      each ? `${label} from ${reading(each, 0)} to ${reading(each, each.steps.length - 1)}` : [],
    );
    this.canvas.ariaLabel = `${this.title} over time: ${courses.join("; ")}`;
    this.#chart = new Chart<"line", Point[]>(this.canvas, {
      type: "line",
      data: { datasets },
      plugins: [this.#cursor(theme)],
      options: {
        animation: false,
        maintainAspectRatio: false,
        devicePixelRatio: sharpness(),
        normalized: true,
        layout: { padding: { top: 4, right: 6 } },
        interaction: { mode: "nearest", axis: "x", intersect: false },
        onClick: ({ x }, _, { scales }) => picked(scales.x?.getValueForPixel(x ?? 0) ?? 0),
        scales: {
          x: {
            ...axis(series.dates ? "date" : (series.clock ?? "step")),
            bounds: "data",
            afterBuildTicks: (scale) => {
              const steps = roundNumbers(
                scale.min,
                scale.max,
                Math.max(3, scale.maxWidth / (series.dates ? 120 : 70)),
              );
              scale.ticks = steps.filter(Number.isInteger).map((value) => ({ value }));
            },
            ticks: {
              ...ticks,
              maxTicksLimit: undefined,
              callback: (step) => (series.dates ? dateOf(+step) : String(step)),
            },
          },
          y: {
            ...axis(series.percent ? "" : series.unit),
            stacked: Boolean(series.whole),
            ...(series.whole && { min: 0, max: series.percent ? 1 : undefined }),
            ticks: { ...ticks, callback: (value) => tick(+value, series.percent) },
          },
        },
        plugins: {
          tooltip: {
            backgroundColor: theme.paper,
            borderColor: faded(theme.text, 0.3),
            borderWidth: 1,
            titleColor: theme.text,
            bodyColor: theme.text,
            titleFont: { ...font, weight: "bold" },
            bodyFont: font,
            boxWidth: 8,
            boxHeight: 8,
            boxPadding: 4,
            filter: ({ datasetIndex }) => Boolean(datasets[datasetIndex]?.series),
            callbacks: {
              title: ([first]) => moment(series, bisectCenter(series.steps, first?.parsed.x ?? 0)),
              label: ({ dataset, datasetIndex, dataIndex }) =>
                `${dataset.label}: ${reading(datasets[datasetIndex]?.series ?? series, dataIndex)}`,
            },
          },
        },
      },
    });
  }

  /** Marks the step that the map shows, or none. */
  mark(step: number | undefined): void {
    this.#step = step;
    this.#describe();
    this.#chart?.draw();
  }

  destroy(): void {
    this.#chart?.destroy();
  }

  #describe(): void {
    const { first, key } = this;
    const last = first.steps.length - 1;
    const at = this.#step === undefined ? last : bisectCenter(first.steps, this.#step);
    const values = this.#group.map((series, index) => {
      const [own, value] = [key[index], withUnit(series.mean[at], series)];
      if (!own) return html("span", {}, `${value} `);
      const entry = html(
        "span",
        { class: "key", title: own.text },
        `${shortened(own.text, 28)} ${value} `,
      );
      entry.style.setProperty("--current", own.colour);
      return entry;
    });
    this.#values.replaceChildren(...values, html("span", {}, `at ${moment(first, at)}`));
  }

  #cursor(theme: Theme): Plugin<"line"> {
    return {
      id: "cursor",
      beforeDatasetsDraw: ({ ctx, chartArea, scales }) => {
        if (this.#step === undefined || !scales.x) return;
        ctx.save();
        ctx.fillStyle = faded(theme.text, 0.4);
        ctx.fillRect(
          scales.x.getPixelForValue(this.#step) - 0.5,
          chartArea.top,
          1,
          chartArea.height,
        );
        ctx.restore();
      },
    };
  }
}
