/** The real adapter, driven by the client with which VS Code's own adapters are tested. */

import assert from "node:assert/strict";
import { join } from "node:path";
import { afterEach, beforeEach, it } from "node:test";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { MARSH, POND } from "../editor/support/models.ts";
import { scratchFolder, write } from "../scratch.ts";

const folder = scratchFolder();
const marsh = write(join(folder, "marsh.josh"), MARSH);
const HEIGHT = { path: marsh, line: 18 };
const thread = { threadId: 1 };
let client: DebugClient;

beforeEach(() => {
  client = new DebugClient("ecolsp", "debug", "ecolsp");
  client.defaultTimeout = 60_000;
  return client.start();
});
afterEach(() => client.stop());

async function value(expression: string): Promise<string> {
  return (await client.evaluateRequest({ expression })).body.result;
}

it("stops on a handler, goes on, and comes back", async () => {
  await client.hitBreakpoint({ program: marsh }, HEIGHT);
  assert.equal(await value("height"), "1.5 m");
  await Promise.all([
    client.continueRequest(thread),
    client.assertStoppedLocation("breakpoint", HEIGHT),
  ]);
  assert.equal(await value("height"), "2 m");
  await Promise.all([
    client.reverseContinueRequest(thread),
    client.assertStoppedLocation("breakpoint", HEIGHT),
  ]);
  assert.equal(await value("prior.height"), "1 m");
});

it("runs EcoMod to its end, and passes on what it prints", async () => {
  await Promise.all([
    client.configurationSequence(),
    client.launch({ program: write(join(folder, "pond.eco"), POND) }),
    client.assertOutput("stdout", "spawn:42"),
    client.waitForEvent("terminated"),
  ]);
});

it("refuses a file that is not there", async () => {
  await assert.rejects(client.launch({ program: join(folder, "none.josh") }), /no such file/);
});
