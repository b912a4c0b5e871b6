"""The max-plus product of a dense array and a vector. The caller guarantees that no sum overflows.

Few entries of a long row ever win. So an array that is used again and again gets a shortlist of
each row's largest entries, and a row is read whole only if one of the others could still win.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from semiring._runtime.arrays import Array, run_all, spans
from semiring._runtime.kernel import Kernel
from semiring._runtime.steps import MAX_PLUS, Raw, relax

# Sums at which loading numba pays, given that a product with a vector is usually repeated.
_COMPILE = 1 << 17
_TASK = 1 << 20
_LISTED = 16
_SHORT_ROW = 200
# Making the shortlist costs about as much as this many products.
_USES_BEFORE_LISTING = 32


class ShortlistedRows:
    """An array, with what makes its next product with a vector faster."""

    def __init__(self, source: Array, before: ShortlistedRows | None) -> None:
        """`before` held the same entries on another scale, so their order is known."""
        self.source = source
        self._left = np.ascontiguousarray(source)
        self._kernel: Callable[..., None] = _times_vector.compiled
        self._uses: int = before._uses if before else 0
        self._list(before._shortlist[0] if before else np.empty((len(source), 0), np.uint32))

    def _list(self, columns: Array) -> None:
        self._shortlist: tuple[Array, Array] = columns, np.take_along_axis(self._left, columns, 1)

    @staticmethod
    def pay(source: Array) -> bool:
        return _times_vector.pays(source.size, _COMPILE, source.dtype)

    def times(self, vector: Array, zero: Raw) -> Array:
        """out[i, 0] = max(zero, max over k of source[i, k] + vector[k, 0])."""
        left, flat = self._left, vector.ravel()
        self._uses += 1
        if self._uses == _USES_BEFORE_LISTING and len(flat) > _SHORT_ROW:
            self._list(_largest_entries(left))
        columns, values = self._shortlist
        out, least = np.empty((len(left), 1), left.dtype), left.dtype.type(zero)
        if left.size < 2 * _TASK:
            self._kernel(left, columns, values, flat, out, least, 1)
            self._kernel = _times_vector.loaded
            return out

        def work(span: tuple[int, int]) -> None:
            i = slice(*span)
            _times_vector.compiled(left[i], columns[i], values[i], flat, out[i], least, 1)

        run_all(work, spans(len(left), _TASK // len(flat)))
        return out


def _largest_entries(left: Array) -> Array:
    """Their columns. The first of a row holds its least, so that none left out is larger."""
    columns = np.empty((len(left), _LISTED), np.uint32)
    for low, high in spans(len(left), _TASK // left.shape[1]):
        columns[low:high] = left[low:high].argpartition(-_LISTED)[:, -_LISTED:]
    return columns


@Kernel
def _times_vector(
    left: Array, columns: Array, values: Array, vector: Array, out: Array, zero: Raw, unit: int
) -> None:
    top, listed = zero, columns.shape[1]
    for k in range(len(vector)):
        top = relax(MAX_PLUS, top, vector[k], 0, unit)
    for i in range(len(left)):
        best = zero
        for k in range(listed):
            best = relax(MAX_PLUS, best, values[i, k], vector[columns[i, k]], unit)
        if not listed or best < relax(MAX_PLUS, zero, values[i, 0], top, unit):
            for k in range(len(vector)):
                best = relax(MAX_PLUS, best, left[i, k], vector[k], unit)
        out[i, 0] = best
