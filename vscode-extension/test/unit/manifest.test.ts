import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import manifest from "../../package.json" with { type: "json" };
import { EXTENSION } from "../scratch.ts";

const read = (path: string) => readFileSync(join(EXTENSION, "..", path), "utf8");

it("has the version of the wheel that it carries", () => {
  assert.equal(manifest.version, /^version = "(.*)"/m.exec(read("pyproject.toml"))?.[1]);
});

it("has every command and setting in the manual", () => {
  const { commands, configuration } = manifest.contributes;
  const manual = read("docs/vscode.md");
  for (const { title, command } of commands) {
    assert.ok(manual.includes(`| ${title} | \`${command}\` |`), command);
  }
  for (const setting of Object.keys(configuration.properties)) {
    assert.ok(manual.includes(`| \`${setting}\` |`), setting);
  }
});
