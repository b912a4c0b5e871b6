"""Probabilities, growth factors and exchange rates, with their roots held exactly.

>>> MaxTimes("1/2") * MaxTimes(0.5), (MaxTimes(2) * MaxTimes(3)).root(2)
(MaxTimes('1/4'), MaxTimes(sqrt(6)))
"""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from numbers import Rational
from typing import Any, NamedTuple, Self, final

import numpy as np
import sympy
from flint import fmpq
from numpy.typing import NDArray

from semiring._runtime.arrays import Array
from semiring._symbolic.numbers import exact, to_sympy
from semiring.errors import LimitError
from semiring.scalars.base import (
    InvertibleScalar,
    OrderedScalar,
    no_inverse,
    not_an_element,
    ordered_star,
    read_index,
)
from semiring.scalars.dual import Dual, cast_scalar

_MOST_BITS, _BITS_IN_ITERATIONS, _BITS_TO_FACTOR = 1 << 24, 1 << 14, 64


class Root(NamedTuple):
    """The positive `order`-th root of `base`. Its powers are long, which FLINT is made for."""

    base: fmpq
    order: int

    def raised_to(self, exponent: int) -> fmpq:
        """For a multiple of the index, which makes it rational."""
        factors = exponent // self.order
        if abs(factors) > 1 and (self.base.height_bits() - 1) * abs(factors) > _MOST_BITS:
            raise LimitError(f"a power in MaxTimes would have over {_MOST_BITS:,} bits")
        return self.base**factors


def _fraction(number: fmpq) -> Fraction:
    return Fraction(int(number.p), int(number.q))


@lru_cache
def _prime_factors(number: int) -> list[int]:
    return list(map(int, sympy.factorint(number, multiple=True)))


@final
class MaxTimes(InvertibleScalar, OrderedScalar):
    """A rational ≥ 0, or a root of one, under ⊕ = max and ⊗ = ×.

    A closure gives the most probable paths, and an eigenvalue the best geometric mean of a cycle.
    """

    __slots__ = ()
    _value: Any  # A rational, or a `Root` of the least index, so that equal numbers look alike.
    _zero, _one = 0, 1

    @classmethod
    def _read(cls, given: object) -> Any:
        if isinstance(given, sympy.Mul):
            return math.prod(map(cls, given.args), start=cls.one())._value
        if isinstance(given, sympy.Pow) and given.exp.is_Rational:
            return (cls(given.base) ** Fraction(given.exp.p, given.exp.q))._value
        if isinstance(given, sympy.Expr) and not given.is_Number:
            raise not_an_element(cls, given, "only rationals and their roots")
        number = exact(given)
        if not 0 <= number < math.inf:
            raise not_an_element(cls, given, "only finite numbers from 0 up")
        return number

    @classmethod
    def _holds(cls, array: Array) -> NDArray[np.bool_]:
        return np.asarray((array >= 0) & (array < np.inf))

    @classmethod
    def _of_root(cls, base: fmpq, index: int) -> Self:
        for prime in _prime_factors(index):
            top = base.p.root(prime)
            if top**prime == base.p and (bottom := base.q.root(prime)) ** prime == base.q:
                base, index = fmpq(top, bottom), index // prime
        value: Any = _fraction(base) if index == 1 else Root(base, index)
        return cls._of(value)

    @property
    def _root(self) -> Root:
        value = self._value
        return value if type(value) is Root else Root(fmpq(value.numerator, value.denominator), 1)

    def _as_rationals(self, other: Self) -> tuple[Any, Any, int]:
        """Both raised to a common index, and that index."""
        if type(self._value) is not Root and type(other._value) is not Root:
            return self._value, other._value, 1
        ours, theirs = self._root, other._root
        index = math.lcm(ours.order, theirs.order)
        return ours.raised_to(index), theirs.raised_to(index), index

    def __le__(self, other: Self, /) -> bool:
        if not isinstance(other, MaxTimes):
            return NotImplemented
        left, right, _ = self._as_rationals(other)
        return bool(left <= right)

    def __add__(self, other: Self, /) -> Self:
        return (other if self <= other else self) if isinstance(other, MaxTimes) else NotImplemented

    def __mul__(self, other: Self, /) -> Self:
        if not isinstance(other, MaxTimes):
            return NotImplemented
        left, right, index = self._as_rationals(other)
        return self._of(left * right) if index == 1 else self._of_root(left * right, index)

    def __pow__(self, exponent: int | Fraction, /) -> Self:
        """Any rational exponent serves."""
        if not isinstance(exponent, Rational):
            return NotImplemented
        if exponent < 0 and self._value == 0:
            raise no_inverse(self)
        base, index = self._root
        power = Root(base, 1).raised_to(int(exponent.numerator))
        return self._of_root(power, index * int(exponent.denominator))

    def inverse(self) -> Self:
        return self**-1

    def root(self, k: int, /) -> Self:
        return self ** Fraction(1, read_index(k))

    def star(self) -> Self:
        return ordered_star(self)

    def _logarithm(self) -> float:
        base, index = self._root
        return (math.log(int(base.p)) - math.log(int(base.q))) / index

    def _opposite(self) -> MinTimes:
        return MinTimes._of(self)

    def _sympy_(self) -> sympy.Expr:
        base, index = self._root
        # To tidy a root, sympy would factor its base.
        is_tidied = index == 1 or base.height_bits() < _BITS_TO_FACTOR
        root: sympy.Expr = sympy.root(to_sympy(_fraction(base)), index, evaluate=is_tidied)
        return root

    def __reduce__(self) -> tuple[object, ...]:
        base, index = self._root
        if index == 1:
            return super().__reduce__()
        return operator.pow, (self._of(_fraction(base)), Fraction(1, index))


@final
class MinTimes(Dual[MaxTimes]):
    """A rational > 0, or a root of one, under ⊕ = min and ⊗ = ×. Its zero is τ = +∞."""

    __slots__ = ()
    _recipe = (Dual.over, (MaxTimes,))

    def __float__(self) -> float:
        return float(self.value)


def have_grown_long(semiring: type, scalars: Iterable[object]) -> bool:
    """Where ⊗ multiplies, each step of an iteration that drifts makes its numbers longer."""
    if semiring not in (MaxTimes, MinTimes):
        return False
    bases = (cast_scalar(scalar, MaxTimes)._root.base for scalar in scalars)
    return any(base.height_bits() > _BITS_IN_ITERATIONS for base in bases)
