"""Solve a mean-payoff game on a graph, exactly: choose the numbers and the order of work."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from semiring._graphs.graph import Graph
from semiring._kernels.guide import guess_choices
from semiring._kernels.policy import OVERFLOW, Arena, Play, Scratch, iterate
from semiring._kernels.runtime import Array, Buffer, blank, buffer, can_compile
from semiring._scalars.tropical import MaxPlus
from semiring._storage.dense import Dense, check_size

_COMPILE = 1 << 14
_MAX_ALONE = np.zeros(0, np.int8)
# Most games end within this many rounds over all nodes, which is cheaper than ordering them.
_ROUNDS_UNORDERED = 64


@dataclass(frozen=True)
class Outcome:
    """Each node's optimal arc, and the root of the cycle that those arcs lead it to.

    A root r has the rate `numerator[r] / denominator[r]`, and a node that leads to it the offset
    `offset[node] / denominator[r]`, both in units of 1 / `graph.denominator`.
    """

    graph: Graph
    choice: Array
    root: Array
    offset: Array
    numerator: Array
    denominator: Array

    def roots(self) -> list[int]:
        """One node of each cycle."""
        return list((self.root == np.arange(len(self.root))).nonzero()[0].tolist())

    def rate(self, root: int) -> Fraction:
        scale = self.denominator.item(root) * self.graph.denominator
        return Fraction(self.numerator.item(root), scale)

    def cycle(self, root: int) -> list[int]:
        """The nodes of a root's cycle, from the lowest on."""
        heads, choice, nodes = self.graph.heads.item, self.choice.item, [root]
        while (node := heads(choice(nodes[-1]))) != root:
            nodes.append(node)
        first = nodes.index(min(nodes))
        return nodes[first:] + nodes[:first]

    def columns(self) -> tuple[Dense[MaxPlus], Dense[MaxPlus]]:
        """The rates and the offsets, each as an exact column."""
        rates, offsets = self.numerator[self.root], self.offset
        denominators = set(self.denominator[self.roots()].tolist())
        common = math.lcm(*denominators)
        if len(denominators) > 1:
            check_size(len(rates), common.bit_length())
            largest = max(np.abs(rates).max(), np.abs(offsets).max(), 1)
            kind = np.int64 if int(largest) * common < 1 << 62 else object
            factors = common // self.denominator[self.root].astype(kind)
            rates, offsets = rates.astype(kind) * factors, offsets.astype(kind) * factors
        scale = common * self.graph.denominator
        return (
            Dense.from_integers(MaxPlus, rates[:, None], scale),
            Dense.from_integers(MaxPlus, offsets[:, None], scale),
        )

    def tight_arcs(self) -> Array:
        """For each arc, whether it is as good as its node's choice. Delays must all be 1."""
        graph = self.graph
        p, q = self.numerator[self.root], self.denominator[self.root]
        tails, heads = graph.tails, graph.heads
        reached = q[tails] * graph.weights - p[tails] + self.offset[heads]
        same_rate = (p[tails] == p[heads]) & (q[tails] == q[heads])
        return np.asarray(same_rate & (reached == self.offset[tails]))


def solve_game(graph: Graph, signs: Array = _MAX_ALONE, choice: Array | None = None) -> Outcome:
    """Every node must have an arc, and every cycle a positive delay.

    `signs` is 1 at Max's nodes and -1 at Min's; without it, Max owns all. `choice` is where to
    start. With Max alone, a cycle that it does not hold is only ever taken for a greater rate.
    """
    arcs = len(graph.heads)
    if choice is None:
        choice = graph.starts[:-1]
        if arcs >= _COMPILE and arcs > graph.size and can_compile():
            starts = graph.starts.astype(np.uint32)
            choice = guess_choices(starts, graph.heads, graph.weights, graph.delays, signs)
    choice = choice.astype(np.uint32)
    if iterate.pays(arcs, _COMPILE, choice.dtype):
        largest = max(int(graph.weights.max()), -int(graph.weights.min()), 1)
        largest = max(largest, int(graph.delays.max(initial=1)))
        if largest * graph.size < 1 << 61:
            outcome = _run(graph, signs, choice, largest)
            if outcome is not None:
                return outcome
    outcome = _run(graph, signs, choice, 0)
    assert outcome is not None  # Python integers do not overflow.
    return outcome


def _run(graph: Graph, signs: Array, choice: Array, largest_arc: int) -> Outcome | None:
    """Iterate on machine integers, which improves `choice` in place, or on Python's.

    Returns None if the machine's would overflow.
    """
    size, compiled = graph.size, largest_arc > 0

    def given(array: Array, dtype: type) -> Buffer:
        return np.ascontiguousarray(array, dtype) if compiled else buffer(array, False)

    def blanks(*dtypes: type) -> list[Buffer]:
        return [blank(size, compiled, dtype) for dtype in dtypes]

    small, index, number = np.int8, np.uint32, np.int64
    arena = Arena(
        given(graph.starts, index),
        given(graph.heads, index),
        given(graph.weights, number),
        given(graph.delays, number),
        given(signs, small),
    )
    root, offset, numerator, denominator = blanks(index, number, number, number)
    play = Play(given(choice, index), root, offset, numerator, denominator, blank(3, compiled))
    scratch = Scratch(*blanks(small, index, number, index, index, number))
    # A call returns after this many nodes, so that Ctrl-C is noticed.
    budget = max(size, 1 << 16)
    order, ends = given(np.arange(size), index), blank(1, compiled, fill=size)
    part = calls = 0
    while part < len(ends):
        if calls == _ROUNDS_UNORDERED:
            # In this order, a change travels the length of a chain in one round.
            parts = graph.components
            order, ends = given(parts.order, index), given(parts.ends, number)
        allowed = 1 if calls < _ROUNDS_UNORDERED else budget
        part = iterate.pick(compiled)(
            arena, play, scratch, order, ends, part, allowed, calls % 2 == 0, largest_arc
        )
        if part == OVERFLOW:
            return None
        calls += 1
    kind: Any = number if compiled else object
    values = (np.asarray(array, kind) for array in (offset, numerator, denominator))
    return Outcome(graph, np.asarray(play.choice, index), np.asarray(root, index), *values)
