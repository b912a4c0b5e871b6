"""Cycle times as exact functions of one parameter.

The game is solved just right of a point t₀, at t₀ + ε, with ε held in the low digits of large
integers. That gives rates and offsets affine in t. Each arc then contributes one inequality in t,
and together they say how far the answer holds, which is where the next piece starts.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

import numpy as np
import sympy

from bipartite._algorithms.certificate import check
from bipartite._algorithms.solver import game_of, strategy_of
from bipartite._arrays import Array, compare
from bipartite._errors import InputError, InputTypeError, own_errors
from bipartite._systems.base import System, read_scalar, require_finite_rows
from bipartite._systems.linear import Solvable, as_system
from semiring import MaxPlus, Vector, notation
from semiring import _internal as internal


@dataclass(frozen=True)
class Piece(notation.Record):
    """Cycle times and offsets that are affine in the parameter, and certified all over `domain`.

    Attributes:
        domain: A sympy `Interval`, whose ends may be open, or a `FiniteSet` of one point.
        cycle_time: As in `Solution`, with expressions as entries.
        offset: As in `Solution`, with expressions as entries.
        strategy: As in `Solution`.
    """

    domain: sympy.Set
    cycle_time: Vector[MaxPlus]
    offset: Vector[MaxPlus]
    strategy: tuple[int, ...]


@dataclass(frozen=True)
class ParametricSolution(notation.Record):
    """A system's long-run behaviour over an interval of one parameter.

    Attributes:
        parameter: The symbol.
        pieces: Disjoint pieces that cover the interval, from left to right.
        breakpoints: The inner points where some cycle time changes its slope.
        eigenvalue: A sympy `Piecewise`. It is `nan` where there is no eigenvalue, and outside
            the interval.
    """

    parameter: sympy.Symbol
    pieces: tuple[Piece, ...]
    breakpoints: tuple[sympy.Expr, ...]
    eigenvalue: sympy.Piecewise

    @own_errors
    def at(self, value: object) -> Piece:
        """The piece that holds `value`, with `value` put in for the parameter."""
        point = read_scalar(value, "the parameter's value").value
        if point.free_symbols:
            raise InputError(f"the parameter's value is a number, not {notation.text(point)}")
        values = {self.parameter: point}
        for piece in self.pieces:
            if _contains(piece.domain, point):
                rates, offset = piece.cycle_time.subs(values), piece.offset.subs(values)
                return Piece(sympy.FiniteSet(point), rates, offset, piece.strategy)
        ends = self.pieces[0].domain.inf, self.pieces[-1].domain.sup
        given, low, high = map(notation.text, (point, *ends))
        raise InputError(f"{given} is outside the interval from {low} to {high}")

    def _latex(self, printer: object = None) -> str:
        formula = notation.latex(self.eigenvalue).replace(r"\text{NaN}", r"\text{none}")
        return rf"\lambda({notation.latex(self.parameter)}) = {formula}"

    def _repr_latex_(self) -> str:
        return f"${self._latex()}$"


def _contains(domain: sympy.Set, point: sympy.Expr) -> bool:
    """sympy's `contains` would compare an irrational point by its rounded value."""
    above, below = compare(point, domain.inf), compare(domain.sup, point)
    if above == 0 or below == 0:
        return domain.contains(domain.inf if above == 0 else domain.sup) is sympy.true
    return above > 0 and below > 0


class _Line(NamedTuple):
    """intercept + slope·t, for arrays of fractions."""

    intercept: Array
    slope: Array

    def at(self, point: Fraction) -> Array:
        return np.asarray(self.intercept + self.slope * point)


class _Span(NamedTuple):
    """An interval, or a point. An end is (value, 0) if it is closed, else nudged inwards by ±1."""

    low: tuple[Fraction, int]
    high: tuple[Fraction, int]

    def holds(self, point: Fraction, nudge: int = 0) -> bool:
        return self.low <= (point, nudge) <= self.high

    def to_set(self) -> sympy.Set:
        (low, left), (high, right) = self
        return sympy.Interval(sympy.Rational(low), sympy.Rational(high), left != 0, right != 0)


class _Stretch(NamedTuple):
    span: _Span
    rates: _Line
    offsets: _Line
    strategy: tuple[int, ...]


