"""Residuation and inverses, in an ordered semiring whose scalars divide or residuate."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from typing import Any, Generic, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from semiring._runtime.arrays import spans
from semiring._runtime.progress import report
from semiring._storage import entrywise, operations
from semiring._storage.boxed import Boxed
from semiring._storage.exact import Completed
from semiring.linalg._operands import exact_matrix, right_side, square_matrix
from semiring.matrix.display import Record
from semiring.matrix.inverses import inverse_of
from semiring.matrix.matrix import Matrix
from semiring.matrix.vector import Vector
from semiring.protocols import OrderedSemifield, ResiduatedSemiring, S
from semiring.scalars.complete import Complete
from semiring.scalars.groups import lesser
from semiring.scalars.log_sum_exp import LogSumExp
from semiring.scalars.plus_times import PlusTimes
from semiring.scalars.ring import Ring
from semiring.scalars.tropical import T

X = TypeVar("X")
Invertible = TypeVar("Invertible", bound=OrderedSemifield | PlusTimes | Ring | LogSumExp)
Residuated = TypeVar("Residuated", bound=OrderedSemifield | ResiduatedSemiring)
_ENTRIES_AT_ONCE = 1 << 22


@dataclass(frozen=True)
class Residual(Record, Generic[X]):
    """The greatest subsolution of a linear equation.

    Attributes:
        x: The greatest vector or matrix that keeps the product at most `b`.
        is_solution: Whether the product equals `b`. If not, the equation has no solution.
        unbounded: The coordinates that meet only zeros of `A`, so that any value serves and none
            is greatest. `x` holds the semiring's zero there. For a matrix they are rows of a left
            residual, and columns of a right one. In a complete or residuated semiring there are
            none, since `x` holds the top there.
    """

    x: X
    is_solution: bool
    unbounded: tuple[int, ...]


@overload
def left_residual(A: Matrix[Residuated], b: Vector[Residuated]) -> Residual[Vector[Residuated]]: ...
@overload
def left_residual(A: Matrix[Residuated], b: Matrix[Residuated]) -> Residual[Matrix[Residuated]]: ...
def left_residual(A: Matrix[Residuated], b: Vector[Residuated] | Matrix[Residuated]) -> object:
    """A \\ b: the greatest x with A ⊗ x ≤ b, in the semiring's own order.

    >>> from semiring import MaxPlus
    >>> left_residual(Matrix(MaxPlus, [[1, 2], [3, 4]]), Vector(MaxPlus, [5, 7]))
    Residual(x=Vector(MaxPlus, [4, 3]), is_solution=True, unbounded=())
    """
    A = _operand(A, "left_residual")
    sides = right_side(A, b, "left_residual")
    if not hasattr(A.semiring, "inverse"):
        x = _by_scalars(A.T, sides, "left_residual")
    elif issubclass(A.semiring, Complete):
        x = negated(A.T @ negated(sides))
    else:
        x = _unless_blocked(flipped(flipped(sides) @ A), A.T, sides)
    return Residual(b._of(x._storage), A @ x == sides, _unbounded(A.T))


@overload
def right_residual(
    A: Matrix[Residuated], b: Vector[Residuated]
) -> Residual[Vector[Residuated]]: ...
@overload
def right_residual(
    A: Matrix[Residuated], b: Matrix[Residuated]
) -> Residual[Matrix[Residuated]]: ...
def right_residual(A: Matrix[Residuated], b: Vector[Residuated] | Matrix[Residuated]) -> object:
    """b / A: the greatest x with x ⊗ A ≤ b, in the semiring's own order. A vector is a row."""
    A = _operand(A, "right_residual")
    columns = right_side(A.T, b.T if isinstance(b, Matrix) else b, "right_residual")
    if not hasattr(A.semiring, "inverse"):
        x = _by_scalars(A, columns, "right_residual").T
    elif issubclass(A.semiring, Complete):
        x = negated(A @ negated(columns)).T
    else:
        x = _unless_blocked(flipped(A @ flipped(columns.T)).T, A, columns).T
    found = x if isinstance(b, Matrix) else x[0]
    return Residual(found, x @ A == columns.T, _unbounded(A))


