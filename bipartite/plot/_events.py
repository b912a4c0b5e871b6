"""A timed system's event graph, as both `event_graph` and `to_dot` show it."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from bipartite.plot._played import played
from bipartite.plot._style import GREEN, GREY, NODE_EDGE, NODE_FILL, NODE_KIND
from bipartite.systems.timed.system import TimedSystem

# The edge and the fill of each kind of event.
COLOURS = {kind: (NODE_EDGE[is_max], NODE_FILL[is_max]) for is_max, kind in NODE_KIND.items()} | {
    "input": (GREEN, "#CCECE3"),
    "constant": (GREY, "#EEEEEE"),
}


class Event(NamedTuple):
    label: str
    kind: str
    is_inner: bool


class Link(NamedTuple):
    cause: int
    effect: int
    time: Fraction
    tokens: int
    is_bottleneck: bool
    rate: Fraction | None
    """One arc of each bottleneck cycle carries its rate."""


def events_of(system: TimedSystem) -> tuple[list[Event], list[Link]]:
    """The variables, the inputs, the origin of any constants and then the inner nodes."""
    game, signs, rates, choice, found = played(system)
    names = system.variables + system.inputs
    clock, delays = len(names), game.delays.tolist()
    starts, heads, weights = game.starts.tolist(), game.heads.tolist(), game.weights.tolist()
    readers = np.bincount(game.heads, minlength=game.size)
    cycles = [cycle for cycle in found if clock not in cycle]
    winners = {int(choice[node]) for cycle in cycles for node in cycle}
    firsts = {min(cycle) for cycle in cycles}

    has_constants = bool(readers[clock] > 1)  # The clock always reads itself.
    shown = list(range(clock + has_constants))
    places = {node: node for node in shown}
    events, links = [], []
    for node in shown:
        if system.size <= node <= clock:
            label, kind = (names[node], "input") if node < clock else ("time 0", "constant")
            events.append(Event(label, kind, False))
            continue
        # x = min(…) may be stored as the maximum of that one term, but reads as one min event.
        body, shift = node, 0
        while starts[body + 1] == (only := starts[body]) + 1 and heads[only] > clock:
            if readers[heads[only]] > 1 or delays[only]:
                break
            body, shift = heads[only], shift + weights[only]
        kind = NODE_KIND[bool(signs[body] > 0)]
        events.append(Event(kind if node > clock else names[node], kind, node > clock))
        for arc in range(starts[body], starts[body + 1]):
            if heads[arc] not in places:
                places[heads[arc]] = len(shown)
                shown.append(heads[arc])
            time, wins = Fraction(shift + weights[arc], game.denominator), arc in winners
            tokens = 0 if heads[arc] == clock else delays[arc]
            rate = Fraction(rates[node]) if wins and node in firsts else None
            links.append(Link(places[heads[arc]], places[node], time, tokens, wins, rate))
    return events, links
