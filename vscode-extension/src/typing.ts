/** Puts a line's indentation right as it is typed, and again when it is ended. */

import {
  type Disposable,
  type FormattingOptions,
  languages,
  Range,
  type TextDocument,
  TextEdit,
} from "vscode";
import { levelOfLast } from "./indentation.ts";
import { MODEL_LANGUAGES } from "./models.ts";

function reindented(
  document: TextDocument,
  number: number,
  { tabSize, insertSpaces }: FormattingOptions,
): TextEdit[] {
  const lines = document.getText(new Range(0, 0, number, Number.MAX_SAFE_INTEGER)).split(/\r?\n/);
  const leading = (line: string) => /^\s*/.exec(line)?.[0] ?? "";
  const indentOf = (line: string) =>
    Math.floor(leading(line).replaceAll("\t", " ".repeat(tabSize)).length / tabSize);
  const level = levelOfLast(lines, document.languageId, indentOf);
  const [present, wanted] = [
    leading(lines[number] ?? ""),
    (insertSpaces ? " ".repeat(tabSize) : "\t").repeat(level ?? 0),
  ];
  if (level === undefined || present === wanted) return [];
  // The comments above a line belong to it, unless it closes their block.
  let first = number;
  const closes = /^\s*([})\]]|end\b)/.test(lines[number] ?? "");
  while (!closes && first > 0 && /^\s*(#|\/\/)/.test(lines[first - 1] ?? "")) first--;
  return lines
    .slice(first)
    .map((line, at) =>
      TextEdit.replace(new Range(first + at, 0, first + at, leading(line).length), wanted),
    );
}

export function registerIndentation(): Disposable {
  return languages.registerOnTypeFormattingEditProvider(
    MODEL_LANGUAGES,
    {
      provideOnTypeFormattingEdits(document, { line }, typed, options) {
        const ended = typed === "\n" && line > 0 && !document.lineAt(line - 1).isEmptyOrWhitespace;
        const isComment = (number: number) =>
          /^\s*(#|\/\/|\/?\*)/.test(document.lineAt(number).text);
        return (ended ? [line - 1, line] : [line]).flatMap((number) =>
          isComment(number) ? [] : reindented(document, number, options),
        );
      },
    },
    "\n",
    ":",
    "=",
    "{",
  );
}
