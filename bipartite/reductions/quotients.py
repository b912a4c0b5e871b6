"""The smaller system that a system is on the vectors that are constant on classes of variables."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Generic, TypeVar, overload

import numpy as np

from bipartite._arguments import Entries, TropicalMatrix, require_length
from bipartite._arrays import Array
from bipartite.errors import own_errors
from bipartite.reductions.partition import coarsest_classes
from bipartite.systems.built_in import MatrixSystem
from bipartite.systems.game import Part, game_of
from bipartite.systems.layers import like
from bipartite.systems.linear import LinearSystem, as_system
from bipartite.systems.nested import MinMaxSystem
from bipartite.systems.network import Network
from bipartite.systems.system import System
from bipartite.systems.timed.system import TimedSystem
from semiring import Matrix, MaxPlus, MinPlus, Semiring, Vector, notation

K = TypeVar("K", bound=System | TimedSystem, covariant=True)
Kept = TypeVar("Kept", bound=MatrixSystem | MinMaxSystem | TimedSystem)
S = TypeVar("S", bound=Semiring)
T = TypeVar("T", bound=MaxPlus | MinPlus)


@dataclass(frozen=True)
class Quotient(notation.Record, Generic[K]):
    """A system with the variables merged that behave alike. It has the same cycle times.

    Attributes:
        system: It has a variable for each class.
        classes: For each of those, the indices of the variables that it stands for.
    """

    system: K
    classes: tuple[tuple[int, ...], ...]

    @overload
    def lift(self, vector: Vector[S]) -> Vector[S]: ...
    @overload
    def lift(self, vector: list[object] | tuple[object, ...] | Array) -> Vector[MaxPlus]: ...
    @own_errors
    def lift(self, vector: Entries) -> object:
        """Give each variable the value of its class. Cycle times and eigenvectors stay such."""
        values = (
            vector if isinstance(vector, Vector) else Vector(MaxPlus, vector, name="the vector")
        )
        require_length(values, len(self.classes), "the vector")
        numbers = np.repeat(np.arange(len(self.classes)), list(map(len, self.classes)))
        return values[numbers[np.argsort([i for each in self.classes for i in each])]]


@overload
def quotient(system: Kept) -> Quotient[Kept]: ...
@overload
def quotient(system: Matrix[T] | LinearSystem[T]) -> Quotient[LinearSystem[T]]: ...
@overload
def quotient(system: System | TimedSystem) -> Quotient[System | TimedSystem]: ...
@own_errors
def quotient(
    system: System | TimedSystem | TropicalMatrix | Matrix[T],
) -> Quotient[System | TimedSystem]:
    """Merge the max rows, and the min rows, whose best entry into each class is the same.

    The classes are the coarsest such. A shipped kind of system keeps its kind, and a user's own
    becomes a `MinMaxSystem`. Entries may hold symbols.

    >>> from bipartite import BipartiteSystem
    >>> small = quotient(BipartiteSystem([[1, 5], [5, 2]], [[0, 3], [4, 0]]))
    >>> small.system.A.tolist(), small.classes, small.lift([7, 0]).tolist()
    ([[5]], ((0, 1), (2, 3)), [7, 7, 0, 0])
    """
    system = system if isinstance(system, TimedSystem) else as_system(system)
    classes = coarsest_classes(game_of(system))
    leaders = np.unique(classes, return_index=True)[1]
    members: list[list[int]] = [[] for _ in range(classes[: system.size].max() + 1)]
    for variable, number in enumerate(classes[: system.size].tolist()):
        members[number].append(variable)
    variables = system.variables
    names = [variables[each[0]] for each in members]
    if isinstance(system, TimedSystem):
        network = _merged_network(system._network, classes, leaders)
        small: System | TimedSystem = TimedSystem._of(names, system.inputs, network)
    else:
        small = _of_kind(system, _merged_parts(system, classes, leaders), names)
    return Quotient(small, tuple(map(tuple, members)))


def _merged_parts(system: System, classes: Array, leaders: Array) -> list[Part]:
    """The row of each class's first member, with one entry for each class."""
    parts, top = [], 0
    for matrix, first in system.parts:
        rows = leaders[slice(*np.searchsorted(leaders, [top, top + len(matrix)]))] - top
        columns = classes[first : first + matrix.shape[1]]
        low, top = int(columns.min(initial=len(leaders))), top + len(matrix)
        i, j, values = matrix[rows, :].entries()
        shape = len(rows), int(columns.max(initial=low - 1)) + 1 - low
        parts.append(Part(like(matrix, shape, i, columns[j] - low, values), low))
    return parts


def _of_kind(system: System, parts: list[Part], names: list[str]) -> System:
    if isinstance(system, LinearSystem):
        return LinearSystem(parts[0].matrix, names if system._labels else None)
    if isinstance(system, MatrixSystem):
        return system.with_matrices([part.matrix for part in parts])
    return MinMaxSystem._of(names, [part for part in parts if len(part.matrix)])


def _merged_network(network: Network, classes: Array, leaders: Array) -> Network:
    arcs = np.flatnonzero(np.isin(network.tails, leaders))
    ends = classes[network.tails[arcs]], classes[network.heads[arcs]]
    size, clock = int(classes[network.size]), int(classes[network.clock])
    is_max, delays = network.is_max[leaders], network.delays[arcs]
    return Network(size, clock, is_max, *ends, network.weights[arcs], delays)
