"""`Cone`: a set of tropical vectors that is closed under ⊕ and under adding a constant."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Generic

import numpy as np

from semiring._kernels.cones import extreme_solutions
from semiring._runtime.arrays import Array, spans
from semiring._runtime.progress import report, watching
from semiring._storage.dense import Dense
from semiring._storage.scale import LIMIT_64
from semiring._symbolic.printing import Typeset
from semiring.errors import SemiringTypeError, SemiringValueError
from semiring.linalg._operands import read_limit, tropical_matrix
from semiring.linalg._residuation import left_residual, without_redundant
from semiring.linalg._sides import Relation, oriented, read_sides
from semiring.matrix import display
from semiring.matrix.matrix import Matrix
from semiring.matrix.vector import Vector
from semiring.scalars.tropical import MaxPlus, T

LIMIT = 50_000
_ENTRIES_AT_ONCE = 1 << 22


class Cone(Typeset, Generic[T]):
    """All tropical combinations of some vectors with rational entries, in max-plus or min-plus.

    Args:
        generators: A matrix with those vectors as its columns.

    A search raises `LimitError` where it would hold more than `limit` generators at a time. It
    shows its progress on a terminal, once it has taken a second.

    >>> A, B = Matrix(MaxPlus, [[0, "-inf"]]), Matrix(MaxPlus, [["-inf", 2]])
    >>> cone = Cone.from_inequalities(A, B)
    >>> cone.generators.T.tolist()
    [[-oo, 0], [0, -2]]
    >>> [5, 3] in cone, cone.project([5, 1]).tolist()
    (True, [3, 1])
    """

    _inequalities: tuple[Matrix[MaxPlus], Matrix[MaxPlus]] | None = None

    def __init__(self, generators: Matrix[T]) -> None:
        G = oriented(tropical_matrix(generators, "Cone"))
        (rays,), zero, denominator = _integers([G.T])
        with watching("reducing"):
            extreme = without_redundant(_columns(rays, zero, denominator))
        self._generators: Matrix[T] = oriented(extreme, generators.semiring)

    @staticmethod
    def from_inequalities(A: Matrix[T], B: Matrix[T], *, limit: int = LIMIT) -> Cone[T]:
        """The x with A ⊗ x ≤ B ⊗ x, in the semiring's own order."""
        return _solutions(A, B, "<=", limit)

    @staticmethod
    def from_equations(A: Matrix[T], B: Matrix[T], *, limit: int = LIMIT) -> Cone[T]:
        """The x with A ⊗ x = B ⊗ x."""
        return _solutions(A, B, "==", limit)

    @property
    def generators(self) -> Matrix[T]:
        """The extreme generators as sorted columns. Each one's first finite entry is 0."""
        return self._generators

    @property
    def semiring(self) -> type[T]:
        """The class of the entries."""
        return self._generators.semiring

    def project(self, x: Vector[T] | Iterable[object]) -> Vector[T]:
        """The greatest member that is at most `x`, in the semiring's own order."""
        return self._generators @ left_residual(self._generators, self._vector(x)).x

    def inequalities(self, *, limit: int = LIMIT) -> tuple[Matrix[T], Matrix[T]]:
        """A and B such that the cone is the x with A ⊗ x ≤ B ⊗ x. Some rows may be redundant."""
        if self._inequalities is None:
            with watching("searching"):
                self._inequalities = _valid_inequalities(oriented(self._generators), limit)
        lesser, greater = self._inequalities
        return oriented(lesser, self.semiring), oriented(greater, self.semiring)

    def intersection(self, other: Cone[T], *, limit: int = LIMIT) -> Cone[T]:
        """The vectors that lie in both. `cone & other` is the same."""
        self._check_other("&", other)
        sides = zip(self.inequalities(limit=limit), other.inequalities(limit=limit), strict=True)
        A, B = (Matrix.block([[ours], [theirs]]) for ours, theirs in sides)
        return Cone.from_inequalities(A, B, limit=limit)

    def __and__(self, other: Cone[T], /) -> Cone[T]:
        return self.intersection(other)

    def __contains__(self, x: Vector[T] | Iterable[object]) -> bool:
        vector = self._vector(x)
        return self.project(vector) == vector

    def __le__(self, other: Cone[T], /) -> bool:
        """Whether every member of this cone is one of the other."""
        self._check_other("<=", other)
        ours, theirs = self._generators, other._generators
        chunks = spans(ours.shape[1], _ENTRIES_AT_ONCE // (theirs.shape[1] + 1))
        return all(left_residual(theirs, ours[:, low:high]).is_solution for low, high in chunks)

    def __lt__(self, other: Cone[T], /) -> bool:
        return self <= other and self != other

    def __eq__(self, other: object) -> bool:
        return self._generators == other._generators if isinstance(other, Cone) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._generators)

    def _vector(self, given: Iterable[object]) -> Vector[T]:
        vector, size = Vector(self.semiring, given), len(self._generators)
        if len(vector) != size:
            raise SemiringValueError(f"the vector has {len(vector)} entries, but needs {size}")
        return vector

    def _check_other(self, symbol: str, other: object) -> None:
        if not isinstance(other, Cone) or other.semiring is not self.semiring:
            raise SemiringTypeError(f"{symbol} takes two cones of one semiring")
        if len(other._generators) != len(self._generators):
            sizes = f"{len(self._generators)} and {len(other._generators)}"
            raise SemiringValueError(f"{symbol} cannot combine cones in {sizes} coordinates")

    def __repr__(self) -> str:
        return f"Cone({self._generators!r})"

    def _typeset(self, shorten: bool) -> str:
        return rf"\operatorname{{cone}} {display.latex(self._generators._storage, shorten)}"


