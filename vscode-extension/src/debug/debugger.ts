/** Starts `ecolsp debug`, with or without a launch.json. */

import {
  commands,
  DebugAdapterExecutable,
  type DebugConfiguration,
  type Disposable,
  debug,
  languages,
  Uri,
  window,
  workspace,
} from "vscode";
import { MODEL_LANGUAGES, modelToRun, nameOf } from "../models.ts";
import { notify } from "../notify.ts";
import type { ResultsPanel } from "../panels/results.ts";
import type { RunRequest } from "../protocol.ts";
import { askSimulation, optionsFromSettings } from "../run/options.ts";
import { isAllowedToRun } from "../run/trust.ts";
import type { Server } from "../server/server.ts";
import { messageOf } from "../text.ts";
import { provideInlineValues } from "./inline-values.ts";

const TYPE = "ecolsp";

export function registerDebugger(server: Server, results: ResultsPanel): Disposable[] {
  /** Fills in what a configuration leaves out. Undefined calls the launch off. */
  async function completed(given: DebugConfiguration): Promise<DebugConfiguration | undefined> {
    if (!isAllowedToRun() || !(await server.ready())) return undefined;
    const model = await modelToRun(server, given.program && Uri.file(given.program));
    if (!model) return undefined;
    if (model.isUntitled) return void notify("information", "Save the model to debug it.");
    const uri = model.uri.toString();
    const which = given.simulation
      ? {}
      : await askSimulation(await server.execute("ecolsp.entries", { uri }));
    // The run that is on show is the one in which the user has seen something odd.
    const seed = results.seedOf(model.uri) ?? optionsFromSettings(model).seed;
    const stopOnEntry = !debug.breakpoints.some(({ enabled }) => enabled);
    const name = given.name || nameOf(model.uri);
    const fixed = { type: TYPE, request: "launch", name, program: model.uri.fsPath };
    return which && { seed, stopOnEntry, ...which, ...given, ...fixed };
  }

  return [
    debug.registerDebugConfigurationProvider(TYPE, {
      // Without a type, VS Code would not go on to substitute variables.
      resolveDebugConfiguration: (_, given) => ({ ...given, type: TYPE, request: "launch" }),
      resolveDebugConfigurationWithSubstitutedVariables: (_, given) => completed(given),
    }),
    debug.registerDebugAdapterDescriptorFactory(TYPE, {
      createDebugAdapterDescriptor: () =>
        server.found && new DebugAdapterExecutable(server.found.command, ["debug"]),
    }),
    languages.registerInlineValuesProvider(MODEL_LANGUAGES, { provideInlineValues }),
    commands.registerCommand("ecolsp.debugModel", (clicked?: Uri | RunRequest) => {
      const [uri, simulation] =
        clicked instanceof Uri || !clicked
          ? [clicked]
          : [Uri.parse(clicked.uri), clicked.simulation];
      const given = { program: uri?.fsPath, ...(simulation && { simulation }) };
      const configuration = {
        type: TYPE,
        request: "launch",
        name: uri ? nameOf(uri) : "Model",
        ...given,
      };
      return debug.startDebugging(uri && workspace.getWorkspaceFolder(uri), configuration);
    }),
    commands.registerCommand("ecolsp.debugElsewhere", moveElsewhere),
  ];
}

async function moveElsewhere(): Promise<void> {
  const place = await window.showInputBox({
    title: "Which cell or agent?",
    prompt: "A cell is a column and a row, such as 4,2. An agent is its id, such as 17.",
  });
  if (!place) return;
  const expression = `${place.includes(",") ? "cell" : "agent"} ${place}`;
  try {
    await debug.activeDebugSession?.customRequest("evaluate", { expression, context: "repl" });
  } catch (error) {
    notify("warning", messageOf(error));
  }
}
