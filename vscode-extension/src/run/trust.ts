import { commands, workspace } from "vscode";
import { notify } from "../notify.ts";

/** If not, the user has been told why. */
export function isAllowedToRun(): boolean {
  if (!workspace.isTrusted) {
    notify("warning", "Models are not run in a folder that you have not trusted.", {
      "Manage Trust": () => commands.executeCommand("workbench.trust.manage"),
    });
  }
  return workspace.isTrusted;
}
