"""The least solution of x = A ⊗ x ⊕ b."""

from __future__ import annotations

import heapq
from functools import partial
from itertools import pairwise
from typing import Any, TypeVar, overload

import numpy as np

from semiring._runtime.arrays import Array
from semiring._storage import entrywise, operations
from semiring._storage.base import Storage
from semiring._storage.boxed import Boxed
from semiring._symbolic.conditions import Condition
from semiring.errors import CycleError
from semiring.games.graph import Graph, oriented_graph, pattern
from semiring.games.solver import solve_game
from semiring.linalg._operands import right_side, square_matrix
from semiring.matrix.array import SemiringArray
from semiring.matrix.closure import (
    PivotError,
    divergence,
    diverging_cycle,
    eliminate,
    offending_cycle,
    pivot_star,
    read_assuming,
    where,
)
from semiring.matrix.elimination import Row, eliminate_rows
from semiring.matrix.matrix import Matrix
from semiring.matrix.vector import Vector
from semiring.protocols import S, Starred, require
from semiring.scalars.base import OrderedScalar
from semiring.scalars.ring import Ring
from semiring.scalars.tropical import Tropical

_SMALL_COMPONENT, _LARGEST_DENSE = 64, 2_048

Sides = TypeVar("Sides", bound=SemiringArray[Any])


@overload
def least_solution(
    A: Matrix[Starred], b: Vector[Starred], *, assuming: object = ...
) -> Vector[Starred]: ...
@overload
def least_solution(
    A: Matrix[Starred], b: Matrix[Starred], *, assuming: object = ...
) -> Matrix[Starred]: ...
def least_solution(
    A: Matrix[Starred], b: Vector[Starred] | Matrix[Starred], *, assuming: object = None
) -> Vector[Starred] | Matrix[Starred]:
    """The least x with x = A ⊗ x ⊕ b. That is A* ⊗ b, found without forming A*.

    `assuming` is a condition on the symbols, as for `Matrix.star`.

    Raises:
        CycleError: A cycle from which `b` can be reached makes the sum diverge.

    >>> from semiring import MinPlus
    >>> A = Matrix(MinPlus, [["inf", 4, 9], ["inf", "inf", 2], [1, "inf", "inf"]])
    >>> least_solution(A, Vector(MinPlus, ["inf", "inf", 0])).tolist()
    [6, 2, 0]
    """
    A = square_matrix(A, "least_solution")
    if not hasattr(A.semiring, "star") and pattern(A._storage).inner_arcs().any():
        require(A.semiring, "least_solution, on a graph with a cycle,", "star")
    try:
        return path_sums(A, b, assuming)
    except CycleError:
        if issubclass(A.semiring, Ring):  # In a field, another order of pivots may serve.
            return A.star() @ b
        raise


def path_sums(A: Matrix[Any], b: Sides, assuming: object = None) -> Sides:
    """`least_solution`, also in an ordered semifield that has no `star` of its own."""
    sides = right_side(A, b, "least_solution")
    condition = read_assuming(assuming, A._storage, sides._storage)
    graph = pattern(A._storage)
    has_objects = isinstance(A._storage, Boxed) or isinstance(sides._storage, Boxed)
    is_game = issubclass(A.semiring, Tropical) and not has_objects
    if not is_game and _suits_rows(A, graph, has_objects):
        return b._of(where(_by_components(A, graph, sides, condition), condition))
    nodes = np.flatnonzero(graph.reaching(sides._storage.filled_rows()))
    core, sides = A[nodes, nodes], sides[nodes, :].to_dense()
    is_large = A.is_sparse and len(nodes) > _LARGEST_DENSE
    if not len(nodes):
        solution = sides
    elif is_game and sides.shape[1] == 1:
        solution = _best_paths(A, nodes, core, sides)
    elif is_game and A.is_sparse:
        whole = Matrix[Any]._of(b._storage)
        each = [path_sums(A, whole[:, [j]]) for j in range(sides.shape[1])]
        return b._of(Matrix.block([each])._storage)
    elif is_large:
        solution = Matrix.from_columns(best_first(core, side) for side in sides.T)
    else:
        both = Matrix.block([[core.to_dense(), sides]])
        try:
            solution = Matrix._of(eliminate(both._storage, condition, keep=False))
        except PivotError as error:
            cycle = nodes[offending_cycle(core._storage, error.node, condition)]
            error.node = int(nodes[error.node])
            raise divergence(A._storage, cycle.tolist(), error) from None
    rows, columns, values = where(solution._storage, condition).entries()
    return b._of(operations.scatter(b._storage.shape, nodes[rows], columns, values).densified())


