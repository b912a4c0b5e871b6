"""A discounted game in floats, with value iteration and policy iteration on it.

A round of policy iteration visits only the *stale* nodes: those whose path has a new choice on it.
`initial_policy` says what this is for.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from semiring._kernels.sparse import by_row, row_starts
from semiring._runtime.arrays import Array
from semiring._runtime.kernel import Kernel, helper

Index: TypeAlias = int | np.uint32 | np.uint64

_FRESH, _STALE, _OPEN = range(3)
_SWITCHED, _WAITING, _VISITS = range(3)
# A kernel call ends after so many nodes, so that Ctrl-C is noticed.
_BUDGET = 1 << 21
# Passes over all nodes after which a horizon is left, in case rounding keeps it from settling.
_MOST_PASSES = 400
ROUNDING = 2.0**-48
# Rounding gathers along a path, which is seldom longer than this.
_LONGEST_PATH = 4096


class DiscountedGraph(NamedTuple):
    """Node i has the arcs from `starts[i]` on. `decays` has one entry if all are equal.

    An arc offers its gain, plus its decay times the value of its head.
    """

    starts: Array
    tails: Array
    heads: Array
    gains: Array
    decays: Array


class Nodes(NamedTuple):
    """Each node's value, and its chosen arc with that arc's head, gain and decay."""

    signs: Array
    value: Array
    choice: Array
    successor: Array
    gain: Array
    decay: Array


class _Work(NamedTuple):
    """`stale` starts with the nodes that have switched, and `waiting` holds Min's that may.

    `counts` has the lengths of those two lists, and the number of nodes visited.
    """

    mark: Array
    stale: Array
    stack: Array
    rivals: Array
    listed: Array
    is_listed: Array
    waiting: Array
    counts: Array


class Discounted:
    """A game with choices and values. A typical gain is about 1 in size."""

    def __init__(
        self, starts: Array, heads: Array, gains: Array, signs: Array, choice: Array
    ) -> None:
        self.size, index = len(signs), np.uint32
        tails = np.repeat(np.arange(self.size, dtype=index), np.diff(starts))
        self.arcs = DiscountedGraph(starts.astype(index), tails, heads, gains, np.ones(1))
        value, decay = np.zeros((2, self.size))
        self.nodes = Nodes(signs, value, choice.astype(index), heads[choice], gains[choice], decay)
        self.tolerance = 0.0
        """The rounding that a value may have gathered."""

    def discount(self, decays: Array, horizon: float) -> None:
        """An arc of a typical delay has the decay exp(−1 / `horizon`). The values become stale."""
        self.arcs = self.arcs._replace(decays=decays)
        self.tolerance = min(horizon, _LONGEST_PATH) * ROUNDING
        self.nodes.decay[:] = self.decays_of(self.nodes.choice)

    def lower_gains(self, amount: float) -> None:
        self.arcs.gains[:] -= amount
        self.nodes.gain[:] -= amount

    def typical_value(self) -> float:
        return float(np.median(self.nodes.value[:: self.size // 999 | 1]))

    def decays_of(self, arcs: Array) -> Array:
        decays = self.arcs.decays
        return decays[arcs] if len(decays) > 1 else decays

    def choose(self, nodes: Array | slice, arcs: Array) -> None:
        _, _, choice, successor, gain, decay = self.nodes
        choice[nodes], successor[nodes] = arcs, self.arcs.heads[arcs]
        gain[nodes], decay[nodes] = self.arcs.gains[arcs], self.decays_of(arcs)

    def iterate_values(self, sweeps: int) -> None:
        """In a sweep, each node in turn takes its best arc, and that arc's offer."""
        for _ in range(sweeps):
            _sweep.compiled(self.arcs, self.nodes)
        self.choose(slice(None), self.nodes.choice)

    def iterate_policies(self) -> float:
        """Find the best choices and their values. Returns the work, in passes over the nodes."""
        (order, firsts, tails, heads), work = self._reversed, self._work
        into = DiscountedGraph(firsts, tails, heads, self.arcs.gains[order], self.decays_of(order))
        # Every value is stale. It will seem to have lost, so that its node looks at all its arcs.
        work.stale[: self.size], work.mark[:] = np.arange(self.size), _STALE
        self.nodes.value[:] = self.nodes.signs * np.inf
        work.is_listed[:], work.counts[:] = False, (self.size, 0, 0)
        while work.counts[_VISITS] < _MOST_PASSES * self.size:
            if _iterate_policies.compiled(self.arcs, into, self.nodes, work, self.tolerance):
                break
        return float(work.counts[_VISITS] / self.size)

    @cached_property
    def _reversed(self) -> tuple[Array, Array, Array, Array]:
        """The arcs in the order of their heads, each node's first of them, and their two ends."""
        tails, heads = self.arcs.tails, self.arcs.heads
        order = by_row(heads)
        return order, row_starts(heads, self.size).astype(np.uint32), tails[order], heads[order]

    @cached_property
    def _work(self) -> _Work:
        stale, stack, listed, waiting = np.empty((4, self.size + 1), np.uint32)
        mark, is_listed = np.empty(self.size, np.int8), np.empty(self.size, np.bool_)
        rivals, counts = np.empty(len(self.arcs.heads) + 1, np.uint32), np.empty(3, np.int64)
        return _Work(mark, stale, stack, rivals, listed, is_listed, waiting, counts)


