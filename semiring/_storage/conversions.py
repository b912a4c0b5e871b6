"""Entries as plain numbers, and as entries of another semiring."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
import sympy

from semiring._runtime.arrays import Array
from semiring._storage.arrayed import Arrayed
from semiring._storage.base import Storage
from semiring._storage.build import from_flat
from semiring._storage.dense import Dense
from semiring._storage.entrywise import placed_like
from semiring._storage.exact import Exact
from semiring._storage.machine import Machine, Truths
from semiring._storage.operations import with_precision
from semiring._storage.scale import LIMIT_64, largest_size
from semiring._storage.sparse import Sparse
from semiring._symbolic.numbers import BadValueError, Number, exact
from semiring._symbolic.reals import Real
from semiring.errors import SemiringValueError, brief
from semiring.protocols import R, S, require
from semiring.scalars.base import PLAIN, read_value
from semiring.scalars.derived import layers


def plain_value(scalar: object) -> object:
    raw = getattr(scalar, "_value", None)
    return raw if isinstance(raw, PLAIN) else getattr(scalar, "value", scalar)


def numbers(storage: Storage[S]) -> list[Number]:
    storage = storage.densified()
    if isinstance(storage, Dense | Exact):
        return storage.numbers()
    values = []
    for value in map(plain_value, storage.items()):
        try:
            values.append(exact(value))
        except BadValueError:
            raise SemiringValueError(f"this needs rational entries, not {brief(value)}") from None
    return values


def integers(storage: Storage[S]) -> tuple[Array, int]:
    """A new array of numerators, and their denominator."""
    storage = with_precision(storage.densified(), None)
    found = storage.integers() if isinstance(storage, Arrayed) else None
    if found is None:
        values = []
        for value in numbers(storage):
            if isinstance(value, float):
                raise SemiringValueError(f"this needs finite entries, not {value}")
            values.append(value)
        denominator = int(np.lcm.reduce(np.array([1, *{x.denominator for x in values}], object)))
        found = np.array([int(x * denominator) for x in values], object), denominator
    numerators, denominator = found
    is_narrow = numerators.itemsize < 8 or largest_size(numerators) < LIMIT_64
    return numerators.astype(np.int64 if is_narrow else object), denominator


def magnitude(storage: Storage[S]) -> int:
    values = storage.values if isinstance(storage, Sparse) else storage
    if isinstance(values, Dense):
        return values.magnitude()
    listed = map(plain_value, values.entries().values.items())
    sizes = (_size(x) for x in listed if x not in (math.inf, -math.inf))
    return max(sizes, default=0) + 1


def _size(value: object) -> int:
    if not isinstance(value, sympy.Expr):
        return abs(int(exact(value)))
    if value.free_symbols:
        raise SemiringValueError(f"this needs entries without symbols, not {brief(value)}")
    return abs(Real.of(read_value(value)))


def native(storage: Storage[S], dtype: np.dtype[np.generic] | None) -> Array | None:
    """The entries in a new array of that type, where that takes no look at each one."""
    if not isinstance(storage.values if isinstance(storage, Sparse) else storage, Machine):
        return None
    dense = storage.densified()
    assert isinstance(dense, Machine)
    own = np.dtype(bool) if isinstance(dense, Truths) else dense.data.dtype
    if dtype is None:
        return None if isinstance(dense, Truths) else np.array(dense.data)
    return np.array(dense.data, dtype) if dtype.kind in "biu" and np.can_cast(own, dtype) else None


def mapped(
    storage: Storage[S], semiring: type[R], function: Callable[[S], object] | None
) -> Storage[R]:
    require(semiring, "map")
    rows, columns, values = storage.entries()
    whole = values.integers() if isinstance(values, Arrayed) and function is None else None
    given: Array | list[object]
    if whole and whole[1] == 1 and not whole[0].dtype.hasobject:
        given = whole[0][:, 0]
    elif function is None and storage.semiring in layers(semiring):
        given = list(values.items())  # A scalar's `value` might be taken for coefficients.
    else:
        given = list(map(function or plain_value, values.items()))
    column = from_flat(
        semiring, values.shape, given, None, lambda k: f"row {rows[k] + 1}, column {columns[k] + 1}"
    )
    return placed_like(storage, rows, columns, column)
