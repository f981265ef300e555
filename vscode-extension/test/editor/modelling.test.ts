/** One sitting with a Josh model: a slip, its fix, runs, results and diagrams. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { pixelsOf } from "./support/canvas.ts";
import { Editor } from "./support/editor.ts";
import { CYCLE, MARSH } from "./support/models.ts";
import { until } from "./support/waiting.ts";

const LINE = { dark: [0x4d, 0xaa, 0xfc], light: [0x09, 0x69, 0xc3] };
const FIRST_OF_TWO = [0x00, 0x72, 0xb2];
const PREVIOUS_LINE = [0xf0, 0xa3, 0x5e];
const VIRIDIS_TOP = [0xfd, 0xe7, 0x25];

const editor = new Editor();
editor.write("marsh.josh", MARSH.replace("prior.height", "prior.hieght"));
editor.write("cycle.josh", CYCLE);
editor.serve();

const squiggle = () => editor.page.locator(".squiggly-error");
const results = () => editor.panel("results");
const plot = async (name: string) =>
  (await results()).locator(".plot", { has: (await results()).getByRole("heading", { name }) });

editor.step("finds the server on PATH and underlines a slip", async () => {
  await editor.open("marsh.josh");
  assert.match(await editor.serverOrigin(), /from PATH/);
  await squiggle().first().waitFor();
  await editor.page.keyboard.press("F8");
  await editor.page.locator(".marker-widget", { hasText: "hieght" }).waitFor();
  await editor.screenshotBothThemes("squiggle");
  await editor.page.locator(".peekview-widget .codicon-close").click();
});

editor.step("applies its fix", async () => {
  for (const theme of ["light", "dark"] as const) {
    await editor.page.keyboard.press("Escape");
    await editor.useTheme(theme);
    await editor.offerFix("height");
    await editor.screenshot(`fix-${theme}`);
  }
  await editor.page.keyboard.press("Enter");
  await editor.line("prior.height").waitFor();
  await squiggle().waitFor({ state: "detached" });
});

editor.step("runs the unsaved text from the code lens, and plots each export", async () => {
  await editor.clickLens("Run", editor.page.getByRole("tab", { name: "Results: marsh.josh" }));
  const height = await plot("height");
  await height.getByText("height 6 m east 20 m at step 9").waitFor();
  await until("a line", async () => (await pixelsOf(height.locator("canvas"), FIRST_OF_TWO)) > 300);
});

editor.step("shows the map, a cell's value, and any step", async () => {
  const map = (await results()).locator(".map");
  const canvas = map.locator("canvas");
  await map.getByRole("img", { name: "Map of east" }).waitFor();
  await map.getByRole("combobox").selectOption("height");
  await until(
    "the last step in the top colour",
    async () => (await pixelsOf(canvas, VIRIDIS_TOP)) > 20_000,
  );
  await map.getByRole("slider").fill("3");
  await map.getByRole("img", { name: "Map of height at step 3, 4 by 3" }).waitFor();
  await (await plot("height")).getByText("height 3 m east 20 m at step 3").waitFor();
  assert.ok((await pixelsOf(canvas, VIRIDIS_TOP)) < 2000, "only the legend keeps that colour");
  await map.getByRole("combobox").selectOption("east");
  await canvas.hover({ position: { x: 55, y: 25 } });
  await map.getByText("5 m in cell 0,2 (x 5 m, y 25 m)").waitFor();
  await map.getByTitle("Play or pause").click();
  await map.getByText("Step 9", { exact: true }).waitFor();
});

editor.step("follows the theme", async () => {
  for (const theme of ["light", "dark"] as const) {
    await editor.useTheme(theme);
    const canvas = (await plot("luck")).locator("canvas");
    await until(`a ${theme} line`, async () => (await pixelsOf(canvas, LINE[theme])) > 300);
    await editor.screenshot(`results-${theme}`);
  }
});

editor.step("takes replicates and a seed, and draws a band over the previous run", async () => {
  const panel = await results();
  await panel.getByRole("button", { name: "Options…" }).click();
  await editor.answer("How many replicates?", "3");
  await editor.answer("Which seed?", "7");
  await panel.getByText("Marsh · 3 replicates · seed 7", { exact: true }).waitFor();
  await panel.getByText("Previous: Marsh · 1 replicate").waitFor();
  const luck = (await plot("luck")).locator("canvas");
  await until("a band", async () => (await pixelsOf(luck, LINE.dark, [55, 68])) > 2000);
  await until("the previous run", async () => (await pixelsOf(luck, PREVIOUS_LINE)) > 100);
  await editor.screenshotBothThemes("comparison");
  await panel.getByRole("checkbox").uncheck();
  await until("it to go", async () => (await pixelsOf(luck, PREVIOUS_LINE)) === 0);
});

editor.step("saves a table and a picture", async () => {
  await (await results()).getByRole("button", { name: "Save CSV" }).click();
  const table = await editor.acceptSaveAs("marsh-results.csv");
  await until("the table", () => readFileSync(table, "utf8").includes("height,m,9,6,6,6\n"));

  await (await results()).getByRole("button", { name: "Save PNG" }).click();
  const picture = await editor.acceptSaveAs("marsh-results.png");
  await until("the picture", () => readFileSync(picture).includes("IEND"));
  assert.ok(readFileSync(picture).length > 20_000, "a blank sheet would be far smaller");
});

editor.step("lets no script into a panel but its own", async () => {
  const ran = await (await results()).evaluate(() => {
    const script = document.createElement("script");
    script.textContent = "document.body.dataset.ran = 'yes'";
    document.body.append(script);
    return document.body.dataset.ran;
  });
  assert.equal(ran, undefined);
});

editor.step("draws the states as text, and a click goes to the source", async () => {
  await editor.clickLens(
    "Show diagram",
    editor.page.getByRole("tab", { name: "Diagram: marsh.josh" }),
  );
  const panel = await editor.panel("diagram");
  await panel.getByRole("combobox").selectOption("States: Reed");
  await panel.locator(".node.initial", { hasText: "shoot" }).waitFor();
  await panel.locator(".node", { hasText: "<b>tall</b>" }).click();
  await editor.page.locator(".statusbar", { hasText: "Ln 21," }).waitFor();
  assert.equal(await panel.locator("b").count(), 0);
  await editor.screenshotBothThemes("states");
});

editor.step("marks a cycle, until it is typed away", async () => {
  await editor.open("cycle.josh");
  await editor.command("ecolsp: Show Diagram");
  const panel = await editor.panel("diagram");
  await panel.locator(".node.cycle", { hasText: "shade" }).waitFor();
  assert.equal(await panel.locator(".edge.cycle").count(), 2);
  await editor.screenshotBothThemes("cycle");

  await editor.line("cover.step").getByText("current").dblclick();
  await editor.page.keyboard.insertText("prior");
  await panel.locator(".edge.delayed").waitFor({ state: "attached" });
  await until("the mark to go", async () => (await panel.locator(".edge.cycle").count()) === 0);
});

editor.step("moves a panel aside rather than hide the model", async () => {
  await editor.command("View: Move Editor into Next Group");
  const diagram = editor.page.getByRole("tab", { name: "Diagram: cycle.josh", selected: true });
  await diagram.waitFor({ state: "detached" });
  await editor.command("ecolsp: Show Diagram");
  await diagram.waitFor();
  await editor.line("cover.step").waitFor();
});
