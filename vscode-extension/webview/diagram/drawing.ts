/** Draws a diagram as SVG, in which whatever has a place in the source is a link to it. */

import type { Point } from "@dagrejs/dagre";
import { curveBasis, line } from "d3-shape";
import type { Location } from "vscode-languageclient";
import type { Diagram } from "../../src/protocol.ts";
import { html, pen, svg } from "../dom.ts";
import { type Arrow, type Box, FONT, type Group, type Layout, LINE_HEIGHT } from "./layout.ts";

const ruler = pen(html("canvas"));
const curve = line<Point>()
  .x(({ x }) => x)
  .y(({ y }) => y)
  .curve(curveBasis);

export function measure(text: string, fontSize: number): number {
  ruler.font = `${fontSize}px ${getComputedStyle(document.body).fontFamily}`;
  return ruler.measureText(text).width;
}

function arrowhead(id: string): SVGElement {
  const size = { markerWidth: 9, markerHeight: 9, markerUnits: "userSpaceOnUse" };
  const place = { viewBox: "0 0 10 10", refX: 9, refY: 5, orient: "auto" };
  return svg("marker", { id, ...size, ...place }, svg("path", { d: "M0 0.5L10 5L0 9.5z" }));
}

function drawBox({ node, x, y, width, height }: Box, round: boolean): SVGElement {
  const [left, top] = [-width / 2, -height / 2];
  const drawn = svg(
    "g",
    { class: "node", transform: `translate(${x} ${y})`, "aria-label": node.label },
    svg("rect", { x: left, y: top, width, height, rx: round ? 15 : 5 }),
    svg("text", { y: top + 14, "font-size": FONT.label }, node.label),
    ...node.parts.map((part, at) =>
      svg("text", { class: "part", y: top + 30 + at * LINE_HEIGHT }, part),
    ),
  );
  drawn.dataset.kind = node.kind;
  drawn.classList.toggle("initial", node.initial);
  return drawn;
}

function drawGroup({ name, x, y, width, height }: Group): SVGElement {
  const [left, top] = [x - width / 2, y - height / 2];
  return svg(
    "g",
    { class: "group" },
    svg("rect", { x: left, y: top, width, height, rx: 8 }),
    svg("text", { x: left + 8, y: top + 11 }, name),
  );
}

function drawArrow({ edge, points, lines, labelAt }: Arrow): SVGElement {
  const d = curve(points) ?? "";
  const top = labelAt.y - ((lines.length - 1) * LINE_HEIGHT) / 2;
  const drawn = svg(
    "g",
    { class: "edge" },
    svg("title", {}, edge.label),
    svg("path", { class: "reach", d }),
    svg("path", { class: "line", d }),
  );
  if (lines.length) {
    const width = Math.max(...lines.map((text) => measure(text, FONT.note))) + 6;
    const height = lines.length * LINE_HEIGHT + 2;
    drawn.append(
      svg("rect", { x: labelAt.x - width / 2, y: labelAt.y - height / 2, width, height, rx: 3 }),
      ...lines.map((text, at) => svg("text", { x: labelAt.x, y: top + at * LINE_HEIGHT }, text)),
    );
  }
  drawn.classList.toggle("cycle", edge.inCycle);
  drawn.classList.toggle("delayed", edge.delayed);
  return drawn;
}

export function draw(
  { groups, boxes, arrows, width, height }: Layout,
  kind: Diagram["kind"],
  reveal: (location: Location) => void,
  focus: { id: string | undefined; move: (id: string) => void },
): SVGSVGElement {
  function linked(drawn: SVGElement, location: Location | null): SVGElement {
    if (!location) return drawn;
    drawn.role = "link";
    drawn.tabIndex = 0;
    drawn.addEventListener("click", () => reveal(location));
    drawn.addEventListener("keydown", ({ key }) => key === "Enter" && reveal(location));
    return drawn;
  }

  const edges = arrows.map((arrow) => ({
    ...arrow.edge,
    drawn: linked(drawArrow(arrow), arrow.edge.location),
  }));
  const nodes: SVGElement[] = boxes.map((box) => {
    const { id, location } = box.node;
    const drawn = linked(drawBox(box, kind === "states"), location);
    drawn.classList.toggle("focus", id === focus.id);
    drawn.addEventListener("click", () => {
      for (const other of nodes) other.classList.toggle("focus", other === drawn);
      focus.move(id);
    });
    const own = edges.filter(({ source, target }) => source === id || target === id);
    drawn.classList.toggle(
      "cycle",
      own.some((edge) => edge.inCycle),
    );
    for (const event of ["mouseenter", "mouseleave"]) {
      drawn.addEventListener(event, () => {
        for (const edge of own) edge.drawn.classList.toggle("near", event === "mouseenter");
      });
    }
    return drawn;
  });
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, "font-size": FONT.note },
    svg("defs", {}, ...["head", "head-near", "head-cycle"].map(arrowhead)),
    ...groups.map(drawGroup),
    ...edges.map((edge) => edge.drawn),
    ...nodes,
  );
}
