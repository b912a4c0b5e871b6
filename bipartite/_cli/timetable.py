"""`bipartite timetable`."""

from __future__ import annotations

from bipartite._cli import arguments, latex, output
from bipartite._cli.arguments import Commands, Options
from bipartite.algorithms.periodic import MAX_STEPS
from bipartite.eigenspace.timetable import Spread, Timetable
from bipartite.errors import InputError
from bipartite.systems.timed.system import Arc, as_timed
from semiring import notation
from semiring._internal import showing


def add_command(commands: Commands) -> None:
    parser = arguments.command(
        commands,
        "timetable",
        "check a periodic timetable: its margin, its slack, and how a delay spreads",
        'bipartite timetable line.csv --start "0 4 7" --period 6 --delay cut=3',
        run,
    )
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
    start = arguments.read_times(options, system.variables)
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
    late = output.listing(list(map(shown, plan.late)))
    verdict = "can be kept" if plan.is_feasible else f"cannot be kept: {late} would be late"
    print("the timetable", verdict)
    print(f"least period: {output.number(least)}; margin: {output.number(plan.margin)}")
    (_print_slack_latex if options.latex else _print_slack)(plan)
    if spread is not None:
        _print_spread(plan, spread, options.latex)


def _arc_text(arc: Arc) -> str:
    return f"{'a constant' if arc.cause is None else arc.cause} → {arc.effect}"


def _numbers(plan: Timetable, arc: Arc) -> list[str]:
    return [output.number(x) for x in (arc.time, arc.tokens, plan.slack[arc])]


def _print_slack(plan: Timetable) -> None:
    """The tightest arcs first."""
    arcs = sorted(plan.slack, key=plan.slack.__getitem__)
    shown = arcs[: output.LONGEST]
    rows = ((notation.printable(_arc_text(arc)), _numbers(plan, arc)) for arc in shown)
    output.print_table(["time", "tokens", "slack"], rows, "cause → effect")
    if len(arcs) > output.LONGEST:
        print(f"... and {len(arcs) - output.LONGEST:,} more, which --json lists")


def _print_slack_latex(plan: Timetable) -> None:
    def label(arc: Arc) -> str:
        return rf"{latex.as_text(arc.cause or 'a constant')} \to {latex.as_text(arc.effect)}"

    rows = ((label(arc), _numbers(plan, arc)) for arc in plan.slack)
    print(latex.table(["time", "tokens", "slack"], rows, r"\text{arc}"))


def _print_spread(plan: Timetable, spread: Spread, as_latex: bool) -> None:
    rows = [(str(k), row) for k, row in zip(spread.steps, spread.lateness, strict=True)]
    print("lateness:")
    if as_latex:
        print(latex.tables(plan.system, rows))
    else:
        output.print_states(plan.system, rows)
    end = spread.dies_out
    print("the delay never dies out" if end is None else f"all is on time again from step {end}")
