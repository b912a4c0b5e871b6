"""Cycle times as formulas in the symbols of a small system."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import sympy
from sympy.logic.boolalg import Boolean

from bipartite._arguments import TropicalVector
from bipartite.errors import InputError, own_errors
from bipartite.systems.game import Solvable, game_of
from semiring import SemiringValueError, notation
from semiring._internal import (
    Agreement,
    Substitutable,
    Typeset,
    always_equal,
    assumed,
    rate_formulas,
    read_assumption,
    watching,
    where_equal,
)


@dataclass(frozen=True)
class SymbolicSolution(Typeset, Substitutable, notation.Record):
    """A system's long-run behaviour, for all values of its symbols.

    Attributes:
        cycle_time: For each variable a formula in `Min` and `Max`.
        eigenvalue: The formula that all variables are proved to share, for all values, or None.
        assuming: What was assumed. Everything here holds only for values that meet it.
    """

    cycle_time: TropicalVector
    eigenvalue: sympy.Expr | None
    assuming: object = field(default=None, compare=False)

    @classmethod
    def _of(cls, rates: TropicalVector, assuming: object) -> Self:
        rates = assumed(rates, assuming)
        return cls(rates, rates[0].value if always_equal(rates, assuming) else None, assuming)

    @property
    def condition(self) -> Boolean:
        """True exactly where there is an eigenvalue."""
        return self._agreement.condition

    @property
    def conditional_eigenvalue(self) -> sympy.Expr | None:
        """One formula, which is right wherever `condition` holds. None if that is nowhere."""
        return self._agreement.common

    @cached_property
    @own_errors
    def _agreement(self) -> Agreement:
        if self.eigenvalue is not None:
            return Agreement(sympy.true, self.eigenvalue)
        return where_equal(self.cycle_time, self.assuming)

    def _expressions(self) -> list[sympy.Expr]:
        return self.cycle_time.expressions()

    @own_errors
    def _subs(self, values: Mapping[sympy.Symbol, sympy.Expr]) -> Self:
        """The answer in the symbols that are left. The values must meet what was assumed."""
        assuming = self.assuming
        if isinstance(assuming, sympy.Basic):
            assuming = assuming.xreplace(values)
            try:
                read_assumption(assuming)
            except SemiringValueError:
                raise InputError(
                    f"the values break the assumption {notation.text(self.assuming)}"
                ) from None
            assuming = assuming if assuming.free_symbols else None
        rates = self.cycle_time
        if self.eigenvalue is None:
            return self._of(rates.subs(values), assuming)
        return self._of(rates[:1].subs(values)[[0] * len(rates)], assuming)

    def __getstate__(self) -> dict[str, object]:
        """Without the cached condition."""
        return notation.Record.__getstate__(replace(self))

    def __repr__(self) -> str:
        shown = ["cycle_time", "eigenvalue", "condition", "conditional_eigenvalue"]
        shown += ["assuming"] * (self.assuming is not None)
        fields = ", ".join(f"{name}={notation.source(getattr(self, name))}" for name in shown)
        return f"SymbolicSolution({fields})"

    def __str__(self) -> str:
        lines = [] if self.assuming is None else [f"assuming {notation.text(self.assuming)}"]
        if self.eigenvalue is None:
            lines.append(f"cycle times: {self.cycle_time}")
        if self.conditional_eigenvalue is None:
            return "\n".join([*lines, "no eigenvalue, at any values"])
        line = f"eigenvalue: {notation.text(self.conditional_eigenvalue)}"
        if self.condition is not sympy.true:
            line += f", exactly if {notation.text(self.condition)}"
        return "\n".join([*lines, line])

    def _typeset(self, shorten: bool) -> str:
        lines = []
        if self.eigenvalue is None:
            lines.append(rf"\chi &= {notation.latex(self.cycle_time, shorten=shorten)}")
        if self.conditional_eigenvalue is None:
            lines.append(r"&\text{no eigenvalue}")
        else:
            lines.append(rf"\lambda &= {notation.latex(self.conditional_eigenvalue)}")
            if self.condition is not sympy.true:
                lines[-1] += rf" \quad \text{{exactly if }} {notation.latex(self.condition)}"
        if isinstance(self.assuming, sympy.Basic):
            lines.append(rf"&\text{{assuming }} {notation.latex(self.assuming)}")
        return r"\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}"


@own_errors
def solve_symbolic(system: Solvable, *, assuming: object = None) -> SymbolicSolution:
    """Give each cycle time of a small system as a formula, in any number of symbols.

    It takes 200 nodes and 1,000 cycles, and 256 ways to choose for the mins or else for the maxes.

    Args:
        system: Its entries may hold symbols, whose own assumptions count.
        assuming: A further sympy condition on them, such as `(a <= d) & (b > 0)`.

    Raises:
        FormulaLimitError: The system is too large.

    >>> from bipartite import SeparatedSystem
    >>> a, b, c, d = sympy.symbols("a b c d")
    >>> answer = solve_symbolic(SeparatedSystem([[a]], [[b]], [[c]], [[d]]))
    >>> answer.condition, answer.conditional_eigenvalue
    (a <= d, Max(a, Min(d, b/2 + c/2)))
    """
    game = game_of(system)
    if isinstance(assuming, Collection) and all(isinstance(x, Boolean | bool) for x in assuming):
        assuming = sympy.And(*assuming)
    read_assumption(assuming, game.expressions())
    with watching("solving"):
        return SymbolicSolution._of(rate_formulas(game.graph, game.signs)[: game.size], assuming)
