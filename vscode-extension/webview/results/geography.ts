/** Where the squares of a map lie: on the screen, and in the model's own coordinates. */

import type { Extent, GridMap } from "../../src/protocol.ts";
import { shown } from "./values.ts";

export interface Cell {
  column: number;
  row: number;
}

/** Turns a row of the map into one of the screen, or back. North is up. */
export function flipped({ rows, extent }: GridMap, row: number): number {
  return extent?.onGlobe ? row : rows - 1 - row;
}

export function coordinate({ onGlobe, unit }: Extent, value: number, axis: "x" | "y"): string {
  if (!onGlobe) return `${shown(value, 7)} ${unit === "count" ? "" : unit}`.trim();
  const [positive, negative] = axis === "x" ? "EW" : "NS";
  return `${shown(Math.abs(value), 6)}°${value < 0 ? negative : positive}`;
}

/** The cell's numbers in the grid, then the position of its centre. */
export function whereIs(map: GridMap, { column, row }: Cell): string {
  const { extent, stride = 1 } = map;
  const numbers = `cell ${column * stride},${row * stride}`;
  if (!extent) return numbers;
  const latitudeOf = (line: number) =>
    extent.north - ((line + 0.5) / map.rows) * (extent.north - extent.south);
  const y = latitudeOf(flipped(map, row));
  // On the globe, the eastern edge is that of the southern row, and other rows are narrower or wider.
  const cosine = (latitude: number) => Math.cos((latitude * Math.PI) / 180);
  const stretch = extent.onGlobe ? cosine(latitudeOf(map.rows - 1)) / cosine(y) : 1;
  const x = extent.west + ((column + 0.5) / map.columns) * (extent.east - extent.west) * stretch;
  const [east, north] = [coordinate(extent, x, "x"), coordinate(extent, y, "y")];
  return `${numbers} (${extent.onGlobe ? `${north}, ${east}` : `x ${east}, y ${north}`})`;
}

/** A round length of at most a third of the map's width, in squares and in words. */
export function scaleBar({
  extent,
  columns,
}: GridMap): { squares: number; label: string } | undefined {
  if (!extent?.metres) return undefined;
  const most = (extent.metres * columns) / 3;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = power * ([5, 2].find((each) => each * power <= most) ?? 1);
  const label = metres >= 1000 ? `${shown(metres / 1000)} km` : `${shown(metres)} m`;
  return { squares: metres / extent.metres, label };
}
