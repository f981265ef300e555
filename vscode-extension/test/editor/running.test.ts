/** The other ways into a run and out of it, the other languages, and the first steps. */

import { Editor } from "./support/editor.ts";
import { FAULT, HIVE, POND, TWO_SIMULATIONS } from "./support/models.ts";

const editor = new Editor();
editor.write("two.josh", TWO_SIMULATIONS);
editor.write("fault.josh", FAULT);
editor.write("pond.eco", POND);
editor.write("HIVE.TBSL", HIVE);
editor.serve();

editor.step("asks which simulation, shows progress, and stops", async () => {
  await editor.open("two.josh");
  await editor.command("ecolsp: Run Model");
  await editor.choice("Brief").waitFor();
  await editor.choice("Ages").click();
  const progress = await editor.notification(/Running Ages.*step [\d,]+ of/);
  await editor.status("running").waitFor();
  await editor.screenshot("progress");
  await progress.getByRole("button", { name: "Cancel" }).click();
  await editor.status("running").waitFor({ state: "detached" });
  await editor.command("ecolsp: Show What the Model Printed");
  await editor.printed("stopped").waitFor();
});

editor.step("points at the line where a run failed", async () => {
  await editor.open("fault.josh");
  await editor.command("ecolsp: Run Model");
  const failure = await editor.notification("line 6");
  await editor.screenshot("fault");
  await failure.getByRole("button", { name: "Go to the Line" }).click();
  await editor.page.locator(".statusbar", { hasText: "Ln 6," }).waitFor();
});

editor.step("runs EcoMod from the play button, and shows what it prints", async () => {
  await editor.open("pond.eco");
  await editor.page
    .locator(".editor-actions")
    .getByRole("button", { name: /^Run Model/ })
    .click();
  await editor.printed("spawn:42").waitFor();
  await editor.screenshot("ecomod");
});

editor.step("runs TBSL after a restart, and plots its attributes", async () => {
  await editor.open("HIVE.TBSL");
  await editor.status("ecolsp").click();
  await editor.choice("Restart the server").click();
  await editor.command("ecolsp: Run Model");
  await editor.printed("1032").waitFor();
  await (await editor.panel("results")).getByText("at turn 5").waitFor();
  await editor.screenshot("tbsl");
});

editor.step("leads from the walkthrough to a new model and its plot", async () => {
  await editor.command("View: Close All Editors");
  await editor.command("ecolsp: Get Started");
  await editor.page.getByText("Start a model").click();
  await editor.screenshot("walkthrough");
  await editor.page.getByRole("button", { name: "New model", exact: true }).click();
  await editor.choice("Josh").click();
  await editor.acceptSaveAs("model.josh");
  await editor.clickLens("Run", editor.page.getByRole("tab", { name: "Results: model.josh" }));
  await (await editor.panel("results")).getByRole("img", { name: /^Map of/ }).waitFor();
  await editor.screenshot("new-model");
});
