"""The results of `solve_parametric`."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from operator import mul

import sympy
from sympy.logic.boolalg import Boolean

from bipartite._arguments import TropicalVector, read_scalar
from bipartite._arrays import compare
from bipartite.errors import InputError, InputTypeError, own_errors
from bipartite.parametric import conditions
from bipartite.parametric.polyhedra import Form, Polyhedron, Row, dot, whole_row
from bipartite.solver.solution import common_rate
from semiring import notation
from semiring._internal import Typeset

_SHOWN_PIECES = 12


@dataclass(frozen=True)
class Piece(notation.Record):
    """Cycle times and offsets that are affine in the parameters, and certified all over `domain`.

    Attributes:
        domain: A sympy `Interval`, whose ends may be open, or a `FiniteSet` of one point. In a
            bounded box of two parameters it is a `Polygon`, which stands for its inside and its
            edges. Otherwise it is a `ConditionSet`, or the whole space.
        cycle_time: As in `Solution`, with expressions as entries.
        offset: As in `Solution`, with expressions as entries.
        strategy: As in `Solution`.
        cycles: As in `Solution`: the bottlenecks.
        parameters: The symbols, in the order of the coordinates.
        inequalities: The piece with its boundary, as rows of integers. The row (c, a, b) says
            that c + a·s + b·t ≥ 0 for the parameters s and t. A result of `at` has none.
    """

    domain: sympy.Set
    cycle_time: TropicalVector
    offset: TropicalVector
    strategy: tuple[int, ...]
    cycles: tuple[tuple[int, ...], ...] = field(default=(), repr=False, compare=False)
    parameters: tuple[sympy.Symbol, ...] = field(default=(), repr=False, compare=False)
    inequalities: tuple[tuple[int, ...], ...] = field(default=(), repr=False, compare=False)

    @property
    def condition(self) -> Boolean:
        """`domain` as a sympy condition on the parameters, in which no relation is needless."""
        if not self.parameters:
            raise InputError("this piece does not know its parameters; solve the system again")
        names, domain = conditions.plain(self.parameters), self.domain
        found: Sequence[Boolean]
        if isinstance(domain, sympy.FiniteSet):
            found = list(map(sympy.Eq, names, self.corners[0]))
        elif isinstance(domain, sympy.Interval):
            above = sympy.Gt if domain.left_open else sympy.Ge
            below = sympy.Lt if domain.right_open else sympy.Le
            ends = (above, domain.inf), (below, domain.sup)
            found = [relation(names[0], end) for relation, end in ends if end.is_finite]
        else:
            found = conditions.relations(self.inequalities, names)
        return conditions.restored(sympy.And(*found), self.parameters)

    @property
    def eigenvalue(self) -> sympy.Expr | None:
        """The cycle time that all variables share throughout the piece, or None."""
        return common_rate(self.cycle_time)

    @property
    def corners(self) -> tuple[tuple[sympy.Expr, ...], ...]:
        """The interval's ends, or the polygon's corners from the least on, each as a tuple.

        Those of any other polyhedron are sorted. It has none if it holds a whole line.
        """
        domain = self.domain
        if isinstance(domain, sympy.ConditionSet | sympy.ProductSet):
            part = self._polyhedron
            vertices = [] if part.lines else sorted(part.corners)
            return tuple(tuple(map(sympy.Rational, vertex)) for vertex in vertices)
        if isinstance(domain, sympy.Interval):
            return (domain.inf,), (domain.sup,)
        points = [domain] if isinstance(domain, sympy.Point) else domain.args
        corners = [tuple(p) if isinstance(p, Iterable) else (p,) for p in points]
        first = corners.index(min(corners))
        return (*corners[first:], *corners[:first])

    @property
    def _polyhedron(self) -> Polyhedron:
        return Polyhedron.where(len(self.parameters), self.inequalities)

    @property
    def _rates(self) -> list[Form]:
        """The distinct cycle times, or none at all if one is infinite."""
        rates = set(self.cycle_time.tolist()) if self.cycle_time.is_full() else ()
        return sorted(tuple(conditions.form_of(rate, self.parameters) or ()) for rate in rates)

    def _completed(self, parameters: tuple[sympy.Symbol, ...]) -> Piece:
        """With the fields that versions up to 0.2.0 lacked. Their pieces were all bounded."""
        if self.parameters:
            return self
        corners = [tuple(Fraction(notation.exact(x)) for x in corner) for corner in self.corners]
        part = Polyhedron.box([(min(axis), max(axis)) for axis in zip(*corners, strict=True)])
        if len(parameters) == 2:
            for (x, y), (u, v) in zip(corners, [*corners[1:], corners[0]], strict=True):
                part = part.clipped((x * v - u * y, y - v, u - x))
        return replace(self, parameters=parameters, inequalities=part.inequalities)

    def _at(self, parameters: Sequence[sympy.Symbol], point: Sequence[sympy.Expr]) -> Piece:
        values = dict(zip(parameters, point, strict=True))
        domain = sympy.FiniteSet(point[0] if len(point) == 1 else sympy.Tuple(*point))
        rates, offset = self.cycle_time.subs(values), self.offset.subs(values)
        return replace(self, domain=domain, cycle_time=rates, offset=offset, inequalities=())


@dataclass(frozen=True)
class ParametricSolution(Typeset, notation.Record):
    """A system's long-run behaviour over an interval of one parameter.

    Attributes:
        parameter: The symbol.
        pieces: Disjoint pieces that cover the interval, from left to right.
        breakpoints: The inner points where some cycle time changes its slope.
        eigenvalue: A sympy `Piecewise`. It is `nan` where there is no eigenvalue, and outside
            the interval.
        variables: The names of the system's variables.
    """

    parameter: sympy.Symbol
    pieces: tuple[Piece, ...]
    breakpoints: tuple[sympy.Expr, ...]
    eigenvalue: sympy.Piecewise
    variables: tuple[str, ...] = field(default=(), repr=False, compare=False)

    def __setstate__(self, state: dict[str, object]) -> None:
        super().__setstate__(state)
        vars(self)["pieces"] = tuple(piece._completed((self.parameter,)) for piece in self.pieces)
        if vars(self)["eigenvalue"] is sympy.nan:  # As version 0.2.0 pickled it.
            vars(self)["eigenvalue"] = conditions.everywhere(
                sympy.nan, self.parameter, self.pieces[0].domain.inf
            )

    @own_errors
    def at(self, value: object) -> Piece:
        """The piece that holds `value`, with `value` put in. It may be a mapping `{t: value}`."""
        given = value if isinstance(value, Mapping) else {self.parameter: value}
        (point,) = _read_point(given, [self.parameter])
        low, high = self.pieces[0].domain.inf, self.pieces[-1].domain.sup
        if compare(point, low) < 0 or (high.is_finite and compare(point, high) > 0):
            shown = map(notation.text, (point, low, high))
            raise InputError("{} is outside the interval from {} to {}".format(*shown))

        def is_reached(piece: Piece) -> bool:
            """sympy's `contains` would compare an irrational point by its rounded value."""
            return compare(piece.domain.sup, point) >= bool(getattr(piece.domain, "right_open", 0))

        piece = self.pieces[bisect_left(self.pieces, True, hi=len(self.pieces) - 1, key=is_reached)]
        return piece._at([self.parameter], [point])

    def _typeset(self, shorten: bool) -> str:
        formula = notation.latex(self.eigenvalue).replace(r"\text{NaN}", r"\text{none}")
        return rf"\lambda({notation.latex(self.parameter)}) = {formula}"


