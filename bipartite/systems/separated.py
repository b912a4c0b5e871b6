"""The separated system: each equation is one max or one min, over any of the variables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Self

from bipartite._arguments import Rows, read_matrix, require_finite_rows, require_shape
from bipartite.errors import InputError, own_errors
from bipartite.systems.built_in import MatrixSystem
from bipartite.systems.game import Part
from semiring import Matrix, MaxPlus, MinPlus


class SeparatedSystem(MatrixSystem):
    """x(k+1) = A ⊗ x(k) ⊕ B ⊗ y(k) and y(k+1) = C ⊗′ x(k) ⊕′ D ⊗′ y(k), with the state (x, y).

    Args:
        A: Max-plus, m×m.
        B: Max-plus, m×n. Each row of [A B] needs a finite entry.
        C: Min-plus, n×m.
        D: Min-plus, n×n. Each row of [C D] needs a finite entry.

    >>> system = SeparatedSystem([[1]], [[4]], [[0]], [[3]])
    >>> system([0, 0]).tolist()
    [4, 0]
    """

    _letters = "xy"

    @own_errors
    def __init__(
        self,
        A: Matrix[MaxPlus] | Rows,
        B: Matrix[MaxPlus] | Rows,
        C: Matrix[MinPlus] | Rows,
        D: Matrix[MinPlus] | Rows,
    ) -> None:
        a, b = read_matrix(MaxPlus, A, "A"), read_matrix(MaxPlus, B, "B")
        c, d = read_matrix(MinPlus, C, "C"), read_matrix(MinPlus, D, "D")
        m, n = len(a), len(d)
        for name, (height, width) in {"A": a.shape, "D": d.shape}.items():
            if height != width:
                raise InputError(f"{name} must be square; it is {height}×{width}")
        require_shape("B", b, (m, n), f"A is {m}×{m} and D is {n}×{n}")
        require_shape("C", c, (n, m), f"A is {m}×{m} and D is {n}×{n}")
        if not m + n:
            raise InputError("the four matrices are empty")
        maxima, minima = Matrix.block([[a, b]]), Matrix.block([[c, d]])
        require_finite_rows(maxima, "[A B]")
        require_finite_rows(minima, "[C D]")
        self._A, self._B, self._C, self._D = a, b, c, d
        self._matrices = {"A": a, "B": b, "C": c, "D": d}
        self._parts = (Part(maxima, first=0), Part(minima, first=0))
        self._size = m + n

    @property
    def A(self) -> Matrix[MaxPlus]:
        """How x reads x."""
        return self._A

    @property
    def B(self) -> Matrix[MaxPlus]:
        """How x reads y."""
        return self._B

    @property
    def C(self) -> Matrix[MinPlus]:
        """How y reads x."""
        return self._C

    @property
    def D(self) -> Matrix[MinPlus]:
        """How y reads y."""
        return self._D

    def with_matrices(self, matrices: Sequence[Matrix[Any]]) -> Self:
        """The system of another [A B] and [C D]."""
        self._require_count(matrices)
        upper, lower = matrices
        m = len(upper)
        blocks = upper[:, :m], upper[:, m:], lower[:, :m], lower[:, m:]
        pairs = zip(blocks, self._matrices.values(), strict=True)
        return type(self)(*(new if old.is_sparse else new.to_dense() for new, old in pairs))
