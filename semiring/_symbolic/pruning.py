"""The same formula or condition without the terms that it does not need.

Keeping a term is always safe. So where a proof would take too long, the term stays.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache, reduce
from operator import and_, or_

import numpy as np

from semiring._symbolic import hull
from semiring._symbolic.atoms import Atom, clamped_float
from semiring._symbolic.conditions import (
    FALSE,
    TRUE,
    Condition,
    Inequality,
    Junction,
    all_of,
    any_of,
    at_least,
    at_least_by_level,
    inequalities,
    junction,
    negated,
    new_level,
)
from semiring._symbolic.forms import (
    MAX,
    MIN,
    Extremum,
    Formula,
    Linear,
    added,
    in_order,
    joined,
    leaves,
    sort_key,
    terms_of,
)
from semiring._symbolic.hull import Floats
from semiring._symbolic.prover import FULL_EFFORT, Prover
from semiring.errors import FormulaLimitError

MOST_NESTED_TERMS = 600
"""Past this, the terms of a nested formula are compared only with their neighbours."""
_MOST_QUESTIONS, _MOST_FAILURES = 2_000, 3
_MOST_GUESSES, _MOST_INEQUALITIES = 8, 20_000
_NOISE = 1e-7


def pruned(formula: Formula) -> Formula:
    if isinstance(formula, Linear):
        return formula
    if formula.pruned is None:
        formula.pruned = short = (
            _flat(formula) if formula.is_flat else _nested_up_to_offset(formula)
        )
        if isinstance(short, Extremum):
            short.pruned = short
    return formula.pruned


def pruned_where(formula: Formula, assuming: Condition) -> Formula:
    """A formula that agrees with this one wherever the condition holds."""
    formula = pruned(formula)
    return formula if assuming == TRUE else _in_context(formula, assuming)


def simplified(condition: Condition, assuming: Condition) -> Condition:
    """A condition that agrees with this one wherever the other holds."""
    atoms = _atoms_of(condition) | _atoms_of(assuming)
    return _Simplifier(_samples(atoms)).simplified(condition, assuming)


def _flat(formula: Extremum) -> Formula:
    """A minimum is negated, pruned as a maximum, and negated back."""
    terms = sorted(leaves(formula if formula.sign == MAX else formula.times(-1)), key=sort_key)
    kept, doubtful = hull.needed_terms(terms, terms)
    prover = _BudgetedProver()
    for term in doubtful[: _MOST_INEQUALITIES // len(kept)]:
        others = [other for other in kept if other != term]
        wins = all_of(*(at_least(term, other, strict=True) for other in others))
        if others and prover.is_impossible(wins):
            kept = others
    return joined(MAX, kept) if formula.sign == MAX else joined(MAX, kept).times(-1)


def _nested_up_to_offset(formula: Extremum) -> Formula:
    """Prune it without its offset, since in an orbit the same parts recur but for a constant.

    The cache then finds them, which saves a third of the time of an orbit in one symbol.
    """
    offset = min(term.constant for term in leaves(formula))
    return added(_nested(added(formula, Linear(-offset))), Linear(offset))


@lru_cache(maxsize=1 << 10)
def _nested(formula: Formula) -> Formula:
    assert isinstance(formula, Extremum)
    sign = formula.sign
    parts = list(terms_of(joined(sign, map(pruned, formula.terms)), sign))
    linear = [part for part in parts if isinstance(part, Linear)]
    nested = [part for part in parts if isinstance(part, Extremum)]
    if linear:
        parts = [*nested, *terms_of(pruned(joined(sign, linear)), sign)]
    short = joined(sign, _without_dominated(sign, in_order(parts)))
    if isinstance(short, Linear) or short.is_flat:
        return pruned(short)
    return _in_context(short, TRUE)


def _without_dominated(sign: int, parts: list[Formula]) -> list[Formula]:
    """Drop the parts of an extremum that one other part dominates everywhere."""
    samples = _samples(frozenset().union(*(part.atoms for part in parts)))
    if not samples:
        return parts
    values = sign * np.array([_values(part, samples) for part in parts])
    lowered = values - _NOISE * (1 + abs(values).max(axis=0))
    is_kept = np.ones(len(parts), bool)
    for k, part in enumerate(parts):
        is_kept[k] = False
        rivals = (parts[j] for j in np.flatnonzero(is_kept & (values >= lowered[k]).all(axis=1)))
        pairs = ((part, rival) if sign == MAX else (rival, part) for rival in rivals)
        is_kept[k] = all(hull.unproved_part(*pair) is not None for pair in pairs)
    return [part for part, keeps in zip(parts, is_kept, strict=True) if keeps]


def _in_context(formula: Formula, assuming: Condition) -> Formula:
    """Simplify the condition formula ≥ level, for a new unknown, and read a formula off it."""
    if not 1 < formula.size <= MOST_NESTED_TERMS:
        return formula
    samples, level = _samples(formula.atoms | _atoms_of(assuming)), new_level()
    terms = list(dict.fromkeys(leaves(formula)))
    if samples:
        # Levels just below and above the formula show best which terms decide it.
        values = _values(formula, samples)
        noise = _NOISE * (1 + np.max([abs(_values(term, samples)) for term in terms], axis=0))
        terms = [term for term in terms if (abs(_values(term, samples) - values) < noise).all()]
        samples = {atom: np.tile(floats, 2) for atom, floats in samples.items()}
        samples |= dict.fromkeys(level.atoms, np.append(values - noise, values + noise))
    simplifier = _Simplifier(samples)
    for term in in_order(terms)[::-1][:_MOST_GUESSES]:  # It may be linear in disguise.
        differs = any_of(
            at_least_by_level(formula, term, strict=True),
            at_least_by_level(term, formula, strict=True),
        )
        if simplifier.prover.is_impossible(all_of(assuming, differs)):
            return term

    def formula_of(condition: Condition) -> Formula:
        if isinstance(condition, Inequality):
            return condition.term.plus(level)
        return _factored(MIN if condition.needs_all else MAX, [*map(formula_of, condition.parts)])

    short = simplifier.simplified(at_least(formula, level), assuming)
    return formula if short in (TRUE, FALSE) else formula_of(short)


def _factored(sign: int, parts: list[Formula]) -> Formula:
    """min(max(a, b), max(a, c)) is max(a, min(b, c))."""
    groups = [frozenset(terms_of(part, -sign)) for part in parts]
    common = frozenset.intersection(*groups)
    if not common or common in groups:
        return joined(sign, parts)
    rest = _factored(sign, [joined(-sign, group - common) for group in groups])
    return joined(-sign, [*common, rest])


def _atoms_of(condition: Condition) -> frozenset[Atom]:
    return frozenset().union(*(each.term.atoms for each in inequalities(condition)))


def _samples(atoms: frozenset[Atom]) -> dict[Atom, Floats]:
    """Empty unless all have some."""
    return {atom: atom.floats for atom in atoms} if all(a.has_samples for a in atoms) else {}


def _values(formula: Formula, samples: Mapping[Atom, Floats]) -> Floats:
    if isinstance(formula, Extremum):
        best = np.maximum if formula.sign == MAX else np.minimum
        return reduce(best, (_values(term, samples) for term in formula.terms))
    values = np.full(len(next(iter(samples.values()))), clamped_float(formula.constant))
    for atom, slope in formula.slopes:
        values += clamped_float(slope) * samples[atom]
    return values


class _BudgetedProver:
    """A prover with a budget, which takes giving up for "possible"."""

    def __init__(self) -> None:
        self._prover, self._left = Prover(FULL_EFFORT // 60), _MOST_QUESTIONS

    def is_impossible(self, condition: Condition) -> bool:
        if condition in (TRUE, FALSE) or self._left <= 0:
            return condition == FALSE
        self._left -= 1
        with suppress(FormulaLimitError):
            return not self._prover.is_possible(condition)
        self._left -= _MOST_QUESTIONS // _MOST_FAILURES
        return False


class _Simplifier:
    """Replace each inequality that is always true, or always false, wherever it matters.

    It matters where the other parts around it leave the outcome open. A sample at which it does
    spares a question. A set of samples is an integer, with a bit for each.
    """

    def __init__(self, samples: Mapping[Atom, Floats]) -> None:
        self.prover, self._samples = _BudgetedProver(), samples
        self._everywhere = (1 << len(next(iter(samples.values()), ()))) - 1
        self._known: dict[Inequality, int] = {}

    def simplified(self, condition: Condition, assuming: Condition) -> Condition:
        while (shorter := self._within(condition, [assuming], self._where(assuming))) != condition:
            condition = shorter
        return condition

    def _within(self, condition: Condition, context: list[Condition], where: int) -> Condition:
        if isinstance(condition, Inequality):
            holds = self._where(condition)
            if not where & holds and self.prover.is_impossible(all_of(*context, condition)):
                return FALSE
            fails = negated(condition)
            if not where & ~holds and self.prover.is_impossible(all_of(*context, fails)):
                return TRUE
            return condition
        needs_all, parts = condition.needs_all, list(condition.parts)

        def leaves_open(part: Condition) -> tuple[Condition, int]:
            undecisive = part if needs_all else negated(part)
            return undecisive, self._where(undecisive)

        around = list(map(leaves_open, parts))
        for k, part in enumerate(parts):
            others = around[:k] + around[k + 1 :]
            matters = reduce(and_, (samples for _, samples in others), where)
            parts[k] = self._within(part, context + [other for other, _ in others], matters)
            if parts[k] == Junction(not needs_all, ()):
                return parts[k]
            around[k] = leaves_open(parts[k])
        return junction(needs_all, parts)

    def _where(self, condition: Condition) -> int:
        """The samples at which it holds."""
        if isinstance(condition, Junction):
            parts = map(self._where, condition.parts)
            if condition.needs_all:
                return reduce(and_, parts, self._everywhere)
            return reduce(or_, parts, 0)
        if condition not in self._known and self._samples:
            values = _values(condition.term, self._samples)
            holds = values > 0 if condition.is_strict else values >= 0
            self._known[condition] = int.from_bytes(np.packbits(holds).tobytes(), "little")
        return self._known.get(condition, 0)
