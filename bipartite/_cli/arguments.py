"""The options that several commands share."""

from __future__ import annotations

import argparse
import math
import re
import sys
from collections.abc import Sequence
from typing import Any, BinaryIO, NoReturn, TypeAlias

from bipartite._cli import output
from bipartite.errors import InputError
from bipartite.io import KINDS, parse_vector, read
from bipartite.io.format import Model as Model
from bipartite.io.reading import Parameters
from bipartite.systems.linear import SEMIRING_NAMES, LinearSystem, as_system
from bipartite.systems.system import System
from bipartite.systems.timed.system import TimedSystem, as_timed
from semiring import StateSpace, notation
from semiring._internal import showing
from semiring.notation import Number

Options: TypeAlias = argparse.Namespace

LATIN_KINDS = "a bipartite system of two Latin squares, or a separated one of four"
NO_INPUT = "this system has no input; declare one with a line `input u` or --inputs"
_NUMERIC_OPTIONS = ("--eigenvalue", "--eigenvector", "--start", "--input", "--due", "--period")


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

    def add_flag(self, name: str, summary: str) -> None:
        self.add_argument(name, action="store_true", help=summary)

    def add_count(self, name: str, summary: str) -> None:
        self.add_argument(name, type=count, metavar="N", help=summary)


def attach_values(arguments: Sequence[str]) -> list[str]:
    """Join an option to a value such as -5/2, which argparse would take for another option."""
    joined: list[str] = []
    for argument in arguments:
        if joined and joined[-1] in _NUMERIC_OPTIONS and re.match(r"-[^-]", argument):
            joined[-1] += "=" + argument
        else:
            joined.append(argument)
    return joined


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
    group.add_argument(
        "--inputs", metavar="NAMES", default="", help="names without an equation, as in u,v"
    )
    add_decoding(group)
    add_empty_cells(group)


def add_empty_cells(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--empty-as-absent", action="store_true", help="read an empty cell as -inf, or as inf"
    )
    group.add_argument(
        "--zero-as-absent", action="store_true", help="read an entry 0 as -inf, or as inf"
    )


def add_decoding(group: argparse._ActionsContainer) -> None:
    group.add_argument("--encoding", metavar="NAME", help="the text encoding, such as cp1252")
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="a point or a comma")


def add_start(parser: Parser, default: str = "zeros") -> None:
    parser.add_argument("--start", metavar='"X ..."', help=f"the first state (default: {default})")


def add_start_and_inputs(parser: Parser) -> None:
    add_start(parser, "zeros, or ε with --input")
    parser.add_argument(
        "--input",
        action="append",
        metavar='NAME="T ..."',
        help="an input's time at each step; repeat it for further inputs",
    )


def add_forms(parser: Parser) -> argparse._MutuallyExclusiveGroup:
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print one JSON object")
    form.add_argument("--latex", action="store_true", help="print LaTeX")
    return form


def add_search(parser: Parser, summary: str) -> None:
    parser.add_flag("--all", summary)
    parser.add_count("--limit", "let that search go further")


def search_limit(options: Options) -> dict[str, int]:
    """As a keyword argument, if it is given."""
    if options.limit is not None and not options.all:
        raise InputError("--limit goes with --all")
    return limit_of(options)


def limit_of(options: Options) -> dict[str, int]:
    return {} if options.limit is None else {"limit": options.limit}


def add_destination(parser: Parser, *, required: bool = False) -> None:
    parser.add_argument("-o", "--output", metavar="OUT", required=required, help="write this file")
    parser.add_flag("--overwrite", "replace OUT if it exists")


def count(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", text):
        raise argparse.ArgumentTypeError(f"`{notation.brief(text)}` is no whole number from 0 up")
    return int(text)


def source(name: str) -> str | BinaryIO:
    if name == "-" and sys.stdin is None:
        raise InputError("standard input is closed")
    return sys.stdin.buffer if name == "-" else name


def check_file_count(options: Options) -> None:
    if len(options.files) > 2:
        raise InputError(f"a system is in one file or two, not {len(options.files)}")


def read_model(options: Options, *, quiet: bool = False, parameters: Parameters = ()) -> Model:
    """`quiet` is for a command whose own output names the semiring of one matrix."""
    check_file_count(options)
    with showing("reading", enabled="-" not in options.files):
        system: Model = read(
            *map(source, options.files),
            kind=options.holds,
            matrix=options.matrix,
            max_plus=options.max_plus,
            min_plus=options.min_plus,
            encoding=options.encoding,
            decimal=options.decimal,
            empty_as_absent=options.empty_as_absent,
            zero_as_absent=options.zero_as_absent,
            parameters=parameters,
            inputs=[
                name.strip()
                for name in options.inputs.split("," if "," in options.inputs else None)
            ],
        )
    if not quiet:
        note_semiring(system, options)
    return system


def first_order(model: Model) -> System:
    if isinstance(model, StateSpace):
        return LinearSystem(model.A)
    if not isinstance(model, TimedSystem):
        return model
    system = model.first_order()
    if system.variables != model.variables:
        output.note(f"note: expanded to first order, in {output.listing(output.names(system))}")
    return system


def note_semiring(system: Model, options: Options) -> None:
    if isinstance(system, LinearSystem) and not options.holds:
        output.note(f"note: one {SEMIRING_NAMES[system.A.semiring]} matrix; --as chooses otherwise")


def read_start(options: Options) -> list[Number] | None:
    return None if options.start is None else read_vector(options, "start")


def read_vector(options: Options, option: str) -> list[Number]:
    return parse_vector(getattr(options, option), f"--{option}", options.decimal or ".")


def read_number(options: Options, option: str) -> Number:
    numbers = read_vector(options, option)
    if len(numbers) != 1:
        raise InputError(
            f"--{option} is one number, not `{notation.brief(getattr(options, option))}`"
        )
    return numbers[0]


def read_inputs(options: Options, model: Model) -> dict[object, list[Number]] | None:
    if not options.input:
        return None
    if isinstance(model, System):
        raise InputError(NO_INPUT)
    return dict(read_signals(options, "input", as_timed(model).inputs).items())


def read_history(options: Options, model: Model) -> object:
    """`--start` for a timed system: one number, a state, or several with the oldest first."""
    numbers = read_start(options)
    if numbers is None or len(numbers) == 1:
        return numbers and numbers[0]
    if isinstance(model, StateSpace):
        return numbers + [-math.inf] * len(model.C) if len(numbers) == len(model.A) else numbers
    size = model.size
    if len(numbers) % size:
        return numbers
    return [numbers[k : k + size] for k in range(0, len(numbers), size)]


def read_signals(options: Options, option: str, usual: Sequence[str]) -> dict[str, list[Number]]:
    """Values such as feed="0 2 4". The name may be left out if `usual` has only one."""
    given, signals = getattr(options, option), {}
    for text in [given] if isinstance(given, str) else given:
        name, _, numbers = text.rpartition("=")
        if not name and len(usual) != 1:
            raise InputError(f'--{option} needs a name, as in {"".join(usual[:1]) or "x"}="1 2"')
        if (name := name.strip() or usual[0]) in signals:
            raise InputError(f"--{option} gives {notation.brief(name)} twice")
        signals[name] = parse_vector(numbers, f"--{option}", options.decimal or ".")
    return signals


def without_inputs(model: Model) -> System | TimedSystem:
    """A state-space system stands for its matrix A."""
    return as_system(model.A) if isinstance(model, StateSpace) else model
