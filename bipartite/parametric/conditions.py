"""Polyhedra and affine forms as sympy writes them, and the eigenvalue as one formula."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import TypeVar

import sympy
from sympy.core.relational import Relational

from bipartite.parametric.polyhedra import Form, Polyhedron, Row, difference, merged, negated
from semiring import notation

Symbols = tuple[sympy.Symbol, ...]
_Formula = TypeVar("_Formula", bound=sympy.Basic)


def form_of(value: sympy.Expr, symbols: Iterable[sympy.Symbol]) -> list[Fraction] | None:
    """The constant and the slopes, or None if it is not affine with rational ones."""
    parts = dict(term.as_coeff_Mul()[::-1] for term in sympy.Add.make_args(value))
    form = [Fraction(notation.exact(parts.pop(x, 0))) for x in (sympy.S.One, *symbols)]
    return None if parts else form


def _expression(form: Form, symbols: Symbols) -> sympy.Expr:
    terms = zip(form, (1, *symbols), strict=True)
    return sympy.Add(*(sympy.Rational(a) * x for a, x in terms if a))


def plain(symbols: Symbols) -> Symbols:
    """Stand-ins without assumptions, by which sympy would drop conditions that a range needs."""
    names = [symbol.name for symbol in symbols]
    if len(set(names)) < len(names):
        names = [f"{name}_{k}" for k, name in enumerate(names)]
    return tuple(map(sympy.Symbol, names))


def restored(formula: _Formula, symbols: Symbols) -> _Formula:
    """A formula in the `plain` stand-ins, with the symbols themselves."""
    if plain(symbols) == symbols:
        return formula
    names = dict(zip(plain(symbols), symbols, strict=True))
    with sympy.evaluate(False):
        renamed: _Formula = formula.xreplace(names)  # type: ignore[no-untyped-call]
    return renamed


def relations(inequalities: Sequence[Row], symbols: Symbols) -> list[Relational]:
    """Each form is at least 0. One that comes with its opposite makes an equation."""
    found = []
    for form in inequalities:
        is_equation = negated(form) in inequalities
        if not is_equation or form[1:] < negated(form)[1:]:
            found.append(_relation(form, symbols, is_equation))
    return found


@lru_cache(4096)  # Neighbouring pieces share their facets.
def _relation(form: Row, symbols: Symbols, is_equation: bool) -> Relational:
    """A bound on one symbol, or else a relation with positive terms on each side."""
    used = [(slope, x) for slope, x in zip(form[1:], symbols, strict=True) if slope]
    left: sympy.Expr
    right: sympy.Expr
    if len(used) == 1:
        ((slope, left),) = used
        right, is_lower_bound = sympy.Rational(-form[0], slope), slope > 0
    else:
        left = _expression(tuple(max(-a, 0) for a in form), symbols)
        right = _expression(tuple(max(a, 0) for a in form), symbols)
        if is_lower_bound := left.is_Number:
            left, right = right, left
    kind = sympy.Eq if is_equation else sympy.Ge if is_lower_bound else sympy.Le
    return kind(left, right, evaluate=False)


def text(inequalities: Sequence[Row], symbols: Symbols) -> str:
    """What follows "for" in a sentence."""
    signs = {sympy.Le: "≤", sympy.Ge: "≥", sympy.Eq: "="}
    shown = (
        f"{notation.text(each.lhs)} {signs[type(each)]} {notation.text(each.rhs)}"
        for each in relations(sorted(inequalities, key=_reading_order), symbols)
    )
    return ", ".join(shown) or f"all {', '.join(map(str, symbols))}"


def latex(inequalities: Sequence[Row], symbols: Symbols) -> str:
    """As `text`."""
    shown = map(notation.latex, relations(sorted(inequalities, key=_reading_order), symbols))
    return r",\ ".join(shown) or r"\text{all } " + ", ".join(map(notation.latex, symbols))


def _reading_order(form: Row) -> tuple[int, list[int], Row]:
    """Short relations first, and a lower bound before its upper one."""
    used = [k for k, slope in enumerate(form[1:]) if slope]
    return len(used), used, negated(form[1:])


def where_equal(
    pieces: Iterable[tuple[Polyhedron, Sequence[Form]]],
) -> list[tuple[Polyhedron, Form]]:
    """Where all the rates of each piece agree, with the common rate. No set is needless."""
    groups = defaultdict(list)
    for part, rates in pieces:
        for first, second in pairwise(rates):
            part = part.clipped(difference(first, second)).clipped(difference(second, first))
        if rates and not part.is_empty:
            groups[part.equations, part.simplified(rates[0])].append(part)
    found: list[tuple[Polyhedron, Form]] = []
    # The widest come first, since the rates also agree on their faces.
    for (equations, rate), parts in sorted(groups.items(), key=lambda group: len(group[0][0])):
        if equations:
            earlier = [part for part, _ in found]
            needed: list[Polyhedron] = []
            for part in parts:
                if not part.is_covered_by([*earlier, *needed]):
                    needed.append(part)
            parts = needed
        found += [(part, rate) for part in merged(parts)]
    return sorted(found, key=lambda case: case[0].outline)


def piecewise(
    cases: Sequence[tuple[Polyhedron, Form]], symbols: Symbols, low: sympy.Expr = -sympy.oo
) -> sympy.Piecewise:
    """Each form on its set, and `nan` elsewhere. `low` is as for `everywhere`."""
    if not cases:
        return everywhere(sympy.nan, symbols[0], low)
    if not cases[0][0].inequalities:
        return everywhere(_expression(cases[0][1], symbols), symbols[0], -sympy.oo)
    names = plain(symbols)
    branches = [
        (_expression(form, names), sympy.And(*relations(part.inequalities, names)))
        for part, form in cases
    ]
    # Evaluation joins the intervals of one formula, but would reword relations between symbols.
    formula = sympy.Piecewise(*branches, (sympy.nan, True), evaluate=len(symbols) == 1)
    return restored(formula, symbols)


def everywhere(value: sympy.Expr, t: sympy.Symbol, low: sympy.Expr) -> sympy.Piecewise:
    """One value for `t` from `low` on. sympy would turn a lone branch into its value."""
    inside = sympy.Ge(t, low, evaluate=False)
    return sympy.Piecewise((value, inside), (sympy.nan, True), evaluate=False)
