"""`bipartite convert`."""

from __future__ import annotations

from bipartite._cli import arguments, output
from bipartite._cli.arguments import Model, Options, Parser
from bipartite.io import FORMATS, to_text, write
from semiring._internal import showing

SUMMARY = "print the system as it was read, in another format"
EXAMPLE = "bipartite convert A.csv B.csv --to latex"


def add_options(parser: Parser) -> None:
    arguments.add_system(parser)
    add_format(parser)


def run(options: Options) -> None:
    emit(arguments.read_model(options, quiet=True), options)


def add_format(parser: Parser) -> None:
    parser.add_argument(
        "--to",
        choices=FORMATS,
        help="the format (default: by OUT's name, else matlab or equations)",
    )
    arguments.add_destination(parser)


def emit(system: Model, options: Options) -> None:
    with showing("writing"):
        if options.output not in (None, "-"):
            write(system, options.output, format=options.to, overwrite=options.overwrite)
            return
        text = to_text(system, options.to)
    output.use_utf8_for_data()
    print(text, end="")
