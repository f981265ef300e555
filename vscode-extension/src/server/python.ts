/** Finds a Python that is new enough to install the server with. */

import { execFile } from "node:child_process";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { BadSetting, foldersOnPath, named, type Surroundings, usable } from "./locate.ts";

const OLDEST = 11;
const WANTED = `Python 3.${OLDEST} or later`;
const NAMES = ["python3", "python", ...[15, 14, 13, 12, 11].map((minor) => `python3.${minor}`)];
/** Their installers leave PATH alone, unless asked. */
const CONDAS = ["miniforge3", "miniconda3", "anaconda3", "mambaforge", "opt/anaconda3"];
const PATIENCE_MS = 60_000;

export class NoPython extends Error {
  constructor(newest: number | undefined) {
    const found = newest === undefined ? "none" : `only Python 3.${newest}`;
    super(
      `ecolsp needs ${WANTED}, and ${found} was found. ` +
        "Install Python from python.org, then close VS Code and open it again.",
    );
  }
}

export async function findPython(setting: string, around: Surroundings): Promise<string> {
  const chosen = named("ecolsp.pythonPath", setting, around);
  let newest: number | undefined;
  for (const python of chosen ? [chosen] : candidates(around)) {
    const minor = await minorVersion(python);
    if (minor === undefined) continue;
    if (minor >= OLDEST) return python;
    newest = Math.max(minor, newest ?? 0);
  }
  throw chosen ? new BadSetting("ecolsp.pythonPath", chosen, WANTED) : new NoPython(newest);
}

function candidates(around: Surroundings): string[] {
  const { home, windows } = around;
  const condas = CONDAS.map((name) => join(home, name, windows ? "" : "bin"));
  const names = windows ? ["py", ...NAMES] : NAMES;
  const folders = [...new Set([...foldersOnPath(around), ...condas])];
  const files = folders.flatMap((folder) => names.map((name) => join(folder, name)));
  return usable(files, around);
}

async function minorVersion(python: string): Promise<number | undefined> {
  try {
    const options = { cwd: dirname(python), timeout: PATIENCE_MS, windowsHide: true };
    const { stdout } = await promisify(execFile)(python, ["--version"], options);
    const minor = /^Python 3\.(\d+)/.exec(stdout)?.[1];
    return minor === undefined ? undefined : Number(minor);
  } catch {
    return undefined;
  }
}
