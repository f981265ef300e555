/** The models that are open in the editor. */

import { basename } from "node:path";
import { Range, type TextDocument, Uri, ViewColumn, window, workspace } from "vscode";
import type { Location } from "vscode-languageclient";
import { notify } from "./notify.ts";

const MODEL_LANGUAGES = ["josh", "ecomod", "tbsl"];
export const LANGUAGES = [...MODEL_LANGUAGES, "jshc"];

export function nameOf(uri: Uri): string {
  return basename(uri.path);
}

/** The model that a command is about: the one clicked, else the one in use, else one in view. */
export async function chosenModel(clicked?: unknown): Promise<TextDocument | undefined> {
  if (clicked instanceof Uri) return workspace.openTextDocument(clicked);
  const model = [window.activeTextEditor, ...window.visibleTextEditors]
    .flatMap((editor) => editor?.document ?? [])
    .find((document) => MODEL_LANGUAGES.includes(document.languageId));
  if (!model) notify("information", "Open a Josh, EcoMod or TBSL model first.");
  return model;
}

/** Selects the place, in the editor that already shows its file if there is one. */
export async function reveal({ uri, range: { start, end } }: Location): Promise<void> {
  const file = Uri.parse(uri);
  const showing = window.visibleTextEditors.find(
    (editor) => editor.document.uri.toString() === file.toString(),
  );
  await window.showTextDocument(file, {
    viewColumn: showing?.viewColumn ?? ViewColumn.One,
    selection: new Range(start.line, start.character, end.line, end.character),
  });
}
