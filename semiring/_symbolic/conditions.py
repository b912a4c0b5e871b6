"""Conditions on symbols: linear inequalities, joined by "and" and "or"."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

import sympy

from semiring._symbolic.atoms import atom_of
from semiring._symbolic.forms import MAX, MIN, Extremum, Formula, Linear, in_order

_MOST_PAIRS = 400


class Inequality(NamedTuple):
    """term ≥ 0, or term > 0."""

    term: Linear
    is_strict: bool


class Junction(NamedTuple):
    """All of its parts, or any of them."""

    needs_all: bool
    parts: tuple[Condition, ...]


Condition: TypeAlias = Inequality | Junction
TRUE, FALSE = Junction(True, ()), Junction(False, ())


def junction(needs_all: bool, conditions: Iterable[Condition]) -> Condition:
    parts: list[Condition] = []
    for condition in conditions:
        if isinstance(condition, Junction) and condition.needs_all == needs_all:
            parts += condition.parts
        elif isinstance(condition, Junction) and not condition.parts:
            return condition
        else:
            parts.append(condition)
    return parts[0] if len(parts) == 1 else Junction(needs_all, tuple(parts))


def all_of(*conditions: Condition) -> Condition:
    return junction(True, conditions)


def any_of(*conditions: Condition) -> Condition:
    return junction(False, conditions)


def negated(condition: Condition) -> Condition:
    if isinstance(condition, Inequality):
        return Inequality(condition.term.times(-1), not condition.is_strict)
    return Junction(not condition.needs_all, tuple(map(negated, condition.parts)))


def inequalities(condition: Condition) -> Iterator[Inequality]:
    if isinstance(condition, Inequality):
        yield condition
    else:
        for part in condition.parts:
            yield from inequalities(part)


def at_least(left: Formula, right: Formula, strict: bool = False) -> Condition:
    """left ≥ right, or left > right, with an inequality for each pair of their terms."""
    # Splitting the sides that give an "and" first keeps the condition short.
    if isinstance(right, Extremum) and (right.sign == MAX or isinstance(left, Linear)):
        parts = (at_least(left, term, strict) for term in in_order(right.terms))
        return junction(right.sign == MAX, parts)
    if isinstance(left, Extremum):
        parts = (at_least(term, right, strict) for term in in_order(left.terms))
        return junction(left.sign == MIN, parts)
    assert isinstance(right, Linear)
    difference = left.minus(right)
    if not difference.has_symbols and (sign := difference.sign()) is not None:
        return TRUE if sign >= strict else FALSE
    return Inequality(difference, strict)


def at_least_by_level(left: Formula, right: Formula, strict: bool = False) -> Condition:
    """A condition that can be met exactly where `at_least` holds. It must not be negated.

    For long formulas it says that a new unknown lies between the two, which needs no pairs.
    """
    if left.size * right.size <= _MOST_PAIRS:
        return at_least(left, right, strict)
    level = new_level()
    return all_of(at_least(left, level, strict), at_least(level, right))


def new_level() -> Linear:
    """A new real unknown, to compare formulas with."""
    return Linear.of(atom_of(sympy.Dummy("level", real=True)))
