"""Cycle times as exact functions of any number of parameters."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence, Set
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import overload

import numpy as np
import sympy

from bipartite._arguments import TropicalVector, read_count, read_scalar
from bipartite._arrays import Array, narrowed
from bipartite.errors import InputError, InputTypeError, own_errors
from bipartite.parametric import conditions
from bipartite.parametric.families import Certificate, Family, classes_of
from bipartite.parametric.pieces import ParametricRegions, ParametricSolution, Piece
from bipartite.parametric.polyhedra import Form, Polyhedron, Range, step_limit
from bipartite.systems.game import Game, Solvable, game_of
from semiring import _internal as internal
from semiring import notation
from semiring._internal import watching

LIMIT = 10_000
_STEPS_PER_PIECE, _SPARE_STEPS = 800, 2_000_000
# These have a length, but no first and second number.
_NO_PAIRS = (str, bytes, bytearray, Set, Mapping, sympy.Set)
_Ranges = dict[sympy.Symbol, Range]


@overload
def solve_parametric(
    system: Solvable, t: sympy.Symbol, low: object = ..., high: object = ..., *, limit: int = ...
) -> ParametricSolution: ...
@overload
def solve_parametric(
    system: Solvable, t: Mapping[sympy.Symbol, Sequence[object]], *, limit: int = ...
) -> ParametricSolution | ParametricRegions: ...
@own_errors
def solve_parametric(
    system: Solvable,
    t: object,
    low: object = None,
    high: object = None,
    *,
    limit: int = LIMIT,
) -> ParametricSolution | ParametricRegions:
    """Solve a system whose entries are affine in some symbols, for all their values at once.

    Args:
        t: A symbol that runs from `low` to `high`, or a mapping from symbols to (low, high). One
            symbol gives a `ParametricSolution`, and more give `ParametricRegions`. An end that
            is None or infinite is no bound.
        limit: The most pieces. Past it, or past work in proportion, it raises `StepLimitError`.

    >>> from bipartite import BipartiteSystem
    >>> s, t = sympy.symbols("s t")
    >>> answer = solve_parametric(BipartiteSystem([[t, 1]], [[0], [2]]), t, 0, 10)
    >>> answer.breakpoints, answer.eigenvalue.subs(t, 8)
    ((3,), 4)
    >>> regions = solve_parametric(BipartiteSystem([[t, s]], [[0], [2]]), {s: (0, 4), t: (0, 4)})
    >>> [piece.eigenvalue for piece in regions.pieces]
    [s/2 + 1, t/2]
    >>> ranges = {s: (0, None), t: (None, None)}
    >>> solve_parametric(BipartiteSystem([[t, s]], [[0], [2]]), ranges).pieces[0].condition
    (s >= 0) & (t <= s + 2)
    """
    ranges, game = _read_ranges(t, low, high), game_of(system)
    problem = Problem(game, ranges)
    with watching("solving"):
        parts = problem.cover(read_count(limit, "the limit", 1))
        if len(ranges) == 1:
            return _on_a_line(problem, parts, game.names())
        is_polygon = len(ranges) == 2 and all(part.is_bounded for part, _ in parts)
        pieces = tuple(
            problem.piece(
                _polygon(part) if is_polygon else _set(part, problem.symbols), part, found
            )
            for part, found in parts
        )
    return ParametricRegions(problem.symbols, pieces, game.names())


def _on_a_line(
    problem: Problem, parts: list[tuple[Polyhedron, Certificate]], variables: tuple[str, ...]
) -> ParametricSolution:
    """Of two intervals that meet, the left one gets the common end."""
    pieces = []
    for k, (part, found) in enumerate(parts):
        (low,), (high,) = (ends := part.outline)[0], ends[-1]
        domain = sympy.Interval(sympy.sympify(low), sympy.sympify(high), left_open=k > 0)
        pieces.append(problem.piece(domain, part, found))
    breakpoints = tuple(
        piece.domain.inf
        for piece, ((_, before), (_, after)) in zip(pieces[1:], pairwise(parts), strict=True)
        if _differ(before, after, problem.finite_variables)
    )
    cases = conditions.where_equal((part, problem.rates(found)) for part, found in parts)
    eigenvalue = conditions.piecewise(cases, problem.symbols, pieces[0].domain.inf)
    return ParametricSolution(problem.symbols[0], tuple(pieces), breakpoints, eigenvalue, variables)


def _read_ranges(t: object, low: object, high: object) -> _Ranges:
    if isinstance(t, Mapping) and not (low is None and high is None):
        raise InputTypeError("give a symbol with low and high, or a mapping such as {t: (0, 9)}")
    ranges = {}
    for symbol, given in t.items() if isinstance(t, Mapping) else [(t, (low, high))]:
        if not isinstance(symbol, sympy.Symbol):
            shown = notation.brief(notation.source(symbol))
            raise InputTypeError(f"the parameter is a sympy symbol, not {shown}")
        ends = given.tolist() if isinstance(given, np.ndarray) else given
        if isinstance(ends, _NO_PAIRS) or not hasattr(ends, "__len__") or len(ends) != 2:
            raise InputTypeError(
                f"the range of {symbol} is (low, high), not {notation.brief(given)}"
            )
        first, last = map(_read_end, ends, ("low", "high"))
        ranges[symbol] = first, last
        if first is not None and last is not None and first > last:
            shown = f"low is {notation.text(first)} and high is {notation.text(last)}"
            raise InputError(f"the interval is empty: {shown}")
    if not ranges:
        raise InputError("there must be at least one parameter; see solve")
    return ranges


def _read_end(given: object, name: str) -> Fraction | None:
    """None is no bound."""
    if given is None:
        return None
    with suppress(TypeError, ValueError):  # `read_scalar` says what is wrong with it.
        if notation.exact(given) == (-math.inf if name == "low" else math.inf):
            return None
    value = read_scalar(given, name).value
    if not value.is_Rational:
        raise InputError(f"{name} must be rational, not {notation.text(value)}")
    return Fraction(notation.exact(value))


def pieces_within(
    family: Family, box: Polyhedron, limit: int
) -> list[tuple[Polyhedron, Certificate]]:
    with step_limit(_STEPS_PER_PIECE * limit + _SPARE_STEPS):
        parts = family.cover(box, limit)
    return sorted(parts, key=lambda pair: pair[0].outline)


class Problem:
    """A system as a family of games, and the way back from their certificates."""

    def __init__(self, game: Game, ranges: _Ranges) -> None:
        self._game, self._ranges, self.symbols = game, ranges, tuple(ranges)
        for value in dict.fromkeys(game.expressions()):
            _form(value, ranges)  # It refuses an entry that is not affine, even outside the core.
        self._core = core = internal.Subgame.of(game.graph, game.signs)
        weights, self._unit = _forms(core.graph.weights, ranges)
        self._unit *= core.graph.denominator
        self._family = (
            Family(core.graph, game.signs[core.nodes], weights) if len(core.nodes) else None
        )
        self.finite_variables = int(np.searchsorted(core.nodes, game.size))
        self._indices = np.arange(-1, game.size).astype(object)

    def cover(self, limit: int) -> list[tuple[Polyhedron, Certificate]]:
        box = Polyhedron.box(list(self._ranges.values()))
        nothing = np.zeros((0, box.size + 1), int)
        if self._family is None:
            return [(box, Certificate(nothing[:, 0], [], nothing, nothing, nothing[:, 0]))]
        return pieces_within(self._family, box, limit)

    def rates(self, certificate: Certificate) -> list[Form]:
        """The variables' distinct rates, or none at all if one is infinite."""
        size = self._game.size
        if self.finite_variables < size:
            return []
        forms = classes_of(certificate.rates[:size], certificate.denominators[:size])[0]
        return [tuple(Fraction(x, self._unit) for x in form) for form in forms]

    def piece(self, domain: sympy.Set, part: Polyhedron, certificate: Certificate) -> Piece:
        core = self._core
        choice = np.full(self._game.graph.size, internal.NO_ARC)
        choice[core.nodes] = core.arcs[certificate.choice]
        cycles = self._game.bottlenecks([core.nodes[each].tolist() for each in certificate.cycles])
        offsets, denominators = certificate.offsets, certificate.denominators
        if self._game.clock is not None:  # The clock stands at 0.
            clock = np.searchsorted(core.nodes, self._game.clock)
            if offsets[clock].any():  # Its denominator divides all others.
                factors = denominators.astype(object) // int(denominators[clock])
                offsets = offsets - factors[:, None] * offsets[clock]
        rates, offset = (
            self._vector(forms, denominators) for forms in (certificate.rates, offsets)
        )
        # Thousands of pieces share their integers.
        strategy = tuple(self._indices[self._game.strategy(choice) + 1])
        return Piece(domain, rates, offset, strategy, cycles, self.symbols, part.inequalities)

    def _vector(self, forms: Array, denominators: Array) -> TropicalVector:
        count, size = self.finite_variables, self._game.size
        if self._unit > 1:
            denominators = narrowed(denominators.astype(object) * self._unit)
        arrays = [np.zeros((size, *each.shape[1:]), each.dtype) for each in (forms, denominators)]
        for array, given in zip(arrays, (forms, denominators), strict=True):
            array[self._core.nodes[:count]] = given[:count]
        return internal.affine_vector(self._core.semiring, self.symbols, *arrays)


