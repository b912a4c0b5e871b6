"""The assignment problem on integers of any size, by shortest augmenting paths in cubic time.

scipy's solver works in floats, which cannot tell large weights apart.

Each column has a price. A row's column is always one whose cost less its price is least for that
row, and this proves that the assignment is cheapest.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from semiring._runtime.arrays import Array, Buffer, blank
from semiring._runtime.integers import Numbers
from semiring._runtime.kernel import Kernel, helper

_COMPILE = 1 << 21
# A kernel call ends after looking at so many costs, so that Ctrl-C is noticed.
_BUDGET = 1 << 22
_FREE = -1


class _State(NamedTuple):
    """The costs row by row, each row's column, and then a number for each column."""

    costs: Buffer
    column: Buffer
    owner: Buffer
    price: Buffer
    distance: Buffer
    previous: Buffer
    seen: Buffer


class Matching:
    """A cheapest assignment of columns to rows, which is mended when costs change.

    There are no fewer columns than rows. The costs are integers from 0 up, or objects that add and
    compare like them. Later ones are no larger than `ceiling`, and `rounds` says how many sets of
    them will come.
    """

    def __init__(self, costs: Array, ceiling: int = 0, rounds: int = 1) -> None:
        height, width = costs.shape
        is_whole = not costs.dtype.hasobject or {*map(type, costs.flat)} == {int}
        # Two prices differ by at most the largest cost, and a distance is a sum of a few of them.
        bound = 8 * max(int(costs.max()), ceiling) if is_whole else None
        self._bits = _assign.width(rounds * height * height * width, _COMPILE, bound)
        compiled = self._bits > 0
        self._state = _State(
            self._numbers(costs.ravel()),
            *(blank(size, compiled, np.int32, _FREE) for size in (height, width)),
            *(self._numbers(np.zeros(width, np.int64)) for _ in range(2)),
            *(blank(width, compiled, np.int32) for _ in range(2)),
        )

    def _numbers(self, numbers: Array) -> Buffer:
        return Numbers(numbers.copy()).in_width(self._bits)

    def columns(self) -> Array:
        """The column of each row."""
        row = 0
        while row < len(self._state.column):
            row = _assign.pick(self._bits > 0)(self._state, row)
        return np.array(self._state.column)

    def change_diagonal(self, costs: Array) -> None:
        """For a square matrix."""
        _reprice.pick(self._bits > 0)(self._state, self._numbers(costs))


def cheapest_assignment(costs: Array) -> list[int]:
    return list(Matching(costs).columns().tolist())


@Kernel
def _assign(state: _State, row: int) -> int:
    """Give the free rows from `row` on a column. Returns the row to go on with."""
    work = 0
    while row < len(state.column) and work < _BUDGET:
        if state.column[row] == _FREE:
            work += _augment(state, row) * len(state.owner)
        row += 1
    return row


@helper
def _augment(state: _State, new_row: int) -> int:
    """Dijkstra's search for the nearest free column. Returns the number of rows that it met."""
    costs, column, owner, price, distance, previous, seen = state
    width, row, met = len(owner), new_row, 0
    reach = price[0] - price[0]  # The row's distance, less the net cost of its own column.
    while True:
        nearest, first = _FREE, row * width
        least = reach
        for j in range(width):
            if met and seen[j]:
                continue
            offer = reach + costs[first + j] - price[j]
            if not met or offer < distance[j]:
                distance[j], previous[j], seen[j] = offer, row, 0
            here = distance[j]
            if nearest == _FREE or (here <= least and (here < least or owner[j] == _FREE)):
                nearest, least = j, here
        met += 1
        if owner[nearest] == _FREE:
            break
        row, seen[nearest] = owner[nearest], 1
        reach = least - (costs[row * width + nearest] - price[nearest])
    if met > 1:
        for j in range(width):
            if seen[j]:
                price[j] = price[j] + (distance[j] - least)
    while nearest != _FREE:
        row = previous[nearest]
        owner[nearest], column[row], nearest = row, nearest, column[row]
    return met


@Kernel
def _reprice(state: _State, diagonal: Buffer) -> None:
    """Take in the new costs, and free each row whose column may no longer be its cheapest."""
    costs, column, owner, price, _, _, _ = state
    width, base = len(owner), price[0]
    for i in range(width):
        price[i] = price[i] - base  # Or they would sink without bound.
    for i in range(width):
        own = column[i]
        if own != _FREE:
            before, offer = costs[i * width + own] - price[own], diagonal[i] - price[i]
            if offer > before if own == i else offer < before:
                column[i] = owner[own] = _FREE
        costs[i * width + i] = diagonal[i]
