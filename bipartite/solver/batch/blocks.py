"""Solve and check systems of one shape as one game, in which each is a block of its own."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from bipartite._arrays import Array, narrowed
from bipartite.errors import InputError
from bipartite.solver.batch.integers import Integers, product
from bipartite.solver.solution import require_certificate
from bipartite.systems.game import Game, default_names
from semiring import MaxPlus, MinPlus
from semiring._internal import NO_ARC, Graph, Report, Subgame, solve_blocks, vector_of

# The lengths of disjoint cycles on so many nodes have a least common multiple below 2⁶².
_FEW_NODES = 256


def answers_of(layout: Game, systems: Integers, report: Report) -> tuple[Array, ...]:
    """The arrays of a `BatchSolution`.

    `layout` is the game of one system with no infinite entry. Each of its arcs weighs the place of
    its entry, counted through the matrices row by row.
    """
    game, nodes, size = _game(layout, systems), layout.graph.size, layout.size
    choice, rates, offsets, scale = _solved(game, nodes, report)
    finite = choice != NO_ARC

    # Check the game in which each system is multiplied by its scale, so that all is whole.
    graph, semiring = game.graph, game.infinite_in or MaxPlus
    weights = product(graph.weights, scale.repeat(np.diff(graph.starts[::nodes])))
    claims = (vector_of(semiring, each.ravel(), 1, finite.ravel()) for each in (rates, offsets))
    require_certificate(replace(game, graph=replace(graph, weights=weights)), *claims)

    strategy = np.where(finite, game.strategy(choice.ravel()).reshape(finite.shape) % nodes, -1)
    while (is_inner := strategy >= size).any():
        strategy = np.where(is_inner, np.take_along_axis(strategy, strategy, 1), strategy)
    finite, rates, offsets, strategy = (x[:, :size] for x in (finite, rates, offsets, strategy))
    scale = product(scale, systems.denominators)
    common = np.gcd(rates, scale[:, None])
    numerators, denominators = rates // common, scale[:, None] // common
    numerators[~finite], denominators[~finite] = 1 if semiring is MinPlus else -1, 0
    has_eigenvalue = (finite & (rates == rates[:, :1])).all(axis=1)
    return has_eigenvalue, *map(narrowed, (numerators, denominators, offsets, scale)), strategy


def _game(layout: Game, systems: Integers) -> Game:
    """All its nodes count as variables, and the arcs of inner ones have no delay."""
    one, count = layout.graph, len(systems.numerators)
    blocks, size = np.arange(count, dtype=np.uint32)[:, None], count * one.size
    starts = np.append(one.starts[:-1] + blocks * len(one.heads), count * len(one.heads))
    heads = (one.heads + blocks * one.size).ravel()
    weights = systems.numerators.take(one.weights, axis=1).ravel()
    graph = Graph(starts, heads, weights, 1, np.tile(one.delays, count))
    if not systems.finite.all():
        graph = graph.with_arcs(systems.finite.take(one.weights, axis=1).ravel())
        if layout.infinite_in is None and not np.diff(graph.starts).all():
            raise InputError("a row has no finite entry")
    signs = np.tile(layout.signs, count)
    return Game(graph, signs, size, lambda: default_names(size), layout.infinite_in)


def _solved(game: Game, size: int, report: Report) -> tuple[Array, ...]:
    """For each system of `size` nodes: the chosen arcs, the rates, the offsets and a scale.

    The rates and the offsets are multiplied by that scale, which makes them whole.
    """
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
    return spread(choice, NO_ARC), rates, offsets, scale
