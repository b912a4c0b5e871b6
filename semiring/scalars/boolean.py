"""Reachability."""

from __future__ import annotations

from typing import Self, final

import numpy as np
from numpy.typing import NDArray
from sympy.logic.boolalg import BooleanAtom

from semiring._runtime.arrays import Array
from semiring._symbolic.numbers import Number, exact
from semiring.scalars.base import (
    OrderedScalar,
    no_inverse,
    not_an_element,
    read_index,
)


@final
class Boolean(OrderedScalar):
    """True or False under ⊕ = or and ⊗ = and. A closure says which nodes reach which."""

    __slots__ = ()
    _value: int
    _zero, _one = 0, 1

    @classmethod
    def _read(cls, given: object) -> Number:
        is_truth = isinstance(given, bool | np.bool_ | BooleanAtom)
        number = int(bool(given)) if is_truth else exact(given)
        if number not in (0, 1):
            raise not_an_element(cls, given, "only True, False, 1 and 0")
        return number

    @classmethod
    def _holds(cls, array: Array) -> NDArray[np.bool_]:
        return np.asarray((array == 0) | (array == 1))

    @property
    def value(self) -> bool:
        """The plain truth value."""
        return bool(self._value)

    def __mul__(self, other: Self, /) -> Self:
        return (other if self else self) if isinstance(other, Boolean) else NotImplemented

    def star(self) -> Self:
        return self.one()

    def inverse(self) -> Self:
        if not self:
            raise no_inverse(self)
        return self

    def root(self, k: int, /) -> Self:
        read_index(k)
        return self

    def left_residual(self, b: Self, /) -> Self:
        """Whether `self` implies b."""
        return b if self else self.one()

    right_residual = left_residual

    def __bool__(self) -> bool:
        return self.value

    def _literal(self) -> str:
        return str(self.value)
