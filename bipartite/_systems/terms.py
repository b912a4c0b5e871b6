"""Nested maxima and minima as plain trees, and their translation from and to sympy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, TypeAlias

import sympy

from bipartite._errors import InputError, InputTypeError
from semiring import MaxPlus
from semiring import _internal as internal

MAX_DEPTH = 100

Constant: TypeAlias = "internal.Number | sympy.Expr"
"""A plain number where one serves, because sympy's are slow."""


class Term(NamedTuple):
    """A constant plus a variable, given by its index, or plus a nested choice."""

    source: int | Choice
    constant: Constant


@dataclass(eq=False, slots=True)
class Choice:
    """The maximum or the minimum of some terms. One object may occur in several places."""

    is_max: bool
    terms: Sequence[Term]


def plain(value: object) -> Constant:
    normal = MaxPlus(value).value
    return internal.exact(normal) if normal.is_Number else normal


def shifted(term: Term, constant: Constant) -> Term:
    total = term.constant + constant
    return Term(term.source, plain(total) if isinstance(total, sympy.Expr) else total)


def from_sympy(equations: Mapping[sympy.Symbol, sympy.Expr]) -> list[Term]:
    """The term of each variable."""
    index = {symbol: i for i, symbol in enumerate(equations)}
    names = {str(symbol) for symbol in equations}
    choices: dict[sympy.Expr, Choice] = {}

    def refuse(term: object, cause: str = "") -> InputError:
        return InputError(
            f"the equation of {variable} has the term `{internal.brief(internal.text(term))}`, "
            f"which is not a variable plus a constant{cause}"
        )

    def too_deep() -> InputError:
        return InputError(f"the equation of {variable} nests deeper than {MAX_DEPTH} levels")

    @cache
    def moves(expression: sympy.Basic) -> bool:
        """sympy's `free_symbols` would walk a shared part once for each path to it."""
        return expression in index or any(map(moves, expression.args))

    def read(term: sympy.Expr, depth: int) -> Term:
        if depth > MAX_DEPTH:
            raise too_deep()
        sources: list[sympy.Expr] = []
        constants: list[sympy.Expr] = []
        for summand in sympy.Add.make_args(term):
            (sources if moves(summand) else constants).append(summand)
        for symbol in sympy.Add(*constants).free_symbols:
            if str(symbol) in names:
                raise refuse(term, f": its {symbol} has other assumptions than the variable")
        if len(sources) != 1:
            unknown = [] if sources else sorted(map(str, term.free_symbols))
            raise refuse(term, f": {unknown[0]} has no equation" if unknown else "")
        (source,) = sources
        if source not in index and not isinstance(source, sympy.Max | sympy.Min):
            raise refuse(term)
        if source not in index and source not in choices:
            terms = [read(argument, depth + 1) for argument in source.args]
            choices[source] = Choice(isinstance(source, sympy.Max), terms)
        if not all(c.is_finite is not False and c is not sympy.nan for c in constants):
            raise refuse(term, ": the constant must be finite")
        constant = plain(sympy.Add(*constants))
        return Term(index[source] if source in index else choices[source], constant)

    result = []
    for variable, expression in equations.items():
        if isinstance(expression, str):
            raise InputTypeError(f"the equation of {variable} is text; give a sympy expression")
        if not isinstance(expression, sympy.Expr):
            raise refuse(expression)
        try:
            result.append(read(expression, 0))
        except RecursionError:
            raise too_deep() from None
    return result


def to_sympy(terms: Sequence[Term], symbols: Sequence[sympy.Symbol]) -> list[sympy.Expr]:
    built: dict[Choice, sympy.Expr] = {}

    def build(term: Term) -> sympy.Expr:
        source = term.source
        if isinstance(source, int):
            return symbols[source] + MaxPlus(term.constant).value
        if source not in built:
            kind = sympy.Max if source.is_max else sympy.Min
            built[source] = internal.unevaluated(kind, map(build, source.terms))
        return built[source] + MaxPlus(term.constant).value

    return [build(term) for term in terms]
