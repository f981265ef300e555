/** Makes the parts and joins them to VS Code's commands and events. */

import { commands, type ExtensionContext, Uri, window, workspace } from "vscode";
import { registerDebugger } from "./debug/debugger.ts";
import { registerHelp } from "./help.ts";
import { chosenModel, modelToRun } from "./models.ts";
import { newModel } from "./new-model.ts";
import { DiagramPanel } from "./panels/diagram.ts";
import { ResultsPanel } from "./panels/results.ts";
import { Runner } from "./run/runner.ts";
import { Server } from "./server/server.ts";
import { Setup } from "./server/setup.ts";
import { showStatus } from "./status.ts";
import { registerIndentation } from "./typing.ts";

let started: Server | undefined;

export function activate(context: ExtensionContext): void {
  const log = window.createOutputChannel("ecolsp Server", { log: true });
  const output = window.createOutputChannel("ecolsp Run");
  const server = new Server(new Setup(context, log), log);
  const results = new ResultsPanel(context, server);
  const diagram = new DiagramPanel(context.extensionUri, server);
  const runner = new Runner(server, results, output);

  server.takenOver = {
    "ecolsp.run": async ({ uri, ...options }) =>
      runner.run(await workspace.openTextDocument(Uri.parse(uri)), options),
    "ecolsp.diagrams": ({ uri, title }) => diagram.show(Uri.parse(uri), title),
  };

  const run = (ask: boolean) => async (clicked: unknown) => {
    const model = await modelToRun(server, clicked);
    if (model) await runner.run(model, {}, ask);
  };
  const handlers: Record<string, (clicked: unknown) => unknown> = {
    runModel: run(false),
    runWithOptions: run(true),
    stopRun: () => runner.stop(),
    showResults: () => results.show(),
    showDiagram: async (clicked) => {
      const model = await chosenModel(clicked);
      if (model) await diagram.show(model.uri);
    },
    newModel: () => newModel(server),
    showOutput: () => output.show(),
    restartServer: () => server.restart(),
    installServer: () => server.install(),
    showLog: () => log.show(),
    openWalkthrough: () =>
      commands.executeCommand("workbench.action.openWalkthrough", `${context.extension.id}#start`),
  };

  context.subscriptions.push(
    log,
    output,
    results,
    diagram,
    showStatus(server, runner),
    ...registerDebugger(server, results),
    ...registerHelp(server),
    registerIndentation(),
    ...Object.entries(handlers).map(([name, handler]) =>
      commands.registerCommand(`ecolsp.${name}`, handler),
    ),
    results.onDidAskToRun(async ({ model, options, ask, settings }) =>
      settings
        ? runner.try({ ...options, uri: model.toString(), settings })
        : runner.run(await workspace.openTextDocument(model), options, ask),
    ),
    workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("ecolsp.run")) runner.forgetChoices();
      const python = change.affectsConfiguration("ecolsp.pythonPath") && !server.found;
      if (python || change.affectsConfiguration("ecolsp.serverPath")) void server.restart();
    }),
  );

  started = server;
  void server.restart();
}

export function deactivate(): Promise<void> | undefined {
  return started?.stop();
}
