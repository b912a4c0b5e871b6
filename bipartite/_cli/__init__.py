"""The `bipartite` command. This module finds the subcommand, and turns errors into exit codes."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Sequence

from bipartite._cli.arguments import Parser, attach_values
from bipartite._cli.commands import (
    convert,
    cycle_ratio,
    eigen,
    latest,
    latin,
    plot,
    simulate,
    structure,
    timetable,
    two_sided,
    verify,
)
from bipartite._cli.output import note, spell_out_symbols
from bipartite.errors import BipartiteError
from bipartite.io import ReadWarning
from semiring import LimitError, SemiringError, __version__

BAD_INPUT, GAVE_UP, INTERRUPTED, PIPE_CLOSED = 2, 3, 130, 141
_COMMANDS = (
    eigen,
    simulate,
    verify,
    convert,
    plot,
    latin,
    structure,
    cycle_ratio,
    latest,
    timetable,
    two_sided,
)


def main(arguments: Sequence[str] | None = None) -> int:
    spell_out_symbols()
    sys.set_int_max_str_digits(0)  # The readers have their own limit, which is higher.
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", ReadWarning)
            warnings.showwarning = lambda message, *_, **__: note(f"note: {message}")
            status = _run(sys.argv[1:] if arguments is None else arguments)
        sys.stdout.flush()
    except (BipartiteError, SemiringError) as error:
        note(str(error).replace("raise `limit`", "raise --limit"))
        gave_up = isinstance(error, LimitError) and not isinstance(error, ValueError)
        return GAVE_UP if gave_up else BAD_INPUT
    except KeyboardInterrupt:
        note("interrupted")
        return INTERRUPTED
    except MemoryError:
        note("the input is too large for this machine's memory")
        return BAD_INPUT
    except OSError as error:
        # Python flushes once more at exit, which must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return PIPE_CLOSED
        note(f"cannot write the output: {error.strerror or error}")
        return BAD_INPUT
    return status


def _run(arguments: Sequence[str]) -> int:
    parser = Parser(
        prog="bipartite",
        description="Exact eigenvalues and cycle times of min-max-plus systems.",
        example="bipartite eigen system.txt",
    )
    parser.add_flag("--version", "print the version")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for module in _COMMANDS:
        name, summary = module.__name__.split(".")[-1].replace("_", "-"), module.SUMMARY
        sentence = f"{summary[0].upper()}{summary[1:]}."
        command = commands.add_parser(
            name, help=summary, description=sentence, example=module.EXAMPLE
        )
        command.set_defaults(run=module.run)
        module.add_options(command)
    options, rest = parser.parse_known_args(attach_values(arguments))
    if rest:
        # A second file may follow an option.
        if not hasattr(options, "files") or any(word.startswith("-") for word in rest):
            parser.error(f"unrecognized arguments: {' '.join(rest)}")
        options.files += rest
    if options.version:
        print("semiring-bipartite", __version__)
        return 0
    if not hasattr(options, "run"):
        parser.error("a command is needed, such as `bipartite eigen FILE`")
    return int(options.run(options) or 0)
