"""Heuristic: solve a game in floats, to give the exact solver a good initial policy.

In the true game, one good cycle raises every node that can reach it, and Min can break such cycles
only one at a time. A discount makes the game local: a node looks about `horizon` steps ahead, and
all regions settle at once. The horizon then grows until it spans the graph.

From one horizon to the next, few choices change, and mostly to close rivals: arcs that were nearly
as good. So policy iteration runs on the game narrowed to those, and one pass over all arcs shows
what that overlooked.
"""

from __future__ import annotations

import math
from fractions import Fraction
from functools import partial

import numpy as np

from semiring._kernels.sparse import row_entries
from semiring._runtime.arrays import Array
from semiring._runtime.integers import PAIR_BITS
from semiring._runtime.interrupts import uninterrupted
from semiring._runtime.progress import Report
from semiring.games.graph import Graph
from semiring.games.heuristics.discounted import Discounted
from semiring.games.heuristics.narrowing import Narrowing
from semiring.games.heuristics.relative import relative_policy

_SAMPLE_SIZE = 999
# Nodes whose numbers differ by less than this are likely to be in the processor's cache together.
_NEAR = 2_000
# A grid divides the range from 0 to the largest weight into at most this many equal steps.
_MOST_STEPS = 1 << 10
# Weights lie on a grid if none is further from a grid point than this share of a step.
_GRID_TOLERANCE = 2.0**-16
# Those distances are then scaled up, until the largest is this share of a step. Less is truer to
# the game, but relative value iteration has only single floats to see them with.
_ERROR_IN_SINGLES, _ERROR_IN_DOUBLES = 2.0**-8, 2.0**-16

# Value iteration solves a horizon as short as this.
_FIRST_HORIZON = 16
# The horizon grows to so many times the graph's size, and on for as long as that changes anything.
_SPANS = 512.0
# Past this horizon, a float no longer tells the decay of a short delay from 1.
_LONGEST_HORIZON = 2.0**48
# The horizon grows by the first factor, or by the second once settling takes few passes.
_GROWTH, _FAST_GROWTH, _FEW_PASSES = 3.0, 27.0, 1.6
# Within a narrowed game it grows in smaller steps, which cost little there: by the first factor, or
# by the second after a step that took fewer passes than the third number.
_SMALL_STEP, _EASY_STEP, _EASY_PASSES = 2.0, 8.0, 4.0
# A horizon is left once this share of its first wrong choices remains. That can take many tries
# where a change has far to travel, as along a ring, since each takes it past one distant rival.
_WRONG_SHARE, _MOST_TRIES = 0.2, 64


class FloatGame:
    """A game in floats, with a method for each heuristic. A policy is an arc for each node."""

    def __init__(self, graph: Graph, signs: Array) -> None:
        self.starts, self.heads, self.signs = graph.starts, graph.heads, signs
        self.delays = shortened(graph.delays)
        # With equal delays, a part common to all weights moves only the rates.
        weights = graph.weights if len(self.delays) else graph.weights - graph.weights.min()
        self.coarse, self.errors = _grid_and_errors(weights)

    def _gains(self, largest_error: float) -> Array:
        return self.coarse if self.errors is None else self.coarse + self.errors * largest_error

    def relative_policy(self) -> Array | None:
        """For Max alone, or for a game that turns out to be well mixed."""
        gains = self._gains(_ERROR_IN_SINGLES)
        return relative_policy(self.starts, self.heads, gains, self.delays, self.signs)

    def discounted_policy(self, report: Report) -> Array:
        """For a game of any shape."""
        gains, delays = self._gains(_ERROR_IN_DOUBLES).astype(float), self.delays
        if not len(delays):
            gains -= np.median(_sample(gains))
        nodes = _by_neighbourhood(self.starts, self.heads)
        starts, arcs = row_entries(self.starts, nodes)
        places = np.empty(len(nodes), np.uint32)
        places[nodes] = np.arange(len(nodes))
        heads, gains = places[self.heads[arcs]], gains[arcs] / _typical_size(gains)
        game = Discounted(starts, heads, gains, self.signs[nodes], starts[:-1])
        _grow_horizon(
            game, delays[arcs] / _typical_size(delays) if len(delays) else np.ones(1), report
        )
        return np.asarray(arcs[game.nodes.choice][places])


