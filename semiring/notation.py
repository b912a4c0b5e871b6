"""Read and write exact values as this library does, for programs that build on it.

Nothing is evaluated or rounded, numbers may have any length, and a user's text stays text.

>>> exact("2.50"), text(exact(0.1)), latex(to_sympy(exact("1/3")))
(Fraction(5, 2), '1/10', '\\\\frac{1}{3}')
"""

from __future__ import annotations

import sympy

from semiring._runtime.public import publish as _publish
from semiring._symbolic import printing
from semiring._symbolic.expressions import refutation, unevaluated
from semiring._symbolic.numbers import MAX_DIGITS, Number, exact, to_sympy
from semiring._symbolic.printing import escape_latex, literal, source, text
from semiring._symbolic.prover import Prover
from semiring.errors import brief, printable, route
from semiring.matrix import display
from semiring.matrix.display import Record
from semiring.matrix.matrix import Matrix
from semiring.matrix.vector import Vector
from semiring.scalars.derived import entry_latex

__all__ = [
    "MAX_DIGITS",
    "Number",
    "Record",
    "brief",
    "escape_latex",
    "exact",
    "latex",
    "literal",
    "printable",
    "route",
    "smtlib",
    "source",
    "text",
    "to_sympy",
    "unevaluated",
]


def latex(
    value: object,
    *,
    shorten: bool = False,
    row: bool = False,
) -> str:
    """As `sympy.latex`. `shorten` elides long sides, and `row` sets a vector on one line."""
    if isinstance(value, sympy.Basic):
        return printing.latex(value)
    if not isinstance(value, Matrix | Vector):
        return entry_latex(value)
    if row:
        return display.latex(value._storage.transposed(), shorten) + r"^{\top}"
    return display.latex(value._storage, shorten)


def smtlib(claim: object, assuming: object = None) -> str:
    """The question of `counterexample`, as an SMT-LIB script that is unsat exactly if it holds.

    Its terms must be polynomials with rational coefficients.
    """
    return Prover().script(refutation(claim, assuming))


_publish(__name__)
