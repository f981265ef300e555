import assert from "node:assert/strict";
import { globSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { it } from "node:test";
import { levelOfLast } from "../../src/indentation.ts";
import { EXTENSION } from "../scratch.ts";

const ROOT = join(EXTENSION, "..");
const indentOf = (line: string) => line.search(/\S/) / 2;

for (const name of globSync("{examples,language/ecolang/templates}/**/*.{josh,ecomod,tbsl}", {
  cwd: ROOT,
})) {
  it(`agrees with the formatter on ${name}`, () => {
    const lines = readFileSync(join(ROOT, name), "utf8").split("\n");
    const code = [...lines.entries()].filter(([, line]) => /^\s*[^\s#/*]/.test(line));
    const levels = code.map(([at]) =>
      levelOfLast(lines.slice(0, at + 1), extname(name).slice(1), indentOf),
    );
    assert.ok(levels.filter((level) => level === undefined).length < code.length / 3);
    assert.deepEqual(
      code.filter(([, line], at) => (levels[at] ?? indentOf(line)) !== indentOf(line)),
      [],
    );
  });
}
