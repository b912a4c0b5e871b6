"""The eigenvalue and eigenvectors of a system of Latin squares, read off its best symbols.

All rows of a Latin square have the same best symbol. So the system's quotient has two variables:

    x′ = max(a + x, b + y),    y′ = min(c + x, d + y).

A bipartite pair is the case without a and d, with its A for b and its B for c. Each square also
gives a permutation, which sends a row to the column of its best symbol.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, overload

import numpy as np

from bipartite._arguments import Entries, S, read_state
from bipartite._arrays import Array, codes
from bipartite.errors import InputError, InputTypeError, own_errors
from bipartite.latin._recognition import LatinSystem, Square, squares_of
from bipartite.systems.bipartite import BipartiteSystem
from bipartite.systems.built_in import MatrixSystem
from bipartite.systems.separated import SeparatedSystem
from semiring import Matrix, MaxPlus, Semiring, Vector, notation
from semiring._internal import Additive, cast_scalar, unwrapped

X, Y = 0, 1
ROLES = {"a": (X, X), "b": (X, Y), "c": (Y, X), "d": (Y, Y)}
"""The half of the state that each square defines, and the half that it reads."""


class Reduced:
    """The quotient of two variables, solved.

    Attributes:
        names: For each role whose best symbol is finite, the name of the system's matrix.
        eigenvalue: A scalar, or None if there is none.

    It calculates with `Additive` scalars, so that the formulas read as they do in max-plus.
    """

    def __init__(self, system: LatinSystem) -> None:
        squares = squares_of(system)
        self.semifield = system._semifield
        roles = dict(zip("bc" if len(squares) == 2 else "abcd", squares, strict=True))
        self.names = {role: name for role, name in roles.items() if _is_finite(squares[name].best)}
        self.squares = {role: squares[name] for role, name in self.names.items()}
        self.order = len(squares["A"].columns)
        self._best = best = {role: self.number(each.best) for role, each in self.squares.items()}
        # The mean of the cycle through both halves lies between those of the two loops, or else
        # the player who dislikes it keeps to a loop.
        a, d = best.get("a"), best.get("d")
        if "b" in best and "c" in best:
            rate = (best["b"] + best["c"]) // 2
            rate = rate if a is None else max(rate, a)
            rate = rate if d is None else min(rate, d)
        else:
            rate = best["d" if "b" in best else "a"]
        order = -1 if a is None or d is None else (d <= a) - (a <= d)
        is_split = order > 0 or (order < 0 and not {"b", "c"} & best.keys())
        self.eigenvalue = None if is_split else rate.scalar
        self._has_level_loops = order == 0

    def number(self, scalar: object) -> Additive[Any]:
        return Additive(cast_scalar(scalar, self.semifield))

    def require_eigenvalue(self) -> Any:
        if self.eigenvalue is None:
            a, d = (notation.text(unwrapped(self._best[role].scalar)) for role in "ad")
            raise InputError(
                f"there is no eigenvalue: x grows by {a}, the largest symbol of A, "
                f"and y by {d}, the smallest of D"
            )
        return self.eigenvalue

    def level(self) -> Additive[Any]:
        """The least x − y of a trivial eigenvector."""
        rate, best = self.number(self.require_eigenvalue()), self._best
        bounds = [best["b"] - rate] if "b" in best else []
        bounds += [rate - best["c"]] if "c" in best else []
        return max(bounds, default=0 * rate)

    def inner_level(self) -> Additive[Any]:
        """If a = d, every higher level serves too, and there only the two loops win."""
        return self.level() + self.unit() if self._has_level_loops else self.level()

    def unit(self) -> Additive[Any]:
        """Some positive amount."""
        if self.semifield is MaxPlus:
            return Additive(MaxPlus(1))
        sizes = (max(x, -x) for x in (*self._best.values(), *self.gaps(self.squares)))
        return max(sizes)

    def gaps(self, squares: dict[str, Square]) -> list[Additive[Any]]:
        """From the best symbol of each square to its next, if that is finite."""
        pairs = ((x.best, x.second) for x in squares.values() if _is_finite(x.second))
        differences = (self.number(best) - self.number(second) for best, second in pairs)
        return [max(gap, -gap) for gap in differences]

    def losses(self) -> dict[str, Additive[Any]]:
        """By how much each square's best symbol loses at the inner level."""
        level, rate = self.inner_level(), self.number(self.require_eigenvalue())
        gains = {
            role: best + (ROLES[role][0] - ROLES[role][1]) * level - rate
            for role, best in self._best.items()
        }
        return {role: -gain if role in "ab" else gain for role, gain in gains.items()}

    def winners(self) -> dict[str, Square]:
        return {role: self.squares[role] for role, loss in self.losses().items() if loss == 0}

    def deciding(self) -> tuple[int, tuple[tuple[int, ...], ...]]:
        """The half whose rows decide, and their orbits under the winning permutations."""
        maps = {role: square.columns for role, square in self.winners().items()}
        if self._has_level_loops:
            of_a, of_d = (tuple(_orbits([maps[role]])) for role in "ad")
            return (Y, of_d) if len(of_a) == 1 < len(of_d) else (X, of_a)
        half, loop, out, back = (Y, "d", "c", "b") if "d" in maps else (X, "a", "b", "c")
        permutations = [maps[loop]] if loop in maps else []
        permutations += [maps[back][maps[out]]] if out in maps else []
        return half, tuple(_orbits(permutations))


