"""A guess at the optimal choices of a well-mixed game, in floats. It decides nothing.

It steers all nodes towards one rate, which settles quickly or not at all.

Each round picks every node's best two arcs. Where the second is a close rival, the node is a
*fork*; elsewhere it just follows its best arc. The paths from fork to fork make a much smaller
game, and damped value iteration on that gives the values for the next round.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from semiring._runtime.arrays import Array
from semiring._runtime.kernel import Kernel

_NEW, _OPEN, _DONE, _FORK = range(4)
# These, and the schedule in `guess_choices`, are tuned on random games.
_ROUNDS = 24
_LEAST_SHARE = 0.02
# With two players, the game has settled if at most this share of the choices changed in a round.
_RESTLESS = 0.015
# Until then, it gives up if the changes fail so often to shrink to that share, or grow that much.
_MOST_STALLS, _SLOWEST, _FLARE = 6, 0.9, 3.0
_MOST_SWEEPS = 400


class _Arcs(NamedTuple):
    """`lags` is empty when all are 1."""

    starts: Array
    heads: Array
    gains: Array
    lags: Array


class _Picks(NamedTuple):
    """For each node, its best two arcs and the gap between them, and a path on from the best."""

    best: Array
    second: Array
    gap: Array
    end: Array
    gain: Array
    lag: Array


def guess_choices(
    starts: Array, heads: Array, weights: Array, delays: Array, signs: Array
) -> Array | None:
    """The arguments are as in `policy.Arena`. With two players, it is None unless they settle."""
    size = len(starts) - 1
    if len(signs) and not _is_well_mixed(starts, heads):
        return None
    sides = signs if len(signs) else np.ones(size, np.int8)
    arcs = _Arcs(starts, heads, _normalized(weights), _normalized(delays))
    index, real = np.uint32, np.float32
    picks = _Picks(*(np.zeros(size, kind) for kind in (index, index, real, index, real, real)))
    values: Array = np.zeros(size, real)
    rate, stalls, fewest, calmest = 0.0, 0, 2 * size, picks.best
    with np.errstate(all="ignore"):
        for turn in range(_ROUNDS):
            changed = _pick.compiled(arcs, sides, values, rate, picks)
            stalls += changed > _SLOWEST * fewest
            if changed < fewest:  # A nearly settled game can flare up again.
                fewest, calmest = changed, picks.best.copy()
            if changed <= 2 + size // 10_000:
                break
            is_stuck = stalls > _MOST_STALLS or changed > _FLARE * fewest
            if len(signs) and is_stuck and fewest > _RESTLESS * size:
                break
            # The more choices still change, the more nodes need their rival.
            share = max(_LEAST_SHARE, 2 * (changed / size) ** (2 / 3))
            mark = _forks(picks.gap, share)
            _contract.compiled(picks, mark, np.empty(size, index))
            forks = np.flatnonzero(mark == _FORK)
            sweeps = min(_MOST_SWEEPS, 8 << turn, 2 * len(heads) // len(forks))
            rate = _play_forks(arcs, picks, forks, sides[forks], values, rate, sweeps)
            values = values.take(picks.end) + (picks.gain - real(rate) * picks.lag)
    return None if len(signs) and fewest > _RESTLESS * size else calmest


def _is_well_mixed(starts: Array, heads: Array) -> bool:
    """Whether the nodes within reach of a few double every two steps, as in a random graph."""
    size = len(starts) - 1
    front = np.arange(0, size, size // 8 + 1)
    is_reached, counts = np.zeros(size, np.bool_), [0, 0, len(front)]
    while counts[-1] < size // 16:
        is_reached[front] = True
        firsts, degrees = starts[front], (starts[front + 1] - starts[front]).astype(np.int64)
        arcs = np.repeat(firsts + degrees - degrees.cumsum(), degrees) + np.arange(degrees.sum())
        front = np.unique(heads[arcs][~is_reached[heads[arcs]]])
        counts.append(counts[-1] + len(front))
        if counts[-1] < 2 * counts[-3]:
            return False
    return True


def _normalized(integers: Array) -> Array:
    """Floats of size at most 1, in proportion."""
    floats = integers.astype(np.float32)
    floats /= max(floats.max(initial=1), -floats.min(initial=0))
    return floats


def _forks(gaps: Array, share: float) -> Array:
    """Mark about this share of the nodes: those with the closest rivals."""
    sample = np.sort(gaps[:: len(gaps) // 2000 | 1])
    margin = sample[min(int(share * len(sample)), len(sample) - 1)]
    close = gaps <= min(margin, np.finfo(np.float32).max)
    return np.asarray(close.view(np.int8) * np.int8(_FORK))


def _play_forks(
    arcs: _Arcs, picks: _Picks, forks: Array, signs: Array, values: Array, rate: float, sweeps: int
) -> float:
    """Improve the values of the forks in place, and return a better rate."""
    picks.end[forks], picks.gain[forks], picks.lag[forks] = forks, 0, 0
    place = np.empty(len(values), np.uint32)
    place[forks] = np.arange(len(forks))
    rivals = np.stack([picks.best[forks], picks.second[forks]], 1)
    heads = arcs.heads.take(rivals)
    gains = arcs.gains.take(rivals) + picks.gain.take(heads)
    lags = (arcs.lags.take(rivals) if len(arcs.lags) else np.float32(1)) + picks.lag.take(heads)
    ends, own = place.take(picks.end.take(heads)), values[forks]
    rate = _smooth.compiled(signs, own, rate, ends, gains, lags, float(lags.mean()), sweeps)
    values[forks] = own
    return rate


@Kernel
def _pick(arcs: _Arcs, signs: Array, values: Array, rate: float, picks: _Picks) -> int:
    """Find each node's best two arcs, and count the nodes whose best one changed."""
    starts, heads, gains, lags = arcs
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
        changed += picks.best[node] != best
        picks.best[node], picks.second[node], picks.gap[node] = best, next_best, top - second
        picks.end[node], picks.gain[node] = heads[best], gains[best]
        picks.lag[node] = lags[best] if timed else np.float32(1)
    return changed


