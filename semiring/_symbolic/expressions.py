"""From sympy's expressions and conditions to our own forms, and back.

>>> t = sympy.Symbol("t")
>>> to_expression(read(sympy.Max(t, 0) + abs(t) + 2))
Max(2 - t, 2*t + 2)
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache, lru_cache, reduce
from typing import Any, TypeVar

import sympy
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean, BooleanAtom, BooleanFunction

from semiring._symbolic import arithmetic, printing, signs
from semiring._symbolic.arithmetic import Value, as_formula
from semiring._symbolic.atoms import Rational, atom_of
from semiring._symbolic.conditions import (
    FALSE,
    TRUE,
    Condition,
    Inequality,
    all_of,
    at_least,
    junction,
    negated,
)
from semiring._symbolic.constants import constants
from semiring._symbolic.forms import MAX, MIN, Extremum, Linear, int_if_whole
from semiring._symbolic.numbers import BadValueError, exact, to_sympy
from semiring._symbolic.prover import Prover
from semiring._symbolic.pruning import pruned
from semiring.errors import SemiringTypeError, SemiringValueError, brief

Lattice = TypeVar("Lattice", bound=sympy.Basic)
_EXTREMA = (sympy.Max, sympy.Min)
_PREDICATES: dict[object, Callable[..., Boolean]] = {
    getattr(sympy.Q, name): relation
    for names, relation in [
        ("negative lt", sympy.Lt),
        ("nonpositive le", sympy.Le),
        ("positive gt", sympy.Gt),
        ("nonnegative ge", sympy.Ge),
        ("zero eq", sympy.Eq),
        ("nonzero ne", sympy.Ne),
    ]
    for name in names.split()
}
_CASES = (sympy.Piecewise, Relational)
_NOT_FINITE = (sympy.oo, -sympy.oo, sympy.zoo, sympy.nan)


@lru_cache(maxsize=1 << 12, typed=True)  # The terms of a long formula repeat.
def read(expression: sympy.Basic) -> Value:
    """A user's expression, with its floats made exact."""
    if not isinstance(expression, sympy.Expr) or expression.is_Number:
        return exact(expression)
    if isinstance(expression, _EXTREMA):
        sign = MAX if isinstance(expression, sympy.Max) else MIN
        return _extremum(sign, list(map(read, expression.args)))
    if _is_absolute(expression):
        inner = read(expression.args[0])
        return _extremum(MAX, [inner, _times(-1, inner)])
    terms = [term.as_coeff_Mul() for term in sympy.Add.make_args(expression)]
    if any(isinstance(rest, _EXTREMA) or _is_absolute(rest) for _, rest in terms):
        parts = [(exact(factor), read(rest)) for factor, rest in terms]
        multiples = [_times(factor, x) for factor, x in parts if not isinstance(factor, float)]
        if len(multiples) == len(terms):
            return reduce(_plus, multiples)
    return _linear(expression)


def _is_absolute(expression: sympy.Expr) -> bool:
    """Whether it is an `Abs` that can be taken for a maximum."""
    if not isinstance(expression, sympy.Abs) or expression.has(sympy.I):
        return False
    return bool(expression.free_symbols) or constants.sign(expression.args[0]) is not None


def _linear(expression: sympy.Expr) -> Value:
    if not expression.is_Symbol or expression.is_extended_real is False:
        decimals = {number: to_sympy(exact(number)) for number in expression.atoms(sympy.Float)}
        exactly = signs.replace(expression, decimals)
        if exactly.has(*_NOT_FINITE) or signs.is_not_real(exactly) or _is_complex(exactly):
            raise _not_finite(expression)
        expression = sympy.expand_mul(exactly)
    if not (expression.free_symbols or expression.is_Atom):
        rational = constants.as_rational(expression)
        expression = expression if rational is None else rational
    total = Linear(0)
    for factor, rest in (term.as_coeff_Mul() for term in sympy.Add.make_args(expression)):
        if factor:
            unit = Linear(1) if rest is sympy.S.One else Linear.of(atom_of(rest))
            total = total.plus(unit.times(Fraction(exact(factor))))
    return total if total.slopes else int_if_whole(total.constant)


def _is_complex(expression: sympy.Expr) -> bool:
    """Whether it has symbols, and an imaginary part that only rare values of them take away."""
    symbols = sorted(expression.free_symbols, key=str)
    constant_parts = (x for x in expression.atoms(sympy.Pow, sympy.Function) if x.is_number)
    if not symbols or not (expression.has(sympy.I) or any(map(signs.is_not_real, constant_parts))):
        return False

    def at(sign: int) -> sympy.Expr:
        point = {x: sign * sympy.Rational(2 * k + 3, 101) for k, x in enumerate(symbols)}
        return signs.replace(expression, point)

    return not expression.is_extended_real and all(signs.is_not_real(at(sign)) for sign in (1, -1))


