/** What the server adds to the Language Server Protocol; see docs/protocol.md. */

import type { Diagnostic, Location, Range } from "vscode-languageclient";

export interface RunOptions {
  simulation?: string | null;
  seed?: number;
  replicates?: number;
}

export interface RunRequest extends RunOptions {
  uri: string;
}

export interface Series {
  name: string;
  unit: string;
  steps: number[];
  mean: (number | null)[];
  low: (number | null)[];
  high: (number | null)[];
}

export interface GridMap {
  name: string;
  unit: string;
  columns: number;
  rows: number;
  steps: number[];
  frames: (number | null)[][];
}

export interface RunResult {
  ok: boolean;
  cancelled: boolean;
  message: string;
  simulation: string | null;
  seed: number | null;
  replicates: number;
  diagnostics: (Diagnostic & { uri: string })[];
  series: Series[];
  maps: GridMap[];
  files: string[];
}

export interface Entry {
  simulation: string | null;
  range: Range;
}

export interface DiagramNode {
  id: string;
  label: string;
  group: string;
  initial: boolean;
  location: Location | null;
}

export interface DiagramEdge {
  source: string;
  target: string;
  label: string;
  inCycle: boolean;
  delayed: boolean;
  location: Location | null;
}

export interface Diagram {
  kind: "states" | "dependencies";
  title: string;
  nodes: DiagramNode[];
  edges: DiagramEdge[];
  mermaid: string;
}

export interface DiagramRequest {
  uri: string;
  title?: string;
}

export interface Commands {
  "ecolsp.run": { takes: RunRequest; gives: RunResult };
  "ecolsp.stop": { takes: { uri: string }; gives: null };
  "ecolsp.entries": { takes: { uri: string }; gives: Entry[] };
  "ecolsp.diagrams": { takes: DiagramRequest; gives: Diagram[] };
  "ecolsp.template": { takes: { language: string }; gives: string };
}
