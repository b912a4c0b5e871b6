"""`bipartite latin`."""

from __future__ import annotations

from typing import get_args

from bipartite import latin
from bipartite._arguments import counted
from bipartite._cli import arguments, output
from bipartite._cli.arguments import Options, Parser
from bipartite._cli.commands import convert
from bipartite.errors import InputError
from bipartite.latin._squares import Variant
from bipartite.systems.bipartite import BipartiteSystem
from bipartite.systems.separated import SeparatedSystem
from semiring._internal import showing

SUMMARY = "analyse a system of two or four Latin squares, or write a random one"
EXAMPLE = "bipartite latin --order 6 --variant both --seed 1 | bipartite latin -"


def add_options(parser: Parser) -> None:
    arguments.add_system(parser, required=False)
    parser.add_flag("--json", "print the analysis as JSON")
    parser.add_count("--order", "write a random pair")
    parser.add_flag("--separated", "write a separated system of four squares instead")
    parser.add_argument(
        "--variant",
        choices=get_args(Variant),
        help="an infinite symbol in no square (the default), the max-plus or min-plus ones, or all",
    )
    parser.add_count("--seed", "repeat a random system")
    convert.add_format(parser)


def run(options: Options) -> None:
    if bool(options.files) == (options.order is not None):
        raise InputError("give either a FILE to analyse, or --order N for a random system")
    if options.files:
        if (options.variant, options.seed, options.to, options.output) != (None,) * 4:
            raise InputError("--variant, --seed, --to and --output go with --order")
        if options.separated:
            raise InputError("--separated goes with --order; a FILE shows its own kind")
        _analyse(options)
        return
    if options.json:
        raise InputError("--json is for the analysis; write a system as JSON with --to json")
    with showing("shuffling"):
        variant: Variant = options.variant or "finite"
        system = latin.random_system(
            options.order, variant=variant, seed=options.seed, separated=options.separated
        )
    convert.emit(system, options)


def _analyse(options: Options) -> None:
    system = arguments.first_order(arguments.read_model(options))
    if not isinstance(system, BipartiteSystem | SeparatedSystem):
        raise InputError(
            "Latin squares make a bipartite system or a separated one, and this is of another kind"
        )
    eigenvalue = latin.eigenvalue(system)
    if options.json:
        # Each key is the name of the function that gives its value.
        keys = "eigenvalue", "cycles", "trivial_eigenvector", "nontrivial_eigenvectors"
        output.print_json(
            {key: getattr(latin, key)(system) if eigenvalue is not None else None for key in keys}
        )
        return
    try:
        cycles = latin.cycles(system)
    except InputError as reason:  # Why there is no eigenvalue, which here is the answer.
        print(reason)
        return
    trivial, others = latin.trivial_eigenvector(system), latin.nontrivial_eigenvectors(system)
    print("eigenvalue:", output.number(eigenvalue))
    print("trivial eigenvector:", output.state_text(system, trivial))
    verdict = "each with a non-trivial eigenvector" if others else "so every eigenvector is trivial"
    print(f"{counted(len(cycles), 'cycle')}, {verdict}")

    def line(i: int) -> str:
        rows = output.listing([row + 1 for row in cycles[i]])
        return f"  rows {rows}: {output.state_text(system, others[i])}"

    output.print_lines(range(len(others)), line, "  ...")