def _not_finite(shown: object) -> BadValueError:
    return BadValueError.because(f"is not a finite real number: `{brief(printing.text(shown))}`")


# Within an expression, and in a substitution, a value may be infinite.
def _extremum(sign: int, values: list[Value]) -> Value:
    numbers = [value for value in values if isinstance(value, int | Fraction)]
    if len(numbers) == len(values):
        return max(numbers) if sign == MAX else min(numbers)
    finite = [value for value in values if not isinstance(value, float)]
    if sign * math.inf in values:
        return sign * math.inf
    return arithmetic.extremum(sign, finite) if finite else -sign * math.inf


def _times(factor: Rational, value: Value) -> Value:
    if isinstance(value, float):
        return value if factor > 0 else -value
    return arithmetic.times(factor, value)


def _plus(left: Value, right: Value) -> Value:
    infinities = {value for value in (left, right) if isinstance(value, float)}
    if len(infinities) == 2:
        raise _not_finite("oo - oo")
    return infinities.pop() if infinities else arithmetic.plus(left, right)


def substituted(value: Value, values: Mapping[signs.Key, sympy.Expr]) -> Value:
    """Put all the values in at once."""

    @cache
    def of_atom(atom: sympy.Expr) -> Value:
        return read(signs.replace(atom, values))

    @cache
    def of_value(part: Value) -> Value:
        if isinstance(part, Extremum):
            return _extremum(part.sign, list(map(of_value, part.terms)))
        if not isinstance(part, Linear):
            return part
        if any(atom.is_nonlinear for atom in part.atoms):  # Only the whole need be real.
            return read(signs.replace(part.expression(), values))
        symbolic = (pair for pair in part.slopes if pair[0].is_symbol)
        terms = (_times(slope, of_atom(atom.expression)) for atom, slope in symbolic)
        return reduce(_plus, terms, arithmetic.as_value(part.constant_part()))

    # At an infinite value, a needless term could spoil the result.
    is_finite = not any(each.has(*_NOT_FINITE) for each in values.values())
    return of_value(value if is_finite or not isinstance(value, Extremum) else pruned(value))


def to_expression(value: Value) -> sympy.Expr:
    if isinstance(value, Extremum):
        return _expression(pruned(value))
    return value.expression() if isinstance(value, Linear) else to_sympy(value)


@lru_cache(maxsize=1 << 10)
def _expression(formula: Linear | Extremum) -> sympy.Expr:
    if isinstance(formula, Linear):
        return formula.expression()
    kind = sympy.Max if formula.sign == MAX else sympy.Min
    return unevaluated(kind, map(_expression, formula.terms))


def unevaluated(kind: type[sympy.Max | sympy.Min], terms: Iterable[sympy.Expr]) -> sympy.Expr:
    """sympy's own evaluation is slow, and would compare the terms again by other rules."""
    distinct = frozenset(terms)
    if len(distinct) < 2 or all(map(printing.is_sortable, distinct)):
        return kind(*distinct, evaluate=False)
    return unsorted(kind, sorted(distinct, key=printing.text))


def unsorted(kind: type[Lattice], parts: Sequence[sympy.Basic]) -> Lattice:
    """What the constructor of `Max` or `And` does, but for comparing the parts."""
    result: Lattice = sympy.Basic.__new__(kind, *parts)
    object.__setattr__(result, "_argset", frozenset(parts))
    return result


def read_assumption(given: object, about: Iterable[sympy.Basic] = ()) -> Condition:
    """What a user passes as `assuming`, about some expressions. Some values must meet it."""
    if given is None:
        return TRUE
    condition = read_condition(given)
    _refuse_namesakes(symbols_of(given), symbols_of(list(about)))
    if condition != TRUE and not Prover().is_possible(condition):
        raise SemiringValueError(f"no values of the symbols meet `{brief(printing.text(given))}`")
    return condition


def refutation(claim: object, assuming: object) -> Condition:
    """What the values meet at which the premise holds and the claim fails."""
    return all_of(read_assumption(assuming, symbols_of(claim)), negated(read_condition(claim)))


def symbols_of(given: object) -> set[sympy.Basic]:
    if isinstance(given, list | tuple | set | frozenset):
        return set().union(*map(symbols_of, given))
    return getattr(given, "free_symbols", set())


