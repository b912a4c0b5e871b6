"""Find where an iteration first repeats, while keeping only a few of its states.

Evenly spaced states are kept as marks, and the spacing doubles when they grow too many. The first
mark to be met again gives the period, and a short replay from the mark before it the transient.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Generic, TypeVar

from bipartite._arguments import read_count
from bipartite.errors import StepLimitError
from semiring._internal import report

X = TypeVar("X", bound=Hashable)
MAX_STEPS = 100_000
_MARKS = 32


@dataclass(frozen=True)
class Cycle(Generic[X]):
    """The end of an orbit, where x(transient + period) == x(transient), both as small as can be."""

    transient: int
    period: int
    _step: Callable[[X], X]
    _marks: dict[int, X]

    def between(self, first: int, last: int) -> Iterator[X]:
        """x(first), …, x(last)."""
        return islice(_replay(self._step, self._marks, first), last - first + 1)

    def states(self) -> Iterator[X]:
        """x(s), …, x(r − 1)."""
        return self.between(self.transient, self.transient + self.period - 1)

    def ends(self) -> tuple[X, X]:
        """x(s) and x(r)."""
        return self._marks[self.transient], self._marks[self.transient + self.period]

    def whole(self) -> Iterator[X]:
        """x(0), …, x(r)."""
        return self.between(0, self.transient + self.period)


def gave_up(event: str, known: str) -> StepLimitError:
    return StepLimitError(
        f"gave up: {event}; {known}. Without symbols, solve() (`--method policy`) always answers"
    )


def find_cycle(step: Callable[[X], X], start: X, max_steps: int, known: str = "") -> Cycle[X]:
    """The cycle that the orbit of `start` ends in. After `max_steps` it says what is `known`."""
    max_steps = read_count(max_steps, "max_steps")
    times, spacing, state, now = {start: 0}, 1, start, 0
    # A repeat at step r shows at a mark before step r + spacing.
    while now < max_steps + spacing - 1:
        state, now = step(state), now + 1
        earlier = times.get(state)
        if earlier is not None:
            marks = {time: mark for mark, time in times.items()} | {now: state}
            period, transient = now - earlier, max(earlier - spacing, 0)
            behind, ahead = (_replay(step, marks, k) for k in (transient, transient + period))
            while (first := next(behind)) != (last := next(ahead)):
                transient += 1
            marks |= {transient: first, transient + period: last}
            if transient + period > max_steps:
                break
            return Cycle(transient, period, step, marks)
        if now % spacing == 0:
            times[state] = now
            report(min(now, max_steps), max_steps)
            if len(times) > _MARKS:
                spacing *= 2
                times = {mark: time for mark, time in times.items() if time % spacing == 0}
    raise gave_up(f"no state came back within {max_steps:,} steps", known)


def _replay(step: Callable[[X], X], marks: dict[int, X], first: int) -> Iterator[X]:
    now = max(time for time in marks if time <= first)
    state = marks[now]
    while True:
        if now >= first:
            yield state
        now += 1
        state = marks[now] if now in marks else step(state)
