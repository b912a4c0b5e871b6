"""A directed graph with exact weights, in compressed rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from semiring._kernels.components import Components, attractor, best_reachable, components
from semiring._kernels.sparse import by_row, entry_rows, row_entries, row_starts
from semiring._runtime.arrays import Array
from semiring._runtime.integers import Numbers, largest
from semiring._storage.base import Storage
from semiring._storage.boxed import Boxed
from semiring._storage.conversions import integers
from semiring._storage.dense import Dense, align
from semiring._storage.operations import with_precision
from semiring._storage.sparse import Sparse
from semiring._symbolic import printing
from semiring._symbolic.arithmetic import has_symbols
from semiring._symbolic.expressions import to_expression
from semiring._symbolic.forms import Extremum, Linear
from semiring._symbolic.reals import Real, as_value
from semiring.errors import SemiringValueError, brief
from semiring.protocols import SEMIFIELD_METHODS, S, require
from semiring.scalars.dual import cast_scalar
from semiring.scalars.groups import Additive
from semiring.scalars.tropical import MaxPlus, Tropical, require_tropical

_NONE = np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class Graph:
    """Node i has the arcs from `starts[i]` up to `starts[i + 1]`.

    An arc weighs `weights[arc] / denominator`. `delays` is empty when all are 1. The weights are
    integers; or all `Real`; or all `Additive`, for a semifield other than max-plus; or else plain
    numbers and formulas, some with symbols.
    """

    starts: Array
    heads: Array
    weights: Array
    denominator: int = 1
    delays: Array = field(default_factory=lambda: _NONE)

    @staticmethod
    def from_arcs(size: int, tails: Array, heads: Array) -> Graph:
        """The graph whose weights are the positions of its arcs in the given lists."""
        order = by_row(tails)
        return Graph(row_starts(tails, size), heads[order].astype(np.uint32), order)

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def _kinds(self) -> set[type]:
        return set(map(type, self.weights)) if self.weights.dtype.hasobject else set()

    @property
    def is_real(self) -> bool:
        return Real in self._kinds

    @property
    def is_rational(self) -> bool:
        return self._kinds.isdisjoint((Real, Additive, Linear, Extremum))

    @property
    def is_symbolic(self) -> bool:
        return Linear in self._kinds or Extremum in self._kinds

    @cached_property
    def largest_weight(self) -> int:
        return largest(self.weights)

    @cached_property
    def numbers(self) -> Numbers:
        """The weights, for a kernel."""
        return Numbers(self.weights)

    @cached_property
    def tails(self) -> Array:
        return entry_rows(self.starts)

    @cached_property
    def reverse(self) -> Graph:
        """Every arc turned round. The weights are the positions of the arcs here."""
        return Graph.from_arcs(self.size, self.heads, self.tails)

    @cached_property
    def components(self) -> Components:
        return components(self.starts, self.heads)

    @property
    def dead_ends(self) -> Array:
        """For each node, whether it has no arcs."""
        return np.asarray(self.starts[1:] == self.starts[:-1])

    def inner_arcs(self) -> Array:
        """For each arc, whether it lies on a cycle."""
        labels = self.components.labels
        return np.asarray(labels[self.tails] == labels[self.heads])

    def best_reachable(self, keys: Array) -> Array:
        return best_reachable(self.starts, self.heads, self.components, keys)

    def reaching(self, goals: Array) -> Array:
        """For each node, whether a path of any length leads from it to a node in the mask."""
        return self.best_reachable(goals) > 0

    def endless(self, can_avoid: Array) -> Array:
        """For each node, whether play from it goes on for ever, and meets no node without arcs.

        A node in the mask needs one such arc. At any other, all arcs must be such.
        """
        is_endless = np.ones(self.size, bool)
        is_endless[self.attractor(self.dead_ends, can_avoid)] = False
        return is_endless

    def attractor(self, goals: Array, can_avoid: Array) -> Array:
        """The nodes from which play can be forced to one in the mask `goals`, the nearest first.

        A node in the mask `can_avoid` is the other player's, so all its arcs must lead there.
        """
        needed = np.where(can_avoid, np.maximum(np.diff(self.starts), 1), 1)
        return attractor(self.reverse.starts, self.reverse.heads, np.where(goals, 0, needed))

    def among(self, nodes: Array) -> Graph:
        """These nodes, numbered in this order, with the arcs between them. Delays must all be 1."""
        places = np.full(self.size, -1)
        places[nodes] = np.arange(len(nodes))
        starts, arcs = row_entries(self.starts, nodes)
        heads = places[self.heads[arcs]]
        leaving = Graph(starts, heads.astype(np.uint32), self.weights[arcs], self.denominator)
        return leaving.with_arcs(heads >= 0)

    def with_arcs(self, kept: Array) -> Graph:
        """The same nodes with the arcs in the mask."""
        starts = np.concatenate(([0], np.cumsum(kept)))[self.starts]
        delays = self.delays[kept] if len(self.delays) else self.delays
        return Graph(starts, self.heads[kept], self.weights[kept], self.denominator, delays)

    def with_loops(self, nodes: Array, weights: Array) -> Graph:
        """With one more arc at each of some nodes, in rising order. Delays must all be 1."""
        places = self.starts[nodes]
        starts = self.starts + np.searchsorted(nodes, np.arange(self.size + 1))
        heads = np.insert(self.heads, places, nodes)
        return Graph(starts, heads, np.insert(self.weights, places, weights), self.denominator)

    def without_bare_nodes(self) -> tuple[Graph, Array]:
        """Drop the nodes with no arcs, to which none may lead. Also returns the nodes kept."""
        has_arcs = ~self.dead_ends
        kept = np.flatnonzero(has_arcs)
        heads = (np.cumsum(has_arcs) - 1).astype(np.uint32)[self.heads]
        return replace(self, starts=np.append(self.starts[kept], len(heads)), heads=heads), kept

    def scaled(self) -> Graph:
        """With integers as weights, if they are `Real` only for their unlike denominators."""
        values = list(map(as_value, self.weights)) if self.is_real else []
        if not values or Linear in map(type, values):
            return self
        numerators, denominator = integers(
            Boxed.from_items(MaxPlus, (len(values), 1), map(MaxPlus._of, values))
        )
        return replace(self, weights=numerators[:, 0], denominator=denominator)

    def negated(self) -> Graph:
        return replace(self, weights=-self.weights)


def stacked_graph(
    parts: Sequence[tuple[Storage[Any], int]], purpose: str, *, symbols: bool = False
) -> Graph:
    """The graph with an arc from i to j for each finite entry (i, j), weighing its value.

    The matrices stand one below another, each from the given column on. With `symbols`, the
    entries may hold some.
    """
    degrees, heads = [np.zeros(1, np.int64)], []
    values: list[Any] = []
    for given, first_column in parts:
        storage = with_precision(given, None)
        require_tropical(storage.semiring, purpose)
        counts, columns, own = _arcs(storage)
        degrees.append(counts)
        heads.append(columns + np.uint32(first_column))
        values.append(own)
    starts = np.concatenate(degrees).cumsum()
    if not all(type(each) is Dense and each.unscaled is None for each in values):
        listed = [x for each in values for x in (each.numbers() if type(each) is Dense else each)]
        return Graph(starts, np.concatenate(heads), _with_expressions(listed, purpose, symbols))
    arrays, scale = align(values, max)
    signed = [a if v.semiring._sign > 0 else -a for a, v in zip(arrays, values, strict=True)]
    weights = np.concatenate(signed, dtype=object if arrays[0].dtype.hasobject else np.int64)
    return Graph(starts, np.concatenate(heads), weights[:, 0], scale.denominator)


def _arcs(storage: Storage[Any]) -> tuple[Array, Array, Any]:
    """The number in each row, their columns, and their values as a column or a list."""
    if isinstance(storage, Sparse):
        return storage.starts[1:] - storage.starts[:-1], storage.columns, storage.values
    if isinstance(storage, Dense):
        finite, columns = storage.finite(), np.empty(storage.shape, np.uint32)
        columns[:] = np.arange(storage.shape[1])
        if storage.unscaled is not None:
            return finite.sum(axis=1), columns[finite], storage.unscaled[finite].tolist()
        return (
            finite.sum(axis=1),
            columns[finite],
            storage.like(storage.data[finite][:, None], True),
        )
    rows = Boxed.of(storage).rows
    columns = np.fromiter(chain.from_iterable(rows), np.uint32)
    counts = np.fromiter(map(len, rows), np.int64)
    return counts, columns, [entry._value for row in rows for entry in row.values()]


def _with_expressions(values: list[Any], purpose: str, symbols: bool) -> Array:
    symbolic = next((x for x in values if has_symbols(x)), None)
    if symbolic is not None and not symbols:
        shown = brief(printing.text(to_expression(symbolic)))
        raise SemiringValueError(
            f"{purpose} needs entries without symbols, not {shown}: put values in with subs(), or "
            "get formulas from cycle_time, max_cycle_mean or min_cycle_mean"
        )
    return np.fromiter(map(Real.of, values) if symbolic is None else values, object, len(values))


def semifield_graph(parts: Sequence[tuple[Storage[Any], int]], semifield: type) -> Graph:
    """As `stacked_graph`, for matrices over any `RadicableSemifield` and its dual."""
    rows = [(row, first) for storage, first in parts for row in Boxed.of(storage).rows]
    heads = np.array([first + column for row, first in rows for column in row], np.uint32)
    weights = (Additive(cast_scalar(x, semifield)) for row, _ in rows for x in row.values())
    starts = np.cumsum([0, *(len(row) for row, _ in rows)])
    return Graph(starts, heads, np.fromiter(weights, object))


def oriented_graph(storage: Storage[Any], purpose: str) -> Graph:
    """The graph of one matrix, with min-plus weights negated so that larger is always better."""
    if not issubclass(storage.semiring, Tropical):
        require(storage.semiring, purpose, *SEMIFIELD_METHODS)
        return semifield_graph([(storage, 0)], storage.semiring)
    graph = stacked_graph([(storage, 0)], purpose)
    return graph if storage.semiring._sign > 0 else graph.negated()


def pattern(storage: Storage[S]) -> Graph:
    """The arcs of a square matrix over any semiring, without their weights."""
    rows, columns = storage.places() if isinstance(storage, Boxed) else storage.entries()[:2]
    return Graph.from_arcs(storage.shape[0], rows, columns)
