"""Semifields as users write them, which keep the laws of their protocols and no others."""

import operator
from dataclasses import dataclass
from fractions import Fraction

import sympy

from semiring import MaxPlus


@dataclass(frozen=True)
class Group:
    """The elements of an ordered group, and None for the zero."""

    value: tuple | None

    @classmethod
    def zero(cls):
        return cls(None)

    def __add__(self, other):
        if None in (self.value, other.value):
            return other if self.value is None else self
        return type(self)(self.join(self.value, other.value))

    def __mul__(self, other):
        if None in (self.value, other.value):
            return self.zero()
        return type(self)(self.times(self.value, other.value))

    def __le__(self, other):
        return self + other == other

    def star(self):
        if not self <= self.one():
            raise ValueError("it diverges")
        return self.one()


class Pair(Group):
    """Two numbers, with every operation entry by entry. It is ordered only in part."""

    one = classmethod(lambda cls: cls((0, 0)))
    join = staticmethod(lambda a, b: tuple(map(max, a, b)))
    times = staticmethod(lambda a, b: tuple(map(operator.add, a, b)))

    def inverse(self):
        return type(self)(tuple(-x for x in self.value))


class Ranked(Pair):
    """The same pairs in lexicographic order, which is total."""

    join = staticmethod(max)

    def root(self, k):
        return self if self.value is None else Ranked(tuple(Fraction(x, k) for x in self.value))


class Heisenberg(Group):
    """Unit upper triangular 3×3 matrices in lexicographic order. ⊗ does not commute."""

    one = classmethod(lambda cls: cls((0, 0, 0)))
    join = staticmethod(max)
    times = staticmethod(lambda a, b: (a[0] + b[0], a[1] + b[1], a[2] + b[2] + a[0] * b[1]))

    def inverse(self):
        x, y, z = self.value
        return Heisenberg((-x, -y, x * y - z))


@dataclass(frozen=True)
class Sealed:
    """A scalar that may hold symbols, and offers no way to replace them."""

    inner: MaxPlus

    zero = classmethod(lambda cls: cls(MaxPlus.zero()))
    one = classmethod(lambda cls: cls(MaxPlus.one()))

    def __add__(self, other):
        return type(self)(self.inner + other.inner)

    def __mul__(self, other):
        return type(self)(self.inner * other.inner)


class Open(Sealed):
    def subs(self, values: dict[sympy.Symbol, sympy.Expr]):
        return Open(self.inner.subs(values))
