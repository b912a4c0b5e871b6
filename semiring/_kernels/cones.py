"""The extreme solutions of max-plus inequalities, by double description.

The method and its test of extremality are those of Allamigeon, Gaubert and Goubault. An entry below
half of `zero` stands for ε.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from semiring._errors import LimitError
from semiring._kernels.runtime import Array, Buffer, Kernel, blank, buffer, helper, spans

_COMPILE = 1 << 20
_ENTRIES_AT_ONCE = 1 << 18
# So many candidates may be tried for each generator that the limit allows.
_TRIES = 2_000


def extreme_solutions(
    lesser: Array, greater: Array, zero: int, limit: int, report: Callable[[int, int], object]
) -> Array:
    """A row for each extreme x with lesser ⊗ x ≤ greater ⊗ x, whose largest entry is 0."""
    count, size = lesser.shape
    rays = np.full((size, size), zero, lesser.dtype)
    np.fill_diagonal(rays, 0)
    waiting, done, tried = list(range(count)), [], 0
    while waiting and len(rays):
        low, high = (_values(side[waiting], rays, zero) for side in (lesser, greater))
        fails = np.asarray(low > high, bool)
        helps = ~fails & (high > zero)
        # The sets on the way can be far larger than the last, so take the least growth first.
        k = int((fails.sum(axis=1) * (helps.sum(axis=1) - 1)).argmin())
        done.append(waiting.pop(k))
        good, bad = np.flatnonzero(helps[k]), np.flatnonzero(fails[k])
        found, pairs = [rays[~fails[k]]], len(good) * len(bad)
        if (tried := tried + pairs) > _TRIES * limit:
            raise _too_many(limit)
        compiled = _test.pays(tried * size * (len(done) + size), _COMPILE, rays.dtype)
        for first, last in spans(pairs, _ENTRIES_AT_ONCE // size):
            report(len(done) - 1, count)
            g, h = np.divmod(np.arange(first, last), len(bad))
            g, h = good[g], bad[h]
            joins = np.maximum(rays[g] + low[k, h, None], rays[h] + high[k, g, None])
            is_extreme = _are_extreme(joins, lesser[done], greater[done], zero, compiled)
            found.append(_normalized(joins[is_extreme], zero))
            if sum(map(len, found)) > 2 * limit and len((found := [_distinct(found)])[0]) > limit:
                raise _too_many(limit)
        rays = _distinct(found) if pairs else found[0]
        if len(rays) > limit:
            raise _too_many(limit)
    return rays


def _too_many(limit: int) -> LimitError:
    return LimitError(
        f"gave up: the search for the generators outgrew the limit of {limit:,}; raise `limit`"
    )


def _values(rows: Array, rays: Array, zero: int) -> Array:
    """Of each row at each ray."""
    out = np.empty((len(rows), len(rays)), rays.dtype)
    for low, high in spans(len(rows), _ENTRIES_AT_ONCE // rays.size):
        out[low:high] = (rows[low:high, :, None] + rays.T).max(axis=1)
    out[out < zero // 2] = zero
    return out


def _normalized(rays: Array, zero: int) -> Array:
    shifted = rays - rays.max(axis=1, keepdims=True)
    shifted[rays < zero // 2] = zero
    return np.asarray(shifted)


def _distinct(parts: list[Array]) -> Array:
    rays = np.concatenate(parts)
    rays = rays[np.lexsort(rays.T)]
    return np.asarray(rays[np.append(True, (rays[1:] != rays[:-1]).any(axis=1))[: len(rays)]])


def _are_extreme(rays: Array, lesser: Array, greater: Array, zero: int, compiled: bool) -> Array:
    count, size = lesser.shape
    flat = (buffer(each.ravel(), compiled) for each in (rays, lesser, greater))
    lengths = 2 * count * size + 1, 2 * count + 1, size, size, len(rays)
    members, bounds, stamps, votes, out = (blank(length, compiled) for length in lengths)
    a, b, c = flat
    _test.pick(compiled)(a, b, c, zero // 2, members, bounds, stamps, votes, out)
    return np.asarray(out, bool)


@Kernel
def _test(
    rays: Buffer,
    lesser: Buffer,
    greater: Buffer,
    floor: int,
    members: Buffer,
    bounds: Buffer,
    stamps: Buffer,
    votes: Buffer,
    out: Buffer,
) -> None:
    """Where a row holds with equality, lowering the winners of its greater side forces down those
    of its lesser side. A solution is extreme if one coordinate is forced down from every other.
    """
    size, stamp = len(votes), 0
    for r in range(len(out)):
        ray = rays[r * size : (r + 1) * size]
        lists = _list_winners(ray, lesser, greater, floor, members, bounds)
        starts, is_extreme = 0, True
        for j in range(size):
            votes[j] = 0
        for start in range(size):
            if is_extreme and ray[start] > floor:
                stamp += 1
                stamps[start] = stamp
                _force(members, bounds, lists, stamps, stamp)
                starts, is_extreme = starts + 1, False
                for j in range(size):
                    votes[j] += stamps[j] == stamp
                    is_extreme |= votes[j] == starts
        out[r] = is_extreme


@helper
def _list_winners(
    ray: Buffer, lesser: Buffer, greater: Buffer, floor: int, members: Buffer, bounds: Buffer
) -> int:
    """For each tight row, list the winners of its greater side and then those of its lesser."""
    size, lists, end = len(ray), 0, 0
    for first in range(0, len(lesser), size):
        low = high = floor
        for j in range(size):
            low, high = max(low, lesser[first + j] + ray[j]), max(high, greater[first + j] + ray[j])
        if low == high and low > floor:
            for side in (greater, lesser):
                for j in range(size):
                    members[end] = j
                    end += side[first + j] + ray[j] == high
                lists += 1
                bounds[lists] = end
    return lists


@helper
def _force(members: Buffer, bounds: Buffer, lists: int, stamps: Buffer, stamp: int) -> None:
    """Stamp every coordinate that the stamped ones force down."""
    has_grown = True
    while has_grown:
        has_grown = False
        for k in range(0, lists, 2):
            is_forced = True
            for place in range(bounds[k], bounds[k + 1]):
                is_forced &= stamps[members[place]] == stamp
            if is_forced:
                for place in range(bounds[k + 1], bounds[k + 2]):
                    has_grown |= stamps[members[place]] != stamp
                    stamps[members[place]] = stamp
