"""The coarsest classes of nodes in which all members have the same best arc into each class.

A few rounds over all arcs settle most games. What is left, as in a long chain, is split class by
class. Only the smaller parts of a split are looked at again, so no arc is seen over log n times.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Mapping
from itertools import pairwise

import numpy as np

from bipartite._arrays import Array, numbered
from bipartite.systems.game import MAX, Game
from semiring import MaxPlus, MinPlus
from semiring._internal import to_value

# Without these rounds, a dense pair of order 300 takes 45 times as long.
_ROUNDS = 4
Cell = tuple[int, int, int]
"""The arcs of one node and one delay into one class: (node, delay, the class's label)."""


def coarsest_classes(game: Game) -> Array:
    """The class of each node. Classes are numbered in the order of their first members."""
    graph, nodes = game.graph, np.arange(game.graph.size)
    # Variables and inner nodes never merge, and each input and the clock stay alone.
    kinds = np.where(nodes < game.size, -1, np.where(nodes <= (game.clock or 0), nodes, -2))
    classes = numbered(zip(kinds.tolist(), game.signs.tolist(), strict=True))
    delays = graph.delays if len(graph.delays) else np.ones(len(graph.heads), np.int64)
    if graph.is_symbolic:
        return _Refinement(game, classes, delays, np.zeros(len(delays))).finished()
    scores = graph.weights * game.signs[graph.tails]
    if scores.dtype.hasobject:
        scores = np.unique(scores, return_inverse=True)[1]
    delay_ranks = np.unique(delays, return_inverse=True)[1] if len(graph.delays) else 0 * delays
    for _ in range(_ROUNDS):
        count, classes = classes.max(), _split_at_once(game, classes, delay_ranks, scores)
        if classes.max() in (count, graph.size - 1):
            return classes
    return _Refinement(game, classes, delays, scores).finished()


def _split_at_once(game: Game, classes: Array, delay_ranks: Array, scores: Array) -> Array:
    """One round over all arcs. An arc's score is higher the more its node's owner likes it."""
    graph = game.graph
    if not len(scores):
        return classes
    targets = delay_ranks * graph.size + classes[graph.heads]
    order = np.lexsort((targets, graph.tails))
    tails, targets = graph.tails[order], targets[order]
    firsts = np.flatnonzero(np.append(True, (np.diff(tails) != 0) | (np.diff(targets) != 0)))
    best = np.column_stack([targets[firsts], np.maximum.reduceat(scores[order], firsts)])
    ends = np.searchsorted(tails[firsts], np.arange(graph.size + 1)).tolist()
    rows = (best[low:high].tobytes() for low, high in pairwise(ends))
    return numbered(zip(classes.tolist(), rows, strict=True))


class _Refinement:
    """Each arc is filed in a cell, under the label that its head had when last looked at."""

    def __init__(self, game: Game, classes: Array, delays: Array, scores: Array) -> None:
        graph, order = game.graph, np.argsort(scores, kind="stable")
        # Arcs are numbered from the worst to the best, so each cell ends with its best.
        self._heads, self._scores = graph.heads[order].tolist(), scores[order].tolist()
        self._origins = list(zip(graph.tails[order].tolist(), delays[order].tolist(), strict=True))
        self._best: Callable[[Cell], Hashable] = self._last
        if graph.is_symbolic:
            semirings = [MaxPlus if sign == MAX else MinPlus for sign in game.signs[graph.tails]]
            pairs = zip(semirings, graph.weights.tolist(), strict=True)
            self._scores = [semiring(to_value(weight)) for semiring, weight in pairs]
            self._best = self._sum
        self._classes, self._labels = classes.tolist(), classes.tolist()
        self._members: list[set[int]] = [set() for _ in range(classes.max() + 1)]
        for node, number in enumerate(self._classes):
            self._members[number].add(node)
        self._arcs_into: list[list[int]] = [[] for _ in self._classes]
        for arc, head in enumerate(self._heads):
            self._arcs_into[head].append(arc)
        self._cells: dict[Cell, list[int]] = {}
        self._waiting: deque[tuple[int, list[int]]] = deque()

    def finished(self) -> Array:
        self._split(
            {node: frozenset(key) for node, key in self._filed(range(len(self._heads))).items()}
        )
        while self._waiting:
            label, part = self._waiting.popleft()
            old = self._labels[part[0]]
            for node in part:
                self._labels[node] = label
            keys = self._filed(sorted([arc for node in part for arc in self._arcs_into[node]]))
            self._split(
                {
                    node: frozenset([(*each, self._best((node, each[0], old))) for each in key])
                    for node, key in keys.items()
                }
            )
        return numbered(self._classes)

    def _filed(self, arcs: Iterable[int]) -> dict[int, list[tuple[int, int, Hashable]]]:
        """Put arcs into new cells. For each of their nodes, give (delay, label, best) of those."""
        cells, found = defaultdict(list), defaultdict(list)
        for arc in arcs:
            cells[*self._origins[arc], self._labels[self._heads[arc]]].append(arc)
        self._cells.update(cells)
        for cell in cells:
            found[cell[0]].append((cell[1], cell[2], self._best(cell)))
        return found

    def _last(self, cell: Cell) -> Hashable:
        arcs = self._cells[cell]
        while arcs and self._labels[self._heads[arcs[-1]]] != cell[2]:
            arcs.pop()
        return self._scores[arcs[-1]] if arcs else None

    def _sum(self, cell: Cell) -> Hashable:
        """Weights with symbols have no order, and the best of them is a formula."""
        left = (arc for arc in self._cells[cell] if self._labels[self._heads[arc]] == cell[2])
        return sum(self._scores[arc] for arc in left) or None

    def _split(self, keys: Mapping[int, Hashable]) -> None:
        """Part the nodes by their keys. Those without one stay together."""
        groups: dict[int, dict[Hashable, list[int]]] = defaultdict(lambda: defaultdict(list))
        for node, key in keys.items():
            groups[self._classes[node]][key].append(node)
        for number, by_key in groups.items():
            members, parts = self._members[number], sorted(by_key.values(), key=len)
            if len(parts[-1]) > len(members) - sum(map(len, parts)):
                # The largest part keeps the number, so the nodes without a key must move.
                parts[-1] = list(members.difference(*parts))
            for part in filter(None, parts):
                members.difference_update(part)
                for node in part:
                    self._classes[node] = len(self._members)
                self._waiting.append((len(self._members), part))
                self._members.append(set(part))
