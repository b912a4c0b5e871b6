"""The orbit, Latin and power algorithms, as Umer, Hayat, Abbas, Agarwal and Kitanov give them.

Each iterates a map until its orbit repeats, and joins the states of one period into an eigenvector.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import accumulate
from operator import add
from typing import Any, Generic, TypeAlias, TypedDict, Unpack, overload

from bipartite._arguments import Entries, S, read_rate
from bipartite.algorithms.maps import OwnMap, Step, guarded, read_map, with_caveat
from bipartite.algorithms.periodic import MAX_STEPS, find_cycle, gave_up
from bipartite.errors import own_errors
from bipartite.latin._theory import Reduced
from bipartite.systems.bipartite import BipartiteSystem
from bipartite.systems.linear import LinearSystem
from bipartite.systems.separated import SeparatedSystem
from bipartite.systems.system import MonotoneMap, System
from semiring import Matrix, MinPlus, Vector, notation
from semiring._internal import Typeset, unwrapped


@dataclass(frozen=True)
class Run(Typeset, notation.Record, Generic[S]):
    """The result of the orbit, Latin or power algorithm.

    Attributes:
        eigenvalue: λ, as `tolist` would give it: in max-plus and max-times, a sympy number.
        eigenvector: A finite v with M(v) = λ + v.
        transient: The least s at which the orbit has become periodic.
        period: The least r − s.
        join: The vector formed from one period, before any restart step.
        restart_steps: The steps from `join` to `eigenvector`.
        trace: x(0), …, x(r), if asked for.
        restart_trace: The vector after each restart step, if asked for.
    """

    eigenvalue: Any
    eigenvector: Vector[S]
    transient: int
    period: int
    join: Vector[S]
    restart_steps: int
    trace: tuple[Vector[S], ...] | None = None
    restart_trace: tuple[Vector[S], ...] | None = None

    def _typeset(self, shorten: bool) -> str:
        vector = notation.latex(self.eigenvector, shorten=shorten, row=True)
        return rf"\lambda = {notation.latex(self.eigenvalue)}, \quad v = {vector}"


class _Options(TypedDict, total=False):
    start: Entries | None
    max_steps: int
    trace: bool


_MinPlusMatrix: TypeAlias = Matrix[MinPlus] | LinearSystem[MinPlus]
"""Its states count as max-plus."""


@overload
def orbit_algorithm(
    system: _MinPlusMatrix, eigenvalue: object, **options: Unpack[_Options]
) -> Run: ...
@overload
def orbit_algorithm(
    system: MonotoneMap[S] | Matrix[S], eigenvalue: object, **options: Unpack[_Options]
) -> Run[S]: ...
@own_errors
def orbit_algorithm(
    system: object,
    eigenvalue: object,
    *,
    start: Entries | None = None,
    max_steps: int = MAX_STEPS,
    trace: bool = False,
) -> Run[Any]:
    """Find an eigenvector for a known eigenvalue, as the join of a periodic orbit of the N-map.

    Args:
        system: A system, or a user's own monotone map.
        eigenvalue: With a wrong one, no state ever comes back.
        start: The finite x(0). It defaults to the semifield's ones, which in max-plus are 0.
        max_steps: The bound on transient + period, and separately on the restart steps.
        trace: Whether to keep every state in the result.

    Raises:
        StepLimitError: The iteration gave up at `max_steps`.

    >>> orbit_algorithm(BipartiteSystem([[3]], [[1]]), 2).eigenvector.tolist()
    [1, 0]
    """
    M, first = read_map(system, start)
    rate = read_rate(first.semiring, eigenvalue)
    known = f"{rate} may not be the eigenvalue, or the orbit may just be longer"
    return _join_of_orbit(M, first, rate, max_steps, trace, known)


def _join_of_orbit(
    M: System[S] | OwnMap, first: Vector[S], rate: S, max_steps: int, trace: bool, known: str
) -> Run[S]:
    N = guarded(M.normalized(rate))
    cycle = find_cycle(N, first, max_steps, with_caveat(known, first.semiring))
    join = reduce(add, cycle.states())
    eigenvector, restart_steps = _restart(N, join, rate.one(), rate, max_steps)
    run = Run(unwrapped(rate), eigenvector, cycle.transient, cycle.period, join, restart_steps)
    return _traced(run, cycle.whole(), N) if trace else run


@own_errors
def latin_algorithm(
    system: BipartiteSystem[S] | SeparatedSystem[S],
    *,
    start: Entries | None = None,
    max_steps: int = MAX_STEPS,
    trace: bool = False,
) -> Run[S]:
    """The orbit algorithm on Latin squares, with the eigenvalue that `latin.eigenvalue` gives.

    For a pair that is (max A + min B) / 2: the square root of max A ⊗ min B.

    The arguments are those of `orbit_algorithm`. A matrix that is not Latin is a `ValueError`,
    and so is a separated system without an eigenvalue.
    """
    rate = Reduced(system).require_eigenvalue()
    known = (
        f"the eigenvalue is {rate}, but the orbit is longer. "
        "latin.trivial_eigenvector, latin.nontrivial_eigenvectors and latin.cycles "
        "(`bipartite latin FILE`) need no iteration"
    )
    return _join_of_orbit(*read_map(system, start), rate, max_steps, trace, known)


@overload
def power_algorithm(system: _MinPlusMatrix, **options: Unpack[_Options]) -> Run: ...
@overload
def power_algorithm(system: MonotoneMap[S] | Matrix[S], **options: Unpack[_Options]) -> Run[S]: ...
@own_errors
def power_algorithm(
    system: object,
    *,
    start: Entries | None = None,
    max_steps: int = MAX_STEPS,
    trace: bool = False,
) -> Run[Any]:
    """Find the eigenvalue and an eigenvector, by applying M until x(r) = c + x(s).

    The arguments are those of `orbit_algorithm`.

    >>> power_algorithm(BipartiteSystem([[3]], [[2]])).eigenvalue
    5/2
    """
    M, first = read_map(system, start)
    step = guarded(M)

    def advance(ray: _Ray[Any]) -> _Ray[Any]:
        return _Ray.through(step(ray.direction), ray.level)

    known = "whether an eigenvalue exists is not known, since the orbit may just be longer"
    ray = _Ray.through(first, first.semiring.one())
    cycle = find_cycle(advance, ray, max_steps, with_caveat(known, first.semiring))
    x_s, x_r = cycle.ends()
    rate = (x_r.level * x_s.level.inverse()).root(cycle.period)
    # ⊕ of (r − 1 − k)·λ + x(k), by Horner's rule.
    join = reduce(lambda v, x: v.scale(rate) + x, map(_Ray.state, cycle.states()))
    eigenvector, restart_steps = _restart(step, join, rate, rate, max_steps)
    run = Run(unwrapped(rate), eigenvector, cycle.transient, cycle.period, join, restart_steps)
    return _traced(run, map(_Ray.state, cycle.whole()), step) if trace else run


def _restart(
    step: Step[S], join: Vector[S], growth: S, rate: S, max_steps: int
) -> tuple[Vector[S], int]:
    """Apply `step` from `join` on until it only adds `growth`, and count those steps.

    min does not distribute over max, so the join may still lie below an eigenvector.
    """
    vector, count = join, 0
    while (image := step(vector)) != vector.scale(growth):
        if count == max_steps:
            raise gave_up(
                f"the restart did not settle within {max_steps:,} steps",
                with_caveat(
                    f"the eigenvalue is {rate}, but no eigenvector is known yet", type(rate)
                ),
            )
        vector, count = image, count + 1
    return vector, count


def _traced(run: Run[S], states: Iterable[Vector[S]], step: Step[S]) -> Run[S]:
    """The run with x(0), …, x(r), and with its restart steps taken again."""
    restarts = accumulate(range(run.restart_steps), lambda x, _: step(x), initial=run.join)
    return replace(run, trace=tuple(states), restart_trace=tuple(restarts)[1:])


@dataclass(slots=True, unsafe_hash=True)
class _Ray(Generic[S]):
    """The state `level + direction`. States that differ by a constant compare equal."""

    direction: Vector[S]
    level: S = field(compare=False)

    @staticmethod
    def through(state: Vector[S], level: S) -> _Ray[S]:
        first = state[0 if state.is_full() else int(state.filled_rows().argmax())]
        return _Ray(state.scale(first.inverse()), level * first)

    def state(self) -> Vector[S]:
        return self.direction.scale(self.level)
