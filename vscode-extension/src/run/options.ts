/** Asks how a model should be run. Each question gives undefined if it is dismissed. */

import { type TextDocument, window, workspace } from "vscode";
import type { Entry, RunOptions } from "../protocol.ts";

export function optionsFromSettings(model: TextDocument): RunOptions {
  if (model.languageId !== "josh") return {};
  const settings = workspace.getConfiguration("ecolsp.run", model);
  return { seed: settings.get("seed") ?? undefined, replicates: settings.get("replicates") };
}

export async function askSimulation(entries: Entry[]): Promise<RunOptions | undefined> {
  const names = [...new Set(entries.flatMap((entry) => entry.simulation ?? []))];
  if (names.length < 2) return { simulation: names[0] };
  const simulation = await window.showQuickPick(names, { title: "Which simulation?" });
  return simulation === undefined ? undefined : { simulation };
}

function wholeNumberFrom(least: number, text: string): string | undefined {
  const fits = /^\s*\d+\s*$/.test(text) && Number.isSafeInteger(+text) && +text >= least;
  return fits ? undefined : `Write a whole number, ${least} or more.`;
}

export async function askSeedAndReplicates(usual: RunOptions): Promise<RunOptions | undefined> {
  const replicates = await window.showInputBox({
    title: "How many replicates?",
    prompt: "Each is the same simulation with different luck.",
    value: String(usual.replicates ?? 1),
    ignoreFocusOut: true,
    validateInput: (text) => wholeNumberFrom(1, text),
  });
  if (replicates === undefined) return undefined;
  const seed = await window.showInputBox({
    title: "Which seed?",
    prompt: "The same seed gives the same result.",
    placeHolder: "Leave empty for the model's own seed, or else a new one",
    value: String(usual.seed ?? ""),
    ignoreFocusOut: true,
    validateInput: (text) => (text.trim() ? wholeNumberFrom(0, text) : undefined),
  });
  if (seed === undefined) return undefined;
  return { replicates: Number(replicates), seed: seed.trim() ? Number(seed) : undefined };
}
