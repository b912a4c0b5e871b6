"""The tropical rank: reductions and bounds, which often leave nothing to search for."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from semiring._kernels.assignment import cheapest_assignment
from semiring._runtime.arrays import Array
from semiring._runtime.progress import watching
from semiring.games.graph import Graph
from semiring.linalg._minors import Search, unique_on_diagonal
from semiring.linalg._operands import holds_symbols, read_limit, tropical_matrix
from semiring.linalg._permanent import _costs
from semiring.linalg._residuation import flipped, is_zero, without_redundant
from semiring.linalg._spectral import Spectrum, components_of
from semiring.linalg._structure import balanced, groups
from semiring.matrix.matrix import Matrix
from semiring.matrix.vector import Vector
from semiring.scalars.tropical import T

LIMIT = 10**9
# Above this order the search is slow to find large submatrices, so some are tried at random first.
_SMALL, _SAMPLES = 32, 200


class _Bounds(NamedTuple):
    """Bounds on the rank, and the pairs of their assignment that no tie touches."""

    lower: int
    upper: int
    untied_rows: Array
    untied_columns: Array


def tropical_rank(A: Matrix[T], *, limit: int = LIMIT) -> int:
    """The largest order of a square submatrix whose best assignment is finite and unique.

    A square matrix of full rank costs one assignment and a test of uniqueness. Others may need
    a search, which takes exponential time at worst.

    Args:
        A: A max-plus or min-plus matrix of any shape.
        limit: The most steps of that search. A step compares two machine integers.

    Raises:
        LimitError: The search reached the limit.
        UndecidableError: It had to compare formulas whose order depends on their symbols.

    >>> from semiring import MaxPlus
    >>> tropical_rank(Matrix(MaxPlus, [[0, 1, 2], [1, 2, 3], [0, 0, 0]]))
    2
    """
    A, search = tropical_matrix(A, "tropical_rank"), Search(read_limit(limit))
    with watching("searching"):
        return _rank(A, search)


def _rank(A: Matrix[T], search: Search) -> int:
    if min(A.shape) > 1 and A._storage.is_full():
        return _rank_of_block(A, search)
    rows, columns, _ = A.entries()
    ends = rows, columns + len(A)
    links = Graph.from_arcs(sum(A.shape), np.concatenate(ends), np.concatenate(ends[::-1]))
    pairs, is_left = _without_leaves(links)
    return pairs + sum(_rank_of_block(block, search) for block in _blocks(A, links, is_left))


def _without_leaves(links: Graph) -> tuple[int, Array]:
    """An entry alone in its row or its column adds 1 to the rank of the rest.

    The nodes are the rows and the columns. Returns how many such entries go, and the nodes left.
    """
    degrees, is_left = np.diff(links.starts), np.ones(links.size, bool)

    def neighbours(node: int) -> Array:
        heads = links.heads[links.starts[node] : links.starts[node + 1]]
        return np.asarray(heads[is_left[heads]])

    pairs, leaves = 0, np.flatnonzero(degrees == 1).tolist()
    for leaf in leaves:
        if is_left[leaf] and degrees[leaf]:
            (partner,) = neighbours(leaf).tolist()
            is_left[leaf] = is_left[partner] = False
            others = neighbours(partner)
            degrees[others] -= 1
            leaves.extend(others[degrees[others] == 1].tolist())
            pairs += 1
    return pairs, is_left & (degrees > 0)


def _blocks(A: Matrix[T], links: Graph, is_left: Array) -> Iterator[Matrix[T]]:
    """The parts that share no row or column, so that their ranks add up."""
    nodes = np.flatnonzero(is_left)
    for members in map(np.array, groups(nodes, links.among(nodes).components.labels)):
        yield A[members[members < len(A)], members[members >= len(A)] - len(A)]


def _rank_of_block(A: Matrix[T], search: Search) -> int:
    A = A.T if A.shape[0] > A.shape[1] else A
    A = _scaled(A) if holds_symbols(A) else A
    is_finite = ~is_zero(A)
    costs = _costs(A)
    if costs is None:
        costs = (~is_finite).astype(np.int64)
    bounds = _bounds(A, costs, is_finite)
    if bounds.lower == bounds.upper:
        return bounds.lower
    if not holds_symbols(A) and (core := _basis(_basis(A).T).T).shape != A.shape:
        return _rank(core, search)
    lower, random = bounds.lower, np.random.default_rng(0)
    for _ in range(_SAMPLES if len(A) > _SMALL else 0):
        if not search.affords_sample(costs):
            break
        rows = _filled_up(bounds.untied_rows, A.shape[0], lower + 1, random)
        columns = _filled_up(bounds.untied_columns, A.shape[1], lower + 1, random)
        part = np.ix_(rows, columns)
        lower = max(lower, _bounds(A[rows, columns], costs[part], is_finite[part]).lower)
        if lower == bounds.upper:
            return lower
    return search.largest(costs, is_finite, lower, bounds.upper)


def _filled_up(kept: Array, size: int, count: int, random: np.random.Generator) -> Array:
    """`count` indices below `size`: those kept, and others at random."""
    others = np.setdiff1d(np.arange(size), kept)
    return np.append(kept, random.choice(others, count - len(kept), replace=False))


def _scaled(A: Matrix[T]) -> Matrix[T]:
    """With constants added to rows and columns, so that as few symbols as possible remain."""
    rows, columns, values = A.entries()
    size = sum(A.shape)
    joined = Matrix.from_entries(A.semiring, (size, size), rows, columns + len(A), values)
    return balanced(joined)[: len(A), len(A) :]


def _bounds(A: Matrix[T], costs: Array, is_finite: Array) -> _Bounds:
    """Both come from the best of the assignments that meet the fewest zeros."""
    chosen = np.array(cheapest_assignment(costs))
    rows = np.flatnonzero(is_finite[np.arange(len(A)), chosen])
    columns = chosen[rows]
    tied = _tied(A[rows, columns])
    lost = len(tied) and len(tied) - unique_on_diagonal(costs[np.ix_(rows[tied], columns[tied])])
    is_singular = lost > 0 and len(rows) == A.shape[1]
    untied = np.delete(rows, tied), np.delete(columns, tied)
    return _Bounds(len(rows) - lost, len(rows) - is_singular, *untied)


def _tied(A: Matrix[T]) -> list[int]:
    """The diagonal is a best assignment. These are the rows in which another may differ."""
    if holds_symbols(A):
        return list(range(len(A)))
    critical = Spectrum(_divided(A.diagonal(), A), "tropical_rank").best_cycles()
    return [row for rows in components_of(critical) if len(rows) > 1 for row in rows]


def _basis(A: Matrix[T]) -> Matrix[T]:
    """Rows that generate all the others, and so have the same rank."""
    rays = dict.fromkeys(_divided(A.sum(axis=1), A))
    return without_redundant(Matrix.from_columns(rays)).T


def _divided(divisors: Vector[T], A: Matrix[T]) -> Matrix[T]:
    """Each row by its own divisor."""
    return flipped(Matrix.from_diagonal(divisors, sparse=True)) @ A
