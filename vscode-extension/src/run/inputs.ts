import { Range, Uri, WorkspaceEdit, workspace } from "vscode";
import type { Tried } from "../panels/messages.ts";
import type { RunRequest } from "../protocol.ts";
import type { Server } from "../server/server.ts";

/** Writes the values of sliders into the files, as one edit that can be undone. */
export async function writeInputs(server: Server, model: RunRequest, tried: Tried): Promise<void> {
  // The files may have been edited since the run, so the places are asked for afresh.
  const inputs = await server.execute("ecolsp.inputs", model);
  const edit = new WorkspaceEdit();
  for (const [name, value] of Object.entries(tried)) {
    const places = inputs.find((input) => input.name === name)?.locations;
    if (!places?.length) throw new Error(`${name} is no longer a number in the model.`);
    for (const { uri, range } of places) {
      const { start, end } = range;
      const place = new Range(start.line, start.character, end.line, end.character);
      edit.replace(Uri.parse(uri), place, String(value));
    }
  }
  if (!(await workspace.applyEdit(edit))) throw new Error("The values could not be written.");
}
