"""Draw a system's graph."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bipartite._arrays import Array
from bipartite.errors import own_errors
from bipartite.plot import _canvas as canvas
from bipartite.plot import _layout as layout
from bipartite.plot._diagram import Diagram, diagram_of
from bipartite.plot._dominions import Dominions, Shading, shading_of
from bipartite.plot._event_graph import event_graph
from bipartite.plot._limits import arc_count, require_at_most
from bipartite.plot._style import (
    BOTTLENECK,
    CHARACTER_WIDTH,
    GREY,
    INK,
    NODE_EDGE,
    NODE_FILL,
    NODE_KIND,
    number_text,
)
from bipartite.systems.linear import as_system
from bipartite.systems.timed.system import AnySystem, TimedSystem
from semiring import StateSpace, notation

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

_MAX_NODES, _MAX_ARCS = 200, 20_000
_MAX_WEIGHTS = 32
_LONGEST_INSIDE, _LONGEST_NAME = 4, 20
_MARKERS = {True: "o", False: "s"}
_OUTLINES = {
    True: np.exp(2j * np.pi * np.arange(48) / 48),
    False: 0.85 * layout.CORNERS,
}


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
    system, advice = as_system(system), "; to_dot() takes more"
    require_at_most(_MAX_NODES, system.size, "node", advice)
    require_at_most(_MAX_ARCS, arc_count(system), "arc", advice)
    diagram = diagram_of(system)
    count = len(diagram.nodes)
    require_at_most(_MAX_NODES, count, "node", advice)
    shading = shading_of(system, dominions)

    positions, radius = layout.node_positions(diagram), layout.node_radius(count)
    curves = layout.arc_curves(diagram, positions)
    names = [notation.brief(name, _LONGEST_NAME) for name in system.variables]
    inside = max(map(len, names)) <= _LONGEST_INSIDE
    text_height = min(0.09, 1.3 * radius)
    outside = [] if inside else [([node], name) for node, name in enumerate(names)]
    rates = [(nodes, f"rate {number_text(rate)}") for nodes, rate in diagram.cycles]
    captions = layout.captions(outside + rates, positions, curves, text_height)

    extent = np.concatenate(
        [curves.ravel(), positions + radius * (1 + 1j), positions - radius * (1 + 1j)]
        + [caption.corners for caption in captions]
    )
    # There is always room for the legend, across and below.
    left, right = extent.real.min(initial=-1) - 0.05, extent.real.max(initial=1) + 0.05
    bottom, top = extent.imag.min() - (0.45 if shading.key else 0.3), extent.imag.max() + 0.05
    inches = float(np.clip(1.7 + count / 28, 2, 4))
    ax = canvas.axes(ax, ((right - left) * inches, (top - bottom) * inches))
    points = canvas.frame(ax, (left, right), (bottom, top))

    if diagram.arcs:
        _draw_arcs(ax, diagram, curves, points)
    _draw_nodes(ax, diagram, positions, names if inside else [""] * len(names), points, shading)
    for place, (text, centre, _, degrees) in enumerate(captions):
        size, colour = text_height * points, INK if place < len(outside) else BOTTLENECK
        canvas.write(ax, centre, text, size, rotation=degrees, color=colour, va="center")
    _draw_legend(ax, diagram, shading, min(9, 0.075 * points))
    return ax


def _draw_arcs(ax: Axes, diagram: Diagram, curves: Array, points: float) -> None:
    radius = layout.node_radius(len(diagram.nodes))
    marked = np.array([arc.is_bottleneck for arc in diagram.arcs])
    canvas.arrows(
        ax, curves, marked, min(0.065, 0.7 * radius), min(0.0065, 0.07 * radius) * points, 7
    )
    if len(marked) <= _MAX_WEIGHTS:
        size = min(0.078, 1.2 * radius) * points
        for arc, point in zip(diagram.arcs, layout.weight_positions(curves), strict=True):
            colour = BOTTLENECK if arc.is_bottleneck else INK
            text = number_text(arc.weight)
            canvas.write(ax, point, text, size, color=colour, bbox=canvas.BACKING, gid="weight")


def _draw_nodes(
    ax: Axes, diagram: Diagram, positions: Array, names: list[str], points: float, shading: Shading
) -> None:
    from matplotlib.patches import Polygon

    radius = layout.node_radius(len(positions))
    labels = names + [NODE_KIND[node.is_max] for node in diagram.nodes[len(names) :]]
    size = points * radius * min(0.85, 1.65 / CHARACTER_WIDTH / max(1, *map(len, labels)))
    on_cycles = {node for cycle in diagram.cycles for node in cycle.nodes}
    for node, (name, is_max) in enumerate(diagram.nodes):
        centre, label = positions[node], labels[node]
        outline = Polygon(
            canvas.plane(centre + radius * _OUTLINES[is_max]),
            facecolor="white" if name is None else shading.fills.get(node, NODE_FILL[is_max]),
            edgecolor=BOTTLENECK if node in on_cycles else NODE_EDGE[is_max],
            linewidth=(min(0.016, 0.2 * radius) if node in on_cycles else 0.07 * radius) * points,
            linestyle=(0, (2.5, 1.5)) if name is None else "solid",
            gid=NODE_KIND[is_max],
            zorder=2,
        )
        ax.add_artist(outline)
        if label:
            canvas.write(ax, centre, label, size, color=GREY if name is None else INK)


def _draw_legend(ax: Axes, diagram: Diagram, shading: Shading, size: float) -> None:
    entries: list[tuple[Artist, str]] = []
    for is_max in sorted({node.is_max for node in diagram.nodes}, reverse=True):
        mark = canvas.sample(linestyle="none", marker=_MARKERS[is_max], markersize=size)
        fill = "white" if shading.fills else NODE_FILL[is_max]
        mark.set(markerfacecolor=fill, markeredgecolor=NODE_EDGE[is_max])
        entries.append((mark, NODE_KIND[is_max]))
    entries.append((canvas.sample(color=BOTTLENECK, linewidth=size / 4), "bottleneck cycle"))
    canvas.legend(
        ax,
        entries + shading.legend(size),
        loc="lower center",
        ncols=3,
        fontsize=size,
        handletextpad=0.5,
        borderaxespad=0,
    )
