/** Paints frames of the grid side by side, with the legend that they share. */

import { range, ticks } from "d3-array";
import { interpolateViridis } from "d3-scale-chromatic";
import type { GridMap } from "../../src/protocol.ts";
import { html, pen } from "../dom.ts";
import { faded, sharpness, type Theme } from "./theme.ts";
import { shown, tick } from "./values.ts";

export interface Frame {
  map: GridMap;
  values: (number | null)[];
  caption: string;
}

export interface Placed extends Frame {
  left: number;
  top: number;
  cell: number;
}

const GAP = 14;
const CAPTION = 18;
const BAR = 12;
const LEGEND = 84;
const SHORTEST_BAR = 110;
const SHADES = range(256).map((shade) =>
  Number.parseInt(interpolateViridis(shade / 255).slice(1), 16),
);

function share(value: number, [least, greatest]: [number, number]): number {
  return least === greatest ? 0.5 : (value - least) / (greatest - least);
}

/** One pixel for each cell; a missing cell is left clear. */
function bitmap({ map, values }: Frame, extent: [number, number]): HTMLCanvasElement {
  const pixels = new ImageData(map.columns, map.rows);
  const view = new DataView(pixels.data.buffer);
  values.forEach((value, cell) => {
    if (value === null) return;
    view.setUint32(cell * 4, ((SHADES[Math.round(share(value, extent) * 255)] ?? 0) << 8) | 0xff);
  });
  const canvas = html("canvas", { width: map.columns, height: map.rows });
  pen(canvas).putImageData(pixels, 0, 0);
  return canvas;
}

/** Draws from the origin downwards. */
function paintLegend(
  context: CanvasRenderingContext2D,
  extent: [number, number],
  height: number,
  theme: Theme,
): void {
  const [least, greatest] = extent;
  const gradient = context.createLinearGradient(0, height, 0, 0);
  for (const stop of ticks(0, 1, 20)) {
    gradient.addColorStop(stop, interpolateViridis(least === greatest ? 0.5 : stop));
  }
  context.fillStyle = gradient;
  context.fillRect(0, 0, BAR, height);
  context.fillStyle = theme.muted;
  for (const value of ticks(least, greatest, Math.max(3, height / 45))) {
    const y = height * (1 - share(value, extent));
    const label = least === greatest ? shown(value) : tick(value);
    context.fillRect(BAR, Math.min(y, height - 1), 3, 1);
    context.fillText(label, BAR + 7, Math.min(Math.max(y, 5), height - 4), LEGEND - BAR - 7);
  }
}

export function paint(
  canvas: HTMLCanvasElement,
  frames: Frame[],
  extent: [number, number] | undefined,
  room: { width: number; height: number },
  theme: Theme,
): Placed[] {
  const slot = Math.max(40, (room.width - LEGEND) / frames.length - GAP);
  const cells = frames.map(({ map }) => Math.min(slot / map.columns, room.height / map.rows));
  const widths = frames.map(({ map }, at) =>
    Math.max(map.columns * (cells[at] ?? 0), Math.min(slot, 130)),
  );
  const height = Math.max(
    SHORTEST_BAR,
    ...frames.map(({ map }, at) => map.rows * (cells[at] ?? 0)),
  );
  const width = widths.reduce((sum, each) => sum + each + GAP, LEGEND);

  canvas.width = Math.round(width * sharpness());
  canvas.height = Math.round((CAPTION + height) * sharpness());
  canvas.style.width = `${width}px`;
  const context = pen(canvas);
  context.scale(sharpness(), sharpness());
  context.imageSmoothingEnabled = false;
  context.font = `11px ${theme.font}`;
  context.textBaseline = "middle";

  let left = 0;
  const placed = frames.map((frame, at) => {
    const place = { ...frame, left, top: CAPTION, cell: cells[at] ?? 0 };
    const box = [
      left,
      CAPTION,
      frame.map.columns * place.cell,
      frame.map.rows * place.cell,
    ] as const;
    context.fillStyle = theme.muted;
    context.fillText(frame.caption, left, 7, widths[at]);
    context.fillStyle = faded(theme.text, 0.12);
    context.fillRect(...box);
    if (extent) context.drawImage(bitmap(frame, extent), ...box);
    left += (widths[at] ?? 0) + GAP;
    return place;
  });

  context.fillStyle = theme.muted;
  context.fillText(extent ? (frames[0]?.map.unit ?? "") : "no values", left, 7, LEGEND);
  context.translate(left, CAPTION);
  if (extent) paintLegend(context, extent, height, theme);
  return placed;
}
