"""`bipartite structure`."""

from __future__ import annotations

from bipartite._cli import arguments, output, parameters
from bipartite._cli.arguments import Options, Parser
from bipartite.io import to_text
from bipartite.reductions.dominions import LIMIT
from bipartite.reductions.patterns import structure

SUMMARY = "tell whether every choice of the finite entries gives an eigenvalue"
EXAMPLE = "bipartite structure system.txt"


def add_options(parser: Parser) -> None:
    arguments.add_system(parser)
    parser.add_flag("--json", "print one JSON object")
    parser.add_count("--limit", f"give up after N steps ({LIMIT:,})")
    parameters.add_option(parser)


def run(options: Options) -> None:
    system = arguments.without_inputs(parameters.read(options)[0])
    found = structure(system, **arguments.limit_of(options))
    example = found.counterexample
    if options.json:
        saved = None if example is None else to_text(example, None)
        output.print_json(vars(found) | {"counterexample": saved, "variables": system.variables})
    elif example is None:
        print("every choice of the finite entries gives an eigenvalue: no dominions are disjoint")
    elif found.dominions is None:
        print("no choice of the finite entries gives an eigenvalue: no variable reaches a cycle")
    else:
        print("some choices of the finite entries give no eigenvalue")
        names = output.names(system)
        for player, members in zip(("Max", "Min"), found.dominions, strict=True):
            print(f"  dominion of {player}: {output.listing([names[i] for i in members])}")
        if example.size > output.LONGEST:
            print("the counterexample is too large to show; --json has it")
        else:
            print("counterexample:", to_text(example, None), sep="\n", end="")
