"""Draw the eigenvalue and the cycle times as functions of a parameter."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import sympy

from bipartite._arrays import Array
from bipartite.errors import InputError, InputTypeError, own_errors
from bipartite.parametric.pieces import ParametricRegions, ParametricSolution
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


class _Point(NamedTuple):
    t: Fraction
    rate: Fraction


_Segment = tuple[_Point, _Point]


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
    if not (solution.pieces[0].domain.inf.is_finite and solution.pieces[-1].domain.sup.is_finite):
        raise InputError("a picture needs a range with both ends; solve again with bounds")
    count = (len(solution.breakpoints) + 1) * len(solution.pieces[0].cycle_time)
    require_at_most(_MAX_PARTS, count, "linear part")
    bundles, is_finite = list(_bundles(solution)), solution.pieces[0].cycle_time.is_full()
    if not bundles[0]:
        raise InputError("there is nothing to draw: no variable reaches a cycle")
    common = [bundle[0] for bundle in bundles if is_finite and len(bundle) == 1]
    distinct = [line for bundle in bundles if len(bundle) > 1 or not is_finite for line in bundle]
    meetings = {point for bundle in bundles if is_finite and (point := _meeting(bundle))}
    isolated = sorted(meetings - {end for ends in common if ends[0] != ends[1] for end in ends})
    width = bundles[-1][0][1].t - bundles[0][0][0].t
    marker = "none" if width else "o"
    layers = [
        ("cycle times (no eigenvalue)", _path(distinct), {**_RATES, "marker": marker}),
        ("eigenvalue", _path([ends for ends in common if ends[0] != ends[1]]), _EIGENVALUE),
        ("isolated eigenvalue", _floats(isolated), _ISOLATED),
    ]

    ax = canvas.axes(ax, (6.4, 4.2))
    entries = []
    for label, points, style in layers:
        if len(points):
            (line,) = ax.plot(*points.T, gid=label)
            line.set(**style)
            entries.append((line, label))
    breakpoints = [_fraction(value) for value in solution.breakpoints]
    rules = [
        ax.axvline(float(t), color=GREY, linestyle=":", linewidth=0.9, zorder=1, gid="breakpoint")
        for t in breakpoints
    ]
    entries += [(rule, "breakpoint") for rule in rules[:1]]
    _label_breakpoints(ax, breakpoints, width)
    ax.margins(x=0)
    canvas.label_axes(ax, notation.brief(solution.parameter.name), "rate")
    ax.spines[["top", "right"]].set_visible(False)
    canvas.legend(ax, entries, loc="best", frameon=True, edgecolor="none", framealpha=0.9)
    return ax


def _fraction(value: sympy.Expr) -> Fraction:
    return Fraction(notation.exact(value))


def _bundles(solution: ParametricSolution) -> Iterator[list[_Segment]]:
    """The distinct cycle times between each breakpoint and the next, where all are straight."""
    pieces, t = solution.pieces, solution.parameter
    cuts = [pieces[0].domain.inf, *solution.breakpoints, pieces[-1].domain.sup]
    # The piece of a single point knows no slopes.
    wide = [piece for piece in pieces if piece.domain.inf < piece.domain.sup] or pieces
    starting_at = {piece.domain.inf: piece for piece in wide}
    for ends in pairwise(cuts):
        low, high = map(_fraction, ends)
        rates = set(starting_at[ends[0]].cycle_time.tolist()) - {sympy.oo, -sympy.oo}
        lines = [(_fraction(rate.coeff(t, 0)), _fraction(rate.coeff(t, 1))) for rate in rates]
        yield sorted({(_Point(low, a + b * low), _Point(high, a + b * high)) for a, b in lines})


def _meeting(bundle: list[_Segment]) -> _Point | None:
    """A point that lies on all the segments, which span the same interval."""
    (start, end), (other_start, other_end) = bundle[0], bundle[-1]
    if len(bundle) == 1:
        return start
    gap_before, gap_after = other_start.rate - start.rate, other_end.rate - end.rate
    if gap_before * gap_after > 0:
        return None
    share = gap_before / (gap_before - gap_after)
    rates = {left.rate + share * (right.rate - left.rate) for left, right in bundle}
    return _Point(start.t + share * (end.t - start.t), rates.pop()) if len(rates) == 1 else None


def _floats(points: list[_Point]) -> Array:
    places = coordinates((point.t for point in points), "the parameter")
    return np.column_stack((places, coordinates((point.rate for point in points), "a cycle time")))


def _path(segments: list[_Segment]) -> Array:
    """The segments as one line, which a NaN breaks after each."""
    ends = _floats([end for segment in segments for end in segment]).reshape(-1, 2, 2)
    return np.pad(ends, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2)


def _label_breakpoints(ax: Axes, breakpoints: list[Fraction], width: Fraction) -> None:
    """Write the exact values along the top, as many as have room."""
    taken = None
    for t in breakpoints:
        text = number_text(t)
        half = width * (len(text) + 1) / (2 * _CHARACTERS_ACROSS)
        if taken is None or t - half >= taken:
            above, along_top = complex(t, 1.01), ax.get_xaxis_transform()
            canvas.write(ax, above, text, 9, va="bottom", transform=along_top)
            taken = t + half
