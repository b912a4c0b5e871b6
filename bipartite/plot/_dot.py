"""A system's graph in the DOT language of Graphviz."""

from __future__ import annotations

import math

from bipartite._arguments import counted
from bipartite.errors import own_errors
from bipartite.plot._diagram import Diagram, Dominions
from bipartite.plot._limits import small
from bipartite.plot._style import BOTTLENECK, GREY
from bipartite.systems.timed.system import AnySystem, TimedSystem
from semiring import notation

_MAX_ARCS = 250_000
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
    system = small(system, math.inf, _MAX_ARCS)
    diagram = Diagram(system, dominions, for_dot=True)
    lines = [
        'node [fontname="Helvetica", width=0.5, height=0.4]',
        f'edge [fontname="Helvetica", fontsize=11, color="{GREY}"]',
    ]
    if isinstance(system, TimedSystem):
        lines.append("rankdir=LR")
    lines += [
        f'key{place} [label="{label}", shape=none, style=filled, fillcolor="{fill or "white"}"]'
        for place, (label, fill) in enumerate(diagram.key.items())
    ]
    for place, (name, kind, is_inner) in enumerate(diagram.nodes):
        label, fill = (
            notation.printable(name).translate(_ESCAPES),
            diagram.fills.get(place, kind.fill),
        )
        look = "style=dashed" if is_inner else f'style=filled, fillcolor="{fill}"'
        lines.append(f'n{place} [label="{label}", shape={kind.shape}, color="{kind.edge}", {look}]')
    for tail, head, weight, tokens, is_bottleneck, rate in diagram.arrows:
        label = notation.text(weight) + (f", {counted(tokens, 'token')}" if tokens else "")
        label += "" if rate is None else rf"\nrate {notation.text(rate)}"
        lines.append(f'n{tail} -> n{head} [label="{label}"{_MARKED * is_bottleneck}]')
    return "digraph system {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"
