"""Products of dense arrays, for any step. The caller guarantees that nothing overflows.

>>> from semiring._runtime.steps import MAX_PLUS
>>> product(MAX_PLUS, np.array([[1, 2], [3, 4]]), np.array([[0], [10]]), -99).tolist()
[[12], [14]]
"""

from __future__ import annotations

import math

import numpy as np

from semiring._runtime.arrays import Array, run_all, spans
from semiring._runtime.foreign_steps import pays, redone_on_overflow
from semiring._runtime.kernel import Kernel
from semiring._runtime.steps import (
    OR_AND,
    Block,
    Raw,
    Step,
    as_raw,
    plus,
    relax_block,
    strip,
    times,
)

# Sums at which a product is worth loading numba for.
_COMPILE = 1 << 22
# Sums in one task: enough to be worth a thread, few enough to notice Ctrl-C.
_TASK = 1 << 26
# By the number of vector registers: the rows and columns of a block, and the columns of a panel.
# A block's results must fit in the registers, with room to spare for the operands.
_TILINGS = {16: (3, 3, 48), 32: (4, 4, 64)}
_SHALLOW = 8


@redone_on_overflow
def product(step: Step, left: Array, right: Array, zero: Raw) -> Array:
    """out[i, j] = zero ⊕ the ⊕ over k of left[i, k] ⊗ right[k, j]."""
    (rows, depth), columns = left.shape, right.shape[1]
    is_deep = min(rows, columns) > 1 and depth > _SHALLOW
    work = rows * depth * columns
    suits_panels = work > 0 and (is_deep or step.is_foreign)
    if suits_panels and pays(_times_panel, step, work, _COMPILE, left.dtype):
        return _by_panels(step, np.ascontiguousarray(left), right, zero)
    return _broadcast(step, left, right, zero)


def boolean_product(left: Array, right: Array) -> Array:
    """For bytes that are 0 or 1. Each step takes a whole word of them."""
    (rows, depth), columns = left.shape, right.shape[1]
    if depth <= _SHALLOW:
        return _broadcast(OR_AND, left, right, 0)
    operands = _words(left), _words(np.ascontiguousarray(right.T)).T
    compiled = _times_panel.pays(rows * depth * columns // 16, _COMPILE, np.dtype(np.int32), OR_AND)
    return np.asarray((_by_panels if compiled else _broadcast)(OR_AND, *operands, 0) != 0, np.uint8)


def _words(bits: Array) -> Array:
    packed = np.zeros((len(bits), -(-bits.shape[1] // 32) * 4), np.uint8)
    packed[:, : -(-bits.shape[1] // 8)] = np.packbits(bits, axis=1)
    return packed.view(np.int32)


@redone_on_overflow
def entrywise(step: Step, left: Array, right: Array, multiplying: bool) -> Array:
    """The ⊗ or the ⊕ of each pair of entries. `right` or `left` may be a single one."""
    if not (step.is_foreign and pays(_pair_up, step, max(left.size, right.size), 0, left.dtype)):
        return as_raw((step.multiply if multiplying else step.add)(left, right), left.dtype)
    left, right = np.broadcast_arrays(left, right)
    out = left.flatten()
    _pair_up.compiled(step, out, right.flatten(), multiplying)
    return out.reshape(left.shape)


@Kernel
def _pair_up(step: Step, left: Array, right: Array, multiplying: bool) -> None:
    for k in range(len(left)):
        left[k] = times(step, left[k], right[k]) if multiplying else plus(step, left[k], right[k])


def _broadcast(step: Step, left: Array, right: Array, zero: Raw) -> Array:
    """The product as a NumPy expression, which serves small arrays and big integers."""
    (rows, depth), columns = left.shape, right.shape[1]
    if depth == 1:
        return as_raw(step.add(step.multiply(left, right), np.array(zero, left.dtype)), left.dtype)
    out = np.empty((rows, columns), left.dtype)
    for low, high in spans(rows, (1 << 16) // max(depth * columns, 1)):
        terms = step.multiply(left[low:high, :, None], right)
        out[low:high] = as_raw(step.add.reduce(terms, 1, initial=zero), left.dtype)
    return out


def _tiling() -> tuple[int, int, int]:
    from semiring._runtime.compiling.compiler import vector_registers

    return _TILINGS[vector_registers()]


def _by_panels(step: Step, left: Array, right: Array, zero: Raw) -> Array:
    (rows, depth), columns = left.shape, right.shape[1]
    out = np.empty((rows, columns), left.dtype)
    height, width, panel_width = _tiling()
    height, width = height if rows > 1 else 1, width if columns > 1 else 1
    blank = ((left.dtype.type(zero),) * width,) * height

    def work(task: tuple[tuple[int, int], tuple[int, int]]) -> None:
        (top, bottom), (first, last) = task
        panel = _aligned_copy(right[:, first:last].copy().T)
        _times_panel.compiled(step, left[top:bottom], panel, out[top:bottom], first, blank, 1)

    band_height = max(256, _TASK // (depth * panel_width))
    bands = spans(rows, math.ceil(band_height / height) * height)
    tasks = [(band, panel) for band in bands for panel in spans(columns, panel_width)]
    if rows * depth * columns < _TASK // (256 if step.is_foreign else 4):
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
    step: Step, left: Array, panel: Array, out: Array, first: int, blank: Block, unit: int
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
                block = relax_block(step, block, a, b, unit)
            for i in range(height):
                for j in range(width):
                    if top + i < len(left) and side + j < len(panel):
                        out[top + i, first + side + j] = block[i][j]
