"""Entries in compressed rows. An absent entry is the semiring's zero."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from semiring._kernels.sparse import (
    CompressedRows,
    entry_rows,
    row_entries,
    row_starts,
    sparse_product,
    sparse_times_dense,
)
from semiring._runtime.arrays import Array
from semiring._storage.arrayed import Arrayed
from semiring._storage.base import Entries, Selection, Shape, Storage, indices
from semiring.errors import SemiringValueError, too_large_for_dense
from semiring.protocols import R, S

MAX_SIDE = 2**31 - 1
_ALL = slice(None)


class Sparse(Storage[S]):
    """`values` is a column with no zero in it. A row has each column once, in any order."""

    __slots__ = ("columns", "starts", "values")

    def __init__(self, width: int, starts: Array, columns: Array, values: Arrayed[S]) -> None:
        """Zeros among the values, as from terms that cancel, are dropped."""
        if not values.is_full():
            kept = values.finite()[:, 0]
            starts, columns = np.append(0, kept.cumsum())[starts], columns[kept]
            values = values.like(values.data[kept], True)
        self.semiring = values.semiring
        self.shape = (len(starts) - 1, width)
        self.starts = starts
        self.columns = columns.astype(np.uint32, copy=False)
        self.values = values

    @classmethod
    def scatter(cls, shape: Shape, rows: Array, columns: Array, values: Arrayed[S]) -> Sparse[S]:
        """From entries in any order. Repeated ones combine by ⊕."""
        if max(shape) > MAX_SIDE:
            raise SemiringValueError(f"a sparse matrix has at most {MAX_SIDE:,} rows and columns")
        keys = rows.astype(np.int64) * shape[1] + columns
        if (keys[1:] <= keys[:-1]).any():
            order = np.argsort(keys, kind="stable")
            keys, values = keys[order], values.take(order, _ALL)
            firsts = np.flatnonzero(np.diff(keys, prepend=-1))
            if len(firsts) < len(keys):
                keys, values = keys[firsts], values.summed(firsts)
        rows, columns = np.divmod(keys, max(shape[1], 1))
        return cls(shape[1], row_starts(rows, shape[0]), columns, values)

    @classmethod
    def below_each_other(cls, parts: Sequence[Sparse[S]]) -> Sparse[S]:
        starts = np.concatenate([[0], *(np.diff(part.starts) for part in parts)]).cumsum()
        arrays, _, _, wrap = parts[0].values.summands([part.values for part in parts[1:]], 1)
        columns = np.concatenate([part.columns for part in parts])
        return cls(parts[0].shape[1], starts, columns, wrap(np.concatenate(arrays)))

    def with_values(self, values: Arrayed[R]) -> Sparse[R]:
        return Sparse(self.shape[1], self.starts, self.columns, values)

    @property
    def is_sparse(self) -> bool:
        return True

    @property
    def hardware(self) -> np.dtype[np.floating] | None:
        return self.values.hardware

    def count_nonzero(self) -> int:
        return len(self.columns)

    def is_full(self) -> bool:
        return len(self.columns) == self.shape[0] * self.shape[1]

    def filled_rows(self) -> Array:
        return self.starts[1:] > self.starts[:-1]

    def item(self, row: int, column: int) -> S:
        low, high = self.starts[row : row + 2]
        found = np.flatnonzero(self.columns[low:high] == column)
        return self.values.item(low + found[0], 0) if len(found) else self.semiring.zero()

    def items(self) -> list[S]:
        return self.densified().items()

    def entries(self) -> Entries[S]:
        rows, columns = entry_rows(self.starts), self.columns.astype(np.int64)
        order = np.argsort(rows * self.shape[1] + columns, kind="stable")
        return Entries(rows, columns[order], self.values.take(order, _ALL))

    def take(self, rows: Selection, columns: Selection) -> Sparse[S]:
        chosen = self._rows(rows)
        if isinstance(columns, slice) and columns == _ALL:
            return chosen
        return chosen.transposed()._rows(columns).transposed()

    def _rows(self, rows: Selection) -> Sparse[S]:
        starts, positions = row_entries(self.starts, indices(rows, self.shape[0]))
        values = self.values.take(positions, _ALL)
        return Sparse(self.shape[1], starts, self.columns[positions], values)

    def transposed(self) -> Sparse[S]:
        order = np.argsort(self.columns)
        starts = row_starts(self.columns, self.shape[1])
        values = self.values.take(order, _ALL)
        return Sparse(self.shape[0], starts, entry_rows(self.starts)[order], values)

    def densified(self) -> Arrayed[S]:
        values = self.values
        try:
            data = np.full(self.shape, values.zero, values.data.dtype)
        except MemoryError:
            raise too_large_for_dense(self.shape, "keep it sparse, as with sparse=True") from None
        data[entry_rows(self.starts), self.columns] = values.data[:, 0]
        return values.like(data)

    def _raw(self, data: Array) -> CompressedRows:
        return CompressedRows(self.starts, self.columns, np.ascontiguousarray(data[:, 0]))

    def _longest_row(self) -> int:
        return int(np.diff(self.starts).max(initial=0))

    def times_sparse(self, other: Sparse[S]) -> Sparse[S]:
        (left, right), step, _, wrap = self.values.factors(other.values, self._longest_row())
        width = other.shape[1]
        starts, columns, data = sparse_product(step, self._raw(left), other._raw(right), width)
        return Sparse(width, starts, columns, wrap(data[:, None]))

    def times_dense(self, other: Arrayed[S]) -> Arrayed[S]:
        (left, right), step, zero, wrap = self.values.factors(other, self._longest_row())
        return wrap(sparse_times_dense(step, self._raw(left), right, zero))
