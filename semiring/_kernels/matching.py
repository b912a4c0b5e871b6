"""Hopcroft and Karp's matching of rows to columns, in time E·√V.

scipy's `maximum_bipartite_matching` takes exponential time on banded patterns, and ignores Ctrl-C.
"""

from __future__ import annotations

import numpy as np

from semiring._kernels.sparse import row_starts
from semiring._runtime.arrays import Array, Buffer
from semiring._runtime.kernel import Kernel, helper

_COMPILE = 1 << 15
_NONE = -1


def match_rows(shape: tuple[int, int], rows: Array, columns: Array) -> list[int]:
    """A column of its own for each row, or nothing. The allowed pairs come row by row."""
    height, width = shape
    scratch = np.zeros((3, height), np.int64)
    inputs = row_starts(rows, height), columns.astype(np.int64), *scratch
    chosen, owner = np.full(height, _NONE), np.full(width, _NONE)
    while _phase.run(inputs, [chosen, owner], len(rows), _COMPILE):
        pass
    return [] if _NONE in chosen else chosen.tolist()


@Kernel
def _phase(
    starts: Buffer,
    heads: Buffer,
    level: Buffer,
    path: Buffer,
    next_arc: Buffer,
    chosen: Buffer,
    owner: Buffer,
) -> bool:
    """Augment along paths that go one level down at each step. Returns whether there was one."""
    _set_levels(starts, heads, chosen, owner, level, path)
    for row in range(len(chosen)):
        next_arc[row] = starts[row]
    has_grown = False
    for first in range(len(chosen)):
        depth, path[0] = 0, first
        while depth >= 0 and chosen[first] == _NONE:
            row = path[depth]
            if next_arc[row] == starts[row + 1]:
                depth -= 1
                continue
            holder = owner[heads[next_arc[row]]]
            next_arc[row] += 1
            if holder == _NONE:
                for place in range(depth + 1):
                    column = heads[next_arc[path[place]] - 1]
                    chosen[path[place]], owner[column] = column, path[place]
                has_grown = True
            elif level[holder] == level[row] + 1:
                depth += 1
                path[depth] = holder
    return has_grown


@helper
def _set_levels(
    starts: Buffer, heads: Buffer, chosen: Buffer, owner: Buffer, level: Buffer, queue: Buffer
) -> None:
    """Each row's distance from the free rows, where a row leads to the owners of its columns."""
    count = done = 0
    for row in range(len(chosen)):
        level[row] = _NONE
        if chosen[row] == _NONE:
            level[row], queue[count] = 0, row
            count += 1
    while done < count:
        row = queue[done]
        done += 1
        for arc in range(starts[row], starts[row + 1]):
            holder = owner[heads[arc]]
            if holder != _NONE and level[holder] == _NONE:
                level[holder], queue[count] = level[row] + 1, holder
                count += 1
