"""A guess at the optimal choices of a large game, in floats. It saves time and decides nothing.

This is damped value iteration on the best two arcs of each node, which are picked anew from all
arcs every few sweeps.
"""

from __future__ import annotations

import numpy as np

from semiring._kernels.runtime import Array, Kernel


def guess_choices(
    starts: Array, heads: Array, weights: Array, delays: Array, signs: Array
) -> Array:
    """The arguments are as in `policy.Arena`."""
    size = len(starts) - 1
    two_players = len(signs) > 0
    sides = signs if two_players else np.ones(size, np.int8)
    # With equal delays, a part common to all weights moves only the rate.
    gains = _normalized(weights if len(delays) else weights - weights.min())
    lags = _normalized(delays)
    if len(lags):
        lags /= lags.mean()
    values, choice = np.zeros(size, np.float32), np.zeros(size, np.uint32)
    pair = np.zeros((size, 2), np.uint32)
    pair_gains = np.zeros((size, 2), np.float32)
    pair_lags = np.zeros((size if len(lags) else 0, 2), np.float32)
    pairs = (pair, pair_gains, pair_lags)
    # Both figures are tuned on random games. Picking costs as many sweeps as a node has arcs.
    rounds = 8 + int(size**0.5 / 18) if two_players else 6 + int(size**0.5 / 100)
    sweeps = min(256, 8 * len(heads) // size)
    rate = 0.0
    for turn in range(min(rounds, 80)):
        if not _pick.compiled(starts, heads, gains, lags, sides, values, rate, choice, *pairs):
            return choice
        rate = _smooth.compiled(
            sides, values, rate, *pairs, min(sweeps, sweeps * 2**turn // 16 + 1)
        )
    _pick.compiled(starts, heads, gains, lags, sides, values, rate, choice, *pairs)
    return choice


def _normalized(integers: Array) -> Array:
    """Floats of size at most 1, in proportion."""
    largest = max(int(integers.max(initial=1)), -int(integers.min(initial=0)))
    dropped = max(largest.bit_length() - 62, 0)
    floats = (integers >> dropped if dropped else integers).astype(np.float32)
    floats /= np.float32(largest >> dropped)
    return floats


@Kernel
def _pick(
    starts: Array,
    heads: Array,
    gains: Array,
    lags: Array,
    signs: Array,
    values: Array,
    rate: float,
    choice: Array,
    pair: Array,
    pair_gains: Array,
    pair_lags: Array,
) -> int:
    """Find each node's best two arcs, and count the nodes whose best one changed."""
    changed, timed = 0, len(lags) > 0
    for node in range(len(values)):
        sign = np.float32(signs[node])
        top = second = np.float32(-np.inf)
        best = next_best = starts[node]
        for arc in range(starts[node], starts[node + 1]):
            value = gains[arc] + values[heads[arc]]
            value = sign * (value - np.float32(rate) * lags[arc] if timed else value)
            loser, losing = (best, top) if value > top else (arc, value)
            best, top = (arc, value) if value > top else (best, top)
            next_best, second = (loser, losing) if losing > second else (next_best, second)
        changed += choice[node] != best
        choice[node] = best
        pair[node, 0], pair[node, 1] = heads[best], heads[next_best]
        pair_gains[node, 0], pair_gains[node, 1] = gains[best], gains[next_best]
        if timed:
            pair_lags[node, 0], pair_lags[node, 1] = lags[best], lags[next_best]
    return changed


@Kernel
def _smooth(
    signs: Array,
    values: Array,
    rate: float,
    pair: Array,
    pair_gains: Array,
    pair_lags: Array,
    sweeps: int,
) -> float:
    """Sweep in place, and steer the rate towards the one at which the values stop drifting."""
    timed, damping = len(pair_lags) > 0, np.float32(0.95)
    for _ in range(sweeps):
        drift, cost = np.float32(0), np.float32(rate)
        for node in range(len(values)):
            sign = np.float32(signs[node])
            first = pair_gains[node, 0] - (cost * pair_lags[node, 0] if timed else cost)
            second = pair_gains[node, 1] - (cost * pair_lags[node, 1] if timed else cost)
            first = sign * (first + values[pair[node, 0]])
            second = sign * (second + values[pair[node, 1]])
            change = sign * (first if first > second else second) - values[node]
            values[node] += damping * change
            drift += change
        rate += 0.3 * float(drift) / len(values)
    return rate
