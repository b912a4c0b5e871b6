"""Scalars of any semiring, as objects: for each row, a dict of the entries that are not zero."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from itertools import chain, product
from typing import Any

import numpy as np
import sympy

from semiring._runtime.arrays import Array
from semiring._storage.base import Entries, Selection, Shape, Storage, indices
from semiring._storage.kinds import from_values, has_array_form
from semiring._storage.sparse import Sparse
from semiring.protocols import S
from semiring.scalars.derived import substituted

Cell = tuple[int, int, S]


class Boxed(Storage[S]):
    __slots__ = ("_sparse", "rows")

    def __init__(
        self, semiring: type[S], shape: Shape, cells: Iterable[Cell[S]], sparse: bool
    ) -> None:
        """Repeated cells combine by ⊕. `sparse` is only remembered, for display and `tidy`."""
        self.semiring = semiring
        self.shape = shape
        self._sparse = sparse
        rows: list[dict[int, S]] = [{} for _ in range(shape[0])]
        for i, j, value in cells:
            row = rows[i]
            row[j] = row[j] + value if j in row else value
        zero = semiring.zero()
        self.rows = [
            {j: row[j] for j in sorted(row) if row[j] != zero} if row else row for row in rows
        ]

    @classmethod
    def of(cls, storage: Storage[S]) -> Boxed[S]:
        if isinstance(storage, Boxed):
            return storage
        rows, columns, values = storage.entries()
        cells = zip(rows.tolist(), columns.tolist(), values.items(), strict=True)
        return cls(storage.semiring, storage.shape, cells, storage.is_sparse)

    @classmethod
    def from_items(cls, semiring: type[S], shape: Shape, items: Iterable[S]) -> Storage[S]:
        storage, zero = cls(semiring, shape, (), False), semiring.zero()
        for (i, j), item in zip(product(*map(range, shape)), items, strict=True):
            if item != zero:
                storage.rows[i][j] = item
        return storage.tidy()

    def cells(self) -> list[Cell[S]]:
        return [(i, j, value) for i, row in enumerate(self.rows) for j, value in row.items()]

    def tidy(self) -> Storage[S]:
        """Entries that an array can hold go back into one."""
        if not has_array_form(self.semiring):
            return self
        rows: list[dict[int, Any]] = self.rows
        raw = [scalar._value for row in rows for scalar in row.values()]
        values = from_values(self.semiring, (len(raw), 1), raw)
        if values is None:
            return self
        storage = Sparse.scatter(self.shape, *self.places(), values)
        return storage if self._sparse else storage.densified()

    def _with(self, shape: Shape, cells: Iterable[Cell[S]]) -> Storage[S]:
        return Boxed(self.semiring, shape, cells, self._sparse).tidy()

    def mapped(self, function: Callable[[S], S]) -> Storage[S]:
        """Apply a function to each entry that is not zero."""
        return self._with(self.shape, ((i, j, function(x)) for i, j, x in self.cells()))

    def substituted(self, values: Mapping[sympy.Symbol, sympy.Expr]) -> Storage[S]:
        return self.mapped(lambda scalar: substituted(scalar, values))

    @property
    def is_sparse(self) -> bool:
        return self._sparse

    def count_nonzero(self) -> int:
        return sum(map(len, self.rows))

    def is_full(self) -> bool:
        return all(len(row) == self.shape[1] for row in self.rows)

    def filled_rows(self) -> Array:
        return np.array([bool(row) for row in self.rows], bool)

    def item(self, row: int, column: int) -> S:
        return self.rows[row].get(column, self.semiring.zero())

    def items(self) -> list[S]:
        zero = self.semiring.zero()
        return [row.get(j, zero) for row in self.rows for j in range(self.shape[1])]

    def entries(self) -> Entries[S]:
        values = [value for row in self.rows for value in row.values()]
        return Entries(*self.places(), Boxed.from_items(self.semiring, (len(values), 1), values))

    def places(self) -> tuple[Array, Array]:
        """The rows and the columns of the entries."""
        counts = np.fromiter(map(len, self.rows), np.int64)
        return np.arange(len(counts)).repeat(counts), np.fromiter(chain(*self.rows), np.int64)

    def take(self, rows: Selection, columns: Selection) -> Storage[S]:
        rows, columns = indices(rows, self.shape[0]), indices(columns, self.shape[1])
        places: dict[int, list[int]] = {}
        for place, j in enumerate(columns.tolist()):
            places.setdefault(j, []).append(place)
        cells = (
            (i, place, value)
            for i, source in enumerate(rows.tolist())
            for j, value in self.rows[source].items()
            for place in places.get(j, ())
        )
        return self._with((len(rows), len(columns)), cells)

    def transposed(self) -> Storage[S]:
        return self._with(self.shape[::-1], ((j, i, value) for i, j, value in self.cells()))

    def densified(self) -> Storage[S]:
        if not self._sparse:
            return self
        return Boxed(self.semiring, self.shape, self.cells(), False)

    def plus(self, other: Boxed[S]) -> Storage[S]:
        sparse = self._sparse and other._sparse
        return Boxed(self.semiring, self.shape, self.cells() + other.cells(), sparse).tidy()

    def times(self, other: Boxed[S]) -> Storage[S]:
        terms = (
            (i, j, left * right)
            for i, k, left in self.cells()
            for j, right in other.rows[k].items()
        )
        shape = (self.shape[0], other.shape[1])
        return Boxed(self.semiring, shape, terms, self._sparse and other._sparse).tidy()