@own_errors
def solve_parametric(
    system: Solvable, t: sympy.Symbol, low: object, high: object
) -> ParametricSolution:
    """Solve a system whose entries are affine in the symbol `t`, for all t from `low` to `high`.

    >>> from bipartite import BipartiteSystem
    >>> t = sympy.Symbol("t")
    >>> answer = solve_parametric(BipartiteSystem([[t, 1]], [[0], [2]]), t, 0, 10)
    >>> answer.breakpoints, answer.eigenvalue.subs(t, 8)
    ((3,), 4)
    """
    if not isinstance(t, sympy.Symbol):
        shown = notation.brief(notation.source(t))
        raise InputTypeError(f"the parameter is a sympy symbol, not {shown}")
    first, last = _read_end(low, "low"), _read_end(high, "high")
    if first > last:
        ends = f"low is {notation.text(first)} and high is {notation.text(last)}"
        raise InputError(f"the interval is empty: {ends}")
    system = as_system(system)
    stretches = list(_Family(system, t).cover(first, last))
    pieces = tuple(
        Piece(span.to_set(), _vector(rates, t), _vector(offsets, t), strategy)
        for span, rates, offsets, strategy in stretches
    )
    for span, rates, offsets, _ in stretches:
        middle = (span.low[0] + span.high[0]) / 2
        claim = (Vector(MaxPlus, line.at(middle)) for line in (rates, offsets))
        check(system.subs({t: middle}), *claim)
    wide = [each for each in stretches if each.span.low[0] < each.span.high[0]]
    runs = [next(run) for _, run in groupby(wide, lambda each: each.rates.slope.tolist())]
    breakpoints = tuple(sympy.Rational(run.span.low[0]) for run in runs[1:])
    return ParametricSolution(t, pieces, breakpoints, _eigenvalue(stretches, t))


def _read_end(given: object, name: str) -> Fraction:
    value = read_scalar(given, name).value
    if not value.is_Rational:
        raise InputError(f"{name} must be rational, not {notation.text(value)}")
    return Fraction(int(value.p), int(value.q))


