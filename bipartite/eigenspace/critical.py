"""The critical cycles of one matrix."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from semiring.linalg import CriticalGraph


def covering_cycles(critical: CriticalGraph) -> Iterator[list[int]]:
    """Critical cycles that use every critical arc between them. All would be too many."""
    successors = defaultdict(list)
    for tail, head in critical.arcs:
        successors[tail].append(head)
    covered: set[tuple[int, int]] = set()
    for tail, head in critical.arcs:
        if (tail, head) not in covered:
            cycle = [tail, *_shortest_path(successors, head, tail)[:-1]]
            covered.update(zip(cycle, [*cycle[1:], tail], strict=True))
            yield cycle


def _shortest_path(successors: dict[int, list[int]], start: int, goal: int) -> list[int]:
    before, queue = {start: start}, [start]
    for node in queue:
        if goal in before:
            break
        fresh = [head for head in successors[node] if head not in before]
        before |= dict.fromkeys(fresh, node)
        queue += fresh
    path = [goal]
    while path[-1] != start:
        path.append(before[path[-1]])
    return path[::-1]
