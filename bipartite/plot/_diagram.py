"""A system's graph with its bottleneck cycles, for drawing and in the DOT language of Graphviz."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from bipartite._arguments import counted
from bipartite.errors import InputError, InputTypeError, own_errors
from bipartite.plot._canvas import BLUE, BOTTLENECK, GREEN, GREY, ORANGE, PALE_BLUE
from bipartite.plot._limits import require_at_most, small
from bipartite.reductions.patterns import Structure, structure
from bipartite.systems.game import game_of
from bipartite.systems.system import System
from bipartite.systems.timed.system import AnySystem, TimedSystem
from semiring import notation
from semiring._internal import solve_graph

Dominions: TypeAlias = bool | Structure[System | TimedSystem]

MAX_NODES, TRY_DOT = 200, "; to_dot() takes more"
_MAX_DOT_ARCS = 250_000
_MARKED = f', color="{BOTTLENECK}", fontcolor="{BOTTLENECK}", penwidth=2.5'
# Graphviz reads backslash escapes and HTML entities even in a quoted label.
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
# They differ in brightness too, for print and for colour-blind readers.
_DOMINION_FILLS = {"dominion of Max": "#5CC4A7", "dominion of Min": "#F5D5E7"}


class Kind(NamedTuple):
    """A kind of node, with its marker in matplotlib and its shape in Graphviz."""

    name: str
    edge: str
    fill: str
    marker: str
    shape: str


MAX = Kind("max", BLUE, PALE_BLUE, "o", "ellipse")
MIN = Kind("min", ORANGE, "#FAECCC", "s", "box")
INPUT = Kind("input", GREEN, "#CCECE3", ">", "cds")
CONSTANT = Kind("constant", GREY, "#EEEEEE", ">", "cds")


class Node(NamedTuple):
    label: str
    kind: Kind
    is_inner: bool = False
    """Whether it is a max or min inside an equation."""


class Arrow(NamedTuple):
    tail: int
    head: int
    weight: Fraction
    tokens: int
    is_bottleneck: bool
    rate: Fraction | None
    """One arrow of each bottleneck cycle carries its rate."""


class Diagram:
    """An arrow points from a node to one that it reads; in a timed system, from cause to effect.

    Attributes:
        nodes: The variables, the inputs, the origin of any constants and then the inner nodes.
        cycles: The nodes of each bottleneck cycle, with its rate.
        fills: The colour of each variable that is in a dominion.
        key: What the legend says of the dominions, each entry with its colour.
    """

    def __init__(
        self, system: System | TimedSystem, dominions: Dominions, limit: float = MAX_NODES
    ):
        # This is the game that `solve` plays. Its answer leaves out the inner nodes of the cycles.
        game = game_of(system)
        graph = game.graph
        cycle_times, _, choice, cycles = solve_graph(graph, game.signs, graph.size)
        starts, heads, weights = graph.starts.tolist(), graph.heads.tolist(), graph.weights.tolist()
        readers = np.bincount(graph.heads, minlength=graph.size)
        sources, first_inner, tokens = [], system.size, [0] * len(heads)
        if is_timed := isinstance(system, TimedSystem):
            # Constants are arcs to the game's clock, which follows the inputs and reads itself.
            clock = system.size + len(system.inputs)
            sources = [Node(name, INPUT) for name in system.inputs]
            sources += [Node("time 0", CONSTANT)] if readers[clock] > 1 else []
            first_inner = clock + 1
            tokens = np.where(graph.heads == clock, 0, graph.delays).tolist()

        shown = list(range(system.size + len(sources)))
        places = {node: node for node in shown}
        self.nodes: list[Node] = []
        terms, chosen = [], {}
        for place, node in enumerate(shown):
            if system.size <= node < first_inner:
                self.nodes.append(sources[node - system.size])
                continue
            # x = min(…) may be stored as the maximum of that one term, but reads as one min node.
            body, shift = node, 0
            while starts[body + 1] == (only := starts[body]) + 1 and heads[only] >= first_inner:
                if is_timed and (readers[heads[only]] > 1 or tokens[only]):
                    break
                body, shift = heads[only], shift + weights[only]
            kind, is_inner = MAX if game.signs[body] > 0 else MIN, node >= first_inner
            self.nodes.append(
                Node(kind.name if is_inner else system.variables[node], kind, is_inner)
            )
            chosen[place] = choice[body]
            for arc in range(starts[body], starts[body + 1]):
                if heads[arc] not in places:
                    places[heads[arc]] = len(shown)
                    shown.append(heads[arc])
                terms.append((place, arc, Fraction(shift + weights[arc], graph.denominator)))
        require_at_most(limit, len(shown), "node", TRY_DOT)

        rates = cycle_times.to_numbers()
        self.cycles = []
        for first in sorted(min(cycle) for cycle in cycles if game.clock not in cycle):
            walk = [first]
            while (place := places[heads[chosen[walk[-1]]]]) != first:
                walk.append(place)
            self.cycles.append((walk, Fraction(rates[first])))
        self.on_cycles = {place for walk, _ in self.cycles for place in walk}
        rate_at = {walk[0]: rate for walk, rate in self.cycles}

        self.arrows = []
        for place, arc, weight in terms:
            tail, head = (places[heads[arc]], place) if is_timed else (place, places[heads[arc]])
            wins = place in self.on_cycles and bool(arc == chosen[place])
            rate = rate_at.get(place) if wins else None
            self.arrows.append(Arrow(tail, head, weight, tokens[arc], wins, rate))
        self.fills, self.key = _shading(system, dominions)


def _shading(
    system: System | TimedSystem, dominions: Dominions
) -> tuple[dict[int, str], dict[str, str]]:
    if dominions is False:
        return {}, {}
    found = structure(system) if dominions is True else dominions
    if not isinstance(found, Structure):
        raise InputTypeError(f"dominions is True, False or a Structure, not {type(found).__name__}")
    if found.counterexample is not None and found.counterexample.size != system.size:
        raise InputError("the Structure is that of a system with another number of variables")
    if found.dominions is None:
        return {}, {"no disjoint dominions": ""}
    pairs = zip(found.dominions, _DOMINION_FILLS.values(), strict=True)
    return {i: fill for members, fill in pairs for i in members}, _DOMINION_FILLS


@own_errors
def to_dot(system: AnySystem, *, dominions: Dominions = False) -> str:
    """The graph that `graph` draws, as DOT text, with every weight and rate exact.

    The nodes are called n0, n1, …: the variables in the order of a state, then any inner nodes.
    A `TimedSystem` or a `StateSpace` gives its event graph, with the tokens in the labels.

    Args:
        system: Anything that `solve` takes, with up to 250,000 finite entries.
        dominions: As for `graph`.
    """
    system = small(system, math.inf, _MAX_DOT_ARCS)
    diagram = Diagram(system, dominions, math.inf)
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
        label = notation.printable(name).translate(_ESCAPES)
        fill = diagram.fills.get(place, kind.fill)
        look = "style=dashed" if is_inner else f'style=filled, fillcolor="{fill}"'
        lines.append(f'n{place} [label="{label}", shape={kind.shape}, color="{kind.edge}", {look}]')
    for tail, head, weight, tokens, is_bottleneck, rate in diagram.arrows:
        label = notation.text(weight) + (f", {counted(tokens, 'token')}" if tokens else "")
        label += "" if rate is None else rf"\nrate {notation.text(rate)}"
        lines.append(f'n{tail} -> n{head} [label="{label}"{_MARKED * is_bottleneck}]')
    return "digraph system {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"
