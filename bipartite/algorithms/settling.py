"""How an orbit settles, also where there is no eigenvalue.

With the cycle times χ, the drift-free state x(k) − kχ is bounded, and so repeats. A repeat goes on
for ever if, all along it, each max and min was won by a term that also wins by its rate.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from bipartite._arguments import Entries, S, read_start
from bipartite.algorithms.maps import require_short, with_caveat
from bipartite.algorithms.periodic import MAX_STEPS, find_cycle
from bipartite.errors import own_errors
from bipartite.solver.solution import solve
from bipartite.systems.game import any_game_of
from bipartite.systems.linear import any_system
from bipartite.systems.system import System
from semiring import Matrix, Vector
from semiring._internal import ones, solve_graph, watching
from semiring.linalg import Periodicity


@dataclass(frozen=True)
class _Moment:
    """Two are equal if they have one drift-free state, and no upset lies between them."""

    drift_free: Vector[Any]
    upsets: int
    """The steps so far that a term of another rate has won."""
    state: Vector[Any] = field(compare=False)
    setback: Vector[Any] = field(compare=False)
    """−kχ."""


@own_errors
def periodicity(
    system: System[S] | Matrix[S], start: Entries | None = None, max_steps: int = MAX_STEPS
) -> Periodicity:
    """The least transient T and period p with x(k + p) = x(k) + pχ for all k from T on.

    The answer's `rate` is χ, the vector of cycle times. `linalg.periodicity` is about the powers of
    a matrix instead.

    Args:
        start: The finite x(0), as for `power_algorithm`.

    Raises:
        StepLimitError: The orbit has not settled within `max_steps`.

    >>> from bipartite import SeparatedSystem
    >>> periodicity(SeparatedSystem([[1]], [[9]], [[5]], [[0]]))
    Periodicity(transient=1, period=1, rate=Vector(MaxPlus, [1, 0]))
    """
    M = any_system(system)
    rates, semifield = solve(M).cycle_time, M._semifield
    lasting = _lasting_terms(M)
    first = read_start(semifield, start, M.size)
    # A variable that ends up infinite has no drift.
    back = Vector(rates.semiring, [x.one() if x == x.zero() else x.inverse() for x in rates])

    def advance(now: _Moment) -> _Moment:
        state, setback = M.step(now.state), now.setback.hadamard(back)
        require_short(state)
        is_upset = lasting.step(now.state) != state or lasting._nodes(now.state) != M._nodes(
            now.state
        )
        return _Moment(
            state.hadamard(setback.cast(state.semiring)), now.upsets + is_upset, state, setback
        )

    with watching("iterating"):
        known = with_caveat("the orbit takes longer to settle", semifield)
        cycle = find_cycle(
            advance, _Moment(first, 0, first, ones(back.semiring, M.size)), max_steps, known
        )
        # The states may have begun to repeat before the last upset.
        early = cycle.between(0, cycle.transient)
        pairs = zip(early, cycle.between(cycle.period, cycle.period + cycle.transient), strict=True)
        late = [k + 1 for k, (x, y) in enumerate(pairs) if x.drift_free != y.drift_free]
    return Periodicity(max(late, default=0), cycle.period, rates)


def _lasting_terms(system: System[S]) -> System[S]:
    """The system with only those terms that have their node's rate."""
    game = any_game_of(system)
    rates = list(solve_graph(game.graph, game.signs, game.graph.size, None, game.semifield)[0])
    matrices, top = [], 0
    for matrix, first in system.parts:
        rows, columns, values = matrix.entries()
        kept = [
            k
            for k, (i, j) in enumerate(zip(rows, columns, strict=True))
            if rates[top + i] == rates[first + j]
        ]
        matrices.append(
            Matrix.from_entries(
                matrix.semiring, matrix.shape, rows[kept], columns[kept], values[kept]
            )
        )
        top += len(matrix)
    return system.with_matrices(matrices)
