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

export interface Box extends Point {
  node: DiagramNode;
  width: number;
  height: number;
}

export interface Arrow {
  edge: DiagramEdge;
  points: Point[];
  lines: string[];
  labelAt: Point;
}

/** The outline of an entity, round its attributes. */
export interface Group extends Point {
  name: string;
  width: number;
  height: number;
}

export interface Layout {
  groups: Group[];
  boxes: Box[];
  arrows: Arrow[];
  width: number;
  height: number;
}

export type Measure = (text: string, fontSize: number) => number;

export const LINE_HEIGHT = 14;
const LINE_LETTERS = 26;
const MOST_LINES = 4;
const LOOP = 26;

export function wrapped(text: string): string[] {
  const pattern = new RegExp(`\\S(.{0,${LINE_LETTERS - 1}}(?= |$)|\\S*)`, "g");
  const lines = (text.replace(/\s+/g, " ").match(pattern) ?? []).map((line) => line.trim());
  if (lines.length <= MOST_LINES) return lines;
  return [...lines.slice(0, MOST_LINES - 1), `${lines[MOST_LINES - 1]} …`];
}

function sizeOf(lines: string[], measure: Measure): { width: number; height: number } {
  const width = Math.max(0, ...lines.map((line) => measure(line, 11) + 8));
  return { width, height: lines.length * LINE_HEIGHT };
}

export function laidOut(diagram: Diagram, measure: Measure): Layout {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>({ multigraph: true, compound: true });
  graph.setGraph({ nodesep: 24, edgesep: 16, ranksep: 44, marginx: 28, marginy: 20 });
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
    const width = Math.max(44, measure(node.label, 13)) + 24;
    const height = 30;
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
      const lines = wrapped(edge.label);
      const route: EdgeLabel = { ...sizeOf(lines, measure), labelpos: "c" };
      graph.setEdge(keys.get(edge.source) ?? "", keys.get(edge.target) ?? "", route, `e${at}`);
      return { edge, lines, route };
    });
  layout(graph);

  const boxes = placed.map(({ room, ...box }) => ({ ...box, x: room.x ?? 0, y: room.y ?? 0 }));
  const byId = new Map(boxes.map((box) => [box.node.id, box]));
  const between = routed.flatMap(({ edge, lines, route }): Arrow[] => {
    const [from, to] = [byId.get(edge.source), byId.get(edge.target)];
    const bends = route.points?.slice(1, -1) ?? [];
    if (!from || !to) return [];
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
    y: room.y ?? 0,
  }));
  return { groups, boxes, arrows: [...between, ...round], width, height };
}

/** Where a line from the middle of the box to a point leaves the box. */
function rim(box: Box, towards: Point): Point {
  const [across, down] = [towards.x - box.x, towards.y - box.y];
  const part = Math.min(box.width / 2 / Math.abs(across), box.height / 2 / Math.abs(down));
  return { x: box.x + across * part, y: box.y + down * part };
}
