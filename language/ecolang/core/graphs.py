"""Finds the cycles of a directed graph, without recursion."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def strongly_connected_components(
    nodes: Iterable[Node], successors: Callable[[Node], Iterable[Node]]
) -> Iterator[list[Node]]:
    """Yields each component after all those that it leads to, by Tarjan's method.

    The nodes of a component come in the order in which the search met them.
    """
    number: dict[Node, int] = {}
    lowest: dict[Node, int] = {}
    unassigned: dict[Node, None] = {}
    for root in nodes:
        path = [] if root in number else [(root, iter(successors(root)))]
        while path:
            node, rest = path[-1]
            if node not in number:
                number[node] = lowest[node] = len(number)
                unassigned[node] = None
            for other in rest:
                if other not in number:
                    path.append((other, iter(successors(other))))
                    break
                if other in unassigned:
                    lowest[node] = min(lowest[node], number[other])
            else:
                path.pop()
                if path:
                    lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[node])
                if lowest[node] == number[node]:
                    component = [unassigned.popitem()[0]]
                    while component[-1] != node:
                        component.append(unassigned.popitem()[0])
                    yield component[::-1]


def cycles(edges: Mapping[Node, Iterable[Node]]) -> Iterator[list[Node]]:
    """Yields the strongly connected components that hold a loop."""
    for component in strongly_connected_components(edges, lambda node: edges.get(node, ())):
        if len(component) > 1 or component[0] in edges.get(component[0], ()):
            yield component


def shortest_loop(start: Node, edges: Mapping[Node, Iterable[Node]]) -> list[Node]:
    """The nodes from `start` round to the last one before it. There must be such a loop."""
    came_from: dict[Node, Node] = {}
    queue = [start]
    for node in queue:
        for target in edges.get(node, ()):
            if target not in came_from:
                came_from[target] = node
                queue.append(target)
        if start in came_from:
            break
    loop = [came_from[start]]
    while loop[-1] != start:
        loop.append(came_from[loop[-1]])
    return loop[::-1]
