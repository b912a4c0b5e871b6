"""The extreme solutions of max-plus inequalities, by double description.

The method and its test of extremality are those of Allamigeon, Gaubert and Goubault. An entry below
half of `zero` stands for ε.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from semiring._runtime.arrays import Array, spans
from semiring.errors import LimitError

_ENTRIES_AT_ONCE = 1 << 18
# So many candidates may be tried for each generator that the limit allows.
_TRIES = 2_000
# A candidate's test reads all rows so far. So many entries may be read for each, or else in all.
_READS, _FEWEST_READS = 20_000, 10**9


def extreme_solutions(
    lesser: Array, greater: Array, zero: int, limit: int, report: Callable[[int, int], object]
) -> Array:
    """A row for each extreme x with lesser ⊗ x ≤ greater ⊗ x, whose largest entry is 0."""
    count, size = lesser.shape
    rays = np.full((size, size), zero, lesser.dtype)
    np.fill_diagonal(rays, 0)
    waiting, done, tried, read = list(range(count)), [], 0, 0
    while waiting and len(rays):
        low, high = (_values(side[waiting], rays, zero) for side in (lesser, greater))
        fails = np.asarray(low > high, bool)
        helps = ~fails & (high > zero)
        # The sets on the way can be far larger than the last, so take the least growth first.
        k = int((fails.sum(axis=1) * (helps.sum(axis=1) - 1)).argmin())
        done.append(waiting.pop(k))
        good, bad = np.flatnonzero(helps[k]), np.flatnonzero(fails[k])
        found, pairs = [rays[~fails[k]]], len(good) * len(bad)
        tried, read = tried + pairs, read + pairs * len(done) * size
        if tried > _TRIES * limit or read > max(_READS * limit, _FEWEST_READS):
            raise _too_many(limit)
        for first, last in spans(pairs, _ENTRIES_AT_ONCE // size):
            report(len(done) - 1, count)
            g, h = np.divmod(np.arange(first, last), len(bad))
            g, h = good[g], bad[h]
            joins = np.maximum(rays[g] + low[k, h, None], rays[h] + high[k, g, None])
            is_extreme = _are_extreme(joins, lesser[done], greater[done], zero)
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


def _are_extreme(rays: Array, lesser: Array, greater: Array, zero: int) -> Array:
    """Where a row is tight, lowering the winners of its greater side lowers those of its lesser.

    A solution is extreme if one coordinate is forced down from every other.
    """
    columns = np.ascontiguousarray(rays.T)
    own = _packed(np.eye(len(columns), dtype=np.bool_))
    rules = []
    for low_row, high_row in zip(lesser, greater, strict=True):
        lows, highs = columns + low_row[:, None], columns + high_row[:, None]
        level = highs.max(axis=0)
        tight = np.flatnonzero((lows.max(axis=0) == level) & (level > zero // 2))
        causes, effects = (_packed(terms[:, tight] == level[tight]) for terms in (highs, lows))
        rules.append((tight, causes[:, None], effects[:, None]))
    # For each word, starting coordinate and ray, the set of coordinates that are forced down.
    forced = np.repeat(own[:, :, None], len(rays), axis=2)
    has_grown = True
    while has_grown:
        before = forced.copy()
        for tight, causes, effects in rules:
            sets = forced[:, :, tight]
            forced[:, :, tight] = sets | effects * (sets & causes == causes).all(axis=0)
        has_grown = not np.array_equal(forced, before)
    common = np.bitwise_and.reduce(forced, axis=1, where=columns > zero // 2, initial=0xFFFF)
    return np.asarray(common.any(axis=0))


def _packed(flags: Array) -> Array:
    """Each column as a set, in words of 16 bits."""
    bits = np.left_shift(1, np.arange(len(flags)) % 16).astype(np.uint16)
    return np.bitwise_or.reduceat(flags * bits[:, None], np.arange(0, len(flags), 16))
