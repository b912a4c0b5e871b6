"""`--parameter`: symbols in a file, and the formulas or pieces that answer them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

import sympy

from bipartite._arguments import TropicalVector
from bipartite._cli import arguments, latex, output
from bipartite._cli.arguments import Model, Options, Parser
from bipartite.errors import InputError
from bipartite.io import parse_vector
from bipartite.parametric import conditions, polyhedra
from bipartite.parametric.parameters import solve_parametric
from bipartite.parametric.pieces import ParametricSolution, Piece
from bipartite.parametric.polyhedra import Polyhedron
from bipartite.parametric.symbolic import SymbolicSolution, solve_symbolic
from bipartite.systems.system import System
from bipartite.systems.timed.system import TimedSystem
from semiring import notation
from semiring.notation import Number


class Parameters(NamedTuple):
    """The symbols that stay in the system: those with a range, and those without."""

    ranges: dict[sympy.Symbol, tuple[Number, Number]]
    free: list[sympy.Symbol]

    @property
    def has_corners(self) -> bool:
        """Whether the ranges make an interval or a rectangle, so that corners describe a piece."""
        is_bounded = all(abs(end) != math.inf for ends in self.ranges.values() for end in ends)
        return is_bounded and len(self.ranges) <= 2


def add_option(parser: Parser) -> None:
    parser.add_argument(
        "--parameter",
        action="append",
        metavar="NAME[=LOW:HIGH]",
        help="a symbol in the file, perhaps with a range or one value; an empty end is no bound; "
        "repeat it for more",
    )


def read(options: Options, *, quiet: bool = False) -> tuple[Model, Parameters]:
    """The system, with the symbols that have a value replaced by it."""
    given = Parameters({}, [])
    values: dict[sympy.Symbol, Number | None] = {}
    for text in options.parameter or ():
        name, has_value, value = text.partition("=")
        symbol = sympy.Symbol(name.strip())
        if symbol in values:
            raise InputError(f"--parameter gives {notation.brief(symbol)} twice")
        values[symbol] = None
        typed = value.split(":")
        if len(typed) == 2:  # An empty end is no bound.
            typed = [typed[0].strip() or "-inf", typed[1].strip() or "inf"]
        ends = [parse_vector(end, "--parameter", options.decimal or ".") for end in typed]
        if not has_value:
            given.free.append(symbol)
        elif [len(end) for end in ends] not in ([1], [1, 1]):
            raise InputError(
                f"--parameter is like mu, mu=3, mu=0:9 or mu=0:, not `{notation.brief(text)}`"
            )
        elif len(ends) == 1:
            values[symbol] = ends[0][0]
        elif ends[0] > ends[1]:
            raise InputError(f"--parameter {notation.brief(text)}: the interval is empty")
        else:
            given.ranges[symbol] = ends[0][0], ends[1][0]
    if given.ranges and given.free:
        raise InputError("the parameters without a value must all have ranges, or none")
    return arguments.read_model(options, quiet=quiet, parameters=values), given


def answer(model: Model, given: Parameters, options: Options) -> None:
    system = arguments.without_inputs(model)
    arguments.note_semiring(system, options)
    if given.free:
        _print_formulas(system, options)
        return
    found = solve_parametric(system, given.ranges, **arguments.limit_of(options))
    if options.json:
        fields = {"parameters": list(map(str, given.ranges)), "variables": system.variables}
        bends = {"breakpoints": found.breakpoints} if isinstance(found, ParametricSolution) else {}
        names = "corners", "eigenvalue", "cycle_time", "offset", "strategy", "cycles"
        output.print_json(fields | bends | {"pieces": [_fields(p, names) for p in found.pieces]})
        return
    # Pieces that differ only in their offsets are shown as one.
    groups = defaultdict(list)
    for piece in found.pieces:
        groups[piece.cycle_time, piece.cycles].append(piece)
    for (rates, cycles), pieces in groups.items():
        parts, value = (
            polyhedra.merged([piece._polyhedron for piece in pieces]),
            pieces[0].eigenvalue,
        )
        places = [_where(part, given, options.latex) for part in parts]
        if options.latex:
            chi = rf"\chi = {notation.latex(rates, row=True)}"
            formula = chi if value is None else rf"\lambda = {notation.latex(value)}"
            for place in places:
                print(latex.displayed(rf"{formula} \quad \text{{for }} {place}"))
        else:
            routes = output.abridged(cycles, lambda c: f"bottleneck: {output.route(system, c)}")
            print(f"for {'; for '.join(places)}:", *_rates(system, rates), *routes, sep="\n  ")


def _print_formulas(system: System | TimedSystem, options: Options) -> None:
    found = solve_symbolic(system)
    if options.json:
        names = "cycle_time", "eigenvalue", "condition", "conditional_eigenvalue"
        output.print_json({"variables": system.variables} | _fields(found, names))
    elif options.latex and found.eigenvalue is not None:
        print(latex.displayed(rf"\lambda = {notation.latex(found.eigenvalue)}"))
    elif options.latex:
        print(latex.displayed(found._latex()))
    else:
        print(*_rates(system, found.cycle_time), sep="\n")
        if found.eigenvalue is None and found.conditional_eigenvalue is not None:
            print(str(found).splitlines()[-1])


def _fields(answer: Piece | SymbolicSolution, names: Iterable[str]) -> dict[str, object]:
    fields = {name: getattr(answer, name) for name in names}
    return fields | {"condition": notation.text(answer.condition)}


def _where(part: Polyhedron, given: Parameters, as_latex: bool) -> str:
    symbols = tuple(given.ranges)
    if not (part.is_bounded if len(symbols) == 1 else given.has_corners):
        return (conditions.latex if as_latex else conditions.text)(part.inequalities, symbols)
    write = notation.latex if as_latex else notation.text
    at_most, within = (r"\le", r"\text{ within }") if as_latex else ("≤", "within")

    def shown(values: Iterable[Fraction | sympy.Symbol]) -> str:
        return ", ".join(write(sympy.sympify(value)) for value in values)

    if len(symbols) == 1:
        low, high = shown(min(part.corners)), shown(max(part.corners))
        return f"{low} {at_most} {shown(symbols)} {at_most} {high}"
    corners = ", ".join(f"({shown(corner)})" for corner in part.corners)
    return f"({shown(symbols)}) {within} {corners}"


def _rates(system: System | TimedSystem, rates: TropicalVector) -> list[str]:
    groups = output.names_by_rate(system, rates)
    if len(groups) == 1 and rates.is_full():
        return [f"eigenvalue: {rates[0]}"]
    return output.abridged([f"cycle time of {names}: {rate}" for rate, names in groups.items()])
