/** The diagram of a real model, in panels of several shapes. */

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import type { Locator } from "playwright-core";
import { EXTENSION } from "../scratch.ts";
import { Editor } from "./support/editor.ts";
import { until } from "./support/waiting.ts";

const editor = new Editor();
cpSync(join(EXTENSION, "../examples/forest_gap"), editor.folder, { recursive: true });
cpSync(join(EXTENSION, "../examples/competing_species.josh"), join(editor.folder, "species.josh"));
editor.serve();

const panel = () => editor.panel("diagram");
const box = async (label: string) =>
  (await panel())
    .getByRole("link", { name: label, exact: true })
    .and((await panel()).locator(".node"));
const show = async (label: string) =>
  (await panel()).getByRole("combobox", { name: "Show" }).selectOption({ label });

/** The least size of any text on the screen, and the share of the panel that the drawing takes. */
async function measured(): Promise<{ text: number; across: number; down: number }> {
  return (await panel()).locator("main").evaluate((main) => {
    const sizes = [...main.querySelectorAll("text")].map(
      (text) => Number.parseFloat(getComputedStyle(text).fontSize) * (text.getScreenCTM()?.a ?? 0),
    );
    const { width = 0, height = 0 } = main.querySelector("svg")?.getBoundingClientRect() ?? {};
    return {
      text: Math.min(...sizes),
      across: width / main.clientWidth,
      down: height / main.clientHeight,
    };
  });
}

async function middleOf(drawn: Locator): Promise<[number, number]> {
  const { x = 0, y = 0, width = 0, height = 0 } = (await drawn.boundingBox()) ?? {};
  return [x + width / 2, y + height / 2];
}

editor.step("opens in a narrow panel on a part that fits it and can be read", async () => {
  await editor.open("forest_gap.josh");
  await editor.serverOrigin();
  await editor.command("ecolsp: Show Diagram");
  await (await panel()).locator(".node.focus", { hasText: "growth" }).waitFor();
  const { text, across, down } = await measured();
  assert.ok(text >= 10, `the text is ${text} pixels high`);
  assert.ok(across <= 1 && down <= 1 && across * down > 0.4, `it takes ${across} by ${down}`);
  await editor.screenshotBothThemes("diagram-narrow");
});

editor.step("opens afresh on another model", async () => {
  for (const [file, focus] of [
    ["species.josh", "light"],
    ["forest_gap.josh", "growth"],
  ] as const) {
    await show("Everything");
    await editor.open(file);
    await editor.command("ecolsp: Show Diagram");
    await (await panel()).locator(".node.focus", { hasText: focus }).waitFor();
    assert.ok((await measured()).across <= 1);
  }
});

editor.step("draws a table as one box, and the layer that decides a location", async () => {
  await show("Everything");
  const species = await box("Species");
  const lines = await species.locator("text").allTextContents();
  assert.deepEqual(lines, ["Species", "lightNeeded", "maxHeight", "yearlyGain"]);
  assert.ok((await measured()).text > 9.99);
  await editor.screenshotBothThemes("diagram-narrow-everything");
  await show("Around Forest.location");
  const labels = await (await panel()).locator(".node").allTextContents();
  assert.deepEqual(labels, ["location", "Reserve"]);
});

editor.step("zooms about the focus, or with the wheel about the pointer", async () => {
  await show("Around Tree.growth");
  await show("Everything");
  const zoomIn = (await panel()).getByTitle("Zoom in");
  // Until the drawing overflows both ways, there is nothing to scroll.
  while ((await measured()).down < 1) await zoomIn.click();
  for (const [label, zoom] of [
    ["growth", () => zoomIn.click()],
    ["height", () => wheel()],
  ] as const) {
    const drawn = await box(label);
    await drawn.hover();
    const [[x, y], { text }] = [await middleOf(drawn), await measured()];
    await zoom();
    await until("larger text", async () => (await measured()).text > 1.2 * text);
    const [newX, newY] = await middleOf(drawn);
    assert.ok(Math.hypot(newX - x, newY - y) < 3, `${label} moved by ${newX - x}, ${newY - y}`);
  }
  await (await panel()).getByRole("button", { name: "Fit" }).click();
});

async function wheel(): Promise<void> {
  await editor.page.keyboard.down("Control");
  await editor.page.mouse.wheel(0, -120);
  await editor.page.keyboard.up("Control");
}

editor.step("lays everything out anew for a wide and low panel", async () => {
  await editor.page.setViewportSize({ width: 2400, height: 680 });
  await until("it to fit", async () => {
    const { text, across, down } = await measured();
    return text >= 10 && across <= 1 && down <= 1 && across * down > 0.4;
  });
  await editor.screenshotBothThemes("diagram-wide");
});
