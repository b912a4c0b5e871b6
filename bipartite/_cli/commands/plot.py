"""`bipartite plot`."""

from __future__ import annotations

import io
from pathlib import Path

from bipartite._cli import arguments, parameters
from bipartite._cli.arguments import Model, Options, Parser
from bipartite.eigenspace.cells import eigenvectors
from bipartite.errors import InputError
from bipartite.io import write_atomically
from bipartite.parametric.parameters import solve_parametric
from bipartite.systems.bipartite import BipartiteSystem
from bipartite.systems.separated import SeparatedSystem
from bipartite.systems.system import System
from semiring._internal import showing

_FORMATS = ("png", "pdf", "svg", "dot")
_STEPS = 30
SUMMARY = "draw the system into a .png, .pdf, .svg or .dot file"
EXAMPLE = "bipartite plot system.txt -o graph.png"


def add_options(parser: Parser) -> None:
    arguments.add_system(parser)
    arguments.add_destination(parser, required=True)
    parser.add_argument(
        "--kind",
        choices=["graph", "trajectories", "latin", "gantt", "eigenvectors"],
        default="graph",
        help="(graph)",
    )
    parser.add_count("--steps", f"({_STEPS}; for gantt 8, or as many as the inputs have)")
    arguments.add_start_and_inputs(parser)
    parameters.add_option(parser)
    parser.add_argument("--coordinates", metavar="X,Y,Z", help="for eigenvectors, three variables")
    parser.add_flag("--dominions", "colour them in the graph")


def run(options: Options) -> None:
    form = Path(options.output).suffix.lower().lstrip(".")
    if form not in _FORMATS:
        raise InputError(f"{options.output}: the name must end in .{', .'.join(_FORMATS)}")
    if form == "dot" and options.kind != "graph":
        raise InputError("only --kind graph can be written as DOT")
    asks_for_steps = options.steps is not None or options.start is not None
    if asks_for_steps and options.kind not in ("trajectories", "gantt"):
        raise InputError("--steps and --start are for --kind trajectories or gantt")
    if options.input and options.kind != "gantt":
        raise InputError("--input is for --kind gantt")
    if options.coordinates and options.kind != "eigenvectors":
        raise InputError("--coordinates is for --kind eigenvectors")
    system, given = parameters.read(options)
    if given.free or (given.ranges and (options.kind != "graph" or form == "dot")):
        raise InputError("a parameter needs a value, or a range for a picture with no --kind")
    if options.dominions and (options.kind != "graph" or given.ranges):
        raise InputError("--dominions is for --kind graph, with a value for each parameter")
    if not given.has_corners:
        raise InputError("a picture needs one or two parameters, each with both ends of its range")
    with showing("drawing"):
        picture = _draw(system, given, options, form)
    write_atomically(options.output, picture, overwrite=options.overwrite)


def _draw(system: Model, given: parameters.Parameters, options: Options, form: str) -> bytes:
    from bipartite import plot

    if form == "dot":
        return plot.to_dot(system, dominions=options.dominions).encode()
    if given.ranges:
        axes = plot.parametric(solve_parametric(system, given.ranges))
    elif options.kind == "graph":
        axes = plot.graph(system, dominions=options.dominions)
    elif options.kind == "trajectories":
        steps = _STEPS if options.steps is None else options.steps
        is_timed = not isinstance(system, System)
        start = (
            arguments.read_history(options, system) if is_timed else arguments.read_start(options)
        )
        axes = plot.trajectories(system, steps=steps, start=start)
    elif options.kind == "gantt":
        inputs, history = (
            arguments.read_inputs(options, system),
            arguments.read_history(options, system),
        )
        axes = plot.gantt(system, options.steps, inputs=inputs, history=history)
    elif options.kind == "eigenvectors":
        chosen = options.coordinates.replace(",", " ").split() if options.coordinates else None
        axes = plot.eigenvectors(eigenvectors(system), chosen)
    elif isinstance(system, BipartiteSystem | SeparatedSystem):
        axes = plot.latin_pair(system)
    else:
        raise InputError(f"--kind latin needs {arguments.LATIN_KINDS}")
    picture = io.BytesIO()
    axes.figure.figure.savefig(picture, format=form, dpi=150, bbox_inches="tight")
    return picture.getvalue()
