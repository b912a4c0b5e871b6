"""The rational semirings other than the two tropical ones, as integers over one denominator."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Self

import numpy as np

from semiring._runtime.arrays import Array
from semiring._runtime.steps import MAX_MIN, MAX_PLUS, MAX_TIMES, PLUS_TIMES, Step
from semiring._storage.arrayed import Operands
from semiring._storage.base import Shape
from semiring._storage.scale import (
    PRODUCT_TYPES,
    E,
    Scale,
    Scaled,
    check_size,
    common_denominator,
    dtype_for,
    largest_size,
    lowest_terms,
    scale_for,
)
from semiring._symbolic.numbers import Number
from semiring.scalars.plus_times import PlusTimes

_SHORT = 1_024
"""A common denominator may always have so many bits."""


class Exact(Scaled[E]):
    __slots__ = ()

    @classmethod
    def from_integers(
        cls, semiring: type[E], values: Array, denominator: int = 1, ends: Array | None = None
    ) -> Self:
        """Take over a 2-D array of numerators, which are 0 where `ends` has an infinity's sign."""
        values, denominator = lowest_terms(values, denominator)
        scale = scale_for(denominator, largest_size(values))
        data = values.astype(dtype_for(scale.zero), order="C", copy=False)
        if ends is not None:
            data = np.where(ends, ends.astype(data.dtype) * -scale.zero, data)
        return cls(semiring, data if semiring._sign > 0 else -data, scale)

    @classmethod
    def from_numbers(cls, semiring: type[E], shape: Shape, given: Sequence[Number]) -> Self | None:
        """None if the denominators have so little in common that scalars are smaller."""
        finite = [x if type(x) is int or not isinstance(x, float) else 0 for x in given]
        if (common := common_denominator(finite, _SHORT)) is None:
            return None
        values = np.array([x.numerator * (common // x.denominator) for x in finite], object)
        ends = np.array([(x > 0) - (x < 0) if type(x) is float else 0 for x in given], np.int8)
        return cls.from_integers(semiring, values.reshape(shape), common, ends.reshape(shape))

    def _common(self, others: Sequence[Self], room: int = 1) -> tuple[list[Array], Scale]:
        """All on one scale, whose integers hold `room` times the largest entry."""
        parts = [self, *others]
        denominator = math.lcm(*(part.scale.denominator for part in parts))
        bound = max(part.scale.bound * (denominator // part.scale.denominator) for part in parts)
        scale = scale_for(denominator, bound * room)._replace(bound=bound)
        return [part.recast(denominator, scale.zero) for part in parts], scale


class Bottlenecks(Exact[E]):
    """`MaxMin`, in which no new number ever arises."""

    __slots__ = ()

    def summands(self, others: Sequence[Self], terms: int = 2) -> Operands[E]:
        arrays, scale = self._common(others)
        return Operands(arrays, MAX_MIN, scale.zero, lambda x: type(self)(self.semiring, x, scale))

    def factors(self, other: Self, terms: int) -> Operands[E]:
        return self.summands([other])


class Completed(Bottlenecks[E]):
    """A tropical semiring with a top. In a product, the top is a number far above all others."""

    __slots__ = ()

    def factors(self, other: Self, terms: int) -> Operands[E]:
        arrays, (denominator, zero, bound) = self._common([other], room=8)

        def wrap(sums: Array) -> Completed[E]:
            ends = (sums > 2 * bound).astype(np.int8) - (sums <= zero // 2)
            sign = self.semiring._sign
            values = np.where(ends, 0, sums) * sign
            return self.from_integers(self.semiring, values, denominator, ends * sign)

        lowered = [np.minimum(each, np.array(4 * bound, each.dtype)) for each in arrays]
        return Operands(lowered, MAX_PLUS, zero, wrap)

    def negated(self) -> Self:
        """Each entry's negative. The zero and the top change places."""
        return self.like(-self.data)


class Products(Exact[E]):
    """`MaxTimes` and `PlusTimes`, which hold no infinity."""

    __slots__ = ()

    @property
    def zero(self) -> int:
        return 0

    def summands(self, others: Sequence[Self], terms: int = 2) -> Operands[E]:
        arrays, scale = self._common(others, self._room(terms))
        return self._operands(arrays, scale.denominator)

    def factors(self, other: Self, terms: int) -> Operands[E]:
        bound = self.scale.bound * other.scale.bound * self._room(terms)
        check_size(max(self.data.size, other.data.size), bound.bit_length() - 64)
        dtype = next((kind for limit, kind in PRODUCT_TYPES.items() if bound < limit), object)
        arrays = [part.data.astype(dtype, copy=False) for part in (self, other)]
        return self._operands(arrays, self.scale.denominator * other.scale.denominator)

    @property
    def _step(self) -> Step:
        return PLUS_TIMES if self.semiring is PlusTimes else MAX_TIMES

    def _room(self, terms: int) -> int:
        return max(terms, 1) if self._step is PLUS_TIMES else 1

    def _operands(self, arrays: list[Array], denominator: int) -> Operands[E]:
        def wrap(values: Array) -> Products[E]:
            whole = values.astype(np.int64) if values.dtype.kind == "f" else values
            return self.from_integers(self.semiring, whole, denominator)

        return Operands(arrays, self._step, 0, wrap)
