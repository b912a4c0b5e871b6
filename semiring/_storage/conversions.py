"""Storages to and from other forms: plain numbers, other semirings, pickles and random draws."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import sympy

from semiring._runtime.arrays import Array
from semiring._storage.arrayed import Arrayed, Machine, Truths
from semiring._storage.base import Shape, Storage
from semiring._storage.boxed import Boxed
from semiring._storage.build import from_flat
from semiring._storage.dense import Dense
from semiring._storage.entrywise import placed_like, reshaped
from semiring._storage.kinds import EXACT, machine_storage
from semiring._storage.operations import scatter, with_precision
from semiring._storage.scale import LIMIT_64, Scale, Scaled, largest_size
from semiring._storage.sparse import Sparse
from semiring._symbolic.numbers import BadValueError, Number, exact
from semiring._symbolic.reals import Real
from semiring.errors import SemiringValueError, brief, too_large_for_dense
from semiring.protocols import R, S, require
from semiring.scalars.base import PLAIN, read_value, unwrapped
from semiring.scalars.boolean import Boolean
from semiring.scalars.derived import layers


def plain_value(scalar: object) -> object:
    raw = getattr(scalar, "_value", None)
    return raw if isinstance(raw, PLAIN) else unwrapped(scalar)


def numbers(storage: Storage[S]) -> list[Number]:
    storage = storage.densified()
    if isinstance(storage, Scaled):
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


def pack(storage: Storage[S]) -> tuple[object, ...]:
    """As plain tuples, so that a pickle names no private class."""
    if isinstance(storage, Scaled):
        return "dense", storage.semiring, storage.data, *storage.scale
    if isinstance(storage, Machine):
        return "machine", storage.semiring, storage.data
    if isinstance(storage, Sparse):
        return "sparse", storage.shape[1], storage.starts, storage.columns, pack(storage.values)
    return "boxed", storage.semiring, storage.shape, Boxed.of(storage).cells(), storage.is_sparse


def unpack(kind: str, *fields: Any) -> Any:
    if kind == "dense":
        semiring, data, *scale = fields
        return EXACT.get(semiring, Dense)(semiring, data, Scale(*scale))
    if kind == "machine":
        return machine_storage(*fields)
    if kind == "sparse":
        width, starts, columns, values = fields
        return Sparse(width, starts, columns, unpack(*values))
    return Boxed(*fields).tidy()


def random_storage(
    semiring: type[S],
    shape: Shape,
    seed: int | np.random.Generator | None,
    values: Sequence[object] | None,
    density: float | None,
) -> Storage[S]:
    if values is None:
        values = range(1, 10) if semiring is not Boolean else range(density is not None, 2)
    if not len(values):
        raise SemiringValueError("there are no values to draw from")
    if density is not None and not 0 <= density <= 1:
        raise SemiringValueError(f"the density is from 0 to 1, not {brief(density)}")
    random, size = np.random.default_rng(seed), shape[0] * shape[1]
    try:
        picks = random.integers(0, len(values), size if density is None else round(density * size))
    except MemoryError:
        raise too_large_for_dense(shape, "a low `density` makes it sparse") from None
    # A long range is never listed.
    used, picks = np.unique(picks, return_inverse=True)
    drawn = [values[k] for k in used.tolist()]
    column = from_flat(semiring, (len(drawn), 1), drawn, None, lambda k: f"value {used[k] + 1}")
    column = column.take(picks, slice(None))
    if density is None:
        return reshaped(column, shape)
    rows, columns = np.divmod(random.choice(size, len(picks), replace=False), max(shape[1], 1))
    return scatter(shape, rows, columns, column)
