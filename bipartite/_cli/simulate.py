"""`bipartite simulate`."""

from __future__ import annotations

import csv
import sys
from collections.abc import Iterator

from bipartite._cli import arguments, latex, output
from bipartite._cli.arguments import Commands, Options
from bipartite._progress import report, showing
from bipartite._systems.base import State


def add_command(commands: Commands) -> None:
    parser = arguments.command(
        commands,
        "simulate",
        "print the orbit x(0), x(1), ...",
        "bipartite simulate system.txt --steps 20 --csv",
        run,
    )
    arguments.add_system(parser)
    parser.add_argument("--steps", type=arguments.count, default=10, metavar="N", help="(10)")
    arguments.add_start(parser)
    parser.add_argument("--eigenvalue", metavar="Q", help="apply the N-map for Q instead of M")
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--csv", action="store_true", help="print CSV, with every variable")
    form.add_argument("--latex", action="store_true", help="print LaTeX")


def run(options: Options) -> None:
    system = arguments.read_system(options)
    if options.eigenvalue is not None:
        system = system.normalized(arguments.read_eigenvalue(options))
    orbit = system.orbit(options.steps, start=arguments.read_start(options))

    def rows() -> Iterator[tuple[str, State]]:
        for k, state in enumerate(orbit):
            report(k, options.steps)
            yield str(k), state

    # On a terminal, the rows themselves show the progress.
    with showing("simulating", enabled=not sys.stdout.isatty()):
        if options.csv:
            output.use_utf8_for_data()
            writer = csv.writer(sys.stdout, lineterminator="\n")
            writer.writerow(["k", *map(_as_text, system.variables)])
            writer.writerows([k, *output.texts(state)] for k, state in rows())
        elif options.latex:
            print(latex.tables(system, rows()))
        else:
            output.print_states(system, rows())


def _as_text(name: str) -> str:
    """Keep a spreadsheet from taking a name for a formula."""
    return "'" + name if name.startswith(tuple("=+-@\t\r")) else name
