/** Keeps the latest runs for the results panel, and saves what the panel asks it to. */

import { parse } from "node:path";
import { EventEmitter, type Uri, window } from "vscode";
import { saveAs } from "../files.ts";
import { nameOf } from "../models.ts";
import { notify } from "../notify.ts";
import type { RunResult } from "../protocol.ts";
import { mapCsv, seriesCsv } from "./csv.ts";
import type { FromResults, Ready, Results, ToResults } from "./messages.ts";
import { Panel } from "./panel.ts";

export class ResultsPanel {
  readonly #asked = new EventEmitter<{ model: Uri; simulation: string | null; ask: boolean }>();
  readonly onDidAskToRun = this.#asked.event;

  readonly #panel: Panel<ToResults, FromResults>;
  /** The last run of each model. Its simulations share one, so that they can be compared. */
  readonly #last = new Map<string, RunResult>();
  #shown: { model: Uri; results: Results } | undefined;
  #running = false;

  constructor(extension: Uri) {
    this.#panel = new Panel(extension, "results", (message) => this.#receive(message));
  }

  add(model: Uri, current: RunResult): void {
    const previous = this.#last.get(model.toString());
    if (current.ok) this.#last.set(model.toString(), current);
    this.#shown = { model, results: { file: nameOf(model), current, previous } };
    this.#post();
    this.show();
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
    this.#panel.dispose();
  }

  #post(): void {
    if (this.#shown) this.#panel.post({ type: "results", ...this.#shown.results });
    this.setRunning(this.#running);
  }

  async #receive(message: FromResults | Ready): Promise<void> {
    if (!this.#shown) return;
    const { model, results } = this.#shown;
    const { simulation, series, maps } = results.current;
    const save = async (ending: string, kind: string, content: string | Uint8Array) => {
      const file = await saveAs(`${parse(results.file).name}-${ending}`, kind, content, model);
      if (file) window.setStatusBarMessage(`Saved ${nameOf(file)}`, 5000);
    };
    switch (message.type) {
      case "ready":
        return this.#post();
      case "run":
        return this.#asked.fire({ model, simulation, ask: message.ask });
      case "saveSeries":
        return save("results.csv", "Table", seriesCsv(series));
      case "saveMap": {
        const map = maps.find(({ name }) => name === message.name);
        return map && save(`${map.name}-map.csv`, "Table", mapCsv(map));
      }
      case "savePicture":
        return save(`${message.name}.png`, "Picture", Buffer.from(message.base64, "base64"));
    }
  }
}
