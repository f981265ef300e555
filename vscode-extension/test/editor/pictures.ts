/** Takes the pictures in docs/images/, from one of the examples. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { EXTENSION } from "../scratch.ts";
import { Editor } from "./support/editor.ts";

const OAKS = readFileSync(join(EXTENSION, "../examples/oak_woodland.josh"), "utf8");

const editor = new Editor();
editor.write("oaks.josh", OAKS.replace("prior.age + 1 year", "prior.age + 1 m"));
editor.write("oak_woodland.josh", OAKS);
editor.configure({
  "ecolsp.run.seed": 1,
  "ecolsp.run.replicates": 4,
  "breadcrumbs.enabled": false,
  "workbench.activityBar.location": "hidden",
});
editor.serve();

async function take(name: string): Promise<void> {
  await editor.page.mouse.move(0, 0);
  // Lenses, hints and plots each settle in their own time.
  await editor.page.waitForTimeout(3000);
  const path = join(EXTENSION, "../docs/images", `${name}.png`);
  await editor.page.locator(".part.editor").first().screenshot({ path });
}

editor.step("a mistake", async () => {
  await editor.open("oak_woodland.josh");
  await editor.open("oaks.josh");
  await editor.command("View: Toggle Primary Side Bar Visibility");
  await editor.page.setViewportSize({ width: 900, height: 640 });
  await editor.page.locator(".tab .monaco-decoration-badge, .squiggly-error").first().waitFor();
  await editor.command("Go to Next Problem (Error, Warning, Info)");
  await editor.page.locator(".marker-widget").waitFor();
  await take("diagnostic");
  await editor.command("View: Close Editor");
});

editor.step("a run beside the one before it", async () => {
  await editor.page.setViewportSize({ width: 1280, height: 860 });
  await editor.command("ecolsp: Run Model");
  const panel = await editor.panel("results");
  await editor.command("Go to Line/Column...");
  await editor.page.keyboard.insertText("15");
  await editor.page.keyboard.press("Enter");
  await editor.line("isDryYear.start").getByText("12", { exact: true }).dblclick();
  await editor.page.keyboard.insertText("40");
  await editor.command("ecolsp: Run Model");
  await panel.getByText("Previous: Main").waitFor();
  await panel.locator(".map").getByRole("combobox").selectOption("canopy");
  await take("results");
});
