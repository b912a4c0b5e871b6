"""A game in floats, on which the exact solver's first choices are guessed. It decides nothing."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import TypeAlias

import numpy as np

from semiring._kernels.sparse import row_entries
from semiring._runtime.arrays import Array
from semiring._runtime.integers import PAIR_BITS
from semiring._runtime.interrupts import uninterrupted
from semiring.games.graph import Graph
from semiring.games.heuristics.discounted import Discounted
from semiring.games.heuristics.guide import guess_choices
from semiring.games.heuristics.narrowing import Narrowing, sweep

Report: TypeAlias = Callable[[int, int], object]
"""Called with the amount of work that is done, and the total."""

_SAMPLE_SIZE = 999
# Nodes whose numbers differ by less than this are likely to be in the processor's cache together.
_NEAR = 2_000
# A grid divides the range from 0 to the largest weight into at most this many equal steps.
_MOST_STEPS = 1 << 10
# Weights lie on a grid if none is further from a grid point than this share of a step.
_GRID_TOLERANCE = 2.0**-16
# Those distances are then scaled up, until the largest is this share of a step. The less, the truer
# the guess, but steering has only single floats to see them with.
_ERROR_IN_STEERING, _ERROR_IN_DISCOUNTS = 2.0**-8, 2.0**-16


class Guess:
    def __init__(self, graph: Graph, signs: Array) -> None:
        self.starts, self.heads = graph.starts.astype(np.uint32), graph.heads
        self.signs = signs if (signs < 0).any() else signs[:0]
        self.lags = shortened(graph.delays)
        # With equal delays, a part common to all weights moves only the rates.
        weights = graph.weights if len(self.lags) else graph.weights - graph.weights.min()
        self.coarse, self.errors = _grid_and_errors(weights)

    def _gains(self, largest_error: float) -> Array:
        return self.coarse if self.errors is None else self.coarse + self.errors * largest_error

    def steered(self) -> Array | None:
        """Choices for Max alone, or for a game that turns out to be well mixed."""
        gains = self._gains(_ERROR_IN_STEERING)
        return guess_choices(self.starts, self.heads, gains, self.lags, self.signs)

    def discounted(self, report: Report) -> Array:
        """Choices for a game of any shape."""
        gains, lags = self._gains(_ERROR_IN_DISCOUNTS).astype(float), self.lags.astype(float)
        if not len(lags):
            gains -= np.median(_sample(gains))
        gains, lags = gains / _typical_size(gains), lags / _typical_size(lags)
        nodes = _by_neighbourhood(self.starts, self.heads)
        starts, arcs = row_entries(self.starts.astype(np.int64), nodes)
        places = np.empty(len(nodes), np.uint32)
        places[nodes] = np.arange(len(nodes))
        shift = starts[:-1] - self.starts[nodes]
        heads, signs = places[self.heads[arcs]], self.signs[nodes]
        game = Discounted(starts, heads, gains[arcs], signs, starts[:-1])
        return (refine_choices(game, lags[arcs] if len(lags) else lags, report) - shift)[places]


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


# Plain value iteration solves a horizon as short as this.
_FIRST_HORIZON = 16
# The horizon grows to so many times the graph's size, and on for as long as that changes anything.
_SPANS = 512.0
# Past this horizon, a float no longer tells the decay of a short delay from 1.
_LONGEST = 2.0**48
# The horizon grows by the first factor, or by the second once settling takes few passes.
_GROWTH, _FAST_GROWTH, _FEW_PASSES = 3.0, 27.0, 1.6
# Within a narrowed game it grows in smaller steps, which cost little there.
_SMALL_STEP, _QUIET_STEP, _QUIET_PASSES = 2.0, 8.0, 4.0
# A horizon is left once this share of its first wrong choices remains. That can take many tries
# where a change has far to travel, as along a ring, since each takes it past one distant rival.
_LEFT_WRONG, _MOST_TRIES = 0.2, 64


def refine_choices(game: Discounted, lags: Array, report: Callable[[int, int], object]) -> Array:
    """A typical lag is about 1 in size. `lags` is empty if all are 1."""
    enough, lags = _SPANS * max(game.size, lags.sum()), lags if len(lags) else np.ones(1)
    horizon, growth, wrong = float(_FIRST_HORIZON), _GROWTH, 0
    game.discount(np.exp(-lags / horizon), horizon)
    sweep(game, _FIRST_HORIZON)
    narrowing = Narrowing(game)
    narrowing.find_rivals()
    while (horizon < enough or wrong) and horizon < _LONGEST:
        report(round(math.log2(min(horizon, enough))), round(math.log2(enough)))
        if len(lags) == 1:
            # Without the typical rate, values stay small and floats keep their fine differences.
            game.lower_gains(game.typical_value() / horizon)
        reached, horizon = horizon, min(_LONGEST, horizon * growth)
        game.discount(np.exp(-lags / horizon), horizon)
        passes, wrong = _narrow_in(narrowing, reached, horizon)
        if not wrong:
            growth = max(growth, _FAST_GROWTH) * _GROWTH
        else:
            growth = min(growth * _GROWTH, _FAST_GROWTH) if passes < _FEW_PASSES else _GROWTH
    return game.nodes.choice


def _narrow_in(narrowing: Narrowing, reached: float, horizon: float) -> tuple[float, int]:
    """Nearly settle a new horizon. Returns the first try's passes, and what that left wrong."""
    narrowing.forget_old_rivals()
    passes = narrowing.solve(partial(_approach, reached, horizon))
    wrong = at_first = narrowing.find_rivals()
    for _ in range(_MOST_TRIES):
        if wrong <= _LEFT_WRONG * at_first:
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
        passes = game.settle()
        most, step = max(most, passes), _QUIET_STEP if passes < _QUIET_PASSES else _SMALL_STEP
        if reached == horizon:
            return most
