"""The value of every node of a game, in which some nodes may have no arcs."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from semiring._graphs.game import solve_game
from semiring._graphs.graph import Graph
from semiring._graphs.guess import Report
from semiring._graphs.outcome import Outcome
from semiring._kernels.runtime import Array
from semiring._scalars.tropical import MaxPlus
from semiring._storage.dense import Dense

NO_ARC = -1


class Values(NamedTuple):
    """Each node's rate, offset and best arc, and the cycles that those arcs form."""

    rates: Dense[Any]
    offsets: Dense[Any]
    choice: Array
    cycles: list[list[int]]


def play(graph: Graph, signs: Array, report: Report = lambda done, total: None) -> Values:
    """Solve a game as `solve_game` does. The nodes without arcs must all be one player's.

    That player loses there: the value is ε if it is Max and τ if it is Min, and has `NO_ARC`.
    """
    stuck = np.flatnonzero(graph.starts[1:] == graph.starts[:-1])
    if not len(stuck):
        outcome = solve_game(graph, signs, None, report)
        cycles = outcome.cycles(outcome.roots())
        return Values(*outcome.columns(), outcome.choice.astype(np.int64), cycles)
    loser = signs[stuck[0]]
    endless = graph.endless(signs == loser)
    arcs = endless[graph.tails] & endless[graph.heads]
    core, nodes = graph.with_arcs(arcs).without_bare_nodes()
    nothing = Dense.from_numbers(MaxPlus, (0, 1), [])
    inner = play(core, signs[nodes], report) if len(nodes) else Values(nothing, nothing, nodes, [])

    def spread(column: Dense[Any]) -> Dense[Any]:
        own = column if loser > 0 else column.inverted().mirrored()
        data = np.full((graph.size, 1), own.zero, own.data.dtype)
        data[nodes] = own.data
        return own.like(data)

    choice = np.full(graph.size, NO_ARC)
    choice[nodes] = np.flatnonzero(arcs)[inner.choice]
    cycles = [nodes[cycle].tolist() for cycle in inner.cycles]
    return Values(spread(inner.rates), spread(inner.offsets), choice, cycles)


def play_to_the_end(graph: Graph, signs: Array, report: Report) -> Outcome:
    """Solve a game in which either player may be stuck, and then loses at a rate beyond all others.

    The nodes from which neither can force that are solved first, since they tend to share a rate.
    """
    is_stuck = graph.starts[1:] == graph.starts[:-1]
    if not is_stuck.any():
        return solve_game(graph, signs, None, report)
    stuck = np.flatnonzero(is_stuck)
    beyond = int(abs(graph.weights).max(initial=0)) + 1
    whole = graph.with_loops(stuck, -signs[stuck].astype(graph.weights.dtype) * beyond)
    is_open = np.ones(graph.size, bool)
    for loser in np.unique(signs[stuck]):
        playing = whole.with_arcs(~(is_stuck & (signs == loser))[whole.tails])
        is_open &= playing.endless(signs == loser)
    arcs, choice = is_open[whole.tails] & is_open[whole.heads], whole.starts[:-1].copy()
    core, nodes = whole.with_arcs(arcs).without_bare_nodes()
    if len(nodes):
        choice[nodes] = np.flatnonzero(arcs)[solve_game(core, signs[nodes], None, report).choice]
    return solve_game(whole, signs, choice, report)
