/** The results page: a heading, the inputs, the map, the chosen cell, and the plots. */

import { range } from "d3-array";
import type { FromResults, Ready, Results, ToResults } from "../../src/panels/messages.ts";
import { button, html } from "../dom.ts";
import { animation } from "./animation.ts";
import { CellCard } from "./cell.ts";
import { Inputs } from "./inputs.ts";
import { MapCard } from "./map.ts";
import { type Figure, picture } from "./picture.ts";
import { Plot } from "./plot.ts";
import { currentTheme, onThemeChange } from "./theme.ts";
import { described } from "./values.ts";

const editor = acquireVsCodeApi();
const send = (message: FromResults | Ready) => editor.postMessage(message);

let results: Results | undefined;
let plots: Plot[] = [];
/** The title of the plot that fills the page. */
let enlarged: string | undefined;

const title = html("h1", { class: "grow" });
const thisRun = html("span", { class: "key current" });
const previousRun = html("span", { class: "key previous" });
const compare = html("input", { type: "checkbox", checked: "" });
const comparison = html("label", { title: "Compare with the previous run" }, previousRun, compare);
const fault = html("p", { class: "fault", role: "alert" });
const explanation = html("p", { class: "muted" });
const gallery = html("div", { class: "gallery" });
const again = button(
  "Run Again",
  "Run the model as it is now, with the same seed",
  () => send({ type: "run", how: "again" }),
  "primary",
);
const options = button("Options…", "Choose the replicates and the seed, then run", () =>
  send({ type: "run", how: "ask" }),
);
const newSeed = button("New Seed", "Run it again with other luck", () =>
  send({ type: "run", how: "newSeed" }),
);
const inputs = new Inputs(
  (tried) => send({ type: "try", tried }),
  (tried) => send({ type: "write", tried }),
);
const map = new MapCard(
  [
    button("CSV", "Save every step of this map as a table", saveMapTable, "quiet"),
    button(
      "PNG",
      "Save this map as a picture",
      () => savePicture(`${map.map?.name}-map`, mapRows()),
      "quiet",
    ),
    button("GIF", "Save the steps of this map as an animation", saveAnimation, "quiet"),
  ],
  markStep,
  showCell,
);
const cell = new CellCard(map, send);

function previousLabel(): string {
  const details = results?.previous && described(results.previous);
  return details ? `Previous: ${details}` : "Previous run";
}

function markStep(step: number | undefined): void {
  for (const plot of plots) plot.mark(step);
  cell.mark(step);
}

function showCell(): void {
  cell.show(currentTheme(), results?.current.replicates ?? 1);
}

function saveAnimation(): void {
  const base64 = animation(map.everyStep(120), currentTheme().paper);
  send({ type: "savePicture", name: `${map.map?.name}-map`, base64, format: "gif" });
}

function saveMapTable(): void {
  if (map.map) send({ type: "saveMap", name: map.map.name });
}

function mapRows(): Figure[][] {
  return map.map ? [[{ title: map.map.name, canvas: map.canvas }]] : [];
}

/** The slider's line means nothing on paper, so it is taken off the plots while they are copied. */
function savePicture(name: string, mapped: Figure[][], chosen: Plot[] = []): void {
  if (!results) return;
  const theme = currentTheme();
  const figures = chosen.map(({ title, canvas, key }) => ({ title, canvas, key }));
  const rows = range(0, figures.length, 2).map((at) => figures.slice(at, at + 2));
  const captions = [{ text: described(results.current), colour: theme.current }];
  if (results.previous && compare.checked) {
    captions.push({
      text: `${previousLabel()} (dashed)`,
      colour: theme.previous,
    });
  }
  markStep(undefined);
  const base64 = picture(results.file, captions, [...mapped, ...rows], theme);
  markStep(map.step);
  send({ type: "savePicture", name, base64, format: "png" });
}

function render(): void {
  if (!results) return;
  const { file, current } = results;
  const previous = compare.checked ? results.previous : undefined;
  const theme = currentTheme();

  title.textContent = file;
  for (const each of [options, newSeed]) each.hidden = current.simulation === null;
  const state = results.partial ? "still running" : current.ok ? "" : "failed";
  const tried = Object.keys(results.tried).length ? "with the sliders' values" : "";
  thisRun.textContent = [described(current) || "This run", tried, state]
    .filter(Boolean)
    .join(" · ");
  inputs.show(results.inputs, results.tried);
  comparison.hidden = !results.previous;
  previousRun.textContent = previousLabel();
  fault.hidden = current.ok;
  fault.textContent = current.ok ? "" : current.message;
  explanation.hidden = current.maps.length === 0;
  explanation.textContent =
    current.replicates > 1
      ? "A line is the mean over the grid and the replicates; its band runs from the least replicate to the greatest. The map is the mean of the replicates."
      : "A line is the mean over the grid. Run several replicates to see how much is luck. Click a cell to plot it, and to ask why.";

  const scrolled = scrollY;
  for (const plot of plots) plot.destroy();
  plots = current.charts.flatMap(({ series, colours }) => {
    const [first, ...others] = current.series.filter(({ name }) => series.includes(name));
    if (!first) return [];
    const enlarge = () => {
      enlarged = enlarged === plot.title ? undefined : plot.title;
      render();
    };
    const plot: Plot = new Plot([first, ...others], colours, [
      button("⤢", "Enlarge or shrink this plot", enlarge, "quiet"),
      button(
        "PNG",
        "Save this plot as a picture",
        () => savePicture(plot.title, [], [plot]),
        "quiet",
      ),
    ]);
    plot.element.classList.toggle("large", plot.title === enlarged);
    return plot;
  });
  gallery.replaceChildren(...plots.map((plot) => plot.element));
  gallery.classList.toggle("few", plots.length <= 2);
  for (const plot of plots) {
    plot.draw(theme, previous?.series, (step) => map.choose(plot.title, step));
  }
  map.show(current.maps, previous?.maps, theme);
  showCell();
  scrollTo(0, scrolled);
}

document.body.append(
  html(
    "header",
    {},
    html(
      "div",
      { class: "row" },
      title,
      again,
      newSeed,
      options,
      button("Save CSV", "Save every plot's numbers as a table", () =>
        send({ type: "saveSeries" }),
      ),
      button("Save PNG", "Save the map and the plots as one picture", () =>
        savePicture("results", mapRows(), plots),
      ),
    ),
    html("div", { class: "row keys muted" }, thisRun, comparison),
  ),
  html("main", {}, fault, inputs.element, map.element, cell.element, gallery, explanation),
);

compare.addEventListener("change", render);
onThemeChange(render);
window.addEventListener("message", ({ data }: MessageEvent<ToResults>) => {
  if (data.type === "running") {
    for (const each of [again, newSeed, options]) each.disabled = data.running;
  } else if (data.type === "results") {
    results = data;
    render();
  } else cell.explain(data.question, data);
});
// VS Code brings a panel back after a reload only if it has some state.
editor.setState({});
send({ type: "ready" });
