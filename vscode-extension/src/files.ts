import { homedir } from "node:os";
import { Uri, window, workspace } from "vscode";

/** Asks where to save, suggesting a name beside a model. Gives the file, unless dismissed. */
export async function saveAs(
  name: string,
  kind: string,
  content: string | Uint8Array,
  beside?: Uri,
): Promise<Uri | undefined> {
  const folder =
    beside?.scheme === "file"
      ? Uri.joinPath(beside, "..")
      : (workspace.workspaceFolders?.[0]?.uri ?? Uri.file(homedir()));
  const file = await window.showSaveDialog({
    // Part of the name may come from a model, which must not choose the folder.
    defaultUri: Uri.joinPath(folder, name.replace(/[^\p{L}\p{N}_. -]/gu, "_")),
    filters: { [kind]: [name.slice(name.lastIndexOf(".") + 1)] },
  });
  if (file) await workspace.fs.writeFile(file, Buffer.from(content));
  return file;
}