def _form(value: sympy.Expr, ranges: _Ranges) -> list[Fraction]:
    """A parameter whose range is one point counts as that number."""
    if (form := conditions.form_of(value, ranges)) is None:
        for name in {*map(str, value.free_symbols - {*ranges})} & {*map(str, ranges)}:
            raise InputError(f"the system's {name} and this {name} differ in their assumptions")
        raise InputError(f"the entry {notation.text(value)} is not {_affine_in(list(ranges))}")
    for k, (low, high) in enumerate(ranges.values(), 1):
        if low is not None and low == high:
            form[0], form[k] = form[0] + form[k] * low, Fraction()
    return form


def _affine_in(symbols: list[sympy.Symbol]) -> str:
    if len(symbols) == 1:
        return f"a + b·{symbols[0]} with rational a and b"
    if len(symbols) == 2:
        return f"a + b·{symbols[0]} + c·{symbols[1]} with rational a, b and c"
    return f"affine in {notation.brief(', '.join(map(str, symbols)))} with rational coefficients"


def _forms(weights: Array, ranges: _Ranges) -> tuple[Array, int]:
    """A row of integers for each weight, and their common denominator."""
    table = np.zeros((len(weights), len(ranges) + 1), object)
    table[:, 0] = listed = weights.tolist()
    others = [k for k, weight in enumerate(listed) if type(weight) is not int]
    known = {
        weight: _form(internal.to_value(weight), ranges) for weight in {listed[k] for k in others}
    }
    unit = math.lcm(*(x.denominator for form in known.values() for x in form))
    table[others, 0] = 0
    table *= unit
    for k in others:
        table[k] = [int(x * unit) for x in known[listed[k]]]
    return table, unit


def _polygon(part: Polyhedron) -> sympy.Set:
    points = (sympy.Point2D(*map(sympy.Rational, each), evaluate=False) for each in part.corners)
    return sympy.Polygon(*points)


def _set(part: Polyhedron, symbols: conditions.Symbols) -> sympy.Set:
    names, space = conditions.plain(symbols), sympy.ProductSet(*[sympy.Reals] * len(symbols))
    condition = sympy.And(*conditions.relations(part.inequalities, names))
    return sympy.ConditionSet(sympy.Tuple(*names), condition, space)


def _differ(ours: Certificate, theirs: Certificate, size: int) -> bool:
    """Whether some rate changes its slope. Inner nodes may do so unnoticed.

    On a line no slopes of offsets are raised, so both are in lowest terms.
    """
    pairs = (ours.rates, theirs.rates), (ours.denominators, theirs.denominators)
    return not all(np.array_equal(a[:size], b[:size]) for a, b in pairs)
