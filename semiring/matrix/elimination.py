"""x = A ⊗ x ⊕ b on scalars as objects, by Gaussian elimination that keeps the rows sparse."""

from __future__ import annotations

import heapq
from collections.abc import Callable
from typing import Any, TypeAlias

Row: TypeAlias = dict[int, Any]
"""The entries other than the zero, by column."""
Star: TypeAlias = Callable[[Any, int], Any]
"""The star of a pivot, at its node."""


def eliminate_rows(
    given: dict[int, Row], star: Star, *, in_order: bool = False
) -> list[tuple[int, Row]]:
    """Eliminate each node that has a row. Other columns are the right sides.

    The next pivot is one that makes the fewest products (Markowitz's rule), unless they go
    `in_order`. Returns each node's equation, after those of the nodes that it reads.
    """
    rows = {node: dict(row) for node, row in given.items()}
    readers: dict[int, set[int]] = {node: set() for node in rows}
    for node, row in rows.items():
        for head in filter(readers.__contains__, row):
            readers[head].add(node)

    def cost(node: int) -> tuple[int, int]:
        return 0 if in_order else len(readers[node]) * len(rows[node]), node

    queue, equations = sorted(map(cost, rows)), []
    while queue:
        entry = _, node = heapq.heappop(queue)
        if node not in rows or entry != cost(node):  # A later entry has replaced it.
            continue
        row, tails = rows.pop(node), readers.pop(node) - {node}
        if node in row:
            loops = star(row.pop(node), node)
            row = {head: loops * weight for head, weight in row.items()}
        heads = {head for head in row if head in readers}
        for tail in tails:
            own = rows[tail]
            factor = own.pop(node)
            for head, weight in row.items():
                own[head] = own[head] + factor * weight if head in own else factor * weight
        for head in heads:
            readers[head].remove(node)
            readers[head] |= tails
        for changed in tails | heads:
            heapq.heappush(queue, cost(changed))
        equations.append((node, row))
    return equations[::-1]
