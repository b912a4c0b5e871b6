"""Solve and check systems of one shape as one game, in which each is a block of its own."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bipartite._arrays import Array
from bipartite.errors import InputError
from bipartite.solver.batch.integers import Integers, narrowed, product
from bipartite.solver.batch.kinds import Layout
from bipartite.solver.batch.result import Answers
from bipartite.solver.solution import require_certificate
from bipartite.systems.game import Game, default_names
from semiring import MaxPlus, MinPlus
from semiring._internal import NO_ARC, Graph, Report, Subgame, solve_blocks, vector_of

# The lengths of disjoint cycles on so many nodes have a least common multiple below 2⁶².
_FEW_NODES = 256


class _Claims(NamedTuple):
    """A row for each system, with its nodes' chosen arcs, and their values times its `scale`."""

    choice: Array
    rates: Array
    offsets: Array
    scale: Array


def answers_of(layout: Layout, systems: Integers, report: Report) -> Answers:
    game = _game(layout, systems)
    claims = _solved(game, layout.graph.size, report)
    _check(game, claims)
    finite = claims.choice != NO_ARC
    scale = product(claims.scale, systems.denominators)
    common = np.gcd(claims.rates, scale[:, None])
    numerators, denominators = claims.rates // common, scale[:, None] // common
    numerators[~finite], denominators[~finite] = 1 if game.infinite_in is MinPlus else -1, 0
    strategy = game.strategy(claims.choice.ravel()).reshape(finite.shape)
    strategy = np.where(finite, strategy % layout.graph.size, -1)
    has_eigenvalue = (finite & (claims.rates == claims.rates[:, :1])).all(axis=1)
    numerators, denominators, offsets = map(narrowed, (numerators, denominators, claims.offsets))
    return Answers(has_eigenvalue, numerators, denominators, offsets, narrowed(scale), strategy)


def _game(layout: Layout, systems: Integers) -> Game:
    one, count = layout.graph, len(systems.numerators)
    blocks, size = np.arange(count, dtype=np.uint32)[:, None], count * one.size
    starts = np.append(one.starts[:-1] + blocks * len(one.heads), count * len(one.heads))
    heads = (one.heads + blocks * one.size).ravel()
    graph = Graph(starts, heads, systems.numerators.take(one.weights, axis=1).ravel())
    if not systems.finite.all():
        graph = graph.with_arcs(systems.finite.take(one.weights, axis=1).ravel())
        if layout.infinite_in is None and not np.diff(graph.starts).all():
            raise InputError("a row has no finite entry")
    signs = np.tile(layout.signs, count)
    return Game(graph, signs, size, lambda: default_names(size), layout.infinite_in)


def _solved(game: Game, size: int, report: Report) -> _Claims:
    """`size` is that of one system."""
    core = Subgame.of(game.graph, game.signs)

    def spread(values: Array, outside: int) -> Array:
        if len(values) == game.size:
            return values.reshape(-1, size)
        everywhere = np.full(game.size, outside, values.dtype)
        everywhere[core.nodes] = values
        return everywhere.reshape(-1, size)

    choice = rates = offsets = lengths = core.nodes
    if len(core.nodes):
        ends = np.searchsorted(core.nodes, np.arange(size, game.size + 1, size))
        found = solve_blocks(core.graph, game.signs[core.nodes], ends, report)
        choice, offsets = core.arcs[found.choice], found.offset
        rates, lengths = found.numerator[found.root], found.denominator[found.root]
    lengths = spread(lengths, 1).astype(np.int64 if size <= _FEW_NODES else object, copy=False)
    scale = np.lcm.reduce(lengths, axis=1)
    factors = scale[:, None] // lengths
    rates, offsets = (product(spread(each, 0), factors) for each in (rates, offsets))
    return _Claims(spread(choice, NO_ARC), rates, offsets, scale)


def _check(game: Game, claims: _Claims) -> None:
    """Check the game in which each system is multiplied by its scale, so that all is whole."""
    graph, size = game.graph, claims.rates.shape[1]
    weights = product(graph.weights, claims.scale.repeat(np.diff(graph.starts[::size])))
    finite, semiring = (claims.choice != NO_ARC).ravel(), game.infinite_in or MaxPlus
    rates = vector_of(semiring, claims.rates.ravel(), 1, finite)
    offsets = vector_of(semiring, claims.offsets.ravel(), 1, finite)
    require_certificate(replace(game, graph=replace(graph, weights=weights)), rates, offsets)
