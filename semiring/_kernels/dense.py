"""Max-plus products of dense arrays. The caller guarantees that no sum overflows.

>>> product(np.array([[1, 2], [3, 4]]), np.array([[0], [10]]), -99).tolist()
[[12], [14]]
"""

from __future__ import annotations

from typing import Any

import numpy as np

from semiring._kernels.primitives import relax
from semiring._kernels.runtime import Array, Kernel, run_all, spans

# Sums at which a product is worth loading numba for.
_COMPILE = 1 << 22
# Sums in one task: enough to be worth a thread, few enough to notice Ctrl-C.
_TASK = 1 << 26
_PANEL = 64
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


def _by_panels(left: Array, right: Array, zero: Any) -> Array:
    (rows, depth), columns = left.shape, right.shape[1]
    out = np.empty((rows, columns), left.dtype)

    def work(task: tuple[tuple[int, int], tuple[int, int]]) -> None:
        (top, bottom), (first, last) = task
        panel = _aligned_copy(right[:, first:last].copy().T)
        _times_panel.compiled(
            left[top:bottom], panel, out[top:bottom], first, left.dtype.type(zero), 1
        )

    bands = spans(rows, max(256, _TASK // (depth * _PANEL)))
    tasks = [(band, panel) for band in bands for panel in spans(columns, _PANEL)]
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
def _times_panel(left: Array, panel: Array, out: Array, first: int, zero: Any, unit: int) -> None:
    """Fill the columns of `out` from `first` on; `panel` holds them transposed.

    A 4×4 block of results stays in vector registers along k. At an edge, the last row or column
    is computed more than once.
    """
    bottom, last = len(left) - 1, len(panel) - 1
    for i0 in range(0, bottom + 1, 4):
        i1, i2, i3 = min(i0 + 1, bottom), min(i0 + 2, bottom), min(i0 + 3, bottom)
        for j0 in range(0, last + 1, 4):
            j1, j2, j3 = min(j0 + 1, last), min(j0 + 2, last), min(j0 + 3, last)
            c00 = c01 = c02 = c03 = c10 = c11 = c12 = c13 = zero
            c20 = c21 = c22 = c23 = c30 = c31 = c32 = c33 = zero
            for k in range(left.shape[1]):
                a0, a1, a2, a3 = left[i0, k], left[i1, k], left[i2, k], left[i3, k]
                b0, b1, b2, b3 = panel[j0, k], panel[j1, k], panel[j2, k], panel[j3, k]
                c00, c01 = relax(c00, a0, b0, unit), relax(c01, a0, b1, unit)
                c02, c03 = relax(c02, a0, b2, unit), relax(c03, a0, b3, unit)
                c10, c11 = relax(c10, a1, b0, unit), relax(c11, a1, b1, unit)
                c12, c13 = relax(c12, a1, b2, unit), relax(c13, a1, b3, unit)
                c20, c21 = relax(c20, a2, b0, unit), relax(c21, a2, b1, unit)
                c22, c23 = relax(c22, a2, b2, unit), relax(c23, a2, b3, unit)
                c30, c31 = relax(c30, a3, b0, unit), relax(c31, a3, b1, unit)
                c32, c33 = relax(c32, a3, b2, unit), relax(c33, a3, b3, unit)
            j0, j1, j2, j3 = first + j0, first + j1, first + j2, first + j3
            out[i0, j0], out[i0, j1], out[i0, j2], out[i0, j3] = c00, c01, c02, c03
            out[i1, j0], out[i1, j1], out[i1, j2], out[i1, j3] = c10, c11, c12, c13
            out[i2, j0], out[i2, j1], out[i2, j2], out[i2, j3] = c20, c21, c22, c23
            out[i3, j0], out[i3, j1], out[i3, j2], out[i3, j3] = c30, c31, c32, c33
