"""The inverse of a square matrix."""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.exceptions import DMNonInvertibleMatrixError

from semiring._storage.base import Storage
from semiring._storage.boxed import Boxed
from semiring._storage.entrywise import inverted
from semiring.errors import SemiringValueError, brief
from semiring.scalars.plus_times import PlusTimes
from semiring.scalars.ring import Ring


def inverse_of(matrix: Storage[Any]) -> Storage[Any]:
    """Without subtraction, only a matrix with one entry in each row and column can be undone."""
    semiring, one = matrix.semiring, matrix.semiring.one()
    if semiring is PlusTimes or (issubclass(semiring, Ring) and hasattr(semiring, "inverse")):
        return _over_a_field(matrix)
    rows, columns, values = matrix.entries()
    for line, places in (("row", rows), ("column", columns)):
        counts = np.bincount(places, minlength=matrix.shape[0])
        for place in np.flatnonzero(counts != 1)[:1]:
            verdict = "has no inverse" if one + one == one else "has no inverse without subtraction"
            raise SemiringValueError(
                f"the matrix {verdict}: {line} {place + 1} has {counts[place]} entries "
                f"other than {semiring.zero()}, and needs exactly one"
            )
    if hasattr(semiring, "inverse"):
        return inverted(matrix).transposed()
    for row, value in enumerate(values.items()):
        if value != one:
            raise SemiringValueError(f"the entry {brief(value)} in row {row + 1} has no inverse")
    return matrix.transposed()


def _over_a_field(matrix: Storage[Any]) -> Storage[Any]:
    semiring = matrix.semiring
    is_ring = issubclass(semiring, Ring)
    field = semiring._inner() if is_ring else sympy.QQ
    cells = Boxed.of(matrix).cells()
    given = {
        (i, j): x._parts[0] if is_ring else field(*x._value.as_integer_ratio()) for i, j, x in cells
    }
    try:
        found = DomainMatrix.from_dok(given, matrix.shape, field).inv().to_dok()
    except DMNonInvertibleMatrixError:
        raise SemiringValueError("the matrix has no inverse: its determinant is 0") from None
    entries = ((i, j, semiring(x)) for (i, j), x in found.items())
    return Boxed(semiring, matrix.shape, entries, matrix.is_sparse).tidy()
