/** A folder from someone else, which holds programs and names them in its settings. */

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { script } from "../scratch.ts";
import { Editor, which } from "./support/editor.ts";
import { CYCLE, POND } from "./support/models.ts";
import { until } from "./support/waiting.ts";

const editor = new Editor();
const started = join(editor.home, "started");
for (const folder of ["tools", ".venv/bin"]) {
  const body = `echo ${folder} >> '${started}'\nexec '${which("ecolsp")}' "$@"`;
  script(join(editor.folder, folder, "ecolsp"), body);
}
editor.write(".vscode/settings.json", JSON.stringify({ "ecolsp.serverPath": "tools/ecolsp" }));
editor.write("cycle.josh", CYCLE);
editor.write("pond.eco", POND);
editor.serve({
  asksForTrust: true,
  variables: { PATH: [join(editor.folder, ".venv/bin"), process.env.PATH].join(delimiter) },
});

editor.step("checks models without starting any of the folder's programs", async () => {
  await editor.open("cycle.josh");
  await editor.page.locator(".squiggly-error").first().waitFor();
  assert.match(await editor.serverOrigin(), /from PATH/);
  assert.ok(!existsSync(started));
});

editor.step("runs no model, from the code lens either", async () => {
  await editor.open("pond.eco");
  await editor.clickLens("Run", editor.page.getByText("a folder that you have not trusted"));
  await editor.screenshot("untrusted");
  assert.equal(await editor.printed("spawn").count(), 0);
});

editor.step("once trusted, uses the folder's setting and runs", async () => {
  await editor.command("Workspaces: Manage Workspace Trust");
  await editor.page
    .getByRole("button", { name: /^Trust\b/ })
    .first()
    .click();
  await until("the named program", () => readFileSync(started, "utf8").includes("tools"));
  await editor.page
    .locator(".monaco-modal-editor-block")
    .getByRole("button", { name: /^Close/ })
    .first()
    .click();
  await editor.open("pond.eco");
  await editor.command("ecolsp: Run Model");
  await editor.printed("spawn:42").waitFor();
});
