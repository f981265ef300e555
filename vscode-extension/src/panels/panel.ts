/** A tab beside the editor that shows one of the pages in webview/. */

import { randomUUID } from "node:crypto";
import {
  type Disposable,
  Uri,
  ViewColumn,
  type Webview,
  type WebviewOptions,
  type WebviewPanel,
  window,
} from "vscode";
import { notify } from "../notify.ts";
import { messageOf } from "../text.ts";
import type { Ready } from "./messages.ts";

/** The column that is wanted, unless a panel there would hide the text that is being edited. */
function clearOfEditor(wanted = ViewColumn.Two): ViewColumn {
  if (wanted !== window.activeTextEditor?.viewColumn) return wanted;
  return wanted === ViewColumn.One ? ViewColumn.Two : ViewColumn.One;
}

export class Panel<To, From extends { type: string }> {
  readonly #assets: Uri;
  readonly #page: string;
  readonly #receive: (message: From | Ready) => Promise<unknown>;
  #panel: WebviewPanel | undefined;

  constructor(extension: Uri, page: string, receive: (message: From | Ready) => Promise<unknown>) {
    this.#assets = Uri.joinPath(extension, "dist");
    this.#page = page;
    this.#receive = receive;
  }

  get isOpen(): boolean {
    return this.#panel !== undefined;
  }

  /** Brings it into view, and leaves the keyboard with the editor. */
  show(title: string): void {
    this.#panel ??= this.#create(title);
    this.#panel.title = title;
    if (!this.#panel.visible) this.#panel.reveal(clearOfEditor(this.#panel.viewColumn), true);
  }

  /** Fills the tab that VS Code brings back after a reload, or closes it if `restore` fails. */
  reviveAfter(restore: () => Promise<void>): Disposable {
    return window.registerWebviewPanelSerializer(`ecolsp.${this.#page}`, {
      deserializeWebviewPanel: async (panel) => {
        const restored = await restore().then(
          () => true,
          () => false,
        );
        if (restored && !this.#panel) this.#panel = this.#fill(panel);
        else panel.dispose();
      },
    });
  }

  post(message: To): void {
    void this.#panel?.webview.postMessage(message);
  }

  dispose(): void {
    this.#panel?.dispose();
  }

  #create(title: string): WebviewPanel {
    const panel = window.createWebviewPanel(
      `ecolsp.${this.#page}`,
      title,
      { viewColumn: clearOfEditor(), preserveFocus: true },
      { ...this.#options, retainContextWhenHidden: true },
    );
    return this.#fill(panel);
  }

  get #options(): WebviewOptions {
    return { enableScripts: true, enableForms: false, localResourceRoots: [this.#assets] };
  }

  #fill(panel: WebviewPanel): WebviewPanel {
    panel.webview.options = this.#options;
    panel.webview.onDidReceiveMessage((message) =>
      this.#receive(message).catch((error) => notify("error", messageOf(error))),
    );
    panel.webview.html = this.#html(panel.webview);
    panel.onDidDispose(() => {
      this.#panel = undefined;
    });
    return panel;
  }

  /** Nothing from a model goes in here. It arrives in messages, and is only ever set as text. */
  #html(webview: Webview): string {
    const nonce = randomUUID();
    const asset = (ending: string) =>
      webview.asWebviewUri(Uri.joinPath(this.#assets, `${this.#page}.${ending}`));
    const policy = [
      "default-src 'none'",
      "base-uri 'none'",
      "form-action 'none'",
      `style-src 'nonce-${nonce}'`,
      `script-src 'nonce-${nonce}'`,
    ].join("; ");
    return `<!doctype html>
      <html lang="en">
        <head>
          <meta charset="utf-8">
          <meta http-equiv="Content-Security-Policy" content="${policy}">
          <meta name="viewport" content="width=device-width, initial-scale=1">
          <link rel="stylesheet" nonce="${nonce}" href="${asset("css")}">
        </head>
        <body id="${this.#page}"><script nonce="${nonce}" src="${asset("js")}"></script></body>
      </html>`;
  }
}
