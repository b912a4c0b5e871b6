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
        if (tail, head) in covered:
            continue
        # A breadth-first search finds the shortest way back.
        before, queue = {head: tail}, [head]
        for node in queue:
            if tail in before:
                break
            fresh = [each for each in successors[node] if each not in before]
            before |= dict.fromkeys(fresh, node)
            queue += fresh
        back = [tail]
        while back[-1] != head:
            back.append(before[back[-1]])
        covered.update((before[node], node) for node in back)
        yield [tail, *back[:0:-1]]
