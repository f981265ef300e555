/** Results as tables, with one observation in each row. */

import { csvFormatRows } from "d3-dsv";
import type { GridMap, Series } from "../protocol.ts";
import { framesOf, isKnown } from "./frames.ts";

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

export function mapCsv(map: GridMap): string {
  const { name, unit, columns, steps, labels, stride = 1 } = map;
  return table(
    ["export", "unit", "step", "column", "row", "value"],
    framesOf(map).flatMap((frame, at) =>
      Array.from(frame, (value, cell) => {
        const place = [(cell % columns) * stride, Math.floor(cell / columns) * stride];
        return [
          name,
          unit,
          steps[at],
          ...place,
          isKnown(value) ? (labels?.[value] ?? value) : null,
        ];
      }),
    ),
  );
}
