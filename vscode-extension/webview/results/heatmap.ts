/** Paints frames of the grid side by side, north up, with the legend that they share. */

import { range, ticks } from "d3-array";
import { interpolateViridis } from "d3-scale-chromatic";
import { isKnown } from "../../src/panels/frames.ts";
import type { GridMap, Values } from "../../src/protocol.ts";
import { html, pen } from "../dom.ts";
import { type Cell, coordinate, flipped, scaleBar } from "./geography.ts";
import { faded, sharpness, type Theme } from "./theme.ts";
import { shortened, tick, withUnit } from "./values.ts";

export interface Frame {
  map: GridMap;
  values: Values;
  caption: string;
  chosen?: Cell;
}

export interface Placed extends Frame {
  left: number;
  top: number;
  cell: number;
}

type Range = [number, number];
type Pen = CanvasRenderingContext2D;

const GAP = 14;
const LINE = 18;
const BAR = 12;
const LEGEND = 92;
const SHORTEST_BAR = 110;
const asNumber = (colour: string) => Number.parseInt(colour.slice(1), 16);
const SHADES = range(256).map((shade) => asNumber(interpolateViridis(shade / 255)));

function share(value: number, [least, greatest]: Range): number {
  return least === greatest ? 0.5 : (value - least) / (greatest - least);
}

/** The colour of each text, which must mean the same in both runs. */
function keyOf(frames: Frame[]): Map<string, string> {
  const key = new Map<string, string>();
  for (const { labels = [], colours = [] } of frames.map(({ map }) => map)) {
    labels.forEach((label, at) => {
      const isTaken = [...key.values()].includes(colours[at] ?? "");
      if (!key.has(label)) key.set(label, isTaken ? "#c8c8c8" : (colours[at] ?? "#c8c8c8"));
    });
  }
  return key;
}

/** One pixel for each cell; a missing cell is left clear. */
function bitmap(
  { map, values }: Frame,
  extent: Range,
  key: Map<string, string>,
): HTMLCanvasElement {
  const pixels = new ImageData(map.columns, map.rows);
  const view = new DataView(pixels.data.buffer);
  const inks = map.labels?.map((label) => asNumber(key.get(label) ?? "#000000"));
  for (let cell = 0; cell < values.length; cell++) {
    const value = values[cell];
    if (!isKnown(value)) continue;
    const ink = inks ? inks[value] : SHADES[Math.round(share(value, extent) * 255)];
    const line = flipped(map, Math.floor(cell / map.columns));
    view.setUint32((line * map.columns + (cell % map.columns)) * 4, ((ink ?? 0) << 8) | 0xff);
  }
  const canvas = html("canvas", { width: map.columns, height: map.rows });
  pen(canvas).putImageData(pixels, 0, 0);
  return canvas;
}

/** The legends draw from the origin downwards. */
function paintScale(context: Pen, map: GridMap, extent: Range, height: number, theme: Theme): void {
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
    const label = least === greatest ? withUnit(value, map) : tick(value, map.percent);
    context.fillRect(BAR, Math.min(y, height - 1), 3, 1);
    context.fillText(label, BAR + 7, Math.min(Math.max(y, 5), height - 4), LEGEND - BAR - 7);
  }
}

function paintKey(context: Pen, key: Map<string, string>, theme: Theme): void {
  [...key].forEach(([label, colour], at) => {
    context.fillStyle = colour;
    context.fillRect(0, at * LINE, BAR, BAR);
    context.fillStyle = theme.muted;
    context.fillText(shortened(label, 14) || '""', BAR + 7, at * LINE + BAR / 2, LEGEND - BAR - 7);
  });
}

/** The coordinates of the edges, and a scale bar. The origin is the map's top left corner. */
function paintSurroundings(
  context: Pen,
  { map, cell }: Placed,
  isFirst: boolean,
  theme: Theme,
): void {
  const [width, height, { extent }] = [map.columns * cell, map.rows * cell, map];
  const write = (text: string, x: number, y: number, align: CanvasTextAlign) => {
    context.textAlign = align;
    context.fillText(text, x, y);
  };
  context.fillStyle = theme.muted;
  if (extent) {
    if (isFirst) write(coordinate(extent, extent.north, "y"), -5, 6, "right");
    if (isFirst && height > 24)
      write(coordinate(extent, extent.south, "y"), -5, height - 6, "right");
    write(coordinate(extent, extent.west, "x"), 0, height + 10, "left");
    if (width > 120) write(coordinate(extent, extent.east, "x"), width, height + 10, "right");
  }
  const bar = scaleBar(map);
  if (bar) {
    context.fillRect(0, height + LINE + 6, bar.squares * cell, 3);
    write(bar.label, bar.squares * cell + 6, height + LINE + 8, "left");
  }
}

export function paint(
  canvas: HTMLCanvasElement,
  frames: Frame[],
  extent: Range | undefined,
  room: { width: number; height: number },
  theme: Theme,
): Placed[] {
  const [first, key] = [frames[0]?.map, keyOf(frames)];
  const margin = first?.extent?.onGlobe ? 66 : 48;
  const slot = Math.max(40, (room.width - LEGEND - margin) / frames.length - GAP);
  const cells = frames.map(({ map }) => Math.min(slot / map.columns, room.height / map.rows));
  const widths = frames.map(({ map }, at) =>
    Math.max(map.columns * (cells[at] ?? 0), Math.min(slot, 130)),
  );
  const tallest = Math.max(...frames.map(({ map }, at) => map.rows * (cells[at] ?? 0)));
  const height = Math.max(SHORTEST_BAR, key.size * LINE, tallest);
  const width = widths.reduce((sum, each) => sum + each + GAP, LEGEND + margin);

  canvas.width = Math.round(width * sharpness());
  canvas.height = Math.round((LINE + Math.max(height, tallest + 2 * LINE)) * sharpness());
  canvas.style.width = `${width}px`;
  const context = pen(canvas);
  context.scale(sharpness(), sharpness());
  context.imageSmoothingEnabled = false;
  context.font = `11px ${theme.font}`;
  context.textBaseline = "middle";

  let left = margin;
  const placed = frames.map((frame, at) => {
    const place = { ...frame, left, top: LINE, cell: cells[at] ?? 0 };
    const { map, chosen, cell } = place;
    const box = [0, 0, map.columns * cell, map.rows * cell] as const;
    context.fillStyle = theme.muted;
    context.fillText(frame.caption, left, 7, widths[at]);
    context.save();
    context.translate(left, LINE);
    context.strokeStyle = faded(theme.text, 0.2);
    context.strokeRect(...box);
    if (extent) context.drawImage(bitmap(frame, extent, key), ...box);
    for (const [colour, thickness] of chosen
      ? ([
          ["#000", 3],
          ["#fff", 1.5],
        ] as const)
      : []) {
      Object.assign(context, { strokeStyle: colour, lineWidth: thickness });
      context.strokeRect(
        (chosen?.column ?? 0) * cell,
        flipped(map, chosen?.row ?? 0) * cell,
        cell,
        cell,
      );
    }
    paintSurroundings(context, place, at === 0, theme);
    context.restore();
    left += (widths[at] ?? 0) + GAP;
    return place;
  });

  context.fillStyle = theme.muted;
  context.fillText(
    extent ? (first?.percent ? "" : (first?.unit ?? "")) : "no values",
    left,
    7,
    LEGEND,
  );
  context.translate(left, LINE);
  if (key.size) paintKey(context, key, theme);
  else if (extent && first) paintScale(context, first, extent, height, theme);
  return placed;
}
