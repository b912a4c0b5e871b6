"""Operations on storages of any two kinds. The caller has checked semirings and shapes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from semiring._runtime.arrays import Array
from semiring._storage.arrayed import Arrayed, Machine
from semiring._storage.base import Shape, Storage
from semiring._storage.boxed import Boxed
from semiring._storage.dense import Dense, align, mixing_error
from semiring._storage.floats import exact_from_floats, to_floats
from semiring._storage.scale import scale_for
from semiring._storage.sparse import Sparse
from semiring._symbolic.order import value_for_hash
from semiring.errors import first_found
from semiring.protocols import S
from semiring.scalars.derived import hash_of_scalars
from semiring.scalars.tropical import Tropical, are_below

_PRIME = 2**31 - 1


def boxed(storage: Storage[S]) -> Boxed[S]:
    if storage.hardware:
        raise mixing_error()
    return Boxed.of(storage)


def add(left: Storage[S], right: Storage[S]) -> Storage[S]:
    if left.is_sparse and right.is_sparse:
        return _overlay(left.shape, [(left, 0, 0), (right, 0, 0)])
    left, right = left.densified(), right.densified()
    if isinstance(left, Arrayed) and isinstance(right, Arrayed):
        return left.plus(right)
    return boxed(left).plus(boxed(right))


def multiply(left: Storage[S], right: Storage[S]) -> Storage[S]:
    if isinstance(right, Arrayed):
        if isinstance(left, Arrayed):
            return left.times(right)
        if isinstance(left, Sparse):
            return left.times_dense(right)
    if isinstance(right, Sparse):
        if isinstance(left, Sparse):
            return left.times_sparse(right)
        if isinstance(left, Machine):  # Its ⊗ need not commute.
            return multiply(scatter(left.shape, *left.entries()), right).densified()
        if isinstance(left, Arrayed):
            return right.transposed().times_dense(left.transposed()).transposed()
    return boxed(left).times(boxed(right))


def row_sums(storage: Storage[S]) -> Storage[S]:
    """The ⊕ of each row, as a dense column."""
    ones = repeated(storage.semiring, storage.semiring.one(), storage.shape[1])
    return multiply(storage, with_precision(ones, storage.hardware)).densified()


def identity(semiring: type[S], order: int) -> Storage[S]:
    """It is sparse."""
    return diagonal(repeated(semiring, semiring.one(), order))


def repeated(semiring: type[Any], scalar: S, count: int) -> Storage[S]:
    """A column."""
    if isinstance(scalar, Tropical) and type(scalar._value) is int and not scalar._value:
        return Dense(semiring, np.zeros((count, 1), np.int32), scale_for(1, 1), True)
    return Boxed.from_items(semiring, (1, 1), [scalar]).take(np.zeros(count, int), slice(None))


def diagonal(column: Storage[S]) -> Storage[S]:
    places = np.arange(column.shape[0])
    return scatter((len(places), len(places)), places, places, column)


def scatter(shape: Shape, rows: Array, columns: Array, values: Storage[S]) -> Storage[S]:
    """A sparse storage with `values`, one column, at the given places. Repeats combine by ⊕."""
    if isinstance(values, Arrayed):
        return Sparse.scatter(shape, rows, columns, values)
    cells = zip(rows.tolist(), columns.tolist(), values.items(), strict=True)
    return Boxed(values.semiring, shape, cells, True).tidy()


def stack(parts: Sequence[Storage[S]], axis: int) -> Storage[S]:
    """Join storages top to bottom (axis 0) or side by side (axis 1)."""
    if len(parts) == 1:
        return parts[0]
    dense, full = [], True
    for part in parts:
        if type(part) is Dense:
            dense.append(part)
            full &= part._full
    if len(dense) == len(parts):
        arrays, common = align(dense, max)
        return Dense(dense[0].semiring, np.concatenate(arrays, axis), common, full)
    if len(arrayed := [part for part in parts if isinstance(part, Arrayed)]) == len(parts):
        arrays, _, _, wrap = arrayed[0].summands(arrayed[1:], 1)
        return wrap(np.concatenate(arrays, axis))
    compressed = [part for part in parts if isinstance(part, Sparse)]
    if axis == 0 and len(compressed) == len(parts):
        return Sparse.below_each_other(compressed)
    placed, length = [], 0
    for part in parts:
        placed.append((part, length, 0) if axis == 0 else (part, 0, length))
        length += part.shape[axis]
    shape = (length, parts[0].shape[1]) if axis == 0 else (parts[0].shape[0], length)
    sparse = any(part.is_sparse for part in parts)
    if not any(isinstance(part, Boxed) for part in parts):
        return _overlay(shape, placed)
    cells = [(i + r, j + c, x) for part, r, c in placed for i, j, x in boxed(part).cells()]
    return Boxed(parts[0].semiring, shape, cells, sparse).tidy()


def _overlay(shape: Shape, placed: Sequence[tuple[Storage[S], int, int]]) -> Storage[S]:
    """The sparse sum of storages, each with its first row and column at the given place."""
    found = [(part.entries(), top, left) for part, top, left in placed]
    rows = np.concatenate([entries.rows + top for entries, top, _ in found])
    columns = np.concatenate([entries.columns + left for entries, _, left in found])
    return scatter(shape, rows, columns, stack([entries.values for entries, _, _ in found], 0))


def with_precision(storage: Storage[S], dtype: np.dtype[np.floating] | None) -> Storage[S]:
    """The same entries as hardware floats, or exact if `dtype` is None."""
    # NumPy takes None for float64 in a comparison.
    if storage.hardware is dtype:
        return storage
    if isinstance(storage, Sparse):
        return storage.with_values(_dense_with_precision(storage.values, dtype))
    if storage.is_sparse:
        rows, columns, values = storage.entries()
        return scatter(storage.shape, rows, columns, _dense_with_precision(values, dtype))
    return _dense_with_precision(storage, dtype)


def _dense_with_precision(storage: Storage[Any], dtype: np.dtype[np.floating] | None) -> Dense[Any]:
    if dtype is not None:
        return Dense.from_floats(storage.semiring, to_floats(storage, dtype))
    return exact_from_floats(storage.semiring, to_floats(storage, np.dtype(storage.hardware)))


def equal(left: Storage[S], right: Storage[S]) -> bool:
    if left.semiring is not right.semiring or left.shape != right.shape:
        return False
    if (
        type(left) is Dense is type(right)
        and left.scale[:2] == right.scale[:2]
        and not left.hardware
    ):
        return not np.count_nonzero(left.data != right.data)
    if left.is_sparse or right.is_sparse:
        ours, theirs = left.entries(), right.entries()
        return (
            np.array_equal(ours.rows, theirs.rows)
            and np.array_equal(ours.columns, theirs.columns)
            and equal(ours.values, theirs.values)
        )
    if left.hardware is not right.hardware:
        left, right = with_precision(left, None), with_precision(right, None)
    if isinstance(left, Arrayed) and isinstance(right, Arrayed):
        first, second = left.summands([right], 1).arrays
        return not np.count_nonzero(first != second)
    pairs = zip(left.items(), right.items(), strict=True)
    return not first_found(lambda a, b: (a is not b and a != b) or None, pairs)


def is_below(left: Storage[Any], right: Storage[Any]) -> bool:
    has_formulas = isinstance(left, Boxed) or isinstance(right, Boxed)
    if has_formulas and issubclass(left.semiring, Tropical):
        theirs = boxed(right)
        return are_below((entry, theirs.item(i, j)) for i, j, entry in boxed(left).cells())
    return equal(add(left, right), right)


def column_hash(column: Storage[S]) -> int:
    """A hash of one dense column that depends on its values alone."""
    column = with_precision(column, None)
    if isinstance(column, Boxed) and issubclass(column.semiring, Tropical):
        column = column.mapped(lambda entry: entry._of(value_for_hash(entry._value)))
    if not isinstance(column, Dense):
        return hash_of_scalars(column.items())
    # The residues of the values modulo a prime do not depend on the scale that they are on.
    column = column if column.scale.denominator % _PRIME else column.reduced()
    denominator, zero, _ = column.scale
    if not denominator % _PRIME:
        return 0
    data = column.data if column._full else np.where(column.data == zero, 0, column.data)
    residues = (data % _PRIME).astype(np.int64) * pow(denominator, -1, _PRIME) % _PRIME
    return hash(residues.tobytes())


def matrix_hash(storage: Storage[S]) -> int:
    rows, columns, values = storage.entries()
    places = (rows * storage.shape[1] + columns).astype(np.int64)
    return hash((storage.shape, places.tobytes(), column_hash(values)))
