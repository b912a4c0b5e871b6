"""`--parameter`: symbols in a file, and the formulas or pieces that answer them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import sympy

from bipartite._arguments import TropicalVector
from bipartite._cli import arguments, latex, output
from bipartite._cli.arguments import Model, Options, Parser
from bipartite.errors import InputError
from bipartite.io import parse_vector
from bipartite.parametric import conditions, polyhedra
from bipartite.parametric.parameters import solve_parametric
from bipartite.parametric.pieces import ParametricRegions, ParametricSolution, Piece
from bipartite.parametric.polyhedra import Polyhedron
from bipartite.parametric.symbolic import solve_symbolic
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
        output.print_json(fields | bends | {"pieces": list(map(_fields, found.pieces))})
    elif options.latex:
        _print_latex(found, given)
    else:
        for piece, parts in _alike(found):
            print(f"{'; '.join(_where(part, given) for part in parts)}:")
            for line in (*_rates(system, piece.cycle_time), *_bottlenecks(system, piece)):
                print(" ", line)


def _print_formulas(system: System | TimedSystem, options: Options) -> None:
    found = solve_symbolic(system)
    if options.json:
        names = "cycle_time", "eigenvalue", "condition", "conditional_eigenvalue"
        fields = {name: getattr(found, name) for name in names}
        fields["condition"] = notation.text(found.condition)
        output.print_json({"variables": system.variables} | fields)
    elif options.latex and found.eigenvalue is not None:
        print(latex.displayed(rf"\lambda = {notation.latex(found.eigenvalue)}"))
    elif options.latex:
        print(latex.displayed(found._latex()))
    else:
        print(*_rates(system, found.cycle_time), sep="\n")
        if found.eigenvalue is None and found.conditional_eigenvalue is not None:
            print(str(found).splitlines()[-1])


def _fields(piece: Piece) -> dict[str, object]:
    return {
        "corners": piece.corners,
        "eigenvalue": piece.eigenvalue,
        "cycle_time": piece.cycle_time,
        "offset": piece.offset,
        "strategy": piece.strategy,
        "cycles": piece.cycles,
        "condition": notation.text(piece.condition),
    }


def _alike(
    found: ParametricSolution | ParametricRegions,
) -> Iterator[tuple[Piece, list[Polyhedron]]]:
    """Pieces that differ only in their offsets are shown as one."""
    groups = defaultdict(list)
    for piece in found.pieces:
        groups[piece.cycle_time, piece.cycles].append(piece)
    for pieces in groups.values():
        yield pieces[0], polyhedra.merged([piece._polyhedron for piece in pieces])


def _where(part: Polyhedron, given: Parameters) -> str:
    symbols = tuple(given.ranges)
    if len(symbols) == 1 and part.is_bounded:
        (low,), (high,) = min(part.corners), max(part.corners)
        return f"for {notation.text(low)} ≤ {symbols[0]} ≤ {notation.text(high)}"
    if not given.has_corners:
        return f"for {conditions.text(part.inequalities, symbols)}"
    corners = (f"({notation.text(x)}, {notation.text(y)})" for x, y in part.corners)
    return f"for ({symbols[0]}, {symbols[1]}) within {', '.join(corners)}"


def _rates(system: System | TimedSystem, rates: TropicalVector) -> Iterable[str]:
    groups = defaultdict(list)
    for name, rate in zip(output.names(system), rates, strict=True):
        groups[rate].append(name)
    if len(groups) == 1 and rates.is_full():
        return [f"eigenvalue: {rates[0]}"]
    lines = [f"cycle time of {output.listing(names)}: {rate}" for rate, names in groups.items()]
    return output.with_gap([lines[k] for k in output.kept(len(lines))], len(lines))


def _bottlenecks(system: System | TimedSystem, piece: Piece) -> Iterable[str]:
    cycles = [piece.cycles[k] for k in output.kept(len(piece.cycles))]
    return output.with_gap(
        [f"bottleneck: {output.route(system, c)}" for c in cycles], len(piece.cycles)
    )


def _print_latex(found: ParametricSolution | ParametricRegions, given: Parameters) -> None:
    for piece, parts in _alike(found):
        if piece.eigenvalue is None:
            rates = rf"\chi = {notation.latex(piece.cycle_time, row=True)}"
        else:
            rates = rf"\lambda = {notation.latex(piece.eigenvalue)}"
        for part in parts:
            print(latex.displayed(rf"{rates} \quad \text{{for }} {_where_in_latex(part, given)}"))


def _where_in_latex(part: Polyhedron, given: Parameters) -> str:
    symbols = tuple(given.ranges)
    names = ", ".join(map(notation.latex, symbols))
    if len(symbols) == 1 and part.is_bounded:
        ends = min(part.corners), max(part.corners)
        low, high = (notation.latex(sympy.Rational(end)) for (end,) in ends)
        return rf"{low} \le {names} \le {high}"
    if not given.has_corners:
        return conditions.latex(part.inequalities, symbols)
    points = (", ".join(notation.latex(sympy.Rational(x)) for x in p) for p in part.corners)
    return rf"({names}) \text{{ within }} " + ", ".join(f"({p})" for p in points)
