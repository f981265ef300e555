/** Keeps a server running, and says how it is. */

import { commands, EventEmitter, type LogOutputChannel } from "vscode";
import { notify } from "../notify.ts";
import type { Commands, Preview } from "../protocol.ts";
import { messageOf } from "../text.ts";
import { Connection, type OnProgress } from "./connection.ts";
import type { Found } from "./locate.ts";
import type { Setup } from "./setup.ts";

/** After a second crash within this time, starting again would only bring a third. */
const CRASH_MEMORY_MS = 60_000;

export type Health = "starting" | "installing" | "ready" | "missing" | "stopped";

type Handlers = { [Name in keyof Commands]?: (argument: Commands[Name]["takes"]) => unknown };

export class Server {
  health: Health = "starting";
  found: Found | undefined;
  /** The commands of code lenses whose answers the extension shows. */
  takenOver: Handlers = {};

  readonly #changed = new EventEmitter<void>();
  readonly onDidChange = this.#changed.event;
  readonly #printed = new EventEmitter<string>();
  readonly onDidPrint = this.#printed.event;
  readonly #previewed = new EventEmitter<Preview>();
  readonly onDidPreview = this.#previewed.event;

  readonly #setup: Setup;
  readonly #log: LogOutputChannel;
  #connection: Connection | undefined;
  /** Starts and installations take turns, or two servers would claim the same commands. */
  #queue: Promise<void> = Promise.resolve();
  #lastCrash = 0;

  constructor(setup: Setup, log: LogOutputChannel) {
    this.#setup = setup;
    this.#log = log;
  }

  restart(): Promise<void> {
    return this.#inTurn(() => this.#start());
  }

  install(): Promise<void> {
    if (this.health === "installing") return this.#queue;
    return this.#inTurn(async () => {
      const before = this.found;
      this.#setHealth("installing");
      // Windows cannot replace the files of a running program.
      await this.stop();
      const installed = await this.#setup.install();
      if (installed || before) await this.#start();
      else this.#setHealth("missing");
      if (installed && this.found && this.found.origin !== "private") {
        notify("information", `ecolsp is installed, but ${this.found.command} comes first.`);
      }
    });
  }

  async stop(): Promise<void> {
    const connection = this.#connection;
    this.#connection = undefined;
    await connection?.stop();
  }

  /** Waits for a server, trying afresh if there is none. If that fails, the user has been told. */
  async ready(): Promise<boolean> {
    const down = this.health === "missing" || this.health === "stopped";
    await (down ? this.restart() : this.#queue);
    return this.health === "ready";
  }

  async execute<Name extends keyof Commands>(
    command: Name,
    argument: Commands[Name]["takes"],
    onProgress?: OnProgress,
  ): Promise<Commands[Name]["gives"]> {
    await this.#queue;
    if (!this.#connection || this.health !== "ready") throw new Error("ecolsp is not running.");
    const answer = await this.#connection.execute(command, argument, onProgress);
    return answer as Commands[Name]["gives"];
  }

  #inTurn(job: () => Promise<void>): Promise<void> {
    this.#queue = this.#queue.then(job).catch((error) => this.#fail("did not start", error));
    return this.#queue;
  }

  async #start(): Promise<void> {
    this.#setHealth("starting");
    await this.stop();
    this.found = await this.#setup.find();
    if (!this.found) return this.#setHealth("missing");
    this.#log.info(`Starting ${this.found.command}`);
    this.#connection = new Connection(this.found.command, this.#setup.workingFolder, this.#log, {
      command: (name, words, next) => {
        const handler = this.takenOver[name as keyof Commands];
        return handler ? handler(words[0]) : next(name, words);
      },
      printed: (text) => this.#printed.fire(text),
      previewed: (preview) => this.#previewed.fire(preview),
      crashed: () => this.#recover(),
    });
    await this.#connection.start();
    this.#setHealth("ready");
  }

  #recover(): void {
    const again = Date.now() - this.#lastCrash < CRASH_MEMORY_MS;
    this.#lastCrash = Date.now();
    if (again) this.#fail("keeps stopping", "It ended twice within a minute.");
    else void this.restart();
  }

  #fail(how: string, reason: unknown): void {
    this.#log.error(messageOf(reason));
    this.#setHealth("stopped");
    const own = this.found?.origin === "private";
    const which = this.found && !own ? `The program ${this.found.command}` : "ecolsp";
    notify("error", `${which} ${how}, so models are not being checked.`, {
      ...(own ? { "Install Again": () => this.install() } : { "Try Again": () => this.restart() }),
      "Show the Log": () => this.#log.show(),
    });
  }

  #setHealth(health: Health): void {
    this.health = health;
    void commands.executeCommand("setContext", "ecolsp.ready", health === "ready");
    this.#changed.fire();
  }
}
