"""The separated system: each equation is one max or one min, over any of the variables."""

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


class SeparatedSystem(MatrixSystem[S]):
    """x(k+1) = A ⊗ x(k) ⊕ B ⊗ y(k) and y(k+1) = C ⊗′ x(k) ⊕′ D ⊗′ y(k), with the state (x, y).

    Args:
        A: Max-plus, m×m.
        B: Max-plus, m×n. Each row of [A B] needs a finite entry.
        C: Min-plus, n×m.
        D: Min-plus, n×n. Each row of [C D] needs a finite entry.

    Any `RadicableSemifield` and its dual may stand for max-plus and min-plus.

    >>> system = SeparatedSystem([[1]], [[4]], [[0]], [[3]])
    >>> system([0, 0]).tolist()
    [4, 0]
    """

    _letters = "xy"

    @overload
    def __init__(
        self: SeparatedSystem[MaxPlus],
        A: Matrix[MaxPlus] | Rows,
        B: Matrix[MaxPlus] | Rows,
        C: Matrix[MinPlus] | Rows,
        D: Matrix[MinPlus] | Rows,
    ) -> None: ...
    @overload
    def __init__(self, A: Matrix[S], B: Matrix[S], C: OverDual[S], D: OverDual[S]) -> None: ...
    @own_errors
    def __init__(self, A: object, B: object, C: object, D: object) -> None:
        semifield, dual = read_sides(A, B, C, D)
        a, b = read_matrix(semifield, A, "A"), read_matrix(semifield, B, "B")
        c, d = read_matrix(dual, C, "C"), read_matrix(dual, D, "D")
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
        self._matrices = {"A": a, "B": b, "C": c, "D": d}
        self._parts = (Part(maxima, first=0), Part(minima, first=0))
        self._size = m + n

    @property
    def B(self) -> Matrix[S]:
        """How x reads y."""
        return self._matrices["B"]

    @dual_property
    def C(self) -> Matrix[Any]:
        """How y reads x."""
        return self._matrices["C"]

    @dual_property
    def D(self) -> Matrix[Any]:
        """How y reads y."""
        return self._matrices["D"]

    def with_matrices(self, matrices: Sequence[Matrix[Any]]) -> Self:
        """The system of another [A B] and [C D]."""
        self._require_count(matrices)
        upper, lower = matrices
        m = len(upper)
        blocks = upper[:, :m], upper[:, m:], lower[:, :m], lower[:, m:]
        pairs = zip(blocks, self._matrices.values(), strict=True)
        return type(self)(*(new if old.is_sparse else new.to_dense() for new, old in pairs))
