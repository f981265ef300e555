/** Runs the grammars in the tokenizer that VS Code itself uses. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { EXTENSION } from "../scratch.ts";

const read = (...parts: string[]) => readFileSync(join(EXTENSION, ...parts));

await oniguruma.loadWASM(read("node_modules/vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) =>
    JSON.parse(read("languages", scope.replace("source.", ""), "grammar.json").toString()),
});

/** In each case, the piece between « and » must have the scope throughout. */
const CASES: Record<string, [marked: string, scope: string][]> = {
  josh: [
    ["«start» organism Oak", "keyword.control.stanza"],
    ["update «organism» Oak", "storage.type"],
    ["start organism «oak»", "entity.name.type"],
    ["start unit «year»", "support.type.unit"],
    ["«end» state", "keyword.control.stanza"],
    ["alias «yrs»", "support.type.unit"],
    ["then phase «grow»", "entity.name.function.event"],
    ["cover.«end» = 5", "entity.name.function.event"],
    ["cover.«step»\n  :if(a) = 1", "entity.name.function.event"],
    ["«state».step:if(a) = 1", "variable.other.property"],
    ["grid.«end» = 1 m, 2 m", "variable.other.property"],
    ["«export».cover.step = 1", "keyword.other"],
    ["a = «1e-3» m", "constant.numeric"],
    ["a = 1«km»", "support.type.unit"],
    ["a = 5 «%»", "support.type.unit"],
    ["a = 6 «in»", "support.type.unit"],
    [":if(a) = 1 «count» :elif(b) = 2", "support.type.unit"],
    ["a = b as «km»", "support.type.unit"],
    ["x.init = 5  «y».init = 3", "variable.other.property"],
    ["x = 5  «y» = 3", "variable.other.property"],
    ["a = 1 «if» b else 2", "keyword.control"],
    ["a = 5 «end» patch", "keyword.control.stanza"],
    ["a = create 3 «of» Oak", "keyword.other"],
    ["a = normal with mean of 5 «std» of 1", "keyword.other"],
    ["a = «mean»(Oaks.height)", "support.function"],
    ["a = «quantile»(Oaks.height, 90%)", "support.function"],
    ["a = «beta» with mean of 0.5 std of 0.1", "support.function"],
    ["a = «beta» * 2", "variable.other"],
    ["a = «not» alive", "keyword.operator"],
    ["a = «not» - 1", "variable.other"],
    ["a = 100 «m²»", "support.type.unit"],
    ["a = «first year» of external Rain", "keyword.other"],
    ["a = «last time» of external Rain", "keyword.other"],
    ["a = external Rain at «years» 2030", "keyword.other"],
    ['a = external Rain at «time» "2030-01-01"', "keyword.other"],
    ["a = Oaks.«count»", "variable.other.property"],
    ["const «count» = 1", "variable.other.constant"],
    ["a = «prior».height", "variable.language"],
    ["a = «iffy2» + 1", "variable.other"],
    ["a = b «~=» c with 1 tolerance", "keyword.operator"],
    ["a = b «xor» c", "keyword.operator"],
    ['a = «"no # comment"»', "string"],
    ["a = «“pasted”»", "string"],
    ['a = "rain/«{{ current.year }}».tif"', "constant.other.placeholder"],
    ['a = "left open\nb = «5»', "constant.numeric"],
    ['a = 1 «# start "it"»', "comment"],
  ],
  jshc: [
    ["a = uniform from 1 «to» 3", "keyword.other"],
    ["«seedlings» = 4 count", "variable.other.property"],
    ["cold = «-2.5» C", "constant.numeric"],
    ["cover = 25 «%»", "support.type.unit"],
    ["a = 1 «# note»", "comment"],
  ],
  ecomod: [
    ["System «Pond» {", "entity.name.type"],
    ["Object «Frog»\n{", "entity.name.type"],
    ["Object «frog» = 0;", "variable.other"],
    ["«Qualities»:", "keyword.control"],
    ["«young»: if age > 2 goto adult;", "variable.other.enummember"],
    ["if age > 2 goto «adult»;", "variable.other.enummember"],
    ["Action «add»(int n) {", "entity.name.function"],
    ["frog.«updateFSM»();", "support.function"],
    ["frog.«Hop»();", "entity.name.function"],
    ["frog.«age»++;", "variable.other.property"],
    ["«Habitat»[0]", "variable.language"],
    ['s = "a «""»b"" c";', "constant.character.escape"],
    ['s = ""; n = «1»;', "constant.numeric"],
    ['print("a \\" «// b»");', "string"],
    ["n = 1; «// goto»", "comment"],
  ],
  tbsl: [
    ['«Init» pond (("fish", 1));', "storage.type"],
    ['Init «pond» (("fish", 1));', "variable.other"],
    ["Relation «Breeds» (pond) {", "entity.name.function"],
    ["ponds.«Append»(pond);", "support.function"],
    ["Print(pond->«fish»);", "variable.other.property"],
    ["If (a) «then» Turns;", "keyword.control"],
    ["/* one\n«While» */", "comment"],
    ["/* a /* b */ Turns «2.5»;", "constant.numeric"],
    ["Print(«“pasted”»);", "string"],
  ],
};

async function scopesOfMarked(language: string, marked: string): Promise<string[]> {
  const grammar = await registry.loadGrammar(`source.${language}`);
  assert.ok(grammar);
  let state = textmate.INITIAL;
  for (const line of marked.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line.replace(/[«»]/g, ""), state);
    state = ruleStack;
    if (!line.includes("«")) continue;
    const [start, end] = [line.indexOf("«"), line.indexOf("»") - 1];
    return tokens
      .filter((token) => token.startIndex < end && token.endIndex > start)
      .map((token) => token.scopes.at(-1) ?? "");
  }
  throw new Error("nothing is marked");
}

for (const [language, cases] of Object.entries(CASES)) {
  describe(`the ${language} grammar`, () => {
    for (const [marked, scope] of cases) {
      it(marked.replace("\n", "⏎"), async () => {
        const found = await scopesOfMarked(language, marked);
        assert.ok(found.length && found.every((each) => each.startsWith(scope)), found.join());
      });
    }
  });
}

it("indents after a Josh line that leaves something open, and only then", () => {
  const rules = JSON.parse(read("languages/josh/configuration.json").toString()).indentationRules;
  const opens = new RegExp(rules.increaseIndentPattern);
  const closes = new RegExp(rules.decreaseIndentPattern);
  for (const line of ["start patch Default", '  start state "a"', "a.step = {  # why"]) {
    assert.match(line, opens);
  }
  for (const line of ["start unit yr alias y end unit", "# start patch {", "a.start = 1"]) {
    assert.doesNotMatch(line, opens);
  }
  assert.match("  end state", closes);
  assert.doesNotMatch("  ending.step = 1", closes);
});
