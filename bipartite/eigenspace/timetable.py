"""A periodic timetable for a timed system: its slack, and how a delay spreads through it."""

from __future__ import annotations

import heapq
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import sympy

from bipartite._arguments import Entries, read_count, read_scalar, read_state
from bipartite.algorithms.periodic import MAX_STEPS
from bipartite.errors import InputError, StepLimitError, own_errors
from bipartite.solver.solution import solve
from bipartite.systems.timed.simulation import Stepper, Times, in_order, places_of
from bipartite.systems.timed.system import AnySystem, Arc, TimedSystem, as_timed
from semiring import Matrix, MaxPlus, Vector, notation
from semiring._internal import report


@dataclass(frozen=True)
class Spread(notation.Record):
    """What follows when one event is late at step 0.

    Attributes:
        steps: The steps at which some event is late, up to a repeat if the delay never dies out.
        lateness: For each of those, a row with how late each event is.
        dies_out: The step from which on all is on time again, or None if that never comes.
    """

    steps: tuple[int, ...]
    lateness: Matrix[MaxPlus]
    dies_out: int | None


class Timetable:
    """The plan x(k) = start + k·period. No event happens before its planned time.

    Inputs hold nothing up, and constants are compared with the plan from step 1 on.

    Args:
        system: A timed system, or any other, with rational times.
        start: x(0): a state, or a time for each name.
        period: The time from one step to the next.

    >>> line = TimedSystem.from_arcs([("a", "b", 4, 0), ("b", "a", 5, 1)])
    >>> plan = Timetable(line, [0, 4], 10)
    >>> plan.is_feasible, plan.margin, plan.spread("a", 3).dies_out
    (True, 1, 3)
    """

    @own_errors
    def __init__(
        self, system: AnySystem, start: Entries | Mapping[object, object], period: object
    ) -> None:
        system = as_timed(system)
        start = in_order(start, system.variables, "the start")
        self.system: TimedSystem = system
        self.start: Vector[MaxPlus] = read_state(MaxPlus, start, system.size, "the start")
        self.period: sympy.Expr = _read_duration(period, "the period")
        self._plan, self._period = self.start.to_numbers(), notation.exact(self.period)
        self._stepper = Stepper(system._network, self._period)

    def _planned(self, step: int) -> Times:
        return self._stepper.blank(step, self._plan)

    @cached_property
    def late(self) -> tuple[str, ...]:
        """The events that cannot be on time, even if all earlier steps are."""
        times = self._stepper.advance(self._planned(1), lambda delay: self._planned(1 - delay))
        both = zip(self.system.variables, times, self._plan, strict=False)
        return tuple(name for name, time, planned in both if time > planned)

    @property
    def is_feasible(self) -> bool:
        """Whether the timetable can be kept."""
        return not self.late

    @cached_property
    def least_period(self) -> sympy.Expr:
        """The shortest period for which some timetable can be kept: the largest cycle time."""
        return notation.to_sympy(max(solve(self.system).cycle_time.to_numbers()))

    @property
    def margin(self) -> sympy.Expr:
        """The period less the least period."""
        return sympy.Add(self.period, -self.least_period)

    @cached_property
    def slack(self) -> dict[Arc, sympy.Expr]:
        """For each arc but those from inputs, by how much its time could grow and still fit.

        Under a min, an arc with a negative slack need not make its event late.
        """
        plan: dict[str | None, sympy.Expr] = {None: -self.period}
        plan.update(zip(self.system.variables, self.start.tolist(), strict=True))
        return {
            arc: plan[arc.effect] - (plan[arc.cause] - arc.tokens * self.period + arc.time)
            for arc in self.system.arcs
            if arc.cause in plan
        }

    @own_errors
    def spread(self, event: object, delay: object, *, max_steps: int = MAX_STEPS) -> Spread:
        """Follow a delay of one event until it has died out, or until it repeats itself.

        Raises:
            StepLimitError: Neither came within `max_steps` steps at which something is late.
        """
        if self.late:
            raise InputError(
                f"the timetable cannot be kept: {notation.brief(self.late[0])} is late"
            )
        size = _read_duration(delay, "the delay")
        first = self._planned(1)
        (place,) = places_of([event], self.system.variables, "variable")
        first[place] += notation.exact(size)
        late, dies_out = self._follow(first, read_count(max_steps, "max_steps"))
        rows = [[x - y for x, y in zip(times, self._plan, strict=False)] for times in late.values()]
        lateness = Matrix(MaxPlus, rows) if rows else Matrix.zeros(MaxPlus, (0, self.system.size))
        return Spread(tuple(late), lateness, max(late, default=-1) + 1 if dies_out else None)

    def _follow(self, first: Times, max_steps: int) -> tuple[dict[int, Times], bool]:
        """Only steps that read a late one are visited, so a long delay costs nothing."""
        stepper, size = self._stepper, self.system.size
        depth, steady = max(stepper.delays, default=0), self._step_past_constants()
        late: dict[int, Times] = {}
        recent: list[int] = []
        due, queued, mark = [0], {0}, None
        while due:
            k = heapq.heappop(due)
            now = self._planned(k + 1) if k else first
            stepper.advance(now, lambda d: late.get(k - d) or self._planned(k + 1 - d))  # noqa: B023
            if now[:size] == self._plan:
                continue
            if len(late) == max_steps:
                raise StepLimitError(f"gave up: the delay lasts for over {max_steps:,} steps")
            late[k] = now
            report(len(late), max_steps)
            for later in {k + delay for delay in stepper.delays} - queued:
                queued.add(later)
                heapq.heappush(due, later)
            # All that is to come depends on these steps alone. Brent's search finds a repeat.
            recent = [step for step in (*recent, k) if step > k - depth]
            window = [(k - step, late[step][:size]) for step in recent] if k >= steady else None
            if window is not None and window == mark:
                return late, False
            if len(late).bit_count() == 1:
                mark = window
        return late, True

    def _step_past_constants(self) -> int:
        """A step from which on the plan has left every constant behind."""
        network = self.system._network
        if not (network.has_constants and self._period):
            return 0
        reach = network.weights.magnitude() * (len(network.is_max) - network.clock)
        latest = 2 * reach + max(self._plan) - 2 * min(self._plan)
        return int(latest // self._period) + max(self._stepper.delays, default=0) + 1

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Timetable):
            return NotImplemented
        return self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self.__reduce__())

    def __repr__(self) -> str:
        return f"Timetable({self.system!r}, {self.start!r}, {MaxPlus(self.period)._literal()})"

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.system, self.start, self.period)


def _read_duration(given: object, name: str) -> sympy.Expr:
    value = read_scalar(given, name).value
    if not (value.is_Rational and value >= 0):
        raise InputError(f"{name} is a rational from 0 up, not {notation.text(value)}")
    return value
