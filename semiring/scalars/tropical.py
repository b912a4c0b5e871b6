"""The max-plus and min-plus scalars: one implementation, two orders.

>>> MaxPlus(3) + MaxPlus(5), MinPlus(3) + MinPlus(5), MaxPlus("1/3") * MaxPlus(0.5)
(MaxPlus(5), MinPlus(3), MaxPlus('5/6'))
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import ClassVar, Self, TypeVar, final

import numpy as np
import sympy
from numpy.typing import NDArray

from semiring._runtime.arrays import Array
from semiring._symbolic import arithmetic, expressions, order
from semiring._symbolic.arithmetic import Value
from semiring._symbolic.conditions import TRUE, Condition
from semiring._symbolic.numbers import BadValueError, exact, quotient
from semiring._symbolic.pruning import pruned_where
from semiring.errors import SemiringTypeError, SemiringValueError
from semiring.protocols import require
from semiring.scalars.base import (
    PLAIN,
    InvertibleScalar,
    OrderedScalar,
    diverges,
    no_inverse,
    read_index,
    read_value,
)
from semiring.scalars.contents import expressions_in


class Tropical(InvertibleScalar, OrderedScalar):
    """⊗ is +, and ⊕ is the maximum where `_sign` is 1 and the minimum where it is -1.

    `_value` is a sympy expression, or one of the `PLAIN` types: an `int`, a `Fraction`, or a
    `float`, which is always the infinite zero. `_read` checks a user's value, `_holds` checks
    an array of them, and `_of` wraps one that needs no check. `zero()` and `one()` wrap the
    numbers `_zero` and `_one`.
    """

    __slots__ = ()
    _name: ClassVar[str]
    _zero_text: ClassVar[str]
    _zero_latex: ClassVar[str]

    @classmethod
    def _read(cls, given: object) -> Value:
        return cls._element(read_value(given))

    @classmethod
    def _element(cls, value: Value) -> Value:
        if isinstance(value, float) and value * cls._sign > 0:
            cause = f"is {value:+}, which no {cls._name} matrix holds"
            raise BadValueError.because(cause, _fault="wrong infinity")
        return value

    @classmethod
    def _holds(cls, array: Array) -> NDArray[np.bool_]:
        return array < np.inf if cls._sign > 0 else array > -np.inf

    @property
    def _is_zero(self) -> bool:
        return isinstance(self._value, float)

    def __add__(self, other: Self, /) -> Self:
        if not isinstance(other, type(self)):
            return NotImplemented
        left, right = self._value, other._value
        if isinstance(left, PLAIN) and isinstance(right, PLAIN):
            return self if (left > right) == (self._sign > 0) else other
        if self._is_zero or other._is_zero:
            return other if self._is_zero else self
        return self._of(arithmetic.extremum(self._sign, (left, right)))

    def __mul__(self, other: Self, /) -> Self:
        if not isinstance(other, type(self)):
            return NotImplemented
        left, right = self._value, other._value
        if isinstance(left, float) or isinstance(right, float):
            return self.zero()
        if isinstance(left, PLAIN) and isinstance(right, PLAIN):
            return self._of(left + right)
        return self._of(arithmetic.plus(left, right))

    def __pow__(self, exponent: int | Fraction | sympy.Expr, /) -> Self:
        """The power under ⊗, which is an ordinary multiple. Any real exponent serves."""
        if isinstance(exponent, sympy.Expr) and not exponent.is_Number:
            if not self._is_zero:
                return type(self)(self.value * exponent)
            return self if type(self)(exponent * self._sign) > self.one() else self**-1
        factor = exact(exponent)
        if isinstance(factor, float):
            raise SemiringValueError(f"an exponent must be finite, not {factor}")
        if factor == 0:
            return self.one()
        if self._is_zero:
            if factor < 0:
                raise no_inverse(self)
            return self
        if isinstance(self._value, PLAIN):
            return self._of(self._value * factor)
        return self._of(arithmetic.times(factor, self._value))

    def inverse(self) -> Self:
        """The inverse under ⊗: the negative."""
        return self._of(-self._value) if isinstance(self._value, int | Fraction) else self**-1

    def root(self, k: int, /) -> Self:
        """The k-th root under ⊗: the number divided by k."""
        if type(self._value) is int:
            return self._of(quotient(self._value, read_index(k)))
        return self ** Fraction(1, read_index(k))

    def _logarithm(self) -> float:
        return self._sign * float(self)

    def __le__(self, other: Self, /) -> bool:
        """Whether `self + other == other`. In min-plus, that reverses the order of numbers.

        With symbols it is True if that holds for all their values, and False if for none.
        Otherwise it raises `UndecidableError`.
        """
        if not isinstance(other, type(self)):
            return NotImplemented
        left, right = self._value, other._value
        if isinstance(left, PLAIN) and isinstance(right, PLAIN):
            return left <= right if self._sign > 0 else right <= left
        return are_below([(self, other)])

    def star(self, *, assuming: object = None) -> Self:
        """The sum of all powers: 0, unless they grow without bound. See `Matrix.star`."""
        return self._star(expressions.read_assumption(assuming, expressions_in(self)))

    def _star(self, assuming: Condition) -> Self:
        one = self.one()
        if self <= one if assuming is TRUE else are_below([(self, one)], assuming):
            return one
        raise diverges(self)

    def _where(self, assuming: Condition) -> Self:
        """Without the terms that are needed only where the condition fails."""
        value = self._value
        if isinstance(value, PLAIN):
            return self
        return self._of(arithmetic.as_value(pruned_where(value, assuming)))

    def _subs(self, values: Mapping[sympy.Symbol, sympy.Expr]) -> Self:
        if isinstance(self._value, PLAIN):
            return self
        return self._of(self._element(expressions.substituted(self._value, values)))

    def __str__(self) -> str:
        return self._zero_text if self._is_zero else super().__str__()

    def _typeset(self, shorten: bool) -> str:
        return self._zero_latex if self._is_zero else super()._typeset(shorten)


@final
class MaxPlus(Tropical):
    """A number under ⊕ = max and ⊗ = +. Its zero is ε = −∞.

    It takes an integer, a fraction, a float (as the decimal that it prints as), text such as
    `"1/3"` or `"-inf"`, or a real sympy expression.
    """

    __slots__ = ()
    _sign = 1
    _zero, _one = -math.inf, 0
    _name = "max-plus"
    _zero_text = "ε"
    _zero_latex = r"\varepsilon"

    def _opposite(self) -> MinPlus:
        return MinPlus._of(self._value)


@final
class MinPlus(Tropical):
    """A number under ⊕ = min and ⊗ = +. Its zero is τ = +∞. It takes what `MaxPlus` takes."""

    __slots__ = ()
    _sign = -1
    _zero, _one = math.inf, 0
    _name = "min-plus"
    _zero_text = "τ"
    _zero_latex = r"\tau"

    def _opposite(self) -> MaxPlus:
        return MaxPlus._of(self._value)


T = TypeVar("T", bound=Tropical)


def are_below(pairs: Iterable[tuple[T, T]], assuming: Condition = TRUE) -> bool:
    """`<=` for all the pairs together."""
    finite = []
    for low, high in pairs:
        if not low._is_zero:
            if high._is_zero:
                return False
            finite.append((low._value, high._value) if low._sign > 0 else (high._value, low._value))
    return order.is_at_most(finite, assuming)


def require_tropical(semiring: type, purpose: str) -> None:
    require(semiring, purpose)
    if not issubclass(semiring, Tropical):
        raise SemiringTypeError(f"{purpose} is for MaxPlus and MinPlus, not {semiring.__name__}")


def opposite(semiring: type[Tropical]) -> type[Tropical]:
    return MinPlus if semiring is MaxPlus else MaxPlus
