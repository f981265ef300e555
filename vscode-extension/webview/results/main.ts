/** The results page: a heading, the map, and a plot for each export. */

import { range } from "d3-array";
import type { FromResults, Ready, Results, ToResults } from "../../src/panels/messages.ts";
import { button, html } from "../dom.ts";
import { MapCard } from "./map.ts";
import { type Figure, picture } from "./picture.ts";
import { Plot } from "./plot.ts";
import { currentTheme, onThemeChange } from "./theme.ts";
import { counterpart, described } from "./values.ts";

const editor = acquireVsCodeApi();
const send = (message: FromResults | Ready) => editor.postMessage(message);

let results: Results | undefined;
let plots: Plot[] = [];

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
  "Run the model as it is now",
  () => send({ type: "run", ask: false }),
  "primary",
);
const options = button("Options…", "Choose the replicates and the seed, then run", () =>
  send({ type: "run", ask: true }),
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
  ],
  markStep,
);

function previousLabel(): string {
  const details = results?.previous && described(results.previous);
  return details ? `Previous: ${details}` : "Previous run";
}

function markStep(step: number | undefined): void {
  for (const plot of plots) plot.mark(step);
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
  const figures = chosen.map(({ series, canvas }) => ({ title: series.name, canvas }));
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
  send({ type: "savePicture", name, base64 });
}

function render(): void {
  if (!results) return;
  const { file, current } = results;
  const previous = compare.checked ? results.previous : undefined;
  const theme = currentTheme();

  title.textContent = file;
  options.hidden = current.simulation === null;
  thisRun.textContent = described(current) || "This run";
  comparison.hidden = !results.previous;
  previousRun.textContent = previousLabel();
  fault.hidden = current.ok;
  fault.textContent = current.ok ? "" : current.message;
  explanation.hidden = current.maps.length === 0;
  explanation.textContent =
    current.replicates > 1
      ? "A line is the mean over the grid and the replicates; its band runs from the least replicate to the greatest. The map is the mean of the replicates."
      : "A line is the mean over the grid. Run several replicates to see how much is luck.";

  const scrolled = scrollY;
  for (const plot of plots) plot.destroy();
  plots = current.series.map((series) => {
    const save = () => savePicture(series.name, [], [plot]);
    const plot: Plot = new Plot(
      series,
      button("PNG", "Save this plot as a picture", save, "quiet"),
    );
    return plot;
  });
  gallery.replaceChildren(...plots.map((plot) => plot.element));
  for (const plot of plots) {
    const picked = (step: number) => map.choose(plot.series.name, step);
    plot.draw(theme, counterpart(plot.series, previous?.series), picked);
  }
  map.show(current.maps, previous?.maps, theme);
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
  html("main", {}, fault, map.element, gallery, explanation),
);

compare.addEventListener("change", render);
onThemeChange(render);
window.addEventListener("message", ({ data }: MessageEvent<ToResults>) => {
  if (data.type === "running") {
    for (const each of [again, options]) each.disabled = data.running;
  } else if (data.type === "results") {
    results = data;
    render();
  }
});
send({ type: "ready" });
