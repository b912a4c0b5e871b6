"""The other side of a system: the same finite elements and ⊗, in the opposite order."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import Any, Generic, Protocol, Self, TypeVar, overload

import sympy

from semiring._symbolic.numbers import BadValueError, exact
from semiring.protocols import (
    SEMIFIELD_METHODS,
    Entry_co,
    R,
    Radicable,
    RadicableSemifield,
    require,
)
from semiring.scalars.base import (
    no_inverse,
    not_an_element,
    ordered_star,
    unwrapped,
)
from semiring.scalars.composite import Composite, element
from semiring.scalars.derived import entry_latex, entry_source, entry_text
from semiring.scalars.groups import is_at_most, logarithm

_Inner = TypeVar("_Inner", bound=RadicableSemifield)


class Opposite(Protocol[Entry_co]):
    """A scalar that knows its dual."""

    def _opposite(self) -> Entry_co:
        """The same finite element there."""


class Dual(Composite, Generic[Radicable]):
    """An element of `Dual.over(S)`. It takes a finite element of S, or whatever S takes.

    Its zero is τ, which lies above all of S.

    >>> from semiring import MaxTimes
    >>> Low = Dual.over(MaxTimes)
    >>> Low(2) + Low(3), Low(2) * Low(3), Low.zero()
    (MinTimes(2), MinTimes(6), MinTimes.zero())
    """

    __slots__ = ()
    _parts: tuple[Radicable]  # The zero of S, which is no element here, stands for τ.

    @classmethod
    def _read(cls, *given: object) -> tuple[Any, ...]:
        inner = cls._inner()
        try:
            finite = element(inner, *given) if len(given) == 1 else inner(*given)
        except (TypeError, ValueError):
            if not _is_infinity(given[0]):
                raise
            return (inner.zero(),)
        if finite == inner.zero():
            raise not_an_element(cls, given[0], f"no zero of {inner.__name__}")
        return (finite,)

    @overload
    @classmethod
    def over(cls, semiring: type[Opposite[R]]) -> type[R]: ...
    @overload
    @classmethod
    def over(cls, semiring: type[_Inner]) -> type[Dual[_Inner]]: ...
    @classmethod
    def over(cls, semiring: Any) -> Any:
        """The dual of a `RadicableSemifield`. That of `MaxPlus` is `MinPlus`, and so on."""
        require(semiring, "Dual.over", *SEMIFIELD_METHODS)
        if hasattr(semiring, "_opposite"):
            return type(semiring.one()._opposite())
        return Dual._over(semiring)

    @classmethod
    def zero(cls) -> Self:
        return cls._of(cls._inner().zero())

    @classmethod
    def one(cls) -> Self:
        return cls._of(cls._inner().one())

    @property
    def _is_zero(self) -> bool:
        return self._opposite() == self._opposite().zero()

    def _opposite(self) -> Radicable:
        return self._parts[0]

    @property
    def value(self) -> Any:
        """The element of S, unwrapped if that has a `value`. τ is sympy's ∞."""
        return sympy.oo if self._is_zero else unwrapped(self._opposite())

    def __le__(self, other: Self, /) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        if self._is_zero or other._is_zero:
            return self._is_zero
        return is_at_most(other._opposite(), self._opposite())

    def __lt__(self, other: Self, /) -> bool:
        return not other <= self

    def _plus(self, other: Self) -> Self:
        return other if self <= other else self

    def inverse(self) -> Self:
        if self._is_zero:
            raise no_inverse(self)
        return self._of(self._opposite().inverse())

    def __truediv__(self, other: Self, /) -> Self:
        return self * other.inverse()

    def root(self, k: int, /) -> Self:
        return self if self._is_zero else self._of(self._opposite().root(k))

    def star(self) -> Self:
        return ordered_star(self)

    def _logarithm(self) -> float:
        return -logarithm(self._opposite())

    def __str__(self) -> str:
        return "τ" if self._is_zero else entry_text(self._opposite())

    def __repr__(self) -> str:
        name = type(self).__name__
        return f"{name}.zero()" if self._is_zero else f"{name}({entry_source(self._opposite())})"

    def _typeset(self, shorten: bool) -> str:
        return r"\tau" if self._is_zero else entry_latex(self._opposite())


def _is_infinity(given: object) -> bool:
    with suppress(BadValueError):
        return exact(given) == math.inf
    return False


def cast_scalar(scalar: Any, semiring: type[Any]) -> Any:
    """A finite scalar as one of `semiring`, which is its own or the dual of that."""
    if isinstance(scalar, semiring):
        return scalar
    return scalar._opposite() if hasattr(scalar, "_opposite") else semiring._of(scalar)
