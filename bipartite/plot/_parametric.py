"""Draw the eigenvalue and the cycle times against one parameter, or a map of two."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
import sympy

from bipartite._arrays import Array
from bipartite.errors import InputError, InputTypeError, own_errors
from bipartite.parametric import conditions, polyhedra
from bipartite.parametric.pieces import ParametricRegions, ParametricSolution, Piece
from bipartite.parametric.polyhedra import Form, Polyhedron
from bipartite.plot import _canvas as canvas
from bipartite.plot._canvas import BLUE, GREY, INK, ORANGE, number_text
from bipartite.plot._limits import coordinates, float_pairs, require_at_most
from semiring import notation

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

_RATES = {"color": ORANGE, "linewidth": 1.3}
_EIGENVALUE = {"color": BLUE, "linewidth": 2.4, "solid_capstyle": "round"}
_ISOLATED = {"color": BLUE, "linestyle": "none", "marker": "o", "clip_on": False}
_MAX_PARTS = 50_000
_MAX_PIECES = 5_000
_LONGEST_LABEL = 70
_STRENGTH = 0.55  # Of the colours on a map, where 0 is white.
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
        return _draw_map(solution, ax)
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


def _draw_map(found: ParametricRegions, given: Axes | None) -> Axes:
    """A box of two parameters, coloured by which bottleneck rules where."""
    if (count := len(found.parameters)) != 2:
        raise InputError(f"a map shows two parameters, not {count}; put values in for the others")
    require_at_most(_MAX_PIECES, len(found.pieces), "piece")
    regions = [piece._polyhedron for piece in found.pieces]
    if not all(region.is_bounded for region in regions):
        raise InputError("a map needs ranges with both ends; solve again with bounds")
    if regions[0].dimension < 2:
        raise InputError("a map needs two ranges that are more than a point")
    groups, lacking = defaultdict(list), []
    for piece, region in zip(found.pieces, regions, strict=True):
        groups[_label(found, piece)].append(region)
        if piece.eigenvalue is None:
            lacking.append(_floats(region))
    shapes = {label: list(map(_floats, polyhedra.merged(parts))) for label, parts in groups.items()}
    ax, entries = canvas.axes(given, (6.4, 5.6)), []
    from matplotlib.colors import to_rgb

    colours = canvas.colours(len(shapes))
    for number, ((label, parts), colour) in enumerate(zip(shapes.items(), colours, strict=True), 1):
        # Opaque and with an outline, so that no seam shows between the parts of one region.
        pale = 1 - _STRENGTH * (1 - np.array(to_rgb(colour)))
        for part in parts:
            (patch,) = ax.fill(*part.T, color=tuple(pale), linewidth=0.5, gid=label)
        largest = max(parts, key=lambda part: np.ptp(part, axis=0).prod())
        canvas.write(ax, complex(*largest.mean(axis=0)), str(number), 10)
        entries.append((patch, f"{number}  {notation.brief(label, _LONGEST_LABEL)}"))
    ax.margins(0)
    canvas.label_axes(ax, *(notation.brief(symbol.name) for symbol in found.parameters))
    shown = [*canvas.abridged(entries, "regions"), *_mark_lacking(ax, found, lacking)]
    canvas.legend(ax, shown, loc="upper left", bbox_to_anchor=(0, -0.12), borderaxespad=0)
    return ax


def _mark_lacking(ax: Axes, found: ParametricRegions, shapes: list[Array]) -> list[canvas.Entry]:
    """Hatch the shapes, and draw the lines and points in them at which the rates do agree."""
    entries: dict[str, Artist] = {}
    for shape in shapes:
        label = "no eigenvalue"
        (entries[label],) = ax.fill(
            *shape.T, fill=False, hatch="\\" * 2, edgecolor=GREY, linewidth=0, gid=label
        )
    for part, _ in found._eigenvalues() if shapes else ():
        if part.dimension < 2:
            label = f"eigenvalue {'on this line' if part.dimension else 'at this point'}"
            marker, line = ("none", "-") if part.dimension else ("o", "none")
            (entries[label],) = ax.plot(
                *_floats(part).T, color=INK, lw=2, ls=line, marker=marker, clip_on=False, gid=label
            )
    return [(artist, label) for label, artist in entries.items()]


def _floats(part: Polyhedron) -> Array:
    return float_pairs(part.corners, "a parameter")


def _label(found: ParametricRegions, piece: Piece) -> str:
    """Each bottleneck with its rate."""
    routes = (notation.route([found.variables[i] for i in cycle]) for cycle in piece.cycles)
    rates = (piece.cycle_time[cycle[0]] for cycle in piece.cycles)
    return "; ".join(map("{}: {}".format, routes, rates)) or "no cycle"
