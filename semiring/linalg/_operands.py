"""Checks of the arguments that these functions share."""

from __future__ import annotations

import operator

from semiring.errors import SemiringTypeError, SemiringValueError, brief
from semiring.matrix.array import SemiringArray
from semiring.matrix.matrix import Matrix
from semiring.protocols import S, require
from semiring.scalars.tropical import T, require_tropical


def exact_matrix(matrix: Matrix[S], purpose: str, *methods: str) -> Matrix[S]:
    if not isinstance(matrix, Matrix):
        raise SemiringTypeError(f"{purpose} takes a Matrix, not {type(matrix).__name__}")
    require(matrix.semiring, purpose, *methods)
    return matrix._exact()


def square_matrix(matrix: Matrix[S], purpose: str, *methods: str) -> Matrix[S]:
    matrix = exact_matrix(matrix, purpose, *methods)
    matrix._order(purpose)
    return matrix


def right_side(matrix: Matrix[S], b: SemiringArray[S], purpose: str) -> Matrix[S]:
    """`b` as exact columns that are as long as the matrix's."""
    matrix._check_operand(purpose, b)
    if len(b) != len(matrix):
        raise matrix._misfit(purpose, b)
    return Matrix[S]._of(b._storage)._exact()


def read_limit(limit: int) -> int:
    if not hasattr(limit, "__index__") or limit < 1:
        raise SemiringValueError(f"the limit is a whole number from 1 up, not {brief(limit)}")
    return operator.index(limit)


def tropical_matrix(matrix: Matrix[T], purpose: str) -> Matrix[T]:
    matrix = exact_matrix(matrix, purpose)
    require_tropical(matrix.semiring, purpose)
    return matrix


def holds_symbols(A: Matrix[S]) -> bool:
    return any(x.free_symbols for x in A.expressions())
