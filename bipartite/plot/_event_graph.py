"""Draw a timed system's event graph."""

from __future__ import annotations

import textwrap
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from bipartite.errors import own_errors
from bipartite.plot import _canvas as canvas
from bipartite.plot import _grid as grid
from bipartite.plot._dominions import Dominions, Shading, shading_of
from bipartite.plot._events import COLOURS, Event, Link, events_of
from bipartite.plot._layout import CORNERS
from bipartite.plot._limits import require_at_most, small_timed
from bipartite.plot._style import BOTTLENECK, CHARACTER_WIDTH, GREY, INK, number_text
from bipartite.systems.timed.system import AnySystem
from semiring import notation

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

_MAX_NODES, _MAX_ARCS = 200, 2_000
_MAX_LABELS, _MAX_DOTS = 300, 3
_LONGEST_NAME, _LONGEST_LINE = 30, 12
_MAX_INCHES = 36
_FONT = 0.13  # In inches, as the grid is.
_MARKERS = {"max": "o", "min": "s", "input": ">", "constant": ">"}


@own_errors
def event_graph(system: AnySystem, *, ax: Axes | None = None, dominions: Dominions = False) -> Axes:
    """Draw the events, with an arrow from each cause to its effect, and the bottleneck cycles.

    An arc shows its time and a dot for each token, if there are at most 300 arcs. Max events are
    round and blue, min events square and orange, and a max or min inside an equation is hollow.
    Constants are arcs from "time 0".

    Args:
        system: Any system with rational times, and up to 200 nodes and 2,000 arcs.
        ax: Where to draw. The default is a new figure.
        dominions: As for `graph`.
    """
    advice = "; to_dot() takes more"
    system = small_timed(system, _MAX_NODES, _MAX_ARCS, advice)
    events, links = events_of(system)
    require_at_most(_MAX_NODES, len(events), "node", advice)
    shading = shading_of(system, dominions)
    names = [
        textwrap.fill(notation.brief(event.label, _LONGEST_NAME), _LONGEST_LINE) for event in events
    ]
    sizes = np.array([_size(name) + 0.1 + 0.09j for name in names])
    centres = grid.positions(sizes, links)
    curves = grid.curves(links, centres, sizes)
    rates = {link.rate for link in links if link.rate is not None}
    labels = [_label(link, len(rates) > 1) for link in links] if len(links) <= _MAX_LABELS else []
    wanted = np.array(list(map(_size, labels)), complex)
    spots = grid.label_positions(links, curves[: len(labels)], wanted, centres, sizes)

    extent = np.concatenate(
        [curves.ravel(), centres + sizes, centres - sizes, spots + wanted, spots - wanted]
    )
    # There is always room for the legend, across and below.
    left, right = extent.real.min(initial=-2) - 0.1, extent.real.max(initial=2) + 0.1
    bottom, top = extent.imag.min() - 0.6, extent.imag.max() + 0.1
    shrink = max(1, (right - left) / _MAX_INCHES, (top - bottom) / _MAX_INCHES)
    ax = canvas.axes(ax, (max(4, (right - left) / shrink), max(1, (top - bottom) / shrink)))
    points = canvas.frame(ax, (left, right), (bottom, top))
    if links:
        marked = np.array([link.is_bottleneck for link in links])
        canvas.arrows(ax, curves, marked, 0.1, 0.013 * points, 18)
    for link, label, spot in zip(links, labels, spots, strict=False):
        colour = BOTTLENECK if link.is_bottleneck else INK
        style = {"color": colour, "va": "center", "bbox": canvas.BACKING, "gid": "time"}
        canvas.write(ax, spot, label, _FONT * points, **style)
    for place, (event, name) in enumerate(zip(events, names, strict=True)):
        _draw_event(ax, event, name, centres[place], sizes[place], points, shading.fills.get(place))
    _draw_legend(ax, events, links, rates, shading, min(9, 0.12 * points))
    return ax


def _label(link: Link, with_rate: bool) -> str:
    """A rate that all bottlenecks share is left to the legend."""
    tokens = "●" * link.tokens if link.tokens <= _MAX_DOTS else f"●×{link.tokens}"
    rate = "" if link.rate is None or not with_rate else f"\nrate {number_text(link.rate)}"
    return f"{number_text(link.time)} {tokens}".strip() + rate


def _size(text: str) -> complex:
    lines = text.split("\n")
    return _FONT / 2 * complex(CHARACTER_WIDTH * max(map(len, lines)), 1.2 * len(lines))


def _draw_event(
    ax: Axes,
    event: Event,
    name: str,
    centre: complex,
    size: complex,
    points: float,
    shade: str | None,
) -> None:
    from matplotlib.patches import Polygon

    shape = size.real * CORNERS.real + 1j * size.imag * CORNERS.imag
    if event.kind == "max":
        quarters = np.exp(0.5j * np.pi * (np.arange(4)[:, None] + np.linspace(0, 1, 8)))
        radius = min(0.15, size.real)
        shape = ((shape - radius * CORNERS)[:, None] + radius * quarters).ravel()
    elif event.kind != "min":
        shape = np.append(shape - 0.08 * (CORNERS.real > 0), size.real + 0.02)
    edge, fill = COLOURS[event.kind]
    outline = Polygon(
        canvas.plane(centre + shape),
        facecolor="white" if event.is_inner else shade or fill,
        edgecolor=edge,
        linewidth=0.014 * points,
        linestyle=(0, (2.5, 1.5)) if event.is_inner else "solid",
        gid=event.kind,
        zorder=2,
    )
    ax.add_artist(outline)
    colour = GREY if event.is_inner else INK
    canvas.write(ax, centre, name, _FONT * points, color=colour, va="center", gid="event")


def _draw_legend(
    ax: Axes,
    events: list[Event],
    links: list[Link],
    rates: set[Fraction],
    shading: Shading,
    size: float,
) -> None:
    kinds = {event.kind for event in events}
    entries: list[tuple[Artist, str]] = []
    for kind, (edge, fill) in COLOURS.items():
        if kind in kinds:
            face = "white" if shading.fills else fill
            mark = canvas.sample(ls="none", marker=_MARKERS[kind], ms=size, mec=edge, mfc=face)
            entries.append((mark, kind))
    if len(links) <= _MAX_LABELS and any(link.tokens for link in links):
        entries.append((canvas.sample(ls="none", marker="o", ms=0.7 * size, color=INK), "token"))
    if rates:
        text = f"bottleneck, rate {number_text(*rates)}" if len(rates) == 1 else "bottleneck cycle"
        entries.append((canvas.sample(color=BOTTLENECK, linewidth=size / 4), text))
    canvas.legend(
        ax,
        entries + shading.legend(size),
        loc="lower center",
        ncols=3,
        fontsize=size,
        handletextpad=0.5,
        borderaxespad=0,
    )
