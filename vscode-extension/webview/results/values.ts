/** Numbers and names as the panel shows them. */

import { framesOf, isKnown } from "../../src/panels/frames.ts";
import type { GridMap, RunResult, Series } from "../../src/protocol.ts";
import { counted } from "../../src/text.ts";

/** Thousands are grouped only from 10,000 up, so that a year reads as 2034. */
export function shown(value: number | null | undefined, digits = 4): string {
  if (!isKnown(value)) return "missing";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e9)) {
    return Number(value.toPrecision(digits)).toExponential();
  }
  const wholeDigits = size < 1 ? 0 : Math.floor(Math.log10(size)) + 1;
  const maximumSignificantDigits = Math.max(digits, wholeDigits);
  return (value || 0).toLocaleString("en", { maximumSignificantDigits, useGrouping: size >= 1e4 });
}

/** Ticks are round already, but may lie close together, so they keep their digits. */
export function tick(value: number, percent = false): string {
  return percent ? `${shown(value * 100, 10)}%` : shown(value, 10);
}

type Measure = Pick<GridMap, "unit" | "percent" | "labels">;

export function withUnit(
  value: number | null | undefined,
  { unit, percent, labels }: Measure,
): string {
  if (!isKnown(value)) return shown(value);
  if (labels?.length) return labels[value] ?? "missing";
  if (percent) return `${shown(value * 100)}%`;
  return unit === "" || unit === "count" ? shown(value) : `${shown(value)} ${unit}`;
}

/** One of the steps in words: `step 3`, `turn 3`, or its date. */
export function moment(
  { steps, dates, clock }: Pick<Series, "steps" | "dates" | "clock">,
  at: number,
): string {
  return dates?.[at] ?? `${clock ?? "step"} ${steps[at]}`;
}

/** Cuts a long name in the middle, since names that are alike mostly differ at an end. */
export function shortened(name: string, most = 44): string {
  return name.length > most ? `${name.slice(0, most / 2 - 1)}…${name.slice(-most / 2)}` : name;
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
export function isVaried(map: GridMap): boolean {
  return new Set(framesOf(map).at(-1)).size > 1;
}

/** The least and greatest value in any frame, so that a colour means the same at every step. */
export function extentOf(maps: GridMap[]): [number, number] | undefined {
  let [least, greatest] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const frame of maps.flatMap(framesOf)) {
    for (const value of frame) {
      if (!isKnown(value)) continue;
      least = Math.min(least, value);
      greatest = Math.max(greatest, value);
    }
  }
  return least <= greatest ? [least, greatest] : undefined;
}
