/** The help that diagnostics link to: the page of a rule, and a picker for missing data. */

import { commands, type Disposable, Uri, window, workspace } from "vscode";
import { nameOf } from "./models.ts";
import type { Server } from "./server/server.ts";

const SCHEME = "ecolsp-rule";

/** The server puts a rule's code in the gap. */
export const RULE_LINK = "command:ecolsp.explainRule?%5B%22{code}%22%5D";

export function registerHelp(server: Server): Disposable[] {
  return [
    workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: (uri) =>
        server.execute("ecolsp.explain", { code: nameOf(uri).replace(/\.md$/, "") }),
    }),
    commands.registerCommand("ecolsp.explainRule", (code: string) =>
      commands.executeCommand(
        "markdown.showPreviewToSide",
        Uri.from({ scheme: SCHEME, path: `/${code}.md` }),
      ),
    ),
    commands.registerCommand("ecolsp.chooseData", async (asked: { uri: string; name: string }) => {
      const chosen = await window.showOpenDialog({
        title: `Choose the file for ${asked.name}`,
        defaultUri: Uri.joinPath(Uri.parse(asked.uri), ".."),
      });
      if (!chosen?.[0]) return;
      await server.execute("ecolsp.useData", { ...asked, file: chosen[0].toString() });
      window.setStatusBarMessage(`The file for ${asked.name} is noted in ecolsp.toml`, 8000);
    }),
  ];
}
