"""A system as arrays of arcs, each with a weight and a delay.

Equations are read as trees of `terms`, which a `Network` flattens. A timed system keeps its
network. A `MinMaxSystem` keeps only the matrices that `parts` makes of it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from bipartite._arrays import Array
from bipartite.errors import InputError
from bipartite.systems.game import Part
from bipartite.systems.layers import tropical_matrix
from bipartite.systems.terms import CLOCK, Choice, Constant, Term, plain, shifted
from semiring import Matrix, MaxPlus, Vector
from semiring import _internal as internal

MAX_DELAY = 10**18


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
    def of_terms(
        size: int,
        terms: Iterable[Term],
        inputs: int = 0,
        *,
        shared: bool = True,
        first: Iterable[Choice] = (),
    ) -> Network:
        """A max node for each variable, and an inner node for each choice after those it reads.

        Args:
            shared: Whether a choice may occur under several variables. If not, each equation's
                tree is freed as soon as it is flattened.
            first: Choices to place in this order beforehand, where they nest too deep to recurse.
        """
        clock = size + inputs
        is_max, placed = [True] * (clock + 1), dict[Choice, int]()
        tails: list[int] = []
        arcs: list[Any] = []  # The head, the weight and the delay of each in turn.

        def flattened(row: Sequence[Term]) -> list[tuple[object, ...]]:
            return [t if isinstance(t[0], int) else (place(t[0]), t[1], 0) for t in row]

        def connect(node: int, row: list[tuple[object, ...]]) -> None:
            tails.extend([node] * len(row))
            arcs.extend(chain(*row))

        def place(choice: Choice) -> int:
            if choice not in placed:
                row = flattened(choice.terms)
                placed[choice] = len(is_max)
                connect(len(is_max), row)
                is_max.append(choice.is_max)
            return placed[choice]

        for choice in first:
            place(choice)
        for variable, term in enumerate(terms):
            connect(variable, flattened(_terms_of_max(term)))
            if not shared:
                placed.clear()
        connect(clock, [Term(CLOCK, 0)])
        if max(arcs[2::3]) > MAX_DELAY:
            raise InputError("a delay is past the limit of 10^18")
        heads, weights, delays = np.array(arcs[::3]), Vector(MaxPlus, arcs[1::3]), arcs[2::3]
        heads[heads == CLOCK] = clock
        arcs.clear()  # The functions above refer to each other, and would keep the list alive.
        return Network(
            size, clock, np.array(is_max), np.array(tails), heads, weights, np.array(delays)
        )

    @property
    def is_first_order(self) -> bool:
        """Whether each variable has a term, and all read variables of the step before."""
        is_last_step = (self.heads < self.size) & (self.delays == 1)
        is_fit = (is_last_step | (self.heads > self.clock))[:-1].all()
        without_terms = np.flatnonzero(np.bincount(self.tails, minlength=len(self.is_max)) == 0)
        return bool(is_fit) and len(without_terms) == self.clock - self.size  # Only the inputs.

    def parts(self) -> list[Part]:
        """If it is of first order: a matrix for the variables, then one for each layer of choices.

        A layer has the maxima, or the minima, within which choices nest equally deep.
        """
        depths = [0] * (self.clock + 1) + [1] * (len(self.is_max) - self.clock - 1)
        is_nested = np.minimum(self.tails, self.heads) > self.clock
        for tail, head in np.column_stack([self.tails, self.heads])[is_nested].tolist():
            depths[tail] = max(depths[tail], depths[head] + 1)
        layers = 2 * np.array(depths) + self.is_max
        layers[self.size : self.clock + 1] = layers.max() + 1  # These come last, and are left out.
        places = np.argsort(np.argsort(layers, kind="stable"))
        tails, heads = places[self.tails], places[self.heads]
        kinds, counts = (each[:-1].tolist() for each in np.unique(layers, return_counts=True))
        parts, top = [], 0
        for kind, count in zip(kinds, counts, strict=True):
            own = np.flatnonzero((top <= tails) & (tails < top + count))
            entries = (count, top or sum(counts)), tails[own] - top, heads[own], self.weights[own]
            parts.append(Part(tropical_matrix(kind % 2, *entries), 0))
            top += count
        return parts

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
        return internal.Graph(
            arcs.starts, arcs.heads, column.weights[order], column.denominator, self.delays[order]
        )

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

    def rows(self) -> Iterator[tuple[int, bool, list[tuple[int, Constant, int]]]]:
        """(node, whether it is a max, its terms), where each term is (head, weight, delay).

        A node comes after those that it reads within its step. Inputs and the clock are left out.
        """
        order, starts = self.pattern.weights.tolist(), self.pattern.starts.tolist()
        heads, weights, delays = self.heads.tolist(), self.constants, self.delays.tolist()
        for node in self.instant.components.order.tolist():
            if not self.size <= node <= self.clock:
                own = order[starts[node] : starts[node + 1]]
                yield (
                    node,
                    bool(self.is_max[node]),
                    [(heads[a], weights[a], delays[a]) for a in own],
                )

    def terms(self) -> list[Term]:
        """The term of each variable, as a tree."""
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


def _terms_of_max(term: Term) -> Sequence[Term]:
    """The terms whose maximum it is."""
    source, constant, _ = term
    if isinstance(source, Choice) and source.is_max:
        return [shifted(each, constant) for each in source.terms] if constant else source.terms
    return [term]
