"""Powers, and scalars of an ordered semifield written additively for a kernel's source."""

from __future__ import annotations

import operator
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import total_ordering
from typing import Any, Generic, Self, TypeVar, cast

from semiring.errors import SemiringValueError, brief
from semiring.protocols import Divisible, S
from semiring.scalars.derived import hash_of_scalars

Factor = TypeVar("Factor")


def power(base: Factor, exponent: int, times: Callable[[Factor, Factor], Factor]) -> Factor:
    """The product of one or more equal factors, by repeated squaring."""
    result = base  # It stands for the exponent's leading binary digit.
    for bit in f"{exponent:b}"[1:]:
        result = times(result, result)
        if bit == "1":
            result = times(result, base)
    return result


class IncomparableError(SemiringValueError):
    """An algorithm that needs a total order has met two elements of which neither is greater."""


def is_at_most(a: Divisible, b: Divisible) -> bool:
    """`a <= b`, where False proves that b is less. In a partial order, it would not."""
    if a <= b:
        return True
    if b <= a:
        return False
    raise IncomparableError(
        f"this needs a total order, but {type(a).__name__} cannot compare "
        f"{brief(a, 80)} and {brief(b, 80)}"
    )


def lesser(a: Any, b: Any) -> Any:
    """The meet. In a semifield it needs no comparison, which symbols may leave open."""
    if hasattr(a, "meet"):
        return a.meet(b)
    if hasattr(a, "root") and a.zero() not in (a, b):
        return (a.inverse() + b.inverse()).inverse()
    if (greater := a + b) not in (a, b):
        raise unordered(a, b)
    return b if greater == a else a


def unordered(a: object, b: object) -> SemiringValueError:
    return SemiringValueError(f"meet needs ordered entries, but {brief(a)} and {brief(b)} are not")


def rational_power(scalar: S, exponent: int | Fraction) -> S:
    """A negative exponent needs `inverse`, and a fraction `root`."""
    if not exponent:
        return scalar.one()
    given: Any = scalar
    base = given if exponent > 0 else given.inverse()
    whole = power(base, abs(int(exponent.numerator)), operator.mul)
    return cast(S, whole if exponent.denominator == 1 else whole.root(exponent.denominator))


def logarithm(scalar: object) -> float:
    """A float that rises with a finite scalar and makes ⊗ a sum, or 0 if none is known."""
    with suppress(OverflowError, TypeError):
        return getattr(scalar, "_logarithm", float)()
    return 0


@total_ordering
class Additive(Generic[Divisible]):
    """A finite scalar as a number, on which the solver's and the checker's source runs unchanged.

    `+` is ⊗, a multiple is a power, and a quotient is a root. The integer 0, with which kernels
    start, stands for the one. An infinite float only takes part in comparisons.
    """

    __slots__ = ("_negative", "scalar")

    def __init__(self, scalar: Divisible) -> None:
        self.scalar = scalar
        self._negative: Additive[Divisible] | None = None

    def scalar_of(self, other: object) -> Divisible:
        return other.scalar if isinstance(other, Additive) else self.scalar.one()

    def __add__(self, other: Additive[Divisible] | int) -> Additive[Divisible]:
        return Additive(self.scalar * other.scalar) if isinstance(other, Additive) else self

    def __mul__(self, factor: int | Fraction) -> Additive[Divisible]:
        return self if factor == 1 else Additive(rational_power(self.scalar, factor))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Additive[Divisible]:
        if self._negative is None:  # Each arc takes off the same rate.
            self._negative = Additive(self.scalar.inverse())
        return self._negative

    def __sub__(self, other: Additive[Divisible] | int) -> Additive[Divisible]:
        return self + -other

    def __rsub__(self, zero: int) -> Additive[Divisible]:
        return -self

    def __floordiv__(self, divisor: int) -> Additive[Divisible]:
        """Every division comes out even, so that all rates have the denominator 1."""
        scalar: Any = self.scalar
        return self if divisor == 1 else Additive(scalar.root(int(divisor)))

    def __mod__(self, divisor: int) -> int:
        return 0

    def __abs__(self) -> int:
        """Sizes only guard machine integers, which never hold these."""
        return 0

    def __eq__(self, other: object) -> bool:
        return not isinstance(other, float) and bool(self.scalar == self.scalar_of(other))

    def __le__(self, other: Self | float) -> bool:
        if isinstance(other, float):
            return other > 0
        return is_at_most(self.scalar, self.scalar_of(other))

    def __hash__(self) -> int:
        return hash_of_scalars([self.scalar])
