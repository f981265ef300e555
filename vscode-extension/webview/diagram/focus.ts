import type { Diagram } from "../../src/protocol.ts";

/** A larger diagram is a web that nobody can read, so it opens on one node. */
const READABLE_NODES = 12;

/** One node, with all that feeds into it and all that it feeds into. */
export function around(diagram: Diagram, id: string): Diagram {
  const own = diagram.edges.filter(({ source, target }) => source === id || target === id);
  const near = new Set([id, ...own.flatMap(({ source, target }) => [source, target])]);
  const edges = diagram.edges.filter(
    (edge) =>
      own.includes(edge) || (edge.inCycle && near.has(edge.source) && near.has(edge.target)),
  );
  return { ...diagram, nodes: diagram.nodes.filter((node) => near.has(node.id)), edges };
}

/** The node to open on: that at the cursor, else the busiest. None if the whole can be read. */
export function firstFocus(diagram: Diagram, atCursor?: string): string | undefined {
  const { kind, nodes, edges } = diagram;
  if (kind === "states" || nodes.length <= READABLE_NODES) return undefined;
  if (nodes.some(({ id }) => id === atCursor)) return atCursor;
  const ties = (id: string) =>
    edges.filter(({ source, target }) => source === id || target === id).length;
  return nodes.toSorted((one, other) => ties(other.id) - ties(one.id))[0]?.id;
}
