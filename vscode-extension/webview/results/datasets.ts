/** Turns series into what Chart.js draws: lines with their bands, or the parts of a whole. */

import type { ChartDataset } from "chart.js";
import type { Series } from "../../src/protocol.ts";
import { faded } from "./theme.ts";

export type Point = { x: number; y: number | null };
/** Only a dataset that has a series of its own appears in tooltips. */
export type Line = ChartDataset<"line", Point[]> & { series?: Series };

const points = ({ steps }: Series, values: Series["mean"]) =>
  steps.map((x, at) => ({ x, y: values[at] ?? null }));

export function lineWithBand(
  series: Series,
  label: string,
  colour: string,
  dashed: boolean,
): Line[] {
  const { mean, low, high } = series;
  const edge = { borderWidth: 0, pointRadius: 0, pointHoverRadius: 0, order: 1 };
  // A value with no neighbour makes no line, so it gets a dot.
  const alone = (at: number) => (mean[at - 1] ?? mean[at + 1] ?? null) === null;
  return [
    {
      series,
      label,
      data: points(series, mean),
      borderColor: colour,
      backgroundColor: colour,
      hoverBorderColor: colour,
      hoverBackgroundColor: colour,
      borderWidth: dashed ? 1.5 : 2,
      borderDash: dashed ? [5, 3] : [],
      borderJoinStyle: "round",
      pointRadius: ({ dataIndex }) => (alone(dataIndex) ? 3 : 0),
      pointHoverRadius: 3,
      clip: false,
    },
    { ...edge, data: points(series, low) },
    {
      ...edge,
      data: points(series, high),
      fill: "-1",
      backgroundColor: faded(colour, dashed ? 0.14 : 0.24),
    },
  ];
}

export function stackedPart(series: Series, colour: string, isLowest: boolean): Line {
  return {
    series,
    label: series.label,
    data: points(series, series.mean),
    fill: isLowest ? "origin" : "-1",
    backgroundColor: colour,
    borderColor: colour,
    borderWidth: 0,
    pointRadius: 0,
    pointHoverRadius: 0,
  };
}
