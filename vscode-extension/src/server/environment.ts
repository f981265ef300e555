/** The extension's own Python environment, which holds the wheel that it carries. */

import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { scriptsFolder } from "./locate.ts";

// Built libraries only: compiling one takes many minutes, and then mostly fails.
const PIP_INSTALL = [
  ...["-m", "pip", "install", "--only-binary", ":all:", "--no-input"],
  ...["--disable-pip-version-check", "--progress-bar", "off"],
];

export interface Watcher {
  signal: AbortSignal;
  hear(line: string): void;
}

/** Why an installation failed, from what it printed. */
export function cause(printed: string): string {
  if (/ensurepip is not\s+available/.test(printed)) {
    return "This Python cannot make environments. On Debian or Ubuntu, install python3-venv.";
  }
  if (/No space left on device/.test(printed)) return "The disk is full.";
  if (/from versions: none|ConnectionError|ProxyError|SSLError|timed out/.test(printed)) {
    return "Its libraries could not be fetched. Check that this computer is on the internet.";
  }
  const lines = printed.trim().split(/\r?\n/);
  return lines.findLast((line) => line.startsWith("ERROR")) ?? lines.at(-1) ?? "";
}

export class Environment {
  readonly command: string;

  readonly #storage: string;
  readonly #folder: string;
  readonly #wheels: string;
  readonly #python: string;
  /** Names the wheel. It is written last, so an installation that broke off counts for nothing. */
  readonly #receipt: string;

  constructor(storage: string, wheels: string, windows: boolean) {
    this.#storage = storage;
    this.#folder = join(storage, "environment");
    this.#wheels = wheels;
    const program = (name: string) =>
      join(scriptsFolder(this.#folder, windows), windows ? `${name}.exe` : name);
    this.command = program("ecolsp");
    this.#python = program("python");
    this.#receipt = join(this.#folder, "wheel.sha256");
  }

  get state(): "absent" | "outdated" | "current" {
    // Its Python is a link, which leads nowhere once the user removes that Python.
    if (![this.#receipt, this.#python, this.command].every(existsSync)) return "absent";
    return readFileSync(this.#receipt, "utf8") === this.#digest ? "current" : "outdated";
  }

  async create(python: string, watcher: Watcher): Promise<void> {
    mkdirSync(this.#storage, { recursive: true });
    rmSync(this.#folder, { recursive: true, force: true });
    await this.#run(python, ["-m", "venv", this.#folder], watcher);
    await this.#complete(watcher);
  }

  /** Keeps the libraries, so it needs the internet only if the new wheel wants others. */
  async update(watcher: Watcher): Promise<void> {
    await this.#pip(["--force-reinstall", "--no-deps", this.#wheel], watcher);
    await this.#complete(watcher);
  }

  async #complete(watcher: Watcher): Promise<void> {
    try {
      await this.#pip([`${this.#wheel}[geo]`], watcher);
    } catch {
      watcher.signal.throwIfAborted();
      watcher.hear("Trying again without the GeoTIFF and NetCDF readers.");
      await this.#pip([this.#wheel], watcher);
    }
    writeFileSync(this.#receipt, this.#digest);
  }

  get #wheel(): string {
    const name = readdirSync(this.#wheels).find((file) => file.endsWith(".whl"));
    if (!name) throw new Error("This copy of the extension has no wheel. Install it again.");
    return join(this.#wheels, name);
  }

  get #digest(): string {
    return createHash("sha256").update(readFileSync(this.#wheel)).digest("hex");
  }

  #pip(words: string[], watcher: Watcher): Promise<void> {
    return this.#run(this.#python, [...PIP_INSTALL, ...words], watcher);
  }

  async #run(python: string, words: string[], { signal, hear }: Watcher): Promise<void> {
    // With -I, nothing is imported from the current folder or from PYTHONPATH.
    const child = spawn(python, ["-I", "-u", "-X", "utf8", ...words], {
      cwd: this.#storage,
      stdio: ["ignore", "pipe", "pipe"],
      windowsHide: true,
      signal,
    });
    let printed = "";
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on("line", (line) => {
        printed += `${line}\n`;
        hear(line);
      });
    }
    const [status] = await once(child, "close");
    if (status !== 0) throw new Error(cause(printed) || "Python ended without saying why.");
  }
}
