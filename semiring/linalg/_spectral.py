"""Eigenvalues and eigenvectors of a matrix over a `RadicableSemifield`, reducible or not.

Inside, min-plus weights are negated, so "best" is always "largest".
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Generic

import numpy as np

from semiring._runtime.arrays import Array
from semiring._symbolic.reals import to_value
from semiring.games.graph import Graph, oriented_graph
from semiring.games.values import solve_on
from semiring.linalg._cycles import cycle_ratios
from semiring.linalg._equations import path_sums
from semiring.linalg._operands import holds_symbols, square_matrix
from semiring.linalg._structure import groups
from semiring.matrix.display import Record
from semiring.matrix.matrix import Matrix
from semiring.matrix.vector import Vector
from semiring.protocols import Radicable
from semiring.scalars.base import unwrapped
from semiring.scalars.groups import Additive
from semiring.scalars.tropical import Tropical


@dataclass(frozen=True)
class CriticalGraph(Record):
    """The cycles of the best mean: the largest in max-plus, the smallest in min-plus.

    Attributes:
        mean: That mean, as `tolist` would give it. With no cycle it is the semiring's zero, and
            the graph is empty.
        nodes: The nodes on those cycles.
        arcs: Their arcs, as (row, column).
        components: The nodes of each strongly connected component.
        cyclicity: The least common multiple, over the components, of the greatest common divisor
            of their cycles' lengths.
    """

    mean: Any
    nodes: tuple[int, ...]
    arcs: tuple[tuple[int, int], ...]
    components: tuple[tuple[int, ...], ...]
    cyclicity: int


class Spectrum(Generic[Radicable]):
    """The best cycle mean inside each class, from one run of Howard's algorithm on them all."""

    def __init__(self, A: Matrix[Radicable], purpose: str) -> None:
        self.matrix = square_matrix(A, purpose)
        self.graph = graph = oriented_graph(self.matrix._storage, purpose)
        # `rank[node]` indexes `means`, which runs from worst to best and starts with "no cycle".
        self.means: list[Radicable] = [A.semiring.zero()]
        self.rank = np.zeros(graph.size, np.int64)
        inner = graph.inner_arcs()
        tight = inner.copy()
        if inner.any():
            outcome, nodes = solve_on(graph, inner)
            rates = {root: outcome.rate(root) for root in outcome.roots()}
            places: dict[object, int] = {}
            for rate in sorted(set(rates.values())):
                places[rate] = len(self.means)
                self.means.append(_scalar(A.semiring, rate))
            by_root = np.zeros(len(nodes), np.int64)
            by_root[list(rates)] = [places[rate] for rate in rates.values()]
            self.rank[nodes] = by_root[outcome.root]
            tight[inner] = outcome.tight_arcs()
        self.tight = graph.with_arcs(tight)

    def spectral_nodes(self) -> Array:
        """The nodes of the classes that no class of a better mean reaches."""
        best = self.graph.reverse.best_reachable(self.rank)
        return np.asarray((self.rank > 0) & (best == self.rank))

    def critical(self, nodes: Array) -> Graph:
        """The arcs on the best cycles of the classes in a mask."""
        return self.tight.with_arcs(self.tight.inner_arcs() & nodes[self.tight.tails])

    def best_cycles(self) -> Graph:
        """The critical graph."""
        return self.critical(self.rank == len(self.means) - 1)

    def empty_columns(self) -> list[int]:
        return list(np.flatnonzero(self.graph.reverse.dead_ends).tolist())


def _scalar(semiring: type[Any], rate: Any) -> Any:
    return rate.scalar if isinstance(rate, Additive) else semiring(to_value(rate * semiring._sign))


def components_of(critical: Graph) -> list[tuple[int, ...]]:
    nodes = np.unique(critical.tails)
    return sorted(groups(nodes, critical.components.labels[nodes]))


