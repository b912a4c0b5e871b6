"""What the published algorithms share: their arguments, their limits and their result."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import sympy

from bipartite._algorithms.periodic import Orbit, X, find_cycle
from bipartite._errors import InputError, InputTypeError, StepLimitError
from bipartite._systems.base import (
    MonotoneMap,
    State,
    System,
    latex_eigenpair,
    read_count,
    read_start,
    read_state,
)
from bipartite._systems.linear import as_system
from semiring import Matrix, MaxPlus, Vector
from semiring import _internal as internal

MAX_STEPS = 100_000


@dataclass(frozen=True)
class Run(internal.ExactFields):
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
        return latex_eigenpair(self.eigenvalue, self.eigenvector, shorten)

    def _repr_latex_(self) -> str:
        return f"${self._latex(shorten=True)}$"


class Iteration:
    """One run's checked arguments. `advice` says what is known when no state comes back."""

    def __init__(
        self, system: MonotoneMap, start: object, max_steps: int, trace: bool, advice: str
    ) -> None:
        if isinstance(system, Matrix):
            system = as_system(system)
        if not callable(system) or (start is None and not hasattr(system, "size")):
            advice = "; pass its first_order()" * hasattr(system, "first_order")
            raise InputTypeError(
                f"expected a system, or a map with a `size`, not {type(system).__name__}{advice}"
            )
        self._system = system
        if hasattr(system, "size"):
            self._size = read_count(system.size, "the size", 1)
        else:
            start = internal.named_vector(start, "the start")
            self._size = read_count(len(start), "the length of the start", 1)
        self._map = system._step if isinstance(system, System) else self._checked
        if isinstance(system, System):
            self.start = _iterable(system._read_start(start))
        else:
            self.start = read_start(start, self._size)
        self._max_steps = read_count(max_steps, "max_steps")
        self._trace = trace
        self._advice = advice

    def _checked(self, state: State) -> State:
        return read_state(self._system(state), self._size, "the map's result")

    def step(self, state: State) -> State:
        """M. An open comparison of symbols would only grow with each step, so it is an error."""
        image = _iterable(self._map(state))
        internal.require_decided(image)
        return image

    def until_repeat(self, step: Callable[[X], X], start: X) -> Orbit[X]:
        orbit = find_cycle(step, start, self._max_steps)
        if orbit is None:
            raise self._gave_up("no state came back", self._advice)
        return orbit

    def settle(
        self,
        step: Callable[[State], State],
        growth: MaxPlus,
        join: State,
        eigenvalue: MaxPlus,
        orbit: Orbit[Any],
        states: Iterable[State],
    ) -> Run:
        """The restart steps: apply `step` from `join` on, until it only adds `growth`."""
        vector, count, restarts = join, 0, []
        while (image := step(vector)) != growth * vector:
            if count == self._max_steps:
                known = f"the eigenvalue is {eigenvalue}, but no eigenvector is known yet"
                raise self._gave_up("the restart did not settle", known)
            vector, count = image, count + 1
            if self._trace:
                restarts.append(vector)
        traces = (tuple(states), tuple(restarts)) if self._trace else (None, None)
        return Run(eigenvalue.value, vector, orbit.transient, orbit.period, join, count, *traces)

    def _gave_up(self, event: str, known: str) -> StepLimitError:
        return StepLimitError(
            f"gave up: {event} within {self._max_steps:,} steps; {known}. "
            "On rational entries, solve() (`--method policy`) always answers"
        )


def _iterable(state: State) -> State:
    """A single matrix has states with infinite entries. The join can take only some of those."""
    if internal.is_finite(state) or (
        state.semiring is MaxPlus and internal.filled_rows(state).any()
    ):
        return state
    found = "is all ε" if state.semiring is MaxPlus else "holds τ"
    raise InputError(
        f"a state of the orbit {found}, so the iteration cannot go on; "
        "linalg.eigenspace (`--method policy`) gives every eigenvector of one matrix"
    )
