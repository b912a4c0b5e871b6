"""`bipartite latin`."""

from __future__ import annotations

from typing import get_args

from bipartite import latin
from bipartite._arguments import counted
from bipartite._cli import arguments, convert, output
from bipartite._cli.arguments import Commands, Options
from bipartite.errors import InputError
from bipartite.latin._recognition import LatinSystem
from bipartite.latin._squares import Variant
from semiring._internal import showing


def add_command(commands: Commands) -> None:
    parser = arguments.command(
        commands,
        "latin",
        "analyse a system of two or four Latin squares, or write a random one",
        "bipartite latin --order 6 --variant both --seed 1 | bipartite latin -",
        run,
    )
    arguments.add_system(parser, required=False)
    parser.add_argument("--json", action="store_true", help="print the analysis as JSON")
    parser.add_argument("--order", type=arguments.count, metavar="N", help="write a random pair")
    parser.add_argument(
        "--separated", action="store_true", help="write a separated system of four squares instead"
    )
    parser.add_argument(
        "--variant",
        choices=get_args(Variant),
        help="an infinite symbol in no square (the default), the max-plus or min-plus ones, or all",
    )
    parser.add_argument("--seed", type=arguments.count, metavar="N", help="repeat a random system")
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


def _print_no_eigenvalue(system: LatinSystem, options: Options) -> None:
    if options.json:
        keys = "eigenvalue", "cycles", "trivial_eigenvector", "nontrivial_eigenvectors"
        output.print_json(dict.fromkeys(keys))
        return
    try:
        latin.cycles(system)
    except InputError as reason:  # Here it is the answer.
        print(reason)


def _analyse(options: Options) -> None:
    system = arguments.read_system(options)
    if not isinstance(system, LatinSystem):
        raise InputError(
            "Latin squares make a bipartite system or a separated one, and this is of another kind"
        )
    if latin.eigenvalue(system) is None:
        _print_no_eigenvalue(system, options)
        return
    eigenvalue, cycles = latin.eigenvalue(system), latin.cycles(system)
    trivial, others = latin.trivial_eigenvector(system), latin.nontrivial_eigenvectors(system)
    if options.json:
        vectors = {"trivial_eigenvector": trivial, "nontrivial_eigenvectors": others}
        output.print_json({"eigenvalue": eigenvalue, "cycles": cycles, **vectors})
        return
    print("eigenvalue:", output.number(eigenvalue))
    print("trivial eigenvector:", output.state_text(system, trivial))
    verdict = "each with a non-trivial eigenvector" if others else "so every eigenvector is trivial"
    print(f"{counted(len(cycles), 'cycle')}, {verdict}")
    lines = [
        f"  rows {output.listing([str(row + 1) for row in cycles[i]])}: "
        + output.state_text(system, others[i])
        for i in output.kept(len(others))
    ]
    for line in output.with_gap(lines, len(others), "  ..."):
        print(line)
