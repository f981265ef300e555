/** Models typed key by key, with no indenting by hand, must come out as their files are. */

import assert from "node:assert/strict";
import { globSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { EXTENSION } from "../scratch.ts";
import { Editor } from "./support/editor.ts";
import { until } from "./support/waiting.ts";

// All the examples take a quarter of an hour, so they are typed only on request.
const EXAMPLES = process.env.TYPE_EVERY_EXAMPLE ? "**/*.{josh,ecomod,tbsl}" : "deer/deer.josh";
const PATTERNS = ["language/ecolang/templates/*.{josh,ecomod,tbsl}", `examples/${EXAMPLES}`];
const FILES = globSync(PATTERNS.map((each) => join(EXTENSION, "..", each)));
const KEY_MS = 8;
/** Long enough for completions to open, which Enter must not accept. */
const LINE_MS = 250;

const editor = new Editor();
for (const file of FILES) editor.write(basename(file), "");
editor.configure({ "editor.autoClosingBrackets": "never" });
editor.serve();

/** The column at which the line before the last begins. */
async function endedAt(): Promise<number | undefined> {
  const lines = await editor.page.locator(".part.editor .view-line").evaluateAll((all) =>
    all.map((each) => ({
      top: Number.parseInt(each.style.top, 10),
      text: `${each.textContent}`,
    })),
  );
  return lines
    .sort((a, b) => a.top - b.top)
    .at(-2)
    ?.text.search(/\S/);
}

for (const file of FILES) {
  editor.step(`types ${basename(file)}`, async () => {
    const text = readFileSync(file, "utf8");
    const { page } = editor;
    await editor.open(basename(file));
    await editor.serverOrigin();
    await page.locator(".part.editor .view-lines").click();
    for (const line of text.trimEnd().split("\n")) {
      await page.keyboard.type(line.trim(), { delay: KEY_MS });
      await page.waitForTimeout(LINE_MS);
      await page.keyboard.press("Enter");
      await page.waitForTimeout(LINE_MS / 2);
      // VS Code drops an indentation that comes after the next key, as it may on a busy machine.
      if (/^\s*[^\s#/]/.test(line)) {
        await until(
          `the indentation of ${line}`,
          async () => (await endedAt()) === line.search(/\S/),
        );
      }
    }
    await editor.command("File: Save");
    const typed = () => readFileSync(join(editor.folder, basename(file)), "utf8");
    await until("the file to be saved", () => typed().length > 0);
    assert.equal(typed().replace(/ +$/gm, ""), text);
  });
}
