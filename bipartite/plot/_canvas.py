"""What the drawing functions share of matplotlib, which is imported only once they draw."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from bipartite._arrays import Array
from bipartite.errors import InputTypeError, MissingExtraError
from bipartite.plot._layout import arrowheads
from bipartite.plot._style import BOTTLENECK, GREY, INK, PALETTE
from semiring._internal import uninterrupted

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

Style: TypeAlias = dict[str, Any]
"""Keyword arguments of matplotlib."""

# Names are the user's own text, never mathtext or TeX.
LITERAL: Style = {"parse_math": False, "usetex": False}
BACKING = {"boxstyle": "round,pad=0.18", "facecolor": "white", "linewidth": 0}
MAX_LEGEND = 10


def axes(given: Axes | None, inches: tuple[float, float]) -> Axes:
    """The given axes, or those of a new figure."""
    try:
        with uninterrupted():
            from matplotlib.axes import Axes
            from matplotlib.figure import SubplotParams
    except ImportError as error:
        raise MissingExtraError(
            "drawing needs matplotlib: install the `plot` extra, "
            'with `pip install ".[plot]"` in a clone of semiring-bipartite',
            name="matplotlib",
        ) from error
    if isinstance(given, Axes):
        return given
    if given is not None:
        raise InputTypeError(f"ax is a matplotlib Axes, not {type(given).__name__}")
    with uninterrupted():
        from matplotlib import pyplot

    # The axes start about as large as the layout will make them, since `frame` measures them.
    margins = SubplotParams(0.03, 0.03, 0.97, 0.97)
    return pyplot.figure(figsize=inches, layout="constrained", subplotpars=margins).add_subplot()


def frame(ax: Axes, x: tuple[float, float], y: tuple[float, float]) -> float:
    """Set up a diagram with no axis lines. Returns the points to one unit, for sizing text."""
    ax.set(xlim=x, ylim=y, aspect="equal")
    ax.set_axis_off()
    box = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    pixels = min(box.width / abs(x[1] - x[0]), box.height / abs(y[1] - y[0]))
    return float(pixels * 72 / ax.figure.dpi)


def colours(count: int) -> list[str]:
    """Distinct colours: the palette's while they last, and otherwise a scale from dark to light."""
    from matplotlib import colormaps, colors

    if count <= len(PALETTE):
        return list(PALETTE[:count])
    return [colors.to_hex(colormaps["viridis"](x)) for x in np.linspace(0, 0.9, count)]


def write(ax: Axes, point: complex, text: str, size: float, **style: Any) -> None:
    style = {"ha": "center", "va": "center_baseline", "color": INK} | style
    ax.text(point.real, point.imag, text, fontsize=size, **LITERAL, **style)


def plane(points: Array) -> Array:
    """Complex numbers as pairs of coordinates."""
    return np.stack((points.real, points.imag), axis=-1)


def arrows(ax: Axes, curves: Array, marked: Array, head: float, width: float, fade: float) -> None:
    """The `marked` curves are bottlenecks. The others grow faint past `fade`² curves."""
    from matplotlib.collections import LineCollection, PolyCollection

    lengths = head * np.where(marked, 1.3, 1)
    heads = arrowheads(curves, lengths)
    # A line stops inside its arrowhead, or its width would blunt the tip.
    covered = np.abs(curves - curves[:, -1:]) < 0.9 * lengths[:, None]
    shafts = np.where(covered, heads[:, 1:].mean(axis=1, keepdims=True), curves)
    opacity = float(np.clip(fade / np.sqrt(len(marked)), 0.05, 1))
    for gid, picked, colour, alpha, thickness in (
        ("arcs", ~marked, GREY, opacity, width),
        ("bottlenecks", marked, BOTTLENECK, 1, 2.6 * width),
    ):
        lines = LineCollection(list(plane(shafts[picked])), linewidths=thickness, gid=gid)
        tips = PolyCollection(list(plane(heads[picked])), linewidths=0)
        for collection in (lines, tips):
            collection.set(color=colour, alpha=alpha, zorder=1)
            ax.add_collection(collection, autolim=False)


def sample(**style: Any) -> Line2D:
    """A line that is only shown in a legend."""
    from matplotlib.lines import Line2D

    return Line2D([], [], **style)


def abridged(entries: Sequence[tuple[Artist, str]], noun: str) -> list[tuple[Artist, str]]:
    """The legend entries, without the middle ones if there are too many."""
    if len(entries) <= MAX_LEGEND:
        return list(entries)
    kept = MAX_LEGEND // 2 - 1
    gap = (sample(linestyle="none"), f"… {len(entries) - 2 * kept:,} more {noun}")
    return [*entries[:kept], gap, *entries[-kept:]]


def legend(ax: Axes, entries: Sequence[tuple[Artist, str]], **style: Any) -> None:
    # The labels go in afterwards, because matplotlib may drop one that starts with "_".
    style = {"frameon": False, "fontsize": 9} | style
    box = ax.legend([handle for handle, _ in entries], ["?"] * len(entries), **style)
    for text, (_, label) in zip(box.get_texts(), entries, strict=True):
        text.set(text=label, **LITERAL)
