"""Heuristic: relative value iteration in floats, for Max alone or for a well-mixed game.

It assumes that all nodes have one rate, and so converges quickly or not at all. Discounted games
could serve in its place. But on random networks of 10⁵ variables they made `solve` 1.6 times slower
with skewed weights and 2.2 times with long delays, and on full matrices the game took 3 times as
long.

Each round picks every node's best two arcs. Where the second is a close rival, the node is a
*fork*; elsewhere it just follows its best arc. The paths from fork to fork make a much smaller
game, and damped value iteration on that gives the values for the next round.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from semiring._kernels.sparse import row_entries
from semiring._runtime.arrays import Array
from semiring._runtime.kernel import Kernel

_NEW, _OPEN, _DONE, _FORK = range(4)
# These, and the schedule in `relative_policy`, are tuned on random games.
_ROUNDS = 24
_LEAST_SHARE = 0.02
# With two players, the game has settled if at most this share of the choices changed in a round.
_SETTLED_SHARE = 0.015
# A round stalls if its changes exceed the first ratio times the fewest so far, and diverges past
# the second. A game that has not settled is given up after so many stalls, or one divergence.
_STALL_RATIO, _DIVERGENCE_RATIO, _MOST_STALLS = 0.9, 3.0, 6
_MOST_SWEEPS = 400


class _FloatGraph(NamedTuple):
    """`delays` is empty when all are 1."""

    starts: Array
    heads: Array
    gains: Array
    delays: Array


class _Picks(NamedTuple):
    """For each node, its best two arcs and the gap between them, and a path on from the best."""

    best: Array
    second: Array
    gap: Array
    end: Array
    gain: Array
    delay: Array


def relative_policy(
    starts: Array, heads: Array, weights: Array, delays: Array, signs: Array
) -> Array | None:
    """With two players, it is None unless the choices settle."""
    size, has_min = len(signs), (signs < 0).any()
    if has_min and not _is_well_mixed(starts, heads):
        return None
    arcs = _FloatGraph(starts.astype(np.uint32), heads, _normalized(weights), _normalized(delays))
    index, real = np.uint32, np.float32
    picks = _Picks(*(np.zeros(size, kind) for kind in (index, index, real, index, real, real)))
    values: Array = np.zeros(size, real)
    rate, stalls, fewest, policy = 0.0, 0, 2 * size, picks.best
    with np.errstate(all="ignore"):
        for turn in range(_ROUNDS):
            changed = _find_best_arcs.compiled(arcs, signs, values, rate, picks)
            stalls += changed > _STALL_RATIO * fewest
            if changed < fewest:  # A later round may be worse again.
                fewest, policy = changed, picks.best.copy()
            if changed <= 2 + size // 10_000:
                break
            has_failed = stalls > _MOST_STALLS or changed > _DIVERGENCE_RATIO * fewest
            if has_min and has_failed and fewest > _SETTLED_SHARE * size:
                break
            # The more choices still change, the more nodes need their rival.
            share = max(_LEAST_SHARE, 2 * (changed / size) ** (2 / 3))
            mark = _forks(picks.gap, share)
            _contract.compiled(picks, mark, np.empty(size, index))
            forks = np.flatnonzero(mark == _FORK)
            sweeps = min(_MOST_SWEEPS, 8 << turn, 2 * len(heads) // len(forks))
            rate = _solve_forks(arcs, picks, forks, signs[forks], values, rate, sweeps)
            values = values.take(picks.end) + (picks.gain - real(rate) * picks.delay)
    return None if has_min and fewest > _SETTLED_SHARE * size else policy


def _is_well_mixed(starts: Array, heads: Array) -> bool:
    """Whether the nodes within reach of a few double every two steps, as in a random graph."""
    size = len(starts) - 1
    front = np.arange(0, size, size // 8 + 1)
    is_reached, counts = np.zeros(size, np.bool_), [0, 0, len(front)]
    while counts[-1] < size // 16:
        is_reached[front] = True
        reached = heads[row_entries(starts, front)[1]]
        front = np.unique(reached[~is_reached[reached]])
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


def _solve_forks(
    arcs: _FloatGraph,
    picks: _Picks,
    forks: Array,
    signs: Array,
    values: Array,
    rate: float,
    sweeps: int,
) -> float:
    """Improve the values of the forks in place, and return a better rate."""
    picks.end[forks], picks.gain[forks], picks.delay[forks] = forks, 0, 0
    place = np.empty(len(values), np.uint32)
    place[forks] = np.arange(len(forks))
    rivals = np.stack([picks.best[forks], picks.second[forks]], 1)
    heads = arcs.heads.take(rivals)
    gains = arcs.gains.take(rivals) + picks.gain.take(heads)
    delays = (arcs.delays.take(rivals) if len(arcs.delays) else np.float32(1)) + picks.delay.take(
        heads
    )
    ends, own = place.take(picks.end.take(heads)), values[forks]
    rate = _iterate_values.compiled(
        signs, own, rate, ends, gains, delays, float(delays.mean()), sweeps
    )
    values[forks] = own
    return rate


@Kernel
def _find_best_arcs(
    arcs: _FloatGraph, signs: Array, values: Array, rate: float, picks: _Picks
) -> int:
    """Find each node's best two arcs, and count the nodes whose best one changed."""
    starts, heads, gains, delays = arcs
    changed, timed = 0, len(delays) > 0
    for node in range(len(values)):
        sign = np.float32(signs[node])
        top = second = np.float32(-np.inf)
        best = next_best = starts[node]
        for arc in range(starts[node], starts[node + 1]):
            value = gains[arc] + values[heads[arc]]
            value = sign * (value - np.float32(rate) * delays[arc] if timed else value)
            loser, losing = (best, top) if value > top else (arc, value)
            best, top = (arc, value) if value > top else (best, top)
            next_best, second = (loser, losing) if losing > second else (next_best, second)
        changed += picks.best[node] != best
        picks.best[node], picks.second[node], picks.gap[node] = best, next_best, top - second
        picks.end[node], picks.gain[node] = heads[best], gains[best]
        picks.delay[node] = delays[best] if timed else np.float32(1)
    return changed


@Kernel
def _contract(picks: _Picks, mark: Array, stack: Array) -> None:
    """Lead each path on to the next fork. A cycle without a fork gets one."""
    _, _, _, end, gain, delay = picks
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
                    delay[node] += delay[after]


@Kernel
def _iterate_values(
    signs: Array,
    values: Array,
    rate: float,
    ends: Array,
    gains: Array,
    delays: Array,
    mean_delay: float,
    sweeps: int,
) -> float:
    """Sweep in place, and move the rate towards the one at which the values stop changing."""
    damping = np.float32(0.95)
    for _ in range(sweeps):
        total_change, cost = np.float32(0), np.float32(rate)
        for node in range(len(values)):
            sign = np.float32(signs[node])
            first = sign * (gains[node, 0] - cost * delays[node, 0] + values[ends[node, 0]])
            second = sign * (gains[node, 1] - cost * delays[node, 1] + values[ends[node, 1]])
            change = sign * (first if first > second else second) - values[node]
            values[node] += damping * change
            total_change += change
        rate += 0.3 * float(total_change) / (len(values) * mean_delay)
    return rate
