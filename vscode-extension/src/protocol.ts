/** What the server adds to the Language Server Protocol; see docs/protocol.md. */

import type { Diagnostic, Location, Range } from "vscode-languageclient";

export interface RunOptions {
  simulation?: string | null;
  seed?: number;
  replicates?: number;
}

export interface RunRequest extends RunOptions {
  uri: string;
  /** Values to try in place of the model's own. Such a run writes no files. */
  settings?: Record<string, string>;
  live?: boolean;
}

export interface Series {
  name: string;
  unit: string;
  steps: number[];
  mean: (number | null)[];
  low: (number | null)[];
  high: (number | null)[];
  percent?: boolean;
  /** The text or state machine of which this is the share or count of one value, `label`. */
  whole?: string;
  label?: string;
  clock?: string;
  dates?: string[];
}

/** The series that share one pair of axes. */
export interface ChartGroup {
  series: string[];
  colours: string[];
}

export interface Extent {
  west: number;
  east: number;
  south: number;
  north: number;
  unit: string;
  /** The side of one square of the map. */
  metres: number | null;
  onGlobe: boolean;
}

export interface GridMap {
  name: string;
  unit: string;
  columns: number;
  rows: number;
  steps: number[];
  /** A live run sends them as base64 of doubles. */
  frames: Values[] | string;
  percent?: boolean;
  labels?: string[];
  colours?: string[];
  stride?: number;
  extent?: Extent;
  dates?: string[];
}

/** Null and NaN are missing. */
export type Values = ArrayLike<number | null> & Iterable<number | null>;

export interface Drawable {
  series: Series[];
  charts: ChartGroup[];
  maps: GridMap[];
}

export interface Preview extends Drawable {
  uri: string;
  seed: number | null;
  replicates: number;
}

export interface Input {
  name: string;
  value: number;
  unit: string;
  locations: Location[];
}

export interface Question {
  name: string;
  step: number;
  column: number;
  row: number;
  depth: number;
}

export interface Cause {
  name: string;
  kind: string;
  text: string;
  step: number | null;
  owner: string;
  path: string | null;
  line: number | null;
  source: string;
  notes: string[];
  conditions: { text: string; holds: boolean }[];
  more: boolean;
  inputs: Cause[];
  remarks?: string[];
}

export interface Explanation {
  ok: boolean;
  message: string;
  tree: Cause | null;
}

export interface RunResult extends Drawable {
  ok: boolean;
  cancelled: boolean;
  message: string;
  simulation: string | null;
  seed: number | null;
  replicates: number;
  diagnostics: (Diagnostic & { uri: string })[];
  files: string[];
}

export interface Entry {
  simulation: string | null;
  range: Range;
}

export interface DiagramNode {
  id: string;
  label: string;
  /** Listed under the label: the columns of a table that are read. */
  parts: string[];
  group: string;
  initial: boolean;
  kind: string;
  location: Location | null;
  /** All the text that defines it. */
  extents: Location[];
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
  "ecolsp.why": { takes: RunRequest & Question; gives: Explanation };
  "ecolsp.models": { takes: { uri: string }; gives: string[] };
  "ecolsp.inputs": { takes: RunRequest; gives: Input[] };
  "ecolsp.explain": { takes: { code: string }; gives: string };
  "ecolsp.useData": { takes: { uri: string; name: string; file: string }; gives: string };
  "ecolsp.stop": { takes: { uri: string }; gives: null };
  "ecolsp.entries": { takes: { uri: string }; gives: Entry[] };
  "ecolsp.diagrams": { takes: DiagramRequest; gives: Diagram[] };
  "ecolsp.template": { takes: { language: string }; gives: string };
}
