/** What if, and why: sliders, a cell's explanation, and the debugger. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Editor } from "./support/editor.ts";
import { WELLS } from "./support/models.ts";
import { until } from "./support/waiting.ts";

const editor = new Editor();
editor.write("wells.josh", WELLS);
editor.write("site.jshc", "drain = 2 m  # a step\n");
editor.write("rain.csv", "rain (mm)\n4\n");
editor.write("needy.josh", WELLS.replace("= water\n", "= external Wetness\n"));
editor.serve();

const results = () => editor.panel("results");
const shows = async (text: string) => (await results()).getByText(text).first().waitFor();

editor.step("runs the model that uses a settings file", async () => {
  await editor.open("site.jshc");
  await editor.serverOrigin();
  await editor.command("ecolsp: Run Model");
  await editor.choice("wells.josh").click();
  await shows("7 m at step 4");
});

editor.step("reruns as a slider is dragged, and writes the value as an edit", async () => {
  const panel = await results();
  const slider = await panel.getByRole("slider", { name: "site.drain" }).boundingBox();
  assert.ok(slider);
  const middle = slider.y + slider.height / 2;
  await editor.page.mouse.move(slider.x + slider.width / 2, middle);
  await editor.page.mouse.down();
  await editor.page.mouse.move(slider.x + slider.width, middle, { steps: 12 });
  await editor.page.mouse.up();
  await shows("-1 m at step 4");
  await editor.screenshotBothThemes("sliders");
  await panel.getByRole("button", { name: "Reset" }).click();
  await shows("7 m at step 4");
  await panel.getByRole("spinbutton", { name: "Value of site.drain" }).fill("3");
  await editor.page.keyboard.press("Enter");
  await shows("3 m at step 4");
  await panel.getByRole("button", { name: "Write to files" }).click();
  await editor.line(/drain\s=\s3\sm\s+#\sa\sstep/).waitFor();
  await panel.getByText("with the sliders' values").waitFor({ state: "detached" });
});

editor.step("plots a cell, says why it has its value, and links to the line", async () => {
  const panel = await results();
  await panel.locator(".map").getByRole("combobox").selectOption("water");
  await panel.locator(".map canvas").click({ position: { x: 55, y: 25 } });
  await panel.getByRole("heading", { name: "water in cell 0,1" }).waitFor();
  await panel.getByRole("button", { name: "Why?" }).click();
  await panel.locator(".why").getByText("prior.water = -4 m").waitFor();
  await editor.screenshotBothThemes("why");
  await panel.getByRole("button", { name: "line 11" }).first().click();
  await editor.page.locator(".statusbar", { hasText: "Ln 11," }).waitFor();
});

editor.step("saves an animation, and keeps the results over a reload", async () => {
  await (await results()).getByRole("button", { name: "GIF" }).click();
  const file = await editor.acceptSaveAs("wells-water-map.gif");
  await until("the animation", () => readFileSync(file).subarray(0, 6).toString() === "GIF89a");
  await editor.command("File: Save All");
  await editor.page.reload();
  await shows("3 m at step 4");
});

editor.step("debugs with F5 and no launch.json, inspects, and steps back", async () => {
  const value = (text: RegExp) =>
    editor.page.locator(".debug-variables .monaco-list-row", { hasText: text }).first();
  await editor.open("wells.josh");
  await editor.serverOrigin();
  await editor.page.locator(".codelens-decoration a", { hasText: "Debug" }).waitFor();
  await editor.line("water.step").click();
  await editor.command("Debug: Toggle Breakpoint");
  await editor.page.keyboard.press("F5");
  await until("the patch to be open", async () => {
    if ((await value(/^Patch/).getAttribute("aria-expanded")) === "true") return true;
    await value(/^Patch/).click();
    return false;
  });
  await value(/^water\s*=\s*2 m/).waitFor();
  await editor.page.keyboard.press("F5");
  await value(/^water\s*=\s*-1 m/).waitFor();
  await editor.line(/water\s=\s-1\sm/).waitFor();
  await editor.screenshotBothThemes("debugger");
  await editor.page.getByRole("button", { name: "Step Back" }).click();
  await value(/^water\s*=\s*2 m/).waitFor();
  await editor.command("ecolsp: Look at Another Cell or Agent…");
  await editor.answer("Which cell or agent?", "2,0");
  await value(/^water\s*=\s*22 m/).waitFor();
  await editor.command("Debug: Stop");
  await editor.command("View: Show Explorer");
});

editor.step("shows a rule's page, and lets the user pick a missing file", async () => {
  await editor.open("needy.josh");
  await editor.page.locator(".squiggly-warning").first().waitFor();
  await editor.command("Go to Next Problem (Error, Warning, Info)");
  await editor.page.locator(".marker-widget a", { hasText: "missing-file" }).click();
  await editor.page.getByRole("tab", { name: /Preview missing-file/ }).waitFor();
  await editor.line("Wetness").getByText("Wetness").click();
  await editor.offerFix("Choose");
  await editor.page.keyboard.press("Enter");
  await editor.choice("rain.csv").click();
  await editor.page.locator(".squiggly-warning").waitFor({ state: "detached" });
  assert.match(readFileSync(`${editor.folder}/ecolsp.toml`, "utf8"), /Wetness=rain.csv/);
});
