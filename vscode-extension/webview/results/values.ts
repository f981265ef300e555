/** Numbers and names as the panel shows them. */

import type { GridMap, RunResult, Series } from "../../src/protocol.ts";
import { counted } from "../../src/text.ts";

export function shown(value: number | null | undefined, digits = 4): string {
  if (value === null || value === undefined) return "missing";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e9)) {
    return Number(value.toPrecision(digits)).toExponential();
  }
  const wholeDigits = size < 1 ? 0 : Math.floor(Math.log10(size)) + 1;
  const maximumSignificantDigits = Math.max(digits, wholeDigits);
  return (value || 0).toLocaleString("en", { maximumSignificantDigits });
}

/** Ticks are round already, but may lie close together, so they keep their digits. */
export function tick(value: number): string {
  return shown(value, 10);
}

export function withUnit(value: number | null | undefined, unit: string): string {
  const bare = value === null || value === undefined || unit === "" || unit === "count";
  return bare ? shown(value) : `${shown(value)} ${unit}`;
}

export function described({ simulation, replicates, seed }: RunResult): string {
  const parts = [
    simulation,
    simulation && counted(replicates, "replicate"),
    seed === null ? "" : `seed ${seed}`,
  ];
  return parts.filter(Boolean).join(" · ");
}

/** The same export in another run. In another unit it would mislead on the same axis. */
export function counterpart<Export extends Series | GridMap>(
  one: Export,
  others: Export[] = [],
): Export | undefined {
  return others.find(({ name, unit }) => name === one.name && unit === one.unit);
}

/** Whether the cells differ at the end. A map of one colour makes a poor first sight. */
export function isVaried({ frames }: GridMap): boolean {
  return new Set(frames.at(-1)).size > 1;
}

/** The least and greatest value in any frame, so that a colour means the same at every step. */
export function extentOf(maps: GridMap[]): [number, number] | undefined {
  let [least, greatest] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const frame of maps.flatMap((map) => map.frames)) {
    for (const value of frame) {
      if (value === null) continue;
      least = Math.min(least, value);
      greatest = Math.max(greatest, value);
    }
  }
  return least <= greatest ? [least, greatest] : undefined;
}
