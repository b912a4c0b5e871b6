"""The winning term behind each entry of a product."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from semiring._kernels.sparse import row_entries, row_starts
from semiring._runtime.arrays import Array, spans
from semiring._storage import entrywise
from semiring._storage.arrayed import Arrayed
from semiring._storage.base import Storage
from semiring.errors import SemiringValueError
from semiring.matrix.display import Record
from semiring.matrix.matrix import Matrix
from semiring.matrix.vector import Vector
from semiring.protocols import Ordered, S, require
from semiring.scalars.complete import Complete
from semiring.scalars.tropical import MinPlus

X = TypeVar("X")
_ALL = slice(None)
_TERMS_AT_ONCE = 1 << 18


@dataclass(frozen=True)
class Witnesses(Record, Generic[X]):
    """A product, and for each of its entries the index k whose term A[i, k] ⊗ B[k, j] wins.

    Index it like the product. An entry that is the semiring's zero has the index -1.

    Attributes:
        product: `A @ B`.
        indices: The winners in the product's shape, and sparse if that is. τ stands for -1.
    """

    product: X
    indices: Matrix[MinPlus] | Vector[MinPlus] = field(repr=False)

    def __getitem__(self, place: int | tuple[int, int]) -> int:
        indices: Any = self.indices
        if not isinstance(found := indices[place], MinPlus):
            raise SemiringValueError("a witness of a matrix needs a row and a column")
        return -1 if found == MinPlus.zero() else int(found.value)

    def to_numpy(self) -> NDArray[np.int64]:
        """All the indices."""
        floats = self.indices.to_numpy(float)
        return np.where(np.isfinite(floats), floats, -1).astype(np.int64)


@overload
def witnesses(A: Matrix[Ordered], B: Matrix[Ordered]) -> Witnesses[Matrix[Ordered]]: ...
@overload
def witnesses(A: Matrix[Ordered], B: Vector[Ordered]) -> Witnesses[Vector[Ordered]]: ...
@overload
def witnesses(A: Vector[Ordered], B: Matrix[Ordered]) -> Witnesses[Vector[Ordered]]: ...
def witnesses(A: Any, B: Any) -> object:
    """`A @ B` with the index that wins each entry. Of several that tie, it is the first.

    >>> from semiring import MaxPlus
    >>> found = witnesses(Matrix(MaxPlus, [[1, 5], [3, 0]]), Vector(MaxPlus, [0, 0]))
    >>> found.product.tolist(), found[0], found[1]
    ([5, 3], 1, 0)
    """
    product = A @ B
    if not isinstance(product, Matrix | Vector):
        raise SemiringValueError("witnesses takes two matrices, or a matrix and a vector")
    require(A.semiring, "witnesses", "__le__")
    is_row = isinstance(A, Vector)
    left, whole = (x._storage.transposed() if is_row else x._storage for x in (A, product))
    rows, columns, _ = whole.entries()
    # Terms at the top of a complete semiring are equal, but their raw numbers are not.
    is_raw = len(rows) and not issubclass(A.semiring, Complete)
    if is_raw and isinstance(left, Arrayed) and isinstance(B._storage, Arrayed):
        winners = _of_arrays(left, B._storage)[rows, columns]
    else:
        winners = _of_entries(left, B._storage, whole)
    indices = entrywise.placed_like(whole, rows, columns, Vector(MinPlus, winners)._storage)
    return Witnesses(product, product._of(indices.transposed() if is_row else indices))


def _of_arrays(left: Arrayed[S], right: Arrayed[S]) -> Array:
    (a, b), step, _, _ = left.factors(right, 1)
    winners, b = np.empty((len(a), b.shape[1]), np.int64), np.ascontiguousarray(b.T)
    for low, high in spans(len(a), _TERMS_AT_ONCE // b.size):
        terms = step.multiply(a[low:high, None, :], b)
        wins = terms == step.add.reduce(terms, 2, keepdims=True)
        _require_winners(wins.any(axis=2).all())
        winners[low:high] = wins.argmax(axis=2)
    return winners


def _of_entries(left: Storage[S], right: Storage[S], product: Storage[S]) -> Array:
    """The winner of each entry of the product that is not zero, row by row."""
    ours, theirs, results = left.entries(), right.entries(), product.entries()
    starts, b = row_entries(row_starts(theirs.rows, right.shape[0]), ours.columns)
    a, width = np.repeat(np.arange(len(ours.rows)), np.diff(starts)), product.shape[1]
    terms = entrywise.product(ours.values.take(a, _ALL), theirs.values.take(b, _ALL))
    live = np.flatnonzero(terms.filled_rows())
    a, keys = a[live], (ours.rows[a] * width + theirs.columns[b])[live]
    places = np.searchsorted(results.rows * width + results.columns, keys)
    wins = entrywise.matches(terms.take(live, _ALL), results.values.take(places, _ALL))
    won, first = np.unique(places[wins], return_index=True)
    _require_winners(len(won) == len(results.rows))
    return np.asarray(ours.columns[a[wins][first]])


def _require_winners(holds: object) -> None:
    if not holds:
        raise SemiringValueError("an entry of the product equals none of its terms, so none wins")
