/** One server process, from its start to its end, and the language client that talks to it. */

import { type ChildProcess, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { type LogOutputChannel, window } from "vscode";
import {
  CloseAction,
  ErrorAction,
  ExecuteCommandRequest,
  type InitializeParams,
  LanguageClient,
  MessageType,
  type Middleware,
  ShowMessageNotification,
  ShowMessageRequest,
  WorkDoneProgress,
  type WorkDoneProgressReport,
} from "vscode-languageclient/node";
import { RULE_LINK } from "../help.ts";
import { LANGUAGES } from "../models.ts";
import { notify } from "../notify.ts";
import type { Preview } from "../protocol.ts";

/** A first start can be very slow where a virus scanner reads every library. */
const START_PATIENCE_MS = 120_000;
const STOP_PATIENCE_MS = 4000;

export type OnProgress = (report: WorkDoneProgressReport) => void;

export interface Listener {
  command: Middleware["executeCommand"];
  printed(text: string): void;
  previewed(preview: Preview): void;
  /** The process ended by itself, after a good start. */
  crashed(): void;
}

/** The library's own pop-ups speak of connections and clients. Ours say what to do. */
class QuietClient extends LanguageClient {
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }

  /** VS Code would confirm a rename edit by edit, so that half of one could be made. */
  protected override fillInitializeParams(params: InitializeParams): void {
    super.fillInitializeParams(params);
    delete params.capabilities.textDocument?.rename?.honorsChangeAnnotations;
  }
}

export class Connection {
  readonly #client: LanguageClient;
  #child: ChildProcess | undefined;
  #open = false;
  #giveUp: ((reason: Error) => void) | undefined;

  constructor(command: string, cwd: string, log: LogOutputChannel, listener: Listener) {
    const launch = async () => {
      const child = spawn(command, ["serve"], { cwd, windowsHide: true });
      this.#child = child;
      await once(child, "spawn");
      return child;
    };
    const closed = () => {
      const crashed = this.#open;
      this.#open = false;
      if (crashed) listener.crashed();
      else this.#giveUp?.(new Error("The server ended at once."));
      return { action: CloseAction.DoNotRestart, handled: true };
    };
    this.#client = new QuietClient("ecolsp", "ecolsp", launch, {
      documentSelector: LANGUAGES.flatMap((language) =>
        ["file", "untitled"].map((scheme) => ({ language, scheme })),
      ),
      outputChannel: log,
      initializationOptions: { ruleLink: RULE_LINK, filePicker: true, debugger: true },
      synchronize: { configurationSection: "ecolsp" },
      initializationFailedHandler: () => false,
      errorHandler: { error: () => ({ action: ErrorAction.Continue, handled: true }), closed },
      middleware: { executeCommand: listener.command },
    });
    this.#client.onNotification("ecolsp/output", ({ text }: { text: string }) =>
      listener.printed(text),
    );
    this.#client.onNotification("ecolsp/preview", listener.previewed);
    // These can quote a model, and the library would let the quotation hold a link to a command.
    this.#client.onNotification(ShowMessageNotification.type, ({ type, message }) =>
      notify(type <= MessageType.Warning ? "warning" : "information", message),
    );
    // A dialog, since VS Code drops a rename in silence if the cursor moves while it waits.
    this.#client.onRequest(ShowMessageRequest.type, async ({ message, actions = [] }) => {
      const items = actions.map(({ title }) => ({
        title,
        isCloseAffordance: title === actions.at(-1)?.title,
      }));
      return (await window.showWarningMessage(message, { modal: true }, ...items)) ?? null;
    });
  }

  async start(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    try {
      await new Promise<void>((resolve, reject) => {
        timer = setTimeout(reject, START_PATIENCE_MS, new Error("The server gave no answer."));
        this.#giveUp = reject;
        this.#client.start().then(resolve, reject);
      });
      this.#open = true;
    } finally {
      clearTimeout(timer);
    }
  }

  async stop(): Promise<void> {
    this.#open = false;
    // The client has logged why it could not stop, and the process goes either way.
    await this.#client.dispose(STOP_PATIENCE_MS).catch(() => undefined);
    this.#child?.kill();
  }

  async execute(command: string, argument: unknown, onProgress?: OnProgress): Promise<unknown> {
    const workDoneToken = randomUUID();
    const progress = this.#client.onProgress(WorkDoneProgress.type, workDoneToken, (value) => {
      if (value.kind === "report") onProgress?.(value);
    });
    try {
      const params = { command, arguments: [argument], workDoneToken };
      return await this.#client.sendRequest(ExecuteCommandRequest.type, params);
    } catch (error) {
      throw this.#open ? error : new Error("ecolsp stopped before it had finished.");
    } finally {
      progress.dispose();
    }
  }
}
