/** Takes the pictures in docs/images/, from the starter model and the manual's own pond. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { EXTENSION } from "../scratch.ts";
import { Editor } from "./support/editor.ts";

const read = (path: string) => readFileSync(join(EXTENSION, "..", path), "utf8");
const FIRE = read("language/ecolang/templates/starter.josh");
const POND = /```josh\n([^`]+)```/.exec(read("docs/debugging.md"))?.[1] ?? "";

const editor = new Editor();
editor.write("draft.josh", FIRE.replace("prior.age + 1 year", "prior.age + growth"));
editor.write("fire.josh", FIRE);
editor.write("pond.josh", POND);
editor.configure({
  "ecolsp.run.seed": 1,
  "breadcrumbs.enabled": false,
  "editor.glyphMargin": false,
  "editor.stickyScroll.enabled": false,
  "workbench.activityBar.location": "hidden",
});
editor.serve();

async function take(name: string): Promise<void> {
  await editor.page.mouse.move(0, 0);
  // Lenses, hints and plots each appear in their own time.
  await editor.page.waitForTimeout(3000);
  const path = join(EXTENSION, "../docs/images", `${name}.png`);
  await editor.page.locator(".part.editor").first().screenshot({ path });
  await editor.command("View: Close All Editor Groups");
  await editor.command("View: Toggle Primary Side Bar Visibility");
}

async function show(file: string, width: number, height: number): Promise<void> {
  await editor.open(file);
  await editor.serverOrigin();
  await editor.command("View: Toggle Primary Side Bar Visibility");
  await editor.page.setViewportSize({ width, height });
}

editor.step("a mistake", async () => {
  await show("draft.josh", 960, 640);
  await editor.page.locator(".tab .monaco-decoration-badge, .squiggly-error").first().waitFor();
  await editor.command("Go to Next Problem (Error, Warning, Info)");
  await editor.page.locator(".marker-widget").waitFor();
  await take("diagnostic");
});

editor.step("a run with its sliders", async () => {
  await show("fire.josh", 1440, 960);
  await editor.command("ecolsp: Run Model");
  await (await editor.panel("results")).locator(".map canvas").waitFor();
  await take("results");
});

editor.step("the explanation of a cell", async () => {
  await show("pond.josh", 1280, 860);
  await editor.command("ecolsp: Run Model");
  const panel = await editor.panel("results");
  await panel.locator(".map canvas").click({ position: { x: 70, y: 30 } });
  await panel.getByRole("button", { name: "Why?" }).click();
  await panel.locator(".why").getByText("prior.water").first().scrollIntoViewIfNeeded();
  await take("why");
});
