"""Polynomials as on paper, and as sympy expressions."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import chain, count, islice
from typing import TypeAlias

import sympy

from semiring.errors import SemiringTypeError
from semiring.protocols import S, Semiring
from semiring.scalars.base import unwrapped
from semiring.scalars.boolean import Boolean
from semiring.scalars.complete import CompleteMaxPlus, CompleteMinPlus
from semiring.scalars.contents import symbols_in
from semiring.scalars.derived import entry_latex, entry_text, layers
from semiring.scalars.max_min import MaxMin
from semiring.scalars.max_times import MaxTimes
from semiring.scalars.plus_times import PlusTimes

Terms: TypeAlias = Sequence[tuple[int, S]]
"""The degree and coefficient of each term, the highest first. The zero has its constant."""

_LONGEST, _EDGE = 24, 4
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")

# ⊕ of any number of terms, and the term c ⊗ xᵏ for k ≥ 1.
_IN_SYMPY: dict[type, tuple[Callable[..., sympy.Basic], Callable[..., sympy.Basic]]] = {
    PlusTimes: (sympy.Add, lambda c, x, k: c * x**k),
    MaxTimes: (sympy.Max, lambda c, x, k: c * x**k),
    MaxMin: (sympy.Max, lambda c, x, k: sympy.Min(c, x)),
    Boolean: (sympy.Or, lambda c, x, k: sympy.And(c, x)),
    CompleteMaxPlus: (sympy.Max, lambda c, x, k: c + k * x),
    CompleteMinPlus: (sympy.Min, lambda c, x, k: c + k * x),
}


def variable(terms: Terms[S]) -> str:
    """It is x, unless the coefficients use that name, or are polynomials and so might."""
    inner = sum(hasattr(layer, "_has_variable") for layer in layers(type(terms[0][1])))
    used = {word for _, c in terms for word in re.findall(r"[A-Za-z]\w*", entry_text(c), re.ASCII)}
    used |= set(map(str, symbols_in(terms)))
    names = chain("xyz", (f"x{k}" for k in count(1)))
    return next(name for name in islice(names, inner, None) if name not in used)


def text(terms: Terms[S]) -> str:
    shown = _abridged(terms)
    name = variable([term for term in shown if term])

    def show(degree: int, coefficient: Semiring) -> str:
        factor = entry_text(coefficient)
        if _is_compound(factor) and (degree or len(terms) > 1):
            factor = f"({factor})"
        power = name + (str(degree).translate(_SUPERSCRIPTS) if degree > 1 else "")
        return _term(degree, coefficient, factor, "⊗", power)

    return " ⊕ ".join(show(*term) if term else "…" for term in shown)


def latex(terms: Terms[S], shorten: bool) -> str:
    shown = _abridged(terms) if shorten else terms
    name = sympy.latex(sympy.Symbol(variable([term for term in shown if term])))

    def show(degree: int, coefficient: Semiring) -> str:
        factor = entry_latex(coefficient)
        if _is_compound(entry_text(coefficient)) and (degree or len(terms) > 1):
            factor = rf"\left({factor}\right)"
        power = f"{name}^{{{degree}}}" if degree > 1 else name
        return _term(degree, coefficient, factor, r" \otimes ", power)

    return r" \oplus ".join(show(*term) if term else r"\cdots" for term in shown)


def expression(semiring: type[S], terms: Terms[S], x: sympy.Expr) -> sympy.Basic:
    """For the shipped semirings whose scalars hold no symbols."""
    if semiring not in _IN_SYMPY:
        raise SemiringTypeError(f"sympy has no operations for those of {semiring.__name__}")
    plus, term = _IN_SYMPY[semiring]
    parts = [term(unwrapped(c), x, degree) if degree else unwrapped(c) for degree, c in terms]
    # sympy would compare every pair of terms.
    if plus in (sympy.Max, sympy.Min) and len(terms) > _LONGEST and x.free_symbols:
        return plus(*parts, evaluate=False)
    return plus(*parts)


def _abridged(terms: Terms[S]) -> Sequence[tuple[int, S] | None]:
    return terms if len(terms) <= _LONGEST else [*terms[:_EDGE], None, *terms[-_EDGE:]]


def _is_compound(factor: str) -> bool:
    """Whether it has a sign or an operator outside any brackets."""
    inner = 1
    while inner:
        factor, inner = re.subn(r"[(\[][^()\[\]]*[)\]]", "", factor)
    return " " in factor or "⊗" in factor or factor.startswith("-")


def _term(degree: int, coefficient: Semiring, factor: str, times: str, power: str) -> str:
    if not degree:
        return factor
    one = coefficient.one()
    # The text comes first, since `==` on formulas may be slow. It alone may be rounded.
    is_one = entry_text(coefficient) == entry_text(one) and coefficient == one
    return power if is_one else factor + times + power
