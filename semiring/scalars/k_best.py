"""The weights of the k best paths."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import cmp_to_key
from typing import Any, Generic, Self

from semiring.errors import SemiringTypeError
from semiring.protocols import (
    Entry_co,
    Ordered,
    require,
)
from semiring.scalars.base import ordered_star, read_index, unwrapped
from semiring.scalars.composite import Composite, element, is_totally_ordered
from semiring.scalars.groups import is_at_most


@cmp_to_key
def _best_first(a: Any, b: Any) -> int:
    return 1 if is_at_most(a, b) else -1


def _depth(given: object) -> float:
    """How deep its tuples nest, which tells one pair from two values."""
    if not isinstance(value := unwrapped(given), tuple | list):
        return 0
    return 1 + _depth(value[0]) if value else math.inf


class KBest(Composite, Generic[Entry_co]):
    """Up to k elements of S with repeats, the best first, in `KBest.over(S, k)`.

    It takes one value, several, or a tuple of them. ⊕ keeps the best of both operands, and ⊗
    the best of all products.

    >>> from semiring import MinPlus
    >>> Two = KBest.over(MinPlus, 2)
    >>> print((Two(5) + Two(1) + Two(3)) * Two(10))
    (11, 13)
    """

    __slots__ = ()

    @classmethod
    def over(cls, semiring: type[Ordered], k: int) -> type[KBest[Ordered]]:
        """The semiring of the k best, from a totally ordered one."""
        require(semiring, "KBest.over", "__le__")
        if not is_totally_ordered(semiring):
            raise SemiringTypeError(
                f"KBest.over needs a total order, which {semiring.__name__} lacks"
            )
        return KBest._over(semiring, read_index(k, "KBest.over"))

    @classmethod
    def _read(cls, *given: object) -> tuple[Any, ...]:
        inner = cls._inner()
        is_tuple = len(given) == 1 and _depth(given[0]) > _depth(inner.one())
        values: Any = given[0] if is_tuple else given
        return cls._best(element(inner, each) for each in values)._parts

    @classmethod
    def _best(cls, scalars: Iterable[Any]) -> Self:
        zero = cls._inner().zero()
        return cls._of(*sorted((x for x in scalars if x != zero), key=_best_first)[: cls._inner(1)])

    @classmethod
    def zero(cls) -> Self:
        return cls._of()

    @classmethod
    def one(cls) -> Self:
        return cls._of(cls._inner().one())

    def _plus(self, other: Self) -> Self:
        return self._best(self._parts + other._parts)

    def _times(self, other: Self) -> Self:
        # The i-th times the j-th has i·j products that are at least as good, itself among them.
        k = self._inner(1)
        return self._best(
            a * b for i, a in enumerate(self._parts, 1) for b in other._parts[: k // i]
        )

    def star(self) -> Self:
        """The sum of the first k powers. It diverges if a value is above the one."""
        total, power, count = self.one(), self, 1
        for best in self._parts[:1]:
            ordered_star(best)
        while count < self._inner(1):
            total, power, count = total + total * power, power * power, 2 * count
        return total
