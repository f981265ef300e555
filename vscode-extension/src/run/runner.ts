/** Runs one model at a time, with progress, and shows how it ended. */

import {
  commands,
  EventEmitter,
  type OutputChannel,
  ProgressLocation,
  type TextDocument,
  Uri,
  window,
} from "vscode";
import { DiagnosticSeverity } from "vscode-languageclient";
import { nameOf, reveal } from "../models.ts";
import { notify } from "../notify.ts";
import type { ResultsPanel } from "../panels/results.ts";
import type { RunOptions, RunRequest, RunResult } from "../protocol.ts";
import type { Server } from "../server/server.ts";
import { messageOf, withoutLinks } from "../text.ts";
import { askSeedAndReplicates, askSimulation, optionsFromSettings } from "./options.ts";
import { isAllowedToRun } from "./trust.ts";

/** A trial that has run this long is stopped for a newer one. A shorter one may as well finish. */
const TRIAL_PATIENCE_MS = 250;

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
  #request: RunRequest | undefined;
  /** The newest values of the sliders, while the trial before them ends. */
  #nextTrial: RunRequest | undefined;
  #trialBegan: number | undefined;

  constructor(server: Server, results: ResultsPanel, output: OutputChannel) {
    this.#server = server;
    this.#results = results;
    this.#output = output;
    server.onDidPreview((preview) => {
      const request = this.#request;
      if (request?.uri !== preview.uri) return;
      const replicates = request.replicates ?? 1;
      results.preview(Uri.parse(request.uri), request.simulation ?? null, {
        ...preview,
        replicates,
      });
    });
    server.onDidPrint((text) => {
      if (this.#trialBegan !== undefined) return;
      if (!this.#printed) output.show(true);
      this.#printed = text;
      output.append(text);
    });
  }

  /** Runs with the usual seed and replicates or, with `ask`, lets the user choose them. */
  async run(model: TextDocument, given: RunOptions = {}, ask = false): Promise<void> {
    if (!isAllowedToRun() || !(await this.#server.ready())) return;
    const request = await this.#requestFor(model, given, ask);
    if (!request) return;
    if (this.active) {
      return notify("information", `${this.active.name} is still running.`, {
        "Stop It": () => this.stop(),
      });
    }
    const name = nameOf(model.uri);
    try {
      await this.#report(model.uri, await this.#execute(request, name));
    } catch (error) {
      this.#say(messageOf(error));
      notify("error", `${name} could not be run: ${messageOf(error)}`);
    }
  }

  /** Runs with other values, quietly. Of several that come quickly, only the newest is run. */
  async try(request: RunRequest): Promise<void> {
    if (!isAllowedToRun()) return;
    this.#nextTrial = request;
    if (this.#trialBegan !== undefined) {
      const began = this.#trialBegan;
      const overtaken = () => this.#trialBegan === began && this.#nextTrial;
      const wait = began + TRIAL_PATIENCE_MS - Date.now();
      setTimeout(() => overtaken() && this.#server.execute("ecolsp.stop", request), wait);
      return;
    }
    this.#trialBegan = Date.now();
    try {
      await this.stop();
      while (this.#nextTrial) {
        const trial: RunRequest = this.#nextTrial;
        [this.#request, this.#nextTrial, this.#trialBegan] = [trial, undefined, Date.now()];
        const result = await this.#server.execute("ecolsp.run", { ...trial, live: true }, () => {});
        if (!result.cancelled)
          await this.#results.add(Uri.parse(trial.uri), result, trial.settings);
      }
    } catch (error) {
      notify("error", `The model could not be run: ${messageOf(error)}`);
    } finally {
      this.#trialBegan = undefined;
    }
  }

  async stop(): Promise<void> {
    if (this.active) await this.#server.execute("ecolsp.stop", { uri: this.active.uri });
  }

  /** Goes back to the seed and replicates of the settings. */
  forgetChoices(): void {
    this.#chosen.clear();
  }

  async #requestFor(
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
    this.#request = request;
    this.#setActive(active);
    this.#output.clear();
    this.#say(title);
    try {
      return await window.withProgress(options, (progress, token) => {
        token.onCancellationRequested(() => this.stop());
        return this.#server.execute(
          "ecolsp.run",
          { ...request, live: true },
          ({ message, percentage }) => {
            const increment = (percentage ?? active.percentage) - active.percentage;
            active.percentage += increment;
            progress.report({ message: withoutLinks(message ?? ""), increment });
            this.#changed.fire();
          },
        );
      });
    } finally {
      this.#setActive(undefined);
    }
  }

  async #report(model: Uri, result: RunResult): Promise<void> {
    const errors = result.diagnostics.filter((each) => each.severity === DiagnosticSeverity.Error);
    for (const { uri, range, message } of errors) {
      const { line, character } = range.start;
      this.#say(`${Uri.parse(uri).fsPath}:${line + 1}:${character + 1}: ${message}`);
    }
    for (const file of result.files) this.#say(`Wrote ${file}`);
    this.#say(result.message);
    if (result.cancelled) return;

    const drawable = result.series.length + result.maps.length > 0;
    await this.#results.add(model, result);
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
