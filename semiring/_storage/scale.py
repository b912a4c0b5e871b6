"""Rationals as integers over one denominator, with a sentinel for each infinity.

In an integer of w bits, −∞ is `zero` = −2^(w−2), +∞ is its negative, and finite entries stay below
2^(w−3) in size. So no sum of two overflows, and a sum that involves −∞ lies below zero/2, apart
from every finite one. Past 64 bits the same scheme runs on Python integers.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from semiring._runtime.arrays import Array
from semiring._runtime.integers import KERNEL_LIMITS, PAIR_LIMIT
from semiring._storage.arrayed import Arrayed
from semiring._symbolic.numbers import Number, quotient
from semiring.errors import SemiringValueError
from semiring.scalars.base import Scalar

ZERO_32, LIMIT_32 = -(1 << 30), 1 << 29
ZERO_64, LIMIT_64 = -PAIR_LIMIT, KERNEL_LIMITS[64]
DOUBLE_LIMIT = 1 << 53
# The whole numbers that each type holds with no sentinel. Doubles multiply faster than int64.
PRODUCT_TYPES = {1 << 31: np.int32, DOUBLE_LIMIT: np.float64, 1 << 63: np.int64}
_DTYPES = {ZERO_32: np.int32, ZERO_64: np.int64}
_MAX_BITS = 1 << 34
_GROWTH = 8

E = TypeVar("E", bound=Scalar)


class Scale(NamedTuple):
    """How to read an array: `bound` ≥ 1 is at least the size of each finite entry in it.

    `zero` and `bound` are integers, or both floats if the array holds hardware floats.
    """

    denominator: int
    zero: Any
    bound: Any


def scale_for(denominator: int, bound: int) -> Scale:
    """The narrowest scale that holds `bound`."""
    if bound < LIMIT_32:
        return Scale(denominator, ZERO_32, bound or 1)
    words = (bound.bit_length() + 3 + 63) // 64
    return Scale(denominator, -(1 << (64 * words - 2)), bound)


def check_size(count: int, bits: int) -> None:
    if count * bits > _MAX_BITS:
        raise SemiringValueError(
            f"{count:,} entries over one denominator would take {bits:,} bits or more each, "
            "which is past the limit of 2 GB: round the entries to fewer denominators"
        )


def common_denominator(finite: Sequence[int | Fraction], short: float) -> int | None:
    """None if it has over `short` bits, and many times those of the longest own denominator."""
    denominators, common = {x.denominator for x in finite}, 1
    limit = max(short, _GROWTH * max(denominators, default=1).bit_length())
    for each in denominators:
        if (common := math.lcm(common, each)).bit_length() > limit:
            return None
        check_size(len(finite), common.bit_length())
    return common


def dtype_for(zero: int) -> np.dtype[np.generic]:
    return np.dtype(_DTYPES.get(zero, object))


def largest_size(values: Array) -> Any:
    if values.size <= 32:  # NumPy takes longer to start than Python to finish.
        return max([1, *map(abs, values.ravel().tolist())])
    plain = float if values.dtype.kind == "f" else int
    return max(plain(values.max()), -plain(values.min()), 1)


def lowest_terms(numerators: Array, denominator: int) -> tuple[Array, int]:
    # A few entries usually show that there is nothing to cancel.
    if math.gcd(denominator, *numerators.flat[:32].tolist()) == 1:
        return numerators, denominator
    common = int(np.gcd.reduce(numerators, axis=None, initial=0))
    divisor = math.gcd(common, denominator)
    return numerators // divisor if common else numerators, denominator // divisor


class Scaled(Arrayed[E]):
    """Numbers on a `Scale`. Where ⊕ is the minimum, they are held negated."""

    __slots__ = ("scale",)
    scale: Scale

    def __init__(self, semiring: type[E], data: Array, scale: Scale, full: bool = False) -> None:
        self.semiring, self.shape = semiring, data.shape
        self.data, self.scale, self._full = data, scale, full

    @property
    def zero(self) -> float:
        zero: float = self.scale.zero
        return zero

    def like(self, data: Array, full: bool = False) -> Self:
        return type(self)(self.semiring, data, self.scale, full)

    def numbers(self) -> list[Number]:
        """The exact values, row by row."""
        (denominator, zero, _), sign = self.scale, self.semiring._sign
        ends, stored = {zero: -sign * math.inf, -zero: sign * math.inf}, self.data.ravel().tolist()
        if denominator == 1:
            return [ends.get(n) or sign * n for n in stored]
        return [ends.get(n) or quotient(sign * n, denominator) for n in stored]

    def items(self) -> list[E]:
        return list(map(self.semiring._of, self.numbers()))

    def floats(self) -> Array:
        (denominator, zero, bound), sign, data = self.scale, self.semiring._sign, self.data
        below, above = data == zero, data == -zero
        if data.dtype.hasobject or (denominator > 1 and max(bound, denominator) >= DOUBLE_LIMIT):
            # Python divides integers with one rounding.
            data = np.where(below | above, 0, data).astype(object)
        out: Array = (data * sign / denominator).astype(np.float64, copy=False)
        out[below], out[above] = -sign * math.inf, sign * math.inf
        return out

    def integers(self) -> tuple[Array, int] | None:
        if self.hardware or (abs(self.data) == -self.scale.zero).any():
            return None
        return self.data * self.semiring._sign, self.scale.denominator

    def recast(self, denominator: int, zero: int) -> Array:
        """The exact entries over a multiple of their denominator, with sentinels that fit."""
        if (denominator, zero) == self.scale[:2]:
            return self.data
        check_size(self.data.size, zero.bit_length() - 64)
        is_infinite = abs(self.data) == -self.scale.zero
        data = np.where(is_infinite, 0, self.data).astype(dtype_for(zero), copy=False)
        if denominator != self.scale.denominator:
            data *= denominator // self.scale.denominator
        data[is_infinite] = np.where(
            self.data[is_infinite] < 0, *np.array([[zero], [-zero]], data.dtype)
        )
        return data
