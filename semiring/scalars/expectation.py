"""A total weight, and with it the expected sum of rewards."""

from __future__ import annotations

from typing import Generic, Self

from semiring.protocols import (
    Entry_co,
    S,
    is_ordered,
    require,
)
from semiring.scalars.composite import OrderedComposite


class Expectation(OrderedComposite, Generic[Entry_co]):
    """A pair (p, r) in `Expectation.over(S)`, which multiplies like p + rδ with δ² = 0.

    Give each arc its probability p, and p times its reward as r. It has a star if S has, and a
    partial order if S has an order.

    >>> from semiring import PlusTimes
    >>> Expected = Expectation.over(PlusTimes)
    >>> print(Expected("1/2", "1/2").star() * Expected("1/2", "1/2"))  # Tosses until heads.
    (1, 2)
    """

    __slots__ = ()

    @classmethod
    def over(cls, semiring: type[S]) -> type[Expectation[S]]:
        """The semiring of these pairs."""
        require(semiring, "Expectation.over")
        allowed = {"star": hasattr(semiring, "star"), "__le__": is_ordered(semiring)}
        return Expectation._over(semiring, is_partly_ordered=True, **allowed)

    @classmethod
    def one(cls) -> Self:
        return cls._of(cls._inner().one(), cls._inner().zero())

    def _times(self, other: Self) -> Self:
        (p, r), (q, s) = self._parts, other._parts
        return self._of(p * q, p * s + r * q)

    def star(self) -> Self:
        p, r = self._parts
        loops = p.star()
        return self._of(loops, loops * r * loops)
