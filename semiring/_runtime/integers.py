"""Machine integers: the sizes at which each width could overflow, and arrays of wide ones.

A kernel's source runs unchanged on integers of 128 bits and more.

>>> unpacked(packed(np.array([-1, 10**30], object), 128)).tolist()
[-1, 1000000000000000000000000000000]
"""

from __future__ import annotations

from typing import Any

import numpy as np

from semiring._runtime.arrays import Array, Buffer, DType

PLAIN = 0
"""The width that stands for Python's own numbers, which have no limit."""

DIVISOR_LIMIT = 1 << 55
"""A long integer is divided a byte at a time, so a remainder and one more byte must fit a word."""


class LongArray(np.ndarray[tuple[int], np.dtype[np.void]]):
    """Raw items in two's complement, low byte first. `long_lowering` gives them arithmetic."""


def dtype_of(bits: int) -> DType:
    return np.dtype(np.int64 if bits == 64 else f"V{bits // 8}")


def packed(integers: Array, bits: int) -> Array:
    if bits == 64:
        return np.ascontiguousarray(integers, np.int64)
    if integers.dtype.hasobject:
        raw = bytearray().join([x.to_bytes(bits // 8, "little", signed=True) for x in integers])
        words = np.frombuffer(raw, np.int64)
    else:
        words = np.repeat(integers.astype(np.int64) >> 63, bits // 64)
        words[:: bits // 64] = integers
    return words.view(dtype_of(bits)).view(LongArray)


def unpacked(array: Buffer) -> Buffer:
    if not isinstance(array, LongArray):
        return array
    return np.array([int.from_bytes(x, "little", signed=True) for x in array.tolist()], object)


PAIR_BITS = 62
PAIR_LIMIT = 1 << PAIR_BITS
"""Two integers below this size have a sum and a difference that fit an int64."""

KERNEL_LIMITS = {bits: 1 << (bits - 3) for bits in (64, 128, 256, 512, 1024)}
"""For each width that kernels compile for, the size below which a sum of four integers fits."""


def width_for(size: int | None) -> int:
    """The narrowest width for integers up to this size. None is for numbers of other kinds."""
    fitting = (bits for bits, limit in KERNEL_LIMITS.items() if size is not None and size < limit)
    return next(fitting, PLAIN)


class Numbers:
    """A kernel's operand whose width depends on the call, unlike that of an index."""

    def __init__(self, array: Array) -> None:
        self.array = array
        self._packed: dict[int, Array] = {}

    def in_width(self, bits: int) -> Buffer:
        """Packing wide integers takes time, so they are kept."""
        if bits != PLAIN and bits not in self._packed:
            self._packed[bits] = packed(self.array, bits)
        return self.array.tolist() if bits == PLAIN else self._packed[bits]


def largest(numbers: Array) -> int:
    """A whole number from 1 up that no entry exceeds in size."""
    if numbers.size <= 32 or numbers.dtype.hasobject:
        return int(max([1, *map(abs, numbers.ravel().tolist())]))
    return max(int(numbers.max()), -int(numbers.min()), 1)


def integer_type(bound: int) -> np.dtype[Any]:
    """Machine integers if they hold a sum of two numbers up to `bound`, and else Python's."""
    return np.dtype(np.int64 if bound < PAIR_LIMIT else object)
