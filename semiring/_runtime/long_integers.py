"""Arrays of integers of 128 bits and more, on which a kernel's source runs unchanged.

>>> unpacked(packed(np.array([-1, 10**30], object), 128)).tolist()
[-1, 1000000000000000000000000000000]
"""

from __future__ import annotations

import numpy as np

from semiring._runtime.arrays import Array, DType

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


def unpacked(array: Array) -> Array:
    if not isinstance(array, LongArray):
        return array
    return np.array([int.from_bytes(x, "little", signed=True) for x in array.tolist()], object)