class _Family:
    """The games of a system for all t. They share their arcs."""

    def __init__(self, system: System, t: sympy.Symbol) -> None:
        for value in system._expressions():
            intercept, moving = value.as_independent(t, as_Add=True)
            if not (intercept.is_Rational and (moving / t).is_Rational):
                shown = notation.text(value)
                raise InputError(f"the entry {shown} is not a + b·{t} with rational a and b")
        require_finite_rows(system.parts[0].matrix, "the matrix")
        self.size = system.size
        self.graph, self.signs = game_of(system.subs({t: 0}))
        at_zero, at_one = (
            graph.weights.astype(object) * Fraction(1, graph.denominator)
            for graph in (self.graph, game_of(system.subs({t: 1}))[0])
        )
        self.weights = _Line(at_zero, at_one - at_zero)

    def cover(self, low: Fraction, high: Fraction) -> Iterator[_Stretch]:
        start, end = (low, 0), (high, 0)
        while start <= end:
            point, nudge = start
            stretch = self._solve_beyond(point, _Span(start, end)) if point < high else None
            if stretch is None or not stretch.span.holds(point, nudge):
                # Where two rates meet, the offsets may have to be different ones.
                stretch = self._stretch(_Span(start, start), *self._solve(point, 0))
            yield stretch
            start = (stretch.span.high[0], stretch.span.high[1] + 1)

    def _solve_beyond(self, point: Fraction, within: _Span) -> _Stretch:
        # Offsets are sums along paths, so the first radix all but always keeps the digits apart.
        radix = (2 * self.graph.size) ** 4
        while True:
            answer = self._solve(point, radix)
            span = self._certified(*answer, within)
            if span is not None and span.holds(point, 1):
                return self._stretch(span, *answer)
            radix *= radix

    def _solve(self, point: Fraction, radix: int) -> tuple[internal.Outcome, _Line, _Line]:
        """The choices, rates and offsets at point + ε, or at the point itself if `radix` is 0."""
        values, slopes = self.weights.at(point), self.weights.slope * bool(radix)
        # With every cycle length divided out beforehand, all rates are whole.
        scale = math.lcm(*(x.denominator for x in (*values, *slopes)))
        scale *= math.lcm(*range(1, self.size + 1))
        radix = radix * (int(abs(slopes).max() * scale) + 1) or 1
        packed = np.array([int(x) for x in (values * radix + slopes) * scale], object)
        outcome = internal.solve_game(replace(self.graph, weights=packed), self.signs)

        def unpack(numbers: Array) -> _Line:
            numbers = numbers.astype(object)
            high = (numbers + radix // 2) // radix
            slope = (numbers - high * radix) * Fraction(1, scale)
            return _Line(high * Fraction(1, scale) - slope * point, slope)

        return outcome, unpack(outcome.numerator[outcome.root]), unpack(outcome.offset)

    def _certified(
        self, outcome: internal.Outcome, rates: _Line, offsets: _Line, within: _Span
    ) -> _Span | None:
        """Where each chosen arc attains its node's value, and no other arc beats it."""
        tails, heads, signs = self.graph.tails, self.graph.heads, self.signs[self.graph.tails]
        delays = self.graph.delays if len(self.graph.delays) else 1
        leads = [signs * (rate[tails] - rate[heads]) for rate in rates]
        slacks = [
            signs * (offset[tails] - (weight - delays * rate[heads] + offset[heads]))
            for weight, rate, offset in zip(self.weights, rates, offsets, strict=True)
        ]
        if any(line[outcome.choice].any() for line in leads + slacks):
            return None
        low, high = within
        for lead, lead_slope, slack, slack_slope in zip(*leads, *slacks, strict=True):
            intercept, slope = (lead, lead_slope) if lead or lead_slope else (slack, slack_slope)
            if slope == 0:
                if intercept < 0:
                    return None
                continue
            root = -intercept / slope
            # Where a lead in rate runs out, the offsets decide.
            nudge = int(slack + slack_slope * root < 0)
            if slope > 0:
                low = max(low, (root, nudge))
            else:
                high = min(high, (root, -nudge))
        return _Span(low, high)

    def _stretch(self, span: _Span, outcome: internal.Outcome, *lines: _Line) -> _Stretch:
        rates, offsets = (_Line(a[: self.size], b[: self.size]) for a, b in lines)
        return _Stretch(span, rates, offsets, strategy_of(self.graph, outcome.choice, self.size))


def _formula(line: _Line, i: int, t: sympy.Symbol) -> sympy.Expr:
    return sympy.Rational(line.intercept[i]) + sympy.Rational(line.slope[i]) * t


def _vector(line: _Line, t: sympy.Symbol) -> Vector[MaxPlus]:
    return Vector(MaxPlus, [_formula(line, i, t) for i in range(len(line.slope))])


def _where_equal(stretch: _Stretch) -> _Span | None:
    """The part of a stretch on which all rates agree."""
    intercepts, slopes = (values - values[0] for values in stretch.rates)
    if not slopes.any():
        return None if intercepts.any() else stretch.span
    i = int(np.flatnonzero(slopes)[0])
    point = -intercepts[i] / slopes[i]
    agree = stretch.span.holds(point) and not (intercepts + slopes * point).any()
    return _Span((point, 0), (point, 0)) if agree else None


def _eigenvalue(stretches: list[_Stretch], t: sympy.Symbol) -> sympy.Piecewise:
    cases: list[tuple[sympy.Expr, Fraction, Fraction]] = []
    for stretch in stretches:
        if (span := _where_equal(stretch)) is None:
            continue
        # Rates are continuous in t, so they agree at the ends of an open span too.
        low, high, formula = span.low[0], span.high[0], _formula(stretch.rates, 0, t)
        if cases and cases[-1][2] == low:
            before, earlier, _ = cases[-1]
            if low == high:
                continue
            if before == formula or earlier == low:
                low = cases.pop()[1]
        cases.append((formula.subs(t, low) if low == high else formula, low, high))
    branches = []
    for formula, *ends in cases:
        left, right = map(sympy.Rational, ends)
        branches.append(
            (formula, sympy.Eq(t, left) if left == right else (t >= left) & (t <= right))
        )
    # sympy would turn a Piecewise of one branch into that branch.
    nowhere = [(sympy.nan, t >= sympy.Rational(stretches[0].span.low[0]))]
    return sympy.Piecewise(*(branches or nowhere), (sympy.nan, True), evaluate=bool(branches))
