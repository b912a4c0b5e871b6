"""Parity games as timed systems with very wide weights.

Each priority outweighs all lower ones of the other parity together. So the even player, who is Max,
wins from exactly the nodes whose cycle time is positive.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from bipartite import TimedSystem


def read_nodes(path: str) -> dict[str, tuple[Callable[..., int], int, list[str]]]:
    """Each node's max or min, its weight and its successors, from a file in PGSolver's format."""
    rows = re.findall(r"^(\d+) (\d+) ([01]) ([\d,]+)", Path(path).read_text(), re.M)
    counts, weight, totals = Counter(int(row[1]) for row in rows), {}, [0, 0]
    for priority in sorted(counts):
        size = totals[1 - priority % 2] + 1
        totals[priority % 2] += size * counts[priority]
        weight[priority] = -size if priority % 2 else size
    return {
        node: (min if owner == "1" else max, weight[int(priority)], successors.split(","))
        for node, priority, owner, successors in rows
    }


def read_game(path: str) -> TimedSystem:
    nodes = read_nodes(path)
    arcs = [
        (f"n{successor}", f"n{node}", weight, 1)
        for node, (_, weight, successors) in nodes.items()
        for successor in dict.fromkeys(successors)
    ]
    min_nodes = [f"n{node}" for node, (best, _, _) in nodes.items() if best is min]
    return TimedSystem.from_arcs(arcs, min_nodes=min_nodes)
