"""The best paths by one criterion, and what a second says of all of them."""

from __future__ import annotations

from typing import Any, Generic, Self

from semiring.errors import SemiringTypeError
from semiring.protocols import (
    Divisible,
    Entry_co,
    First,
    R,
    is_ordered,
    require,
)
from semiring.scalars.base import not_an_element, ordered_star
from semiring.scalars.composite import OrderedComposite, all_have, is_totally_ordered
from semiring.scalars.groups import is_at_most, logarithm


def _is_semifield(semiring: type) -> bool:
    return (
        is_totally_ordered(semiring)
        and hasattr(semiring, "inverse")
        and not hasattr(semiring, "top")
    )


class Lexicographic(OrderedComposite, Generic[First, Entry_co]):
    """A pair (s, t) in `Lexicographic.over(S, T)`. ⊕ picks by s, and on a tie adds the t.

    A pair whose s is zero is the zero. It has a star and an order if T has. If T is a totally
    ordered semifield like S, then so are the pairs, and a t of zero is refused beside another s.

    >>> from semiring import MinPlus, PlusTimes
    >>> Counted = Lexicographic.over(MinPlus, PlusTimes)
    >>> print(Counted(3, 1) + Counted(5, 7) + Counted(3, 2))
    (3, 3)
    """

    __slots__ = ()

    @classmethod
    def over(cls, first: type[Divisible], second: type[R]) -> type[Lexicographic[Divisible, R]]:
        """The semiring of these pairs. `first` is a totally ordered semifield."""
        require(first, "the first part of Lexicographic.over")
        require(second, "Lexicographic.over")
        if not _is_semifield(first):
            raise SemiringTypeError(
                "the first part of Lexicographic.over must be a totally ordered semifield, so that "
                f"⊗ keeps strict order, and {first.__name__} is none"
            )
        return Lexicographic._over(
            first,
            second,
            is_partly_ordered=not is_totally_ordered(second),
            __le__=is_ordered(second),
            star=hasattr(second, "star"),
            inverse=_is_semifield(second),
            root=_is_semifield(second) and all_have("root", first, second),
        )

    @classmethod
    def _read(cls, *given: object) -> tuple[Any, ...]:
        s, t = super()._read(*given)
        if s == s.zero():
            return s, t.zero()
        if hasattr(cls, "inverse") and t == t.zero():
            raise not_an_element(cls, given, "no pair in which only the second part is zero")
        return s, t

    def _plus(self, other: Self) -> Self:
        (s, t), (rival, u) = self._parts, other._parts
        if not is_at_most(s, rival):
            return self
        # Between symbols, `!=` would not rule out a tie.
        return self._of(s, t + u) if is_at_most(rival, s) else other

    def star(self) -> Self:
        s, t = self._parts
        return self._of(s, t.star()) if is_at_most(ordered_star(s), s) else self.one()

    def inverse(self) -> Self:
        return self._of(*(part.inverse() for part in self._parts))

    def root(self, k: int, /) -> Self:
        return self if self == self.zero() else self._of(*(part.root(k) for part in self._parts))

    def _logarithm(self) -> float:
        return logarithm(self._parts[0])
