/** Runs one model at a time, with progress, and shows how it ended. */

import {
  commands,
  EventEmitter,
  type OutputChannel,
  ProgressLocation,
  type TextDocument,
  Uri,
  window,
  workspace,
} from "vscode";
import { DiagnosticSeverity } from "vscode-languageclient";
import { nameOf, reveal } from "../models.ts";
import { notify } from "../notify.ts";
import type { ResultsPanel } from "../panels/results.ts";
import type { RunOptions, RunRequest, RunResult } from "../protocol.ts";
import type { Server } from "../server/server.ts";
import { messageOf, withoutLinks } from "../text.ts";
import { askSeedAndReplicates, askSimulation, optionsFromSettings } from "./options.ts";

export class Runner {
  active: { uri: string; name: string; percentage: number } | undefined;

  readonly #changed = new EventEmitter<void>();
  readonly onDidChange = this.#changed.event;

  readonly #server: Server;
  readonly #results: ResultsPanel;
  readonly #output: OutputChannel;
  /** What was last chosen for each model. It holds until it is chosen again. */
  readonly #chosen = new Map<string, RunOptions>();
  #printed = "";

  constructor(server: Server, results: ResultsPanel, output: OutputChannel) {
    this.#server = server;
    this.#results = results;
    this.#output = output;
    server.onDidPrint((text) => {
      if (!this.#printed) output.show(true);
      this.#printed = text;
      output.append(text);
    });
  }

  /** Runs with the usual seed and replicates or, with `ask`, lets the user choose them. */
  async run(model: TextDocument, given: RunOptions = {}, ask = false): Promise<void> {
    if (!workspace.isTrusted) {
      return notify("warning", "Models are not run in a folder that you have not trusted.", {
        "Manage Trust": () => commands.executeCommand("workbench.trust.manage"),
      });
    }
    if (!(await this.#server.ready())) return;
    const request = await this.#request(model, given, ask);
    if (!request) return;
    if (this.active) {
      return notify("information", `${this.active.name} is still running.`, {
        "Stop It": () => this.stop(),
      });
    }
    const name = nameOf(model.uri);
    try {
      this.#report(model.uri, await this.#execute(request, name));
    } catch (error) {
      this.#say(messageOf(error));
      notify("error", `${name} could not be run: ${messageOf(error)}`);
    }
  }

  async stop(): Promise<void> {
    if (this.active) await this.#server.execute("ecolsp.stop", { uri: this.active.uri });
  }

  /** Goes back to the seed and replicates of the settings. */
  forgetChoices(): void {
    this.#chosen.clear();
  }

  async #request(
    model: TextDocument,
    given: RunOptions,
    ask: boolean,
  ): Promise<RunRequest | undefined> {
    const uri = model.uri.toString();
    if (model.languageId !== "josh") return { uri };
    const which = given.simulation
      ? {}
      : await askSimulation(await this.#server.execute("ecolsp.entries", { uri }));
    if (!which) return undefined;
    let how: RunOptions | undefined = this.#chosen.get(uri) ?? optionsFromSettings(model);
    if (ask) {
      how = await askSeedAndReplicates(how);
      if (!how) return undefined;
      this.#chosen.set(uri, how);
    }
    return { ...how, ...given, ...which, uri };
  }

  async #execute(request: RunRequest, name: string): Promise<RunResult> {
    const active = { uri: request.uri, name, percentage: 0 };
    const title = `Running ${request.simulation ? `${request.simulation} in ` : ""}${name}`;
    const options = {
      location: ProgressLocation.Notification,
      title: withoutLinks(title),
      cancellable: true,
    };
    this.#setActive(active);
    this.#output.clear();
    this.#say(title);
    try {
      return await window.withProgress(options, (progress, token) => {
        token.onCancellationRequested(() => this.stop());
        return this.#server.execute("ecolsp.run", request, ({ message, percentage }) => {
          const increment = (percentage ?? active.percentage) - active.percentage;
          active.percentage += increment;
          progress.report({ message: withoutLinks(message ?? ""), increment });
          this.#changed.fire();
        });
      });
    } finally {
      this.#setActive(undefined);
    }
  }

  #report(model: Uri, result: RunResult): void {
    const errors = result.diagnostics.filter((each) => each.severity === DiagnosticSeverity.Error);
    for (const { uri, range, message } of errors) {
      const { line, character } = range.start;
      this.#say(`${Uri.parse(uri).fsPath}:${line + 1}:${character + 1}: ${message}`);
    }
    for (const file of result.files) this.#say(`Wrote ${file}`);
    this.#say(result.message);
    if (result.cancelled) return;

    const drawable = result.series.length + result.maps.length > 0;
    if (drawable) this.#results.add(model, result);
    if (!result.ok) {
      const [first] = errors;
      notify("error", result.message, first && { "Go to the Line": () => reveal(first) });
    } else if (!drawable) {
      this.#output.show(true);
      if (result.simulation) {
        this.#say("To get a plot and a map, add an export to a patch: export.NAME.step = …");
      }
    }
  }

  /** Writes a line of our own, after ending any that the model left open. */
  #say(line: string): void {
    if (this.#printed && !this.#printed.endsWith("\n")) this.#output.appendLine("");
    this.#printed = "";
    this.#output.appendLine(line);
  }

  #setActive(active: Runner["active"]): void {
    this.active = active;
    void commands.executeCommand("setContext", "ecolsp.running", active !== undefined);
    this.#results.setRunning(active !== undefined);
    this.#changed.fire();
  }
}
