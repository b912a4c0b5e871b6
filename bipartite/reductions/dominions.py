"""The search for disjoint dominions of Max and Min, in a graph where each node has an arc.

A dominion of a player is a set of nodes in which that player can keep the play. Two disjoint ones
grow into zeros and ones, not all the same, in which each max is the largest of the values that it
reads and each min the least. To find those is hard in general.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from bipartite._arrays import Array, numbered
from bipartite.errors import StepLimitError
from semiring._internal import Buffer, Graph, Kernel, helper, report

LIMIT = 1_000_000
_VISITS_PER_STEP = 500
"""Following up a choice in a large graph counts as a further step for each so many arcs."""
_VISITS_PER_CALL = 1 << 18
"""A kernel call ends after so many arcs, so that Ctrl-C is noticed. More are worth compiling."""

_ARCS_FOR_TWINS = 8
"""With fewer arcs a node, twins are too rare to look for."""

_OPEN = -1
_UNFINISHED, _FOUND, _NONE = range(3)
# The places of the counters that outlast a call of the kernel.
_ASSIGNED, _FOLLOWED, _DEPTH, _CONFLICT, _STEPS, _VISITS = range(6)


def max_dominion(graph: Graph, is_max: Array, limit: int) -> Array | None:
    """The mask of a dominion of Max whose complement is one of Min, or None if there is none."""
    places = _twins(graph, is_max)
    leaders = np.unique(places, return_index=True)[1]
    if 2 * len(leaders) <= graph.size:  # A full pattern of order 300 is then 25 times as fast.
        rows = graph.with_arcs(np.isin(graph.tails, leaders))
        arcs = np.unique(places[rows.tails] * len(leaders) + places[rows.heads])
        merged = Graph.from_arcs(len(leaders), *np.divmod(arcs, len(leaders)))
        found = max_dominion(merged, is_max[leaders], limit)
        return None if found is None else found[places]
    labels, is_inner = graph.components.labels, graph.inner_arcs()
    closed = np.setdiff1d(labels[graph.tails[is_inner]], labels[graph.tails[~is_inner]])
    if len(closed) > 1:
        return _attracted(graph, is_max, labels == closed[0])
    if len(graph.heads) == graph.size:  # With no choices, every node follows the one cycle.
        return None
    for guess in _one_player_dominions(graph, is_max):
        if guess.any() and not guess.all():
            return guess
    # The nodes that no cycle reads merely follow the others.
    is_core = graph.reverse.reaching(np.bincount(graph.tails[is_inner], minlength=graph.size) > 0)
    core, nodes = graph, np.arange(graph.size)
    if not is_core.all():
        core, nodes = graph.with_arcs(is_core[graph.tails]).without_bare_nodes()
    ones = _search(core, is_max[nodes], limit)
    if ones is None:
        return None
    return _attracted(graph, is_max, np.bincount(nodes[ones], minlength=graph.size) > 0)


def _twins(graph: Graph, is_max: Array) -> Array:
    """Nodes with the same owner and arcs get the same number. They have the same value."""
    if len(graph.heads) < _ARCS_FOR_TWINS * graph.size:
        return np.arange(graph.size)
    rows = (heads.tobytes() for heads in np.split(graph.heads, graph.starts[1:-1]))
    return numbered(zip(is_max.tolist(), rows, strict=True))


def _attracted(graph: Graph, owns: Array, goals: Array) -> Array:
    """The nodes from which a player can force the play to the goals."""
    is_attracted = np.zeros(graph.size, bool)
    is_attracted[graph.attractor(goals, ~owns)] = True
    return is_attracted


def _one_player_dominions(graph: Graph, is_max: Array) -> Iterator[Array]:
    """Heuristic: attract to the smallest strong component where the other player has no choice."""
    for owns in (is_max, ~is_max):
        controlled = graph.with_arcs((owns | (np.diff(graph.starts) == 1))[graph.tails])
        on_cycles = np.unique(controlled.tails[controlled.inner_arcs()])
        if len(on_cycles):
            labels, sizes = np.unique(controlled.components.labels[on_cycles], return_counts=True)
            own = _attracted(graph, owns, controlled.components.labels == labels[sizes.argmin()])
            yield own if owns is is_max else ~own


def _search(graph: Graph, is_max: Array, limit: int) -> Array | None:
    size, back = graph.size, graph.reverse
    order = np.argsort(-np.diff(back.starts), kind="stable")
    given = graph.starts, graph.heads, back.starts, back.heads, is_max.astype(np.int64), order
    state = [np.full(size, _OPEN), np.diff(graph.starts)]
    state += [np.zeros(length, np.int64) for length in (size, size, size, _VISITS + 1)]
    outcome = _UNFINISHED
    while outcome == _UNFINISHED:
        steps, visits = int(state[-1][_STEPS]), int(state[-1][_VISITS])
        if (done := steps + visits // _VISITS_PER_STEP) > limit:
            raise StepLimitError(f"gave up: the search took over {limit:,} steps; raise `limit`")
        report(done, limit)
        limits = min(steps + limit - done, 1 << 62), visits + _VISITS_PER_CALL
        outcome = _explore.run(limits + given, state, visits + len(graph.heads), _VISITS_PER_CALL)
    return state[0] == 1 if outcome == _FOUND else None


@helper
def _assign(node: int, value: int, values: Buffer, trail: Buffer, counters: Buffer) -> None:
    if values[node] == _OPEN:
        values[node], trail[counters[_ASSIGNED]] = value, node
        counters[_ASSIGNED] += 1
    elif values[node] != value:
        counters[_CONFLICT] = 1


@helper
def _assign_heads(
    node: int,
    only_open: bool,
    starts: Buffer,
    heads: Buffer,
    values: Buffer,
    trail: Buffer,
    counters: Buffer,
) -> None:
    """Give the nodes that it reads its own value."""
    counters[_VISITS] += starts[node + 1] - starts[node]
    for arc in range(starts[node], starts[node + 1]):
        if values[heads[arc]] == _OPEN or not only_open:
            _assign(heads[arc], values[node], values, trail, counters)


@Kernel
def _explore(
    most_steps: int,
    most_visits: int,
    starts: Buffer,
    heads: Buffer,
    reader_starts: Buffer,
    readers: Buffer,
    decisive: Buffer,
    order: Buffer,
    values: Buffer,
    candidates: Buffer,
    trail: Buffer,
    marks: Buffer,
    places: Buffer,
    counters: Buffer,
) -> int:
    """Choose values in `order`, follow up all that each implies, and go back at a conflict.

    One head with a node's `decisive` value gives the node that value, and `candidates` counts the
    heads that may still have it. `trail` lists the nodes as they got their values. For each open
    choice, `marks` has its place on the trail, and `places` that in `order`.
    """
    size = len(values)
    while counters[_STEPS] <= most_steps and counters[_VISITS] <= most_visits:
        depth = counters[_DEPTH]
        if counters[_CONFLICT]:
            if not depth:
                return _NONE
            # Undo the last open choice, and make the other one for good.
            mark = marks[depth - 1]
            chosen, other = trail[mark], 1 - values[trail[mark]]
            for k in range(mark, counters[_ASSIGNED]):
                node = trail[k]
                if k < counters[_FOLLOWED]:
                    for arc in range(reader_starts[node], reader_starts[node + 1]):
                        candidates[readers[arc]] += int(values[node] != decisive[readers[arc]])
                values[node] = _OPEN
            counters[_ASSIGNED] = counters[_FOLLOWED] = mark
            counters[_DEPTH], counters[_CONFLICT] = depth - 1, 0
            counters[_STEPS] += 1
            _assign(chosen, other, values, trail, counters)
        elif counters[_FOLLOWED] < counters[_ASSIGNED]:
            node = trail[counters[_FOLLOWED]]
            value = values[node]
            counters[_FOLLOWED] += 1
            counters[_VISITS] += reader_starts[node + 1] - reader_starts[node]
            if value != decisive[node] or candidates[node] == 1:
                _assign_heads(node, value == decisive[node], starts, heads, values, trail, counters)
            for arc in range(reader_starts[node], reader_starts[node + 1]):
                reader = readers[arc]
                candidates[reader] -= int(value != decisive[reader])
                if value == decisive[reader] or not candidates[reader]:
                    _assign(reader, value, values, trail, counters)
                elif candidates[reader] == 1 and values[reader] == decisive[reader]:
                    _assign_heads(reader, True, starts, heads, values, trail, counters)
        elif counters[_ASSIGNED] < size:
            place = places[depth - 1] if depth else 0
            while values[order[place]] != _OPEN:
                place += 1
            marks[depth], places[depth] = counters[_ASSIGNED], place
            counters[_DEPTH] += 1
            counters[_STEPS] += 1
            _assign(order[place], 1 - values[order[0]] if place else 1, values, trail, counters)
        else:
            for node in range(size):
                if values[node] != values[0]:
                    return _FOUND
            counters[_CONFLICT] = 1
    return _UNFINISHED
