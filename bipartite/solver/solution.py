"""`solve`: make the system a game, solve the game, and check the answer.

Unlike the published iterations it always ends, also where there is no eigenvalue.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Generic, overload

from typing_extensions import TypeVar

from bipartite._arguments import S, TropicalVector
from bipartite.errors import CertificateError, InputError, own_errors
from bipartite.solver.certificate import check
from bipartite.systems.game import Game, any_game_of
from bipartite.systems.linear import LinearSystem
from bipartite.systems.system import System
from bipartite.systems.timed.system import TimedSystem
from semiring import Matrix, MinPlus, StateSpace, Vector, notation
from semiring._internal import Typeset, solve_graph, unwrapped, watching

V = TypeVar("V", bound=Vector[Any], covariant=True, default=TropicalVector)


@dataclass(frozen=True)
class Solution(Typeset, notation.Record, Generic[V, S]):
    """A system's long-run behaviour, which has passed `check_certificate`.

    Over a semifield S, its type is `Solution[Vector[S], S]`.

    Attributes:
        cycle_time: The growth rate lim x(k)/k of each variable. It is ε where x(k) ends up as ε.
            A min-plus matrix may have τ there instead, which makes this a `Vector[MinPlus]`.
        offset: A v with M(v + t·cycle_time) = v + (t + 1)·cycle_time for all large t.
        eigenvalue: The common finite rate, as `tolist` would give it. If it is None, no
            eigenvector is finite.
        eigenvector: The offset, or None.
        strategy: For each variable, the index of the variable in its winning term, or -1.
        cycles: The cycles of `strategy`, which set the rates: the bottlenecks. Each lists indices
            of variables, every one reading the next.
    """

    cycle_time: V
    offset: V
    eigenvalue: Any | None
    eigenvector: Vector[S] | None
    strategy: tuple[int, ...]
    cycles: tuple[tuple[int, ...], ...]

    def _typeset(self, shorten: bool) -> str:
        offset = notation.latex(self.offset, shorten=shorten, row=True)
        if self.eigenvalue is not None:
            return rf"\lambda = {notation.latex(self.eigenvalue)}, \quad v = {offset}"
        rates = notation.latex(self.cycle_time, shorten=shorten, row=True)
        return (
            rf"\begin{{aligned}} &\text{{no eigenvalue}} \\ \chi &= {rates} \\ "
            rf"v &= {offset} \end{{aligned}}"
        )


@overload
def solve(
    system: LinearSystem[MinPlus] | Matrix[MinPlus] | StateSpace[MinPlus], *, progress: bool = ...
) -> Solution[TropicalVector]: ...
@overload
def solve(system: LinearSystem[S], *, progress: bool = ...) -> Solution[Vector[S], S]: ...
@overload
def solve(
    system: System[S] | Matrix[S] | StateSpace[S] | TimedSystem, *, progress: bool = ...
) -> Solution[Vector[S], S]: ...
@own_errors
def solve(system: object, *, progress: bool = False) -> Solution[Any, Any]:
    """Find the cycle times exactly, and the eigenvalue if there is one. It always ends.

    Args:
        system: A system or a square `Matrix`, over any `RadicableSemifield`. Tropical entries are
            rationals or real constants such as √2. The inputs of a `TimedSystem` or a
            `StateSpace` count as ε.
        progress: Whether to show a bar on a terminal, once it has taken a second.

    >>> from bipartite import BipartiteSystem
    >>> answer = solve(BipartiteSystem([[1, "-inf"], ["-inf", 2]], [[1, "inf"], ["inf", 2]]))
    >>> answer.eigenvalue, answer.cycle_time.tolist(), answer.cycles
    (None, [1, 2, 1, 2], ((0, 2), (1, 3)))
    """
    return solution_of(any_game_of(system), progress)


def solution_of(game: Game, progress: bool = False) -> Solution[Any, Any]:
    if game.graph.is_symbolic:
        shown = notation.text(next(x for x in game.expressions() if x.free_symbols))
        raise InputError(
            f"solve needs entries without symbols, not {shown}: "
            "use subs(), solve_symbolic() or solve_parametric()"
        )
    with watching("solving", progress):
        rates, offset, choice, cycles = solve_graph(
            game.graph, game.signs, game.size, game.clock, game.semifield
        )
    require_certificate(game, rates, offset)
    eigenvalue = common_rate(rates)
    eigenvector = None if eigenvalue is None else offset.cast(game.semifield)
    strategy = tuple(game.strategy(choice).tolist())
    return Solution(rates, offset, eigenvalue, eigenvector, strategy, game.bottlenecks(cycles))


def require_certificate(game: Game, rates: Vector[Any], offset: Vector[Any]) -> None:
    try:
        check(game, rates, offset)
    except CertificateError as error:
        raise AssertionError(f"the solver's answer is wrong, which is a bug: {error}") from None


def common_rate(rates: Vector[Any]) -> Any | None:
    return unwrapped(rates[0]) if rates.is_full() and rates[1:] == rates[:-1] else None
