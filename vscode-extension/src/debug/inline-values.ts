/** Says which names get their values beside them while the debugger is stopped. */

import {
  type InlineValueContext,
  InlineValueVariableLookup,
  Range,
  type TextDocument,
} from "vscode";

const STANZA = /^\s*(start|update|replace|end)\s+(?!state\b|init\b)\w/;
const HANDLER = /(?<=^\s*)[\p{L}_][\p{L}\d_.]*?(?=(\.\w+)?\s*(=|:|$))/gu;
const WORD = /(?<![\w.>"])[\p{L}_][\p{L}\d_]*/gu;
const LINES_ABOVE = 12;

/** In Josh these are the attributes of the stanza, and elsewhere the names just above the stop. */
export function provideInlineValues(
  document: TextDocument,
  _: Range,
  { stoppedLocation }: InlineValueContext,
): InlineValueVariableLookup[] {
  const isJosh = document.languageId === "josh";
  let [first, last] = [stoppedLocation.start.line, stoppedLocation.start.line];
  if (isJosh) {
    while (first > 0 && !STANZA.test(document.lineAt(first).text)) first--;
    while (last < document.lineCount - 1 && !STANZA.test(document.lineAt(last).text)) last++;
  } else first = Math.max(0, first - LINES_ABOVE);

  const found = [];
  for (let line = first; line <= last; line++) {
    const { text } = document.lineAt(line);
    if (isJosh && /^\s*[^=:]*\.init\b/.test(text) && line !== stoppedLocation.start.line) continue;
    for (const { 0: name, index } of text.matchAll(isJosh ? HANDLER : WORD)) {
      found.push(
        new InlineValueVariableLookup(new Range(line, index, line, index + name.length), name),
      );
    }
  }
  return found;
}
