"""Policy iteration under way: its state, the integers that hold it, and the order of its work."""

from __future__ import annotations

import numpy as np

from semiring._runtime.arrays import Array, Buffer, blank, buffer
from semiring._runtime.integers import (
    DIVISOR_LIMIT,
    KERNEL_LIMITS,
    dtype_of,
    largest,
    packed,
    unpacked,
    widths_for,
)
from semiring.games.graph import Graph
from semiring.games.heuristics.guess import Report
from semiring.games.outcome import Outcome
from semiring.games.policy import OVERFLOW, Arena, Limits, Play, Scratch, iterate

_ARCS_WORTH_COMPILING = 1 << 14
_PYTHON = 0
"""The width of Python's own numbers, which have no limit."""
# Most games end within this many rounds over all nodes, which is cheaper than ordering them.
_ROUNDS_UNORDERED = 64
# A stride is so many rounds, but visits no more nodes than this, so that Ctrl-C is noticed.
_STRIDE_ROUNDS, _STRIDE_NODES = 8, 1 << 16


class Iteration:
    """It runs on Python's numbers until machine code pays, and then in the narrowest that serves.

    `ends` cuts the nodes into games that are solved one after another.
    """

    def __init__(
        self, graph: Graph, signs: Array, choice: Array, ends: Array | None = None
    ) -> None:
        self._graph, self._signs, self._part, self._rounds = graph, signs, 0, 0
        self._is_ordered = ends is not None
        self._order = np.arange(graph.size, dtype=np.uint32)
        self._ends = np.array([graph.size]) if ends is None else ends
        self._sizes = graph.largest_weight, largest(graph.delays)
        longest = graph.size if ends is None else int(np.diff(ends, prepend=0).max())
        has_machine_form = not graph.is_real and self._sizes[1] * longest < DIVISOR_LIMIT
        self._widths = widths_for(self._sizes[0] * longest) if has_machine_form else []
        self._start(choice)

    @property
    def is_done(self) -> bool:
        return self._part == len(self._ends)

    @property
    def solved(self) -> int:
        """The number of nodes whose values are final."""
        return int(self._ends[self._part - 1]) if self._part else 0

    def run(self, report: Report, most_rounds: int | None = None) -> bool:
        """Whether it has ended within so many rounds."""
        while not self.is_done and (most_rounds is None or self._rounds < most_rounds):
            report(self.solved, self._graph.size)
            self._advance(_STRIDE_ROUNDS if self._is_ordered else 1)
        return self.is_done

    def stride(self) -> None:
        self._advance(_STRIDE_ROUNDS)

    def outcome(self) -> Outcome:
        play, kind = self._play, np.int64 if self._bits == 64 else object
        values = (
            np.asarray(each if isinstance(each, list) else unpacked(each), kind)
            for each in (play.offset, play.numerator, play.denominator)
        )
        indices = np.asarray(play.choice, np.uint32), np.asarray(play.root, np.uint32)
        return Outcome(self._graph, *indices, *values)

    def _advance(self, rounds: int) -> None:
        size = self._graph.size
        rounds = max(min(rounds, _STRIDE_NODES // size), 1)
        if not self._is_ordered and self._rounds >= _ROUNDS_UNORDERED:
            # In this order, a change travels the length of a chain in one round.
            parts, self._is_ordered = self._graph.components, True
            self._order, self._ends = parts.order, parts.ends
            self._parts = [buffer(each, bool(self._bits)) for each in (self._order, self._ends)]
        if self._bits == _PYTHON and self._rounds and self._widths:
            self._compile_if_it_pays(rounds)
        state, (order, ends) = (self._arena, self._play, self._scratch), self._parts
        self._part = iterate.pick(bool(self._bits))(
            *state, order, ends, self._part, rounds * size, self._rounds % 2 == 0, self._limits
        )
        self._rounds += rounds
        if self._part == OVERFLOW:  # The choices made so far are as good a start as any.
            self._widths, self._part = self._widths[1:], 0
            self._start(np.asarray(self._play.choice))

    def _compile_if_it_pays(self, rounds: int) -> None:
        """The whole state moves over, so the answer does not depend on when this happens."""
        peak = max(self._play.peaks)
        self._widths = [bits for bits in self._widths if peak < KERNEL_LIMITS[bits]]
        if bits := self._width(rounds):
            self._load(bits, [np.array(each, object) for each in self._play])

    def _start(self, choice: Array) -> None:
        zeros = np.zeros((4, self._graph.size), np.int64)
        self._load(self._width(1), [choice.astype(np.uint32), *zeros, np.zeros(3, np.int64)])

    def _width(self, rounds: int) -> int:
        """The bits of the integers for so many more rounds."""
        if not self._widths:
            return _PYTHON
        arcs, dtype = len(self._graph.heads), dtype_of(self._widths[0])
        pays = iterate.pays_by_now(arcs, _ARCS_WORTH_COMPILING, dtype, times=rounds)
        return self._widths[0] if pays else _PYTHON

    def _load(self, bits: int, play: list[Array]) -> None:
        """Lay the game out for the kernel, with the fields of a `Play`."""
        graph, compiled = self._graph, bits != _PYTHON

        def given(array: Array, dtype: type) -> Buffer:
            return np.ascontiguousarray(array, dtype) if compiled else array.tolist()

        def numbers(array: Array) -> Buffer:
            return packed(array, bits) if compiled else array.tolist()

        small, index, count = np.int8, np.uint32, np.int64
        choice, root, offset, numerator, denominator, peaks = play
        self._bits = bits
        self._play = Play(
            given(choice, index),
            given(root, index),
            numbers(offset),
            numbers(numerator),
            given(denominator, count),
            numbers(peaks),
        )
        self._arena = Arena(
            given(graph.starts, index),
            given(graph.heads, index),
            graph.weights_in(bits) if compiled else graph.weights.tolist(),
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
