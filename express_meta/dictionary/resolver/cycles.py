"""Cuts the cycles of a directed graph, without recursion."""

from typing import TypeVar

Node = TypeVar("Node")


def cut_cycles(edges: dict[Node, list[Node]]) -> tuple[list[Node], list[list[Node]]]:
    """Removes from `edges` each edge that closes a cycle.

    Gives the nodes, each after all that it points to, and the cycles. A cycle starts with the edge removed.
    """
    done: dict[Node, None] = {}
    cycles = []
    for start in edges:
        path = {} if start in done else {start: iter(tuple(edges[start]))}
        while path:
            node = next(reversed(path))
            target = next(path[node], None)
            if target is None:
                del path[node]
                done[node] = None
            elif target in path:
                edges[node].remove(target)
                trail = list(path)
                cycles.append([node, *trail[trail.index(target) :]])
            elif target in edges and target not in done:
                path[target] = iter(tuple(edges[target]))
    return list(done), cycles
