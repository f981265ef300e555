/** Feeds the diagram panel, and keeps it in step with the text. */

import { type Disposable, env, type Position, Uri, window, workspace } from "vscode";
import { LANGUAGES, nameOf, reveal } from "../models.ts";
import type { Server } from "../server/server.ts";
import type { FromDiagram, Ready, ToDiagram } from "./messages.ts";
import { Panel } from "./panel.ts";

const PAUSE_IN_TYPING_MS = 400;

export class DiagramPanel {
  readonly #server: Server;
  readonly #panel: Panel<ToDiagram, FromDiagram>;
  readonly #listener: Disposable;
  #model: Uri | undefined;
  #select: string | undefined;
  #cursor: Position | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(extension: Uri, server: Server) {
    this.#server = server;
    this.#panel = new Panel(extension, "diagram", (message) => this.#receive(message));
    // Any model may be one that the drawn model imports.
    this.#listener = workspace.onDidChangeTextDocument(({ document }) => {
      if (!this.#panel.isOpen || !LANGUAGES.includes(document.languageId)) return;
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => {
        // If the server is down, the status bar says so, and the old drawing stays.
        if (server.health === "ready") void this.#draw();
      }, PAUSE_IN_TYPING_MS);
    });
  }

  async show(model: Uri, title?: string): Promise<void> {
    if (!(await this.#server.ready())) return;
    const wasOpen = this.#panel.isOpen;
    this.#model = model;
    this.#select = title;
    const editor = window.visibleTextEditors.find(
      ({ document }) => document.uri.toString() === model.toString(),
    );
    this.#cursor = title ? undefined : editor?.selection.active;
    this.#panel.show(`Diagram: ${nameOf(model)}`);
    if (wasOpen) await this.#draw(title);
  }

  dispose(): void {
    clearTimeout(this.#timer);
    this.#listener.dispose();
    this.#panel.dispose();
  }

  async #draw(select?: string): Promise<void> {
    const model = this.#model;
    if (!model) return;
    const diagrams = await this.#server.execute("ecolsp.diagrams", { uri: model.toString() });
    const [cursor, path] = [this.#cursor?.line ?? -1, model.toString()];
    const focus = diagrams
      .flatMap(({ nodes }) => nodes)
      .find(({ extents }) =>
        extents.some(
          ({ uri, range }) =>
            Uri.parse(uri).toString() === path &&
            range.start.line <= cursor &&
            cursor <= range.end.line,
        ),
      )?.id;
    // Later drawings follow the typing, and must leave the user where they have gone.
    this.#cursor = undefined;
    if (model === this.#model) this.#panel.post({ model: path, diagrams, select, focus });
  }

  async #receive(message: FromDiagram | Ready): Promise<void> {
    switch (message.type) {
      case "ready":
        return this.#draw(this.#select);
      case "reveal":
        return reveal(message.location);
      case "copy":
        await env.clipboard.writeText(message.text);
        window.setStatusBarMessage("Copied the diagram as Mermaid text", 5000);
    }
  }
}
