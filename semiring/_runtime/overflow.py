"""How large integers may grow before a machine type of some width could overflow."""

from typing import Any

import numpy as np

from semiring._runtime.arrays import Array

PAIR_BITS = 62
PAIR_LIMIT = 1 << PAIR_BITS
"""Two integers below this size have a sum and a difference that fit an int64."""

KERNEL_LIMITS = {bits: 1 << (bits - 3) for bits in (64, 128, 256, 512, 1024)}
"""For each width that kernels compile for, the size below which a sum of four integers fits."""


def widths_for(size: int) -> list[int]:
    """The widths in which a kernel can work on integers up to this size, the narrowest first."""
    return [bits for bits, limit in KERNEL_LIMITS.items() if size < limit]


def largest(numbers: Array) -> int:
    """A whole number from 1 up that no entry exceeds in size."""
    if numbers.size <= 32 or numbers.dtype.hasobject:
        return int(max([1, *map(abs, numbers.ravel().tolist())]))
    return max(int(numbers.max()), -int(numbers.min()), 1)


def integer_type(bound: int) -> np.dtype[Any]:
    """Machine integers if they hold a sum of two numbers up to `bound`, and else Python's."""
    return np.dtype(np.int64 if bound < PAIR_LIMIT else object)
