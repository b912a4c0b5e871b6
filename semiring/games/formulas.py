"""The rates of a small game whose weights hold symbols, as formulas.

A node's rate is the minimum, over Min's choices, of the maximum over the cycles that it can then
reach. The two players may change places, so the one with fewer ways to choose goes outside.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, reduce
from itertools import pairwise, product

import numpy as np

from semiring._runtime.arrays import Array
from semiring._runtime.progress import report
from semiring._symbolic import arithmetic
from semiring._symbolic.arithmetic import Value, as_formula, as_value, too_large
from semiring._symbolic.forms import joined
from semiring._symbolic.order import are_equal
from semiring._symbolic.pruning import pruned
from semiring.errors import UndecidableError
from semiring.games.graph import Graph

MOST_NODES, MOST_STRATEGIES, MOST_TERMS = 200, 256, 1_000
_MOST_STEPS = 200_000


def rate_formulas(graph: Graph, signs: Array) -> list[Value]:
    """Every node must have an arc."""
    cycles, degrees = _cycles(graph), np.diff(graph.starts)
    counts = {sign: math.prod(degrees[signs == sign].tolist()) for sign in (-1, 1)}
    outer = min(counts, key=counts.__getitem__)
    if counts[outer] > MOST_STRATEGIES:
        raise too_large(f"max and min each have over {MOST_STRATEGIES:,} ways to choose")
    rates, places = _distinct([_rate(graph, arcs) for arcs in cycles])
    heads, spans = graph.heads.tolist(), list(pairwise(graph.starts.tolist()))
    options = [
        [[arc] for arc in range(*span)] if sign == outer else [list(range(*span))]
        for span, sign in zip(spans, signs.tolist(), strict=True)
    ]
    groups: list[set[frozenset[int]]] = [set() for _ in spans]
    for done, chosen in enumerate(product(*options)):
        report(done, counts[outer])
        allowed = {arc for arcs in chosen for arc in arcs}
        open_cycles = [
            (heads[c[0]], k) for c, k in zip(cycles, places, strict=True) if allowed >= {*c}
        ]
        for node, own in enumerate(groups):
            reached = _reached(node, chosen, heads)
            own.add(frozenset(k for member, k in open_cycles if member in reached))

    @cache
    def best_reply(group: frozenset[int]) -> Value:
        return best_of([rates[k] for k in group], -outer)

    @cache
    def formula(replies: frozenset[frozenset[int]]) -> Value:
        return best_of(list(map(best_reply, replies)), outer)

    return [formula(frozenset(own)) for own in groups]


def best_cycle_formula(graph: Graph, sign: int) -> tuple[Value, list[int]] | None:
    """The best rate, and the arcs of its cycle if one cycle is always the best."""
    cycles = _cycles(graph)
    if not cycles:
        return None
    rates = [_rate(graph, arcs) for arcs in cycles]
    best = best_of(rates, sign)
    place = place_of(best, rates)
    return best, [] if place is None else cycles[place]


def best_of(values: Sequence[Value], sign: int) -> Value:
    if not any(map(arithmetic.has_symbols, values)):
        return arithmetic.extremum(sign, values)
    return as_value(pruned(joined(sign, map(as_formula, values))))


def place_of(best: Value, values: Sequence[Value]) -> int | None:
    """The first of the values that is proved to be the best one everywhere."""
    for place, value in enumerate(values):
        with suppress(UndecidableError):
            if are_equal(value, best):
                return place
    return None


def _distinct(values: list[Value]) -> tuple[list[Value], list[int]]:
    place = {value: k for k, value in enumerate(dict.fromkeys(values))}
    return list(place), [place[value] for value in values]


def _rate(graph: Graph, arcs: list[int]) -> Value:
    delay = sum(graph.delays[arcs].tolist()) if len(graph.delays) else len(arcs)
    weight = reduce(arithmetic.plus, graph.weights[arcs].tolist())
    return arithmetic.times(Fraction(1, delay * graph.denominator), weight)


def _reached(first: int, arcs: tuple[list[int], ...], heads: list[int]) -> set[int]:
    reached, queue = {first}, [first]
    for node in queue:
        fresh = {heads[arc] for arc in arcs[node]} - reached
        reached |= fresh
        queue += fresh
    return reached


def _cycles(graph: Graph) -> list[list[int]]:
    """The arcs of every simple cycle, from its lowest node on."""
    if graph.size > MOST_NODES:
        raise too_large(f"there are over {MOST_NODES:,} nodes")
    heads, is_inner = graph.heads.tolist(), graph.inner_arcs().tolist()
    rows = [[arc for arc in range(*span) if is_inner[arc]] for span in pairwise(graph.starts)]

    def walks(first: int, node: int, path: list[int], seen: set[int]) -> Iterator[list[int] | None]:
        for arc in rows[node]:
            yield [*path, arc] if heads[arc] == first else None
            if heads[arc] > first and heads[arc] not in seen:
                yield from walks(first, heads[arc], [*path, arc], seen | {heads[arc]})

    cycles = []
    steps = (cycle for first in range(graph.size) for cycle in walks(first, first, [], set()))
    for count, cycle in enumerate(steps):
        cycles += [cycle] if cycle else []
        if len(cycles) > MOST_TERMS or count > _MOST_STEPS:
            raise too_large(f"there are over {MOST_TERMS:,} cycles, or too many paths to try")
    return cycles
