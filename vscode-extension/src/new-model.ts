import { ViewColumn, window } from "vscode";
import { saveAs } from "./files.ts";
import type { Server } from "./server/server.ts";

const CHOICES = [
  {
    label: "Josh",
    language: "josh",
    detail: "Organisms on a grid of patches, with plots and maps",
  },
  { label: "EcoMod", language: "ecomod", detail: "Individuals that move between states" },
  { label: "TBSL", language: "tbsl", detail: "Objects that act on each other in turns" },
];

/** Saves a starter model where the user says, so that its data and exports have a folder. */
export async function newModel(server: Server): Promise<void> {
  if (!(await server.ready())) return;
  const choice = await window.showQuickPick(CHOICES, { title: "A new model in which language?" });
  if (!choice) return;
  const { language, label } = choice;
  const text = await server.execute("ecolsp.template", { language });
  const file = await saveAs(`model.${language}`, `${label} model`, text);
  if (file) await window.showTextDocument(file, { viewColumn: ViewColumn.One, preview: false });
}
