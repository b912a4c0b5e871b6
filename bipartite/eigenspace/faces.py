"""The search for all cells of eigenvectors.

No term may beat its node's value, which confines the eigenvectors to a polyhedron of bounds
x[i] − x[j] ≥ K[i, j]. The cells are its largest faces on which each node has a winning term.

The union of the cells is connected, so the search starts at one eigenvector. It finds all cells
that touch a region, widens the region to hold them, and ends when that no longer grows. Within a
round, it takes a node's terms in turn as the first that wins, which keeps its branches disjoint.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from bipartite._arrays import Array
from bipartite.eigenspace.slack import Slack
from bipartite.errors import StepLimitError
from semiring._internal import integer_type, report

# A step counts for more where the bounds are many, or the cells to compare with.
_BOUNDS_PER_STEP, _LONG_BOUNDS_PER_STEP, _CELLS_PER_STEP = 40_000, 1_000, 500


class Faces:
    """All bounds are measured from the eigenvector, in units that leave room for two margins.

    A strict bound is greater by 1. A region is widened by `_margin`, which is more than any sum of
    those, and less than can add up to a `unit`.
    """

    def __init__(self, slack: Slack, limit: int) -> None:
        graph, is_max = slack
        self._limit, self._steps, self._size = limit, 0.0, graph.size
        self._margin = graph.size + 1
        self.unit = self._margin**2
        self.zero = -16 * graph.size * self.unit * (int(graph.weights.max()) + 1)
        self._kind = integer_type(-4 * self.zero)
        # Each term says that x[upper] − x[lower] ≥ least, and wins where that is an equality.
        self._owner, heads = graph.tails, graph.heads.astype(np.int64)
        self._upper = np.where(is_max[graph.tails], graph.tails, heads)
        self._lower = np.where(is_max[graph.tails], heads, graph.tails)
        self._least = -graph.weights.astype(self._kind) * self.unit
        base = np.full((graph.size, graph.size), self.zero, self._kind)
        np.fill_diagonal(base, 0)
        np.maximum.at(base, (self._upper, self._lower), self._least)
        self._base = self._closed(base)

    def cells(self) -> list[Array]:
        """The bounds of each."""
        region = np.zeros_like(self._base)
        cells: dict[int, Array] = {}
        while True:
            widened = np.maximum(self._base, region - self._margin)
            for winners in self._search(self._closed(widened), cells):
                key = _bits(winners)
                for smaller in [each for each in cells if each & key == key]:
                    del cells[smaller]
                cells[key] = self._face(winners)
            hull = np.minimum.reduce(list(cells.values()))
            if (hull == region).all():
                return list(cells.values())
            region = hull

    def _search(self, start: Array, known: dict[int, Array]) -> Iterator[Array]:
        """The terms that win all over a face, for faces that lie in no known one."""
        pending = [iter([(start, np.arange(len(self._owner)))])]
        while pending:
            if (branch := next(pending[-1], None)) is None:
                pending.pop()
                continue
            self._count(1 + len(known) / _CELLS_PER_STEP)
            K, terms = branch
            terms = terms[K[self._upper[terms], self._lower[terms]] == self._least[terms]]
            owners = self._owner[terms]
            options = np.bincount(owners, minlength=self._size)
            if not options.all():
                continue
            wins = K[self._lower[terms], self._upper[terms]] == -self._least[terms]
            losers = ~_bits(terms[wins])
            if not all(key & losers for key in known):
                continue
            options[owners[wins]] = 0
            if not options.any():
                yield terms[wins]
            elif (options == 1).any():
                pending.append(self._all_of(K, terms, terms[options[owners] == 1]))
            else:
                node = np.where(options, options, len(terms) + 1).argmin()
                pending.append(self._one_of(K, terms, terms[owners == node]))

    def _all_of(self, K: Array, terms: Array, winners: Array) -> Iterator[tuple[Array, Array]]:
        """The branch in which all these terms win, if there is one."""
        for i, j, least in self._bounds(winners):
            if K[i, j] > least:
                return
            K = self._with(K, j, i, -least)
        yield K, terms

    def _one_of(self, K: Array, terms: Array, rivals: Array) -> Iterator[tuple[Array, Array]]:
        """A branch for each rival, in which it is the first to win."""
        # The terms that win at the eigenvector come first, since the largest faces tend to hold it.
        for i, j, least in self._bounds(rivals[np.argsort(-self._least[rivals], kind="stable")]):
            if K[i, j] == least:
                yield self._with(K, j, i, -least), terms
                if K[j, i] == -least:
                    return
                K = self._with(K, i, j, least + 1)

    def _bounds(self, terms: Array) -> Iterator[tuple[int, int, int]]:
        columns = (each[terms].tolist() for each in (self._upper, self._lower, self._least))
        return zip(*columns, strict=True)

    def _with(self, K: Array, i: int, j: int, least: int) -> Array:
        """Closed bounds with one more, which they allow. Sums with ε stay far below all others."""
        return K if K[i, j] >= least else self._max_with_outer_sum(K, K[:, i], K[j] + least)

    def _max_with_outer_sum(self, K: Array, column: Array, row: Array) -> Array:
        self._count(K.size / (_LONG_BOUNDS_PER_STEP if K.dtype.hasobject else _BOUNDS_PER_STEP))
        raised: Array = np.maximum(K, column[:, None] + row)
        return raised

    def _face(self, winners: Array) -> Array:
        K, _ = next(self._all_of(self._base, winners, winners))
        return self._with_exact_zeros(K)

    def _closed(self, K: Array) -> Array:
        for k in range(len(K)):
            K = self._max_with_outer_sum(K, K[:, k], K[k])
        return self._with_exact_zeros(K)

    def _with_exact_zeros(self, K: Array) -> Array:
        """`zero` stands for ε. Reset the sums that started from it."""
        return np.where(self.zero // 2 > K, np.array(self.zero, self._kind), K)

    def _count(self, steps: float) -> None:
        self._steps += steps
        report(int(self._steps), self._limit)
        if int(self._steps) > self._limit:
            raise StepLimitError(
                f"gave up: the search for the cells took over {self._limit:,} steps; raise `limit`"
            )


def _bits(places: Array) -> int:
    return int.from_bytes(np.packbits(np.bincount(places) > 0).tobytes(), "little")
