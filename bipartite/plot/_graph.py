"""Draw a system's graph on a circle, or its event graph on a grid."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

import numpy as np

from bipartite._arrays import Array
from bipartite.errors import own_errors
from bipartite.plot import _canvas as canvas
from bipartite.plot import _circle as circle
from bipartite.plot import _grid as grid
from bipartite.plot._canvas import BOTTLENECK, CHARACTER_WIDTH, GREY, INK, number_text
from bipartite.plot._circle import CORNERS, SAMPLES
from bipartite.plot._diagram import (
    CONSTANT,
    INPUT,
    MAX,
    MAX_NODES,
    MIN,
    TRY_DOT,
    Arrow,
    Diagram,
    Dominions,
    Kind,
)
from bipartite.plot._limits import small, small_timed
from bipartite.systems.timed.system import AnySystem, TimedSystem
from semiring import StateSpace, notation

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_ARCS, _MAX_EVENT_ARCS = 20_000, 2_000
# With more arcs than these, the weights or the times are left out.
_MAX_WEIGHTS, _MAX_TIMES = 32, 300
_MAX_DOTS = 3
_LONGEST_INSIDE, _LONGEST_NAME = 4, 20
_LONGEST_EVENT, _LONGEST_LINE = 30, 12
_MAX_INCHES = 36
_EVENT_FONT = 0.13  # In inches, as the grid is.
_OUTLINES = {MAX: np.exp(2j * np.pi * np.arange(48) / 48), MIN: 0.85 * CORNERS}
_BACKING = {"boxstyle": "round,pad=0.18", "facecolor": "white", "linewidth": 0}


@own_errors
def graph(system: AnySystem, *, ax: Axes | None = None, dominions: Dominions = False) -> Axes:
    """Draw the graph, with the bottleneck cycles of `solve(system)` and their rates.

    Max nodes are blue circles and min nodes orange squares; inner nodes of nested expressions are
    hollow. An arrow points from a node to one that it reads, as in `Solution.cycles`. Weights are
    shown if there are at most 32 arcs. A `TimedSystem` or a `StateSpace` gets its `event_graph`.

    Args:
        system: Anything that `solve` takes, with up to 200 nodes and 20,000 arcs.
        ax: Where to draw. The default is a new figure.
        dominions: Whether to fill the variables by the disjoint dominions of Max and Min. It may be
            the system's `Structure`, which saves the search.
    """
    if isinstance(system, TimedSystem | StateSpace):
        return event_graph(system, ax=ax, dominions=dominions)
    system = small(system, MAX_NODES, _MAX_ARCS, TRY_DOT)
    diagram = Diagram(system, dominions)
    count = len(diagram.nodes)
    centres, radius = circle.node_positions(diagram), circle.node_radius(count)
    curves = circle.arc_curves(diagram, centres)
    names, outside = [notation.brief(node.label, _LONGEST_NAME) for node in diagram.nodes], []
    if max(map(len, names)) > _LONGEST_INSIDE:
        outside = [([node], names[node]) for node in range(system.size)]
        names[: system.size] = [""] * system.size
    rates = [(walk, f"rate {number_text(rate)}") for walk, rate in diagram.cycles]
    text_height = min(0.09, 1.3 * radius)
    captions = circle.captions(outside + rates, centres, curves, text_height)

    sizes = np.full(count, radius * (1 + 1j))
    extent = [curves.ravel(), centres + sizes, centres - sizes, *(c.corners for c in captions)]
    inches = float(np.clip(1.7 + count / 28, 2, 4))
    ax, points = _frame(ax, extent, 1, 0.45 if diagram.key else 0.3, inches)
    head, width = min(0.065, 0.7 * radius), min(0.0065, 0.07 * radius) * points
    _draw_arrows(ax, diagram, curves, head, width, 7)
    if len(curves) <= _MAX_WEIGHTS:
        font, weights = min(0.078, 1.2 * radius), [_label(arrow) for arrow in diagram.arrows]
        spots = grid.label_positions(curves, _sizes(weights, font), centres, sizes, {})
        _write_on_arrows(ax, diagram, weights, spots, font * points, "weight")
    font = radius * min(0.85, 1.65 / CHARACTER_WIDTH / max(1, *map(len, names)))
    for place, (_, kind, is_inner) in enumerate(diagram.nodes):
        edge, width = kind.edge, 0.07 * radius
        if place in diagram.on_cycles:
            edge, width = BOTTLENECK, min(0.016, 0.2 * radius)
        outline = centres[place] + radius * _OUTLINES[kind]
        _draw_node(ax, diagram, place, outline, edge, width * points)
        if name := names[place]:
            canvas.write(ax, centres[place], name, font * points, color=GREY if is_inner else INK)
    for place, (text, centre, _, degrees) in enumerate(captions):
        size, colour = text_height * points, INK if place < len(outside) else BOTTLENECK
        canvas.write(ax, centre, text, size, rotation=degrees, color=colour, va="center")
    _draw_legend(ax, diagram, min(9, 0.075 * points), "bottleneck cycle")
    return ax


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
    diagram = Diagram(small_timed(system, MAX_NODES, _MAX_EVENT_ARCS, TRY_DOT), dominions)
    arrows, rates = diagram.arrows, {rate for _, rate in diagram.cycles}
    names = [
        textwrap.fill(notation.brief(node.label, _LONGEST_EVENT), _LONGEST_LINE)
        for node in diagram.nodes
    ]
    sizes = _sizes(names, _EVENT_FONT) + 0.1 + 0.09j
    centres = grid.positions(sizes, arrows)
    curves = grid.curves(arrows, centres, sizes)
    # A rate that all bottlenecks share is left to the legend.
    labels = [_label(arrow, len(rates) > 1) for arrow in arrows if len(arrows) <= _MAX_TIMES]
    wanted = _sizes(labels, _EVENT_FONT)
    loops = {k: centres[tail] for k, (tail, head, *_) in enumerate(arrows) if tail == head}
    spots = grid.label_positions(curves, wanted, centres, sizes, loops)

    extent = [curves.ravel(), centres + sizes, centres - sizes, spots + wanted, spots - wanted]
    ax, points = _frame(ax, extent, 2, 0.6, 1)
    font = _EVENT_FONT * points
    _draw_arrows(ax, diagram, curves, 0.1, 0.013 * points, 18)
    _write_on_arrows(ax, diagram, labels, spots, font, "time")
    for place, (_, kind, is_inner) in enumerate(diagram.nodes):
        centre, colour = centres[place], GREY if is_inner else INK
        _draw_node(ax, diagram, place, centre + _box(kind, sizes[place]), kind.edge, 0.014 * points)
        canvas.write(ax, centre, names[place], font, color=colour, va="center", gid="event")
    cycle = f"bottleneck, rate {number_text(*rates)}" if len(rates) == 1 else "bottleneck cycle"
    has_tokens = any("●" in label for label in labels)
    _draw_legend(ax, diagram, min(9, 0.12 * points), cycle if rates else "", has_tokens)
    return ax


def _label(arrow: Arrow, with_rate: bool = False) -> str:
    tokens = "●" * arrow.tokens if arrow.tokens <= _MAX_DOTS else f"●×{arrow.tokens}"
    rate = "" if arrow.rate is None or not with_rate else f"\nrate {number_text(arrow.rate)}"
    return f"{number_text(arrow.weight)} {tokens}".strip() + rate


def _sizes(texts: list[str], font: float) -> Array:
    """Half the width plus i times half the height of each text."""
    blocks = (text.split("\n") for text in texts)
    sizes = [CHARACTER_WIDTH * max(map(len, lines)) + 1.2j * len(lines) for lines in blocks]
    return np.multiply(font / 2, sizes)


def _box(kind: Kind, size: complex) -> Array:
    """An event's outline: rounded for a max, square for a min, and otherwise pointed."""
    shape: Array = size.real * CORNERS.real + 1j * size.imag * CORNERS.imag
    if kind == MAX:
        quarters = np.exp(0.5j * np.pi * (np.arange(4)[:, None] + np.linspace(0, 1, 8)))
        radius = min(0.15, size.real)
        shape = ((shape - radius * CORNERS)[:, None] + radius * quarters).ravel()
    elif kind != MIN:
        shape = np.append(shape - 0.08 * (CORNERS.real > 0), size.real + 0.02)
    return shape


