"""Draw a box of two parameters as a map of which bottleneck rules where."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING

import numpy as np

from bipartite._arrays import Array
from bipartite.errors import InputError
from bipartite.parametric import polyhedra
from bipartite.parametric.pieces import ParametricRegions, Piece
from bipartite.parametric.polyhedra import Polyhedron
from bipartite.plot import _canvas as canvas
from bipartite.plot._limits import float_pairs, require_at_most
from bipartite.plot._style import GREY, INK
from semiring import notation

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

_MOST_PIECES = 5_000
_LONGEST_LABEL = 70
_STRENGTH = 0.55


def draw(found: ParametricRegions, given: Axes | None) -> Axes:
    if (count := len(found.parameters)) != 2:
        raise InputError(f"a map shows two parameters, not {count}; put values in for the others")
    require_at_most(_MOST_PIECES, len(found.pieces), "piece")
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
        canvas.write(ax, complex(*largest.mean(axis=0)), str(number), 10, color=INK)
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
