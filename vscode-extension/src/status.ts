/** The status bar item: how the server is and how far a run has got. A click opens a menu. */

import { commands, Disposable, StatusBarAlignment, ThemeColor, window, workspace } from "vscode";
import { LANGUAGES } from "./models.ts";
import type { Runner } from "./run/runner.ts";
import type { Found } from "./server/locate.ts";
import type { Health, Server } from "./server/server.ts";

const LABELS: Record<Health, string> = {
  starting: "$(loading~spin) ecolsp: starting",
  installing: "$(loading~spin) ecolsp: installing",
  ready: "$(check) ecolsp",
  missing: "$(warning) ecolsp: not installed",
  stopped: "$(warning) ecolsp: stopped",
};

const ORIGINS: Record<Found["origin"], string> = {
  setting: "named in the settings",
  workspace: "from this folder's environment",
  PATH: "from PATH",
  private: "from the extension's own environment",
};

async function showMenu(server: Server, runner: Runner): Promise<void> {
  const entry = (label: string, command: string) => ({ label, command: `ecolsp.${command}` });
  const choice = await window.showQuickPick(
    [
      ...(server.health === "missing" ? [entry("$(cloud-download) Install", "installServer")] : []),
      runner.active
        ? entry("$(debug-stop) Stop the run", "stopRun")
        : entry("$(play) Run", "runModel"),
      entry("$(settings) Run with options…", "runWithOptions"),
      entry("$(graph-line) Show results", "showResults"),
      entry("$(type-hierarchy) Show diagram", "showDiagram"),
      entry("$(new-file) New model…", "newModel"),
      entry("$(debug-restart) Restart the server", "restartServer"),
      entry("$(output) Show the server's log", "showLog"),
    ],
    { title: "ecolsp" },
  );
  if (choice) await commands.executeCommand(choice.command);
}

export function showStatus(server: Server, runner: Runner): Disposable {
  const item = window.createStatusBarItem("status", StatusBarAlignment.Left);
  item.name = "ecolsp";
  item.command = "ecolsp.showMenu";

  function update(): void {
    const { health, found } = server;
    const { active } = runner;
    const troubled = health === "missing" || health === "stopped";
    item.text = active
      ? `$(loading~spin) ecolsp: running${active.percentage ? ` ${active.percentage}%` : ""}`
      : LABELS[health];
    item.backgroundColor = troubled ? new ThemeColor("statusBarItem.warningBackground") : undefined;
    item.tooltip = [
      found ? `${found.command}, ${ORIGINS[found.origin]}` : "Checks and runs models",
      ...(workspace.isTrusted ? [] : ["Models are not run until you trust this folder."]),
    ].join("\n");
    const inView = window.visibleTextEditors.some(({ document }) =>
      LANGUAGES.includes(document.languageId),
    );
    if (inView || active || health === "installing") item.show();
    else item.hide();
  }

  update();
  return Disposable.from(
    item,
    commands.registerCommand(item.command, () => showMenu(server, runner)),
    server.onDidChange(update),
    runner.onDidChange(update),
    window.onDidChangeVisibleTextEditors(update),
    workspace.onDidOpenTextDocument(update),
  );
}
