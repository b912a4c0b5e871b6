"""A scalar of an ordered semifield written additively, so that a kernel's source runs on it."""

from __future__ import annotations

import math
from functools import total_ordering
from typing import Any


@total_ordering
class Additive:
    """`+` is ⊗ and `-` divides. The integer 0, with which kernels start, stands for the one."""

    __slots__ = ("scalar",)

    def __init__(self, scalar: Any) -> None:
        self.scalar = scalar

    def _scalar_of(self, other: object) -> Any:
        return other.scalar if isinstance(other, Additive) else self.scalar.one()

    def __add__(self, other: Additive | int) -> Additive:
        return Additive(self.scalar * self._scalar_of(other))

    __radd__ = __add__

    def __sub__(self, other: Additive | int) -> Additive:
        return Additive(self.scalar * self._scalar_of(other).inverse())

    def __rsub__(self, zero: int) -> Additive:
        return Additive(self.scalar.inverse())

    def __rmul__(self, count: int) -> Additive:
        return Additive(math.prod([self.scalar] * count, start=self.scalar.one()))

    def __eq__(self, other: object) -> bool:
        return bool(self.scalar == self._scalar_of(other))

    def __lt__(self, other: Additive | int) -> bool:
        return not self._scalar_of(other) <= self.scalar
