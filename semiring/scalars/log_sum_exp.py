"""Probabilities that are held as their logarithms, in floats."""

from __future__ import annotations

import math
from typing import Self, final

import numpy as np
from numpy.typing import NDArray

from semiring._runtime.arrays import Array
from semiring.scalars.base import diverges, no_inverse, not_an_element
from semiring.scalars.machine import MachineSemiring


@final
class LogSumExp(MachineSemiring[float], dtype=np.float64, zero=-math.inf, one=0.0):
    """log x under ⊕ = log(eᵃ + eᵇ) and ⊗ = +. It rounds, but neither overflows nor underflows.

    >>> LogSumExp(-1000) + LogSumExp(-1000)
    LogSumExp(-999.3068528194401)
    """

    __slots__ = ()

    @classmethod
    def _read(cls, given: object) -> float:
        if (number := super()._read(given)) == math.inf:
            raise not_an_element(cls, given, "no +∞")
        return number

    @classmethod
    def _holds(cls, array: Array) -> NDArray[np.bool_]:
        return super()._holds(array) & (array < np.inf)

    @staticmethod
    def add(a: float, b: float) -> float:
        low, high = min(a, b), max(a, b)
        return high if low == -math.inf else high + math.log1p(math.exp(low - high))

    @staticmethod
    def multiply(a: float, b: float) -> float:
        return a + b

    def inverse(self) -> Self:
        if self == self.zero():
            raise no_inverse(self)
        return self._of(-self._value)

    def star(self) -> Self:
        """−log(1 − eᵃ), by whichever formula keeps its digits."""
        a = self._value
        if a >= 0:
            raise diverges(self)
        return self._of(-math.log(-math.expm1(a)) if a > -1 else -math.log1p(-math.exp(a)))
