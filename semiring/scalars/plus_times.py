"""Ordinary arithmetic.

>>> PlusTimes("1/2").star()
PlusTimes(2)
"""

from __future__ import annotations

from fractions import Fraction
from typing import Self, final

import numpy as np
from numpy.typing import NDArray

from semiring._runtime.arrays import Array
from semiring._symbolic.numbers import Number, exact
from semiring.scalars.base import (
    InvertibleScalar,
    diverges,
    no_inverse,
    not_an_element,
)


@final
class PlusTimes(InvertibleScalar):
    """A rational under ordinary + and ×. A closure is (I − A)⁻¹."""

    __slots__ = ()
    _value: int | Fraction
    _zero, _one = 0, 1

    @classmethod
    def _read(cls, given: object) -> Number:
        number = exact(given)
        if isinstance(number, float):
            raise not_an_element(cls, given, "only finite numbers")
        return number

    @classmethod
    def _holds(cls, array: Array) -> NDArray[np.bool_]:
        return np.asarray(np.isfinite(array))

    def __add__(self, other: Self, /) -> Self:
        same = isinstance(other, PlusTimes)
        return self._of(self._value + other._value) if same else NotImplemented

    def __mul__(self, other: Self, /) -> Self:
        same = isinstance(other, type(self))
        return self._of(self._value * other._value) if same else NotImplemented

    def inverse(self) -> Self:
        if self._value == 0:
            raise no_inverse(self)
        return self._of(1 / Fraction(self._value))

    def __pow__(self, exponent: int, /) -> Self:
        if not isinstance(exponent, int):
            return NotImplemented
        return self._of((self if exponent >= 0 else self.inverse())._value ** abs(exponent))

    def star(self) -> Self:
        if not -1 < self._value < 1:
            raise diverges(self)
        return self._of(1 / Fraction(1 - self._value))
