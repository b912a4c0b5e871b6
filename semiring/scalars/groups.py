"""Powers, and scalars of an ordered semifield written additively for a kernel's source."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import total_ordering
from typing import Generic, Self, TypeVar

from semiring.errors import SemiringValueError, brief
from semiring.protocols import Divisible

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


@total_ordering
class Additive(Generic[Divisible]):
    """`+` is ⊗ and `-` divides. The integer 0, with which kernels start, stands for the one."""

    __slots__ = ("scalar",)

    def __init__(self, scalar: Divisible) -> None:
        self.scalar = scalar

    def _scalar_of(self, other: object) -> Divisible:
        return other.scalar if isinstance(other, Additive) else self.scalar.one()

    def __add__(self, other: Self | int) -> Additive[Divisible]:
        return Additive(self.scalar * self._scalar_of(other))

    __radd__ = __add__

    def __sub__(self, other: Self | int) -> Additive[Divisible]:
        return Additive(self.scalar * self._scalar_of(other).inverse())

    def __rsub__(self, zero: int) -> Additive[Divisible]:
        return Additive(self.scalar.inverse())

    def __rmul__(self, count: int) -> Additive[Divisible]:
        return Additive(power(self.scalar, count, operator.mul) if count else self.scalar.one())

    def __eq__(self, other: object) -> bool:
        return bool(self.scalar == self._scalar_of(other))

    def __lt__(self, other: Self | int) -> bool:
        return not is_at_most(self._scalar_of(other), self.scalar)
