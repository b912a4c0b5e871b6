"""Max-plus and min-plus with a top element, in which every sum of powers has a value.

>>> CompleteMaxPlus(2).star(), CompleteMaxPlus.top() * CompleteMaxPlus.zero()
(CompleteMaxPlus('inf'), CompleteMaxPlus('-inf'))
"""

from __future__ import annotations

import math
from typing import Self, final

from semiring._symbolic.numbers import Number
from semiring.errors import SemiringValueError
from semiring.scalars.base import NumberScalar, OrderedScalar


class Complete(NumberScalar, OrderedScalar):
    """⊗ is +, and the zero absorbs even the top."""

    __slots__ = ()
    _value: Number
    _one = 0

    @classmethod
    def top(cls) -> Self:
        """The other infinity, which absorbs under ⊕."""
        return cls._of(cls._sign * math.inf)

    def __mul__(self, other: Self, /) -> Self:
        if not isinstance(other, type(self)):
            return NotImplemented
        for end in (self.zero(), self.top()):
            if end in (self, other):
                return end
        return self._of(self._value + other._value)

    def star(self) -> Self:
        """The sum of all powers: 0, or the top if they grow without bound."""
        return self.one() if self <= self.one() else self.top()

    def inverse(self) -> Self:
        """The negative of a finite element."""
        if isinstance(self._value, float):
            raise SemiringValueError(f"{self!r} is infinite, and has no inverse")
        return self._of(-self._value)


@final
class CompleteMaxPlus(Complete):
    """A rational or ±∞ under ⊕ = max and ⊗ = +. Every closure and residual exists."""

    __slots__ = ()
    _zero = -math.inf


@final
class CompleteMinPlus(Complete):
    """A rational or ±∞ under ⊕ = min and ⊗ = +. A negative cycle gives the distance −∞."""

    __slots__ = ()
    _sign = -1
    _zero = math.inf
