"""Max-plus products of dense arrays. The caller guarantees that no sum overflows.

>>> product(np.array([[1, 2], [3, 4]]), np.array([[0], [10]]), -99).tolist()
[[12], [14]]
"""

from __future__ import annotations

from typing import Any

import numpy as np

from semiring._kernels.primitives import Block, relax_block, strip
from semiring._kernels.runtime import Array, Kernel, run_all, spans

# Sums at which a product is worth loading numba for.
_COMPILE = 1 << 22
# Sums in one task: enough to be worth a thread, few enough to notice Ctrl-C.
_TASK = 1 << 26
# By the number of vector registers: the rows and columns of a block, and the columns of a panel.
# A block's results must fit in the registers, with room to spare for the operands.
_TILINGS = {16: (3, 3, 48), 32: (4, 4, 64)}
_SHALLOW = 8


def product(left: Array, right: Array, zero: Any) -> Array:
    """out[i, j] = max(zero, max over k of left[i, k] + right[k, j])."""
    (rows, depth), columns = left.shape, right.shape[1]
    if (
        min(rows, columns) > 1
        and depth > _SHALLOW
        and _times_panel.pays(rows * depth * columns, _COMPILE, left.dtype)
    ):
        return _by_panels(np.ascontiguousarray(left), right, zero)
    return _broadcast(left, right, zero)


def _broadcast(left: Array, right: Array, zero: Any) -> Array:
    """The product as a NumPy expression, which serves small arrays and big integers."""
    (rows, depth), columns = left.shape, right.shape[1]
    if depth == 1:
        outer: Array = np.maximum(left + right, np.array(zero, left.dtype))
        return outer
    out = np.empty((rows, columns), left.dtype)
    for low, high in spans(rows, (1 << 16) // max(depth * columns, 1)):
        np.maximum.reduce(left[low:high, :, None] + right, 1, out=out[low:high], initial=zero)
    return out


def _tiling() -> tuple[int, int, int]:
    from semiring._kernels.compiler import vector_registers

    return _TILINGS[vector_registers()]


def _by_panels(left: Array, right: Array, zero: Any) -> Array:
    (rows, depth), columns = left.shape, right.shape[1]
    out = np.empty((rows, columns), left.dtype)
    height, width, panel_width = _tiling()
    blank = ((left.dtype.type(zero),) * width,) * height

    def work(task: tuple[tuple[int, int], tuple[int, int]]) -> None:
        (top, bottom), (first, last) = task
        panel = _aligned_copy(right[:, first:last].copy().T)
        _times_panel.compiled(left[top:bottom], panel, out[top:bottom], first, blank, 1)

    band_height = max(256, _TASK // (depth * panel_width))
    bands = spans(rows, band_height + -band_height % height)
    tasks = [(band, panel) for band in bands for panel in spans(columns, panel_width)]
    if rows * depth * columns < _TASK // 4:
        for task in tasks:
            work(task)
    else:
        run_all(work, tasks)
    return out


def _aligned_copy(array: Array) -> Array:
    """A copy that starts on a cache line, so that no vector load straddles two."""
    raw = np.empty(array.nbytes + 64, np.uint8)
    first = -raw.ctypes.data % 64
    copy = raw[first : first + array.nbytes].view(array.dtype).reshape(array.shape)
    copy[...] = array
    return copy


@Kernel
def _times_panel(
    left: Array, panel: Array, out: Array, first: int, blank: Block, unit: int
) -> None:
    """Fill the columns of `out` from `first` on; `panel` holds them transposed.

    A block of results starts as `blank` and stays in vector registers along k. Its shape is part
    of its type, so each shape has machine code of its own.
    """
    height, width = len(blank), len(blank[0])
    for top in range(0, len(left), height):
        for side in range(0, len(panel), width):
            block = blank
            for k in range(left.shape[1]):
                a, b = strip(left, top, k, blank), strip(panel, side, k, blank[0])
                block = relax_block(block, a, b, unit)
            for i in range(height):
                for j in range(width):
                    if top + i < len(left) and side + j < len(panel):
                        out[top + i, first + side + j] = block[i][j]
