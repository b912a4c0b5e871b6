"""Sums, multiples, maxima and minima of finite values.

Needless terms are dropped late: when a formula is shown, when it would grow long, and when it may
be a constant in disguise. So a value that is a formula with symbols does depend on them.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from typing import TypeAlias

from semiring._symbolic.atoms import PLACES, Rational
from semiring._symbolic.constants import constants
from semiring._symbolic.forms import MAX, Extremum, Formula, Linear, added, int_if_whole, joined
from semiring._symbolic.numbers import Number, exact
from semiring._symbolic.pruning import pruned
from semiring._symbolic.signs import open_question
from semiring.errors import FormulaLimitError

Value: TypeAlias = Number | Formula
"""A plain number wherever one serves. A float is an infinity."""

MOST_TERMS = 20_000
_LONG, _LONG_IF_NESTED = 512, 64
_CLOSE = Fraction(1, 10**30)
_LARGEST_DENOMINATOR = 1 << 100


def as_formula(value: Value) -> Formula:
    assert not isinstance(value, float)  # Callers deal with the infinities.
    return value if isinstance(value, Linear | Extremum) else Linear(value)


def has_symbols(value: object) -> bool:
    return isinstance(value, Linear | Extremum) and value.has_symbols


def as_value(formula: Formula) -> Value:
    """A plain number, if it is proved to be one."""
    if isinstance(formula, Extremum):
        has_samples = all(atom.has_samples for atom in formula.atoms)
        if (
            has_samples
            and max(formula.at_integer_samples) - min(formula.at_integer_samples) > _CLOSE
        ):
            return formula
        formula = pruned(formula)
    if isinstance(formula, Extremum) or formula.has_symbols:
        return formula
    if len(formula.slopes) > 1 and _may_be_rational(formula):
        rational = constants.as_rational(formula.expression())
        return formula if rational is None else exact(rational)
    return formula if formula.slopes else int_if_whole(formula.constant)


def _may_be_rational(constant: Linear) -> bool:
    """Whether a rational is far closer to it than its denominator would explain.

    This test in integers spares most sums the way through sympy, which would double their cost.
    """
    if all(atom.is_surd for atom, _ in constant.slopes):
        return False
    unit = math.lcm(*(slope.denominator for _, slope in constant.slopes))
    found = Linear(0, constant.slopes).times(unit).approximation()
    if found is None:
        return True
    middle, radius = (Fraction(each, 1 << PLACES) for each in found)
    return abs(middle.limit_denominator(_LARGEST_DENOMINATOR) - middle) <= radius


def plus(left: Value, right: Value) -> Value:
    a, b = as_formula(left), as_formula(right)
    if isinstance(a, Linear) and isinstance(b, Linear):
        return as_value(a.plus(b))
    a, b = _short_enough([a, b], a.size * b.size)
    _require_at_most(a.size * b.size)
    total = added(a, b)
    if isinstance(total, Extremum):
        total.atoms = a.atoms | b.atoms
        total.at_integer_samples = tuple(
            map(operator.add, a.at_integer_samples, b.at_integer_samples)
        )
        if _stays_pruned(a, b):
            total.pruned = total
    return as_value(total)


def _stays_pruned(a: Formula, b: Formula) -> bool:
    """Each sum of needed terms is needed, if the two can be chosen to win independently.

    Knowing that makes a long product of sums three times as fast.
    """
    parts = [part for part in (a, b) if isinstance(part, Extremum)]
    if not all(part.pruned is part for part in parts):
        return False
    are_alike = all(part.is_flat and part.sign == parts[0].sign for part in parts)
    are_apart = a.atoms.isdisjoint(b.atoms) and all(x.is_symbol for x in a.atoms | b.atoms)
    return len(parts) == 1 or (are_alike and are_apart)


def times(factor: Rational, value: Value) -> Value:
    """An ordinary multiple."""
    if not factor:
        return 0
    multiple = as_formula(value).times(factor)
    return multiple if isinstance(multiple, Extremum) or multiple.slopes else multiple.constant


def extremum(sign: int, values: Iterable[Value]) -> Value:
    """The maximum for the sign `MAX`, and the minimum for `MIN`."""
    parts = list(map(as_formula, values))
    numbers = [part for part in parts if isinstance(part, Linear) and not part.has_symbols]
    if len(numbers) == len(parts):
        return as_value(reduce(lambda a, b: a if compare(a, b) * sign >= 0 else b, numbers))
    sizes = [part.size for part in parts]
    # A sum that grows term by term is pruned only as its size passes a power of two.
    room = min(1 << (max(*sizes, _LONG) - 1).bit_length(), MOST_TERMS)
    parts = _short_enough(parts, sum(sizes), room)
    best = joined(sign, parts)
    _require_at_most(best.size)
    if isinstance(best, Extremum):
        best.atoms = frozenset().union(*(part.atoms for part in parts))
        columns = zip(*(part.at_integer_samples for part in parts), strict=True)
        best.at_integer_samples = tuple(map(max if sign == MAX else min, columns))
    return as_value(best)


def compare(left: Linear, right: Linear) -> int:
    """-1, 0 or 1 as one constant is below, equal to or above another."""
    sign = left.minus(right).sign()
    if sign is None:
        raise open_question(left.expression(), right.expression())
    return sign


def _short_enough(operands: list[Formula], size: int, long: int = _LONG) -> list[Formula]:
    """Prune the operands, if the result would otherwise be long."""
    extrema = [each for each in operands if isinstance(each, Extremum)]
    is_flat = all(each.is_flat and each.sign == extrema[0].sign for each in extrema)
    is_long = size > (long if is_flat else _LONG_IF_NESTED)
    return list(map(pruned, operands)) if is_long else operands


def _require_at_most(size: int) -> None:
    if size > MOST_TERMS:
        raise too_large(f"it would have {size:,} terms, and the limit is {MOST_TERMS:,}")


def too_large(cause: str) -> FormulaLimitError:
    return FormulaLimitError(
        f"a formula would be too large: {cause}. Give some symbols values with subs, or use "
        "solve_parametric on a system"
    )
