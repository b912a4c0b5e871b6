"""A system's game with its solution, inner nodes included, which `solve` leaves out."""

from __future__ import annotations

from typing import NamedTuple

from bipartite._arrays import Array
from bipartite.systems.game import Solvable, game_of
from semiring._internal import Graph, game_values, rates_and_offsets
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
    values = game_values(game.graph, game.signs)
    rates = rates_and_offsets(values, game.graph.size)[0].to_numbers()
    return Played(game.graph, game.signs, rates, values.choice, values.cycles)
