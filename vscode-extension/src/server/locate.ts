/** Finds programs on this computer. It starts none, and knows nothing of VS Code. */

import { accessSync, constants, realpathSync, statSync } from "node:fs";
import { basename, delimiter, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";

const ENVIRONMENTS = [".venv", "venv", "env", ".conda", ".pixi/envs/default"];

export interface Surroundings {
  folders: string[];
  trusted: boolean;
  /** The value of PATH. */
  path: string;
  home: string;
  windows: boolean;
}

export interface Found {
  command: string;
  origin: "setting" | "workspace" | "PATH" | "private";
}

export class BadSetting extends Error {
  readonly setting: string;

  constructor(setting: string, value: string, wanted: string) {
    super(`The setting ${setting} is "${value}", which is not ${wanted}. Correct it or empty it.`);
    this.setting = setting;
  }
}

export function scriptsFolder(environment: string, windows: boolean): string {
  return join(environment, windows ? "Scripts" : "bin");
}

/** A relative part would mean whichever folder happens to be the current one. */
export function foldersOnPath({ path }: Surroundings): string[] {
  return path.split(delimiter).filter((folder) => isAbsolute(folder));
}

/** Those of the files that are programs, and may be started. */
export function usable(files: string[], around: Surroundings): string[] {
  return programs(files, around).filter((file) => !isForbidden(file, around));
}

/** The program that a setting names. Undefined if it is empty, or leads into an untrusted folder. */
export function named(setting: string, value: string, around: Surroundings): string | undefined {
  const text = value.trim().replace(/^"(.*)"$/, "$1");
  if (!text) return undefined;
  const found = programs(readings(text, around), around);
  if (found.length === 0) throw new BadSetting(setting, text, "a program on this computer");
  return found.find((file) => !isForbidden(file, around));
}

/** `interpreter` is the Python that was chosen in the Python extension. */
export function locateServer(
  setting: string,
  around: Surroundings,
  interpreter?: string,
): Found | undefined {
  const chosen = named("ecolsp.serverPath", setting, around);
  if (chosen) return { command: chosen, origin: "setting" };
  const within = (folders: string[], origin: Found["origin"]) => {
    const files = folders.map((folder) => join(folder, "ecolsp"));
    const [command] = usable(files, around);
    return command === undefined ? undefined : { command, origin };
  };
  return (
    within(workspaceScripts(around, interpreter), "workspace") ??
    within(foldersOnPath(around), "PATH")
  );
}

function workspaceScripts({ folders, trusted, windows }: Surroundings, python?: string): string[] {
  // The folder's settings can choose the interpreter, so that is not trusted either.
  if (!trusted) return [];
  const beside = python && isAbsolute(python) ? [dirname(python)] : [];
  const inside = folders.flatMap((folder) => ENVIRONMENTS.map((name) => join(folder, name)));
  return [...beside, ...[...beside, ...inside].map((each) => scriptsFolder(each, windows))];
}

function readings(text: string, around: Surroundings): string[] {
  if (/^~[/\\]/.test(text)) return [join(around.home, text.slice(1))];
  if (isAbsolute(text)) return [text];
  const path = text.replace(/^\$\{workspaceFolder\}/, ".");
  const folders = basename(path) === path ? foldersOnPath(around) : [];
  return [...folders, ...around.folders].map((folder) => resolve(folder, path));
}

function programs(files: string[], { windows }: Surroundings): string[] {
  return files
    .map((file) => (windows && !/\.exe$/i.test(file) ? `${file}.exe` : file))
    .filter(isProgram);
}

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** A link can lead into the folder as well as out of it, so both of its ends count. */
function isForbidden(file: string, { folders, trusted }: Surroundings): boolean {
  if (trusted) return false;
  const places = [file, real(dirname(file)), real(file)];
  return [...folders, ...folders.map(real)].some((folder) =>
    places.some((place) => {
      const way = relative(folder, place);
      return way.split(sep)[0] !== ".." && !isAbsolute(way);
    }),
  );
}

function real(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}
