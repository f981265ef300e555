/** The help that diagnostics link to: the page of a rule, and a picker for missing data. */

import { commands, type Disposable, env, Uri, window, workspace } from "vscode";
import manifest from "../package.json" with { type: "json" };
import { nameOf } from "./models.ts";
import type { Server } from "./server/server.ts";

const SCHEME = "ecolsp-rule";

/** The server puts a rule's code in the gap. VS Code runs no `command:` link of a diagnostic. */
export const RULE_LINK = `${env.uriScheme}://${manifest.publisher}.${manifest.name}/rules/{code}`;

export function registerHelp(server: Server): Disposable[] {
  return [
    workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: (uri) =>
        server.execute("ecolsp.explain", { code: nameOf(uri).replace(/\.md$/, "") }),
    }),
    window.registerUriHandler({
      async handleUri(link) {
        const code = /^\/rules\/([a-z-]+)$/.exec(link.path)?.[1];
        const page = Uri.from({ scheme: SCHEME, path: `/${code}.md` });
        if (code) await commands.executeCommand("markdown.showPreviewToSide", page);
      },
    }),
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
