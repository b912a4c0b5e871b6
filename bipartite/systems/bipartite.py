"""The bipartite system: each max reads only mins, and each min only maxes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Self, overload

from bipartite._arguments import (
    OverDual,
    Rows,
    S,
    read_matrix,
    read_sides,
    require_finite_rows,
    require_shape,
)
from bipartite.errors import InputError, own_errors
from bipartite.systems.built_in import MatrixSystem, dual_property
from bipartite.systems.game import Part
from semiring import Matrix, MaxPlus, MinPlus


class BipartiteSystem(MatrixSystem[S]):
    """u(k+1) = A ⊗ w(k) and w(k+1) = B ⊗′ u(k), with the state (u, w).

    Args:
        A: An m×n `Matrix` over a `RadicableSemifield`. Nested lists, an array or a scipy.sparse
            matrix mean max-plus.
        B: An n×m matrix over the dual of that. Each row of both needs a finite entry.

    >>> system = BipartiteSystem([[3, 1]], [[2], [0]])
    >>> system([0, 0, 5]).tolist()
    [6, 2, 0]
    """

    _letters = "uw"

    @overload
    def __init__(
        self: BipartiteSystem[MaxPlus], A: Matrix[MaxPlus] | Rows, B: Matrix[MinPlus] | Rows
    ) -> None: ...
    @overload
    def __init__(self, A: Matrix[S], B: OverDual[S]) -> None: ...
    @own_errors
    def __init__(self, A: object, B: object) -> None:
        semifield, dual = read_sides(A, B)
        a, b = read_matrix(semifield, A, "A"), read_matrix(dual, B, "B")
        require_pair(a, b)
        m, n = a.shape
        self._matrices = {"A": a, "B": b}
        self._parts = (Part(a, first=m), Part(b, first=0))
        self._size = m + n

    @dual_property
    def B(self) -> Matrix[Any]:
        """The matrix of minima."""
        return self._matrices["B"]

    def with_matrices(self, matrices: Sequence[Matrix[Any]]) -> Self:
        """The system of another A and B."""
        self._require_count(matrices)
        return type(self)(*matrices)


def require_pair(A: Matrix[Any], B: Matrix[Any], names: Sequence[str] = "AB") -> None:
    (m, n), (first, second) = A.shape, names
    require_shape(second, B, (n, m), f"{first} is {m}×{n}")
    if not m + n:
        raise InputError(f"{first} and {second} are empty")
    require_finite_rows(A, first)
    require_finite_rows(B, second)
