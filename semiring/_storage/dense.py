"""Tropical numbers in one array: integers over one denominator, or hardware floats.

Min-plus values are held negated, so that one set of max-plus kernels serves both semirings.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from semiring._kernels.rows import ShortlistedRows
from semiring._runtime.arrays import Array
from semiring._runtime.steps import MAX_PLUS
from semiring._storage.arrayed import Operands, raw_product
from semiring._storage.base import Shape
from semiring._storage.scale import (
    LIMIT_32,
    ZERO_32,
    Scale,
    Scaled,
    common_denominator,
    dtype_for,
    largest_size,
    lowest_terms,
    scale_for,
)
from semiring._symbolic.numbers import Number, exact, quotient
from semiring.errors import SemiringTypeError, SemiringValueError
from semiring.scalars.tropical import MaxPlus, T, Tropical, opposite

_WAITING_BITS = 1 << 12
SMALL = 1 << 12
"""With fewer entries, NumPy takes longer to start than to finish."""

Combine = Callable[[list[int]], int]
"""`max` or `sum`, which takes the operands' bounds to the bound of their ⊕ or ⊗."""


class Dense(Scaled[T]):
    """Fractions whose denominators have little in common wait in `unscaled`, as they are.

    Their `data` and `scale` are made on first need, and the game solver never needs them.
    """

    __slots__ = ("_measured", "_recent", "_rows", "unscaled")

    def __init__(self, semiring: type[T], data: Array, scale: Scale, full: bool = False) -> None:
        """`full` says that no entry is the sentinel; False says nothing."""
        self.semiring = semiring
        self.shape = data.shape
        self.data = data
        self.scale = scale
        self._full = full
        self._measured = False
        self._recent: tuple[int, int, Array] | None = None
        self._rows: ShortlistedRows | None = None
        self.unscaled: Array | None = None

    @classmethod
    def from_numbers(
        cls, semiring: type[T], shape: Shape, numbers: Sequence[Number], may_wait: bool = True
    ) -> Dense[T]:
        """From elements of the semiring, row by row."""
        # The first test is the quick one, and most numbers pass it.
        finite = [x for x in numbers if type(x) is int or not isinstance(x, float)]
        full = len(finite) == len(numbers)
        denominator = common_denominator(finite, _WAITING_BITS if may_wait else math.inf)
        if denominator is None:
            storage = cls(semiring, np.empty(shape, bool), Scale(1, 0, 0), full)
            storage.unscaled = np.fromiter(numbers, object).reshape(shape)
            del storage.data, storage.scale
            return storage
        if denominator > 1:
            finite = [n.numerator * (denominator // n.denominator) for n in finite]
        scale = scale_for(denominator, int(max(max(finite), -min(finite))) if finite else 1)
        if semiring._sign < 0:
            finite = [-number for number in finite]
        if not full:
            rest, zero = iter(finite), scale.zero
            finite = [zero if type(number) is float else next(rest) for number in numbers]
        data = np.array(finite, dtype_for(scale.zero))
        storage = cls(semiring, data.reshape(shape), scale, full)
        storage._measured = True
        return storage

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            if name not in ("data", "scale"):
                raise AttributeError(name)
            scaled = self.from_numbers(self.semiring, self.shape, self.numbers(), may_wait=False)
            self.data, self.scale = scaled.data, scaled.scale
            return getattr(self, name)

    @classmethod
    def from_integers(
        cls, semiring: type[T], values: Array, denominator: int = 1, finite: Array | None = None
    ) -> Dense[T]:
        """From a 2-D array of numerators. Where `finite` is false, they must be 0."""
        scale = scale_for(denominator, largest_size(values))
        data = values.astype(dtype_for(scale.zero), order="C")
        if semiring._sign < 0:
            np.negative(data, out=data)
        full = finite is None or bool(finite.all())
        if finite is not None and not full:
            data[~finite] = scale.zero
        storage = cls(semiring, data, scale, full)
        storage._measured = True
        return storage

    @classmethod
    def from_floats(cls, semiring: type[T], values: Array) -> Dense[T]:
        """Hardware storage of a 2-D float array of elements."""
        data = np.multiply(values, semiring._sign, order="C")
        return cls(semiring, data, Scale(1, -math.inf, math.inf)).measured()

    @property
    def hardware(self) -> np.dtype[np.floating] | None:
        is_exact = self.unscaled is not None or type(self.scale.zero) is not float
        return None if is_exact else self.data.dtype

    def finite(self) -> Array:
        if self.unscaled is None:
            return super().finite()
        return np.array([type(x) is not float for x in self.unscaled.flat]).reshape(self.shape)

    def measured(self) -> Dense[T]:
        """Lower the bound, which operations only estimate, to the true one."""
        if not self._measured:
            values = self.data if self._full else np.where(self.finite(), self.data, 0)
            self.scale = self.scale._replace(bound=largest_size(values))
            self._measured = True
        return self

    def magnitude(self) -> int:
        """A whole number above the size of every finite entry."""
        denominator, _, bound = self.measured().scale
        return int(bound // denominator) + 1

    def recast(self, denominator: int, zero: int) -> Array:
        """An iteration asks for the same form of its matrices at every step, so it is kept."""
        if denominator == self.scale.denominator and zero == self.scale.zero:
            return self.data
        if self._full and zero == self.scale.zero and self.data.size < SMALL:
            return self.data * (denominator // self.scale.denominator)
        recent = self._recent
        if not (recent and recent[0] == denominator and recent[1] == zero):
            recent = self._recent = denominator, zero, super().recast(denominator, zero)
        return recent[2]

    def reduced(self) -> Dense[T]:
        """The one form of these exact entries: in lowest terms, and as narrow as can be."""
        finite = self.finite()
        values, denominator = lowest_terms(np.where(finite, self.data, 0), self.scale.denominator)
        oriented = Dense.from_integers(MaxPlus, values, denominator, finite)
        return Dense(self.semiring, oriented.data, oriented.scale, oriented._full)

    def numbers(self) -> list[Number]:
        if self.unscaled is not None:
            return list(self.unscaled.flat)
        return list(map(exact, self.floats().flat)) if self.hardware else super().numbers()

    def floats(self) -> Array:
        if self.hardware:
            return np.asarray(self.data * self.semiring._sign + 0.0)  # The sum turns -0.0 into 0.0.
        return Scaled.floats(self.measured())

    def item(self, row: int, column: int) -> T:
        semiring = self.semiring
        if self.hardware:
            return semiring._of(exact(self.data[row, column] * semiring._sign))
        value = self.data.item(row, column)
        if value == self.scale.zero:
            return semiring.zero()
        return semiring._of(quotient(value * semiring._sign, self.scale.denominator))

    def inverted(self) -> Dense[T]:
        if self._full:
            return self.like(-self.data, True)
        return self.like(np.where(self.finite(), -self.data, self.data))

    def mirrored(self) -> Dense[Tropical]:
        return Dense(opposite(self.semiring), self.data, self.scale, self._full)

    def shifted(self, scalar: T) -> Dense[T]:
        """The multiple by a scalar, which is a plain number."""
        if not isinstance(scalar._value, int | Fraction):
            return Dense(self.semiring, np.full_like(self.data, self.scale.zero), self.scale)
        shift, sign = scalar._value, self.semiring._sign
        if self.hardware:
            scale = _float_scale(
                self.hardware, Fraction(self.measured().scale.bound) + max(shift, -shift)
            )
            return Dense(self.semiring, self.data + sign * float(shift), scale, self._full)
        denominator = math.lcm(self.scale.denominator, shift.denominator)
        shift = sign * shift.numerator * (denominator // shift.denominator)
        scale = _exact_scale((self,), denominator, sum, abs(shift))
        data = self.recast(denominator, scale.zero) + shift
        return settle(self.semiring, data, scale, self._full)

    def _bound_over(self, denominator: int) -> int:
        bound: int = self.scale.bound * (denominator // self.scale.denominator)
        return bound

    def summands(self, others: Sequence[Self], terms: int = 2) -> Operands[T]:
        arrays, scale = align((self, *others), max)
        return Operands(arrays, MAX_PLUS, scale.zero, lambda x: Dense(self.semiring, x, scale))

    def factors(self, other: Self, terms: int) -> Operands[T]:
        arrays, scale = align((self, other), sum)
        return Operands(arrays, MAX_PLUS, scale.zero, lambda x: settle(self.semiring, x, scale))

    # An iteration spends its steps in these two, so they spare every call that they can.
    def plus(self, other: Self) -> Dense[T]:
        (left, right), scale = align((self, other), max)
        return Dense(self.semiring, np.maximum(left, right), scale, self._full or other._full)

    def times(self, other: Self) -> Dense[T]:
        (left, right), scale = align((self, other), sum)
        if other.shape[1] == 1 and (rows := self._rows_of(left)):
            data = rows.times(right, scale.zero)
        else:
            data = raw_product(MAX_PLUS, left, right, scale.zero)
        return settle(self.semiring, data, scale, self._full and other._full and len(right) > 0)

    def _rows_of(self, data: Array) -> ShortlistedRows | None:
        """`data`, a form of these entries, ready for the compiled kernel if that pays."""
        rows = self._rows
        if rows is None or rows.source is not data:
            if not ShortlistedRows.pay(data):
                return None
            rows = self._rows = ShortlistedRows(data, rows)
        return rows


def settle(semiring: type[T], data: Array, scale: Scale, full: bool = False) -> Dense[T]:
    """Wrap fresh sums, after setting those that involved the sentinel back to it."""
    if not full and type(scale.zero) is int:
        absent = data <= scale.zero // 2
        full = not np.count_nonzero(absent)
        if not full:
            np.putmask(data, absent, np.array(scale.zero, data.dtype))
    return Dense(semiring, data, scale, full)


def align(parts: Sequence[Dense[T]], combine: Combine) -> tuple[list[Array], Scale]:
    """Bring arrays to one scale."""
    denominator, arrays, bounds = parts[0].scale.denominator, [], []
    for part in parts:
        own_denominator, zero, bound = part.scale
        if zero != ZERO_32 or own_denominator != denominator:
            break
        arrays.append(part.data)
        bounds.append(bound)
    else:
        # An iteration spends its steps here, where nothing needs converting.
        if (bound := combine(bounds)) < LIMIT_32:
            return arrays, Scale(denominator, ZERO_32, bound)
    for part in parts:
        if type(part.scale.zero) is float:
            return _align_floats(parts, combine)
        denominator = math.lcm(denominator, part.scale.denominator)
    scale = _exact_scale(parts, denominator, combine)
    return [part.recast(denominator, scale.zero) for part in parts], scale


def _exact_scale(
    parts: Sequence[Dense[T]],
    denominator: int,
    combine: Combine,
    added: int = 0,
) -> Scale:
    """The scale of a result. The entries are measured only if their estimates would widen it."""
    bound = combine([part._bound_over(denominator) for part in parts]) + added
    if bound >= LIMIT_32:
        bound = combine([part.measured()._bound_over(denominator) for part in parts]) + added
    return scale_for(denominator, bound)


def small_image(parts: Sequence[tuple[Any, int]], state: Any) -> Dense[Any] | None:
    """The products of matrices of both signs and one vector, in few calls to NumPy.

    Each matrix reads the vector from the given place on. None unless all are small, dense and
    exact, and the vector and the products are finite.
    """
    storages = [state, *[A for A, _ in parts]]
    for each in storages:
        if type(each) is not Dense or not 0 < each.data.size < SMALL or each.hardware:
            return None
        if not (each._full or each.filled_rows().all()):
            return None
    (x, *arrays), scale = align(storages, lambda bounds: bounds[0] + max(bounds[1:]))
    x, images = x[:, 0], []
    for array, (A, first) in zip(arrays, parts, strict=True):
        read = x[first : first + A.shape[1]]
        if A.semiring is state.semiring:
            images.append(np.maximum.reduce(array + read, 1))
        else:
            images.append(-np.maximum.reduce(array - read, 1))
    return Dense(state.semiring, np.concatenate(images)[:, None], scale, True)


def mixing_error() -> SemiringTypeError:
    return SemiringTypeError(
        "exact and hardware-float entries do not mix: make both exact, as in "
        "Matrix(A.semiring, A), or both floats, as in Matrix(A.semiring, A, dtype=np.float64)"
    )


def _align_floats(parts: Sequence[Dense[T]], combine: Combine) -> tuple[list[Array], Scale]:
    if not all(part.hardware for part in parts):
        raise mixing_error()
    dtype = np.result_type(*(part.data.dtype for part in parts))
    scale = _float_scale(dtype, combine([part.measured().scale.bound for part in parts]))
    return [part.data.astype(dtype, copy=False) for part in parts], scale


def _float_scale(dtype: np.dtype[np.floating], bound: Fraction | float) -> Scale:
    if bound > float(np.finfo(dtype).max):
        raise SemiringValueError(f"a sum could overflow {dtype}: use exact entries")
    return Scale(1, -math.inf, float(bound))
