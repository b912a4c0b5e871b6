"""Residuation and inverses, for any ordered semiring with division."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Generic, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from semiring._errors import SemiringValueError
from semiring._matrices.display import TypesetFields
from semiring._matrices.matrix import Matrix
from semiring._matrices.vector import Vector
from semiring._scalars.protocols import Divisible, S
from semiring._storage import operations
from semiring.linalg._operands import exact_matrix, right_side, square_matrix

X = TypeVar("X")
_NEEDS = ("__le__", "inverse")


@dataclass(frozen=True)
class Residual(TypesetFields, Generic[X]):
    """The greatest subsolution of a linear equation.

    Attributes:
        x: The greatest vector or matrix that keeps the product at most `b`.
        is_solution: Whether the product equals `b`. If not, the equation has no solution.
        unbounded: The coordinates that meet only zeros of `A`, so that any value serves and none
            is greatest. `x` holds the semiring's zero there. For a matrix they are rows of a left
            residual, and columns of a right one.
    """

    x: X
    is_solution: bool
    unbounded: tuple[int, ...]


@overload
def left_residual(A: Matrix[Divisible], b: Vector[Divisible]) -> Residual[Vector[Divisible]]: ...
@overload
def left_residual(A: Matrix[Divisible], b: Matrix[Divisible]) -> Residual[Matrix[Divisible]]: ...
def left_residual(A: Matrix[Divisible], b: Vector[Divisible] | Matrix[Divisible]) -> Residual[Any]:
    """A \\ b: the greatest x with A ⊗ x ≤ b, in the semiring's own order.

    >>> from semiring import MaxPlus
    >>> left_residual(Matrix(MaxPlus, [[1, 2], [3, 4]]), Vector(MaxPlus, [5, 7]))
    Residual(x=Vector(MaxPlus, [4, 3]), is_solution=True, unbounded=())
    """
    A = exact_matrix(A, "left_residual", *_NEEDS)
    sides = right_side(A, b, "left_residual")
    x = _unless_blocked(flipped(flipped(sides) @ A), A.T, sides)
    return Residual(b._of(x._storage), A @ x == sides, _empty_rows(A.T))


@overload
def right_residual(A: Matrix[Divisible], b: Vector[Divisible]) -> Residual[Vector[Divisible]]: ...
@overload
def right_residual(A: Matrix[Divisible], b: Matrix[Divisible]) -> Residual[Matrix[Divisible]]: ...
def right_residual(A: Matrix[Divisible], b: Vector[Divisible] | Matrix[Divisible]) -> Residual[Any]:
    """b / A: the greatest x with x ⊗ A ≤ b, in the semiring's own order. A vector is a row."""
    A = exact_matrix(A, "right_residual", *_NEEDS)
    columns = right_side(A.T, b.T if isinstance(b, Matrix) else b, "right_residual")
    x = _unless_blocked(flipped(A @ flipped(columns.T)).T, A, columns).T
    found = x if isinstance(b, Matrix) else x[0]
    return Residual(found, x @ A == columns.T, _empty_rows(A))


def inverse(A: Matrix[Divisible]) -> Matrix[Divisible]:
    """The inverse. It exists when each row and each column has one entry other than zero.

    Raises:
        ValueError: There is none. The message names the row or column.
    """
    A = square_matrix(A, "inverse", *_NEEDS)
    rows, columns, _ = A._storage.entries()
    for line, places in (("row", rows), ("column", columns)):
        counts = np.bincount(places, minlength=len(A))
        for place in np.flatnonzero(counts != 1)[:1]:
            raise SemiringValueError(
                f"the matrix has no inverse: {line} {place + 1} has {counts[place]} entries "
                f"other than {A.semiring.zero()}, and needs exactly one"
            )
    return flipped(A)


def flipped(matrix: Matrix[Divisible]) -> Matrix[Divisible]:
    """The transpose with each entry inverted. It turns a maximum into a minimum."""
    return matrix._of(matrix._storage.inverted()).T


def _unless_blocked(x: Matrix[Any], links: Matrix[Any], b: Matrix[Any]) -> Matrix[Any]:
    """Set x[j, k] to zero where `links` ties j to a zero of column k of `b`."""
    if b._storage.is_full():
        return x.to_dense()
    return only_where(x, is_zero(links @ ones_at(b.semiring, is_zero(b))))


def is_zero(matrix: Matrix[Any]) -> NDArray[np.bool_]:
    mask = np.ones(matrix.shape, bool)
    mask[matrix._storage.entries()[:2]] = False
    return mask


def ones_at(semiring: type[S], mask: NDArray[np.bool_]) -> Matrix[S]:
    rows, columns = mask.nonzero()
    ones = Vector(semiring, [semiring.one()])[np.zeros(len(rows), int)]
    return Matrix._of(operations.scatter((len(mask), mask.shape[1]), rows, columns, ones._storage))


def only_where(matrix: Matrix[S], mask: NDArray[np.bool_]) -> Matrix[S]:
    """A dense copy with the zero outside the mask."""
    rows, columns, values = matrix._storage.entries()
    kept = np.flatnonzero(mask[rows, columns])
    column = values.take(kept, slice(None))
    return matrix._of(
        operations.scatter(matrix.shape, rows[kept], columns[kept], column).densified()
    )


def _empty_rows(matrix: Matrix[Any]) -> tuple[int, ...]:
    return tuple(np.flatnonzero(~matrix._storage.filled_rows()).tolist())
