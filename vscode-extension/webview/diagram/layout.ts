/** Gives each box and arrow of a diagram its place. */

import {
  type EdgeLabel,
  Graph,
  type GraphLabel,
  layout,
  type NodeLabel,
  type Point,
} from "@dagrejs/dagre";
import type { Diagram, DiagramEdge, DiagramNode } from "../../src/protocol.ts";

export interface Size {
  width: number;
  height: number;
}

export interface Box extends Point, Size {
  node: DiagramNode;
}

export interface Arrow {
  edge: DiagramEdge;
  points: Point[];
  lines: string[];
  labelAt: Point;
}

/** The outline of an entity, round its attributes. */
export interface Group extends Point, Size {
  name: string;
}

export interface Layout extends Size {
  groups: Group[];
  boxes: Box[];
  arrows: Arrow[];
}

export type Measure = (text: string, fontSize: number) => number;

export const FONT = { label: 13, note: 12 };
/** Unless the user zooms out, no text is drawn smaller than 10 pixels. */
export const LEAST_SCALE = 10 / FONT.note;
export const LINE_HEIGHT = 15;
const LINE_LETTERS = 26;
const MOST_LINES = 4;
const LOOP = 26;

export function wrapped(text: string): string[] {
  const pattern = new RegExp(`\\S(.{0,${LINE_LETTERS - 1}}(?= |$)|\\S*)`, "g");
  const lines = (text.replace(/\s+/g, " ").match(pattern) ?? []).map((line) => line.trim());
  if (lines.length <= MOST_LINES) return lines;
  return [...lines.slice(0, MOST_LINES - 1), `${lines[MOST_LINES - 1]} …`];
}

function sizeOf(lines: string[], measure: Measure): Size {
  const width = Math.max(0, ...lines.map((line) => measure(line, FONT.note) + 8));
  return { width, height: lines.length * LINE_HEIGHT };
}

/** The scale at which a drawing just fits, clear of the panel's edges. */
export function fitting(drawing: Size, panel: Size): number {
  return 0.99 * Math.min(panel.width / drawing.width, panel.height / drawing.height);
}

/** The first layout that fits the panel at full size, else the one that comes nearest. */
export function bestFor(panel: Size, layouts: Layout[]): Layout {
  const scale = (each: Layout) => Math.min(1, fitting(each, panel));
  return layouts.reduce((best, other) => (scale(other) > scale(best) ? other : best));
}

/** The diagram from top to bottom, and from left to right. */
export function layoutsOf(diagram: Diagram, measure: Measure): Layout[] {
  // From left to right, a box's other arrows would cross the label of its loop.
  const hasLoops = diagram.edges.some(({ source, target, label }) => source === target && label);
  const directions = hasLoops ? (["TB"] as const) : (["TB", "LR"] as const);
  return directions.map((direction) => laidOut(diagram, measure, direction));
}

