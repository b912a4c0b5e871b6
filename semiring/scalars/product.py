"""Two answers at once."""

from __future__ import annotations

from typing import Generic, Self

from semiring.protocols import (
    Entry_co,
    First,
    R,
    S,
    is_ordered,
    require,
)
from semiring.scalars.composite import OrderedComposite, all_have
from semiring.scalars.groups import lesser


class Product(OrderedComposite, Generic[First, Entry_co]):
    """A pair (s, t) in `Product.over(S, T)`, with every operation entry by entry.

    It has a star, an order and residuals if both parts have. The order is partial, and (s, zero)
    has no inverse.

    >>> from semiring import MaxMin, MinPlus
    >>> Both = Product.over(MinPlus, MaxMin)
    >>> print(Both(3, 10) * Both(4, 7) + Both(9, 8))
    (7, 8)
    """

    __slots__ = ()

    @classmethod
    def over(cls, first: type[S], second: type[R]) -> type[Product[S, R]]:
        """The semiring of these pairs."""
        parts = first, second
        for part in parts:
            require(part, "Product.over")
        optional = {x: all_have(x, *parts) for x in ("star", "left_residual", "right_residual")}
        is_order = all(map(is_ordered, parts))
        return Product._over(*parts, is_partly_ordered=True, __le__=is_order, **optional)

    def star(self) -> Self:
        return self._of(*(part.star() for part in self._parts))

    def meet(self, other: Self, /) -> Self:
        return self._of(*map(lesser, self._parts, other._parts))

    def left_residual(self, b: Self, /) -> Self:
        return self._of(*(x.left_residual(y) for x, y in zip(self._parts, b._parts, strict=True)))

    def right_residual(self, b: Self, /) -> Self:
        return self._of(*(x.right_residual(y) for x, y in zip(self._parts, b._parts, strict=True)))
