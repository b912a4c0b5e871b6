"""Bottlenecks and fuzzy relations.

>>> MaxMin(3) * MaxMin(5)
MaxMin(3)
"""

from __future__ import annotations

import math
from typing import Self, final

from semiring._symbolic.numbers import Number
from semiring.scalars.base import (
    NumberScalar,
    OrderedScalar,
)


@final
class MaxMin(NumberScalar, OrderedScalar):
    """A number or ±∞ under ⊕ = max and ⊗ = min. A closure gives the widest paths."""

    __slots__ = ()
    _value: Number
    _zero, _one = -math.inf, math.inf

    def __mul__(self, other: Self, /) -> Self:
        same = isinstance(other, MaxMin)
        return self._of(min(self._value, other._value)) if same else NotImplemented

    def left_residual(self, b: MaxMin, /) -> MaxMin:
        """The greatest x with min(self, x) ≤ b."""
        return self.one() if self <= b else b

    right_residual = left_residual

    def star(self) -> Self:
        return self.one()
