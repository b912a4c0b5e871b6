"""A system's graph in the DOT language of Graphviz."""

from __future__ import annotations

from bipartite._errors import own_errors
from bipartite._systems.linear import Solvable, as_system
from bipartite.plot._limits import arc_count, require_at_most
from bipartite.plot._network import network_of
from bipartite.plot._style import BOTTLENECK, GREY, NODE_EDGE, NODE_FILL, NODE_KIND
from semiring import _internal as internal

_MAX_ARCS = 250_000
_SHAPES = {True: "ellipse", False: "box"}
# Graphviz reads backslash escapes and HTML entities even in a quoted label.
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})


@own_errors
def to_dot(system: Solvable) -> str:
    """The graph that `graph` draws, as DOT text, with every weight and rate exact.

    The nodes are called n0, n1, …: the variables in the order of a state, then any inner nodes.

    Args:
        system: Anything that `solve` takes, with up to 250,000 finite entries.
    """
    system = as_system(system)
    require_at_most(_MAX_ARCS, arc_count(system), "arc")
    nodes, arcs, cycles = network_of(system)
    lines = [
        'node [fontname="Helvetica", width=0.5, height=0.4]',
        f'edge [fontname="Helvetica", fontsize=11, color="{GREY}"]',
    ]
    for place, (name, is_max) in enumerate(nodes):
        label = NODE_KIND[is_max] if name is None else name
        look = "style=dashed" if name is None else f'style=filled, fillcolor="{NODE_FILL[is_max]}"'
        lines.append(
            f"n{place} [label={_quoted(label)}, shape={_SHAPES[is_max]}, "
            f'color="{NODE_EDGE[is_max]}", {look}]'
        )
    rates = {cycle.nodes[0]: rf"\nrate {internal.to_text(cycle.rate)}" for cycle in cycles}
    for tail, head, weight, is_bottleneck in arcs:
        label, look = internal.to_text(weight), ""
        if is_bottleneck:
            label += rates.get(tail, "")
            look = f', color="{BOTTLENECK}", fontcolor="{BOTTLENECK}", penwidth=2.5'
        lines.append(f'n{tail} -> n{head} [label="{label}"{look}]')
    return "digraph system {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _quoted(text: str) -> str:
    return f'"{internal.printable(text).translate(_ESCAPES)}"'
