"""Loops in a directed graph, found without recursion."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def tangles(edges: Mapping[Node, Iterable[Node]]) -> Iterator[list[Node]]:
    """The strongly connected components that hold a loop, by Tarjan's method."""
    order: dict[Node, int] = {}
    low: dict[Node, int] = {}
    pending: list[Node] = []
    for root in edges:
        walk = [] if root in order else [(root, iter(edges[root]), len(pending))]
        while walk:
            node, onward, depth = walk[-1]
            if node not in order:
                order[node] = low[node] = len(order)
                pending.append(node)
            for target in onward:
                if target in edges and target not in order:
                    walk.append((target, iter(edges[target]), len(pending)))
                    break
                low[node] = min(low[node], low.get(target, low[node]))
            else:
                walk.pop()
                if low[node] < order[node]:
                    low[walk[-1][0]] = min(low[walk[-1][0]], low[node])
                    continue
                component = pending[depth:]
                del pending[depth:]
                for member in component:
                    del low[member]
                if len(component) > 1 or node in edges[node]:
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
