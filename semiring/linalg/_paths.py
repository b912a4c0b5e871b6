"""What attains an entry: the best path of a closure, and the winning term of a product."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import Any, Generic, Protocol, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from semiring._kernels.sparse import row_entries, row_starts
from semiring._runtime.arrays import Array, spans
from semiring._storage import entrywise
from semiring._storage.arrayed import Arrayed
from semiring._storage.base import Storage
from semiring._storage.boxed import Boxed
from semiring.errors import CycleError, LimitError, SemiringValueError
from semiring.games.graph import Graph, pattern
from semiring.linalg._equations import least_solution
from semiring.linalg._operands import square_matrix
from semiring.matrix.array import position
from semiring.matrix.display import Record
from semiring.matrix.matrix import Matrix
from semiring.matrix.vector import Vector
from semiring.protocols import Ordered, OrderedSemiring, S, StarSemiring, require
from semiring.scalars.complete import Complete
from semiring.scalars.tropical import MinPlus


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
    arcs = np.flatnonzero(np.isin(tails, list(_search(pattern(A._storage), source))))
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
    graph = pattern(A._storage)
    # In a total order without a top, any route along these arcs is best.
    yield from _shortest(graph.with_arcs(is_tight), source, target)
    if issubclass(A.semiring, Complete):
        tops = [k for k, weight in enumerate(weights) if weight == A.semiring.top()]
        useful = [k for k in tops if best[heads[k]] != A.semiring.zero()]
        if not useful:
            return
        for there in _shortest(graph, source, int(tails[useful[0]])):
            for onward in _shortest(graph, int(heads[useful[0]]), target):
                yield there + onward
    paths = _promising_paths(A, best, source)
    yield from (nodes for nodes in islice(paths, _MOST_PATHS) if nodes[-1] == target)
    if next(paths, None):
        raise LimitError(f"gave up: none of the first {_MOST_PATHS:,} paths is best")


def _promising_paths(A: Matrix[S], best: Vector[S], source: int) -> Iterator[list[int]]:
    """Each path from the source whose weight still allows the best one, depth first."""
    rows = Boxed.of(A._storage).rows
    onward, waiting = list(best), [([source], A.semiring.one())]
    while waiting:
        nodes, so_far = waiting.pop()
        yield nodes
        for head, weight in rows[nodes[-1]].items():
            if head not in nodes and so_far * weight * onward[head] == onward[source]:
                waiting.append(([*nodes, head], so_far * weight))


def _shortest(graph: Graph, source: int, target: int) -> Iterator[list[int]]:
    """A route with the fewest arcs, if there is any."""
    before, nodes = _search(graph, source), [target]
    if target in before:
        while nodes[-1] != source:
            nodes.append(before[nodes[-1]])
        yield nodes[::-1]


def _search(graph: Graph, source: int) -> dict[int, int]:
    """The node before each one that is reached, breadth first."""
    starts, heads = graph.starts.tolist(), graph.heads.tolist()
    before, queue = {source: source}, [source]
    for node in queue:
        for head in heads[starts[node] : starts[node + 1]]:
            if head not in before:
                before[head] = node
                queue.append(head)
    return before


_ALL = slice(None)
_TERMS_AT_ONCE = 1 << 18


@dataclass(frozen=True)
class Witnesses(Record, Generic[X]):
    """A product, and for each of its entries the index k whose term A[i, k] ⊗ B[k, j] wins.

    Index it like the product. An entry that is the semiring's zero has the index -1.

    Attributes:
        product: `A @ B`.
        indices: The winners in the product's shape, and sparse if that is. τ stands for -1.
    """

    product: X
    indices: Matrix[MinPlus] | Vector[MinPlus] = field(repr=False)

    def __getitem__(self, place: int | tuple[int, int]) -> int:
        indices: Any = self.indices
        if not isinstance(found := indices[place], MinPlus):
            raise SemiringValueError("a witness of a matrix needs a row and a column")
        return -1 if found == MinPlus.zero() else int(found.value)

    def to_numpy(self) -> NDArray[np.int64]:
        """All the indices."""
        floats = self.indices.to_numpy(float)
        return np.where(np.isfinite(floats), floats, -1).astype(np.int64)


@overload
def witnesses(A: Matrix[Ordered], B: Matrix[Ordered]) -> Witnesses[Matrix[Ordered]]: ...
@overload
def witnesses(A: Matrix[Ordered], B: Vector[Ordered]) -> Witnesses[Vector[Ordered]]: ...
@overload
def witnesses(A: Vector[Ordered], B: Matrix[Ordered]) -> Witnesses[Vector[Ordered]]: ...
def witnesses(A: Any, B: Any) -> object:
    """`A @ B` with the index that wins each entry. Of several that tie, it is the first.

    >>> from semiring import MaxPlus
    >>> found = witnesses(Matrix(MaxPlus, [[1, 5], [3, 0]]), Vector(MaxPlus, [0, 0]))
    >>> found.product.tolist(), found[0], found[1]
    ([5, 3], 1, 0)
    """
    product = A @ B
    if not isinstance(product, Matrix | Vector):
        raise SemiringValueError("witnesses takes two matrices, or a matrix and a vector")
    require(A.semiring, "witnesses", "__le__")
    is_row = isinstance(A, Vector)
    left, whole = (x._storage.transposed() if is_row else x._storage for x in (A, product))
    rows, columns, _ = whole.entries()
    # Terms at the top of a complete semiring are equal, but their raw numbers are not.
    is_raw = len(rows) and not issubclass(A.semiring, Complete)
    if is_raw and isinstance(left, Arrayed) and isinstance(B._storage, Arrayed):
        winners = _of_arrays(left, B._storage)[rows, columns]
    else:
        winners = _of_entries(left, B._storage, whole)
    indices = entrywise.placed_like(whole, rows, columns, Vector(MinPlus, winners)._storage)
    return Witnesses(product, product._of(indices.transposed() if is_row else indices))


def _of_arrays(left: Arrayed[S], right: Arrayed[S]) -> Array:
    (a, b), step, _, _ = left.factors(right, 1)
    winners, b = np.empty((len(a), b.shape[1]), np.int64), np.ascontiguousarray(b.T)
    for low, high in spans(len(a), _TERMS_AT_ONCE // b.size):
        terms = step.multiply(a[low:high, None, :], b)
        wins = terms == step.add.reduce(terms, 2, keepdims=True)
        _require_winners(wins.any(axis=2).all())
        winners[low:high] = wins.argmax(axis=2)
    return winners


def _of_entries(left: Storage[S], right: Storage[S], product: Storage[S]) -> Array:
    """The winner of each entry of the product that is not zero, row by row."""
    ours, theirs, results = left.entries(), right.entries(), product.entries()
    starts, b = row_entries(row_starts(theirs.rows, right.shape[0]), ours.columns)
    a, width = np.repeat(np.arange(len(ours.rows)), np.diff(starts)), product.shape[1]
    terms = entrywise.product(ours.values.take(a, _ALL), theirs.values.take(b, _ALL))
    live = np.flatnonzero(terms.filled_rows())
    a, keys = a[live], (ours.rows[a] * width + theirs.columns[b])[live]
    places = np.searchsorted(results.rows * width + results.columns, keys)
    wins = entrywise.matches(terms.take(live, _ALL), results.values.take(places, _ALL))
    won, first = np.unique(places[wins], return_index=True)
    _require_winners(len(won) == len(results.rows))
    return np.asarray(ours.columns[a[wins][first]])


def _require_winners(holds: object) -> None:
    if not holds:
        raise SemiringValueError("an entry of the product equals none of its terms, so none wins")