def _solutions(A: Matrix[T], B: Matrix[T], relation: Relation, limit: int) -> Cone[T]:
    sides = read_sides(A, B, relation, "Cone")
    (lesser, greater), zero, denominator = _integers([sides.lesser, sides.greater])
    with watching("searching"):
        rays = extreme_solutions(lesser, greater, zero, read_limit(limit), report)
    cone: Cone[T] = object.__new__(Cone)
    cone._generators = oriented(_columns(rays, zero, denominator), A.semiring)
    cone._inequalities = sides.lesser, sides.greater
    return cone


def _integers(matrices: list[Matrix[MaxPlus]]) -> tuple[list[Array], int, int]:
    """Numerators with room for the search, the number that stands for ε, and the denominator."""
    whole = Matrix.block([[matrix] for matrix in matrices])
    rows, columns, values = whole.entries()
    numerators, denominator = values.to_integers()
    # Two finite entries of an extreme solution differ by less than n times the spread of the rows.
    zero = -64 * (whole.shape[1] + 2) * (int(abs(numerators).max(initial=0)) + 1)
    array = np.full(whole.shape, zero, np.int64 if zero > -LIMIT_64 // 2 else object)
    array[rows, columns] = numerators
    return np.split(array, len(matrices)), zero, denominator


def _matrix(array: Array, zero: int, denominator: int) -> Matrix[MaxPlus]:
    is_finite = np.asarray(array > zero // 2, bool)
    return Matrix._of(Dense.from_integers(MaxPlus, array * is_finite, denominator, is_finite))


def _columns(rays: Array, zero: int, denominator: int) -> Matrix[MaxPlus]:
    """The distinct rays other than the zero vector, each from 0 on, in lexicographic order."""
    rays = rays[(rays > zero).any(axis=1)]
    if len(rays):
        firsts = rays[np.arange(len(rays)), (rays > zero).argmax(axis=1), None]
        rays = np.where(rays > zero, rays - firsts, rays)
        rays = rays[np.lexsort(rays.T[::-1])]
        rays = rays[np.append(True, (rays[1:] != rays[:-1]).any(axis=1))]
    return _matrix(rays.T, zero, denominator)


def _valid_inequalities(G: Matrix[MaxPlus], limit: int) -> tuple[Matrix[MaxPlus], Matrix[MaxPlus]]:
    """For each i, the inequalities "x[i] + a ≤ b ⊗ the others" that hold form a cone themselves."""
    (rays,), zero, denominator = _integers([G.T])
    lesser, greater = [rays[:0]], [rays[:0]]
    for is_own in np.eye(len(G), dtype=bool):
        nothing = np.full_like(rays, zero)
        sides = np.where(is_own, rays, nothing), np.where(is_own, nothing, rays)
        found = extreme_solutions(*sides, zero, read_limit(limit), report)
        found = found[found[:, is_own.argmax()] > zero]
        found = np.where(found > zero, found - found[:, is_own], found)
        lesser.append(np.where(is_own, found, np.full_like(found, zero)))
        greater.append(np.where(is_own, np.full_like(found, zero), found))
    A, B = (_matrix(np.concatenate(side), zero, denominator) for side in (lesser, greater))
    return A, B
