"""The spectrum of a pair of matrices, as a two-sided system with one parameter."""

from __future__ import annotations

from typing import Any

import sympy

from bipartite._arguments import (
    Rows,
    TropicalMatrix,
    read_count,
    read_matrix,
    require_rational,
    require_shape,
)
from bipartite.errors import own_errors
from bipartite.parametric.parameters import LIMIT, Problem
from bipartite.systems.game import Game, Part
from semiring import Matrix, MaxPlus, MinPlus
from semiring._internal import watching


@own_errors
def spectrum(
    A: TropicalMatrix | Rows, B: TropicalMatrix | Rows, *, limit: int = LIMIT
) -> sympy.Set:
    """The finite λ for which A ⊗ x = λ ⊗ B ⊗ x has a solution that is not all ε, or all τ.

    It is a finite union of closed intervals. `linalg.two_sided` gives an x for one of them.

    Args:
        A: A max-plus or min-plus matrix of rationals. Plain rows are max-plus.
        B: Another of the same shape and semiring.
        limit: The most pieces, as for `solve_parametric`.

    >>> spectrum([[0, 1, 2], [0, 2, 4]], [[0, 0, 0], [0, 2, 1]])
    Interval(0, 2)
    """
    semiring: type[Any] = MinPlus if getattr(A, "semiring", None) is MinPlus else MaxPlus
    a, b = read_matrix(semiring, A, "A"), read_matrix(semiring, B, "B")
    require_shape("B", b, a.shape, "A is {}×{}".format(*a.shape))
    require_rational(a.expressions() + b.expressions(), "spectrum")
    if not (a + b).T.filled_rows().all():  # An unknown that meets no entry may take any value.
        return sympy.Interval(-sympy.oo, sympy.oo)
    t, width = sympy.Dummy("t"), a.shape[1]
    a, b = (M if semiring is MaxPlus else M.conjugate().T for M in (a, b.scale(semiring(t))))
    # P ⊗ x ≤ Q ⊗ x says that x ≤ P* ⊗′ Q ⊗ x, solvable if some cycle time is not negative.
    P, Q = Matrix.block([[a], [b]]), Matrix.block([[b], [a]])
    game = Game.of_parts([Part(P.conjugate(), width), Part(Q, 0)], width + len(Q), tuple, MaxPlus)
    with watching("solving"):
        pieces = Problem(game, {t: (None, None)}).cover(read_count(limit, "the limit", 1))
    found = (
        part.clipped(rate)
        for part, certificate in pieces
        for rate in set(map(tuple, certificate.rates.tolist()))
    )
    ends = ([sympy.sympify(end) for (end,) in part.outline] for part in found if part.vertices)
    return sympy.Union(*(sympy.Interval(each[0], each[-1]) for each in ends))
