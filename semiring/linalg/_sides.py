"""A two-sided system in its one inner form: P ⊗ x ≤ Q ⊗ x, in max-plus."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple, TypeAlias

from semiring._storage import entrywise
from semiring.errors import SemiringValueError, brief
from semiring.linalg._operands import tropical_matrix
from semiring.matrix.matrix import Matrix
from semiring.matrix.vector import Vector
from semiring.scalars.tropical import MaxPlus, T

Relation: TypeAlias = Literal["==", "=", "<=", ">="]


class Sides(NamedTuple):
    """Constants are the last column. An equation has each of its `rows` twice, once either way."""

    lesser: Matrix[MaxPlus]
    greater: Matrix[MaxPlus]
    has_constants: bool
    rows: int


def read_sides(
    A: Matrix[T],
    B: Matrix[T],
    relation: Relation,
    purpose: str,
    c: Iterable[object] | None = None,
    d: Iterable[object] | None = None,
    separate: bool = False,
) -> Sides:
    A, B = tropical_matrix(A, purpose), tropical_matrix(B, purpose)
    A._check_operand(purpose, B)
    if relation not in ("==", "=", "<=", ">="):
        raise SemiringValueError(f'the relation is "==", "<=" or ">=", not {brief(relation)}')
    if len(A) != len(B) or not (separate or A.shape == B.shape):
        raise A._misfit(purpose, B)
    left, right = [A], [B]
    if separate:
        no_A, no_B = (Matrix.zeros(M.semiring, M.shape, sparse=M.is_sparse) for M in (A, B))
        left, right = [A, no_B], [no_A, B]
    has_constants = c is not None or d is not None
    if has_constants:
        left, right = [*left, _constants(A, c, "c")], [*right, _constants(A, d, "d")]
    P, Q = (oriented(Matrix.block([side])) for side in (left, right))
    if relation == ">=":
        P, Q = Q, P
    elif relation != "<=":
        P, Q = Matrix.block([[P], [Q]]), Matrix.block([[Q], [P]])
    return Sides(P, Q, has_constants, len(A))


def oriented(array: Any, semiring: type | None = None) -> Any:
    """Negated into `semiring`, by default max-plus, unless it is there already."""
    if array.semiring is (semiring or MaxPlus):
        return array
    return array._of(entrywise.mirrored(array._storage))


def _constants(A: Matrix[T], given: Iterable[object] | None, name: str) -> Matrix[T]:
    if given is None:
        return Matrix.zeros(A.semiring, (len(A), 1))
    column = Vector(A.semiring, given, name=name)
    if len(column) != len(A):
        raise SemiringValueError(f"{name} has {len(column)} entries, but there are {len(A)} rows")
    return Matrix.from_columns([column])
