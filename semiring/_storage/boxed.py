"""Scalars of any semiring, as objects: for each row, a dict of the entries that are not zero."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from semiring._kernels.runtime import Array
from semiring._scalars.base import PLAIN
from semiring._scalars.protocols import S
from semiring._scalars.tropical import MaxPlus, MinPlus, Tropical
from semiring._storage.base import Entries, Selection, Shape, Storage, indices
from semiring._storage.dense import Dense
from semiring._storage.sparse import Sparse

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
        self.rows = [{j: row[j] for j in sorted(row) if row[j] != zero} for row in rows]

    @classmethod
    def of(cls, storage: Storage[S]) -> Boxed[S]:
        if isinstance(storage, Boxed):
            return storage
        rows, columns, values = storage.entries()
        cells = zip(rows.tolist(), columns.tolist(), values.items(), strict=True)
        return cls(storage.semiring, storage.shape, cells, storage.is_sparse)

    @classmethod
    def from_items(cls, semiring: type[S], shape: Shape, items: Iterable[S]) -> Storage[S]:
        cells = ((*divmod(k, shape[1]), item) for k, item in enumerate(items))
        return cls(semiring, shape, cells, False).tidy()

    def cells(self) -> list[Cell[S]]:
        return [(i, j, value) for i, row in enumerate(self.rows) for j, value in row.items()]

    def tidy(self) -> Storage[S]:
        """Tropical entries that are all rational go back to numeric storage."""
        semiring: type[Any] = self.semiring
        if not issubclass(semiring, Tropical):
            return self
        cells: list[Cell[Any]] = self.cells()
        numbers = [value._value for _, _, value in cells]
        if not all(isinstance(number, PLAIN) for number in numbers):
            return self
        values: Dense[Any] = Dense.from_numbers(semiring, (len(numbers), 1), numbers)
        storage = Sparse.scatter(self.shape, *_positions(cells), values)
        return storage if self._sparse else storage.densified()

    def _with(self, shape: Shape, cells: Iterable[Cell[S]]) -> Storage[S]:
        return Boxed(self.semiring, shape, cells, self._sparse).tidy()

    def mapped(self, function: Callable[[Any], S]) -> Storage[S]:
        """Apply a function to each entry that is not zero."""
        return self._with(self.shape, ((i, j, function(x)) for i, j, x in self.cells()))

    @property
    def is_sparse(self) -> bool:
        return self._sparse

    def is_full(self) -> bool:
        return all(len(row) == self.shape[1] for row in self.rows)

    def filled_rows(self) -> Array:
        return np.array([bool(row) for row in self.rows], bool)

    def item(self, row: int, column: int) -> S:
        return self.rows[row].get(column, self.semiring.zero())

    def items(self) -> list[S]:
        zero = self.semiring.zero()
        return [row.get(j, zero) for row in self.rows for j in range(self.shape[1])]

    def entries(self) -> Entries:
        cells = self.cells()
        values = Boxed.from_items(self.semiring, (len(cells), 1), (x for _, _, x in cells))
        return Entries(*_positions(cells), values)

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

    def scaled(self, scalar: S, on_left: bool = True) -> Storage[S]:
        return self.mapped(lambda value: scalar * value if on_left else value * scalar)

    def inverted(self) -> Storage[S]:
        return self.mapped(lambda value: value.inverse())

    def mirrored(self) -> Storage[Any]:
        other: Any = MinPlus if issubclass(self.semiring, MaxPlus) else MaxPlus
        cells: list[Cell[Any]] = self.cells()
        negated = ((i, j, other._of(value.inverse()._value)) for i, j, value in cells)
        return Boxed(other, self.shape, negated, self._sparse)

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


def _positions(cells: list[Cell[Any]]) -> tuple[Array, Array]:
    return np.array([c[0] for c in cells], np.int64), np.array([c[1] for c in cells], np.int64)
