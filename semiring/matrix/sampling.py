"""Random entries."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from semiring._storage.base import Shape, Storage
from semiring._storage.build import from_flat
from semiring._storage.entrywise import reshaped
from semiring._storage.operations import scatter
from semiring.errors import SemiringValueError, brief, too_large_for_dense
from semiring.protocols import S
from semiring.scalars.others import Boolean


def random_storage(
    semiring: type[S],
    shape: Shape,
    seed: int | np.random.Generator | None,
    values: Sequence[object] | None,
    density: float | None,
) -> Storage[S]:
    if values is None:
        values = range(1, 10) if semiring is not Boolean else range(density is not None, 2)
    if not len(values):
        raise SemiringValueError("there are no values to draw from")
    if density is not None and not 0 <= density <= 1:
        raise SemiringValueError(f"the density is from 0 to 1, not {brief(density)}")
    random, size = np.random.default_rng(seed), shape[0] * shape[1]
    try:
        picks = random.integers(0, len(values), size if density is None else round(density * size))
    except MemoryError:
        raise too_large_for_dense(shape, "a low `density` makes it sparse") from None
    # A long range is never listed.
    used, picks = np.unique(picks, return_inverse=True)
    drawn = [values[k] for k in used.tolist()]
    column = from_flat(semiring, (len(drawn), 1), drawn, None, lambda k: f"value {used[k] + 1}")
    column = column.take(picks, slice(None))
    if density is None:
        return reshaped(column, shape)
    rows, columns = np.divmod(random.choice(size, len(picks), replace=False), max(shape[1], 1))
    return scatter(shape, rows, columns, column)