@Kernel
def _contract(picks: _Picks, mark: Array, stack: Array) -> None:
    """Lead each path on to the next fork. A cycle without a fork gets one."""
    _, _, _, end, gain, lag = picks
    for start in range(len(mark)):
        depth, node = 0, start
        while mark[node] == _NEW:
            mark[node], stack[depth] = _OPEN, node
            depth += 1
            node = end[node]
        if mark[node] == _OPEN:
            mark[node] = _FORK
        for k in range(depth - 1, -1, -1):
            node = stack[k]
            if mark[node] == _OPEN:
                mark[node], after = _DONE, end[node]
                if mark[after] == _DONE:
                    end[node] = end[after]
                    gain[node] += gain[after]
                    lag[node] += lag[after]


@Kernel
def _smooth(
    signs: Array,
    values: Array,
    rate: float,
    ends: Array,
    gains: Array,
    lags: Array,
    mean_lag: float,
    sweeps: int,
) -> float:
    """Sweep in place, and steer the rate towards the one at which the values stop drifting."""
    damping = np.float32(0.95)
    for _ in range(sweeps):
        drift, cost = np.float32(0), np.float32(rate)
        for node in range(len(values)):
            sign = np.float32(signs[node])
            first = sign * (gains[node, 0] - cost * lags[node, 0] + values[ends[node, 0]])
            second = sign * (gains[node, 1] - cost * lags[node, 1] + values[ends[node, 1]])
            change = sign * (first if first > second else second) - values[node]
            values[node] += damping * change
            drift += change
        rate += 0.3 * float(drift) / (len(values) * mean_lag)
    return rate
