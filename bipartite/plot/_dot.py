"""A system's graph in the DOT language of Graphviz."""

from __future__ import annotations

from bipartite._arguments import counted
from bipartite.errors import own_errors
from bipartite.plot._diagram import diagram_of
from bipartite.plot._dominions import Dominions, Shading, shading_of
from bipartite.plot._events import COLOURS, events_of
from bipartite.plot._limits import arc_count, require_at_most, small_timed
from bipartite.plot._style import BOTTLENECK, GREY, NODE_EDGE, NODE_FILL, NODE_KIND
from bipartite.systems.linear import as_system
from bipartite.systems.system import System
from bipartite.systems.timed.system import AnySystem, TimedSystem
from semiring import StateSpace, notation

_MAX_ARCS = 250_000
_SHAPES = {True: "ellipse", False: "box"}
_MARKED = f', color="{BOTTLENECK}", fontcolor="{BOTTLENECK}", penwidth=2.5'
# Graphviz reads backslash escapes and HTML entities even in a quoted label.
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})


@own_errors
def to_dot(system: AnySystem, *, dominions: Dominions = False) -> str:
    """The graph that `graph` draws, as DOT text, with every weight and rate exact.

    The nodes are called n0, n1, …: the variables in the order of a state, then any inner nodes.
    A `TimedSystem` or a `StateSpace` gives its event graph, with the tokens in the labels.

    Args:
        system: Anything that `solve` takes, with up to 250,000 finite entries.
        dominions: As for `graph`.
    """
    lines = [
        'node [fontname="Helvetica", width=0.5, height=0.4]',
        f'edge [fontname="Helvetica", fontsize=11, color="{GREY}"]',
    ]
    if isinstance(system, TimedSystem | StateSpace):
        lines += _event_lines(small_timed(system, None, _MAX_ARCS), dominions)
    else:
        lines += _lines(as_system(system), dominions)
    return "digraph system {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _lines(system: System, dominions: Dominions) -> list[str]:
    require_at_most(_MAX_ARCS, arc_count(system), "arc")
    nodes, arcs, cycles = diagram_of(system)
    shading = shading_of(system, dominions)
    lines = _legend_lines(shading)
    for place, (name, is_max) in enumerate(nodes):
        label = NODE_KIND[is_max] if name is None else name
        fill = shading.fills.get(place, NODE_FILL[is_max])
        look = "style=dashed" if name is None else f'style=filled, fillcolor="{fill}"'
        lines.append(
            f"n{place} [label={_quoted(label)}, shape={_SHAPES[is_max]}, "
            f'color="{NODE_EDGE[is_max]}", {look}]'
        )
    rates = {cycle.nodes[0]: rf"\nrate {notation.text(cycle.rate)}" for cycle in cycles}
    for tail, head, weight, is_bottleneck in arcs:
        label, look = notation.text(weight), ""
        if is_bottleneck:
            label += rates.get(tail, "")
            look = _MARKED
        lines.append(f'n{tail} -> n{head} [label="{label}"{look}]')
    return lines


def _event_lines(system: TimedSystem, dominions: Dominions) -> list[str]:
    events, links = events_of(system)
    shading = shading_of(system, dominions)
    lines = ["rankdir=LR", *_legend_lines(shading)]
    for place, (label, kind, is_inner) in enumerate(events):
        edge, fill = COLOURS[kind]
        fill = shading.fills.get(place, fill)
        shape = _SHAPES[kind == "max"] if kind in NODE_KIND.values() else "cds"
        look = "style=dashed" if is_inner else f'style=filled, fillcolor="{fill}"'
        lines.append(f'n{place} [label={_quoted(label)}, shape={shape}, color="{edge}", {look}]')
    for cause, effect, time, tokens, is_bottleneck, rate in links:
        label = notation.text(time) + (f", {counted(tokens, 'token')}" if tokens else "")
        label += "" if rate is None else rf"\nrate {notation.text(rate)}"
        lines.append(f'n{cause} -> n{effect} [label="{label}"{_MARKED * is_bottleneck}]')
    return lines


def _legend_lines(shading: Shading) -> list[str]:
    return [
        f'key{place} [label="{label}", shape=none, style=filled, fillcolor="{fill or "white"}"]'
        for place, (label, fill) in enumerate(shading.key.items())
    ]


def _quoted(text: str) -> str:
    return f'"{notation.printable(text).translate(_ESCAPES)}"'