def _grow_horizon(game: Discounted, delays: Array, report: Report) -> None:
    """A typical delay is about 1 in size. `delays` has one entry if all are equal."""
    enough = _SPANS * max(game.size, delays.sum())
    horizon, growth, wrong = float(_FIRST_HORIZON), _GROWTH, 0
    game.discount(np.exp(-delays / horizon), horizon)
    game.iterate_values(_FIRST_HORIZON)
    narrowing = Narrowing(game)
    narrowing.find_rivals()
    while (horizon < enough or wrong) and horizon < _LONGEST_HORIZON:
        report(round(math.log2(min(horizon, enough))), round(math.log2(enough)))
        if len(delays) == 1:
            # Without the typical rate, values stay small and floats keep their fine differences.
            game.lower_gains(game.typical_value() / horizon)
        reached, horizon = horizon, min(_LONGEST_HORIZON, horizon * growth)
        game.discount(np.exp(-delays / horizon), horizon)
        passes, wrong = _solve_horizon(narrowing, reached, horizon)
        if not wrong:
            growth = max(growth, _FAST_GROWTH) * _GROWTH
        else:
            growth = min(growth * _GROWTH, _FAST_GROWTH) if passes < _FEW_PASSES else _GROWTH


def _solve_horizon(narrowing: Narrowing, reached: float, horizon: float) -> tuple[float, int]:
    """Make most choices optimal. Returns the first try's passes, and the choices it left wrong."""
    narrowing.forget_old_rivals()
    passes = narrowing.solve(partial(_approach, reached, horizon))
    wrong = at_first = narrowing.find_rivals()
    for _ in range(_MOST_TRIES):
        if wrong <= _WRONG_SHARE * at_first:
            break
        narrowing.solve(partial(_approach, horizon, horizon))
        wrong = narrowing.find_rivals()
    return passes, at_first


def _approach(reached: float, horizon: float, game: Discounted, decays: Array) -> float:
    """Take a game from one horizon to another, which has these decays.

    Returns the most passes over the nodes that a step on the way took.
    """
    most, step = 0.0, _SMALL_STEP
    while True:
        reached = min(horizon, reached * step)
        game.discount(decays ** (horizon / reached), reached)
        passes = game.iterate_policies()
        most, step = max(most, passes), _EASY_STEP if passes < _EASY_PASSES else _SMALL_STEP
        if reached == horizon:
            return most


def _by_neighbourhood(starts: Array, heads: Array) -> Array:
    """The nodes in an order that keeps neighbours close, and so in the processor's cache."""
    size = len(starts) - 1
    if size < _NEAR or np.median(_sample(abs(np.diff(heads[starts[:-1]].astype(int))))) < _NEAR:
        return np.arange(size)
    with uninterrupted():
        from scipy.sparse import csgraph, csr_array

    # scipy sorts the neighbours of a node in quadratic time, and a hub is near to nothing anyway.
    counts = np.diff(starts)
    is_ordinary = counts + np.bincount(heads, minlength=size) < _NEAR
    is_kept = np.repeat(is_ordinary, counts) & is_ordinary[heads]
    links = csr_array((is_kept, heads, starts), shape=(size, size), copy=True)
    links.eliminate_zeros()
    return np.asarray(csgraph.reverse_cuthill_mckee(links), np.int64)


def shortened(integers: Array, bits: int = PAIR_BITS) -> Array:
    """The integers as int64, all divided by the power of two that leaves at most `bits` bits."""
    if not integers.dtype.hasobject:
        return integers
    dropped = max(int(np.abs(integers).max(initial=0)).bit_length() - bits, 0)
    return np.asarray(integers >> dropped, np.int64)


def _grid_and_errors(weights: Array) -> tuple[Array, Array | None]:
    """Machine numbers in proportion. If they lie near a coarse grid, its points and the distances.

    Floats such as k/3 lie near a grid. Many paths then tie but for errors that no float sum shows.
    The distances come scaled to at most 1.
    """
    short = shortened(weights)
    top = max(int(short.max()), -int(short.min()), 1)
    points = {Fraction(x, top).limit_denominator(_MOST_STEPS) for x in _sample(short, 31).tolist()}
    steps = math.lcm(*(point.denominator for point in points))
    if len(points) == 1 or steps > _MOST_STEPS or top * _GRID_TOLERANCE < 1:
        return short, None
    places = np.rint(short * (steps / top))
    if abs(short * (steps / top) - places).max() > _GRID_TOLERANCE:
        return short, None
    exact = weights.astype(object)
    errors = shortened(exact * steps - places.astype(int).astype(object) * np.abs(exact).max())
    return places, errors / max(np.abs(errors).max(), 1)


def _sample(values: Array, count: int = _SAMPLE_SIZE) -> Array:
    """About `count` values. The stride is odd, so as not to fall in step with an even period."""
    return values[:: len(values) // count | 1]


def _typical_size(values: Array) -> float:
    sizes = abs(values[values != 0])
    return float(np.median(_sample(sizes))) if len(sizes) else 1.0