function laidOut(diagram: Diagram, measure: Measure, rankdir: "TB" | "LR"): Layout {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>({ multigraph: true, compound: true });
  const [nodesep, ranksep] = rankdir === "TB" ? [12, 40] : [18, 28];
  graph.setGraph({ rankdir, nodesep, ranksep, edgesep: 12, marginx: 12, marginy: 12 });
  // Ids come from the model, and one such as `constructor` is no safe key.
  const keys = new Map(diagram.nodes.map(({ id }, at) => [id, `n${at}`]));
  const names = [...new Set(diagram.nodes.map(({ group }) => group))];
  const outlines = (names.length > 1 ? names : []).map((name, at) => {
    const room: NodeLabel = { width: 0, height: 0 };
    graph.setNode(`g${at}`, room);
    return { name, room };
  });
  const edges = diagram.edges.filter(({ source, target }) => keys.has(source) && keys.has(target));

  // Arrows from a box to itself go to its right, in room that is laid out as part of the box.
  const placed = diagram.nodes.map((node, at) => {
    const parts = sizeOf(node.parts, measure);
    const width = Math.max(36, measure(node.label, FONT.label), parts.width) + 18;
    const height = 28 + parts.height;
    const loops = edges
      .filter(({ source, target }) => source === node.id && target === node.id)
      .map((edge) => ({ edge, lines: wrapped(edge.label) }));
    const labels = sizeOf(
      loops.flatMap(({ lines }) => lines),
      measure,
    );
    const room: NodeLabel = {
      width: width + (loops.length ? 2 * (LOOP + labels.width) : 0),
      height: Math.max(height, labels.height),
    };
    graph.setNode(`n${at}`, room);
    if (outlines.length) graph.setParent(`n${at}`, `g${names.indexOf(node.group)}`);
    return { node, width, height, loops, labels, room };
  });
  const routed = edges
    .filter(({ source, target }) => source !== target)
    .map((edge, at) => {
      // The dashes of an arrow say all that its label would.
      const lines = edge.delayed ? [] : wrapped(edge.label);
      const route: EdgeLabel = { ...sizeOf(lines, measure), labelpos: "c" };
      graph.setEdge(keys.get(edge.source) ?? "", keys.get(edge.target) ?? "", route, `e${at}`);
      return { edge, lines, route };
    });
  layout(graph);

  const boxes = placed.map(({ room, ...box }) => ({ ...box, x: room.x ?? 0, y: room.y ?? 0 }));
  const byId = new Map(boxes.map((box) => [box.node.id, box]));
  // An arrow that passed behind a neighbour would seem to start there.
  const detour = (box: Box, bend: Point): Point[] => {
    if (!boxes.some((other) => other !== box && crosses(box, bend, other))) return [];
    return [rankdir === "TB" ? { x: box.x, y: bend.y } : { x: bend.x, y: box.y }];
  };
  const between = routed.flatMap(({ edge, lines, route }): Arrow[] => {
    const [from, to] = [byId.get(edge.source), byId.get(edge.target)];
    const bends = route.points?.slice(1, -1) ?? [];
    if (!from || !to) return [];
    bends.unshift(...detour(from, bends[0] ?? to));
    bends.push(...detour(to, bends.at(-1) ?? from));
    const points = [rim(from, bends[0] ?? to), ...bends, rim(to, bends.at(-1) ?? from)];
    return [{ edge, lines, points, labelAt: { x: route.x ?? 0, y: route.y ?? 0 } }];
  });
  const round = boxes.flatMap(({ x, y, width, loops, labels }) => {
    const side = x + width / 2;
    const points = [
      { x: side, y: y - 6 },
      { x: side + LOOP, y: y - 16 },
      { x: side + LOOP, y: y + 16 },
      { x: side, y: y + 6 },
    ];
    let top = y - labels.height / 2;
    return loops.map(({ edge, lines }): Arrow => {
      const middle = top + (lines.length * LINE_HEIGHT) / 2;
      top += lines.length * LINE_HEIGHT;
      return { edge, lines, points, labelAt: { x: side + LOOP + labels.width / 2, y: middle } };
    });
  });
  const { width = 0, height = 0 } = graph.graph();
  const groups = outlines.map(({ name, room }) => ({
    ...room,
    name,
    x: room.x ?? 0,
    // The name needs more room above the boxes than there is between them.
    y: (room.y ?? 0) - (rankdir === "LR" ? 7 : 2),
  }));
  return { groups, boxes, arrows: [...between, ...round], width, height };
}

/** Where a line from the middle of the box to a point leaves the box. */
function rim(box: Box, towards: Point): Point {
  const [across, down] = [towards.x - box.x, towards.y - box.y];
  const part = Math.min(box.width / 2 / Math.abs(across), box.height / 2 / Math.abs(down));
  return { x: box.x + across * part, y: box.y + down * part };
}

/** Whether the line between two points passes through a box. */
function crosses(from: Point, to: Point, box: Box): boolean {
  const within = (axis: "x" | "y", size: number) =>
    [-size / 2, size / 2].map((side) => (box[axis] + side - from[axis]) / (to[axis] - from[axis]));
  const spans = [within("x", box.width), within("y", box.height), [0, 1]];
  const enters = Math.max(...spans.map((span) => Math.min(...span)));
  return enters < Math.min(...spans.map((span) => Math.max(...span)));
}
