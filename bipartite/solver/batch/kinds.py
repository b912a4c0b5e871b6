"""The kinds of system that come in batches, and where their entries stand in a game."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from bipartite._arguments import TropicalMatrix, read_matrix
from bipartite._arrays import Array
from bipartite.errors import InputTypeError
from bipartite.systems.bipartite import BipartiteSystem
from bipartite.systems.game import Game, game_of
from bipartite.systems.linear import LinearSystem
from bipartite.systems.separated import SeparatedSystem
from semiring import MaxPlus, MinPlus, notation
from semiring._internal import Graph

Semiring: TypeAlias = type[MaxPlus] | type[MinPlus]
Shape: TypeAlias = tuple[int, ...]


class Role(NamedTuple):
    """One of the matrices of a kind of system."""

    name: str
    semiring: Semiring

    @property
    def zero(self) -> float:
        return -np.inf if self.semiring is MaxPlus else np.inf

    def read(self, given: Any) -> TropicalMatrix:
        """`Matrix` takes the containers of many libraries, and refuses all else."""
        if self.semiring is MaxPlus:
            return read_matrix(MaxPlus, given, self.name)
        return read_matrix(MinPlus, given, self.name)


@dataclass(frozen=True)
class Kind:
    system: type
    roles: tuple[Role, ...]

    @staticmethod
    def of(given: object) -> Kind:
        for spelling, system, semirings in _KINDS:
            if given is spelling or (type(given) is type(spelling) and given == spelling):
                return Kind(system, tuple(map(Role, "ABCD", semirings)))
        shown = given.__name__ if isinstance(given, type) else notation.brief(repr(given))
        raise InputTypeError(
            "the kind of a batch is BipartiteSystem, SeparatedSystem, LinearSystem[MaxPlus] or "
            f"LinearSystem[MinPlus], not {shown}; solve_many takes any systems"
        )

    def game(self, matrices: Sequence[TropicalMatrix]) -> Game:
        """The game of one system, whose constructor refuses what does not fit."""
        return game_of(self.system(*matrices))


_KINDS: list[tuple[object, type, list[Semiring]]] = [
    (BipartiteSystem, BipartiteSystem, [MaxPlus, MinPlus]),
    (SeparatedSystem, SeparatedSystem, [MaxPlus, MaxPlus, MinPlus, MinPlus]),
    (LinearSystem, LinearSystem, [MaxPlus]),
    (LinearSystem[MaxPlus], LinearSystem, [MaxPlus]),
    (LinearSystem[MinPlus], LinearSystem, [MinPlus]),
]


@dataclass(frozen=True)
class Layout:
    """The game of a system whose entries are all finite.

    Attributes:
        graph: An arc weighs the place of its entry, counted through the matrices row by row.
        signs: As in a `Game`.
        infinite_in: As in a `Game`.
    """

    graph: Graph
    signs: Array
    infinite_in: Semiring | None

    @staticmethod
    def of(kind: Kind, shapes: Sequence[Shape]) -> Layout:
        matrices, count = [], 0
        for role, (height, width) in zip(kind.roles, shapes, strict=True):
            places = np.arange(count, count + height * width).reshape(height, width)
            matrices.append(role.read(places))
            count += places.size
        game = kind.game(matrices)
        return Layout(game.graph, game.signs, game.infinite_in)
