"""Nested terms as flat lists of arcs, from which large systems are built with array operations."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from bipartite._systems.base import Part
from bipartite._systems.terms import Choice, Constant, Term, shifted
from semiring import MaxPlus, MinPlus
from semiring import _internal as internal


class Circuit:
    """A node for each variable, and one for each nested choice, after those that it reads.

    Node `tails[a]` has the term `heads[a]` + `weights[a]`. A variable's own node is a maximum.
    """

    def __init__(self, size: int, terms: Iterable[Term], *, shared: bool = True) -> None:
        """Unless choices are `shared` between variables, no term is kept once it is placed."""
        self.size = size
        self.is_max = [True] * size
        self.heights = [0] * size
        self.tails: list[int] = []
        self.heads: list[int] = []
        self.weights: list[Constant] = []
        self._placed: dict[Choice, int] = {}
        for variable, term in enumerate(terms):
            self._connect(variable, self._row(_opened(term)))
            if not shared:
                self._placed.clear()

    def _row(self, terms: Sequence[Term]) -> dict[int, Constant]:
        row: dict[int, Constant] = {}
        for source, constant in terms:
            head = source if isinstance(source, int) else self._node(source)
            if head in row:
                # A row has one entry for a source, and symbolic constants must stay apart.
                head, constant = self._new_node(True, {head: constant}), 0
            row[head] = constant
        return row

    def _node(self, choice: Choice) -> int:
        if choice not in self._placed:
            self._placed[choice] = self._new_node(choice.is_max, self._row(choice.terms))
        return self._placed[choice]

    def _new_node(self, is_max: bool, row: dict[int, Constant]) -> int:
        node = len(self.is_max)
        self.is_max.append(is_max)
        self.heights.append(1 + max(map(self.heights.__getitem__, row)))
        self._connect(node, row)
        return node

    def _connect(self, node: int, row: dict[int, Constant]) -> None:
        self.tails += [node] * len(row)
        self.heads += row
        self.weights += row.values()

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
            semiring: type[Any] = MaxPlus if kind % 2 else MinPlus
            values = weights[own].tolist()
            parts.append(
                Part(internal.scattered(semiring, shape, tails[own] - top, heads[own], values), 0)
            )
        return parts


def _opened(term: Term) -> Sequence[Term]:
    source, constant = term
    if isinstance(source, Choice) and source.is_max:
        return [shifted(each, constant) for each in source.terms] if constant else source.terms
    return [term]
