/** From a computer with no Python to a result, through the wheel that the extension carries. */

import assert from "node:assert/strict";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { EXTENSION, script, write } from "../scratch.ts";
import { Editor, which } from "./support/editor.ts";
import { MARSH } from "./support/models.ts";
import { until } from "./support/waiting.ts";

const INSTALLATION_MS = 20 * 60_000;

const editor = new Editor();
const bin = join(editor.home, "bin");
const pidFile = join(editor.home, "pid");
mkdirSync(bin);
// pip asks these about the machine.
for (const tool of ["sh", "uname"]) symlinkSync(which(tool), join(bin, tool));
editor.write("marsh.josh", MARSH);
// With the pins, a library's new release cannot change the outcome.
const pins = pathToFileURL(join(EXTENSION, "../constraints.txt")).href;
editor.serve({ variables: { PATH: bin, PIP_CONSTRAINT: pins } });

editor.step("with no Python, says what to do", async () => {
  await editor.open("marsh.josh");
  const advice = await editor.notification(/needs Python 3\.11 or later.*python\.org/);
  await advice.getByRole("button", { name: "Get Python" }).waitFor();
  await editor.status("not installed").waitFor();
  await editor.screenshot("no-python");
});

editor.step("with Python, installs its wheel and runs a model", async () => {
  script(join(bin, "python3"), `exec '${which("python3")}' "$@"`);
  await editor.command("ecolsp: Restart the Server");
  const offer = await editor.notification("Install it now?");
  await editor.screenshot("offer");
  await offer.getByRole("button", { name: "Install", exact: true }).click();
  await editor.status("installing").waitFor();
  await editor.status("installing").waitFor({ state: "detached", timeout: INSTALLATION_MS });
  assert.match(await editor.serverOrigin(), /the extension's own environment/);
  await editor.command("ecolsp: Run Model");
  await (await editor.panel("results")).getByText("height 6 m east 20 m at step 9").waitFor();
});

editor.step("brings its environment up to date when it carries another wheel", async () => {
  const storage = join(editor.home, "data/User/globalStorage/ecolsp.ecolsp");
  const receipt = join(storage, "environment/wheel.sha256");
  const current = readFileSync(receipt, "utf8");
  write(receipt, "an older wheel");
  await editor.command("ecolsp: Restart the Server");
  await until("the update", () => readFileSync(receipt, "utf8") === current, INSTALLATION_MS);
  assert.match(await editor.serverOrigin(), /the extension's own environment/);
});

editor.step("says so if the workspace's server does not start", async () => {
  script(join(editor.folder, ".venv/bin/ecolsp"), "exit 1");
  await editor.command("ecolsp: Restart the Server");
  await editor.notification("did not start");
  await editor.status("stopped").waitFor();
});

editor.step("prefers the workspace's environment once that works", async () => {
  const body = `echo $$ > '${pidFile}'\nexec '${which("ecolsp")}' "$@"`;
  script(join(editor.folder, ".venv/bin/ecolsp"), body);
  await editor.command("ecolsp: Restart the Server");
  await until("it to start", async () =>
    /this folder's environment/.test(await editor.serverOrigin()),
  );
});

editor.step("starts the server again after a crash", async () => {
  const pid = () => Number(readFileSync(pidFile, "utf8"));
  const first = pid();
  process.kill(first, "SIGKILL");
  await until("another process", () => pid() > 0 && pid() !== first);
  await editor.command("ecolsp: Run Model");
  await (await editor.panel("results")).getByText("Previous: Marsh").waitFor();
});
