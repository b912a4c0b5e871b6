"""Products of matrices in compressed rows, for any step.

Row i holds `values[starts[i]:starts[i + 1]]`, in the `columns` of the same span, in any order.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from semiring._runtime.arrays import Array, Buffer, blank, buffer, run_all, spans
from semiring._runtime.foreign_steps import pays, redone_on_overflow
from semiring._runtime.kernel import Kernel
from semiring._runtime.steps import Raw, Step, as_raw, relax, times

_COMPILE = 1 << 17
_TASK = 1 << 21


class CompressedRows(NamedTuple):
    starts: Array
    columns: Array
    values: Array


def row_starts(rows: Array, height: int) -> Array:
    """The starts of compressed rows, from the row of each entry."""
    starts = np.zeros(height + 1, np.int64)
    np.cumsum(np.bincount(rows, minlength=height), out=starts[1:])
    return starts


def by_row(rows: Array) -> Array:
    """The positions of the entries, row after row. This is much faster than a stable `argsort`."""
    keys = rows.astype(np.int64) << 32 | np.arange(len(rows))
    return np.sort(keys) & 0xFFFFFFFF


def entry_rows(starts: Array) -> Array:
    """The row of each entry."""
    return np.repeat(np.arange(len(starts) - 1), starts[1:] - starts[:-1])


def row_entries(starts: Array, rows: Array) -> tuple[Array, Array]:
    """The starts of the chosen rows once gathered, and the positions of their entries."""
    lengths = starts[rows + 1] - starts[rows]
    gathered = np.concatenate(([0], np.cumsum(lengths)))
    return gathered, np.repeat(starts[rows] - gathered[:-1], lengths) + np.arange(gathered[-1])


@redone_on_overflow
def sparse_times_dense(step: Step, left: CompressedRows, right: Array, zero: Raw) -> Array:
    height, dtype = len(left.starts) - 1, right.dtype
    out = np.full((right.shape[1], height), zero, dtype)
    compiled = pays(_times_vector, step, len(left.values) * right.shape[1], _COMPILE, dtype)
    for vector, result in zip(np.ascontiguousarray(right.T), out, strict=True):
        if compiled:
            _fill_rows(step, left, vector, result)
        elif len(left.values):
            filled = np.flatnonzero(left.starts[1:] > left.starts[:-1])
            terms = step.multiply(left.values, vector[left.columns])
            result[filled] = as_raw(step.add.reduceat(terms, left.starts[filled]), dtype)
    return np.ascontiguousarray(out.T)


def _fill_rows(step: Step, left: CompressedRows, vector: Array, out: Array) -> None:
    def work(span: tuple[int, int]) -> None:
        starts, results = left.starts[span[0] : span[1] + 1], out[slice(*span)]
        _times_vector.compiled(step, starts, left.columns, left.values, vector, results, 1)

    run_all(work, spans(len(out), len(out) * _TASK // max(len(left.values), 1)))


@Kernel
def _times_vector(
    step: Step, starts: Array, columns: Array, values: Array, vector: Array, out: Array, unit: int
) -> None:
    for i in range(len(out)):
        best = out[i]
        for entry in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
            best = relax(step, best, values[entry], vector[columns[entry]], unit)
        out[i] = best


@redone_on_overflow
def sparse_product(
    step: Step, left: CompressedRows, right: CompressedRows, width: int
) -> CompressedRows:
    """Gustavson's product: one pass counts the entries of each row, and another fills them."""
    height, dtype = len(left.starts) - 1, left.values.dtype
    work = int(np.diff(right.starts)[left.columns].sum())
    compiled = pays(_merge_rows, step, work + height, _COMPILE, dtype)
    a, b = ([buffer(array, compiled) for array in operand] for operand in (left, right))
    # Each task clears a slot for every column, so it must have at least that much to do.
    rows_in_task = height * max(_TASK // 2, 4 * width) // max(work, 1) if compiled else height
    starts = blank(height + 1, compiled)

    def merge(columns: Buffer, values: Buffer, counting: bool) -> None:
        def task(span: tuple[int, int]) -> None:
            slots = blank(width, compiled, fill=-1)
            operands = (a[0], a[1], a[2], b[0], b[1], b[2], starts, columns, values)
            _merge_rows.pick(compiled)(step, *operands, slots, *span, counting, 1)

        run_all(task, spans(height, rows_in_task))

    merge(blank(0, compiled, np.uint32), blank(0, compiled, dtype.type), counting=True)
    offsets = np.cumsum(starts)
    starts, size = buffer(offsets, compiled), int(offsets[-1])
    columns, values = (buffer(np.empty(size, kind), compiled) for kind in (np.uint32, dtype))
    merge(columns, values, counting=False)
    return CompressedRows(offsets, np.asarray(columns, np.uint32), as_raw(values, dtype))


@Kernel
def _merge_rows(
    step: Step,
    left_starts: Buffer,
    left_columns: Buffer,
    left_values: Buffer,
    right_starts: Buffer,
    right_columns: Buffer,
    right_values: Buffer,
    starts: Buffer,
    columns: Buffer,
    values: Buffer,
    slots: Buffer,
    low: int,
    high: int,
    counting: bool,
    unit: int,
) -> None:
    """`slots[j]` is where column j was last written; before the row's start, it is stale."""
    end = 0 if counting else starts[low]
    for i in range(low, high):
        begin = end
        for entry in range(left_starts[i], left_starts[i + 1]):
            k, weight = left_columns[entry], left_values[entry]
            for other in range(right_starts[k], right_starts[k + 1]):
                j = right_columns[other]
                slot = slots[j]
                if slot < begin:
                    slots[j] = end
                    if not counting:
                        columns[end], values[end] = j, times(step, weight, right_values[other])
                    end += 1
                elif not counting:
                    values[slot] = relax(step, values[slot], weight, right_values[other], unit)
        if counting:
            starts[i + 1] = end - begin