def _operand(A: Matrix[S], purpose: str) -> Matrix[S]:
    """Scalars that residuate have a method of the function's name."""
    need = purpose if hasattr(exact_matrix(A, purpose).semiring, purpose) else "inverse"
    return exact_matrix(A, purpose, "__le__", need)


def _by_scalars(links: Matrix[S], b: Matrix[S], method: str) -> Matrix[S]:
    """x[j, k] is the meet of the residuals of b[i, k] by links[j, i]."""
    residual, zero = getattr(b.semiring, method), b.semiring.zero()
    rows, top = Boxed.of(links._storage).rows, residual(zero, zero)
    columns = list(map(list, b.T))
    meets = (
        reduce(lesser, (residual(a, column[i]) for i, a in row.items()), top)
        for row in rows
        for column in columns
    )
    return Matrix._of(Boxed.from_items(b.semiring, (len(rows), len(columns)), meets))


def inverse(A: Matrix[Invertible]) -> Matrix[Invertible]:
    """The inverse. Where ⊕ picks an operand, it needs one entry in each row and each column.

    Raises:
        ValueError: There is none. The message names the row or column.
    """
    return A._of(inverse_of(square_matrix(A, "inverse", "inverse")._storage))


def without_redundant(G: Matrix[T]) -> Matrix[T]:
    """Of columns that lie on distinct rays, those that the others do not generate."""
    kept, count = [], G.shape[1]
    for low, high in spans(count, _ENTRIES_AT_ONCE // (count + 1)):
        report(low, count)
        own = {(j, j - low): G.semiring.zero() for j in range(low, high)}
        by_others = G @ left_residual(G, G[:, low:high]).x.replace(own)
        kept += [j for j in range(low, high) if by_others[:, j - low] != G[:, j]]
    return G[:, kept]


def negated(matrix: Matrix[S]) -> Matrix[S]:
    """In a complete semiring, where the zero and the top change places."""
    storage = matrix._storage.densified()
    if isinstance(storage, Completed):
        return Matrix._of(storage.negated())
    return Matrix(matrix.semiring, [[-value for value in row] for row in matrix.tolist()])


def flipped(matrix: Matrix[Any]) -> Matrix[Any]:
    """The transpose with each entry inverted. It turns a maximum into a minimum."""
    return matrix._of(entrywise.inverted(matrix._storage)).T


def _unless_blocked(x: Matrix[S], links: Matrix[S], b: Matrix[S]) -> Matrix[S]:
    """Set x[j, k] to zero where `links` ties j to a zero of column k of `b`."""
    if b._storage.is_full():
        return x.to_dense()
    return only_where(x, is_zero(links @ ones_at(b.semiring, is_zero(b))))


def is_zero(matrix: Matrix[S]) -> NDArray[np.bool_]:
    return ~matrix.pattern().to_numpy(bool)


def ones_at(semiring: type[S], mask: NDArray[np.bool_]) -> Matrix[S]:
    rows, columns = mask.nonzero()
    ones = operations.repeated(semiring, semiring.one(), len(rows))
    return Matrix._of(operations.scatter((len(mask), mask.shape[1]), rows, columns, ones))


def only_where(matrix: Matrix[S], mask: NDArray[np.bool_]) -> Matrix[S]:
    """A dense copy with the zero outside the mask."""
    return matrix.hadamard(ones_at(matrix.semiring, mask)).to_dense()


def _unbounded(links: Matrix[S]) -> tuple[int, ...]:
    has_top = issubclass(links.semiring, Complete) or not hasattr(links.semiring, "inverse")
    return () if has_top else tuple(np.flatnonzero(~links.filled_rows()).tolist())
