/**
 * Works out a line's indentation from the blocks that are open above it.
 *
 * VS Code's own rules look only at the line before, so they cannot know that a chain of `:elif` or
 * a section of EcoMod has ended. Nothing here knows of VS Code.
 */

const KINDS =
  "simulation|patch|organism|agent|disturbance|management|external|unit|state|init|phases|spinup|spindown";
const OPENS = new RegExp(`^(start|update|replace)\\s+(${KINDS})\\b`);
const CLOSES = new RegExp(`^end\\s+(${KINDS})\\b`);
const SECTION = /^(Qualities|States|Transitions)\s*:/;
const HEADING = /^("[^"]*"|\w+)\s*:$/;
const FUNCTION = /^\w+\s+\w+\s*\(/;
const UNFINISHED = /([-+*/^|&,=<>(]|\b(and|or|xor|if|else|then|Else))$/;
const CONTINUES =
  /^([-+*/^|&=<>.]|(and|or|xor|from|to|within|as|radial|longitude)\s|if\s(?!.*\{$)|else\s(?!.*\{$))/;

interface Block {
  level: number;
  /** A heading has been met in it, under which its items stand one level further in. */
  hasHeading?: boolean;
  isList?: boolean;
}

function codeOf(line: string, language: string): string {
  const comment = language === "josh" ? /#.*/ : /\/\/.*|\/\*.*?(\*\/|$)/g;
  return line
    .replace(/"[^"]*"/g, '""')
    .replace(comment, "")
    .trim();
}

function withoutLongComments(lines: string[]): string[] {
  return lines
    .join("\n")
    .replace(/\/\*[\s\S]*?\*\//g, "")
    .split("\n");
}

/** The level of the last line. Undefined where it continues a statement, and so is the user's. */
export function levelOfLast(
  lines: string[],
  language: string,
  indentOf: (line: string) => number,
): number | undefined {
  const above = lines.slice(0, -1).join("\n");
  if (language === "tbsl" && above.lastIndexOf("/*") > above.lastIndexOf("*/")) return undefined;
  const open: Block[] = [];
  let level: number | undefined = 0;
  let previous = "";
  for (const line of language === "tbsl" ? withoutLongComments(lines) : lines) {
    const code = codeOf(line, language);
    const block = open.at(-1);
    const inside = (block?.level ?? -1) + 1;
    const isJosh = language === "josh";
    const isHeading = language === "ecomod" && (SECTION.test(code) || HEADING.test(code));
    if (block && /^\w+\s*:\s*\S/.test(code) && !SECTION.test(code) && !isJosh)
      block.hasHeading = false;
    if (block && FUNCTION.test(code) && !/^(else|return)\b/.test(code)) block.hasHeading = false;
    const isUnfinished = isJosh
      ? UNFINISHED.test(previous) || CONTINUES.test(code)
      : !/^$|[;{}:]$/.test(previous) && !code.startsWith("{");

    if (/^[})\]]/.test(code) || (isJosh && CLOSES.test(code))) level = block?.level ?? 0;
    else if (block?.isList || isUnfinished) level = undefined;
    else if (isJosh && code.startsWith(":")) level = inside + 1;
    else level = inside + (block?.hasHeading && !isHeading ? 1 : 0);

    if (block && isHeading) block.hasHeading = true;
    const own = level ?? indentOf(line);
    if (isJosh && OPENS.test(code)) open.push({ level: own });
    if (isJosh && new RegExp(`(^|\\s)${CLOSES.source.slice(1)}`).test(code)) open.pop();
    for (const mark of code.match(/[{}()[\]]/g) ?? []) {
      if ("{([".includes(mark)) open.push({ level: own, isList: mark !== "{" });
      else open.pop();
    }
    previous = code || previous;
  }
  return level;
}
