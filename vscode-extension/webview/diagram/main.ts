/** The diagram page: a choice of diagram, zoom, the drawing and its key. */

import type { FromDiagram, Ready, ToDiagram } from "../../src/panels/messages.ts";
import type { Diagram } from "../../src/protocol.ts";
import { button, html } from "../dom.ts";
import { draw } from "./drawing.ts";
import { around, firstFocus } from "./focus.ts";

const KINDS = { states: "States", dependencies: "Dependencies" };
const ZOOM_STEP = 1.25;

const editor = acquireVsCodeApi();
const send = (message: FromDiagram | Ready) => editor.postMessage(message);

let diagrams: Diagram[] = [];
/** Undefined while the drawing is fitted to the panel. */
let zoom: number | undefined;
/** Kept apart from the list, so that a slip while typing does not lose the user's place. */
let wanted = "";
/** The node that is shown with its neighbours. Undefined while the whole diagram is. */
let focus: string | undefined;

const choice = html("select", { "aria-label": "Diagram" });
const focusChoice = html("select", { "aria-label": "Show" });
const sheet = html("main");
const key = html("footer", { class: "row muted" });
const tools = html(
  "header",
  { class: "row", hidden: "" },
  choice,
  focusChoice,
  html("span", { class: "grow" }),
  button("−", "Zoom out", () => zoomTo(scale() / ZOOM_STEP)),
  button("+", "Zoom in", () => zoomTo(scale() * ZOOM_STEP)),
  button("Fit", "Fit the diagram to the panel", () => zoomTo(undefined)),
  button("Copy Mermaid", "Copy the diagram as text for a document", () =>
    send({ type: "copy", text: diagrams[choice.selectedIndex]?.mermaid ?? "" }),
  ),
);

const titleOf = ({ kind, title }: Diagram) => `${KINDS[kind]}: ${title}`;

function scale(): number {
  const size = sheet.querySelector("svg")?.viewBox.baseVal;
  if (!size) return 1;
  const fitting = Math.min(sheet.offsetWidth / size.width, sheet.offsetHeight / size.height);
  return zoom ?? Math.min(fitting * 0.98, 1.2);
}

function zoomTo(next: number | undefined): void {
  zoom = next;
  const drawing = sheet.querySelector("svg");
  drawing?.style.setProperty("width", `${drawing.viewBox.baseVal.width * scale()}px`);
}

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

function focusOn(id: string | undefined): void {
  [focus, zoom] = [id, undefined];
  render();
}

function render(): void {
  const whole = diagrams[choice.selectedIndex];
  const id = whole?.nodes.some((node) => node.id === focus) ? focus : undefined;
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
  sheet.replaceChildren(
    diagram?.nodes.length
      ? draw(diagram, (location) => send({ type: "reveal", location }), { id, move: focusOn })
      : html("p", { class: "muted" }, "There are no states or dependencies to draw here."),
  );
  zoomTo(zoom);
}

document.body.append(tools, sheet, key);
choice.addEventListener("change", () => {
  wanted = choice.value;
  const diagram = diagrams[choice.selectedIndex];
  focusOn(diagram && firstFocus(diagram));
});
focusChoice.addEventListener("change", () => focusOn(focusChoice.value || undefined));
window.addEventListener("resize", () => zoomTo(zoom));
window.addEventListener("message", ({ data }: MessageEvent<ToDiagram>) => {
  const isFirst = diagrams.length === 0;
  diagrams = data.diagrams;
  const asked = diagrams.find(
    ({ title, nodes }) => title === data.select || nodes.some(({ id }) => id === data.focus),
  );
  if (asked) [wanted, zoom] = [titleOf(asked), undefined];
  choice.replaceChildren(
    ...diagrams.map(titleOf).map((title) => new Option(title, title, false, title === wanted)),
  );
  const diagram = diagrams[choice.selectedIndex];
  if (diagram && (asked || isFirst)) focus = firstFocus(diagram, data.focus);
  render();
});
send({ type: "ready" });
