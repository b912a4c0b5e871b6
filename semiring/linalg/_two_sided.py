"""A ⊗ x = B ⊗ x and its relatives, as a mean-payoff game.

Min owns the unknowns, and challenges each with a row in which it stands on the lesser side. Max
answers with an unknown of that row's greater side. An unknown can be finite exactly when its cycle
time is at least 0 (Akian, Gaubert and Guterman).
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic

import numpy as np

from semiring._runtime.arrays import Array
from semiring._runtime.progress import report, watching
from semiring._storage import entrywise
from semiring.errors import SemiringValueError
from semiring.games.graph import Graph, stacked_graph
from semiring.games.outcome import column_of
from semiring.games.winners import Winners, winners
from semiring.linalg._sides import Relation, Sides, oriented, read_sides
from semiring.matrix.display import Record
from semiring.matrix.matrix import Matrix
from semiring.matrix.vector import Vector
from semiring.scalars.boolean import Boolean
from semiring.scalars.tropical import MaxPlus, T


@dataclass(frozen=True)
class TwoSidedSolution(Record, Generic[T]):
    """A solution with as many finite coordinates as any has. It has passed `check_two_sided`.

    Attributes:
        x: None if there is no solution, or only the zero vector.
        y: With `separate`, the unknowns of the right side. Otherwise None.
        is_solvable: Whether there is a solution, if only the zero vector.
        certificate: It is finite exactly at the unknowns that no solution has finite. It lists x,
            then any y, and with constants one more entry, which is finite if there is no solution.
    """

    x: Vector[T] | None
    y: Vector[T] | None
    is_solvable: bool
    certificate: Vector[T]


def two_sided(
    A: Matrix[T],
    B: Matrix[T],
    relation: Relation = "==",
    *,
    c: Vector[T] | Iterable[object] | None = None,
    d: Vector[T] | Iterable[object] | None = None,
    separate: bool = False,
    progress: bool = False,
) -> TwoSidedSolution[T]:
    """Solve A ⊗ x ⊕ c = B ⊗ x ⊕ d, with any pattern of zeros.

    Args:
        relation: "==", "<=" or ">=", in the semiring's own order.
        c: Constant terms on the left, if any.
        d: Constant terms on the right, if any.
        separate: Whether the right side has unknowns of its own, as in A ⊗ x = B ⊗ y.
        progress: Whether to show a bar on a terminal, once it has taken a second.

    >>> two_sided(Matrix(MaxPlus, [[1, 0], [0, 3]]), Matrix(MaxPlus, [[0, 2], [1, 3]])).x
    Vector(MaxPlus, [0, -1])
    """
    sides = read_sides(A, B, relation, "two_sided", c, d, separate)
    with watching("solving", progress):
        whole, certificate = _solve(sides)
    size = len(whole) - sides.has_constants
    is_solvable = not sides.has_constants or whole[-1] != MaxPlus.zero()
    x = y = None
    if is_solvable and (finite := np.flatnonzero(whole[:size].filled_rows())).size:
        origin = whole[-1 if sides.has_constants else finite[0]]
        found = oriented(whole[:size].scale(origin.inverse()), A.semiring)
        x, y = found[: A.shape[1]], found[A.shape[1] :] if separate else None
    answer = TwoSidedSolution(x, y, is_solvable, oriented(certificate, A.semiring))
    try:
        _check(sides, answer)
    except SemiringValueError as error:
        raise AssertionError(f"the solver's answer is wrong, which is a bug: {error}") from None
    return answer


def _solve(sides: Sides) -> tuple[Vector[MaxPlus], Vector[MaxPlus]]:
    """A solution with the most finite coordinates, and the certificate for the others."""
    height, size = sides.lesser.shape
    if not size:
        return Vector(MaxPlus, []), Vector(MaxPlus, [])
    parts = (sides.lesser.conjugate()._storage, size), (sides.greater._storage, 0)
    signs = np.repeat(np.array([-1, 1], np.int8), [size, height])
    graph = stacked_graph(parts, "two_sided")
    result = winners(graph, signs, report)
    is_finite = result.max_wins[:size]
    # Rounding down keeps an inequality whose constants are whole. It keeps a strict one too, on a
    # grid as fine as the rates.
    finest = int(result.denominator[:size].max())
    solution = _far_point(graph, result, is_finite, 1)
    return solution, _far_point(graph, result, ~is_finite, finest)


def _far_point(graph: Graph, result: Winners, is_chosen: Array, grid: int) -> Vector[MaxPlus]:
    """The chosen nodes' offsets, rounded down to a grid, with each rank far above the last."""
    nodes = np.flatnonzero(is_chosen)
    values = result.offset[nodes] * grid // result.denominator[nodes].astype(object)
    ranks, places = np.unique(result.rank[nodes], return_inverse=True)
    if len(ranks) > 1:
        step = 2 * (int(abs(values).max()) + grid * int(abs(graph.weights).max(initial=0))) + 1
        values = values + places.astype(object) * step
    column: Vector[MaxPlus] = Vector._of(column_of(values, grid * graph.denominator))
    return Matrix.from_entries(MaxPlus, (len(is_chosen), 1), nodes, 0 * nodes, column)[:, 0]


