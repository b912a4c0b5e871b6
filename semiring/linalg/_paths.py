"""The best path behind an entry of a closure."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Generic, Protocol, TypeVar

import numpy as np

from semiring._kernels.sparse import row_starts
from semiring._runtime.arrays import Array
from semiring._storage import entrywise
from semiring.errors import CycleError, LimitError, SemiringValueError
from semiring.linalg._equations import least_solution
from semiring.linalg._operands import square_matrix
from semiring.matrix.array import position
from semiring.matrix.display import Record
from semiring.matrix.matrix import Matrix
from semiring.matrix.vector import Vector
from semiring.protocols import OrderedSemiring, S, StarSemiring
from semiring.scalars.complete import Complete


class OrderedStarSemiring(OrderedSemiring, StarSemiring, Protocol):
    """A best path needs both an order and closures."""


X = TypeVar("X")
Routable = TypeVar("Routable", bound=OrderedStarSemiring)
_MOST_PATHS = 100_000


@dataclass(frozen=True)
class Path(Record, Generic[X]):
    """A best path.

    Attributes:
        weight: The ⊗ of its arcs, a scalar.
        nodes: Its nodes from the source to the target.
    """

    weight: X
    nodes: tuple[int, ...]


def best_path(A: Matrix[Routable], source: int, target: int) -> Path[Routable] | None:
    """A path whose weight is `A.star()[source, target]`, or None if there is no path at all.

    No node occurs twice on it.

    Raises:
        CycleError: A cycle between the two makes every path improvable.
        ValueError: The semiring is only partly ordered, and no one path is best.

    >>> from semiring import MinPlus
    >>> best_path(Matrix.from_triples(MinPlus, (3, 3), [(0, 1, 4), (1, 2, 2), (0, 2, 9)]), 0, 2)
    Path(weight=MinPlus(6), nodes=(0, 1, 2))
    """
    A = square_matrix(A, "best_path", "star", "__le__")
    source, target = (position(operator.index(node), len(A), "nodes") for node in (source, target))
    tails, heads, weights = A.entries()
    # A cycle that the source cannot reach is no obstacle.
    arcs = np.flatnonzero(np.isin(tails, list(_search(len(A), tails, heads, source))))
    reached = Matrix.from_entries(A.semiring, A.shape, tails[arcs], heads[arcs], weights[arcs])
    goal = Matrix.from_triples(A.semiring, (len(A), 1), [(target, 0, A.semiring.one())])
    best = least_solution(reached, goal[:, 0])
    if best[source] == A.semiring.zero():
        return None
    for nodes in _candidates(reached, best, source, target):
        weight = math.prod((A[arc] for arc in pairwise(nodes)), start=A.semiring.one())
        if weight == best[source] and len(set(nodes)) == len(nodes):
            return Path(weight, tuple(nodes))
    if issubclass(A.semiring, Complete):
        raise CycleError(f"no single path has the weight {best[source]}: a cycle improves each one")
    raise SemiringValueError(
        f"no one path is best: the ⊕ of all paths is {best[source]}, which is the weight of none"
    )


def _candidates(A: Matrix[S], best: Vector[S], source: int, target: int) -> Iterator[list[int]]:
    """Routes that may be best, the likeliest first. `best` holds the weights to the target."""
    tails, heads, weights = A.entries()
    is_tight = entrywise.matches(weights.hadamard(best[heads])._storage, best[tails]._storage)
    tails, heads, weights = tails[is_tight], heads[is_tight], weights[np.flatnonzero(is_tight)]
    # In a total order without a top, any route along these arcs is best.
    yield from _shortest(len(A), tails, heads, source, target)
    if issubclass(A.semiring, Complete):
        tails, heads, weights = A.entries()
        tops = [k for k, weight in enumerate(weights) if weight == A.semiring.top()]
        useful = [k for k in tops if best[heads[k]] != A.semiring.zero()]
        if not useful:
            return
        for there in _shortest(len(A), tails, heads, source, int(tails[useful[0]])):
            for onward in _shortest(len(A), tails, heads, int(heads[useful[0]]), target):
                yield there + onward
    paths = _promising_paths(A, best, source)
    yield from (nodes for nodes in islice(paths, _MOST_PATHS) if nodes[-1] == target)
    if next(paths, None):
        raise LimitError(f"gave up: none of the first {_MOST_PATHS:,} paths is best")


def _promising_paths(A: Matrix[S], best: Vector[S], source: int) -> Iterator[list[int]]:
    """Each path from the source whose weight still allows the best one, depth first."""
    rows: list[list[tuple[int, S]]] = [[] for _ in range(len(A))]
    for tail, head, weight in zip(*A.entries(), strict=True):
        rows[tail].append((int(head), weight))
    onward, waiting = list(best), [([source], A.semiring.one())]
    while waiting:
        nodes, so_far = waiting.pop()
        yield nodes
        for head, weight in rows[nodes[-1]]:
            if head not in nodes and so_far * weight * onward[head] == onward[source]:
                waiting.append(([*nodes, head], so_far * weight))


def _shortest(
    size: int, tails: Array, heads: Array, source: int, target: int
) -> Iterator[list[int]]:
    """A route with the fewest arcs, if there is any."""
    before, nodes = _search(size, tails, heads, source), [target]
    if target in before:
        while nodes[-1] != source:
            nodes.append(before[nodes[-1]])
        yield nodes[::-1]


def _search(size: int, tails: Array, heads: Array, source: int) -> dict[int, int]:
    """The node before each one that is reached, breadth first. The arcs are in rows."""
    starts, ends = row_starts(tails, size).tolist(), heads.tolist()
    before, queue = {source: source}, [source]
    for node in queue:
        for head in ends[starts[node] : starts[node + 1]]:
            if head not in before:
                before[head] = node
                queue.append(head)
    return before
