"""Four more semirings: reachability, bottlenecks, probabilities and ordinary arithmetic.

>>> MaxMin(3) * MaxMin(5), MaxTimes("1/2") * MaxTimes(0.5), PlusTimes("1/2").star()
(MaxMin(3), MaxTimes('1/4'), PlusTimes(2))
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Self, final

import numpy as np
from numpy.typing import NDArray
from sympy.logic.boolalg import BooleanAtom

from semiring._runtime.arrays import Array
from semiring._symbolic.numbers import BadValueError, Number, exact
from semiring.errors import brief
from semiring.scalars.base import NumberScalar, OrderedScalar, diverges, no_inverse


def _outside(semiring: type, value: object, elements: str) -> BadValueError:
    return BadValueError.because(f"is {brief(value)}, but {semiring.__name__} holds {elements}")


@final
class Boolean(OrderedScalar):
    """True or False under ⊕ = or and ⊗ = and. A closure says which nodes reach which."""

    __slots__ = ()
    _value: int
    _zero, _one = 0, 1

    @classmethod
    def _read(cls, given: object) -> Number:
        is_truth = isinstance(given, bool | np.bool_ | BooleanAtom)
        number = int(bool(given)) if is_truth else exact(given)
        if number not in (0, 1):
            raise _outside(cls, given, "only True, False, 1 and 0")
        return number

    @classmethod
    def _holds(cls, array: Array) -> NDArray[np.bool_]:
        return np.asarray((array == 0) | (array == 1))

    @property
    def value(self) -> bool:
        """The plain truth value."""
        return bool(self._value)

    def __mul__(self, other: Self, /) -> Self:
        return (other if self else self) if isinstance(other, Boolean) else NotImplemented

    def star(self) -> Self:
        return self.one()

    def inverse(self) -> Self:
        if not self:
            raise no_inverse(self)
        return self

    def __bool__(self) -> bool:
        return self.value

    def _literal(self) -> str:
        return str(self.value)


@final
class MaxMin(NumberScalar, OrderedScalar):
    """A number or ±∞ under ⊕ = max and ⊗ = min. A closure gives the widest paths."""

    __slots__ = ()
    _value: Number
    _zero, _one = -math.inf, math.inf

    def __mul__(self, other: Self, /) -> Self:
        same = isinstance(other, MaxMin)
        return self._of(min(self._value, other._value)) if same else NotImplemented

    def star(self) -> Self:
        return self.one()


class _Product(NumberScalar):
    """A rational under ⊗ = ×."""

    __slots__ = ()
    _value: int | Fraction
    _zero, _one = 0, 1

    def __mul__(self, other: Self, /) -> Self:
        same = isinstance(other, type(self))
        return self._of(self._value * other._value) if same else NotImplemented

    def inverse(self) -> Self:
        if self._value == 0:
            raise no_inverse(self)
        return self._of(1 / Fraction(self._value))

    def __truediv__(self, other: Self, /) -> Self:
        return self * other.inverse() if isinstance(other, type(self)) else NotImplemented

    def __pow__(self, exponent: int, /) -> Self:
        if not isinstance(exponent, int):
            return NotImplemented
        return self._of((self if exponent >= 0 else self.inverse())._value ** abs(exponent))


@final
class MaxTimes(_Product, OrderedScalar):
    """A rational ≥ 0 under ⊕ = max and ⊗ = ×. A closure gives the most probable paths."""

    __slots__ = ()

    @classmethod
    def _read(cls, given: object) -> Number:
        number = exact(given)
        if not 0 <= number < math.inf:
            raise _outside(cls, given, "only finite numbers from 0 up")
        return number

    @classmethod
    def _holds(cls, array: Array) -> NDArray[np.bool_]:
        return np.asarray((array >= 0) & (array < np.inf))

    def star(self) -> Self:
        if self._value > 1:
            raise diverges(self)
        return self.one()


@final
class PlusTimes(_Product):
    """A rational under ordinary + and ×. A closure is (I − A)⁻¹."""

    __slots__ = ()

    @classmethod
    def _read(cls, given: object) -> Number:
        number = exact(given)
        if isinstance(number, float):
            raise _outside(cls, given, "only finite numbers")
        return number

    @classmethod
    def _holds(cls, array: Array) -> NDArray[np.bool_]:
        return np.asarray(np.isfinite(array))

    def __add__(self, other: Self, /) -> Self:
        same = isinstance(other, PlusTimes)
        return self._of(self._value + other._value) if same else NotImplemented

    def star(self) -> Self:
        if not -1 < self._value < 1:
            raise diverges(self)
        return self._of(1 / Fraction(1 - self._value))
