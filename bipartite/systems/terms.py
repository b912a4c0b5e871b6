"""Nested maxima and minima as plain trees, and their translation from and to sympy."""

from __future__ import annotations

import hashlib
import numbers
import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, TypeAlias

import sympy

from bipartite.errors import FormulaLimitError, InputError, InputTypeError
from semiring import MaxPlus, notation
from semiring.notation import Number

MAX_DEPTH = 100
_MOST_REPEATS = 1_000_000
_SHOWN = 12
CLOCK = -1
"""The source of a term that is a bare constant."""

Constant: TypeAlias = "Number | sympy.Expr"
"""A plain number where one serves, because sympy's are slow."""


class Term(NamedTuple):
    """A constant plus a variable, given by its index, or plus a nested choice.

    The inputs are numbered after the variables. `delay` is how many steps earlier one is read.
    """

    source: int | Choice
    constant: Constant
    delay: int = 1


@dataclass(eq=False, slots=True)
class Choice:
    """The maximum or the minimum of some terms. One object may occur in several places."""

    is_max: bool
    terms: list[Term]


Leaf: TypeAlias = Callable[[sympy.Basic, sympy.Expr], Term | str | None]
"""For a part of an equation and its left side: the variable, why it is none, or None."""


def plain(value: object) -> Constant:
    normal = MaxPlus(value).value
    return notation.exact(normal) if normal.is_Number else normal


def shifted(term: Term, constant: Constant) -> Term:
    total = term.constant + constant
    return Term(term.source, plain(total) if isinstance(total, sympy.Expr) else total, term.delay)


def from_sympy(
    equations: Iterable[tuple[sympy.Expr, object]], leaf: Leaf, *, has_constants: bool = False
) -> list[Term]:
    """The term of each variable."""
    choices: dict[tuple[sympy.Expr, object], Choice] = {}
    walked: dict[sympy.Basic, bool] = {}

    def refuse(term: object, cause: str = "") -> InputError:
        return InputError(
            f"the equation of {variable} has the term `{notation.brief(notation.text(term))}`, "
            f"which is not a variable plus a constant{cause}"
        )

    def too_deep() -> InputError:
        return InputError(f"the equation of {variable} nests deeper than {MAX_DEPTH} levels")

    def has_variable(part: sympy.Basic) -> bool:
        """sympy's `free_symbols` would walk a shared part once for each path to it."""
        if part not in walked:
            walked[part] = leaf(part, variable) is not None or any(map(has_variable, part.args))
        return walked[part]

    def read(term: sympy.Expr, depth: int) -> Term:
        if depth > MAX_DEPTH:
            raise too_deep()
        sources: list[sympy.Expr] = []
        constants: list[sympy.Expr] = []
        for summand in sympy.Add.make_args(term):
            (sources if has_variable(summand) else constants).append(summand)
        extrema: list[sympy.Expr] = [c for c in constants if isinstance(c, sympy.Max | sympy.Min)]
        if has_constants and not sources and len(extrema) == 1:  # Max(t, 2) is a choice too.
            sources, constants = extrema, [c for c in constants if c not in extrema]
        found = [leaf(source, variable) for source in sources]
        for cause in (each for each in found if isinstance(each, str)):
            raise refuse(term, cause)
        if has_constants and not depth and term is -sympy.oo:
            return Term(Choice(True, []), 0)
        if len(sources) > 1 or not (sources or has_constants):
            unknown = [] if sources else sorted(map(str, term.free_symbols))
            raise refuse(term, f": {unknown[0]} has no equation" if unknown else "")
        if not all(c.is_finite is not False and c is not sympy.nan for c in constants):
            raise refuse(term, ": the constant must be finite")
        constant = plain(sympy.Add(*constants))
        if not sources:
            return Term(CLOCK, constant, 0)
        if isinstance(found[0], Term):
            return shifted(found[0], constant)
        if not isinstance(source := sources[0], sympy.Max | sympy.Min):
            raise refuse(term)
        if (key := (source, variable.args)) not in choices:
            terms = [read(argument, depth + 1) for argument in arguments_of(source)]
            choices[key] = Choice(isinstance(source, sympy.Max), apart(terms))
        return Term(choices[key], constant)

    result = []
    for variable, expression in equations:
        if isinstance(expression, str):
            raise InputTypeError(f"the equation of {variable} is text; give a sympy expression")
        if has_constants and isinstance(expression, numbers.Number):
            expression = MaxPlus(expression).value
        if not isinstance(expression, sympy.Expr):
            raise refuse(expression)
        try:
            result.append(read(expression, 0))
        except RecursionError:
            raise too_deep() from None
    return result


def arguments_of(call: sympy.Basic) -> list[sympy.Expr]:
    return [argument for argument in call.args if isinstance(argument, sympy.Expr)]


def apart(terms: Sequence[Term]) -> list[Term]:
    """The terms, with each repeat of a source wrapped in a choice of its own.

    A row of a matrix has one entry for a source, and symbolic constants must not merge there.
    """
    seen: set[int | Choice] = set()
    kept = []
    for term in terms:
        kept.append(Term(Choice(True, [term]), 0) if term.source in seen else term)
        seen.add(term.source)
    return kept


