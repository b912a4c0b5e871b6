"""What the constructions share: an element is a tuple of other semirings' elements.

A construction is a subclass that says what ⊕ and ⊗ are, and has an `over` that calls `_over`.
"""

from __future__ import annotations

import operator
from collections.abc import Mapping
from fractions import Fraction
from numbers import Rational
from typing import Any, ClassVar, Self

import sympy

from semiring.errors import SemiringTypeError, brief
from semiring.protocols import is_ordered, require
from semiring.scalars.base import unwrapped
from semiring.scalars.derived import (
    Derived,
    derive,
    entry_latex,
    entry_source,
    entry_text,
    hash_of_scalars,
    substituted,
)
from semiring.scalars.groups import rational_power


class _Absent:
    """Hides an inherited method that the parts do not allow."""

    def __get__(self, element: object, semiring: type) -> object:
        raise AttributeError(f"the parts of {semiring.__name__} do not allow this operation")


class Composite(Derived):
    """It takes a value for each of its parts, or a tuple of them."""

    __slots__ = ("_parts",)
    _parts: tuple[Any, ...]
    _is_partly_ordered: ClassVar[bool] = False

    def __init__(self, *given: object) -> None:
        if len(given) == 1 and isinstance(given[0], type(self)):
            self._parts = given[0]._parts
        else:
            self._parts = self._read(*given)

    @classmethod
    def _read(cls, *given: object) -> tuple[Any, ...]:
        """By default it is a pair."""
        pair = given[0] if len(given) == 1 else given
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise SemiringTypeError(f"{cls.__name__} takes a pair, not {brief(pair)}")
        return element(cls._inner(0), pair[0]), element(cls._inner(-1), pair[1])

    @classmethod
    def _over(
        cls, *arguments: object, is_partly_ordered: bool = False, **allowed: bool
    ) -> type[Self]:
        """The class for these arguments of `over`, without the methods that are not allowed."""
        names = ", ".join(getattr(each, "__name__", str(each)) for each in arguments)
        members = {x: vars(object).get(x, _Absent()) for x in allowed if not allowed[x]}
        members["_is_partly_ordered"] = is_partly_ordered
        recipe = vars(cls)["over"].__get__(None, cls), arguments
        return derive(cls, f"{cls.__name__}.over({names})", recipe, **members)

    @classmethod
    def _of(cls, *parts: object) -> Self:
        made = object.__new__(cls)
        made._parts = parts
        return made

    @classmethod
    def _inner(cls, place: int = 0) -> Any:
        """One of the arguments of `over`."""
        if not hasattr(cls, "_recipe"):
            raise SemiringTypeError(f"the semiring is {cls.__name__}.over(...), with its parts")
        return cls._recipe[1][place]

    @classmethod
    def zero(cls) -> Self:
        """The identity of ⊕."""
        return cls._of(*(each.zero() for each in (cls._inner(0), cls._inner(-1))))

    @classmethod
    def one(cls) -> Self:
        """The identity of ⊗."""
        return cls._of(*(each.one() for each in (cls._inner(0), cls._inner(-1))))

    @property
    def value(self) -> Any:
        """The parts as a tuple, each unwrapped if it has a `value`."""
        return tuple(map(unwrapped, self._parts))

    def _plus(self, other: Self) -> Self:
        return self._of(*map(operator.add, self._parts, other._parts))

    def _times(self, other: Self) -> Self:
        return self._of(*map(operator.mul, self._parts, other._parts))

    def __add__(self, other: Self, /) -> Self:
        return self._plus(other) if type(other) is type(self) else NotImplemented

    def __mul__(self, other: Self, /) -> Self:
        return self._times(other) if type(other) is type(self) else NotImplemented

    def __pow__(self, exponent: int | Fraction, /) -> Self:
        if not isinstance(exponent, Rational):
            return NotImplemented
        needs = ["inverse"] * (exponent.numerator < 0) + ["root"] * (exponent.denominator > 1)
        require(type(self), f"the power {exponent}", *needs)
        return rational_power(self, exponent)

    def _subs(self, values: Mapping[sympy.Symbol, sympy.Expr]) -> Self:
        if self == self.zero():
            return self
        return type(self)(*(substituted(part, values) for part in self._parts))

    def __eq__(self, other: object) -> bool:
        return self._parts == other._parts if isinstance(other, type(self)) else NotImplemented

    def __hash__(self) -> int:
        return hash_of_scalars(self._parts)

    def __reduce__(self) -> tuple[object, ...]:
        return self._of, self._parts

    def __str__(self) -> str:
        return f"({', '.join(map(entry_text, self._parts))})"

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(entry_source, self._parts))})"

    def _typeset(self, shorten: bool) -> str:
        return rf"\left({', '.join(map(entry_latex, self._parts))}\right)"


class OrderedComposite(Composite):
    """It has the order that ⊕ defines, unless `_over` is told that the parts have none."""

    __slots__ = ()

    def __le__(self, other: Self, /) -> bool:
        return self + other == other


def element(semiring: type[Any], given: object) -> Any:
    return given if isinstance(given, semiring) else semiring(given)


def all_have(method: str, *semirings: type) -> bool:
    return all(hasattr(each, method) for each in semirings)


def is_totally_ordered(semiring: type[Any]) -> bool:
    """As far as a class can tell. Elements that do not compare are an error when they meet."""
    return is_ordered(semiring) and not getattr(semiring, "_is_partly_ordered", False)
