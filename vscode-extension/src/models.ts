/** The models that are open in the editor. */

import { basename } from "node:path";
import { Range, TabInputText, type TextDocument, Uri, ViewColumn, window, workspace } from "vscode";
import type { Location } from "vscode-languageclient";
import { notify } from "./notify.ts";
import type { Server } from "./server/server.ts";

export const MODEL_LANGUAGES = ["josh", "ecomod", "tbsl"];
export const LANGUAGES = [...MODEL_LANGUAGES, "jshc"];

export function nameOf(uri: Uri): string {
  return basename(uri.path);
}

/** The file that a command is about: the one clicked, in use, in view, or else in any tab. */
export async function chosenModel(clicked?: unknown): Promise<TextDocument | undefined> {
  if (clicked instanceof Uri) return workspace.openTextDocument(clicked);
  const inView = [window.activeTextEditor, ...window.visibleTextEditors].flatMap(
    (editor) => editor?.document.uri ?? [],
  );
  const inTabs = window.tabGroups.all
    .flatMap(({ tabs }) => tabs)
    .flatMap(({ input }) => (input instanceof TabInputText ? input.uri : []))
    .filter(({ path }) => /\.(josh|jshc|eco|ecomod|tbsl)$/i.test(path));
  for (const uri of [...inView, ...inTabs.reverse()]) {
    const document = await workspace.openTextDocument(uri);
    if (LANGUAGES.includes(document.languageId)) return document;
  }
  notify("information", "Open a Josh, EcoMod or TBSL model first.");
  return undefined;
}

/** As `chosenModel`, but a settings file or a library stands for the model that uses it. */
export async function modelToRun(
  server: Server,
  clicked?: unknown,
): Promise<TextDocument | undefined> {
  const file = await chosenModel(clicked);
  if (!file || !workspace.isTrusted || !(await server.ready())) return file;
  const users = await server.execute("ecolsp.models", { uri: file.uri.toString() });
  const choices = users
    .map((each) => Uri.parse(each))
    .map((uri) => ({ uri, label: workspace.asRelativePath(uri) }));
  if (choices.length === 0) return file;
  const chosen =
    choices.length > 1
      ? await window.showQuickPick(choices, { title: "Which model?" })
      : choices[0];
  return chosen && workspace.openTextDocument(chosen.uri);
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
