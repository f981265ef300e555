/** What the extension and its panels say to each other. */

import type { Location } from "vscode-languageclient";
import type { Diagram, RunResult } from "../protocol.ts";

/** A panel sends this each time that its page loads. */
export interface Ready {
  type: "ready";
}

export interface Results {
  file: string;
  current: RunResult;
  previous?: RunResult;
}

export type ToResults = ({ type: "results" } & Results) | { type: "running"; running: boolean };

export type FromResults =
  | { type: "run"; ask: boolean }
  | { type: "saveSeries" }
  | { type: "saveMap"; name: string }
  | { type: "savePicture"; name: string; base64: string };

export interface ToDiagram {
  diagrams: Diagram[];
  /** The title of the one to turn to. Without it, the panel stays on the one that it shows. */
  select?: string;
}

export type FromDiagram = { type: "reveal"; location: Location } | { type: "copy"; text: string };
