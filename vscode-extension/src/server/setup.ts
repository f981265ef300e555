/** Gets the user a server: finds one, or offers to install one, or says what is lacking. */

import { homedir } from "node:os";
import { setTimeout } from "node:timers/promises";
import {
  commands,
  type ExtensionContext,
  env,
  extensions,
  type LogOutputChannel,
  ProgressLocation,
  Uri,
  window,
  workspace,
} from "vscode";
import { notify } from "../notify.ts";
import { messageOf } from "../text.ts";
import { Environment, type Watcher } from "./environment.ts";
import { BadSetting, type Found, locateServer, type Surroundings } from "./locate.ts";
import { findPython, NoPython } from "./python.ts";

const WINDOWS = process.platform === "win32";
const PYTHON_EXTENSION_PATIENCE_MS = 10_000;

interface PythonExtension {
  environments: { getActiveEnvironmentPath(): { path: string } };
}

export class Setup {
  readonly #environment: Environment;
  readonly #extension: string;
  readonly #log: LogOutputChannel;

  constructor(context: ExtensionContext, log: LogOutputChannel) {
    const wheels = context.asAbsolutePath("server");
    this.#environment = new Environment(context.globalStorageUri.fsPath, wheels, WINDOWS);
    this.#extension = context.extensionPath;
    this.#log = log;
  }

  /** Where the server starts. Launchers and Python read files there, so it must be trusted. */
  get workingFolder(): string {
    const { folders, trusted, home } = surroundings();
    return trusted ? (folders[0] ?? home) : this.#extension;
  }

  /** When it gives nothing, the user has been told what to do. */
  async find(): Promise<Found | undefined> {
    try {
      const found = locateServer(setting("serverPath"), surroundings(), await chosenInterpreter());
      if (found) return found;
      const environment = this.#environment;
      if (environment.state === "outdated") {
        await this.#withProgress("Updating ecolsp", (watcher) => environment.update(watcher));
      }
      if (environment.state === "current") {
        return { command: environment.command, origin: "private" };
      }
      await findPython(setting("pythonPath"), surroundings());
      notify(
        "information",
        "ecolsp checks and runs your models. Install it now? It takes about 600 MB.",
        {
          Install: () => commands.executeCommand("ecolsp.installServer"),
          "I Already Have It": () => openSetting("ecolsp.serverPath"),
        },
      );
    } catch (error) {
      this.#explain(error);
    }
    return undefined;
  }

  /** Says whether it worked. */
  async install(): Promise<boolean> {
    try {
      const python = await findPython(setting("pythonPath"), surroundings());
      this.#log.info(`Installing with ${python}`);
      await this.#withProgress("Installing ecolsp", (watcher) =>
        this.#environment.create(python, watcher),
      );
      return true;
    } catch (error) {
      this.#explain(error);
      return false;
    }
  }

  async #withProgress(title: string, work: (watcher: Watcher) => Promise<void>): Promise<void> {
    const options = { location: ProgressLocation.Notification, title, cancellable: true };
    await window.withProgress(options, (progress, token) => {
      const cancel = new AbortController();
      token.onCancellationRequested(() => cancel.abort());
      progress.report({ message: "this takes a minute or two, and about 600 MB" });
      // How many libraries there will be is not known, so each takes a share of what is left.
      let left = 100;
      const advance = (message: string, share: number) => {
        progress.report({ message, increment: left * share });
        left *= 1 - share;
      };
      const hear = (line: string) => {
        this.#log.info(line);
        const library = /^Collecting ([\w.-]+)/.exec(line)?.[1];
        if (library) advance(`fetching ${library}`, 0.04);
        if (line.startsWith("Installing collected")) advance("unpacking", 0.6);
      };
      return work({ signal: cancel.signal, hear });
    });
  }

  #explain(error: unknown): void {
    this.#log.warn(messageOf(error));
    if (error instanceof BadSetting) {
      notify("error", error.message, { "Open the Setting": () => openSetting(error.setting) });
    } else if (error instanceof NoPython) {
      notify("warning", error.message, {
        "Get Python": () => env.openExternal(Uri.parse("https://www.python.org/downloads/")),
        "I Already Have It": () => openSetting("ecolsp.pythonPath"),
      });
    } else if (!(error instanceof Error && error.name === "AbortError")) {
      notify("error", `ecolsp could not be installed. ${messageOf(error)}`, {
        "Try Again": () => commands.executeCommand("ecolsp.installServer"),
        "Show the Log": () => this.#log.show(),
      });
    }
  }
}

function setting(name: string): string {
  return String(workspace.getConfiguration("ecolsp").get(name) ?? "");
}

function openSetting(name: string): Thenable<unknown> {
  return commands.executeCommand("workbench.action.openSettings", name);
}

function surroundings(): Surroundings {
  const onDisk = (workspace.workspaceFolders ?? []).filter(({ uri }) => uri.scheme === "file");
  return {
    folders: onDisk.map(({ uri }) => uri.fsPath),
    trusted: workspace.isTrusted,
    path: process.env.PATH ?? "",
    home: homedir(),
    windows: WINDOWS,
  };
}

/** A Python extension that is slow or broken must not keep the server from starting. */
async function chosenInterpreter(): Promise<string | undefined> {
  const python = extensions.getExtension<PythonExtension>("ms-python.python");
  if (!python || !workspace.isTrusted) return undefined;
  try {
    const api = await Promise.race([python.activate(), setTimeout(PYTHON_EXTENSION_PATIENCE_MS)]);
    return api?.environments.getActiveEnvironmentPath().path;
  } catch {
    return undefined;
  }
}
