"""Tropical numbers in compressed rows. An absent entry is the semiring's zero."""

from __future__ import annotations

from typing import Any

import numpy as np

from semiring._errors import SemiringValueError
from semiring._kernels.runtime import Array
from semiring._kernels.sparse import (
    Rows,
    entry_rows,
    row_entries,
    row_starts,
    sparse_product,
    sparse_times_dense,
)
from semiring._scalars.tropical import T
from semiring._storage.base import Entries, Selection, Shape, Storage, indices
from semiring._storage.dense import Dense, align, settle

MAX_SIDE = 2**31 - 1


class Sparse(Storage[T]):
    """`values` is a column of finite entries. A row has each column once, in any order."""

    __slots__ = ("columns", "starts", "values")

    def __init__(self, width: int, starts: Array, columns: Array, values: Dense[T]) -> None:
        self.semiring = values.semiring
        self.shape = (len(starts) - 1, width)
        self.starts = starts
        self.columns = columns.astype(np.uint32, copy=False)
        self.values = values

    @classmethod
    def scatter(cls, shape: Shape, rows: Array, columns: Array, values: Dense[T]) -> Sparse[T]:
        """From entries in any order. Repeated ones combine by ⊕."""
        if max(shape) > MAX_SIDE:
            raise SemiringValueError(f"a sparse matrix has at most {MAX_SIDE:,} rows and columns")
        keys, data = rows.astype(np.int64) * shape[1] + columns, values.data[:, 0]
        if not values.is_full():
            finite = values.finite()[:, 0]
            keys, data = keys[finite], data[finite]
        if (keys[1:] <= keys[:-1]).any():
            order = np.argsort(keys, kind="stable")
            keys = keys[order]
            firsts = np.flatnonzero(np.diff(keys, prepend=-1))
            keys, data = keys[firsts], np.maximum.reduceat(data[order], firsts)
        rows, columns = np.divmod(keys, max(shape[1], 1))
        merged = Dense(values.semiring, data[:, None], values.scale, True)
        return cls(shape[1], row_starts(rows, shape[0]), columns, merged)

    def with_values(self, values: Dense[Any]) -> Sparse[Any]:
        return Sparse(self.shape[1], self.starts, self.columns, values)

    @property
    def is_sparse(self) -> bool:
        return True

    @property
    def hardware(self) -> np.dtype[Any] | None:
        return self.values.hardware

    def is_full(self) -> bool:
        return len(self.columns) == self.shape[0] * self.shape[1]

    def largest_size(self) -> int:
        return self.values.largest_size()

    def filled_rows(self) -> Array:
        return self.starts[1:] > self.starts[:-1]

    def item(self, row: int, column: int) -> T:
        low, high = self.starts[row : row + 2]
        found = np.flatnonzero(self.columns[low:high] == column)
        return self.values.item(low + found[0], 0) if len(found) else self.semiring.zero()

    def items(self) -> list[T]:
        return self.densified().items()

    def entries(self) -> Entries:
        rows, columns = entry_rows(self.starts), self.columns.astype(np.int64)
        order = np.argsort(rows * self.shape[1] + columns, kind="stable")
        return Entries(rows, columns[order], self.values.take(order, slice(None)))

    def take(self, rows: Selection, columns: Selection) -> Sparse[T]:
        chosen = self._rows(rows)
        if isinstance(columns, slice) and columns == slice(None):
            return chosen
        return chosen.transposed()._rows(columns).transposed()

    def _rows(self, rows: Selection) -> Sparse[T]:
        starts, positions = row_entries(self.starts, indices(rows, self.shape[0]))
        values = self.values.take(positions, slice(None))
        return Sparse(self.shape[1], starts, self.columns[positions], values)

    def transposed(self) -> Sparse[T]:
        order = np.argsort(self.columns)
        starts = row_starts(self.columns, self.shape[1])
        values = self.values.take(order, slice(None))
        return Sparse(self.shape[0], starts, entry_rows(self.starts)[order], values)

    def densified(self) -> Dense[T]:
        values = self.values
        data = np.full(self.shape, values.scale.zero, values.data.dtype)
        data[entry_rows(self.starts), self.columns] = values.data[:, 0]
        return Dense(self.semiring, data, values.scale)

    def inverted(self) -> Sparse[T]:
        return self.with_values(self.values.inverted())

    def mirrored(self) -> Sparse[Any]:
        return self.with_values(self.values.mirrored())

    def scaled(self, scalar: T, on_left: bool = True) -> Sparse[T]:
        if scalar._is_zero:
            nothing = self.values.take(slice(0), slice(None))
            return Sparse(self.shape[1], np.zeros_like(self.starts), self.columns[:0], nothing)
        return self.with_values(self.values.scaled(scalar))

    def _raw(self, data: Array) -> Rows:
        return Rows(self.starts, self.columns, np.ascontiguousarray(data[:, 0]))

    def times_sparse(self, other: Sparse[T]) -> Sparse[T]:
        (left, right), scale = align((self.values, other.values), sum)
        starts, columns, data = sparse_product(self._raw(left), other._raw(right), other.shape[1])
        values = Dense(self.semiring, data[:, None], scale, True)
        return Sparse(other.shape[1], starts, columns, values)

    def times_dense(self, other: Dense[T]) -> Dense[T]:
        (left, right), scale = align((self.values, other), sum)
        data = sparse_times_dense(self._raw(left), right, scale.zero)
        return settle(self.semiring, data, scale, False)
