"""A guess at the optimal choices of a game of any shape, by discounts. It decides nothing.

In the true game, one good cycle raises every node that can reach it, and Min can break such cycles
only one at a time. A discount makes the game local: a node looks about `horizon` steps ahead, and
all regions settle at once. The horizon then grows until it spans the graph.

From one horizon to the next, few choices change, and mostly to close rivals. So the work is done on
the narrowed game of those rivals. Whatever that overlooks shows in one pass over all arcs.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from semiring._runtime.arrays import Array
from semiring.games.heuristics.discount import Discounted
from semiring.games.heuristics.narrowing import Narrowing, sweep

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
