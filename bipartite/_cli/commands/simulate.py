"""`bipartite simulate`."""

from __future__ import annotations

import csv
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from itertools import chain

from bipartite._arguments import State
from bipartite._cli import arguments, latex, output
from bipartite._cli.arguments import Model, Options, Parser
from bipartite.errors import InputError
from bipartite.io import as_cell
from bipartite.systems.system import System
from bipartite.systems.timed.system import TimedSystem, as_timed
from semiring import MaxPlus, Vector, notation
from semiring._internal import report, showing

_EXACT = -1
_STEPS = 10
_HELD_IN_MEMORY = 1 << 24
SUMMARY = "print the orbit x(0), x(1), ..."
EXAMPLE = "bipartite simulate system.txt --steps 20 --csv"


def add_options(parser: Parser) -> None:
    arguments.add_system(parser)
    parser.add_count("--steps", f"({_STEPS}, or as many as the inputs have)")
    arguments.add_start_and_inputs(parser)
    parser.add_argument("--eigenvalue", metavar="Q", help="apply the N-map for Q instead of M")
    form = arguments.add_forms(parser)
    form.add_argument("--csv", action="store_true", help="print CSV, with every variable")
    parser.add_argument(
        "--decimals",
        nargs="?",
        type=arguments.count,
        const=_EXACT,
        metavar="N",
        help="with --csv: write 2.5 for 5/2; exactly, or rounded to N places",
    )


def run(options: Options) -> None:
    if options.decimals is not None and not options.csv:
        raise InputError("--decimals goes with --csv")
    if (options.decimals or 0) > notation.MAX_DIGITS:
        raise InputError(f"--decimals is at most {notation.MAX_DIGITS:,}")
    system, first, steps, orbit = _orbit(arguments.read_model(options), options)

    def rows() -> Iterator[tuple[str, State]]:
        for k, state in enumerate(orbit, first):
            report(k, steps)
            yield str(k), state

    # On a terminal, the rows themselves show the progress.
    with showing("simulating", enabled=not sys.stdout.isatty()):
        if options.csv:
            _print_csv(system, rows(), options.decimals)
        elif options.json:
            states = [state for _, state in rows()]
            output.print_json(
                {"variables": system.variables, "first_step": first, "states": states}
            )
        elif options.latex:
            print(latex.tables(system, rows()))
        else:
            output.print_states(system, rows())


def _orbit(
    model: Model, options: Options
) -> tuple[System | TimedSystem, int, int, Iterator[State]]:
    """The system, its first and last step, and their states."""
    steps = _STEPS if options.steps is None else options.steps
    if isinstance(model, System):
        if options.input:
            raise InputError(arguments.NO_INPUT)
        if options.eigenvalue is not None:
            model = model.normalized(arguments.read_number(options, "eigenvalue"))
        return model, 0, steps, model.orbit(steps, start=arguments.read_start(options))
    if options.eigenvalue is not None:
        raise InputError("--eigenvalue is for systems without delays, constants and inputs")
    system, history = as_timed(model), arguments.read_history(options, model)
    if inputs := arguments.read_inputs(options, system):
        steps = max(map(len, inputs.values())) if options.steps is None else steps
    elif history is None:
        history = 0
    times = system._run(steps, inputs, history)
    return system, 1, steps, (Vector(MaxPlus, row) for row in times)


def _print_csv(
    system: System | TimedSystem, rows: Iterable[tuple[str, State]], decimals: int | None
) -> None:
    header = ["k", *(notation.printable(as_cell(name)) for name in system.variables)]
    lines = chain([header], ([k, *_cells(k, state, decimals)] for k, state in rows))
    output.use_utf8_for_data()
    if decimals != _EXACT:
        csv.writer(sys.stdout, lineterminator="\n").writerows(lines)
        return
    # Any row may be refused, and half a table would pass for a whole one.
    with tempfile.SpooledTemporaryFile(_HELD_IN_MEMORY, "w+", encoding="utf-8", newline="") as held:
        csv.writer(held, lineterminator="\n").writerows(lines)
        held.seek(0)
        shutil.copyfileobj(held, sys.stdout)


def _cells(k: str, state: State, places: int | None) -> list[str]:
    if places is None:
        return output.texts(state)
    return [_decimal(k, value, places) for value in state.to_numbers()]


def _decimal(k: str, value: notation.Number, places: int) -> str:
    """A number of step k, exactly or rounded to at most so many places, with ties to even."""
    if isinstance(value, float):
        return notation.text(value)
    if places == _EXACT:
        # 2 and 5 occur in the denominator less often than it has bits.
        places = value.denominator.bit_length() - 1
        if pow(10, places, value.denominator):
            raise InputError(
                f"x({k}) holds {notation.brief(notation.text(value))}, whose decimal never "
                "ends: use `--decimals N` to round to N places"
            )
    scaled: int = round(value * 10**places)
    digits = notation.text(abs(scaled)).rjust(places + 1, "0")
    cut = len(digits) - places
    return "-" * (scaled < 0) + f"{digits[:cut]}.{digits[cut:]}".rstrip("0").rstrip(".")