def _frame(
    given: Axes | None, parts: list[Array], across: float, below: float, inches: float
) -> tuple[Axes, float]:
    """Axes around all the parts, at so many inches to a unit, and the points that a unit gets.

    There is always room for the legend: `across` to each side of 0, and `below` the parts.
    """
    extent, margin = np.concatenate(parts), across / 20
    left = extent.real.min(initial=-across) - margin
    right = extent.real.max(initial=across) + margin
    bottom, top = extent.imag.min() - below, extent.imag.max() + margin
    size = np.array([right - left, top - bottom])
    ax = canvas.axes(given, tuple(np.maximum((4, 1), size * min(inches, *_MAX_INCHES / size))))
    return ax, canvas.frame(ax, (left, right), (bottom, top))


def _draw_arrows(
    ax: Axes, diagram: Diagram, curves: Array, head: float, width: float, fade: float
) -> None:
    """The arrows that are no bottlenecks grow faint past `fade`² arrows."""
    from matplotlib.collections import LineCollection, PolyCollection

    if not diagram.arrows:
        return
    marked = np.array([arrow.is_bottleneck for arrow in diagram.arrows])
    lengths, tips = head * np.where(marked, 1.3, 1)[:, None], curves[:, -1:]
    # An arrowhead has its tip at the end of the curve, and its base on the curve's second half.
    distances, half = np.abs(curves - tips), slice(SAMPLES // 2, -1)
    base = np.abs(distances - lengths)[:, half].argmin(axis=1, keepdims=True)
    back = lengths * np.sign(np.take_along_axis(curves[:, half], base, axis=1) - tips)
    heads = tips + back * [0, 1 + 0.36j, 1 - 0.36j]
    # A line stops inside its arrowhead, or its width would blunt the tip.
    shafts = np.where(distances < 0.9 * lengths, tips + back, curves)
    for gid, picked, colour, alpha, thickness in (
        ("arcs", ~marked, GREY, np.clip(fade / np.sqrt(len(marked)), 0.05, 1), width),
        ("bottlenecks", marked, BOTTLENECK, 1, 2.6 * width),
    ):
        lines = LineCollection(list(canvas.plane(shafts[picked])), linewidths=thickness, gid=gid)
        for collection in lines, PolyCollection(list(canvas.plane(heads[picked])), linewidths=0):
            collection.set(color=colour, alpha=alpha, zorder=1)
            ax.add_collection(collection, autolim=False)


def _write_on_arrows(
    ax: Axes, diagram: Diagram, labels: list[str], spots: Array, size: float, gid: str
) -> None:
    for arrow, label, spot in zip(diagram.arrows, labels, spots, strict=False):
        colour = BOTTLENECK if arrow.is_bottleneck else INK
        canvas.write(ax, spot, label, size, color=colour, va="center", bbox=_BACKING, gid=gid)


def _draw_node(
    ax: Axes, diagram: Diagram, place: int, outline: Array, edge: str, width: float
) -> None:
    _, kind, is_inner = diagram.nodes[place]
    fill = "white" if is_inner else diagram.fills.get(place, kind.fill)
    line = (0, (2.5, 1.5)) if is_inner else "solid"
    ax.fill(
        outline.real, outline.imag, fc=fill, ec=edge, lw=width, ls=line, gid=kind.name, zorder=2
    )


def _draw_legend(
    ax: Axes, diagram: Diagram, size: float, cycle: str, has_tokens: bool = False
) -> None:
    entries, present = [], {node.kind for node in diagram.nodes}
    for kind in MAX, MIN, INPUT, CONSTANT:
        if kind in present:
            face = "white" if diagram.fills else kind.fill
            entries.append(canvas.entry(kind.name, kind.marker, ms=size, mec=kind.edge, mfc=face))
    if has_tokens:
        entries.append(canvas.entry("token", "o", ms=0.7 * size, color=INK))
    if cycle:
        entries.append(canvas.entry(cycle, color=BOTTLENECK, linewidth=size / 4))
    for label, fill in diagram.key.items():
        entries.append(canvas.entry(label, color=fill or "none", lw=size, solid_capstyle="butt"))
    canvas.legend(
        ax, entries, loc="lower center", ncols=3, fontsize=size, handletextpad=0.5, borderaxespad=0
    )
