import type { Diagram } from "../../src/protocol.ts";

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

/** The node with the most arrows. */
export function busiest({ nodes, edges }: Diagram): string | undefined {
  const ties = (id: string) =>
    edges.filter(({ source, target }) => source === id || target === id).length;
  return nodes.toSorted((one, other) => ties(other.id) - ties(one.id))[0]?.id;
}
