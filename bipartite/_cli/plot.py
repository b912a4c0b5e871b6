"""`bipartite plot`."""

from __future__ import annotations

import io
from pathlib import Path

from bipartite._cli import arguments
from bipartite._cli.arguments import Commands, Options
from bipartite._errors import InputError
from bipartite._formats import write_atomically
from bipartite._progress import showing
from bipartite._systems.base import System
from bipartite._systems.matrices import BipartiteSystem

_FORMATS = ("png", "pdf", "svg", "dot")
_STEPS = 30


def add_command(commands: Commands) -> None:
    parser = arguments.command(
        commands,
        "plot",
        "draw the system into a .png, .pdf, .svg or .dot file",
        "bipartite plot system.txt -o graph.png",
        run,
    )
    arguments.add_system(parser)
    arguments.add_destination(parser, required=True)
    parser.add_argument(
        "--kind", choices=["graph", "trajectories", "latin"], default="graph", help="(graph)"
    )
    parser.add_argument("--steps", type=arguments.count, metavar="N", help=f"({_STEPS})")
    arguments.add_start(parser)


def run(options: Options) -> None:
    form = Path(options.output).suffix.lower().lstrip(".")
    if form not in _FORMATS:
        raise InputError(f"{options.output}: the name must end in .{', .'.join(_FORMATS)}")
    if form == "dot" and options.kind != "graph":
        raise InputError("only --kind graph can be written as DOT")
    if options.kind != "trajectories" and (options.steps, options.start) != (None, None):
        raise InputError("--steps and --start are for --kind trajectories")
    system = arguments.read_system(options)
    with showing("drawing"):
        picture = _draw(system, options, form)
    write_atomically(options.output, picture, overwrite=options.overwrite)


def _draw(system: System, options: Options, form: str) -> bytes:
    from bipartite import plot

    if form == "dot":
        return plot.to_dot(system).encode()
    if options.kind == "graph":
        axes = plot.graph(system)
    elif options.kind == "trajectories":
        steps = _STEPS if options.steps is None else options.steps
        axes = plot.trajectories(system, steps=steps, start=arguments.read_start(options))
    elif isinstance(system, BipartiteSystem):
        axes = plot.latin_pair(system)
    else:
        raise InputError("--kind latin needs a bipartite system of two Latin squares")
    picture = io.BytesIO()
    axes.figure.figure.savefig(picture, format=form, dpi=150, bbox_inches="tight")
    return picture.getvalue()
