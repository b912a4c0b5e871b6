"""Whether two values are the same function of their symbols, and whether one is below the other.

"Equal" and "below" come with a proof, and "differs" with values at which the two do.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from itertools import chain
from typing import TypeAlias

import sympy

from semiring._symbolic import hull
from semiring._symbolic.arithmetic import Value, as_formula, compare, has_symbols
from semiring._symbolic.atoms import HASH_SAMPLE, INTEGER_SAMPLES, SMALL_SAMPLES, Atom, atom_of
from semiring._symbolic.conditions import (
    FALSE,
    TRUE,
    Condition,
    Inequality,
    all_of,
    any_of,
    at_least_by_level,
    inequalities,
)
from semiring._symbolic.constants import constants
from semiring._symbolic.expressions import substituted, to_boolean, to_expression
from semiring._symbolic.forms import Extremum, Formula, Linear, added
from semiring._symbolic.prover import Model, Prover
from semiring._symbolic.signs import open_question
from semiring.errors import FormulaLimitError, SemiringValueError, UndecidableError, brief

SymbolValues: TypeAlias = dict[sympy.Expr, sympy.Expr]
"""A value for each of some symbols."""

# A difference this large is no artefact of the bounds within which the prover knows a constant.
_CLEAR_MARGIN = Linear(Fraction(1, 10**30))


def are_equal(left: Value, right: Value) -> bool:
    if left == right:
        return True
    if isinstance(left, float) or isinstance(right, float):
        return False
    if counterexample(left, right) is not None:
        return False
    atoms = as_formula(left).atoms | as_formula(right).atoms
    if not all(atom.is_symbol for atom in atoms) and hash_of_value(left) != hash_of_value(right):
        # One side is too hard to evaluate alone, and equal values must not hash apart.
        raise _undecided(left, right)
    return True


def counterexample(left: Value, right: Value) -> SymbolValues | None:
    """Values of the symbols at which two finite values differ, or None if there are none."""
    f, g = as_formula(left), as_formula(right)
    if f == g:
        return None
    if isinstance(f, Linear) and isinstance(g, Linear) and not (f.has_symbols or g.has_symbols):
        return {} if compare(f, g) else None
    atoms = f.atoms | g.atoms
    if all(atom.is_symbol and atom.has_samples for atom in atoms):
        for k in (k for k in INTEGER_SAMPLES if f.at_integer_samples[k] != g.at_integer_samples[k]):
            return sample_values(atoms, k)
    for point in _candidates(f, g):
        if point is None:
            return None
        with suppress(SemiringValueError):  # A nonlinear atom may not be defined there.
            ours, theirs = substituted(f, point), substituted(g, point)
            are_numbers = not any(has_symbols(x) or isinstance(x, float) for x in (ours, theirs))
            if are_numbers and counterexample(ours, theirs) is not None:
                return point
    raise _undecided(left, right)


def _candidates(f: Formula, g: Formula) -> Iterator[SymbolValues | None]:
    """Points at which the two may differ, and None once they are proved equal."""
    atoms = f.atoms | g.atoms
    if not all(atom.is_symbol for atom in atoms):
        yield sample_values(atoms, HASH_SAMPLE)
    open_pairs = [pair for pair in (hull.unproved_part(f, g), hull.unproved_part(g, f)) if pair]
    if not open_pairs:
        yield None
    with _giving_up_on(atoms):
        prover = Prover()
        model = prover.model_of(
            any_of(*(at_least_by_level(a, b, strict=True) for a, b in open_pairs))
        )
        yield None if model is None else _symbol_values(atoms, model)
        clearly = any_of(*(at_least_by_level(a, added(b, _CLEAR_MARGIN)) for a, b in open_pairs))
        if (model := prover.model_of(clearly)) is not None:
            yield _symbol_values(atoms, model)
    yield from (sample_values(atoms, k) for k in SMALL_SAMPLES)


def values_meeting(condition: Condition) -> SymbolValues | None:
    """Values of its symbols at which a condition holds, or None if there are none."""
    if (model := Prover().model_of(condition)) is None:
        return None
    atoms = {atom for each in inequalities(condition) for atom in each.term.atoms}
    samples = (sample_values(atoms, k) for k in SMALL_SAMPLES)
    for point in chain([_symbol_values(atoms, model)], samples):
        with suppress(SemiringValueError):  # A nonlinear atom may not be defined there.
            if holds_at(condition, point):
                return point
    raise UndecidableError(f"cannot decide whether {brief(to_boolean(condition), 200)} can hold")


def holds_at(condition: Condition, point: SymbolValues) -> bool:
    if not isinstance(condition, Inequality):
        return (all if condition.needs_all else any)(holds_at(x, point) for x in condition.parts)
    value = substituted(condition.term, point)
    return not isinstance(value, float) and (
        not is_at_most([(value, 0)]) if condition.is_strict else is_at_most([(0, value)])
    )


@contextmanager
def _giving_up_on(atoms: Iterable[Atom]) -> Iterator[None]:
    """An affine question has an answer, and only a limit stops it. Others just stay open."""
    try:
        yield
    except FormulaLimitError:
        if not any(atom.is_nonlinear for atom in atoms):
            raise


def is_at_most(pairs: Sequence[tuple[Value, Value]], assuming: Condition = TRUE) -> bool:
    """True if each left is at most its right for all values, and False if that holds for none."""
    formulas = [(as_formula(left), as_formula(right)) for left, right in pairs]
    failures = [(pair, _exceeding(*pair)) for pair in formulas]
    doubts = [pair for pair, failure in failures if failure != FALSE]
    if not doubts or any(failure == TRUE for _, failure in failures):
        return not doubts
    with _giving_up_on(atom for pair in doubts for side in pair for atom in side.atoms):
        prover = Prover()
        doubts = [
            pair
            for pair, failure in failures
            if failure != FALSE and prover.is_possible(all_of(assuming, failure))
        ]
        holds = all_of(assuming, *(at_least_by_level(right, left) for left, right in doubts))
        if not doubts or not prover.is_possible(holds):
            return not doubts
    raise _undecided(*doubts[0])


def _exceeding(left: Formula, right: Formula) -> Condition:
    pair = (left, right) if left.size == right.size == 1 else hull.unproved_part(left, right)
    return FALSE if pair is None else at_least_by_level(*pair, strict=True)


def value_for_hash(value: Value) -> Value:
    """The value at one fixed point. Equal functions share it, so it serves as their hash."""
    if not has_symbols(value):
        return value
    formula = as_formula(value)
    if all(atom.is_symbol and atom.has_samples for atom in formula.atoms):
        return formula.at_sample(HASH_SAMPLE)
    with suppress(SemiringValueError):
        found = substituted(formula, sample_values(formula.atoms, HASH_SAMPLE))
        if not (has_symbols(found) or isinstance(found, float)):
            return found
    return 0


def hash_of_value(value: Value) -> int:
    number = value_for_hash(value)
    if isinstance(number, Linear | Extremum):
        return constants.hash_of_value(to_expression(number))
    return hash(number)


def sample_values(atoms: Iterable[Atom], k: int) -> SymbolValues:
    return _symbol_values(atoms, {}, k)


def _symbol_values(atoms: Iterable[Atom], model: Model, k: int = HASH_SAMPLE) -> SymbolValues:
    """A value for each symbol in the atoms: that of the model, or else its sample."""
    symbols = {
        symbol
        for atom in atoms
        for symbol in ([atom.expression] if atom.is_symbol else atom.expression.free_symbols)
        if isinstance(symbol, sympy.Expr)
    }
    symbols -= {base.label for symbol in symbols for base in symbol.atoms(sympy.IndexedBase)}
    point = {}
    for atom in sorted(map(atom_of, symbols), key=lambda atom: atom.name):
        value = atom.allowed_near(model.get(atom, atom.samples[k]))
        if value is not None:
            point[atom.expression] = value
    return point


def _undecided(left: Value, right: Value) -> UndecidableError:
    return open_question(to_expression(left), to_expression(right))
