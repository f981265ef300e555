/** One export over time: its mean, the band of its replicates, and the previous run. */

import {
  Chart,
  type ChartDataset,
  Filler,
  LinearScale,
  LineController,
  LineElement,
  type Plugin,
  PointElement,
  Tooltip,
  type TooltipItem,
} from "chart.js";
import { bisectCenter, ticks as roundNumbers } from "d3-array";
import type { Series } from "../../src/protocol.ts";
import { html } from "../dom.ts";
import { faded, sharpness, type Theme } from "./theme.ts";
import { shown, tick, withUnit } from "./values.ts";

Chart.register(Filler, LinearScale, LineController, LineElement, PointElement, Tooltip);

type Point = { x: number; y: number | null };
type Line = ChartDataset<"line", Point[]>;

const LINES_OF_A_RUN = 3;

function lines(series: Series, label: string, colour: string, dashes: number[]): Line[] {
  const { steps, mean, low, high } = series;
  const points = (values: Series["mean"]) => steps.map((x, at) => ({ x, y: values[at] ?? null }));
  const edge = { borderWidth: 0, pointRadius: 0, pointHoverRadius: 0, order: 1 };
  // A value with no neighbour makes no line, so it gets a dot.
  const alone = (at: number) => (mean[at - 1] ?? mean[at + 1] ?? null) === null;
  return [
    {
      label,
      data: points(mean),
      borderColor: colour,
      backgroundColor: colour,
      hoverBorderColor: colour,
      hoverBackgroundColor: colour,
      borderWidth: dashes.length ? 1.5 : 2,
      borderDash: dashes,
      borderJoinStyle: "round",
      pointRadius: ({ dataIndex }) => (alone(dataIndex) ? 3 : 0),
      pointHoverRadius: 3,
      clip: false,
    },
    { ...edge, data: points(low) },
    {
      ...edge,
      data: points(high),
      fill: "-1",
      backgroundColor: faded(colour, dashes.length ? 0.14 : 0.24),
    },
  ];
}

function reading(series: Series, at: number): string {
  const [low, high] = [series.low[at], series.high[at]];
  const band = low === high ? "" : ` (${shown(low)} to ${shown(high)})`;
  return withUnit(series.mean[at], series.unit) + band;
}

export class Plot {
  readonly canvas = html("canvas", { role: "img" });
  readonly element: HTMLElement;
  readonly series: Series;
  readonly #value = html("span", { class: "value muted" });
  #chart: Chart<"line", Point[]> | undefined;
  #step: number | undefined;

  constructor(series: Series, tools: HTMLElement) {
    this.series = series;
    const title = html("h2", { title: series.name }, series.name);
    this.element = html(
      "section",
      { class: "card plot" },
      html("div", { class: "row" }, html("div", { class: "grow" }, title, this.#value), tools),
      html("div", { class: "drawing" }, this.canvas),
    );
    this.#describe();
  }

  /** Call once it is on the page, since Chart.js takes its size from there. */
  draw(theme: Theme, previous: Series | undefined, picked: (step: number) => void): void {
    const { series } = this;
    const runs = previous ? [series, previous] : [series];
    const font = { family: theme.font, size: 11 };
    const axis = (text: string) => ({
      type: "linear" as const,
      title: { display: text !== "", text, color: theme.muted, font, padding: 2 },
      border: { display: false },
      grid: { color: theme.grid, tickLength: 4, tickColor: "transparent" },
    });
    const ticks = { color: theme.muted, font, maxTicksLimit: 6, maxRotation: 0 };

    this.canvas.ariaLabel = [
      `${series.name} over time`,
      `from ${reading(series, 0)} to ${reading(series, series.steps.length - 1)}`,
      ...(previous ? [`previously to ${reading(previous, previous.steps.length - 1)}`] : []),
    ].join(", ");
    this.#chart = new Chart<"line", Point[]>(this.canvas, {
      type: "line",
      data: {
        datasets: [
          ...lines(series, "This run", theme.current, []),
          ...(previous ? lines(previous, "Previous", theme.previous, [5, 3]) : []),
        ],
      },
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
            ...axis("step"),
            bounds: "data",
            afterBuildTicks: (scale) => {
              const steps = roundNumbers(scale.min, scale.max, Math.max(3, scale.maxWidth / 70));
              scale.ticks = steps.filter(Number.isInteger).map((value) => ({ value }));
            },
            ticks: { ...ticks, maxTicksLimit: undefined, callback: String },
          },
          y: { ...axis(series.unit), ticks: { ...ticks, callback: (value) => tick(+value) } },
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
            filter: ({ datasetIndex }) => datasetIndex % LINES_OF_A_RUN === 0,
            callbacks: {
              title: ([first]) => `Step ${first?.parsed.x}`,
              label: ({ dataset, datasetIndex, dataIndex }: TooltipItem<"line">) => {
                const run = runs[datasetIndex / LINES_OF_A_RUN] ?? series;
                return `${dataset.label}: ${reading(run, dataIndex)}`;
              },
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
    const { steps, mean, unit } = this.series;
    const at = this.#step === undefined ? steps.length - 1 : bisectCenter(steps, this.#step);
    this.#value.textContent = `${withUnit(mean[at], unit)} at step ${steps[at]}`;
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