def _is_finite(scalar: Semiring) -> bool:
    return scalar != scalar.zero()


def _orbits(permutations: list[Array]) -> Iterator[tuple[int, ...]]:
    """Of one permutation, these are its cycles, each in its order."""
    unseen = dict(enumerate(np.transpose(permutations).tolist()))
    for first in range(len(unseen)):
        orbit, waiting = [], [first]
        for row in waiting:
            if row in unseen:
                orbit.append(row)
                waiting += unseen.pop(row)
        if orbit:
            yield tuple(orbit)


@overload
def eigenvalue(system: BipartiteSystem[Any]) -> Any: ...
@overload
def eigenvalue(system: SeparatedSystem[Any]) -> Any | None: ...
@own_errors
def eigenvalue(system: LatinSystem) -> Any | None:
    """Of a pair, the mean of the largest symbol of A and the smallest of B.

    Of a separated system, the median of a, (b + c)/2 and d, where a and b are the largest symbols
    of A and B, and c and d the smallest of C and D. It is None if a > d.

    Raises:
        ValueError: A matrix is not Latin. The message names the row or column.
    """
    return unwrapped(Reduced(system).eigenvalue)


@own_errors
def cycles(system: LatinSystem) -> tuple[tuple[int, ...], ...]:
    """The cycles of the deciding permutation, as rows counted from 0.

    There is a non-trivial eigenvector exactly if there are two or more. For a pair the permutation
    follows the best symbols through A and then B. For a separated system it does so through A if
    λ = a, through D if λ = d, and else through B and then C. Where the mean ties with a or d,
    these are the orbits under both. Where a = d they are A's cycles, or D's if A has only one.
    """
    return Reduced(system).deciding()[1]


@own_errors
def trivial_eigenvector(system: BipartiteSystem[S] | SeparatedSystem[S]) -> Vector[S]:
    """An eigenvector that is constant on each half, and 0 on the second."""
    reduced = Reduced(system)
    halves = Vector(system._semifield, [reduced.level().scalar, system._semifield.one()])
    return halves[np.repeat([X, Y], reduced.order)]


@own_errors
def nontrivial_eigenvectors(
    system: BipartiteSystem[S] | SeparatedSystem[S],
) -> tuple[Vector[S], ...]:
    """One non-trivial eigenvector for each of the `cycles`, or none if there is only one cycle.

    In that case every eigenvector is trivial. Otherwise there are more than these: each of them
    is a trivial one, raised along its cycle until a losing symbol would catch up.
    """
    reduced = Reduced(system)
    (half, found), winners = reduced.deciding(), reduced.winners()
    if len(found) == 1:
        return ()
    rooms = [loss for role, loss in reduced.losses().items() if role not in winners]
    room, level = min(rooms + reduced.gaps(winners), default=reduced.unit()), reduced.inner_level()
    if room == 0:
        raise InputError(f"the entries show no element of {reduced.semifield.__name__} above one")
    values = Vector(system._semifield, [x.scalar for x in (level, level + room, 0 * room, room)])
    follower = winners.get("c" if half == X else "b")
    vectors = []
    for cycle in found:
        rises = np.zeros((2, reduced.order), int)
        rises[half, list(cycle)] = 1
        if follower is not None:
            rises[1 - half] = rises[half, follower.columns]
        vectors.append(values[(rises + np.array([[0], [2]])).ravel()])
    return tuple(vectors)


@own_errors
def is_trivial(system: LatinSystem, eigenvector: Entries) -> bool:
    """Whether it is constant on each half of the state.

    Raises:
        ValueError: The vector is not an eigenvector of the system.
    """
    if not isinstance(system, MatrixSystem):
        raise InputTypeError(
            f"expected a BipartiteSystem or a SeparatedSystem, not a {type(system).__name__}"
        )
    vector = read_state(system._semifield, eigenvector, system.size, "the eigenvector")
    if not system.is_eigenpair(system(vector)[0] * vector[0].inverse(), vector):
        raise InputError("the vector is not an eigenvector of the system")
    u, w = np.split(codes(Matrix.from_columns([vector])), [len(system.A)])
    return bool((u == u[0]).all() and (w == w[0]).all())
