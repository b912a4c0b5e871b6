"""A system's graph with its bottleneck cycles, as both `graph` and `to_dot` show it."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from bipartite.plot._limits import require_rational
from bipartite.plot._played import played
from bipartite.systems.system import System


class Node(NamedTuple):
    name: str | None
    """None for an inner node of a nested expression."""
    is_max: bool


class Arrow(NamedTuple):
    """The node `tail` has the term `weight` + `head`."""

    tail: int
    head: int
    weight: Fraction
    is_bottleneck: bool


class Bottleneck(NamedTuple):
    nodes: list[int]
    rate: Fraction


class Diagram(NamedTuple):
    """The variables come first among the nodes. No two arcs have the same tail and head."""

    nodes: list[Node]
    arcs: list[Arrow]
    cycles: list[Bottleneck]


def diagram_of(system: System) -> Diagram:
    require_rational(system._expressions())
    # This is the game that `solve` plays. Its answer leaves out the inner nodes of the cycles.
    game, signs, rates, choice, found = played(system)
    starts, heads, weights = game.starts.tolist(), game.heads.tolist(), game.weights.tolist()
    names, shown = system.variables, list(range(system.size))
    places = {node: node for node in shown}
    nodes, terms, chosen = [], [], []
    for node in shown:
        # x′ = min(…) is stored as the maximum of that one term, but reads as one min node.
        body, shift = node, 0
        while starts[body + 1] - starts[body] == 1 and heads[starts[body]] >= system.size:
            body, shift = heads[starts[body]], shift + weights[starts[body]]
        own = range(starts[body], starts[body + 1])
        for arc in own:
            if heads[arc] not in places:
                places[heads[arc]] = len(shown)
                shown.append(heads[arc])
        nodes.append(Node(names[node] if node < system.size else None, bool(signs[body] > 0)))
        terms.append({places[heads[arc]]: shift + weights[arc] for arc in own})
        arc = choice[body]
        chosen.append(node if arc < 0 else places[heads[arc]])

    cycles = []
    for first, *_ in found:
        walk = [first]
        while chosen[walk[-1]] != walk[0]:
            walk.append(chosen[walk[-1]])
        cycles.append(Bottleneck(walk, Fraction(rates[first])))
    marked = {(node, chosen[node]) for cycle in cycles for node in cycle.nodes}
    arcs = [
        Arrow(tail, head, Fraction(weight, game.denominator), (tail, head) in marked)
        for tail, row in enumerate(terms)
        for head, weight in row.items()
    ]
    return Diagram(nodes, arcs, sorted(cycles))
