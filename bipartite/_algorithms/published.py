"""The orbit, Latin and power algorithms, as Umer, Hayat, Abbas, Agarwal and Kitanov give them."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from operator import add

from bipartite import latin
from bipartite._algorithms.iteration import MAX_STEPS, Iteration, Run
from bipartite._errors import own_errors
from bipartite._systems.base import Entries, MonotoneMap, State, read_scalar
from bipartite._systems.matrices import BipartiteSystem
from semiring import MaxPlus
from semiring import _internal as internal


@own_errors
def orbit_algorithm(
    system: MonotoneMap,
    eigenvalue: object,
    *,
    start: Entries | None = None,
    max_steps: int = MAX_STEPS,
    trace: bool = False,
) -> Run:
    """Find an eigenvector for a known eigenvalue, as the join of a periodic orbit of the N-map.

    Args:
        system: A system, or a user's own monotone map.
        eigenvalue: With a wrong one, no state ever comes back.
        start: The finite x(0). It defaults to zeros.
        max_steps: The bound on transient + period, and separately on the restart steps.
        trace: Whether to keep every state in the result.

    Raises:
        StepLimitError: The iteration gave up at `max_steps`.

    >>> orbit_algorithm(BipartiteSystem([[3]], [[1]]), 2).eigenvector.tolist()
    [1, 0]
    """
    rate = read_scalar(eigenvalue, "the eigenvalue")
    advice = f"{rate} may not be the eigenvalue, or the orbit may just be longer"
    return _join_orbit(Iteration(system, start, max_steps, trace, advice), rate)


@own_errors
def latin_algorithm(
    system: BipartiteSystem,
    *,
    start: Entries | None = None,
    max_steps: int = MAX_STEPS,
    trace: bool = False,
) -> Run:
    """The orbit algorithm on two Latin squares, whose eigenvalue is (max A + min B) / 2.

    The arguments are those of `orbit_algorithm`. A matrix that is not Latin is a `ValueError`.
    """
    rate = MaxPlus(latin.eigenvalue(system))
    advice = (
        f"the eigenvalue is {rate}, but the orbit is longer. latin.trivial_eigenvector, "
        "latin.nontrivial_eigenvectors and latin.cycles (`bipartite latin FILE`) need no iteration"
    )
    return _join_orbit(Iteration(system, start, max_steps, trace, advice), rate)


def _join_orbit(iteration: Iteration, eigenvalue: MaxPlus) -> Run:
    shift = eigenvalue.inverse()

    def normalized(state: State) -> State:
        return shift * iteration.step(state)

    orbit = iteration.until_repeat(normalized, iteration.start)
    join = reduce(add, orbit.cycle())
    # min does not distribute over max, so the join may lie below a fixed point.
    return iteration.settle(normalized, MaxPlus.one(), join, eigenvalue, orbit, orbit.whole())


@own_errors
def power_algorithm(
    system: MonotoneMap,
    *,
    start: Entries | None = None,
    max_steps: int = MAX_STEPS,
    trace: bool = False,
) -> Run:
    """Find the eigenvalue and an eigenvector, by applying M until x(r) = c + x(s).

    The arguments are those of `orbit_algorithm`.

    >>> power_algorithm(BipartiteSystem([[3]], [[2]])).eigenvalue
    5/2
    """
    advice = "whether an eigenvalue exists is not known, since the orbit may just be longer"
    iteration = Iteration(system, start, max_steps, trace, advice)

    def advance(ray: _Ray) -> _Ray:
        return _Ray.through(iteration.step(ray.direction), ray.level)

    orbit = iteration.until_repeat(advance, _Ray.through(iteration.start, MaxPlus.one()))
    s, r = orbit.transient, orbit.transient + orbit.period
    (first,), (last,) = orbit.states(s, s), orbit.states(r, r)
    eigenvalue = (last.level / first.level) ** Fraction(1, r - s)
    # ⊕ of (r − 1 − k)·λ + x(k), by Horner's rule.
    join = reduce(lambda v, x: eigenvalue * v + x, map(_Ray.state, orbit.cycle()))
    states = map(_Ray.state, orbit.whole())
    return iteration.settle(iteration.step, eigenvalue, join, eigenvalue, orbit, states)


@dataclass(slots=True, unsafe_hash=True)
class _Ray:
    """The state `level + direction`. States that differ by a constant compare equal."""

    direction: State
    level: MaxPlus = field(compare=False)

    @staticmethod
    def through(state: State, level: MaxPlus) -> _Ray:
        first = state[0 if internal.is_finite(state) else int(internal.filled_rows(state).argmax())]
        return _Ray(state.scale(first.inverse()), level * first)

    def state(self) -> State:
        return self.level * self.direction
