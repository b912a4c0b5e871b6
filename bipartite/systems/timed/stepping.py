"""Evaluate a timed system one step at a time, in plain exact numbers."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from bipartite.errors import InputError
from bipartite.systems.network import Network
from semiring import notation
from semiring.notation import Number

EPSILON = -math.inf
Times: TypeAlias = list[Number]
"""A time for each node of a network."""


class Stepper:
    """With a `period`, step k is measured from the time k·period."""

    def __init__(self, network: Network, period: Number = 0) -> None:
        for value in network.weights.expressions():
            advice = ": use subs()" if value.free_symbols else ""
            raise InputError(f"this needs rational times, not {notation.text(value)}{advice}")
        self._network, self._period = network, period
        self._rows = [
            (node, max if is_max else min, [(h, w - d * period, d) for h, w, d in terms])
            for node, is_max, terms in network.rows()
        ]
        self.delays = sorted({d for *_, terms in self._rows for *_, d in terms} - {0})

    def blank(self, step: int, state: Sequence[Number] = ()) -> Times:
        """Times with the clock set, and ε wherever `state` gives none."""
        times = [*state, *[EPSILON] * (len(self._network.is_max) - len(state))]
        times[self._network.clock] = -step * self._period
        return times

    def advance(self, now: Times, earlier: Callable[[int], Times]) -> Times:
        """Fill in `now`. No variable gets an earlier time than it has there already.

        `earlier(d)` gives the times of d steps ago.
        """
        past = {delay: earlier(delay) for delay in self.delays} | {0: now}
        for node, best, terms in self._rows:
            # A long integer cannot be added to a float, even to an infinite one.
            times = [t if type(t := past[d][h]) is float else t + w for h, w, d in terms]
            now[node] = max(now[node], best(times, default=EPSILON))
        return now

    def run(self, history: Sequence[Times], inputs: Sequence[Times], steps: int) -> Iterator[Times]:
        """The states from step 1 on. The first row of `history` stands for all before it."""
        size, depth = self._network.size, max(self.delays, default=0)
        oldest = self.blank(0, history[0])
        known = {-back: self.blank(0, state) for back, state in enumerate(reversed(history))}
        for k in range(1, steps + 1):
            now = self.blank(0, [*[EPSILON] * size, *(inputs[k - 1] if k <= len(inputs) else ())])
            known[k] = self.advance(now, lambda delay: known.get(k - delay, oldest))  # noqa: B023
            known.pop(k - depth, None)
            yield now[:size]
