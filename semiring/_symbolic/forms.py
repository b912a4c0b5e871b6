"""The form in which a formula is kept: a linear term, or a maximum or minimum of formulas.

Sums lie inside the maxima and minima. Nothing here proves anything or drops a term, unless another
one differs from it only by a rational.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeAlias

import sympy

from semiring._symbolic.atoms import INTEGER_SAMPLES, PLACES, Atom, Rational
from semiring._symbolic.constants import constants
from semiring._symbolic.numbers import to_sympy

MAX, MIN = 1, -1
Slopes: TypeAlias = frozenset[tuple[Atom, Rational]]


def int_if_whole(number: Rational) -> Rational:
    """Whole numbers as `int`, which is faster."""
    return number.numerator if number.denominator == 1 else number


class Linear(NamedTuple):
    """constant + Σ slope·atom. No slope is 0."""

    constant: Rational
    slopes: Slopes = frozenset()

    @staticmethod
    def of(atom: Atom) -> Linear:
        return Linear(0, frozenset({(atom, 1)}))

    @property
    def size(self) -> int:
        return 1

    @property
    def atoms(self) -> frozenset[Atom]:
        return frozenset([atom for atom, _ in self.slopes])

    @property
    def has_symbols(self) -> bool:
        return not all(atom.is_constant for atom, _ in self.slopes)

    @property
    def at_integer_samples(self) -> tuple[Rational, ...]:
        return tuple(
            self.constant + sum([slope * atom.integer_samples[k] for atom, slope in self.slopes])
            for k in INTEGER_SAMPLES
        )

    def at_sample(self, k: int) -> Rational:
        return self.constant + sum([slope * atom.samples[k] for atom, slope in self.slopes])

    def at(self, values: Mapping[Atom, Rational]) -> Rational:
        return self.constant + sum([slope * values[atom] for atom, slope in self.slopes])

    def plus(self, other: Linear) -> Linear:
        constant = self.constant + other.constant
        if not (self.slopes and other.slopes):
            return Linear(constant, self.slopes or other.slopes)
        slopes = dict(self.slopes)
        for atom, slope in other.slopes:
            if total := slopes.pop(atom, 0) + slope:
                slopes[atom] = total
        return Linear(constant, frozenset(slopes.items()))

    def minus(self, other: Linear) -> Linear:
        return self.plus(other.times(-1))

    def times(self, factor: Rational) -> Linear:
        """The factor is not 0."""
        slopes = frozenset([(atom, int_if_whole(slope * factor)) for atom, slope in self.slopes])
        return Linear(int_if_whole(self.constant * factor), slopes)

    def constant_part(self) -> Linear:
        return Linear(self.constant, frozenset(x for x in self.slopes if x[0].is_constant))

    def approximation(self) -> tuple[int, int] | None:
        """As `Atom.approximation`, for a term without symbols."""
        middle, radius = int(self.constant * (1 << PLACES)), 1
        for atom, slope in self.slopes:
            if atom.approximation is None:
                return None
            top, bottom = slope.numerator, slope.denominator
            middle += atom.approximation[0] * top // bottom
            radius += atom.approximation[1] * abs(top) // bottom + 2
        return middle, radius

    def sign(self) -> int | None:
        """Of a term without symbols: -1, 0 or 1, or None if there is no proof."""
        if not self.slopes:
            return (self.constant > 0) - (self.constant < 0)
        middle, radius = self.approximation() or (0, 0)
        if abs(middle) > radius:
            return 1 if middle > 0 else -1
        return constants.sign(self.expression())

    @lru_cache(maxsize=1 << 14)  # noqa: B019 (a term is a value, and the cache is bounded)
    def expression(self) -> sympy.Expr:
        parts = (sympy.Mul(sympy.Rational(slope), atom.expression) for atom, slope in self.slopes)
        return sympy.Add(to_sympy(self.constant), *parts)


class Extremum:
    """The maximum or the minimum of two or more formulas, none of which is of the same kind.

    Attributes:
        sign: `MAX` or `MIN`.
        size: The number of linear terms in it.
        pruned: The same function without its needless terms, once that is known.
    """

    def __init__(self, sign: int, terms: frozenset[Formula]) -> None:
        self.sign, self.terms = sign, terms
        nested = [term for term in terms if isinstance(term, Extremum)]
        self.is_flat = not nested
        self.size: int = len(terms) + sum(term.size - 1 for term in nested)
        self.pruned: Formula | None = None

    has_symbols = True

    @cached_property
    def atoms(self) -> frozenset[Atom]:
        return frozenset([atom for term in leaves(self) for atom, _ in term.slopes])

    @cached_property
    def at_integer_samples(self) -> tuple[Rational, ...]:
        """Sums and extrema pass these on, so that few formulas have to be evaluated."""
        return tuple(self.at_sample(k) for k in INTEGER_SAMPLES)

    def at_sample(self, k: int) -> Rational:
        return (max if self.sign == MAX else min)(term.at_sample(k) for term in self.terms)

    def times(self, factor: Rational) -> Extremum:
        """A negative factor turns a maximum into a minimum."""
        terms = frozenset([term.times(factor) for term in self.terms])
        return Extremum(self.sign if factor > 0 else -self.sign, terms)

    def __eq__(self, other: object) -> bool:
        """Whether the forms are the same, which is more than that the functions are."""
        return isinstance(other, Extremum) and (self.sign, self.terms) == (other.sign, other.terms)

    def __hash__(self) -> int:
        return hash((self.sign, self.terms))


Formula: TypeAlias = Linear | Extremum


def joined(sign: int, formulas: Iterable[Formula]) -> Formula:
    """Their maximum or their minimum."""
    best: dict[Slopes, Linear] = {}
    nested: set[Formula] = set()
    for formula in formulas:
        for term in terms_of(formula, sign):
            if isinstance(term, Extremum):
                nested.add(term)
            elif (rival := best.get(term.slopes)) is None or (
                sign * term.constant > sign * rival.constant
            ):
                best[term.slopes] = term
    terms = frozenset(nested.union(best.values()))
    return next(iter(terms)) if len(terms) == 1 else Extremum(sign, terms)


def added(left: Formula, right: Formula) -> Formula:
    if isinstance(left, Extremum):
        return joined(left.sign, [added(term, right) for term in left.terms])
    if isinstance(right, Extremum):
        return added(right, left)
    return left.plus(right)


def terms_of(formula: Formula, sign: int) -> Iterable[Formula]:
    """The formulas of which it is the maximum, or the minimum. That may be itself alone."""
    return formula.terms if isinstance(formula, Extremum) and formula.sign == sign else (formula,)


def flat_terms(formula: Formula, sign: int) -> list[Linear] | None:
    """The same, if all are linear."""
    terms = list(terms_of(formula, sign))
    linear = [term for term in terms if isinstance(term, Linear)]
    return linear if len(linear) == len(terms) else None


def leaves(formula: Formula) -> Iterator[Linear]:
    if isinstance(formula, Linear):
        yield formula
    else:
        for term in formula.terms:
            yield from leaves(term)


def in_order(formulas: Iterable[Formula]) -> list[Formula]:
    """The longest first, and otherwise in an order that is the same in every process."""
    return sorted(formulas, key=sort_key)


def sort_key(formula: Formula) -> tuple[int, int, object]:
    if isinstance(formula, Extremum):
        return -formula.size, formula.sign, sorted(map(sort_key, formula.terms))
    slopes = sorted((atom.name, slope) for atom, slope in formula.slopes)
    return -1, -len(slopes), (slopes, formula.constant)
