"""The options that several commands share."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Callable, Sequence
from typing import Any, BinaryIO, NoReturn, TypeAlias

from bipartite._cli import output
from bipartite._errors import InputError
from bipartite._formats import KINDS, parse_vector, read
from bipartite._progress import showing
from bipartite._systems.base import System
from bipartite._systems.linear import SEMIRING_NAMES, LinearSystem
from semiring import _internal as internal

Options: TypeAlias = argparse.Namespace
Commands: TypeAlias = "argparse._SubParsersAction[Parser]"

_NUMERIC_OPTIONS = ("--eigenvalue", "--eigenvector", "--start")


class Parser(argparse.ArgumentParser):
    def __init__(self, *, example: str, **settings: Any) -> None:
        super().__init__(
            epilog=f"example:\n  {example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
            **settings,
        )

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")


def attach_values(arguments: Sequence[str]) -> list[str]:
    """Join an option to a value such as -5/2, which argparse would take for another option."""
    joined: list[str] = []
    for argument in arguments:
        if joined and joined[-1] in _NUMERIC_OPTIONS and re.match(r"-[^-]", argument):
            joined[-1] += "=" + argument
        else:
            joined.append(argument)
    return joined


def command(
    commands: Commands, name: str, summary: str, example: str, run: Callable[[Options], int | None]
) -> Parser:
    description = summary[0].upper() + summary[1:] + "."
    parser = commands.add_parser(name, help=summary, description=description, example=example)
    parser.set_defaults(run=run)
    return parser


def add_system(parser: Parser, *, required: bool = True) -> None:
    parser.add_argument(
        "files",
        nargs="+" if required else "*",
        metavar="FILE",
        help="the system, or two files with one matrix each; - is standard input",
    )
    group = parser.add_argument_group("reading")
    group.add_argument("--as", dest="holds", choices=KINDS, help="what the file holds")
    group.add_argument("--matrix", metavar="NAME", help="read this one matrix alone")
    group.add_argument("--max-plus", metavar="NAME", help="the name of a pair's max-plus matrix")
    group.add_argument("--min-plus", metavar="NAME", help="the name of a pair's min-plus matrix")
    group.add_argument("--encoding", metavar="NAME", help="the text encoding, such as cp1252")
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="a point or a comma")
    group.add_argument(
        "--empty-as-absent", action="store_true", help="read an empty cell as -inf, or as inf"
    )


def add_start(parser: Parser) -> None:
    parser.add_argument("--start", metavar='"X ..."', help="the first state (default: zeros)")


def add_destination(parser: Parser, *, required: bool = False) -> None:
    parser.add_argument("-o", "--output", metavar="OUT", required=required, help="write this file")
    parser.add_argument("--overwrite", action="store_true", help="replace OUT if it exists")


def count(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", text):
        raise argparse.ArgumentTypeError(f"`{internal.brief(text)}` is no whole number from 0 up")
    return int(text)


def source(name: str) -> str | BinaryIO:
    if name == "-" and sys.stdin is None:
        raise InputError("standard input is closed")
    return sys.stdin.buffer if name == "-" else name


def read_system(options: Options, *, quiet: bool = False) -> System:
    """`quiet` is for a command whose own output names the semiring of one matrix."""
    if len(options.files) > 2:
        raise InputError(f"a system is in one file or two, not {len(options.files)}")
    with showing("reading", enabled="-" not in options.files):
        system = read(
            *map(source, options.files),
            kind=options.holds,
            matrix=options.matrix,
            max_plus=options.max_plus,
            min_plus=options.min_plus,
            encoding=options.encoding,
            decimal=options.decimal,
            empty_as_absent=options.empty_as_absent,
        )
    if not quiet:
        note_semiring(system, options)
    return system


def note_semiring(system: System, options: Options) -> None:
    if isinstance(system, LinearSystem) and not options.holds:
        output.note(f"note: one {SEMIRING_NAMES[system.A.semiring]} matrix; --as chooses otherwise")


def read_start(options: Options) -> list[internal.Number] | None:
    return None if options.start is None else read_vector(options, "start")


def read_vector(options: Options, option: str) -> list[internal.Number]:
    return parse_vector(getattr(options, option), f"--{option}", options.decimal or ".")


def read_eigenvalue(options: Options) -> internal.Number:
    numbers = read_vector(options, "eigenvalue")
    if len(numbers) != 1:
        raise InputError(f"--eigenvalue is one number, not `{internal.brief(options.eigenvalue)}`")
    return numbers[0]
