"""Operations that treat each entry by itself, on storages of any kind."""

from __future__ import annotations

import operator
from collections.abc import Callable

import numpy as np

from semiring._kernels.dense import entrywise
from semiring._runtime.arrays import Array
from semiring._storage.arrayed import Arrayed, Truths
from semiring._storage.base import Shape, Storage
from semiring._storage.boxed import Boxed
from semiring._storage.dense import Dense
from semiring._storage.operations import boxed, repeated, scatter, stack
from semiring._storage.sparse import Sparse
from semiring.protocols import Divisible, R, S
from semiring.scalars.base import PLAIN
from semiring.scalars.boolean import Boolean
from semiring.scalars.groups import lesser, unordered
from semiring.scalars.tropical import T, Tropical, opposite

_ALL = slice(None)


def placed_like(storage: Storage[R], rows: Array, columns: Array, values: Storage[S]) -> Storage[S]:
    """Other entries in a storage of the same shape, which is sparse if this one is."""
    result = scatter(storage.shape, rows, columns, values)
    return result if storage.is_sparse else result.densified()


def scale(storage: Storage[S], scalar: S, on_left: bool) -> Storage[S]:
    if type(storage) is Dense and isinstance(scalar, Tropical) and isinstance(scalar._value, PLAIN):
        return storage.shifted(scalar)
    if isinstance(storage, Sparse):
        values = scale(storage.values, scalar, on_left)
        if isinstance(values, Arrayed):
            return storage.with_values(values)
    elif isinstance(storage, Arrayed):
        single = repeated(storage.semiring, scalar, 1)
        if isinstance(single, Arrayed):
            return single.times_entrywise(storage) if on_left else storage.times_entrywise(single)
    return boxed(storage).mapped(lambda value: scalar * value if on_left else value * scalar)


def inverted(storage: Storage[Divisible]) -> Storage[Divisible]:
    """The inverse under ⊗ of each entry, with zeros left as they are."""
    if type(storage) is Dense:
        return storage.inverted()
    if isinstance(storage, Sparse) and isinstance(storage.values, Dense):
        return storage.with_values(storage.values.inverted())
    return Boxed.of(storage).mapped(lambda value: value.inverse())


def mirrored(storage: Storage[T]) -> Storage[Tropical]:
    """The negative of each tropical entry, in the other tropical semiring."""
    if type(storage) is Dense:
        return storage.mirrored()
    if isinstance(storage, Sparse) and isinstance(storage.values, Dense):
        return storage.with_values(storage.values.mirrored())
    other = opposite(storage.semiring)
    negated = ((i, j, other._of(x.inverse()._value)) for i, j, x in Boxed.of(storage).cells())
    return Boxed(other, storage.shape, negated, storage.is_sparse)


def pattern(storage: Storage[S]) -> Storage[Boolean]:
    if isinstance(storage, Arrayed):
        return Truths(Boolean, storage.finite().view(np.uint8))
    trues = Truths(Boolean, np.ones((storage.count_nonzero(), 1), np.uint8), True)
    if isinstance(storage, Sparse):
        return storage.with_values(trues)
    return placed_like(storage, *storage.entries()[:2], trues)


def product(left: Storage[S], right: Storage[S]) -> Storage[S]:
    return _paired(left, right, Arrayed.times_entrywise, operator.mul)


def meet(left: Storage[S], right: Storage[S]) -> Storage[S]:
    return _paired(left, right, _lesser_entries, lesser)


def _paired(
    left: Storage[S],
    right: Storage[S],
    on_arrays: Callable[[Arrayed[S], Arrayed[S]], Storage[S]],
    on_scalars: Callable[[S, S], S],
) -> Storage[S]:
    """Apply an operation for which the zero absorbs. The result is sparse if either operand is."""
    if isinstance(left, Arrayed) and isinstance(right, Arrayed):
        return on_arrays(left, right)
    ours, theirs = left.entries(), right.entries()
    our_keys, their_keys = (each.rows * left.shape[1] + each.columns for each in (ours, theirs))
    _, here, there = np.intersect1d(our_keys, their_keys, assume_unique=True, return_indices=True)
    a, b = ours.values.take(here, _ALL), theirs.values.take(there, _ALL)
    if isinstance(a, Arrayed) and isinstance(b, Arrayed):
        values = on_arrays(a, b)
    else:
        results = map(on_scalars, boxed(a).items(), boxed(b).items())
        values = Boxed.from_items(left.semiring, a.shape, results)
    return placed_like(
        left if left.is_sparse else right, ours.rows[here], ours.columns[here], values
    )


def _lesser_entries(left: Arrayed[S], right: Arrayed[S]) -> Storage[S]:
    (a, b), step, _, wrap = left.summands([right])
    greater = entrywise(step, a, b, multiplying=False)
    for i, j in np.argwhere((greater != a) & (greater != b))[:1]:
        raise unordered(left.item(i, j), right.item(i, j))
    return wrap(np.where(greater == a, b, a))


def matches(left: Storage[S], right: Storage[S]) -> Array:
    """For two dense columns, where they are equal."""
    if isinstance(left, Arrayed) and isinstance(right, Arrayed):
        ours, theirs = left.summands([right], 1).arrays
        return np.asarray(ours == theirs)[:, 0]
    return np.array(list(map(operator.eq, left.items(), right.items())), bool)


def kronecker(left: Storage[S], right: Storage[S]) -> Storage[S]:
    (m, n), (p, q) = left.shape, right.shape
    if not (left.is_sparse or right.is_sparse):
        (a, b), (c, d) = np.indices((m, p)).reshape(2, -1), np.indices((n, q)).reshape(2, -1)
        return product(left.take(a, c), right.take(b, d))
    ours, theirs = left.entries(), right.entries()
    a, b = np.indices((len(ours.rows), len(theirs.rows))).reshape(2, -1)
    values = product(ours.values.take(a, _ALL), theirs.values.take(b, _ALL))
    rows, columns = ours.rows[a] * p + theirs.rows[b], ours.columns[a] * q + theirs.columns[b]
    return scatter((m * p, n * q), rows, columns, values)


def picked(storage: Storage[S], rows: Array, columns: Array) -> Storage[S]:
    """The entries at some places, as a dense column."""
    if isinstance(storage, Arrayed):
        return storage.like(storage.data[rows, columns][:, None])
    own, width = storage.entries(), storage.shape[1]
    keys, wanted = own.rows * width + own.columns, rows * width + columns
    present = np.flatnonzero(np.isin(wanted, keys))
    values = own.values.take(np.searchsorted(keys, wanted[present]), _ALL)
    return scatter((len(rows), 1), present, np.zeros_like(present), values).densified()


def replaced(storage: Storage[S], rows: Array, columns: Array, values: Storage[S]) -> Storage[S]:
    """A copy with a column of new values at distinct places."""
    if isinstance(storage, Arrayed) and isinstance(values, Arrayed):
        (old, new), _, _, wrap = storage.summands([values], 1)
        data = old.copy()
        data[rows, columns] = new[:, 0]
        return wrap(data)
    own, width = storage.entries(), storage.shape[1]
    kept = np.flatnonzero(~np.isin(own.rows * width + own.columns, rows * width + columns))
    places = np.append(own.rows[kept], rows), np.append(own.columns[kept], columns)
    return placed_like(storage, *places, stack([own.values.take(kept, _ALL), values], 0))


def reshaped(column: Storage[S], shape: Shape) -> Storage[S]:
    """A dense column, laid out row by row."""
    if isinstance(column, Arrayed):
        return column.like(column.data.reshape(shape))
    return Boxed.from_items(column.semiring, shape, column.items())
