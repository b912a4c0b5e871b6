"""`bipartite cycle-ratio`."""

from __future__ import annotations

from bipartite._cli import arguments, output
from bipartite._cli.arguments import Commands, Options
from bipartite._formats import read_dimacs
from bipartite._progress import showing
from semiring import _internal as internal
from semiring import linalg


def add_command(commands: Commands) -> None:
    parser = arguments.command(
        commands,
        "cycle-ratio",
        "find the cycle of a graph with the largest weight per delay",
        "bipartite cycle-ratio circuit.d --min",
        run,
    )
    parser.add_argument("file", metavar="FILE", help="a DIMACS graph; - is standard input")
    parser.add_argument("--min", action="store_true", help="find the smallest instead")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(options: Options) -> None:
    with showing("solving", enabled=options.file != "-"):
        arcs = read_dimacs(arguments.source(options.file))
        best = linalg.min_cycle_ratio(arcs) if options.min else linalg.max_cycle_ratio(arcs)
    if options.json:
        output.print_json({"ratio": best and best.value, "cycle": best.cycle if best else []})
    elif best is None:
        print("no cycle")
    else:
        print("smallest" if options.min else "largest", "cycle ratio:", output.number(best.value))
        print("cycle:", internal.route(best.cycle))
