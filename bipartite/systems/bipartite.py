"""The bipartite system: each max reads only mins, and each min only maxes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Self

from bipartite._arguments import Rows, State, read_matrix, require_finite_rows, require_shape
from bipartite.errors import InputError, own_errors
from bipartite.systems.built_in import MatrixSystem
from bipartite.systems.game import Part
from bipartite.systems.system import apply
from semiring import Matrix, MaxPlus, MinPlus, Vector


class BipartiteSystem(MatrixSystem):
    """u(k+1) = A ⊗ w(k) and w(k+1) = B ⊗′ u(k), with the state (u, w).

    Args:
        A: The max-plus matrix, m×n: a `Matrix`, nested lists, an array or a scipy.sparse matrix.
        B: The min-plus matrix, n×m. Each row of both needs a finite entry.

    >>> system = BipartiteSystem([[3, 1]], [[2], [0]])
    >>> system([0, 0, 5]).tolist()
    [6, 2, 0]
    """

    _letters = "uw"

    @own_errors
    def __init__(self, A: Matrix[MaxPlus] | Rows, B: Matrix[MinPlus] | Rows) -> None:
        self._A, self._B = read_matrix(MaxPlus, A, "A"), read_matrix(MinPlus, B, "B")
        require_pair(self._A, self._B)
        m, n = self._A.shape
        self._matrices = {"A": self._A, "B": self._B}
        self._parts = (Part(self._A, first=m), Part(self._B, first=0))
        self._size = m + n

    @property
    def A(self) -> Matrix[MaxPlus]:
        """The max-plus matrix."""
        return self._A

    @property
    def B(self) -> Matrix[MinPlus]:
        """The min-plus matrix."""
        return self._B

    def with_matrices(self, matrices: Sequence[Matrix[Any]]) -> Self:
        """The system of another A and B."""
        self._require_count(matrices)
        return type(self)(*matrices)

    def step(self, state: State) -> State:
        """M, on a state that is known to be valid."""
        m = len(self._A)
        u, w = state[:m], state[m:]
        return Vector.concatenate((self._A @ w, apply(self._B, u)))


def require_pair(A: Matrix[MaxPlus], B: Matrix[MinPlus], names: Sequence[str] = "AB") -> None:
    (m, n), (first, second) = A.shape, names
    require_shape(second, B, (n, m), f"{first} is {m}×{n}")
    if not m + n:
        raise InputError(f"{first} and {second} are empty")
    require_finite_rows(A, first)
    require_finite_rows(B, second)
