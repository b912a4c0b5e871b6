"""The values of a game, or the best cycle of a graph, in which some nodes may have no arcs."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from semiring._runtime.arrays import Array
from semiring._runtime.progress import Report
from semiring._storage.base import Storage
from semiring._storage.boxed import Boxed
from semiring._storage.entrywise import inverted, mirrored
from semiring._storage.operations import scatter
from semiring._symbolic.reals import Real
from semiring.games.formulas import rate_formulas
from semiring.games.graph import Graph
from semiring.games.outcome import Outcome
from semiring.games.solver import solve_game
from semiring.scalars.tropical import MaxPlus, MinPlus

NO_ARC = -1


class Values(NamedTuple):
    """Each node's rate, offset and best arc, and the cycles that those arcs form."""

    rates: Storage[Any]
    offsets: Storage[Any]
    choice: Array
    cycles: list[list[int]]


class Subgame(NamedTuple):
    """The part of a game in which play never ends, with the places of its nodes and arcs.

    The nodes without arcs must all be one player's. That player loses there, and wherever the
    other can force play there: such a value is the zero of `semiring`.
    """

    graph: Graph
    nodes: Array
    arcs: Array
    semiring: type[MaxPlus] | type[MinPlus]

    @staticmethod
    def of(graph: Graph, signs: Array) -> Subgame:
        stuck = np.flatnonzero(graph.dead_ends)
        if not len(stuck):
            return Subgame(graph, np.arange(graph.size), np.arange(len(graph.heads)), MaxPlus)
        endless = graph.endless(signs == signs[stuck[0]])
        arcs = endless[graph.tails] & endless[graph.heads]
        subgame, nodes = graph.with_arcs(arcs).without_bare_nodes()
        return Subgame(
            subgame, nodes, np.flatnonzero(arcs), MaxPlus if signs[stuck[0]] > 0 else MinPlus
        )

    def spread(self, column: Storage[MaxPlus], size: int) -> Storage[Any]:
        """From the subgame's nodes to all."""
        own: Storage[Any] = column if self.semiring is MaxPlus else mirrored(inverted(column))
        return scatter((size, 1), self.nodes, np.zeros_like(self.nodes), own).densified()


def game_values(
    graph: Graph, signs: Array, report: Report = lambda done, total: None, semifield: type = MaxPlus
) -> Values:
    """Solve a game as `solve_game` does. A node outside its `Subgame` has `NO_ARC`."""
    if graph.size and not graph.dead_ends.any():
        outcome = solve_game(graph, signs, None, report)
        cycles = outcome.cycles(outcome.roots())
        return Values(*outcome.columns(), outcome.choice.astype(np.int64), cycles)
    subgame = Subgame.of(graph, signs)
    nothing, nodes = Boxed[Any].from_items(semifield, (0, 1), []), subgame.nodes
    empty = Values(nothing, nothing, nodes, [])
    inner = game_values(subgame.graph, signs[nodes], report) if len(nodes) else empty
    choice = np.full(graph.size, NO_ARC)
    choice[nodes] = subgame.arcs[inner.choice]
    rates, offsets = (subgame.spread(column, graph.size) for column in inner[:2])
    return Values(rates, offsets, choice, [nodes[cycle].tolist() for cycle in inner.cycles])


def rates_of(graph: Graph, signs: Array) -> Storage[Any]:
    """The rate of each node, as a formula if the weights hold symbols."""
    if not graph.is_symbolic:
        return game_values(graph, signs).rates
    subgame = Subgame.of(graph, signs)
    formulas = rate_formulas(subgame.graph, signs[subgame.nodes]) if len(subgame.nodes) else []
    rates = [MaxPlus._of(formula) for formula in formulas]
    column = Boxed.from_items(MaxPlus, (len(rates), 1), rates)
    return subgame.spread(column, graph.size)


class Cycle(NamedTuple):
    """A cycle: its weight over its delay, its nodes, and the arc that leaves each."""

    rate: Fraction | Real
    nodes: list[int]
    arcs: list[int]


def solve_on(graph: Graph, arcs: Array) -> tuple[Outcome, Array]:
    """Solve on the arcs in a mask, each followed by another. Also returns the nodes involved."""
    subgame, nodes = graph.with_arcs(arcs).without_bare_nodes()
    return solve_game(subgame), nodes


def best_cycle(graph: Graph) -> Cycle | None:
    """A cycle of the largest ratio, or None. Every cycle must have a positive delay."""
    if graph.size and not graph.dead_ends.any():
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
    return Cycle(outcome.rate(root), nodes.tolist(), chosen.tolist())
