"""The solution of a game, in the integers that the solver works with."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from semiring._runtime.arrays import Array
from semiring._runtime.integers import PAIR_LIMIT
from semiring._storage.base import Storage
from semiring._storage.boxed import Boxed
from semiring._storage.dense import Dense
from semiring._storage.scale import check_size
from semiring._symbolic.reals import Real, as_value
from semiring.games.graph import Graph
from semiring.scalars.groups import Additive
from semiring.scalars.tropical import MaxPlus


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

    def rate(self, root: int) -> Fraction | Real:
        """It is a `Real` or an `Additive` if the weights are."""
        numerator: int | Real = self.numerator.item(root)
        return numerator * Fraction(1, self.denominator.item(root) * self.graph.denominator)

    def ranks(self) -> Array:
        """For each node, the number of different rates below its own."""
        roots = self.roots()
        numerators, denominators = self.numerator[roots].tolist(), self.denominator[roots].tolist()
        rates = list(zip(numerators, denominators, strict=True))
        rising = sorted(set(rates), key=lambda rate: rate[0] * Fraction(1, rate[1]))
        place = {rate: k for k, rate in enumerate(rising)}
        ranks = np.zeros(len(self.root), np.int64)
        ranks[roots] = [place[rate] for rate in rates]
        return np.asarray(ranks[self.root])

    def cycles(self, roots: Sequence[int]) -> list[list[int]]:
        """The nodes of each root's cycle, from the lowest on."""
        successors, cycles = self.graph.heads[self.choice].data, []
        for root in roots:
            nodes, node = [root], root
            while (node := successors[node]) != root:
                nodes.append(node)
            first = nodes.index(min(nodes))
            cycles.append(nodes[first:] + nodes[:first])
        return cycles

    def columns(self) -> tuple[Storage[Any], Storage[Any]]:
        """The rates and the offsets, each as an exact column."""
        rates, offsets = self.numerator[self.root], self.offset
        if isinstance(first := rates[0], Additive):
            own, shape = type(first.scalar), (len(rates), 1)
            chi, v = (
                Boxed.from_items(own, shape, map(first.scalar_of, x)) for x in (rates, offsets)
            )
            return chi, v
        denominators = set(self.denominator[self.roots()].tolist())
        common = math.lcm(*denominators)
        if len(denominators) > 1:
            check_size(len(rates), common.bit_length())
            largest = max(np.abs(rates).max(), np.abs(offsets).max(), 1)
            kind = np.int64 if int(largest) * common < PAIR_LIMIT else object
            factors = common // self.denominator[self.root].astype(kind)
            rates, offsets = rates.astype(kind) * factors, offsets.astype(kind) * factors
        scale = common * self.graph.denominator
        return column_of(rates, scale), column_of(offsets, scale)

    def tight_arcs(self) -> Array:
        """For each arc, whether it is as good as its node's choice. Delays must all be 1."""
        graph = self.graph
        p, q = self.numerator[self.root], self.denominator[self.root]
        tails, heads = graph.tails, graph.heads
        reached = q[tails] * graph.weights - p[tails] + self.offset[heads]
        same_rate = (p[tails] == p[heads]) & (q[tails] == q[heads])
        return np.asarray(same_rate & (reached == self.offset[tails]))


def column_of(numerators: Array, denominator: int) -> Storage[MaxPlus]:
    if not (numerators.dtype.hasobject and Real in map(type, numerators)):
        return Dense.from_integers(MaxPlus, numerators[:, None], denominator)
    values = (as_value(Real.of(x) // denominator) for x in numerators)
    return Boxed.from_items(MaxPlus, (len(numerators), 1), map(MaxPlus._of, values))
