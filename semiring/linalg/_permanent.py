"""The tropical determinant."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import sympy

from semiring._graphs.graph import numeric
from semiring._kernels.assignment import cheapest_assignment
from semiring._matrices.display import TypesetFields
from semiring._matrices.matrix import Matrix
from semiring._scalars.tropical import T
from semiring.linalg._operands import square_matrix


@dataclass(frozen=True)
class Permanent(TypesetFields):
    """The best assignment of rows to columns.

    Attributes:
        value: Its weight, or the semiring's zero if every permutation meets a zero.
        permutation: The column of each row, or None in that case.
    """

    value: sympy.Expr
    permutation: tuple[int, ...] | None


def permanent(A: Matrix[T]) -> Permanent:
    """The tropical determinant: the ⊕ over all permutations p of the ⊗ of A[i, p(i)].

    It takes cubic time, on a dense copy of a sparse matrix.

    >>> from semiring import MaxPlus
    >>> permanent(Matrix(MaxPlus, [[1, 5], [3, 4]]))
    Permanent(value=8, permutation=(1, 0))
    """
    A = square_matrix(A, "permanent")
    storage = numeric(A._storage, "permanent").densified().measured()
    bound = storage.scale.bound
    # A zero costs more than any assignment that avoids zeros.
    forbidden = 2 * bound * len(A) + 1
    costs = bound - storage.data.astype(np.int64 if forbidden < 1 << 62 else object)
    costs[~storage.finite()] = forbidden
    permutation = cheapest_assignment(costs)
    weight = A.semiring.one()
    for row, column in enumerate(permutation):
        weight *= A[row, column]
    return Permanent(weight.value, None if weight == A.semiring.zero() else tuple(permutation))
