/** Keeps the latest runs for the results panel, and does what the panel asks. */

import { parse } from "node:path";
import { EventEmitter, type ExtensionContext, Uri, window, workspace } from "vscode";
import { saveAs } from "../files.ts";
import { nameOf, reveal } from "../models.ts";
import { notify } from "../notify.ts";
import type { Preview, RunOptions, RunResult } from "../protocol.ts";
import { writeInputs } from "../run/inputs.ts";
import type { Server } from "../server/server.ts";
import { mapCsv, seriesCsv } from "./csv.ts";
import type { FromResults, Ready, Results, ToResults, Tried } from "./messages.ts";
import { Panel } from "./panel.ts";

const KEEP_AFTER_MS = 500;

export interface Asked {
  model: Uri;
  options: RunOptions;
  ask?: boolean;
  settings?: Record<string, string>;
}

export class ResultsPanel {
  readonly #asked = new EventEmitter<Asked>();
  readonly onDidAskToRun = this.#asked.event;

  readonly #panel: Panel<ToResults, FromResults>;
  readonly #server: Server;
  /** Where the results wait while the window reloads. */
  readonly #kept: Uri | undefined;
  /** The last run of each model's own text. Its simulations share one, to be compared. */
  readonly #last = new Map<string, RunResult>();
  #shown: { model: Uri; results: Results } | undefined;
  #running = false;
  #keeping: NodeJS.Timeout | undefined;

  constructor(context: ExtensionContext, server: Server) {
    this.#server = server;
    this.#kept = context.storageUri && Uri.joinPath(context.storageUri, "results.json");
    this.#panel = new Panel(context.extensionUri, "results", (message) => this.#receive(message));
    context.subscriptions.push(this.#panel.reviveAfter(() => this.#restore()));
  }

  /** The seed of the results that are shown, if they are of this model. */
  seedOf(model: Uri): number | undefined {
    return this.#shows(model)?.current.seed ?? undefined;
  }

  async add(model: Uri, current: RunResult, settings?: Record<string, string>): Promise<void> {
    const uri = model.toString();
    if (!current.series.length && !(this.#panel.isOpen && this.#shows(model))) return;
    const previous = this.#last.get(uri);
    if (current.ok && !settings) this.#last.set(uri, current);
    const { simulation } = current;
    const inputs = settings
      ? (this.#shows(model)?.inputs ?? [])
      : await this.#server.execute("ecolsp.inputs", { uri, simulation });
    const tried = Object.fromEntries(
      Object.entries(settings ?? {}).map(([name, text]) => [name, Number.parseFloat(text)]),
    );
    this.#display(model, { file: nameOf(model), current, previous, inputs, tried });
    clearTimeout(this.#keeping);
    this.#keeping = setTimeout(() => this.#keep(), KEEP_AFTER_MS);
  }

  preview(model: Uri, simulation: string | null, preview: Preview): void {
    if (!preview.series.length) return;
    const { inputs = [], tried = {} } = this.#shows(model) ?? {};
    const current = {
      ...preview,
      simulation,
      ok: true,
      cancelled: false,
      message: "",
      diagnostics: [],
      files: [],
    };
    const previous = this.#last.get(model.toString());
    this.#display(model, { file: nameOf(model), current, previous, inputs, tried, partial: true });
  }

  show(): void {
    if (this.#shown) this.#panel.show(`Results: ${this.#shown.results.file}`);
    else notify("information", "There are no results yet. Run a model first.");
  }

  setRunning(running: boolean): void {
    this.#running = running;
    this.#panel.post({ type: "running", running });
  }

  dispose(): void {
    clearTimeout(this.#keeping);
    this.#panel.dispose();
  }

  #shows(model: Uri): Results | undefined {
    return this.#shown?.model.toString() === model.toString() ? this.#shown.results : undefined;
  }

  #display(model: Uri, results: Results): void {
    // A panel that was closed during a run stays closed until the run ends.
    const opens = !(results.partial && this.#shown?.results.partial);
    this.#shown = { model, results };
    this.#post();
    if (opens) this.show();
  }

  #post(): void {
    if (this.#shown) this.#panel.post({ type: "results", ...this.#shown.results });
    this.setRunning(this.#running);
  }

  async #keep(): Promise<void> {
    if (!this.#kept || !this.#shown) return;
    const kept = JSON.stringify([this.#shown.model.toString(), this.#shown.results]);
    // Results can be made again, so a full disk here is not worth a message.
    await workspace.fs.writeFile(this.#kept, Buffer.from(kept)).then(undefined, () => {});
  }

  async #restore(): Promise<void> {
    if (this.#shown || !this.#kept) return;
    const text = Buffer.from(await workspace.fs.readFile(this.#kept)).toString();
    const [model, results] = JSON.parse(text) as [string, Results];
    this.#shown = { model: Uri.parse(model), results };
  }

  #settings(tried: Tried): Record<string, string> {
    const changed = this.#shown?.results.inputs.filter(({ name }) => name in tried) ?? [];
    return Object.fromEntries(changed.map(({ name, unit }) => [name, `${tried[name]} ${unit}`]));
  }

  async #receive(message: FromResults | Ready): Promise<void> {
    if (!this.#shown) return;
    const { model, results } = this.#shown;
    const { simulation, series, maps, seed, replicates } = results.current;
    const same = { simulation, seed: seed ?? undefined, replicates: Math.max(replicates, 1) };
    const save = async (ending: string, kind: string, content: string | Uint8Array) => {
      const file = await saveAs(`${parse(results.file).name}-${ending}`, kind, content, model);
      if (file) window.setStatusBarMessage(`Saved ${nameOf(file)}`, 5000);
    };
    switch (message.type) {
      case "ready":
        return this.#post();
      case "run": {
        if (message.how === "ask") return this.#asked.fire({ model, options: {}, ask: true });
        const fresh = message.how === "newSeed" && { seed: Math.floor(Math.random() * 1e9) };
        return this.#asked.fire({ model, options: { ...same, ...fresh } });
      }
      case "try":
        return this.#asked.fire({ model, options: same, settings: this.#settings(message.tried) });
      case "write":
        await writeInputs(this.#server, { uri: model.toString(), simulation }, message.tried);
        return this.#asked.fire({ model, options: same });
      case "why": {
        if (!workspace.isTrusted) return;
        const { question } = message;
        const run = { uri: model.toString(), ...same, settings: this.#settings(results.tried) };
        const explanation = await this.#server.execute("ecolsp.why", { ...run, ...question });
        return this.#panel.post({ type: "explanation", question, ...explanation });
      }
      case "reveal": {
        const start = { line: message.line - 1, character: 0 };
        const isUnsaved = model.scheme !== "file" && message.path.endsWith(nameOf(model));
        const uri = (isUnsaved ? model : Uri.file(message.path)).toString();
        return reveal({ uri, range: { start, end: start } });
      }
      case "saveSeries":
        return save("results.csv", "Table", seriesCsv(series));
      case "saveMap": {
        const map = maps.find(({ name }) => name === message.name);
        return map && save(`${map.name}-map.csv`, "Table", mapCsv(map));
      }
      case "savePicture":
        return save(
          `${message.name}.${message.format}`,
          "Picture",
          Buffer.from(message.base64, "base64"),
        );
    }
  }
}
