"""A timed system as arrays: a game in which each arc has a delay."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bipartite._arrays import Array
from bipartite.errors import InputError
from bipartite.systems.circuit import Circuit
from bipartite.systems.terms import CLOCK, Choice, Constant, Term, plain, shifted
from semiring import Matrix, MaxPlus, Vector
from semiring import _internal as internal

MAX_DELAY = 10**18


class Row(NamedTuple):
    """A node with its terms, each (head, weight, delay)."""

    node: int
    is_max: bool
    terms: list[tuple[int, Constant, int]]


@dataclass(frozen=True, eq=False)
class Network:
    """Node `tails[a]` at step k has the term `heads[a]` at step k − `delays[a]`, plus `weights[a]`.

    The nodes are the variables, the inputs, the clock and then inner nodes. The clock is always 0,
    so that a constant is a term like any other. Its own arc is the last.
    """

    size: int
    clock: int
    is_max: Array
    tails: Array
    heads: Array
    weights: Vector[MaxPlus]
    delays: Array

    @staticmethod
    def with_clock(
        size: int,
        clock: int,
        is_max: Array,
        tails: object,
        heads: object,
        weights: Vector[MaxPlus],
        delays: object,
    ) -> Network:
        """From all arcs but the clock's own."""
        ends = (np.append(np.asarray(each, np.int64), clock) for each in (tails, heads))
        tails, heads = ends
        times = Vector.concatenate([weights, Vector(MaxPlus, [0])])
        return Network(
            size, clock, is_max, tails, heads, times, np.append(np.asarray(delays, np.int64), 1)
        )

    @staticmethod
    def of(circuit: Circuit, inputs: int) -> Network:
        size, clock = circuit.size, circuit.size + inputs
        if max(circuit.delays, default=0) > MAX_DELAY:
            raise InputError("a delay is past the limit of 10^18")

        def placed(nodes: list[int]) -> Array:
            given = np.array(nodes, np.int64)
            outside = np.where(given == CLOCK, clock, size + CLOCK - 1 - given)
            return np.where(given < 0, outside, given + (given >= size) * (inputs + 1))

        is_max = np.insert(np.array(circuit.is_max), size, [True] * (inputs + 1))
        weights = Vector(MaxPlus, circuit.weights)
        ends = placed(circuit.tails), placed(circuit.heads)
        return Network.with_clock(size, clock, is_max, *ends, weights, circuit.delays)

    @property
    def has_constants(self) -> bool:
        return bool((self.heads[:-1] == self.clock).any())

    @cached_property
    def pattern(self) -> internal.Graph:
        """Its weights are the arcs' places in the arrays."""
        return internal.Graph.from_arcs(len(self.is_max), self.tails, self.heads)

    @cached_property
    def instant(self) -> internal.Graph:
        """The arcs without a delay."""
        return self.pattern.with_arcs(self.delays[self.pattern.weights] == 0)

    @cached_property
    def graph(self) -> internal.Graph:
        """The arcs of `pattern`, with their weights and delays."""
        column = internal.graph_of([(Matrix.from_columns([self.weights]), 0)])
        arcs, order = self.pattern, self.pattern.weights
        weights, delays = column.weights[order], self.delays[order]
        return internal.Graph(arcs.starts, arcs.heads, weights, column.denominator, delays)

    @cached_property
    def constants(self) -> list[Constant]:
        """The weights, as plain numbers where they are rational."""
        if self.weights.expressions():
            return list(map(plain, self.weights.tolist()))
        return list(self.weights.to_numbers())

    def deadlock(self) -> list[int]:
        """A cycle without a delay, each node reading the next, or nothing."""
        cyclic = self.instant.with_arcs(self.instant.inner_arcs())
        if not len(cyclic.heads):
            return []
        node, seen = int(cyclic.tails[0]), dict[int, int]()
        while node not in seen:
            seen[node] = len(seen)
            node = int(cyclic.heads[cyclic.starts[node]])
        return list(seen)[seen[node] :]

    def rows(self) -> Iterator[Row]:
        """Each node but the inputs and the clock, after those that it reads within its step."""
        order = self.pattern.weights.tolist()
        heads, weights, delays = self.heads.tolist(), self.constants, self.delays.tolist()
        spans = list(pairwise(self.pattern.starts.tolist()))
        for node in self.instant.components.order.tolist():
            if not self.size <= node <= self.clock:
                arcs = order[slice(*spans[node])]
                yield Row(
                    node, bool(self.is_max[node]), [(heads[a], weights[a], delays[a]) for a in arcs]
                )

    def terms(self) -> list[Term]:
        """The term of each variable, with the inputs numbered after the variables."""
        found: dict[int, Term] = {}
        for node, is_max, row in self.rows():
            parts = [
                shifted(found[head], weight)
                if head > self.clock
                else Term(CLOCK if head == self.clock else head, weight, delay)
                for head, weight, delay in row
            ]
            found[node] = parts[0] if len(parts) == 1 else Term(Choice(is_max, parts), 0, 0)
        return [found[node] for node in range(self.size)]
