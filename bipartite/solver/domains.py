"""Where a certificate with symbols fails. The checker then names the fault at those values."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from typing import Any

import sympy
from sympy.logic.boolalg import Boolean

from bipartite.systems.game import MAX, Game
from semiring import Matrix, MaxPlus, MinPlus, Vector, counterexample
from semiring._internal import graph_of, to_value

SymbolValues = dict[sympy.Expr, sympy.Expr]


def doubtful_values(
    game: Game, rates: Vector[Any], offset: Vector[Any], domain: object
) -> SymbolValues:
    """Values in the domain at which a finite row fails. If there are none, any values there."""
    graph, weights = game.graph, _weights(game).tolist()
    claims = dict(enumerate(zip(rates.tolist(), offset.tolist(), strict=True)))
    claims |= {} if game.clock is None else {game.clock: (sympy.S.Zero, sympy.S.Zero)}
    infinity = sympy.oo if game.infinite_in is MinPlus else -sympy.oo

    @cache
    def terms_reach(node: int, row: int, sign: int, shift: sympy.Expr, lag: int) -> Boolean:
        """Whether the node's best term is at least the row's claim, or for sign -1 at most."""
        terms = []
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            head, delay = int(graph.heads[arc]), int(graph.delays[arc] if len(graph.delays) else 1)
            if head in claims or graph.dead_ends[head]:
                rate, level = claims.get(head, (infinity, infinity))
                level += shift + weights[arc] - (lag + delay) * rate
                terms.append(
                    _reaches(sign * rate - sign * claims[row][0], sign * (level - claims[row][1]))
                )
            else:
                terms.append(terms_reach(head, row, sign, shift + weights[arc], lag + delay))
        return (sympy.Or if (game.signs[node] == MAX) == (sign > 0) else sympy.And)(*terms)

    symbols = rates.free_symbols | offset.free_symbols | _weights(game).free_symbols
    rows = (rates.filled_rows() & offset.filled_rows()).nonzero()[0].tolist()
    claim = [terms_reach(row, row, sign, sympy.S.Zero, 0) for row in rows for sign in (1, -1)]
    # These two always differ, so their counterexample is a whole point of the domain.
    some = counterexample([*symbols, 0], [*symbols, 1], assuming=domain)
    return (some or {}) | (counterexample(sympy.And(*claim), assuming=domain) or {})


def _reaches(rate_lead: sympy.Expr, offset_lead: sympy.Expr) -> Any:
    """Terms compare by their rate first, and by their offset second."""
    if rate_lead.has(sympy.oo, -sympy.oo):
        return sympy.true if rate_lead.has(sympy.oo) else sympy.false
    is_level = sympy.Ge(rate_lead, 0, evaluate=False) & sympy.Ge(offset_lead, 0, evaluate=False)
    return sympy.Gt(rate_lead, 0, evaluate=False) | is_level


def _weights(game: Game) -> Vector[MaxPlus]:
    return Vector(MaxPlus, [to_value(x) / game.graph.denominator for x in game.graph.weights])


def game_at(game: Game, values: SymbolValues) -> Game:
    column = graph_of([(Matrix.from_columns([_weights(game).subs(values)]), 0)])
    return replace(
        game, graph=replace(game.graph, weights=column.weights, denominator=column.denominator)
    )
