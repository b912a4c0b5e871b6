"""`bipartite latest`."""

from __future__ import annotations

import math

import numpy as np

from bipartite._cli import arguments, latex, output
from bipartite._cli.arguments import Options, Parser
from bipartite.errors import InputError
from bipartite.systems.timed.simulation import places_of
from bipartite.systems.timed.system import TimedSystem, as_timed
from semiring import StateSpace, notation
from semiring._internal import showing
from semiring.notation import Number

SUMMARY = "find the latest inputs that meet given due dates"
EXAMPLE = 'bipartite latest line.txt --due out="12 18 30"'


def add_options(parser: Parser) -> None:
    arguments.add_system(parser)
    parser.add_argument(
        "--due",
        action="append",
        required=True,
        metavar='NAME="T ..."',
        help="an output's due date at each step, or inf for none; repeat it for further outputs",
    )
    arguments.add_start(parser, "ε")
    arguments.add_forms(parser)


def run(options: Options) -> None:
    model = arguments.read_model(options)
    system = as_timed(model)
    if not system.inputs:
        raise InputError(arguments.NO_INPUT)
    if isinstance(model, StateSpace):
        ends = system.variables[len(model.A) :]
    else:
        causes = {arc.cause for arc in system.arcs if arc.cause != arc.effect}
        ends = tuple(name for name in system.variables if name not in causes)
    due = arguments.read_signals(options, "due", ends)
    with showing("solving"):
        latest, is_met = _latest(system, due, arguments.read_history(options, model))
    rows = [(str(k), row) for k, row in enumerate(latest, 1)]
    if options.json:
        output.print_json({"inputs": system.inputs, "latest": latest, "is_met_exactly": is_met})
    elif options.latex:
        print(latex.table(system.inputs, rows))
    else:
        output.print_table(system.inputs, rows)
        print(
            "the due dates are met exactly" if is_met else "some outputs come before they are due"
        )


def _latest(
    system: TimedSystem, due: dict[str, list[Number]], history: object
) -> tuple[list[list[str]], bool]:
    """The latest inputs as text, with inf where nothing bounds one."""
    steps = max(map(len, due.values()))
    if min(map(len, due.values())) < steps:
        raise InputError("each --due needs as many dates as the others; inf stands for none")
    dates = [list(row) for row in zip(*due.values(), strict=True)]
    places = places_of(due, system.variables, "variable")
    # Max-plus systems superpose: the history and the constants act as if there were no inputs.
    alone = system.simulate(steps, history="-inf" if history is None else history)[:, places]
    for k, i, time in alone.triples():
        if time > dates[k][i]:
            raise InputError(
                f"no inputs serve: without any, {list(due)[i]} at step {k + 1} is "
                f"{output.number(time)}, and it is due at {notation.text(dates[k][i])}"
            )
    whole, width = system.state_space(due), len(system.inputs)
    plant = StateSpace(whole.A, whole.B[:, :width], whole.C)
    latest = plant.latest_inputs(dates).x
    bounded = plant.latest_inputs([[None if x == math.inf else 0 for x in row] for row in dates]).x
    met = plant.simulate(latest).outputs + alone
    is_met = all(
        date in (math.inf, time)
        for row, times in zip(dates, met, strict=True)
        for date, time in zip(row, times.to_numbers(), strict=True)
    )
    texts = [
        np.where(bounds.filled_rows(), output.texts(times), "inf").tolist()
        for times, bounds in zip(latest, bounded, strict=True)
    ]
    return texts, is_met
