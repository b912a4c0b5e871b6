"""Draw the eigenvalue and the cycle times as functions of a parameter."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
import sympy

from bipartite._arrays import Array
from bipartite.errors import InputError, InputTypeError, own_errors
from bipartite.parametric import conditions, polyhedra
from bipartite.parametric.pieces import ParametricRegions, ParametricSolution
from bipartite.parametric.polyhedra import Form, Polyhedron
from bipartite.plot import _canvas as canvas
from bipartite.plot import _regions
from bipartite.plot._limits import coordinates, require_at_most
from bipartite.plot._style import BLUE, GREY, ORANGE, number_text
from semiring import notation

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RATES = {"color": ORANGE, "linewidth": 1.3}
_EIGENVALUE = {"color": BLUE, "linewidth": 2.4, "solid_capstyle": "round"}
_ISOLATED = {"color": BLUE, "linestyle": "none", "marker": "o", "clip_on": False}
_MAX_PARTS = 50_000
_CHARACTERS_ACROSS = 60


@own_errors
def parametric(solution: ParametricSolution | ParametricRegions, *, ax: Axes | None = None) -> Axes:
    """Draw the eigenvalue against the parameter, and the distinct cycle times where there is none.

    A dot is an eigenvalue that exists at that one point. Dotted lines mark the breakpoints.
    Two parameters give a map of which bottleneck rules where, hatched where there is no eigenvalue.

    Args:
        solution: The result of `solve_parametric`, for one or two parameters with bounded ranges.
        ax: Where to draw. The default is a new figure.
    """
    if isinstance(solution, ParametricRegions):
        return _regions.draw(solution, ax)
    if not isinstance(solution, ParametricSolution):
        raise InputTypeError(
            f"expected the result of solve_parametric(), not {type(solution).__name__}"
        )
    pieces, t = solution.pieces, solution.parameter
    width = pieces[-1].domain.sup - pieces[0].domain.inf
    if not width.is_finite:
        raise InputError("a picture needs a range with both ends; solve again with bounds")
    count = (len(solution.breakpoints) + 1) * len(pieces[0].cycle_time)
    require_at_most(_MAX_PARTS, count, "linear part")
    common = conditions.where_equal((piece._polyhedron, piece._rates) for piece in pieces)
    distinct = [
        (piece._polyhedron, tuple(conditions.form_of(rate, (t,)) or ()))
        for piece in pieces
        if piece.eigenvalue is None
        for rate in dict.fromkeys(piece.cycle_time.tolist())
        if rate not in (sympy.oo, -sympy.oo)
    ]
    if not (common or distinct):
        raise InputError("there is nothing to draw: no variable reaches a cycle")
    marker = "none" if width else "o"
    layers = [
        ("cycle times (no eigenvalue)", _path(distinct), {**_RATES, "marker": marker}),
        ("eigenvalue", _path(case for case in common if case[0].dimension), _EIGENVALUE),
        (
            "isolated eigenvalue",
            _path(case for case in common if not case[0].dimension)[::3],
            _ISOLATED,
        ),
    ]

    ax = canvas.axes(ax, (6.4, 4.2))
    entries = []
    for label, points, style in layers:
        if len(points):
            (line,) = ax.plot(*points.T, gid=label)
            line.set(**style)
            entries.append((line, label))
    rules = [
        ax.axvline(float(x), color=GREY, linestyle=":", linewidth=0.9, zorder=1, gid="breakpoint")
        for x in solution.breakpoints
    ]
    entries += [(rule, "breakpoint") for rule in rules[:1]]
    _label_breakpoints(ax, solution.breakpoints, width)
    ax.margins(x=0)
    canvas.label_axes(ax, notation.brief(t.name), "rate")
    ax.spines[["top", "right"]].set_visible(False)
    canvas.legend(ax, entries, loc="best", frameon=True, edgecolor="none", framealpha=0.9)
    return ax


def _path(cases: Iterable[tuple[Polyhedron, Form]]) -> Array:
    """The graph of each form over its interval, as one line that a NaN breaks after each."""
    ends = [(pick(part.corners), form) for part, form in cases for pick in (min, max)]
    x = coordinates((end[0] for end, _ in ends), "the parameter")
    y = coordinates((polyhedra.value_at(form, end) for end, form in ends), "a cycle time")
    return np.insert(np.column_stack((x, y)), range(2, len(x) + 1, 2), np.nan, axis=0)


def _label_breakpoints(ax: Axes, breakpoints: Iterable[sympy.Expr], width: sympy.Expr) -> None:
    """Write the exact values along the top, as many as have room."""
    taken = None
    for t in breakpoints:
        text = number_text(t)
        half = width * (len(text) + 1) / (2 * _CHARACTERS_ACROSS)
        if taken is None or t - half >= taken:
            above, along_top = complex(t) + 1.01j, ax.get_xaxis_transform()
            canvas.write(ax, above, text, 9, va="bottom", transform=along_top)
            taken = t + half
