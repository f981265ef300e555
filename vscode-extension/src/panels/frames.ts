import type { GridMap, Values } from "../protocol.ts";

const unpacked = new WeakMap<GridMap, Values[]>();

/** The values of a map at each of its steps, row by row from cell (0, 0). */
export function framesOf(map: GridMap): Values[] {
  if (typeof map.frames !== "string") return map.frames;
  let frames = unpacked.get(map);
  if (!frames) {
    const text = atob(map.frames);
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    const [doubles, cells] = [new Float64Array(bytes.buffer), map.columns * map.rows];
    frames = map.steps.map((_, at) => doubles.subarray(at * cells, (at + 1) * cells));
    unpacked.set(map, frames);
  }
  return frames;
}

export function isKnown(value: number | null | undefined): value is number {
  return Number.isFinite(value);
}