@Kernel
def _sweep(arcs: DiscountedGraph, nodes: Nodes) -> None:
    for node in range(len(nodes.signs)):
        sign, top = float(nodes.signs[node]), -np.inf
        best: Index = np.uint64(nodes.choice[node])
        for arc in arcs_of(arcs, np.uint64(node)):
            offer = sign * offer_of(arcs, nodes.value, arc)
            best, top = (arc, offer) if offer > top else (best, top)
        nodes.value[node], nodes.choice[node] = sign * top, best


@Kernel
def _iterate_policies(
    out: DiscountedGraph, into: DiscountedGraph, nodes: Nodes, work: _Work, tolerance: float
) -> bool:
    """Max replies in full, and then Min moves. Returns False if the budget ran out first."""
    counts, budget = work.counts, work.counts[_VISITS] + _BUDGET
    while counts[_SWITCHED] and counts[_VISITS] < budget:
        stale, rivals = _mark_stale(into, nodes, work)
        counts[_VISITS] += stale + 16
        listed = _evaluate(nodes, work, stale, tolerance)
        for arc in work.rivals[:rivals]:
            if _advantage(into, nodes, arc) > tolerance:
                listed = _enlist(nodes, work, into.tails[arc], listed, False)
        counts[_SWITCHED] = _improve(out, into, nodes, work, listed, False, tolerance)
        if not counts[_SWITCHED]:
            listed, counts[_WAITING] = counts[_WAITING], 0
            for place in range(listed):
                work.listed[place] = work.waiting[place]
            counts[_SWITCHED] = _improve(out, into, nodes, work, listed, True, tolerance)
    return not counts[_SWITCHED]


@helper
def decay_of(arcs: DiscountedGraph, arc: Index) -> float:
    decay: float = arcs.decays[arc if len(arcs.decays) > 1 else np.uint64(0)]
    return decay


@helper
def offer_of(arcs: DiscountedGraph, value: Array, arc: Index) -> float:
    """The value that the arc would give its tail."""
    offer: float = arcs.gains[arc] + decay_of(arcs, arc) * value[arcs.heads[arc]]
    return offer


@helper
def arcs_of(arcs: DiscountedGraph, node: Index) -> range:
    """Unsigned indices need no test for counting from the end."""
    return range(np.uint64(arcs.starts[node]), np.uint64(arcs.starts[node + np.uint32(1)]))


@helper
def _advantage(arcs: DiscountedGraph, nodes: Nodes, arc: int) -> float:
    """By how much the arc's owner prefers it to its present value, beyond that value's rounding."""
    tail = arcs.tails[arc]
    own = nodes.value[tail]
    advantage: float = nodes.signs[tail] * (
        offer_of(arcs, nodes.value, arc) - own
    ) - ROUNDING * abs(own)
    return advantage