def cycle_time(A: Matrix[Radicable]) -> Vector[Radicable]:
    """The growth rate of each entry of Aᵏ ⊗ x, for any finite x: the best cycle mean it reaches.

    It is the semiring's zero at a node that reaches no cycle. Symbols give formulas.

    >>> from semiring import MaxPlus
    >>> cycle_time(Matrix(MaxPlus, [[3, "-inf"], [2, 4]])).tolist()
    [3, 4]
    """
    tropical: Matrix[Any] = square_matrix(A, "cycle_time")
    if issubclass(A.semiring, Tropical) and holds_symbols(A):
        return Vector(A.semiring, list(cycle_ratios(tropical).values()))
    spectrum = Spectrum(A, "cycle_time")
    return Vector(A.semiring, spectrum.means)[spectrum.graph.best_reachable(spectrum.rank)]


def eigenvalues(A: Matrix[Radicable]) -> tuple[Any, ...]:
    """Every λ with A ⊗ v = λ ⊗ v for some v that is not all zero, the best first.

    The semiring's zero is among them exactly when a column of A holds nothing else.
    """
    spectrum = Spectrum(A, "eigenvalues")
    ranks = np.unique(spectrum.rank[spectrum.spectral_nodes()])[::-1].tolist()
    ranks += [0] if spectrum.empty_columns() else []
    return tuple(unwrapped(spectrum.means[rank]) for rank in ranks)


def eigenspace(
    A: Matrix[Radicable], eigenvalue: object, *, limit: int | None = None
) -> tuple[Vector[Radicable], ...]:
    """A basis of the eigenvectors for `eigenvalue`, or nothing if it is none.

    Each belongs to one critical component and is the one at its first node. Entries may be ε or τ.
    With `limit`, only so many of the first ones are computed.

    >>> from semiring import MaxPlus
    >>> eigenspace(Matrix(MaxPlus, [[3, 7], [2, 4]]), "9/2")
    (Vector(MaxPlus, [0, '-5/2']),)
    """
    spectrum = Spectrum(A, "eigenspace")
    (scalar,), size = Vector(A.semiring, [eigenvalue], name="the eigenvalue"), len(A)

    def unit(node: int) -> Vector[Radicable]:
        return Matrix.from_triples(A.semiring, (size, 1), [(node, 0, scalar.one())])[:, 0]

    if scalar not in spectrum.means:
        return ()
    rank = spectrum.means.index(scalar)
    if rank == 0:
        return tuple(map(unit, spectrum.empty_columns()[:limit]))
    critical = spectrum.critical(spectrum.spectral_nodes() & (spectrum.rank == rank))
    normalized = spectrum.matrix.scale(scalar.inverse())
    components = components_of(critical)[:limit]
    return tuple(path_sums(normalized, unit(nodes[0])) for nodes in components)


def critical_graph(A: Matrix[Radicable]) -> CriticalGraph:
    """The nodes and arcs on the cycles of the best mean, and their cyclicity."""
    spectrum = Spectrum(A, "critical_graph")
    critical = spectrum.best_cycles()
    return CriticalGraph(
        unwrapped(spectrum.means[-1]),
        tuple(np.unique(critical.tails).tolist()),
        tuple(sorted(zip(critical.tails.tolist(), critical.heads.tolist(), strict=True))),
        tuple(components_of(critical)),
        cyclicity(critical),
    )


def cyclicity(critical: Graph) -> int:
    starts, heads = critical.starts.tolist(), critical.heads.tolist()
    return math.lcm(*(_period(starts, heads, nodes[0]) for nodes in components_of(critical)))


def _period(starts: list[int], heads: list[int], first: int) -> int:
    """The gcd of the cycle lengths of a component, from the levels of a breadth-first search."""
    level, queue, period = {first: 0}, [first], 0
    for node in queue:
        for head in heads[starts[node] : starts[node + 1]]:
            if head not in level:
                level[head] = level[node] + 1
                queue.append(head)
            period = math.gcd(period, level[node] + 1 - level[head])
    return period
