"""Whether the pattern of a system, its finite terms without their values, ensures an eigenvalue."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Generic, TypeVar, overload

import numpy as np

from bipartite._arguments import TropicalMatrix, read_count
from bipartite._arrays import Array
from bipartite.errors import InputError, own_errors
from bipartite.reductions.dominions import LIMIT, max_dominion
from bipartite.systems.game import MAX, MIN, game_of
from bipartite.systems.layers import like
from bipartite.systems.linear import LinearSystem, as_system
from bipartite.systems.system import System
from bipartite.systems.timed.system import TimedSystem
from semiring import Matrix, MaxPlus, MinPlus, Vector, notation
from semiring._internal import watching

K = TypeVar("K", bound=System | TimedSystem, covariant=True)
Kept = TypeVar("Kept", bound=System | TimedSystem)
T = TypeVar("T", bound=MaxPlus | MinPlus)


@dataclass(frozen=True)
class Structure(notation.Record, Generic[K]):
    """What the pattern of a system says about its eigenvalue.

    Attributes:
        always_has_eigenvalue: Whether every choice of the finite entries gives one.
        dominions: If not, the variables of two disjoint sets: Max can keep the play in the first,
            and Min in the second. It is None too if no variable stays finite.
        counterexample: If not, a system of this pattern without an eigenvalue.
    """

    always_has_eigenvalue: bool
    dominions: tuple[tuple[int, ...], tuple[int, ...]] | None
    counterexample: K | None


@overload
def structure(system: Kept, *, limit: int = ...) -> Structure[Kept]: ...
@overload
def structure(system: Matrix[T], *, limit: int = ...) -> Structure[LinearSystem[T]]: ...
@own_errors
def structure(
    system: System | TimedSystem | TropicalMatrix | Matrix[T], *, limit: int = LIMIT
) -> Structure[System | TimedSystem]:
    """There is an eigenvalue for all entries exactly if Max and Min have no disjoint dominions.

    That is a theorem of Akian, Gaubert and Hochart. Only the pattern is read, so symbols may stand
    in the entries. A timed system must have no constants and no inputs.

    Raises:
        StepLimitError: The search took more than `limit` steps.

    >>> from bipartite import SeparatedSystem, solve
    >>> found = structure(SeparatedSystem([[1]], [[2]], [[3]], [[4]]))
    >>> found.dominions, solve(found.counterexample).cycle_time.tolist()
    (((0,), (1,)), [1, 0])
    """
    system = system if isinstance(system, TimedSystem) else as_system(system)
    game, limit = game_of(system), read_count(limit, "the limit", 1)
    if game.is_driven:
        raise InputError("structure is for systems without constants and inputs")
    graph, is_max = game.graph, game.signs == MAX
    is_live = np.ones(graph.size, bool)
    if game.infinite_in and graph.dead_ends.any():
        is_live = graph.endless(game.signs == (MAX if game.infinite_in is MaxPlus else MIN))
    if not is_live[: game.size].all():  # Whatever the entries, those variables end up infinite.
        is_high = is_live == (game.infinite_in is MaxPlus)
    else:
        nodes = np.arange(graph.size)
        if game.clock is not None:  # Nothing reads it.
            is_live[game.clock] = False
            arcs = is_live[graph.tails] & is_live[graph.heads]
            graph, nodes = graph.with_arcs(arcs).without_bare_nodes()
        with watching("searching"):
            found = max_dominion(graph, is_max[nodes], limit)
        if found is None:
            return Structure(True, None, None)
        is_high = np.zeros(len(is_max), bool)
        is_high[nodes] = found
    high, low = (tuple(np.flatnonzero(x[: game.size]).tolist()) for x in (is_high, ~is_high))
    return Structure(False, (high, low) if high and low else None, _growing_on(system, is_high))


def _growing_on(system: System | TimedSystem, is_high: Array) -> System | TimedSystem:
    """Each term of a high node weighs its delay, and all others 0. Those nodes then grow by 1."""
    if isinstance(system, TimedSystem):
        network = system._network
        weights = Vector(MaxPlus, network.delays * is_high[network.tails])
        return system._of(system.variables, (), replace(network, weights=weights))
    gains = (is_high & (np.arange(len(is_high)) < system.size)).astype(int)
    matrices, top = [], 0
    for matrix in (part.matrix for part in system.parts):
        rows, columns, _ = matrix.entries()
        matrices.append(like(matrix, matrix.shape, rows, columns, gains[top:][rows]))
        top += len(matrix)
    return system.with_matrices(matrices)