@helper
def _mark_stale(into: DiscountedGraph, nodes: Nodes, work: _Work) -> tuple[int, int]:
    """List the nodes whose path meets a switch, and the arcs into them that are not chosen."""
    stale, rivals, mark, successor = work.stale, work.rivals, work.mark, nodes.successor
    count, found, place = work.counts[_SWITCHED], 0, 0
    while place < count:
        node = stale[np.uint64(place)]
        place += 1
        for arc in arcs_of(into, node):
            # Both lists are written and then perhaps advanced, which takes no branch.
            tail = stale[np.uint64(count)] = into.tails[arc]
            rivals[np.uint64(found)] = arc
            follows = successor[tail] == node
            count += follows & (mark[tail] == _FRESH)
            found += (not follows) | (into.gains[arc] != nodes.gain[tail]) | (len(into.decays) > 1)
            mark[tail] |= follows
    return count, found


@helper
def _evaluate(nodes: Nodes, work: _Work, count: int, tolerance: float) -> int:
    """Give each stale node its path's value, and list those that have lost by it."""
    signs, value, _, successor, gain, decay = nodes
    mark, stack, listed = work.mark, work.stack, 0
    for start in work.stale[:count]:
        depth, node = 0, start
        while mark[node] == _STALE:
            mark[node], stack[np.uint64(depth)] = _OPEN, node
            depth += 1
            node = successor[node]
        here = value[node]
        if mark[node] == _OPEN:
            total, loss, other = gain[node], 1 - decay[node], successor[node]
            while other != node:
                total += (1 - loss) * gain[other]
                loss += (1 - loss) * (1 - decay[other])
                other = successor[other]
            here = total / max(loss, 2.0**-53)
        while depth:
            depth -= 1
            node = stack[np.uint64(depth)]
            here = gain[node] + decay[node] * here
            if signs[node] * (here - value[node]) < -tolerance:
                listed = _enlist(nodes, work, node, listed, False)
            mark[node], value[node] = _FRESH, here
    return listed


@helper
def _enlist(nodes: Nodes, work: _Work, node: int, listed: int, min_moves: bool) -> int:
    """Have a node look at its arcs: now, or if it is Min's, at Min's next move."""
    if work.is_listed[node]:
        return listed
    work.is_listed[node] = True
    if min_moves or nodes.signs[node] > 0:
        work.listed[np.uint64(listed)] = node
        return listed + 1
    work.waiting[np.uint64(work.counts[_WAITING])] = node
    work.counts[_WAITING] += 1
    return listed


@helper
def _improve(
    out: DiscountedGraph,
    into: DiscountedGraph,
    nodes: Nodes,
    work: _Work,
    listed: int,
    min_moves: bool,
    least: float,
) -> int:
    """Let the listed nodes take their best arcs, and those that then want to. Count them."""
    signs, value, choice, successor, gain, decay = nodes
    switched = place = 0
    while place < listed:
        node = work.listed[np.uint64(place)]
        place += 1
        sign = signs[node]
        best: Index = np.uint64(choice[node])
        top = sign * offer_of(out, value, best)
        top += least + ROUNDING * abs(top)
        for arc in arcs_of(out, node):
            offer = sign * offer_of(out, value, arc)
            best, top = (arc, offer) if offer > top else (best, top)
        if best == choice[node]:
            continue
        choice[node], successor[node], gain[node] = best, out.heads[best], out.gains[best]
        decay[node] = decay_of(out, best)
        work.mark[node], work.stale[np.uint64(switched)], value[node] = _STALE, node, sign * top
        switched += 1
        for arc in arcs_of(into, node):
            if _advantage(into, nodes, arc) > least:
                listed = _enlist(nodes, work, into.tails[arc], listed, min_moves)
    for node in work.listed[:listed]:
        work.is_listed[node] = False
    return switched
