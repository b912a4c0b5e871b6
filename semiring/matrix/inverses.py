"""The inverse of a square matrix."""

from __future__ import annotations

from fractions import Fraction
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


def inverse_of(matrix: Storage[Any]) -> Storage[Any]:
    """Without subtraction, only a matrix with one entry in each row and column can be undone."""
    semiring, one = matrix.semiring, matrix.semiring.one()
    if semiring is PlusTimes:
        return _over_the_rationals(matrix)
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


def _over_the_rationals(matrix: Storage[PlusTimes]) -> Storage[PlusTimes]:
    given = {(i, j): sympy.QQ(*x._value.as_integer_ratio()) for i, j, x in Boxed.of(matrix).cells()}
    try:
        found = DomainMatrix.from_dok(given, matrix.shape, sympy.QQ).inv().to_dok()
    except DMNonInvertibleMatrixError:
        raise SemiringValueError("the matrix has no inverse: its determinant is 0") from None
    cells = (
        (i, j, PlusTimes(Fraction(int(x.numerator), int(x.denominator))))
        for (i, j), x in found.items()
    )
    return Boxed(PlusTimes, matrix.shape, cells, matrix.is_sparse).tidy()
