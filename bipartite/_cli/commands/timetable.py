"""`bipartite timetable`."""

from __future__ import annotations

import re

from bipartite._cli import arguments, latex, output
from bipartite._cli.arguments import Options, Parser
from bipartite.algorithms.periodic import MAX_STEPS
from bipartite.eigenspace.timetable import Spread, Timetable
from bipartite.errors import InputError
from bipartite.systems.timed.system import Arc, as_timed
from semiring import notation
from semiring._internal import showing

SUMMARY = "check a periodic timetable: its margin, its slack, and how a delay spreads"
EXAMPLE = 'bipartite timetable line.csv --start "0 4 7" --period 6 --delay cut=3'


def add_options(parser: Parser) -> None:
    arguments.add_system(parser)
    parser.add_argument(
        "--start", required=True, metavar='"X ..."', help="the planned times at step 0"
    )
    parser.add_argument("--period", required=True, metavar="T", help="the time from step to step")
    parser.add_argument("--delay", metavar="NAME=D", help="follow a delay of one event at step 0")
    parser.add_argument(
        "--max-steps", type=arguments.count, default=MAX_STEPS, metavar="N", help=f"({MAX_STEPS:,})"
    )
    arguments.add_forms(parser)


def run(options: Options) -> None:
    system = as_timed(arguments.read_model(options))
    times, named = arguments.read_vector(options, "start"), re.findall(r"(\w+) *=", options.start)
    # The times are in the order of the variables, or by name as in "b = 4, a = 0".
    is_by_name = len(named) == len(times) and {*named} <= {*system.variables}
    start = dict(zip(named, times, strict=True)) if is_by_name else times
    plan, spread = Timetable(system, start, arguments.read_number(options, "period")), None
    with showing("solving"):
        least = plan.least_period
        if options.delay is not None:
            ((event, sizes),) = arguments.read_signals(options, "delay", ()).items()
            if len(sizes) != 1:
                raise InputError("--delay is a name and one number, as in cut=3")
            spread = plan.spread(event, sizes[0], max_steps=options.max_steps)
    if options.json:
        output.print_json(
            {
                "is_feasible": plan.is_feasible,
                "late": plan.late,
                "least_period": least,
                "margin": plan.margin,
                "slack": [arc._asdict() | {"slack": slack} for arc, slack in plan.slack.items()],
                "spread": spread and vars(spread) | {"lateness": list(spread.lateness)},
            }
        )
        return
    shown = latex.as_text if options.latex else notation.printable
    late = output.listing(plan.late, shown)
    verdict = "can be kept" if plan.is_feasible else f"cannot be kept: {late} would be late"
    print("the timetable", verdict)
    print(f"least period: {output.number(least)}; margin: {output.number(plan.margin)}")
    _print_slack(plan, options.latex)
    if spread is not None:
        _print_spread(plan, spread, options.latex)


def _print_slack(plan: Timetable, as_latex: bool) -> None:
    """LaTeX gets every arc, and a terminal the tightest ones."""
    shown, arrow = (latex.as_text, r"\to") if as_latex else (notation.printable, "→")

    def row(arc: Arc) -> tuple[str, list[str]]:
        label = f"{shown(arc.cause or 'a constant')} {arrow} {shown(arc.effect)}"
        return label, [output.number(x) for x in (arc.time, arc.tokens, plan.slack[arc])]

    titles = "time", "tokens", "slack"
    if as_latex:
        print(latex.table(titles, map(row, plan.slack), r"\text{arc}"))
        return
    arcs = sorted(plan.slack, key=plan.slack.__getitem__)
    output.print_table(titles, map(row, arcs[: output.LONGEST]), "cause → effect")
    if len(arcs) > output.LONGEST:
        print(f"... and {len(arcs) - output.LONGEST:,} more, which --json lists")


def _print_spread(plan: Timetable, spread: Spread, as_latex: bool) -> None:
    rows = [(str(k), row) for k, row in zip(spread.steps, spread.lateness, strict=True)]
    print("lateness:")
    if as_latex:
        print(latex.tables(plan.system, rows))
    else:
        output.print_states(plan.system, rows)
    end = spread.dies_out
    print("the delay never dies out" if end is None else f"all is on time again from step {end}")
