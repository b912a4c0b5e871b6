"""A column of tropical entries a + b·s + c·t + …, whose expressions are built only on demand."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property

import numpy as np
import sympy

from semiring._runtime.arrays import Array
from semiring._storage.base import Selection, Storage, indices
from semiring._storage.boxed import Boxed
from semiring._storage.dense import Dense
from semiring._symbolic.arithmetic import times
from semiring._symbolic.atoms import atom_of
from semiring._symbolic.forms import Linear
from semiring.scalars.tropical import T


class Affine(Boxed[T]):
    """Row i is `forms[i]` · (1, s, t, …) / `denominators[i]`, or the zero where that is 0."""

    def __init__(
        self,
        semiring: type[T],
        symbols: Sequence[sympy.Symbol],
        forms: Array,
        denominators: Array,
    ) -> None:
        self.semiring, self.shape, self._sparse = semiring, (len(forms), 1), False
        self._symbols, self._forms, self._denominators = symbols, forms, denominators

    @cached_property
    def rows(self) -> list[dict[int, T]]:  # type: ignore[override]
        scalar = cache(self._scalar)
        pairs = zip(self._denominators.tolist(), self._forms.tolist(), strict=True)
        return [
            {0: scalar(denominator, *form)} if denominator else {} for denominator, form in pairs
        ]

    def _scalar(self, denominator: int, *form: int) -> T:
        constant, *slopes = form
        used = frozenset((atom_of(x), k) for x, k in zip(self._symbols, slopes, strict=True) if k)
        return self.semiring._of(times(Fraction(1, denominator), Linear(constant, used)))

    def item(self, row: int, column: int) -> T:
        denominator = int(self._denominators[row])
        form = self._forms[row].tolist()
        return self._scalar(denominator, *form) if denominator else self.semiring.zero()

    def filled_rows(self) -> Array:
        return np.asarray(self._denominators != 0, bool)

    def is_full(self) -> bool:
        return bool(self.filled_rows().all())

    def take(self, rows: Selection, columns: Selection) -> Storage[T]:
        if len(indices(columns, 1)) != 1:
            return super().take(rows, columns)
        part = Affine(self.semiring, self._symbols, self._forms[rows], self._denominators[rows])
        return part.tidy()

    def tidy(self) -> Storage[T]:
        return self if self._forms[:, 1:].any() else self._at([sympy.S.Zero] * len(self._symbols))

    def substituted(self, values: Mapping[sympy.Symbol, sympy.Expr]) -> Storage[T]:
        point = [values.get(symbol, symbol) for symbol in self._symbols]
        rationals = [x for x in point if isinstance(x, sympy.Rational)]
        return self._at(rationals) if len(rationals) == len(point) else super().substituted(values)

    def _at(self, point: Sequence[sympy.Rational]) -> Dense[T]:
        unit, is_finite = math.lcm(*(int(x.q) for x in point)), self.filled_rows()
        common = math.lcm(*np.unique(self._denominators[is_finite]).tolist())
        factors = common // np.where(is_finite, self._denominators, 1).astype(object) * is_finite
        whole = np.array([unit, *(int(x * unit) for x in point)], object)
        values = (self._forms.astype(object) @ whole * factors)[:, None]
        return Dense.from_integers(
            self.semiring, values, common * unit, is_finite[:, None]
        ).reduced()
