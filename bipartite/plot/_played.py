"""A system's game with its solution, inner nodes included, which `solve` leaves out."""

from __future__ import annotations

from typing import NamedTuple

from bipartite._arrays import Array
from bipartite.systems.game import Solvable, game_of
from semiring._internal import Graph, solve_graph
from semiring.notation import Number


class Played(NamedTuple):
    """`choice` is -1 at a node without arcs."""

    graph: Graph
    signs: Array
    rates: list[Number]
    choice: Array
    cycles: list[list[int]]


def played(system: Solvable) -> Played:
    game = game_of(system)
    rates, _, choice, cycles = solve_graph(game.graph, game.signs, game.graph.size)
    return Played(game.graph, game.signs, rates.to_numbers(), choice, cycles)
