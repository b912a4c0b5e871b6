"""How far each entry may move before a cycle time changes.

Cycle times are continuous in an entry, and never fall when it grows. So they stay as they are on
one closed interval, which is made of the pieces of a game with that entry as its parameter.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
import sympy

from bipartite._arguments import read_count, require_rational
from bipartite.errors import own_errors
from bipartite.parametric.families import Family
from bipartite.parametric.parameters import LIMIT, pieces_within
from bipartite.parametric.polyhedra import Polyhedron
from bipartite.systems.game import Game, game_of
from bipartite.systems.linear import SystemLike, as_system
from semiring import notation
from semiring._internal import Subgame, report, solve_game, watching
from semiring.notation import Number


@dataclass(frozen=True)
class Tolerance(notation.Record):
    """The values of one entry at which all cycle times stay as they are.

    Attributes:
        part: The place of its matrix in the system's `parts`.
        row: Its row there.
        column: Its column there.
        value: The entry.
        low: The least such value, or −∞.
        high: The greatest, or ∞.
        names: The variable that its row defines, and the one that it reads. An inner node goes by
            its number.
    """

    part: int
    row: int
    column: int
    value: sympy.Expr
    low: sympy.Expr
    high: sympy.Expr
    names: tuple[str, ...] = field(repr=False)


class Tolerances(tuple[Tolerance, ...]):
    """A tuple of them, which prints as a table."""

    def __str__(self) -> str:
        rows = [["variable", "reads", "value", "low", "high"]]
        for each in self:
            numbers = map(notation.text, (each.value, each.low, each.high))
            rows.append([*map(notation.printable, each.names), *numbers])
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)

    __repr__ = __str__


@own_errors
def tolerances(system: SystemLike, *, limit: int = LIMIT) -> Tolerances:
    """For each finite entry, the exact interval in which it alone changes no cycle time.

    Args:
        system: A `System` or a square matrix, with rational entries.
        limit: The most pieces for one entry, as for `solve_parametric`.

    >>> from semiring import Matrix, MaxPlus
    >>> print(tolerances(Matrix(MaxPlus, [[1, 2], [4, "-inf"]])))
    variable  reads  value  low  high
          x1     x1      1  -oo     3
          x1     x2      2    2     2
          x2     x1      4    4     4
    """
    system, limit = as_system(system), read_count(limit, "the limit", 1)
    game = game_of(system)
    require_rational(game.expressions(), "tolerances")
    graph, subgame = game.graph, Subgame.of(game.graph, game.signs)
    # An arc outside the subgame has an infinite end, so its weight is of no account.
    room: list[list[Number]] = [[-math.inf, math.inf] for _ in graph.heads]
    with watching("solving"):
        for arc, bounds in zip(subgame.arcs, _rooms(game, subgame, limit), strict=True):
            room[arc] = bounds
    names = [*system.variables, *(f"node {k + 1}" for k in range(game.size, graph.size))]
    parts = [(k, row, first) for k, (A, first) in enumerate(system.parts) for row in range(len(A))]
    found = []
    arcs = zip(
        graph.tails.tolist(), graph.heads.tolist(), graph.weights.tolist(), room, strict=True
    )
    for tail, head, weight, bounds in sorted(arcs):
        part, row, first = parts[tail]
        values = (
            x if isinstance(x, float) else Fraction(weight + x, graph.denominator)
            for x in (0, *bounds)
        )
        value, low, high = map(notation.to_sympy, values)
        found.append(
            Tolerance(part, row, head - first, value, low, high, (names[tail], names[head]))
        )
    return Tolerances(found)


def _rooms(game: Game, subgame: Subgame, limit: int) -> Iterator[list[Number]]:
    """For each arc of the subgame, by how much its weight may fall and rise."""
    graph, signs = subgame.graph, game.signs[subgame.nodes]
    chosen = set(solve_game(graph, signs).choice.tolist()) if graph.size else set()
    is_variable = subgame.nodes < game.size
    for arc, owner in enumerate(signs[graph.tails].tolist()):
        report(arc, len(graph.heads))
        forms = np.column_stack([graph.weights, np.arange(len(graph.heads)) == arc])
        family = Family(graph, signs, forms)
        bounds: list[Number] = []
        for way, ray in ((-1, (None, Fraction(0))), (1, (Fraction(0), None))):
            if way != owner and arc not in chosen:  # Its owner does as well without it.
                bounds.append(way * math.inf)
                continue
            pieces = pieces_within(family, Polyhedron.box([ray]), limit)
            ends = [
                end
                for part, found in pieces
                if found.rates[is_variable, 1].any()
                for (end,) in part.outline
            ]
            bounds.append(way * min((way * end for end in ends), default=math.inf))
        yield bounds
