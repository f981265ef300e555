/** The diagram page: a choice of diagram, zoom, the drawing and its key. */

import type { Location } from "vscode-languageclient";
import type { FromDiagram, Ready, ToDiagram } from "../../src/panels/messages.ts";
import type { Diagram } from "../../src/protocol.ts";
import { button, html } from "../dom.ts";
import { draw, measure } from "./drawing.ts";
import { around, busiest } from "./focus.ts";
import { bestFor, fitting, type Layout, LEAST_SCALE, layoutsOf } from "./layout.ts";
import { Viewport } from "./viewport.ts";

const KINDS = { states: "States", dependencies: "Dependencies" };
const ZOOM_STEP = 1.25;
/** More boxes than this make a web that nobody can read, on any screen. */
const MOST_BOXES_AT_FIRST = 30;

const editor = acquireVsCodeApi();
const send = (message: FromDiagram | Ready) => editor.postMessage(message);
const reveal = (location: Location) => send({ type: "reveal", location });

let model = "";
let diagrams: Diagram[] = [];
/** Kept apart from the list, so that a slip while typing does not lose the user's place. */
let wanted = "";
/** The node that is marked, and that zooming keeps in its place. */
let focus: string | undefined;
/** Whether only the focus and its neighbours are shown. */
let isNarrowed = false;
/** The ways to draw what is shown. */
let layouts: Layout[] = [];

const choice = html("select", { "aria-label": "Diagram" });
const focusChoice = html("select", { "aria-label": "Show" });
const viewport = new Viewport();
const key = html("footer", { class: "row muted" });
const tools = html(
  "header",
  { class: "row", hidden: "" },
  choice,
  focusChoice,
  html("span", { class: "grow" }),
  html(
    "span",
    { class: "row" },
    button("−", "Zoom out", () => viewport.zoomBy(1 / ZOOM_STEP)),
    button("+", "Zoom in", () => viewport.zoomBy(ZOOM_STEP)),
    button("Fit", "Fit the diagram to the panel, as far as it can still be read", fit),
    button("Copy Mermaid", "Copy the diagram as text for a document", () =>
      send({ type: "copy", text: diagrams[choice.selectedIndex]?.mermaid ?? "" }),
    ),
  ),
);

const titleOf = ({ kind, title }: Diagram) => `${KINDS[kind]}: ${title}`;

function keyOf({ kind, nodes, edges }: Diagram): HTMLElement[] {
  const entries: [boolean, string, string][] = [
    [nodes.some((node) => node.initial), "initial", "starts here"],
    [edges.length > 0, "plain", kind === "states" ? "can become" : "feeds into"],
    [edges.some((edge) => edge.delayed), "delayed", "an earlier value"],
    [edges.some((edge) => edge.inCycle), "cycle", "a cycle: each waits for the other"],
    [true, "advice", "Click a box or an arrow to see its source."],
  ];
  const kinds = [...new Set(nodes.map((node) => node.kind))].filter(Boolean).sort();
  return [
    ...kinds.map((each) => html("span", { class: "key kind", "data-kind": each }, each)),
    ...entries
      .filter(([applies]) => applies)
      .map(([, style, words]) => html("span", { class: `key ${style}` }, words)),
  ];
}

/** Opens the chosen diagram: all of it if that can be read, else the part round one node. */
function open(atCursor?: string): void {
  const whole = diagrams[choice.selectedIndex];
  const canNarrow = whole?.kind === "dependencies";
  focus = atCursor ?? (canNarrow ? busiest(whole) : undefined);
  isNarrowed = canNarrow && whole.nodes.length > MOST_BOXES_AT_FIRST;
  render();
  if (canNarrow && layouts.every((each) => fitting(each, viewport.size) < LEAST_SCALE)) {
    isNarrowed = true;
    render();
  }
  fit();
}

function render(): void {
  const whole = diagrams[choice.selectedIndex];
  const id = isNarrowed && whole?.nodes.some((node) => node.id === focus) ? focus : undefined;
  const diagram = whole && id !== undefined ? around(whole, id) : whole;
  focusChoice.hidden = whole?.kind !== "dependencies";
  focusChoice.replaceChildren(
    new Option("Everything", ""),
    ...(whole?.nodes ?? []).map(
      (node) => new Option(`Around ${node.group}.${node.label}`, node.id, false, node.id === id),
    ),
  );
  tools.hidden = !diagram;
  key.replaceChildren(...(diagram ? keyOf(diagram) : []));
  layouts = diagram?.nodes.length ? layoutsOf(diagram, measure) : [];
  redraw();
}

function redraw(): void {
  const kind = diagrams[choice.selectedIndex]?.kind;
  viewport.show(
    kind && layouts.length
      ? draw(bestFor(viewport.size, layouts), kind, reveal, { id: focus, move: moveFocus })
      : html("p", { class: "muted" }, "There are no states or dependencies to draw here."),
  );
}

function fit(): void {
  redraw();
  viewport.fit();
}

function moveFocus(id: string): void {
  focus = id;
  if (!isNarrowed) return;
  render();
  fit();
}

document.body.append(tools, viewport.element, key);
choice.addEventListener("change", () => {
  wanted = choice.value;
  open();
});
focusChoice.addEventListener("change", () => {
  [focus, isNarrowed] = [focusChoice.value || focus, Boolean(focusChoice.value)];
  render();
  fit();
});
window.addEventListener("resize", () => viewport.isFitted && layouts.length && fit());
window.addEventListener("message", ({ data }: MessageEvent<ToDiagram>) => {
  const isFirst = diagrams.length === 0 || data.model !== model;
  model = data.model;
  diagrams = data.diagrams;
  const asked = diagrams.find(
    ({ title, nodes }) => title === data.select || nodes.some(({ id }) => id === data.focus),
  );
  if (asked) wanted = titleOf(asked);
  choice.replaceChildren(
    ...diagrams.map(titleOf).map((title) => new Option(title, title, false, title === wanted)),
  );
  if (asked || isFirst) open(data.focus);
  else render();
});
send({ type: "ready" });
