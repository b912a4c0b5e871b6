"""Nested terms as flat lists of arcs, from which large systems are built with array operations."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias, cast

import numpy as np

from bipartite.systems.game import Part
from bipartite.systems.terms import Choice, Constant, Term, shifted
from semiring import Matrix, MaxPlus, MinPlus

_Arc: TypeAlias = tuple[int, Constant, int]


class Circuit:
    """A node for each variable, and one for each nested choice, after those that it reads.

    Node `tails[a]` has the term `heads[a]` + `weights[a]`, of `delays[a]` steps before. A
    variable's own node is a maximum. The clock and the inputs are heads below 0.

    Args:
        shared: Whether a choice may occur under several variables. If not, none is kept.
        first: Choices to place in this order beforehand, where they nest too deep to recurse.
    """

    def __init__(
        self, size: int, terms: Iterable[Term], *, shared: bool = True, first: Iterable[Choice] = ()
    ) -> None:
        self.size = size
        self.is_max = [True] * size
        self.heights = [0] * size
        self.tails: list[int] = []
        self.heads: list[int] = []
        self.weights: list[Constant] = []
        self.delays: list[int] = []
        self._placed: dict[Choice, int] = {}
        for choice in first:
            self._node(choice)
        for variable, term in enumerate(terms):
            self._connect(variable, self._row(_opened(term)))
            if not shared:
                self._placed.clear()

    def _row(self, terms: Sequence[Term]) -> list[_Arc]:
        row = [t if isinstance(t[0], int) else (self._node(t[0]), t[1], 0) for t in terms]
        return cast("list[_Arc]", row)

    def _node(self, choice: Choice) -> int:
        if choice not in self._placed:
            row = self._row(choice.terms)
            self._placed[choice] = len(self.is_max)
            self._connect(len(self.is_max), row)
            self.is_max.append(choice.is_max)
            below = [self.heights[head] for head, _, _ in row if head >= self.size]
            self.heights.append(1 + max(below, default=0))
        return self._placed[choice]

    def _connect(self, node: int, row: list[_Arc]) -> None:
        if row:
            heads, weights, delays = zip(*row, strict=True)
            self.tails += [node] * len(row)
            self.heads += heads
            self.weights += weights
            self.delays += delays

    @property
    def is_first_order(self) -> bool:
        """Whether each variable has a term, and all read variables of the step before."""
        heads, delays = np.array(self.heads, np.int64), np.array(self.delays, object)
        reads_last_step = (heads >= 0).all() and (delays[heads < self.size] == 1).all()
        return bool(reads_last_step) and len({*self.tails}) == len(self.is_max)

    def layers(self) -> list[Part]:
        """One matrix for the variables, then one for each height and kind of choice."""
        keys = 2 * np.array(self.heights) + self.is_max
        order = np.argsort(keys, kind="stable")
        place = np.argsort(order)
        tails, heads = place[self.tails], place[self.heads]
        weights = np.fromiter(self.weights, object, len(self.weights))
        kinds, tops, counts = np.unique(keys[order], return_index=True, return_counts=True)
        parts = []
        for kind, top, count in zip(kinds.tolist(), tops.tolist(), counts.tolist(), strict=True):
            own = (top <= tails) & (tails < top + count)
            shape = (count, top or len(keys))
            entries = shape, tails[own] - top, heads[own], weights[own].tolist()
            if kind % 2:
                parts.append(Part(Matrix.from_entries(MaxPlus, *entries), 0))
            else:
                parts.append(Part(Matrix.from_entries(MinPlus, *entries), 0))
        return parts


def _opened(term: Term) -> Sequence[Term]:
    source, constant, _ = term
    if isinstance(source, Choice) and source.is_max:
        return [shifted(each, constant) for each in source.terms] if constant else source.terms
    return [term]
