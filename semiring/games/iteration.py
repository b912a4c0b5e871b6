"""Policy iteration under way: its state, the integers that hold it, and the order of its work."""

from __future__ import annotations

import math

import numpy as np

from semiring._runtime.arrays import Array, Buffer, blank, buffer
from semiring._runtime.integers import (
    DIVISOR_LIMIT,
    KERNEL_LIMITS,
    PLAIN,
    Numbers,
    largest,
    unpacked,
)
from semiring._runtime.progress import Report
from semiring.games.graph import Graph
from semiring.games.outcome import Outcome
from semiring.games.policy import OVERFLOW, GameArrays, Limits, Policy, Scratch, iterate

_ARCS_WORTH_COMPILING = 1 << 14
# Most games end within this many rounds over all nodes, which is cheaper than ordering them.
_ROUNDS_UNORDERED = 64
# A kernel call makes so many rounds, but visits no more nodes than this, so that Ctrl-C is noticed.
_ROUNDS_PER_CALL, _NODES_PER_CALL = 8, 1 << 16


class Iteration:
    """It runs on Python's numbers until machine code pays, and then in the narrowest that serves.

    `ends` cuts the nodes into games that are solved one after another.
    """

    def __init__(
        self, graph: Graph, signs: Array, choice: Array, ends: Array | None = None
    ) -> None:
        self._graph, self._signs, self._part, self.rounds = graph, signs, 0, 0
        self._is_ordered = ends is not None
        self._order = np.arange(graph.size, dtype=np.uint32)
        self._ends = np.array([graph.size]) if ends is None else ends
        self._sizes = graph.largest_weight, largest(graph.delays)
        longest = graph.size if ends is None else int(np.diff(ends, prepend=0).max())
        has_machine_form = graph.is_rational and self._sizes[1] * longest < DIVISOR_LIMIT
        self._bound = self._sizes[0] * longest if has_machine_form else None
        """The size that the next width must hold, or None if only Python's numbers serve."""
        self._start(choice)

    @property
    def is_done(self) -> bool:
        return self._part == len(self._ends)

    @property
    def solved(self) -> int:
        """The number of nodes whose values are final."""
        return int(self._ends[self._part - 1]) if self._part else 0

    def run(self, report: Report, most_rounds: float = math.inf) -> bool:
        """Whether it has ended within so many rounds."""
        while not self.is_done and self.rounds < most_rounds:
            report(self.solved, self._graph.size)
            self.advance(None if self._is_ordered else 1)
        return self.is_done

    def outcome(self) -> Outcome:
        policy, kind = self._policy, np.int64 if self._bits == 64 else object
        values = (
            np.asarray(unpacked(each), kind)
            for each in (policy.offset, policy.numerator, policy.denominator)
        )
        indices = np.asarray(policy.choice, np.uint32), np.asarray(policy.root, np.uint32)
        return Outcome(self._graph, *indices, *values)

    def advance(self, rounds: int | None = None) -> None:
        size = self._graph.size
        rounds = max(min(rounds or _ROUNDS_PER_CALL, _NODES_PER_CALL // size), 1)
        if not self._is_ordered and self.rounds >= _ROUNDS_UNORDERED:
            # In this order, a change travels the length of a chain in one round.
            parts, self._is_ordered = self._graph.components, True
            self._order, self._ends = parts.order, parts.ends
            self._parts = [buffer(each, bool(self._bits)) for each in (self._order, self._ends)]
        if self._bits == PLAIN and self.rounds and self._bound is not None:
            self._bound = max(self._bound, *self._policy.largest)
            # The whole state moves over, so the answer does not depend on when this happens.
            if bits := self._width(rounds):
                self._load(bits, [np.array(each, object) for each in self._policy])
        state, (order, ends) = (self._game, self._policy, self._scratch), self._parts
        self._part = iterate.pick(bool(self._bits))(
            *state, order, ends, self._part, rounds * size, self.rounds % 2 == 0, self._limits
        )
        self.rounds += rounds
        if self._part == OVERFLOW:  # The choices made so far are as good a start as any.
            self._bound, self._part = KERNEL_LIMITS[self._bits], 0
            self._start(np.asarray(self._policy.choice))

    def _start(self, choice: Array) -> None:
        zeros = np.zeros((4, self._graph.size), np.int64)
        self._load(self._width(1), [choice.astype(np.uint32), *zeros, np.zeros(3, np.int64)])

    def _width(self, rounds: int) -> int:
        """The bits of the integers for so many more rounds."""
        return iterate.width(rounds * len(self._graph.heads), _ARCS_WORTH_COMPILING, self._bound)

    def _load(self, bits: int, policy: list[Array]) -> None:
        """Lay the game out for the kernel, with the fields of a `Policy`."""
        graph, compiled = self._graph, bits != PLAIN

        def given(array: Array, dtype: type) -> Buffer:
            return np.ascontiguousarray(array, dtype) if compiled else array.tolist()

        def numbers(array: Array) -> Buffer:
            return Numbers(array).in_width(bits)

        small, index, count = np.int8, np.uint32, np.int64
        choice, root, offset, numerator, denominator, largest_met = policy
        self._bits = bits
        self._policy = Policy(
            given(choice, index),
            given(root, index),
            numbers(offset),
            numbers(numerator),
            given(denominator, count),
            numbers(largest_met),
        )
        self._game = GameArrays(
            given(graph.starts, index),
            given(graph.heads, index),
            graph.numbers.in_width(bits),
            given(graph.delays, count),
            given(self._signs, small),
        )
        mark, stack, cursor, tied, successor = (
            blank(graph.size, compiled, dtype) for dtype in (small, index, count, index, index)
        )
        gain = numbers(np.zeros(graph.size, count))
        self._scratch = Scratch(mark, stack, cursor, tied, successor, gain)
        self._parts = [buffer(each, compiled) for each in (self._order, self._ends)]
        sizes = (*self._sizes, KERNEL_LIMITS[bits]) if compiled else (0, 0, 0)
        self._limits = Limits(*map(float, sizes))
