"""Draw when each event of a timed system happens, and what it waited for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bipartite._arguments import read_count
from bipartite.errors import own_errors
from bipartite.plot import _canvas as canvas
from bipartite.plot._canvas import FAINT, INK
from bipartite.plot._limits import arc_count, float_pairs, require_at_most, small_timed
from bipartite.systems.timed import simulation
from bipartite.systems.timed.simulation import EPSILON, Signal, Times
from bipartite.systems.timed.system import AnySystem, TimedSystem
from semiring import notation

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STEPS = 8
_MAX_ROWS, _MAX_ARCS = 200, 20_000
_MAX_STEPS, _MAX_MARKS, _MAX_WORK = 1_000, 20_000, 2_000_000
_LONGEST_NAME = 30
_PADDING = 0.5  # Between rows, in lanes.


class _Bar(NamedTuple):
    step: int
    start: Fraction
    end: Fraction


@own_errors
def gantt(
    system: AnySystem,
    steps: int | None = None,
    *,
    inputs: Signal | Mapping[object, Iterable[object]] | None = None,
    history: object = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a row for each event, with a mark at each x(k) and a bar over the arc that decided it.

    Each step has a colour. Bars that overlap get lanes of their own, and ε is left out.

    Args:
        system: Any system with rational times, and up to 200 events and inputs.
        steps: By default, as many as the inputs have, or 8 if none are given.
        inputs: As for `TimedSystem.simulate`.
        history: As for `TimedSystem.simulate`. The default is ε if inputs are given, and else 0.
        ax: Where to draw. The default is a new figure.
    """
    system = small_timed(system, _MAX_ROWS, _MAX_ARCS)
    names, given = system.inputs + system.variables, simulation.read_inputs(inputs, system.inputs)
    if steps is None:
        steps = _STEPS if inputs is None else len(given)
    steps = read_count(steps, "steps", 1)
    limit = min(_MAX_STEPS, _MAX_MARKS // len(names), _MAX_WORK // (arc_count(system) + 1))
    require_at_most(limit, steps, "step", " for this system")
    if history is None:
        history = 0 if inputs is None else EPSILON
    rows = _bars(system, steps, None if inputs is None else given, history)
    sources = len(system.inputs)
    rows = rows[system.size :] + rows[: system.size]

    bars = [bar for row in rows for bar in row]
    starts, ends = float_pairs(((bar.start, bar.end) for bar in bars), "a time").T
    lanes = list(map(_lanes, rows))
    edges = np.cumsum([0, *(max(row, default=0) + 1 + _PADDING for row in lanes)])
    y = np.concatenate([top + np.array(row) for top, row in zip(edges, lanes, strict=False)])
    y += (1 + _PADDING) / 2

    is_large = max(len(names), steps) > 20
    ax = canvas.axes(ax, (11 if is_large else 8, float(np.clip(0.8 + 0.17 * edges[-1], 2.6, 40))))
    from matplotlib.collections import PolyCollection

    colours = canvas.colours(steps)
    fills, wide = np.array([colours[bar.step - 1] for bar in bars], str), starts != ends
    corners = np.stack((starts, starts, ends, ends), axis=1) + 1j * (
        y[:, None] + 0.4 * np.array([-1, 1, 1, -1])
    )
    boxes = PolyCollection(list(canvas.plane(corners[wide])), gid="bars", alpha=0.7)
    boxes.set(facecolor=list(fills[wide]), edgecolor="white", linewidth=0.5)
    ax.add_collection(boxes)
    is_input = np.arange(len(bars)) < sum(map(len, rows[:sources]))
    for gid, picked, marker in (("inputs", is_input, "v"), ("events", ~is_input, "o")):
        marks = ax.scatter(
            ends[picked], y[picked], s=12 if is_large else 24, marker=marker, gid=gid, zorder=3
        )
        marks.set(facecolor=list(fills[picked]), edgecolor=INK, linewidth=0.6)

    labels = [notation.brief(name, _LONGEST_NAME) for name in names]
    ax.set_yticks((edges[:-1] + edges[1:]) / 2, labels, fontsize=9, **canvas.LITERAL)
    ax.set_yticks(edges, minor=True)
    ax.tick_params(axis="y", which="both", length=0)
    # A tall chart is far from its time axis.
    ax.tick_params(axis="x", labeltop=len(names) > 20)
    ax.grid(axis="y", which="minor", color=FAINT)
    ax.grid(axis="x", color=FAINT, linestyle=":")
    ax.set(xlabel="time", ylim=(edges[-1], 0), axisbelow=True)
    ax.spines[["top", "right"]].set_visible(False)
    entries = [canvas.entry(f"step {k}", "s", color=colour) for k, colour in enumerate(colours, 1)]
    canvas.legend(ax, canvas.abridged(entries, "steps"), loc="upper left", bbox_to_anchor=(1, 1))
    return ax


def _bars(
    system: TimedSystem, steps: int, inputs: list[Times] | None, history: object
) -> list[list[_Bar]]:
    """For each variable and then each input. A constant or an input has a bar of no length."""
    clock, rows = system._network.clock, list(system._network.rows())
    blank = [EPSILON] * len(system.inputs)
    known = [[*state, *blank, 0] for state in simulation.read_history(history, system.variables)]
    bars: list[list[_Bar]] = [[] for _ in range(clock)]
    for k, state in enumerate(system._run(steps, inputs, history), 1):
        known.append([*state, *(inputs[k - 1] if inputs else blank), 0])
        # Each node's time, and that of the cause behind it, through any inner nodes.
        spans = {node: (time, time) for node, time in enumerate(known[-1])}
        for node, is_max, terms in rows:
            found = []
            for head, weight, delay in terms:
                if head > clock:
                    time, since = spans[head]
                else:
                    time = since = known[max(0, len(known) - 1 - delay)][head]
                end = time if isinstance(time, float) else time + weight
                found.append((end, end if head == clock else since))
            spans[node] = (max if is_max else min)(found, key=itemgetter(0), default=(EPSILON,) * 2)
        for node, row in enumerate(bars):
            if not isinstance(spans[node][0], float):
                row.append(_Bar(k, Fraction(spans[node][1]), Fraction(spans[node][0])))
    return bars


def _lanes(row: list[_Bar]) -> list[int]:
    """For each bar, the first lane in which it hides no other bar or mark."""
    spans = sorted(
        (min(bar.start, bar.end), max(bar.start, bar.end), place) for place, bar in enumerate(row)
    )
    lanes, free_from = [0] * len(row), list[Fraction]()
    for low, high, place in spans:
        fits = (i for i, time in enumerate(free_from) if time <= low and time < high)
        lane = lanes[place] = next(fits, len(free_from))
        free_from[lane : lane + 1] = [high]
    return lanes
