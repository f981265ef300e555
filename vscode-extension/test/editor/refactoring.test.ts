/** Renames that ask first or are refused, and an extraction that says what it takes. */

import assert from "node:assert/strict";
import { Editor } from "./support/editor.ts";

const MODEL = `start simulation Main
  grid.size = 10 m
  grid.low = 0 m latitude, 0 m longitude
  grid.high = 10 m latitude, 10 m longitude
end simulation

start external Plot
  source.location = "file://plot.csv"
end external

start patch Default
  Trees.init = create Tree from Plot
end patch

start organism Tree
  height.init = 1 m
  luck.step = sample uniform from 0 to 1
  vigour.step = luck - 1 + 2
end organism
`;

const editor = new Editor();
editor.write("plot.josh", MODEL);
editor.write("plot.csv", "x,y,Height (m)\n5,5,2\n");
editor.serve();

const dialog = () => editor.page.locator(".monaco-dialog-box");

async function rename(old: string, name: string): Promise<void> {
  await editor
    .line(`${old}.`)
    .getByText(old)
    .first()
    .click({ position: { x: 20, y: 8 } });
  await editor.page.keyboard.press("F2");
  const input = editor.page.locator(".rename-box input");
  await input.fill(name);
  await input.press("Enter");
}

editor.step("asks before a rename that changes the draws, and takes no for an answer", async () => {
  await editor.open("plot.josh");
  await editor.serverOrigin();
  await rename("luck", "fortune");
  await dialog().getByText("would no longer draw the same random numbers").waitFor();
  await editor.screenshot("rename-question");
  await dialog().getByRole("button", { name: "Keep the old name" }).click();
  await dialog().waitFor({ state: "detached" });
});

editor.step("makes a harmless rename at once", async () => {
  await rename("vigour", "health");
  await editor.line("health.step").waitFor();
  assert.match(await editor.line("health.step").innerText(), /luck/);
});

editor.step("makes the first when told to", async () => {
  await rename("luck", "fortune");
  await dialog().getByRole("button", { name: "Rename anyway" }).click();
  await editor.line(/health.step.*fortune/).waitFor();
});

editor.step("refuses to part an attribute from its column", async () => {
  await rename("height", "size");
  await editor.notification("the column `Height` of plot.csv");
  await editor.screenshot("rename-refused");
  await editor.line("height.init").waitFor();
});

editor.step("says that an extraction takes more than is selected", async () => {
  await editor.line("health.step").click();
  await editor.page.keyboard.press("End");
  for (const _ of "1 + 2") await editor.page.keyboard.press("Shift+ArrowLeft");
  await editor.command("Refactor...");
  await editor.page
    .locator(".action-widget")
    .getByText("taking more than is selected: `fortune - 1 + 2`")
    .waitFor();
  await editor.screenshot("extract");
});