@dataclass(frozen=True)
class ParametricRegions(Typeset, notation.Record):
    """A system's long-run behaviour over a box of two or more parameters, bounded or not.

    Attributes:
        parameters: The symbols, in the order of the pieces' coordinates.
        pieces: Convex polyhedra that cover the box and share only faces. Each one's certificate
            holds on its boundary too.
        variables: The names of the system's variables.
    """

    parameters: tuple[sympy.Symbol, ...]
    pieces: tuple[Piece, ...]
    variables: tuple[str, ...]

    def __post_init__(self) -> None:
        vars(self)["pieces"] = tuple(piece._completed(self.parameters) for piece in self.pieces)

    def __getstate__(self) -> dict[str, object]:
        """Without the cached eigenvalue."""
        return notation.Record.__getstate__(replace(self))

    def __setstate__(self, state: dict[str, object]) -> None:
        super().__setstate__(state)
        self.__post_init__()

    @cached_property
    def eigenvalue(self) -> sympy.Piecewise:
        """A sympy `Piecewise`. It is `nan` where there is no eigenvalue, and outside the box."""
        return conditions.piecewise(self._eigenvalues(), self.parameters)

    def _eigenvalues(self) -> list[tuple[Polyhedron, Form]]:
        return conditions.where_equal((piece._polyhedron, piece._rates) for piece in self.pieces)

    @own_errors
    def at(self, values: Mapping[sympy.Symbol, object]) -> Piece:
        """A piece that holds the point, with its values put in."""
        point = _read_point(values, self.parameters)
        exact = [Fraction(notation.exact(x)) for x in point if x.is_Rational]
        row = whole_row((1, *exact))

        def holds(form: Row) -> bool:
            if len(exact) == len(point):
                return dot(form, row) >= 0
            return compare(sympy.Add(form[0], *map(mul, form[1:], point)), 0) >= 0

        for piece in self.pieces:
            if all(map(holds, piece.inequalities)):
                return piece._at(self.parameters, point)
        raise InputError(f"the point {notation.text(tuple(point))} is outside the box")

    def _typeset(self, shorten: bool) -> str:
        lines = []
        for piece in self.pieces[: _SHOWN_PIECES if shorten else None]:
            rates = rf"\chi = {notation.latex(piece.cycle_time, shorten=shorten, row=True)}"
            shown = (
                rates
                if piece.eigenvalue is None
                else rf"\lambda = {notation.latex(piece.eigenvalue)}"
            )
            if isinstance(piece.domain, sympy.ConditionSet | sympy.ProductSet):
                where = conditions.latex(piece.inequalities, self.parameters)
                lines.append(rf"&{shown} && \text{{for }} {where}")
            else:
                corners = (notation.latex(sympy.Tuple(*corner)) for corner in piece.corners)
                lines.append(rf"&{shown} && \text{{within }} {', '.join(corners)}")
        lines += [r"&\vdots"] * (len(lines) < len(self.pieces))
        return r"\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}"


def _read_point(given: object, parameters: Sequence[sympy.Symbol]) -> list[sympy.Expr]:
    if not isinstance(given, Mapping) or given.keys() != {*parameters}:
        *others, last = map(str, parameters)
        names = f"{', '.join(others)} and {last}" if others else last
        raise InputTypeError(f"a point is a mapping with a value for {names}, and no other key")
    point = [read_scalar(given[symbol], "the parameter's value").value for symbol in parameters]
    for value in point:
        if value.free_symbols:
            raise InputError(f"the parameter's value is a number, not {notation.text(value)}")
    return point
