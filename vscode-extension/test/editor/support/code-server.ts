/** Starts real VS Code on the loopback address, with the built .vsix installed. */

import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { promisify } from "node:util";
import { EXTENSION, write } from "../../scratch.ts";
import { PATIENCE_MS, until } from "./waiting.ts";

const ENTRY = join(EXTENSION, "test/code-server/node_modules/code-server/out/node/entry.js");

export class CodeServer {
  log = "";
  #child: ChildProcess | undefined;

  /** Gives the address. Everything that it writes goes under `home`. */
  async start(home: string, variables: NodeJS.ProcessEnv, asksForTrust: boolean): Promise<string> {
    const env = {
      ...process.env,
      EXTENSIONS_GALLERY: "{}",
      XDG_DATA_HOME: home,
      // Without this, VS Code takes PATH from a login shell.
      VSCODE_CLI: "1",
      // These would send it elsewhere, when the tests are run from a terminal in VS Code.
      VSCODE_IPC_HOOK_CLI: undefined,
      PORT: undefined,
      ...variables,
    };
    const common = [
      ...[ENTRY, "--config", write(join(home, "config.yaml"), "auth: none\n")],
      ...["--user-data-dir", join(home, "data"), "--extensions-dir", join(home, "extensions")],
    ];
    const installing = [...common, "--install-extension", join(EXTENSION, "ecolsp.vsix")];
    await promisify(execFile)(process.execPath, installing, { env, timeout: PATIENCE_MS });

    const serving = [
      ...[...common, "--bind-addr", "127.0.0.1:0"],
      ...["--disable-telemetry", "--disable-update-check", "--disable-proxy"],
      ...(asksForTrust ? [] : ["--disable-workspace-trust"]),
    ];
    // In a process group of its own, so that its children end with it.
    const child = spawn(process.execPath, serving, { env, detached: true });
    this.#child = child;
    process.on("exit", () => this.#kill());
    for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (text) => {
        this.log += text;
      });
    }
    return until("code-server to listen", () => /http:\/\/127\.0\.0\.1:\d+\//.exec(this.log)?.[0]);
  }

  async stop(): Promise<void> {
    const child = this.#child;
    const alive = child?.exitCode === null && child.signalCode === null;
    const ended = alive && once(child, "exit");
    this.#kill();
    await ended;
    child?.stdout?.destroy();
    child?.stderr?.destroy();
  }

  #kill(): void {
    const pid = this.#child?.pid;
    this.#child = undefined;
    try {
      if (pid) process.kill(-pid, "SIGKILL");
    } catch {
      // It has already ended.
    }
  }
}
