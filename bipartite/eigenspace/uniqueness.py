"""Whether an eigenvector is the only one.

The eigenvectors form a connected set, so it is the only one if there is none nearby. Nearby, only
the winning terms count, and another eigenvector is a way to raise some variables but not all: a
max rises if any of its winners does, and a min if all of them do.
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np
import sympy

from bipartite._arguments import Entries, State, read_count, read_state
from bipartite.eigenspace.slack import autonomous_game, slack_at
from bipartite.errors import CertificateError, InputError, own_errors
from bipartite.reductions.dominions import LIMIT, max_dominion
from bipartite.solver.certificate import Values, best_terms, check
from bipartite.solver.solution import solution_of
from bipartite.systems.game import Game, Solvable
from semiring import MaxPlus, Vector
from semiring._internal import watching


@own_errors
def another_eigenvector(
    system: Solvable, eigenvector: Entries, *, limit: int = LIMIT
) -> Vector[MaxPlus] | None:
    """A finite eigenvector that is not the given one plus a constant, or None if there is none.

    Where no terms tie, this costs about as much as `solve`. With ties it may need a search.

    Raises:
        StepLimitError: The search took more than `limit` steps.

    >>> from bipartite import BipartiteSystem
    >>> another_eigenvector(BipartiteSystem([[1, 0], [0, 1]], [[1, 4], [4, 1]]), [0, 0, 0, 0])
    Vector(MaxPlus, [1, 0, 1, 0])
    """
    game, limit = autonomous_game(system), read_count(limit, "the limit", 1)
    vector = read_state(MaxPlus, eigenvector, game.size, "the eigenvector")
    rates = Vector(MaxPlus, [_claimed_rate(game, vector)])[np.zeros(game.size, int)]
    try:
        check(game, rates, vector)
    except CertificateError as error:
        raise InputError(f"the vector is not an eigenvector of the system: {error}") from None
    slack, is_max = slack_at(game, rates, vector)
    is_winner = np.asarray(slack.weights == 0, bool)
    winners = slack.with_arcs(is_winner)
    with watching("searching"):
        rises = max_dominion(winners, is_max, limit)
    if rises is None:
        return None
    # It may rise until the best of the losing terms catches up.
    losses = slack.weights[~is_winner]
    room = Fraction(int(losses.min()), slack.denominator) if len(losses) else 1
    other = vector.hadamard(Vector(MaxPlus, [0, room])[rises[: game.size].astype(int)])
    check(game, rates, other)
    return other


def _claimed_rate(game: Game, vector: State) -> MaxPlus:
    """The eigenvalue, if the vector is an eigenvector. `solve` would double the whole time."""
    if game.clock is not None:  # With longer delays, one step does not show it.
        rate = solution_of(game).cycle_time[0].value
    else:
        still = Values.of(game, Vector(MaxPlus, np.zeros(game.size, int)), vector)
        moved = best_terms(game, still)
        is_finite = moved.rates[0] != moved.infinite
        rate = moved.scalar(moved.offsets[0] - still.offsets[0]).value if is_finite else sympy.oo
    if not rate.is_finite:
        raise InputError("this system has no finite eigenvector")
    return MaxPlus(rate)
