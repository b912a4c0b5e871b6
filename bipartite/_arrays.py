"""Comparisons of whole vectors and matrices."""

from __future__ import annotations

from typing import Any, TypeAlias, TypeVar

import numpy as np
import sympy
from numpy.typing import NDArray

from semiring import Matrix, MaxPlus, MinPlus, Semiring, UndecidableError, Vector
from semiring._internal import integer_type, largest

Array: TypeAlias = NDArray[Any]
S = TypeVar("S", bound=Semiring)


def compare(left: object, right: object) -> int:
    """-1, 0 or 1 as left is below, equal to or above right, with a proof."""
    a, b = MaxPlus(left), MaxPlus(right)
    return (b <= a) - (a <= b)


def require_decided(vector: Vector[MaxPlus]) -> None:
    """Refuse a vector in which some maximum or minimum is still open."""
    for value in vector.expressions():
        if isinstance(value, sympy.Max | sympy.Min):
            left, right = map(MaxPlus, value.args[:2])
            raise UndecidableError(f"cannot decide how {left} and {right} compare")


def first_difference(left: Vector[MaxPlus], right: Vector[MaxPlus]) -> int | None:
    """The first place where two finite vectors provably differ, or None if they are equal."""
    if left == right:
        return None
    if not (left.expressions() or right.expressions()):
        ours, theirs = np.split(Vector.concatenate([left, right]).to_integers()[0], 2)
        return int((ours != theirs).argmax())
    undecided = None
    for place, pair in enumerate(zip(left.tolist(), right.tolist(), strict=True)):
        try:
            if compare(*pair):
                return place
        except UndecidableError as error:
            undecided = undecided or error
    if undecided:
        raise undecided
    return None


def codes(matrix: Matrix[S]) -> Array:
    """Integers that are equal where the entries are, and as narrow as can be."""
    if matrix.semiring not in (MaxPlus, MinPlus) or matrix.expressions():
        seen: dict[object, int] = {}
        return np.array([[seen.setdefault(item, len(seen)) for item in row] for row in matrix])
    if matrix.is_full():
        found = matrix.to_integers()[0]
    else:
        rows, columns, values = matrix.entries()
        numerators = values.to_integers()[0]
        found = np.full(matrix.shape, numerators.min(initial=0) - 1, numerators.dtype)
        found[rows, columns] = numerators
    return found.astype(np.int32) if max(found.max(), -found.min()) < 1 << 31 else found


def narrowed(integers: Array) -> Array:
    """As machine integers if those hold them, and else as Python's."""
    return integers.astype(integer_type(largest(integers)), copy=False)