def check_two_sided(
    A: Matrix[T],
    B: Matrix[T],
    answer: TwoSidedSolution[T],
    relation: Relation = "==",
    *,
    c: Vector[T] | Iterable[object] | None = None,
    d: Vector[T] | Iterable[object] | None = None,
    separate: bool = False,
) -> None:
    """Prove that `answer` solves the system, and that no solution has more finite coordinates.

    For each unknown j at which the certificate z is finite, some row's greater side must hold only
    such unknowns, and at z fall short of j's term on the lesser side. If a solution x had any of
    them finite, that row would fail for the j with the largest x[j] − z[j].

    Raises:
        ValueError: The claim is false. The message names the row or the unknown.
    """
    _check(read_sides(A, B, relation, "check_two_sided", c, d, separate), answer)


def _check(sides: Sides, answer: TwoSidedSolution[T]) -> None:
    """Nothing here is shared with the solver."""
    P, Q, has_constants, height = sides
    z = oriented(answer.certificate)
    if len(z) != P.shape[1]:
        raise SemiringValueError(f"the certificate has {len(z)} entries, but needs {P.shape[1]}")
    is_excluded = z.filled_rows()
    if is_excluded.any():
        rows, columns, weights = P.entries()
        is_closed = ~(Q.pattern() @ Vector(Boolean, ~is_excluded)).filled_rows()
        terms, reached = weights.hadamard(z[columns]), (Q @ z)[rows]
        beats = ~entrywise.matches((terms + reached)._storage, reached._storage)
        is_proved = np.bincount(columns[beats & is_closed[rows]], minlength=len(z)) > 0
        for j in np.flatnonzero(is_excluded & ~is_proved)[:1]:
            raise SemiringValueError(f"the certificate does not rule out unknown {j + 1}")
    if answer.is_solvable == (has_constants and is_excluded[-1]):
        raise SemiringValueError("the certificate does not show whether there is a solution")
    given = [oriented(part) for part in (answer.x, answer.y) if part is not None]
    if not answer.is_solvable:
        if given:
            raise SemiringValueError("the certificate shows that there is no solution")
        return
    nothing = Matrix.zeros(MaxPlus, (len(z) - has_constants, 1))[:, 0]
    x = Vector.concatenate([*(given or [nothing]), Vector(MaxPlus, [0] * has_constants)])
    if len(x) != len(z):
        raise SemiringValueError("the solution does not have an entry for each unknown")
    for j in np.flatnonzero(x.filled_rows() == is_excluded)[:1]:
        raise SemiringValueError(f"unknown {j + 1} must be either finite or ruled out")
    greater = Q @ x
    for i in np.flatnonzero(~entrywise.matches((P @ x + greater)._storage, greater._storage))[:1]:
        raise SemiringValueError(f"the solution fails row {i % height + 1}")