def innermost_first(terms: Sequence[Term]) -> list[Choice]:
    """Every choice in the terms, after those within it. They may nest too deep for recursion."""
    placed: dict[Choice, None] = {}
    waiting = [term.source for term in terms if isinstance(term.source, Choice)]
    while waiting:
        if (choice := waiting.pop()) not in placed:
            within = [t.source for t in choice.terms if isinstance(t.source, Choice)]
            if missing := [each for each in within if each not in placed]:
                waiting += [choice, *missing]
            else:
                placed[choice] = None
    return list(placed)


def can_be_spelled_out(terms: Sequence[Term]) -> bool:
    """A choice is written once for each place where it occurs, which may be exponentially many."""
    depths: dict[int | Choice, int] = {}
    lengths: dict[int | Choice, int] = {}
    choices = innermost_first(terms)
    for choice in choices:
        depths[choice] = 1 + max((depths.get(t.source, 0) for t in choice.terms), default=0)
        lengths[choice] = sum(lengths.get(t.source, 1) for t in choice.terms)
    stored = len(terms) + sum(len(choice.terms) for choice in choices)
    is_short = sum(lengths.get(t.source, 1) for t in terms) <= _MOST_REPEATS + 10 * stored
    return is_short and max(depths.values(), default=0) <= MAX_DEPTH + 1


def require_spelled_out(terms: Sequence[Term]) -> None:
    if not can_be_spelled_out(terms):
        raise FormulaLimitError(
            f"the equations would be past the size limit: they nest over {MAX_DEPTH} deep, "
            f"or repeat over {_MOST_REPEATS:,} terms"
        )


def to_sympy(terms: Sequence[Term], leaf: Callable[[int, int], sympy.Expr]) -> list[sympy.Expr]:
    """`leaf` gives a variable from its index and delay."""
    require_spelled_out(terms)

    @cache
    def of_choice(choice: Choice) -> sympy.Expr:
        kind = sympy.Max if choice.is_max else sympy.Min
        return notation.unevaluated(kind, map(of_term, choice.terms)) if choice.terms else -sympy.oo

    def of_term(term: Term) -> sympy.Expr:
        source, constant, delay = term
        value = MaxPlus(constant).value
        if source == CLOCK:
            return value
        return sympy.Add(
            of_choice(source) if isinstance(source, Choice) else leaf(source, delay), value
        )

    return list(map(of_term, terms))


def equation_texts(terms: Sequence[Term], names: Sequence[str], now: int) -> list[str]:
    """Equations as the reader takes them. The left sides are at step k + `now`."""
    require_spelled_out(terms)
    return _equations(terms, names, now)


def aligned_latex(
    terms: Sequence[Term], names: Sequence[str], now: int, shorten: bool, above: Sequence[str] = ()
) -> str:
    """As `equation_texts`, below the lines `above`."""
    cut = shorten and len(terms) > _SHOWN
    lines = _equations(terms[: _SHOWN - 1] if cut else terms, names, now, True, shorten)
    return (
        r"\begin{aligned} "
        + r" \\ ".join([*above, *lines] + [r"&\vdots"] * cut)
        + r" \end{aligned}"
    )


def _equations(
    terms: Sequence[Term],
    names: Sequence[str],
    now: int,
    latex: bool = False,
    shorten: bool = False,
) -> list[str]:
    equals, minus, epsilon, call = (
        ("&=", "-", r"-\infty", r"\{}\left({}\right)") if latex else ("=", "- ", "-inf", "{}({})")
    )

    def at(variable: int, step: int) -> str:
        return names[variable] + (f"(k{step:+})" if step else "(k)")

    @cache
    def of_choice(choice: Choice) -> str:
        cut = shorten and len(choice.terms) > _SHOWN
        shown = [*map(of_term, choice.terms[:4] if cut else choice.terms)] + [r"\ldots"] * cut
        return (
            call.format("max" if choice.is_max else "min", ", ".join(shown)) if shown else epsilon
        )

    def of_term(term: Term) -> str:
        source, value, delay = term
        constant = notation.latex(MaxPlus(value).value) if latex else notation.text(value)
        if source == CLOCK:
            return constant
        text = of_choice(source) if isinstance(source, Choice) else at(source, now - delay)
        if constant == "0":
            return text
        return f"{text} {minus}{constant[1:]}" if constant[0] == "-" else f"{text} + {constant}"

    return [f"{at(variable, now)} {equals} {of_term(term)}" for variable, term in enumerate(terms)]


def are_same(ours: Sequence[Term], theirs: Sequence[Term]) -> list[bool]:
    """For each pair, whether the terms differ only in order, and in the form of constants."""
    numbers: dict[MaxPlus, int] = {}

    def number(constant: MaxPlus) -> int:
        return numbers.setdefault(constant, len(numbers))

    return list(map(operator.eq, digests(ours, number), digests(theirs, number)))


def digests(terms: Sequence[Term], key_of: Callable[[MaxPlus], int] = hash) -> tuple[bytes, ...]:
    """For each term, a key that does not depend on the order in which its parts were written."""
    known: dict[Choice, bytes] = {}

    def of_term(term: Term) -> bytes:
        source, constant, delay = term
        key = known[source] if isinstance(source, Choice) else (source, delay)
        return hashlib.sha256(f"{key!r} {key_of(MaxPlus(constant))}".encode()).digest()

    for choice in innermost_first(terms):
        keys = sorted(set(map(of_term, choice.terms)))
        known[choice] = hashlib.sha256(b"".join([bytes([choice.is_max]), *keys])).digest()
    return tuple(map(of_term, terms))
