"""The orbit, Latin and power algorithms, as Umer, Hayat, Abbas, Agarwal and Kitanov give them.

Each iterates a map until its orbit repeats, and joins the states of one period into an eigenvector.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import reduce
from itertools import accumulate
from operator import add

import sympy

from bipartite._arguments import Entries, State, TropicalMatrix, read_scalar
from bipartite.algorithms.maps import Step, guarded, read_map
from bipartite.algorithms.periodic import MAX_STEPS, find_cycle, gave_up
from bipartite.errors import own_errors
from bipartite.latin._theory import Reduced
from bipartite.systems.bipartite import BipartiteSystem
from bipartite.systems.separated import SeparatedSystem
from bipartite.systems.system import MonotoneMap
from semiring import MaxPlus, Vector, notation
from semiring._internal import Typeset


@dataclass(frozen=True)
class Run(Typeset, notation.Record):
    """The result of the orbit, Latin or power algorithm.

    Attributes:
        eigenvalue: λ.
        eigenvector: A finite v with M(v) = λ + v.
        transient: The least s at which the orbit has become periodic.
        period: The least r − s.
        join: The vector formed from one period, before any restart step.
        restart_steps: The steps from `join` to `eigenvector`.
        trace: x(0), …, x(r), if asked for.
        restart_trace: The vector after each restart step, if asked for.
    """

    eigenvalue: sympy.Expr
    eigenvector: Vector[MaxPlus]
    transient: int
    period: int
    join: Vector[MaxPlus]
    restart_steps: int
    trace: tuple[Vector[MaxPlus], ...] | None = None
    restart_trace: tuple[Vector[MaxPlus], ...] | None = None

    def _latex(self, printer: object = None, *, shorten: bool = False) -> str:
        vector = notation.latex(self.eigenvector, shorten=shorten, row=True)
        return rf"\lambda = {notation.latex(self.eigenvalue)}, \quad v = {vector}"


@own_errors
def orbit_algorithm(
    system: MonotoneMap | TropicalMatrix,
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
    known = f"{rate} may not be the eigenvalue, or the orbit may just be longer"
    return _join_of_orbit(system, rate, start, max_steps, trace, known)


def _join_of_orbit(
    system: MonotoneMap | TropicalMatrix,
    rate: MaxPlus,
    start: Entries | None,
    max_steps: int,
    trace: bool,
    known: str,
) -> Run:
    M, first = read_map(system, start)
    N = guarded(M.normalized(rate))
    cycle = find_cycle(N, first, max_steps, known)
    join = reduce(add, cycle.states())
    eigenvector, restart_steps = _restart(N, join, MaxPlus.one(), rate, max_steps)
    run = Run(rate.value, eigenvector, cycle.transient, cycle.period, join, restart_steps)
    return _traced(run, cycle.whole(), N) if trace else run


@own_errors
def latin_algorithm(
    system: BipartiteSystem | SeparatedSystem,
    *,
    start: Entries | None = None,
    max_steps: int = MAX_STEPS,
    trace: bool = False,
) -> Run:
    """The orbit algorithm on Latin squares, with the eigenvalue that `latin.eigenvalue` gives.

    For a pair that is (max A + min B) / 2.

    The arguments are those of `orbit_algorithm`. A matrix that is not Latin is a `ValueError`,
    and so is a separated system without an eigenvalue.
    """
    rate = MaxPlus(Reduced(system).require_eigenvalue())
    known = (
        f"the eigenvalue is {rate}, but the orbit is longer. "
        "latin.trivial_eigenvector, latin.nontrivial_eigenvectors and latin.cycles "
        "(`bipartite latin FILE`) need no iteration"
    )
    return _join_of_orbit(system, rate, start, max_steps, trace, known)


@own_errors
def power_algorithm(
    system: MonotoneMap | TropicalMatrix,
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
    M, first = read_map(system, start)
    step = guarded(M)

    def advance(ray: _Ray) -> _Ray:
        return _Ray.through(step(ray.direction), ray.level)

    known = "whether an eigenvalue exists is not known, since the orbit may just be longer"
    cycle = find_cycle(advance, _Ray.through(first, MaxPlus.one()), max_steps, known)
    x_s, x_r = cycle.ends()
    rate = (x_r.level / x_s.level) ** Fraction(1, cycle.period)
    # ⊕ of (r − 1 − k)·λ + x(k), by Horner's rule.
    join = reduce(lambda v, x: rate * v + x, map(_Ray.state, cycle.states()))
    eigenvector, restart_steps = _restart(step, join, rate, rate, max_steps)
    run = Run(rate.value, eigenvector, cycle.transient, cycle.period, join, restart_steps)
    return _traced(run, map(_Ray.state, cycle.whole()), step) if trace else run


def _restart(
    step: Step, join: State, growth: MaxPlus, rate: MaxPlus, max_steps: int
) -> tuple[State, int]:
    """Apply `step` from `join` on until it only adds `growth`, and count those steps.

    min does not distribute over max, so the join may still lie below an eigenvector.
    """
    vector, count = join, 0
    while (image := step(vector)) != growth * vector:
        if count == max_steps:
            raise gave_up(
                f"the restart did not settle within {max_steps:,} steps",
                f"the eigenvalue is {rate}, but no eigenvector is known yet",
            )
        vector, count = image, count + 1
    return vector, count


def _traced(run: Run, states: Iterable[State], step: Step) -> Run:
    """The run with x(0), …, x(r), and with its restart steps taken again."""
    restarts = accumulate(range(run.restart_steps), lambda x, _: step(x), initial=run.join)
    return replace(run, trace=tuple(states), restart_trace=tuple(restarts)[1:])


@dataclass(slots=True, unsafe_hash=True)
class _Ray:
    """The state `level + direction`. States that differ by a constant compare equal."""

    direction: State
    level: MaxPlus = field(compare=False)

    @staticmethod
    def through(state: State, level: MaxPlus) -> _Ray:
        first = state[0 if state.is_full() else int(state.filled_rows().argmax())]
        return _Ray(state.scale(first.inverse()), level * first)

    def state(self) -> State:
        return self.level * self.direction
