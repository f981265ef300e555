/** What the extension and its panels say to each other. */

import type { Location } from "vscode-languageclient";
import type { Diagram, Explanation, Input, Question, RunResult } from "../protocol.ts";

/** A panel sends this each time that its page loads. */
export interface Ready {
  type: "ready";
}

export type Tried = Record<string, number>;

export interface Results {
  file: string;
  current: RunResult;
  previous?: RunResult;
  /** The run has not ended yet. */
  partial?: boolean;
  inputs: Input[];
  /** The inputs that this run was given in place of the model's own. */
  tried: Tried;
}

export type ToResults =
  | ({ type: "results" } & Results)
  | { type: "running"; running: boolean }
  | ({ type: "explanation"; question: Question } & Explanation);

export type FromResults =
  | { type: "run"; how: "again" | "newSeed" | "ask" }
  | { type: "try"; tried: Tried }
  | { type: "write"; tried: Tried }
  | { type: "why"; question: Question }
  | { type: "reveal"; path: string; line: number }
  | { type: "saveSeries" }
  | { type: "saveMap"; name: string }
  | { type: "savePicture"; name: string; base64: string; format: "png" | "gif" };

export interface ToDiagram {
  /** The URI of the file that is drawn. */
  model: string;
  diagrams: Diagram[];
  /** The title of the one to turn to. Without it, the panel stays on the one that it shows. */
  select?: string;
  /** The id of the node to open on, with its neighbours. */
  focus?: string;
}

export type FromDiagram = { type: "reveal"; location: Location } | { type: "copy"; text: string };
