"""Draw the states of a system against its cycle times."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import chain, cycle
from typing import TYPE_CHECKING, cast

import numpy as np
import sympy

from bipartite._arguments import Entries, read_count, require_rational
from bipartite.errors import own_errors
from bipartite.plot import _canvas as canvas
from bipartite.plot._canvas import INK, PALETTE, number_text
from bipartite.plot._limits import (
    arc_count,
    require_at_most,
    require_drawable,
    small_timed,
)
from bipartite.solver.solution import solve
from bipartite.systems.game import game_of
from bipartite.systems.linear import LinearSystem, as_system
from bipartite.systems.system import System
from bipartite.systems.timed.simulation import read_history
from bipartite.systems.timed.system import AnySystem, TimedSystem
from semiring import StateSpace, notation

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_VARIABLES, _MAX_ARCS = 1_000, 500_000
_MAX_WORK = 50_000_000
_MAX_MARKED_STEPS = 60
_MARKERS = "os^vDP"
_NAMES_LISTED = 3
_HOLLOW: canvas.Style = {"markersize": 4, "markerfacecolor": "none", "markeredgewidth": 0.8}
_DASHED: canvas.Style = {"color": INK, "lw": 0.8, "dashes": (5, 3)}


@own_errors
def trajectories(
    system: AnySystem, *, steps: int = 30, start: object = None, ax: Axes | None = None
) -> Axes:
    """Draw each variable's x(k), and dashed, the line x(0) + k·χ of its cycle time χ.

    Up to six variables have a colour each. Beyond that, those of one rate share a colour.

    Args:
        system: Anything that `solve` takes, with up to 1,000 variables.
        steps: The last k.
        start: x(0). The default is zeros. For a timed system, whose inputs count as ε, it is
            the `history` of `TimedSystem.simulate`.
        ax: Where to draw. The default is a new figure.
    """
    steps = read_count(steps, "steps", 1)
    if isinstance(system, TimedSystem | StateSpace):
        system = small_timed(system, _MAX_VARIABLES, _MAX_ARCS)
        history = 0 if start is None else start
        past = read_history(history, system.variables)
        _require_small(system, chain(*past), steps)
        states = np.array([past[-1], *system._run(steps, None, history)], float)
    else:
        system = as_system(system)
        first = system._read_start(cast("Entries | None", start))
        require_at_most(_MAX_VARIABLES, system.size, "variable")
        require_at_most(_MAX_ARCS, arc_count(system), "finite entry")
        require_rational([*system._expressions(), *first.expressions()], "a picture")
        _require_small(system, first.to_numbers(), steps)
        states = np.array([state.to_numpy(float) for state in system.orbit(steps, start=first)])
    answer = solve(system)
    rates, slopes = answer.cycle_time.tolist(), answer.cycle_time.to_numpy(float)

    ax = canvas.axes(ax, (7, 4))
    names, groups, entries = system.variables, _groups(rates), []
    marked = len(groups) == system.size <= len(_MARKERS) and steps <= _MAX_MARKED_STEPS
    for group, colour, marker in zip(groups, canvas.colours(len(groups)), cycle(_MARKERS)):
        width = 1.1 if len(group) == 1 else 0.7
        for i in group:
            (line,) = ax.plot(states[:, i], color=colour, linewidth=width, gid=names[i], **_HOLLOW)
            line.set_marker(marker if marked else "none")
        label = f"{_listed([names[i] for i in group])}: rate {number_text(rates[group[0]])}"
        entries.append((line, label))
    # The dashed lines run on, so that they show even where the states lie on them.
    last = 1.1 * steps
    for origin, slope in sorted(set(zip(states[0], slopes, strict=True))):
        if math.isfinite(origin) and math.isfinite(slope):
            ax.plot([0, last], [origin, origin + last * slope], gid="cycle time", **_DASHED)

    value = answer.eigenvalue
    unequal = "no finite eigenvector" if isinstance(system, LinearSystem) else "no eigenvalue"
    title = unequal if value is None else f"eigenvalue {number_text(value)}"
    ax.set(xlabel="step $k$", ylabel="$x(k)$", title=title, xlim=(0, last))
    ax.locator_params(axis="x", integer=True, steps=[1, 2, 5, 10])
    ax.spines[["top", "right"]].set_visible(False)
    shown = [*canvas.abridged(entries, "rates"), canvas.entry("x(0) + k · rate", **_DASHED)]
    canvas.legend(ax, shown, loc="upper left", bbox_to_anchor=(1, 1))
    return ax


def _require_small(
    system: System | TimedSystem, start: Iterable[notation.Number], steps: int
) -> None:
    """Refuse numbers that floats cannot hold, and a run that would take long."""
    # A timed arc is a step of Python, which costs as much as many entries of a product.
    if isinstance(system, TimedSystem):
        name, arc_cost, products = "a time", 20, 1
    else:
        name, arc_cost, products = "an entry of the system", 1, len(system.parts)
    graph, finite = game_of(system).graph, [x for x in start if not isinstance(x, float)]
    require_drawable(max([0, *finite, *(-x for x in finite)]), "an entry of the start")
    require_drawable(int(np.abs(graph.weights).max(initial=0)) // graph.denominator + 1, name)
    # Work is counted in short entries. A long one, a product and a drawn point each cost several.
    bits = math.lcm(graph.denominator, *(x.denominator for x in finite)).bit_length()
    work = (arc_cost * len(graph.heads) + 100 * system.size) * (1 + bits // 256) + 2_000 * products
    require_at_most(_MAX_WORK // work, steps, "step", " for this system")


def _groups(rates: list[sympy.Expr]) -> list[list[int]]:
    """The variables that share a colour, the fastest first."""
    by_rate: dict[sympy.Expr, list[int]] = {rate: [] for rate in sorted(set(rates), reverse=True)}
    for i, rate in enumerate(rates):
        by_rate[rate].append(i)
    if len(rates) <= len(PALETTE):
        return [[i] for group in by_rate.values() for i in group]
    return list(by_rate.values())


def _listed(names: list[str]) -> str:
    shown = names if len(names) <= _NAMES_LISTED else names[: _NAMES_LISTED - 1]
    text = ", ".join(notation.brief(name, 20) for name in shown)
    return text if shown is names else f"{text} and {len(names) - len(shown):,} more"
