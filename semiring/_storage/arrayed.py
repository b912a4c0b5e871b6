"""Entries as raw numbers in one array, on which the kernels run.

A subclass says which number stands for which element, and how two arrays are brought to a common
form in which nothing overflows. All arithmetic follows from that.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, Generic, NamedTuple, Self, TypeVar

import numpy as np

from semiring._kernels.dense import boolean_product, entrywise, product
from semiring._kernels.wide import wide_product
from semiring._runtime.arrays import Array
from semiring._runtime.steps import OR_AND, Step, as_raw
from semiring._storage.base import Entries, Selection, Storage
from semiring.protocols import S
from semiring.scalars.boolean import Boolean
from semiring.scalars.machine import MachineSemiring


class Operands(NamedTuple, Generic[S]):
    """Arrays that are ready for `step`. `wrap` turns its raw results into a storage."""

    arrays: list[Array]
    step: Step
    zero: float
    wrap: Callable[[Array], Arrayed[S]]


class Arrayed(Storage[S]):
    """`_full` says that no entry is the semiring's zero; False says nothing."""

    __slots__ = ("_full", "data")
    data: Array
    _full: bool

    @property
    @abstractmethod
    def zero(self) -> float:
        """The raw number of the semiring's zero."""

    @abstractmethod
    def like(self, data: Array, full: bool = False) -> Self:
        """A storage of some of the same raw numbers, and zeros."""

    @abstractmethod
    def summands(self, others: Sequence[Self], terms: int = 2) -> Operands[S]:
        """This storage and others of its class, with room for a ⊕ of so many entries."""

    @abstractmethod
    def factors(self, other: Self, terms: int) -> Operands[S]:
        """This storage and another of its class, with room for a ⊕ of so many products."""

    @abstractmethod
    def floats(self) -> Array:
        """The values, each rounded to a float."""

    @abstractmethod
    def integers(self) -> tuple[Array, int] | None:
        """Numerators and their denominator, or None if an entry is infinite or a float."""

    @property
    def is_sparse(self) -> bool:
        return False

    def finite(self) -> Array:
        """For each entry, whether it is not the semiring's zero."""
        mask: Array = self.data != self.zero
        return mask

    def count_nonzero(self) -> int:
        return self.shape[0] * self.shape[1] if self._full else int(np.count_nonzero(self.finite()))

    def is_full(self) -> bool:
        self._full = self._full or self.count_nonzero() == self.shape[0] * self.shape[1]
        return self._full

    def filled_rows(self) -> Array:
        if self._full:
            return np.full(self.shape[0], self.shape[1] > 0)
        return np.asarray(self.finite().any(axis=1))

    def item(self, row: int, column: int) -> S:
        return self.like(self.data[row : row + 1, column : column + 1]).items()[0]

    def entries(self) -> Entries[S]:
        finite = self.finite()
        rows, columns = finite.nonzero()
        return Entries(rows, columns, self.like(self.data[finite][:, None], True))

    def take(self, rows: Selection, columns: Selection) -> Self:
        if isinstance(rows, slice) or isinstance(columns, slice):
            return self.like(self.data[rows, columns], self._full)
        return self.like(self.data[np.ix_(rows, columns)], self._full)

    def transposed(self) -> Self:
        return self.like(np.ascontiguousarray(self.data.T), self._full)

    def densified(self) -> Self:
        return self

    def plus(self, other: Self) -> Arrayed[S]:
        (left, right), step, _, wrap = self.summands([other])
        return wrap(entrywise(step, left, right, multiplying=False))

    def times(self, other: Self) -> Arrayed[S]:
        (left, right), step, zero, wrap = self.factors(other, self.shape[1])
        return wrap(raw_product(step, left, right, zero))

    def times_entrywise(self, other: Self) -> Arrayed[S]:
        """Either may have a single entry, which then meets all of the other's."""
        (left, right), step, _, wrap = self.factors(other, 1)
        return wrap(entrywise(step, left, right, multiplying=True))

    def summed(self, firsts: Array) -> Arrayed[S]:
        """Of one column: the ⊕ of each run of rows, from the first row of each."""
        longest = int(np.diff(firsts, append=self.shape[0]).max())
        (data,), step, _, wrap = self.summands([], longest)
        return wrap(as_raw(step.add.reduceat(data, firsts), data.dtype))


def raw_product(step: Step, left: Array, right: Array, zero: float) -> Array:
    if left.dtype.hasobject:
        return wide_product(step, left, right, int(zero))
    return product(step, left, right, zero)


M = TypeVar("M", bound=MachineSemiring[Any] | Boolean)


class Machine(Arrayed[M]):
    """Elements that are machine numbers as they stand: those of `Boolean`, and users' own."""

    __slots__ = ()

    def __init__(self, semiring: type[M], data: Array, full: bool = False) -> None:
        self.semiring, self.shape, self.data, self._full = semiring, data.shape, data, full

    @property
    def zero(self) -> float:
        return self.semiring.zero()._value

    @property
    def _step(self) -> Step:
        return self.semiring._step() if issubclass(self.semiring, MachineSemiring) else OR_AND

    def like(self, data: Array, full: bool = False) -> Self:
        return type(self)(self.semiring, data, full)

    def summands(self, others: Sequence[Self], terms: int = 2) -> Operands[M]:
        return Operands([part.data for part in (self, *others)], self._step, self.zero, self.like)

    def factors(self, other: Self, terms: int) -> Operands[M]:
        return self.summands([other])

    def items(self) -> list[Any]:
        return list(map(self.semiring._of, self.data.ravel().tolist()))

    def floats(self) -> Array:
        return self.data.astype(np.float64)

    def integers(self) -> tuple[Array, int] | None:
        return None if self.data.dtype.kind == "f" else (self.data, 1)


class Truths(Machine[Boolean]):
    """Bytes that are 0 or 1."""

    __slots__ = ()

    def times(self, other: Self) -> Self:
        return self.like(boolean_product(self.data, other.data))
