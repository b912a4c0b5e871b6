"""The best cycle of a graph that may have dead ends."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from semiring._runtime.arrays import Array
from semiring._symbolic.reals import Real
from semiring.games.graph import Graph
from semiring.games.outcome import Outcome
from semiring.games.solver import solve_game


class Best(NamedTuple):
    """A cycle: its weight over its delay, its nodes, and the arc that leaves each."""

    rate: Fraction | Real
    nodes: list[int]
    arcs: list[int]


def solve_on(graph: Graph, arcs: Array) -> tuple[Outcome, Array]:
    """Solve on the arcs in a mask, each followed by another. Also returns the nodes involved."""
    core, nodes = graph.with_arcs(arcs).without_bare_nodes()
    return solve_game(core), nodes


def best_cycle(graph: Graph) -> Best | None:
    """A cycle of the largest ratio, or None. Every cycle must have a positive delay."""
    if graph.size and (graph.starts[1:] > graph.starts[:-1]).all():
        outcome, arcs = solve_game(graph), None
    else:
        inner = graph.inner_arcs()
        if not inner.any():
            return None
        outcome, arcs = solve_on(graph, inner)[0], np.flatnonzero(inner)
    root = max(outcome.roots(), key=outcome.rate)
    chosen = outcome.choice[outcome.cycles([root])[0]]
    chosen = chosen if arcs is None else arcs[chosen]
    nodes = np.searchsorted(graph.starts, chosen, side="right") - 1
    return Best(outcome.rate(root), nodes.tolist(), chosen.tolist())
