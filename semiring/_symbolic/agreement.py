"""The condition on their symbols under which some formulas are all equal, as short as can be found.

>>> from semiring._symbolic.expressions import read
>>> a, d, m = sympy.symbols("a d m")
>>> rates = [read(sympy.Max(a, sympy.Min(d, m))), read(sympy.Min(d, sympy.Max(a, m)))]
>>> agreement(rates, TRUE).condition
a <= d
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import permutations
from typing import NamedTuple

import sympy
from sympy.logic.boolalg import Boolean

from semiring._symbolic.arithmetic import Value, as_formula
from semiring._symbolic.conditions import (
    FALSE,
    TRUE,
    Condition,
    Inequality,
    all_of,
    any_of,
    at_least,
    inequalities,
    negated,
    new_level,
)
from semiring._symbolic.expressions import to_boolean, to_expression, unsorted
from semiring._symbolic.forms import Formula, in_order, leaves
from semiring._symbolic.order import are_equal
from semiring._symbolic.prover import FULL_EFFORT, Model, Prover
from semiring._symbolic.pruning import MOST_NESTED_TERMS, pruned, pruned_where, simplified
from semiring.errors import FormulaLimitError, UndecidableError

_MOST_DISTINCT_TERMS = 60


class Agreement(NamedTuple):
    """`common` is the value wherever the condition holds, or None if it never does."""

    condition: Boolean
    common: sympy.Expr | None


def always_agree(values: Sequence[Value], assuming: Condition) -> bool:
    """Whether that is proved, for finite values."""
    first, *others = dict.fromkeys(values)
    with suppress(UndecidableError, FormulaLimitError):
        if assuming == TRUE or not others:
            return all(are_equal(first, other) for other in others)
        differ = _differing(list(map(as_formula, (first, *others))))
        return not Prover().is_possible(all_of(assuming, differ))
    return False


def _differing(formulas: list[Formula]) -> Condition:
    """Some lie above a new unknown, and some below it."""
    level = new_level()
    above = (at_least(formula, level, strict=True) for formula in formulas)
    below = (at_least(level, formula, strict=True) for formula in formulas)
    return all_of(any_of(*above), any_of(*below))


def agreement(values: Sequence[Value], assuming: Condition) -> Agreement:
    """The values are finite."""
    formulas = list(dict.fromkeys(pruned(as_formula(value)) for value in values))
    condition = None
    with suppress(FormulaLimitError):
        condition = _in_inequalities(formulas, assuming) if len(formulas) > 1 else TRUE
    if condition is None:
        first, *others = map(to_expression, formulas)
        equations = [sympy.Eq(first, other, evaluate=False) for other in others]
        return Agreement(unsorted(sympy.And, equations) if others[1:] else equations[0], first)
    if condition == FALSE:
        return Agreement(sympy.false, None)
    forms = [pruned_where(formula, all_of(assuming, condition)) for formula in formulas]
    return Agreement(to_boolean(condition), to_expression(min(forms, key=lambda f: f.size)))


def _in_inequalities(formulas: list[Formula], assuming: Condition) -> Condition | None:
    """None if that would be too long."""
    prover, level = Prover(FULL_EFFORT // 15), new_level()
    agree = all_of(assuming, *(all_of(at_least(f, level), at_least(level, f)) for f in formulas))
    differ = all_of(assuming, _differing(formulas))
    if not prover.is_possible(agree):
        return FALSE
    if not prover.is_possible(differ):
        return TRUE
    needed = _consequences(prover, agree, formulas)
    if not prover.is_possible(all_of(differ, needed)):
        return simplified(needed, assuming)
    first, *others = formulas
    if 2 * first.size * sum(other.size for other in others) > MOST_NESTED_TERMS:
        return None
    rest = all_of(*(all_of(at_least(first, other), at_least(other, first)) for other in others))
    return simplified(all_of(simplified(rest, all_of(assuming, needed)), needed), assuming)


def _consequences(prover: Prover, agree: Condition, formulas: list[Formula]) -> Condition:
    """The inequalities between two terms that hold wherever the formulas agree."""
    terms = in_order({term for formula in formulas for term in leaves(formula)})
    if len(terms) > _MOST_DISTINCT_TERMS:
        return TRUE
    pairs = (at_least(*pair) for pair in permutations(terms, 2))
    left = list(dict.fromkeys(each for pair in pairs for each in inequalities(pair)))
    while (model := prover.model_of(all_of(agree, negated(all_of(*left))))) is not None:
        standing = [each for each in left if _may_hold(prover, agree, each, model)]
        if len(standing) == len(left):  # The model was rounded.
            return TRUE
        left = standing
    return all_of(*left)


def _may_hold(prover: Prover, agree: Condition, claim: Inequality, model: Model) -> bool:
    if claim.term.atoms <= model.keys():
        return claim.term.at(model) >= 0
    return not prover.is_possible(all_of(agree, negated(claim)))  # A polynomial has no entry.
