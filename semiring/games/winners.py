"""Who wins a game in which the players take turns, and Min's nodes come first.

A player who is stuck loses. If play goes on for ever, Max wins by a rate of at least 0. Two cheap
tests find nodes that a player wins. Their attractors are taken off, and the solver gets the rest.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from semiring._runtime.arrays import Array, Buffer
from semiring._runtime.integers import PLAIN, packed, unpacked, width_for
from semiring._runtime.kernel import Kernel, can_compile
from semiring._runtime.progress import Report
from semiring.games.graph import Graph
from semiring.games.outcome import Outcome
from semiring.games.solver import solve_game

_MIN, _MAX = -1, 1
_COMPILE = 1 << 14
# A kernel call makes so many sweeps, so that Ctrl-C is noticed.
_SWEEPS, _MOST_CALLS = 32, 32
# Another call follows if the count of nodes that begin or cease to fall has shrunk to this share.
_SHRINKING = 0.8


class Winners(NamedTuple):
    """For each node: whether Max wins, its rank, and its offset over a denominator.

    A higher rank is better for Max, and offsets compare only within one rank.
    """

    max_wins: Array
    rank: Array
    offset: Array
    denominator: Array

    @staticmethod
    def of(outcome: Outcome) -> Winners:
        p, q = outcome.numerator[outcome.root], outcome.denominator[outcome.root]
        return Winners(p >= 0, outcome.ranks(), outcome.offset, q)

    @staticmethod
    def won(winner: int, offset: Array) -> Winners:
        ones = np.ones(len(offset), np.int64)
        return Winners(ones == winner, 0 * ones, offset, ones)


class _Region(NamedTuple):
    nodes: Array
    winners: Winners


def winners(graph: Graph, signs: Array, report: Report) -> Winners:
    won: dict[int, list[_Region]] = {_MIN: [], _MAX: []}
    game, nodes = graph, np.arange(graph.size)
    for find_wins in (_won_at_dead_ends, _won_by_gaining_arcs):
        is_left = np.ones(game.size, bool)
        for winner, is_won, offset in find_wins(game, signs[nodes]):
            for own, found in _with_attractor(game, signs[nodes], winner, is_won, offset):
                won[winner].append(_Region(nodes[own], found))
                is_left[own] = False
        if not is_left.all():
            game, nodes = game.among(np.flatnonzero(is_left)), nodes[is_left]
    if len(nodes):
        rest = Winners.of(solve_game(game, signs[nodes], None, report))
        won[_MIN].append(_Region(nodes, rest))
    return _ranked([*won[_MIN], *reversed(won[_MAX])], graph.size)


def _won_at_dead_ends(game: Graph, signs: Array) -> Iterator[tuple[int, Array, Array]]:
    """Each player, with the nodes at which the other has no move, and offsets for all nodes."""
    for winner in (_MIN, _MAX):
        yield winner, game.dead_ends & (signs != winner), np.zeros(game.size, np.int64)


def _won_by_gaining_arcs(game: Graph, signs: Array) -> Iterator[tuple[int, Array, Array]]:
    """The same for the nodes from which a player can keep to arcs that gain, for ever.

    The gain is measured against the values from some value iteration. Equations make games in which
    countless cycles weigh exactly 0, and policy iteration needs many rounds for their offsets.
    """
    if len(game.heads) < _COMPILE or game.is_real or not can_compile():
        return
    values, tails = _value_iteration(game, signs), game.tails
    gains = game.weights + values[game.heads] - values[tails]
    # Max is content with a cycle that weighs 0, so each of Min's own moves must lose weight.
    for winner, is_good in ((_MIN, gains < (signs > 0)[tails]), (_MAX, gains >= 0)):
        can_escape = (signs != winner) & ~np.logical_and.reduceat(is_good, game.starts[:-1])
        kept = game.with_arcs(is_good & ~can_escape[tails])
        yield winner, kept.endless(signs == winner), values


def _with_attractor(
    game: Graph, signs: Array, winner: int, is_won: Array, offset: Array
) -> Iterator[_Region]:
    """The won nodes, and then the others from which the winner can force play there."""
    goals = np.flatnonzero(is_won)
    if not len(goals):
        return
    yield _Region(goals, Winners.won(winner, offset[goals]))
    if len(goals) == game.size:
        return
    nodes = game.attractor(is_won, signs != winner)[len(goals) :]
    if len(nodes):
        # Play only moves towards the goals. Their nearest nodes come first, so one sweep finds all
        # values, and a loop at the last move gives the rate the winner's sign.
        region = game.among(nodes)
        onward = region.with_arcs(region.heads < region.tails)
        last = np.flatnonzero(onward.dead_ends)
        looped = onward.with_loops(last, np.full(len(last), winner, game.weights.dtype))
        outcome = solve_game(looped, signs[nodes], looped.starts[:-1])
        yield _Region(nodes, Winners.won(winner, outcome.offset))


def _ranked(regions: list[_Region], size: int) -> Winners:
    """Put regions together, each above those before it."""
    whole = Winners(*(np.zeros(size, kind) for kind in (bool, int, object, int)))
    for nodes, found in regions:
        raised = found._replace(rank=found.rank + whole.rank.max() + 1)
        for column, part in zip(whole, raised, strict=True):
            column[nodes] = part
    return whole


def _value_iteration(game: Graph, signs: Array) -> Array:
    """Each node's exact value after some sweeps from 0, or after none if no width holds them.

    The players take turns, and Min's nodes come first, so a sweep adds at most two weights.
    """
    size = len(signs)
    bits = width_for(2 * _SWEEPS * _MOST_CALLS * game.largest_weight)
    if bits == PLAIN:
        return np.zeros(size, np.int64)
    arcs = game.starts.astype(np.uint32), game.heads, game.numbers.in_width(bits)
    values, falls = packed(np.zeros(size, np.int64), bits), np.zeros(size, np.bool_)
    before = size
    for _ in range(_MOST_CALLS):
        changed = _iterate_values.compiled(*arcs, signs, values, falls)
        if not 0 < changed < _SHRINKING * before:
            break
        before = changed
    return np.asarray(unpacked(values))


@Kernel
def _iterate_values(
    starts: Array, heads: Array, weights: Buffer, signs: Array, values: Array, falls: Array
) -> int:
    """Count the nodes that began or ceased to fall in the last sweep."""
    changed = 0
    for _ in range(_SWEEPS):
        changed = 0
        for node in range(len(signs)):
            sign, first = signs[node], np.uint64(starts[node])
            top = sign * (weights[first] + values[heads[first]])
            for arc in range(first + np.uint64(1), np.uint64(starts[node + 1])):
                top = max(top, sign * (weights[arc] + values[heads[arc]]))
            has_fallen = sign * top < values[node]
            changed += has_fallen != falls[node]
            values[node], falls[node] = sign * top, has_fallen
        if not changed:
            break
    return changed
