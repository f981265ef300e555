/** Each snippet, left as it is offered, must be something that the real parser accepts. */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { EXTENSION, scratchFolder, write } from "../scratch.ts";

/** Where the snippets that are not whole declarations go. */
const PLACES: Record<string, Record<string, string>> = {
  josh: {
    "state attribute export assert cases": "start organism A\n@\nend organism",
    "chance normal within limit map": "start organism A\na.step = @\nend organism",
  },
  jshc: {},
  ecomod: {
    Object: "System S {\n@\n}",
    Action: "System S { Object A {\n@\n} }",
    goto: "System S { Object A { States: m = a; Transitions: m { a: @ } } }",
    "for each": "System S { }\nvoid main() {\n@\n}",
    main: "System S { }\n@",
  },
  tbsl: {},
};

function filledIn(body: string[]): string {
  return body
    .join("\n")
    .replace(/\$\{\d\|([^,]*),.*?\}/g, "$1")
    .replace(/\$\{\d:(.*?)\}/g, "$1")
    .replace(/\$\d/g, "");
}

for (const [language, places] of Object.entries(PLACES)) {
  it(`the ${language} snippets parse`, () => {
    const folder = scratchFolder();
    const text = readFileSync(join(EXTENSION, "languages", language, "snippets.json"), "utf8");
    const snippets: Record<string, { prefix: string; body: string[] }> = JSON.parse(text);
    for (const { prefix, body } of Object.values(snippets)) {
      const place = Object.entries(places).find(([names]) => names.split(" ").includes(prefix));
      write(
        join(folder, `${prefix}.${language}`),
        (place?.[1] ?? "@").replace("@", filledIn(body)),
      );
    }
    const check = spawnSync("ecolsp", ["check", "--format", "json", folder], { encoding: "utf8" });
    assert.ok(check.stdout, check.stderr);
    const found: { code: string }[] = JSON.parse(check.stdout);
    assert.deepEqual(
      found.filter(({ code }) => code === "syntax"),
      [],
    );
  });
}
