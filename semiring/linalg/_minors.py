"""The search for a largest submatrix whose cheapest assignment is finite and unique.

Such an assignment stays unique when it loses a pair, so it can be built one pair at a time. As in
Gaussian elimination, each pair is a pivot. What is left holds the cheapest way from each other row
to each other column by way of the pivots, and an entry can be the next pivot only if it is strictly
cheaper than all those detours.

Costs are integers, or objects that add and compare like them. Only `<` compares them.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from semiring._runtime.arrays import Array, spans
from semiring._runtime.progress import report
from semiring.errors import LimitError

_ENTRIES_AT_ONCE = 1 << 16
# Python's objects are slower than machine integers, and count for more against the limit.
_OBJECT_STEPS = 16
# So does the time that NumPy takes to start on a batch.
_BATCH_STEPS = 1 << 13
# The search holds one matrix for each level of its depth.
_MOST_HELD = 1 << 27


class _Batch(NamedTuple):
    """Several unique assignments, which NumPy extends together. The first axis counts them."""

    sizes: Array
    costs: Array
    is_open: Array

    def pivoted(self, parents: Array, columns: Array) -> _Batch:
        """Each parent with one more pair: its first row, and an open column."""
        first, rest = self.costs[parents, 0], self.costs[parents, 1:]
        onward = first - self.costs[parents, 0, columns, None]
        detours = self.costs[parents, 1:, columns, None] + onward[:, None]
        is_direct = rest < detours
        costs = np.where(is_direct, rest, detours)
        return _Batch(self.sizes[parents] + 1, costs, self.is_open[parents, 1:] & is_direct)

    def skipped(self) -> _Batch:
        """Each without its first row."""
        return _Batch(self.sizes, self.costs[:, 1:], self.is_open[:, 1:])

    def children(self) -> Iterator[_Batch]:
        parents, columns = self.is_open[:, 0].nonzero()
        for low, high in spans(len(parents), _ENTRIES_AT_ONCE // self.costs[0].size):
            yield self.pivoted(parents[low:high], columns[low:high])
        yield self.skipped()

    def promising(self, best: int) -> _Batch | None:
        """Those that may outgrow `best`, with the row of the fewest choices first."""
        choices, is_used = self.is_open.sum(axis=2), np.asarray(self.is_open.any(axis=1))
        heights, widths = np.count_nonzero(choices, axis=1), is_used.sum(axis=1)
        reach = self.sizes + np.minimum(heights, widths)
        kept = np.flatnonzero(reach > best)
        if not len(kept):
            return None
        kept = kept[np.argsort(-reach[kept], kind="stable")]
        # Closed rows and columns go last, and are cut off.
        rows = np.lexsort((choices[kept], choices[kept] == 0))[:, : heights[kept].max()]
        columns = np.argsort(~is_used[kept], kind="stable")[:, : widths[kept].max()]
        places = kept[:, None, None], rows[:, :, None], columns[:, None]
        return _Batch(self.sizes[kept], self.costs[places], self.is_open[places])


def _start(costs: Array, is_finite: Array) -> _Batch:
    if not costs.dtype.hasobject:  # A detour passes each pivot at most twice.
        costs = costs.astype(np.min_scalar_type(-2 * (len(costs) + 1) * int(costs.max()) - 1))
    return _Batch(np.zeros(1, np.int64), costs[None], is_finite[None])


def unique_on_diagonal(costs: Array) -> int:
    """How many entries of a finite diagonal, taken greedily, make a unique assignment."""
    batch, first = _start(costs, np.ones(costs.shape, bool)), np.zeros(1, np.int64)
    for _ in range(len(costs)):
        batch = batch.pivoted(first, first) if batch.is_open[0, 0, 0] else batch.skipped()
        batch = _Batch(batch.sizes, batch.costs[:, :, 1:], batch.is_open[:, :, 1:])
    return int(batch.sizes[0])


def _steps(costs: Array) -> int:
    return costs.size * (_OBJECT_STEPS if costs.dtype.hasobject else 1)


class Search:
    """Branch and bound. All its runs together take at most `limit` steps."""

    def __init__(self, limit: int) -> None:
        self.limit, self.steps = limit, 0

    def largest(self, costs: Array, is_finite: Array, lower: int, upper: int) -> int:
        """The most pairs of a unique assignment, which is known to lie between two bounds."""
        if len(costs) * costs.size > _MOST_HELD:
            height, width = costs.shape
            raise LimitError(
                f"gave up: the rank needs a search in a {height}×{width} matrix, "
                "which is too large at any `limit`"
            )
        best, waiting = lower, [iter([_start(costs, is_finite)])]
        while waiting and best < upper:
            batch = next(waiting[-1], None)
            if batch is None:
                waiting.pop()
                continue
            self._count(_BATCH_STEPS + _steps(batch.costs))
            best = max(best, int(batch.sizes.max()))
            if promising := batch.promising(best):
                waiting.append(promising.children())
        return best

    def affords_sample(self, costs: Array) -> bool:
        """Count the steps of one more assignment, unless they would pass a quarter of the limit."""
        steps = len(costs) * _steps(costs)
        if self.steps + steps > self.limit // 4:
            return False
        self._count(steps)
        return True

    def _count(self, steps: int) -> None:
        self.steps += steps
        if self.steps > self.limit:
            raise LimitError(
                f"gave up: the search for the rank outgrew the limit of {self.limit:,} steps; "
                "raise `limit`"
            )
        report(self.steps, self.limit)
