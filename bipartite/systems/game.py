"""Every system is a mean-payoff game, and the solver and the checker know it only as that.

There is a node for each variable and for each inner max or min, which Max or Min owns. A node has
an arc for each of its terms: the term "x_j of d steps ago, plus w" leads to j, with the weight w
and the delay d.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
import sympy

from bipartite._arguments import (
    Entries,
    TropicalMatrix,
    not_a_system,
    read_state,
    read_vector,
    require_max_plus,
    require_square,
)
from bipartite._arrays import Array
from bipartite.errors import own_errors
from semiring import Matrix, MaxPlus, MinPlus, StateSpace, Vector
from semiring._internal import (
    NO_ARC,
    SEMIFIELD_METHODS,
    Graph,
    Substitutable,
    graph_of,
    require,
    to_value,
)

MAX, MIN = 1, -1


class Part(NamedTuple):
    """A matrix within a system: of maxima, over its semifield, or of minima, over the dual.

    Its rows define the nodes that follow those of the parts before it. Its columns read the nodes
    from `first` on.
    """

    matrix: Matrix[Any]
    first: int


@dataclass(frozen=True, eq=False)
class Game:
    """The variables are the first nodes. Each later node reads only nodes before it.

    Attributes:
        graph: The arcs, with their weights and delays.
        signs: For each node, `MAX` or `MIN`.
        size: The number of variables.
        names: Gives their names. Most answers need none, and a million take time.
        infinite_in: The semiring whose zero a variable may end up as, or None if all stay finite.
        clock: The node that constants read. Its only arc is a loop, and its value is always 0.
        is_driven: Whether there are constants or inputs, so that time 0 is a special time.
        semifield: That of the states. Max's nodes take its ⊕.
    """

    graph: Graph
    signs: Array
    size: int
    names: Callable[[], tuple[str, ...]]
    infinite_in: type[Any] | None = None
    clock: int | None = None
    is_driven: bool = False
    semifield: type[Any] = MaxPlus

    @staticmethod
    def of_parts(
        parts: Sequence[Part], size: int, names: Callable[[], tuple[str, ...]], semifield: type
    ) -> Game:
        """A node for each row, and an arc for each finite entry."""
        graph = graph_of(parts, semifield)
        signs, top = np.empty(graph.size, np.int8), 0
        for matrix, _ in parts:
            signs[top : top + len(matrix)] = MAX if matrix.semiring is semifield else MIN
            top += len(matrix)
        if graph.size > size:  # Only a variable's own arcs take a step.
            graph = replace(graph, delays=(graph.tails < size).astype(np.int64))
        return Game(graph, signs, size, names, semifield=semifield)

    @staticmethod
    def of_matrix(A: Matrix[Any]) -> Game:
        """The game of one player. A row may be empty."""
        semifield = semifield_of(A)
        require_square(A)
        game = Game.of_parts([Part(A, 0)], len(A), lambda: default_names(len(A)), semifield)
        return replace(game, infinite_in=A.semiring)

    def expressions(self) -> list[sympy.Expr]:
        """The weights of a max-plus game that are not rational."""
        weights = () if self.graph.is_rational else self.graph.weights
        return [value for value in map(to_value, weights) if not value.is_Rational]

    def read_vector(self, given: Entries, name: str) -> Vector[Any]:
        """A value for each variable."""
        if self.infinite_in is None:
            return read_state(self.semifield, given, self.size, name)
        return read_vector(self.infinite_in, given, self.size, name)

    def strategy(self, choice: Array) -> Array:
        """For each variable, the variable that the chosen arcs lead to next, or -1."""
        successor, has_arc = np.full(self.graph.size, -1), choice != NO_ARC
        successor[has_arc] = self.graph.heads[choice[has_arc]]
        if self.clock is not None:
            successor[self.clock] = -1
        reached = successor[: self.size]
        while self.graph.size > self.size and (is_inner := reached >= self.size).any():
            reached = np.where(is_inner, successor[reached], reached)
        return reached

    def bottlenecks(self, cycles: list[list[int]]) -> tuple[tuple[int, ...], ...]:
        """The variables on each of some cycles of nodes."""
        variables = (tuple([node for node in cycle if node < self.size]) for cycle in cycles)
        return tuple(sorted(filter(None, variables)))


class Playable(Substitutable, ABC):
    """A kind of system, which says how it becomes a game."""

    if not TYPE_CHECKING:
        subs = own_errors(Substitutable.subs)

    @abstractmethod
    def _game(self) -> Game: ...


Solvable: TypeAlias = Playable | TropicalMatrix | StateSpace[MaxPlus] | StateSpace[MinPlus]
"""A system of any kind, or a square max-plus or min-plus matrix."""


def semifield_of(A: Matrix[Any]) -> type[Any]:
    """That of the states of one matrix. Those of a min-plus one count as max-plus, as in a pair."""
    if A.semiring in (MaxPlus, MinPlus):
        return MaxPlus
    require(A.semiring, "a system", *SEMIFIELD_METHODS)
    return A.semiring


def any_game_of(given: object) -> Game:
    """Over any semifield."""
    if isinstance(given, Playable):
        return given._game()
    if isinstance(given, StateSpace):
        return replace(Game.of_matrix(given.A), is_driven=True)
    if isinstance(given, Matrix):
        return Game.of_matrix(given)
    raise not_a_system(given)


def game_of(given: Solvable) -> Game:
    """For what needs the weights to be numbers."""
    game = any_game_of(given)
    require_max_plus(game.semifield)
    return replace(game, graph=game.graph.scaled())


def default_names(size: int) -> tuple[str, ...]:
    return tuple(f"x{i + 1}" for i in range(size))