def _suits_rows(A: Matrix[Any], graph: Graph, has_objects: bool) -> bool:
    """Arrays are eliminated on the kernels, or searched best first, if they have large cycles."""
    if has_objects or not A.is_sparse:
        return has_objects
    largest = np.diff(graph.components.ends, prepend=0).max(initial=0)
    return largest <= _SMALL_COMPONENT or (len(A) > _LARGEST_DENSE and not never_gains(A))


def _by_components(A: Matrix[Any], graph: Graph, b: Matrix[S], assuming: Condition) -> Storage[S]:
    """Solve each strong component after those that it reads, so other arcs cost one product."""
    rows, zero = Boxed.of(A._storage).rows, A.semiring.zero()
    order, ends = (each.tolist() for each in (graph.components.order, graph.components.ends))
    # Each column of b and x, with None for an entry that is known to be zero.
    columns = [list(map(row.get, range(len(A)))) for row in Boxed.of(b._storage.transposed()).rows]

    def substitute(node: int, row: Row) -> None:
        for x in columns:
            total = x[node]
            for head, weight in row.items():
                if (known := x[head]) is not None:
                    total = weight * known if total is None else total + weight * known
            x[node] = total

    for low, high in pairwise([0, *ends]):
        if high - low == 1 and order[low] not in rows[order[low]]:
            substitute(order[low], rows[order[low]])
            continue
        members = set(order[low:high])
        within = {i: {j: x for j, x in rows[i].items() if j in members} for i in sorted(members)}
        for node in members:
            substitute(node, {j: x for j, x in rows[node].items() if j not in members})
        # The right sides go along as the columns -1, -2, ….
        sides = {i: {~k: x[i] for k, x in enumerate(columns) if x[i] is not None} for i in members}
        if not any(sides.values()):
            continue
        system = {i: row | sides[i] for i, row in within.items()}
        try:
            equations = eliminate_rows(system, partial(pivot_star, assuming=assuming))
        except PivotError as error:
            cycle = diverging_cycle(system, assuming, in_order=False)
            raise divergence(A._storage, cycle, error) from None
        for node, row in equations:
            for k, x in enumerate(columns):
                x[node] = row.pop(~k, None)
            substitute(node, row)
    items = (
        zero if entry is None else entry for row in zip(*columns, strict=True) for entry in row
    )
    return Boxed.from_items(A.semiring, b.shape, items)


def _best_paths(A: Matrix[Any], nodes: Array, core: Matrix[Any], b: Matrix[Any]) -> Matrix[Any]:
    """Tropical numbers need no elimination: x is the offset of a game that ends in a sink."""
    semiring, size = A.semiring, len(core)
    # Every node starts on an arc to the sink, so poor that any true path is better.
    poor = -semiring._sign * (size + 1) * (core.magnitude() + b.magnitude())
    exits = b + Matrix(semiring, np.zeros((size, 1), int)).scale(semiring(poor))
    sink = Matrix.from_triples(semiring, (1, size + 1), [(0, size, 0)])
    graph = oriented_graph(Matrix.block([[core, exits], [sink]])._storage, "least_solution")
    outcome = solve_game(graph, choice=np.flatnonzero(graph.heads == size))
    for root in outcome.roots():
        if root != size:
            raise divergence(A._storage, nodes[outcome.cycles([root])[0]].tolist())
    offsets = outcome.columns()[1]
    return Matrix._of(offsets if semiring._sign > 0 else entrywise.mirrored(offsets))[:size, :]


def never_gains(A: Matrix[S]) -> bool:
    """Whether the order of the numbers is total, and no entry is above the semiring's one."""
    if not issubclass(A.semiring, OrderedScalar) or issubclass(A.semiring, Tropical):
        return False
    one = A.semiring.one()
    return A.sum() + one == one


def best_first(A: Matrix[Any], b: Vector[Any]) -> Vector[Any]:
    """A* ⊗ b."""
    tails, heads, weights = A.entries()
    into: list[list[tuple[int, Any]]] = [[] for _ in range(len(A))]
    for tail, head, weight in zip(tails.tolist(), heads.tolist(), weights, strict=True):
        into[head].append((tail, weight))
    x, sign = list(b), A.semiring._sign
    is_final = [False] * len(x)
    queue = sorted((-sign * x[node]._value, node) for node in b.filled_rows().nonzero()[0].tolist())
    while queue:
        _, node = heapq.heappop(queue)
        if is_final[node]:
            continue
        is_final[node] = True
        for tail, weight in into[node]:
            if not is_final[tail] and not (offer := weight * x[node]) <= x[tail]:
                x[tail] = offer
                heapq.heappush(queue, (-sign * offer._value, tail))
    return Vector(A.semiring, x)