def _refuse_namesakes(assumed: set[sympy.Basic], held: set[sympy.Basic]) -> None:
    """To sympy, symbols of one name and other assumptions have nothing to do with each other."""
    by_name = {str(symbol): symbol for symbol in held}
    for symbol in sorted(assumed - held, key=str):
        if str(symbol) in by_name:
            raise SemiringValueError(
                f"`assuming` is about {sympy.srepr(symbol)}, but the entries hold "
                f"{sympy.srepr(by_name[str(symbol)])}, which is another symbol"
            )


def read_condition(given: object) -> Condition:
    if isinstance(given, bool | BooleanAtom):
        return TRUE if given else FALSE
    if isinstance(given, list | tuple | set | frozenset):
        return all_of(*map(read_condition, given))
    if isinstance(given, sympy.And | sympy.Or):
        return junction(isinstance(given, sympy.And), map(read_condition, given.args))
    if isinstance(given, sympy.AppliedPredicate) and given.function in _PREDICATES:
        left, right = (*given.arguments, 0)[:2]
        return read_condition(_PREDICATES[given.function](left, right, evaluate=False))
    if isinstance(given, sympy.Not):
        return negated(read_condition(given.args[0]))
    if isinstance(given, BooleanFunction):
        return read_condition(given.to_nnf(simplify=False))
    if not isinstance(given, Relational):
        raise SemiringTypeError(
            f"a claim or `assuming` takes sympy inequalities, such as (t <= 0) & Q.negative(s), "
            f"not {brief(given)}"
        )
    sides = list(map(read, given.args))
    if any(isinstance(side, float) for side in sides):  # All else is finite, and counts as 0.
        return TRUE if given.func(*(x if isinstance(x, float) else 0 for x in sides)) else FALSE
    left, right = map(as_formula, sides)
    if isinstance(given, sympy.Eq | sympy.Ne):
        equal = all_of(at_least(left, right), at_least(right, left))
        return equal if isinstance(given, sympy.Eq) else negated(equal)
    if isinstance(given, sympy.Le | sympy.Lt):
        left, right = right, left
    return at_least(left, right, strict=isinstance(given, sympy.Lt | sympy.Gt))


def to_boolean(condition: Condition) -> Boolean:
    """As a person would write it: two opposite inequalities are an equation."""
    if isinstance(condition, Inequality):
        return _relation(sympy.Lt if condition.is_strict else sympy.Le, condition.term)
    weak = [x.term for x in condition.parts if isinstance(x, Inequality) and not x.is_strict]
    equations = {_primitive(x) for x in weak} & {_primitive(x.times(-1)) for x in weak}
    parts = {
        _relation(sympy.Eq, part.term)
        if condition.needs_all
        and isinstance(part, Inequality)
        and _primitive(part.term) in equations
        else to_boolean(part)
        for part in condition.parts
    }
    return (sympy.And if condition.needs_all else sympy.Or)(*parts)


def _primitive(term: Linear) -> Linear:
    """The positive multiple in which the symbols have the least whole slopes."""
    slopes = [slope for atom, slope in term.slopes if not atom.is_constant] or [1]
    top = math.lcm(*(slope.denominator for slope in slopes))
    return term.times(Fraction(top, math.gcd(*(slope.numerator for slope in slopes))))


def _relation(kind: type[Relational], term: Linear) -> Boolean:
    """0 ≤ term, 0 < term or 0 = term, with positive slopes on both sides."""
    term = _primitive(term)
    symbolic = sorted((x for x in term.slopes if not x[0].is_constant), key=lambda x: x[0].name)
    if kind is sympy.Eq and symbolic and symbolic[0][1] > 0:
        return _relation(kind, term.times(-1))
    left = Linear(0, frozenset((atom, -slope) for atom, slope in symbolic if slope < 0))
    if left.slopes:
        return kind(left.expression(), term.plus(left).expression(), evaluate=False)
    right = Linear(0, frozenset(symbolic))
    turned = sympy.Ge if kind is sympy.Le else sympy.Gt if kind is sympy.Lt else kind
    return turned(right.expression(), right.minus(term).expression(), evaluate=False)


def as_tree(value: object) -> object:
    """An expression for a pickle, from which sympy would evaluate it anew, by other rules."""
    if isinstance(value, sympy.Basic) and value.has(*_EXTREMA, *_CASES):
        return value.func, tuple(map(as_tree, value.args))
    return value


@lru_cache(maxsize=1 << 12, typed=True)
def from_tree(tree: Any) -> Any:
    if not isinstance(tree, tuple):
        return tree
    function, arguments = tree[0], list(map(from_tree, tree[1]))
    if function in _EXTREMA:
        return unevaluated(function, arguments)
    return (
        function(*arguments, evaluate=False)
        if issubclass(function, _CASES)
        else function(*arguments)
    )
