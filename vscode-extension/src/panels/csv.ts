/** Results as tables, with one observation in each row. */

import { csvFormatRows } from "d3-dsv";
import type { GridMap, Series } from "../protocol.ts";

type Cell = string | number | null | undefined;

/** A spreadsheet would run text that starts like a formula. */
function written(cell: Cell): string {
  return typeof cell === "string" && /^[=+\-@\t\r]/.test(cell) ? `'${cell}` : String(cell ?? "");
}

function table(header: string[], rows: Cell[][]): string {
  return `${csvFormatRows([header, ...rows.map((row) => row.map(written))])}\n`;
}

export function seriesCsv(series: Series[]): string {
  return table(
    ["export", "unit", "step", "mean", "low", "high"],
    series.flatMap(({ name, unit, steps, mean, low, high }) =>
      steps.map((step, at) => [name, unit, step, mean[at], low[at], high[at]]),
    ),
  );
}

export function mapCsv({ name, unit, columns, steps, frames }: GridMap): string {
  return table(
    ["export", "unit", "step", "column", "row", "value"],
    frames.flatMap((frame, at) =>
      frame.map((value, cell) => {
        return [name, unit, steps[at], cell % columns, Math.floor(cell / columns), value];
      }),
    ),
  );
}
