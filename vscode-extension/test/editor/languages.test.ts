/** What is not Josh's alone: slips, fixes and diagrams elsewhere, and typing in each language. */

import { Editor } from "./support/editor.ts";
import { HIVE, POND } from "./support/models.ts";

const SLIPS = [
  { file: "pond.eco", text: POND.replace("goto grown", "goto grwon"), right: "grown" },
  { file: "hive.tbsl", text: HIVE.replace("Print(hive", "Print(hvie"), right: "hive" },
];
const DIAGRAMS = [
  { file: "pond.eco", box: "tadpole", line: 6 },
  { file: "hive.tbsl", box: "honey", line: 1 },
];
const TYPING = [
  { file: "new.josh", opener: "start patch Default", comment: /^\s\s#\sinside/ },
  { file: "new.ecomod", opener: "void main() {", comment: /^\s\s\/\/\sinside/ },
  { file: "new.tbsl", opener: "While (1) {", comment: /^\s\s\/\*\sinside\s\*\// },
];

const editor = new Editor();
for (const { file, text } of SLIPS) editor.write(file, text);
for (const { file } of TYPING) editor.write(file, "");
editor.write("plan.jshc", "herd 4 count\n");
// A suggestion that came up late would take the next key.
editor.configure({ "editor.quickSuggestions": false, "editor.suggestOnTriggerCharacters": false });
editor.serve();

const squiggle = (file: string) =>
  editor.page.locator(`.monaco-editor[data-uri$="/${file}"] .squiggly-error`);

for (const { file, right } of SLIPS) {
  editor.step(`underlines a slip in ${file}, and applies its fix`, async () => {
    await editor.open(file);
    await squiggle(file).waitFor();
    await editor.command("Go to Next Problem (Error, Warning, Info)");
    await editor.offerFix(right);
    await editor.screenshot(`fix-${file}`);
    await editor.page.keyboard.press("Enter");
    await squiggle(file).waitFor({ state: "detached" });
  });
}

editor.step("underlines a slip in a settings file", async () => {
  await editor.open("plan.jshc");
  await squiggle("plan.jshc").waitFor();
});

for (const { file, opener, comment } of TYPING) {
  editor.step(`indents and comments in ${file}`, async () => {
    await editor.open(file);
    await editor.line("").click();
    await editor.page.keyboard.insertText(opener);
    // Colours come with the language's other rules, which load when they are first needed.
    await editor.line(opener).locator("span > span:not(.mtk1)").first().waitFor();
    await editor.page.keyboard.press("Enter");
    await editor.page.keyboard.insertText("inside");
    await editor.command("Toggle Line Comment");
    await editor.line(comment).waitFor();
  });
}

editor.step("inserts a snippet with Tab", async () => {
  await editor.line("While").click();
  await editor.page.keyboard.press("Control+End");
  await editor.page.keyboard.type("\nRela");
  await editor.page.keyboard.press("Control+Space");
  await editor.page
    .locator(".suggest-widget .monaco-list-row.focused", { hasText: "Relation" })
    .waitFor();
  await editor.page.keyboard.press("Tab");
  await editor.line(/Relation\sFeeds/).waitFor();
});

for (const { file, box, line } of DIAGRAMS) {
  editor.step(`draws ${file}, and a click goes to the source`, async () => {
    await editor.open(file);
    await editor.command("ecolsp: Show Diagram");
    await (await editor.panel("diagram")).locator(".node", { hasText: box }).click();
    await editor.page
      .locator(".statusbar", { hasText: new RegExp(`Ln ${line},.*selected`) })
      .waitFor();
    await editor.screenshot(`diagram-${file}`);
  });
}
