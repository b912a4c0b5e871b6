"""The entries of many systems as integers, each system on a scale of its own.

Multiplying a system's entries by a positive number multiplies its answer by the same. So systems
need no common denominator, and one with wide entries widens no other.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import reduce
from typing import NamedTuple

import numpy as np

from bipartite._arrays import Array, narrowed
from bipartite.errors import InputError
from semiring import notation
from semiring._internal import decimals, integer_type, largest

# Entries below these sizes leave the solver room in 64, 128, 256 and 512 bits. They only sort the
# systems into groups: whatever computes guards against overflow itself.
_SIZES = [1 << 50, 1 << 114, 1 << 242, 1 << 498]
_WHOLE_DOUBLES = 1 << 53


class Integers(NamedTuple):
    """A row of entries for each system: `numerators` over its denominator, or 0 if not `finite`."""

    numerators: Array
    finite: Array
    denominators: Array


def groups_of(
    arrays: Sequence[Array], zeros: Sequence[float], places: Array
) -> Iterator[tuple[Array, Integers]]:
    """Systems in groups of about one width, with their places.

    For each matrix of a system there is the infinity that it may hold, and an array with a row for
    each place, or one row for all.
    """
    arrays = list(map(_as_machine_numbers, arrays))
    is_long = reduce(
        np.logical_or, [_needs_long_integers(a) for a in arrays if len(a) > 1], np.zeros(1, bool)
    )
    if is_long.any() and not is_long.all():
        for chosen in (~is_long, is_long):
            rows = [array[chosen] if len(array) > 1 else array for array in arrays]
            yield from groups_of(rows, zeros, places[chosen])
        return
    numerators, finite, denominators = _side_by_side([*map(_read, arrays, zeros)], len(places))
    if largest(numerators) < _SIZES[0]:
        yield places, Integers(narrowed(numerators), finite, denominators)
        return
    sizes = np.maximum(numerators.max(axis=1), ~numerators.min(axis=1))
    widths = np.sum([sizes >= size for size in _SIZES], axis=0)
    for width in np.unique(widths):
        chosen = widths == width
        group = narrowed(numerators[chosen]), finite[chosen], narrowed(denominators[chosen])
        yield places[chosen], Integers(*group)


def product(left: Array, right: Array) -> Array:
    """In machine integers if they hold it, and else in Python's."""
    kind = integer_type(largest(left) * largest(right))
    return np.asarray(left.astype(kind, copy=False) * right.astype(kind, copy=False))


def _as_machine_numbers(array: Array) -> Array:
    """Python's numbers as machine numbers, if those read as the same.

    That makes a batch of nested lists over twice as fast.
    """
    types = set(map(type, array.flat)) if array.dtype.hasobject else None
    with suppress(OverflowError):
        if types == {int}:
            return array.astype(np.int64)
        if types in ({float}, {int, float}):
            floats = array.astype(float)
            if int not in types or (np.isinf(floats) | (abs(floats) < _WHOLE_DOUBLES)).all():
                return floats
    return array


def _needs_long_integers(array: Array) -> Array:
    """For each row, whether it would keep others from being read as short machine numbers.

    If they were not set apart, one such system in a thousand would triple the time of a batch.
    """
    if array.dtype.hasobject:
        is_plain = [
            type(x) is float or (type(x) is int and abs(x) < _WHOLE_DOUBLES) for x in array.flat
        ]
        return np.asarray(~np.array(is_plain, bool).reshape(array.shape).all(axis=1))
    if array.dtype.kind == "f":
        limit = 10 ** (np.finfo(array.dtype).precision // 2)
        with np.errstate(over="ignore"):
            is_long = (np.rint(array * limit) / limit != array) | (abs(array) >= limit)
        if (is_long := is_long & np.isfinite(array)).any():
            return np.asarray(is_long.any(axis=1))
    return np.zeros(len(array), bool)


def _read(array: Array, zero: float) -> Integers:
    """One matrix of each system."""
    if array.dtype.kind in "iu":
        kind = np.int64 if np.can_cast(array.dtype, np.int64) else integer_type(largest(array))
        numerators = array.astype(kind, copy=False)
        return Integers(numerators, np.ones(array.shape, bool), np.ones(1, np.int64))
    if array.dtype.hasobject:
        array = np.fromiter(map(notation.exact, array.flat), object).reshape(array.shape)
        finite = np.array([type(x) is not float for x in array.flat], bool).reshape(array.shape)
    else:
        finite = np.isfinite(array)
    if not finite.all():
        if not (finite | (array == zero)).all():
            raise InputError("an entry is no element of its semiring")
        array = np.where(finite, array, 0)
    numerators, denominators = _fractions(array) if array.dtype.hasobject else _decimals(array)
    return Integers(numerators, finite, denominators)


def _fractions(array: Array) -> tuple[Array, Array]:
    tops = np.array([x.numerator for x in array.flat], object).reshape(array.shape)
    bottoms = np.array([x.denominator for x in array.flat], object).reshape(array.shape)
    common = np.lcm.reduce(bottoms, axis=1, initial=1)
    return tops * (common[:, None] // bottoms), common


def _decimals(array: Array) -> tuple[Array, Array]:
    numerators, places = decimals(array)
    if not numerators.dtype.hasobject:
        return numerators, np.array([10**places])
    # One tiny float sets the places of all.
    common = np.gcd.reduce(numerators, axis=1, initial=10**places)
    return numerators // common[:, None], 10**places // common


def _side_by_side(parts: Sequence[Integers], count: int) -> Integers:
    """All matrices of each system, over one denominator."""
    common = narrowed(reduce(np.lcm, (part.denominators.astype(object) for part in parts)))
    scaled = []
    for numerators, _, denominators in parts:
        factors = (common // denominators)[:, None]
        scaled.append(numerators if (factors == 1).all() else product(numerators, factors))

    def joined(arrays: Sequence[Array]) -> Array:
        return np.hstack([np.broadcast_to(each, (count, each.shape[1])) for each in arrays])

    finite = joined([part.finite for part in parts])
    return Integers(joined(scaled), finite, np.broadcast_to(common, count))
