"""Semirings whose elements are machine numbers as they stand: `Boolean`, and users' own."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Self, TypeVar

import numpy as np

from semiring._kernels.dense import boolean_product
from semiring._runtime.arrays import Array
from semiring._runtime.steps import OR_AND, Step
from semiring._storage.arrayed import Arrayed, Operands
from semiring.scalars.machine import MachineSemiring
from semiring.scalars.others import Boolean

M = TypeVar("M", bound=MachineSemiring[Any] | Boolean)


class Machine(Arrayed[M]):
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
