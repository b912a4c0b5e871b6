"""Comparisons of whole vectors and matrices."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias, TypeVar

import numpy as np
import sympy
from numpy.typing import NDArray

from semiring import Matrix, MaxPlus, MinPlus, Semiring, UndecidableError, Vector
from semiring._internal import Additive, first_found, integer_type, largest, raw_numbers

Array: TypeAlias = NDArray[Any]
S = TypeVar("S", bound=Semiring)


def compare(left: object, right: object) -> int:
    """-1, 0 or 1 as left is below, equal to or above right, with a proof."""
    a, b = MaxPlus(left), MaxPlus(right)
    return (b <= a) - (a <= b)


def require_decided(vector: Vector[Any]) -> None:
    """Refuse a vector in which some maximum or minimum of symbols is still open."""
    for value in vector.expressions() if vector.semiring in (MaxPlus, MinPlus) else ():
        if isinstance(value, sympy.Max | sympy.Min):
            left, right = map(MaxPlus, value.args[:2])
            raise UndecidableError(f"cannot decide how {left} and {right} compare")


def are_equal(left: Vector[Any], right: Vector[Any]) -> bool:
    """For finite vectors. With symbols, False proves that they differ at all values."""
    if left == right:
        return True
    if left.semiring is MaxPlus and (left.expressions() or right.expressions()):
        pairs = zip(left.tolist(), right.tolist(), strict=True)
        first_found(lambda a, b: compare(a, b) or None, pairs)  # It raises if none is proved.
    return False


def numbered(keys: Iterable[Hashable]) -> Array:
    """Equal keys get the same number, in the order of their first appearance."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys])


def codes(matrix: Matrix[S]) -> Array:
    """Integers that are equal where the entries are."""
    if (raw := raw_numbers(matrix)) is not None:
        return raw
    entries = (Additive[Any](item) for row in matrix for item in row)  # These all have a hash.
    return numbered(entries).reshape(matrix.shape)


def narrowed(integers: Array) -> Array:
    """As machine integers if those hold them, and else as Python's."""
    return integers.astype(integer_type(largest(integers)), copy=False)
