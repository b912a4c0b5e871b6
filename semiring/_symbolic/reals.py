"""Real constants as numbers on which the source of the solver and of the checker runs unchanged.

>>> from semiring._symbolic.expressions import read
>>> root = Real.of(read(sympy.sqrt(2)))
>>> 5 * root > 7, to_value(root + root - 1)
(True, -1 + 2*sqrt(2))
"""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

import sympy

from semiring._symbolic import arithmetic, order, printing
from semiring._symbolic.arithmetic import Value
from semiring._symbolic.atoms import LARGEST_BITS, PLACES, Rational
from semiring._symbolic.expressions import to_expression
from semiring._symbolic.forms import Linear
from semiring.errors import SemiringValueError, brief


class Real:
    """A constant that lies within `radius` of `middle` / 2^PLACES.

    That interval settles nearly all comparisons. So the exact term is worked out only on need, and
    until then `source` holds the multiples of other reals that add up to it. The interval is in
    integers, since Arb's would need the lock on its precision for every sum.
    """

    __slots__ = ("middle", "radius", "source")

    def __init__(
        self, middle: int, radius: int, source: Linear | list[tuple[Rational, Real]]
    ) -> None:
        self.middle, self.radius, self.source = middle, radius, source

    @staticmethod
    def of(value: Real | Value) -> Real:
        return value if isinstance(value, Real) else _real(value)

    def exact(self) -> Linear:
        waiting = [self]  # Sums along a path are too deep for recursion.
        while not isinstance(self.source, Linear):
            real = waiting.pop()
            if isinstance(real.source, Linear):
                continue
            if unknown := [part for _, part in real.source if not isinstance(part.source, Linear)]:
                waiting += [real, *unknown]
                continue
            total = Linear(0)
            for factor, part in real.source:
                total = total.plus(part.exact() if factor == 1 else part.exact().times(factor))
            real.source = total
        return self.source

    def __add__(self, other: Real | Rational) -> Real:
        if not isinstance(other, Real):
            return self + _real(other) if other else self
        return Real(self.middle + other.middle, self.radius + other.radius, [(1, self), (1, other)])

    def __sub__(self, other: Real | Rational) -> Real:
        if not isinstance(other, Real):
            return self + -other
        return Real(
            self.middle - other.middle, self.radius + other.radius, [(1, self), (-1, other)]
        )

    def __mul__(self, factor: Rational) -> Real:
        if factor == 1 or not factor:
            return self if factor else _real(0)
        top, bottom = int(factor.numerator), int(factor.denominator)
        radius = self.radius * abs(top) // bottom + 2
        exact_factor = top if bottom == 1 else factor
        return Real(self.middle * top // bottom, radius, [(exact_factor, self)])

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Real:
        return self * -1

    def __rsub__(self, other: Rational) -> Real:
        return -self + other

    def __floordiv__(self, divisor: int) -> Real:
        """Every division comes out even, so that all rates have the denominator 1."""
        return self if divisor == 1 else self * Fraction(1, int(divisor))

    def __mod__(self, divisor: int) -> int:
        return 0

    def __abs__(self) -> int:
        """A whole number above its size, which is all that a bound needs."""
        return (abs(self.middle) + self.radius >> PLACES) + 1

    def _order(self, given: Real | Value) -> int:
        if given is self:
            return 0
        other = given if isinstance(given, Real) else _real(given)
        if abs(gap := self.middle - other.middle) > self.radius + other.radius:
            return 1 if gap > 0 else -1
        if self._is_built_like(other) or self.exact() == other.exact():
            return 0
        return arithmetic.compare(self.exact(), other.exact())

    def _is_built_like(self, other: Real, depth: int = 3) -> bool:
        """Most ties are a sum that was worked out twice. Seeing that saves a third of a solve."""
        ours, theirs = self.source, other.source
        if isinstance(ours, Linear) or isinstance(theirs, Linear) or not depth:
            return self is other
        return len(ours) == len(theirs) and all(
            m == n and (a is b or a._is_built_like(b, depth - 1))
            for (m, a), (n, b) in zip(ours, theirs, strict=True)
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Real | int | Fraction) and self._order(other) == 0

    def __lt__(self, other: Real | Rational) -> bool:
        return self._order(other) < 0

    def __le__(self, other: Real | Rational) -> bool:
        return self._order(other) <= 0

    def __gt__(self, other: Real | Rational) -> bool:
        return self._order(other) > 0

    def __ge__(self, other: Real | Rational) -> bool:
        return self._order(other) >= 0

    def __hash__(self) -> int:
        return order.hash_of_value(as_value(self))


@lru_cache(maxsize=1 << 12)
def _real(value: Value) -> Real:
    term = arithmetic.as_formula(value)
    assert isinstance(term, Linear)  # An extremum has symbols.
    found = term.approximation()
    if found is None:
        shown = brief(printing.text(term.expression()))
        raise SemiringValueError(f"the constant {shown} has no proved value below 2^{LARGEST_BITS}")
    return Real(*found, term)


def as_value(number: Real | Value) -> Value:
    return arithmetic.as_value(number.exact()) if isinstance(number, Real) else number


def to_value(number: Real | Value) -> sympy.Expr:
    return to_expression(as_value(number))
