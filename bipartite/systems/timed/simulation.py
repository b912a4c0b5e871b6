"""Run a timed system one step at a time in plain exact numbers, from checked inputs and history."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from bipartite._arguments import counted
from bipartite._arrays import Array
from bipartite.errors import InputError
from bipartite.systems.network import Network
from semiring import Matrix, MaxPlus, Vector, notation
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


Signal: TypeAlias = Matrix[MaxPlus] | Vector[MaxPlus] | Sequence[object] | Array
"""A row for each step, or for a single signal its values."""


def places_of(given: Collection[object], names: Sequence[str], noun: str) -> list[int]:
    """Each that is given is a name, or anything that prints as one, such as a sympy function."""
    places = {name: i for i, name in enumerate(names)} if given else {}
    for each in given:
        if str(each) not in places:
            known = notation.brief(", ".join(places), 80) or "none"
            raise InputError(f"no {noun} is named {notation.brief(each)}; there are: {known}")
    return [places[str(each)] for each in given]


def read_inputs(given: Any, names: Sequence[str]) -> list[Times]:
    if given is None:
        return []
    if hasattr(given, "columns") and {*map(str, given.columns)} <= {*names}:
        given = {name: given[name] for name in given.columns}
    if isinstance(given, Mapping):
        lines = (_line(x, f"the input {name}") for name, x in given.items())
        columns = dict(zip(places_of(given, names, "input"), lines, strict=True))
        lengths = sorted({len(column) for column in columns.values()})
        if len(lengths) > 1:
            raise InputError(
                f"one input has {counted(lengths[0], 'step')}, another {lengths[-1]:,}"
            )
        absent = [EPSILON] * sum(lengths)
        complete = (columns.get(i, absent) for i in range(len(names)))
        return list(map(list, zip(*complete, strict=True)))
    rows = (
        [[x] for x in _line(given, "the input")] if _is_line(given) else _rows(given, "the inputs")
    )
    return _of_width(rows, len(names), "the inputs")


def in_order(given: Any, names: Sequence[str], what: str) -> Any:
    """A mapping, or a series or frame of pandas that these names label, by their order."""
    if isinstance(given, Mapping):
        times = dict(zip(places_of(given, names, "variable"), given.values(), strict=True))
        for i in sorted({*range(len(names))} - times.keys())[:1]:
            raise InputError(f"{what} has no time for {notation.brief(names[i])}")
        return [times[i] for i in range(len(names))]
    is_labelled = hasattr(given, "keys") and {*given.keys()} == {*names}
    return given[list(names)] if is_labelled else given


def read_history(given: Any, names: Sequence[str]) -> list[Times]:
    size = len(names)
    if isinstance(given, Mapping) and not _is_line(given.values()):
        raise InputError("a history by name has one time for each; for more steps, give rows")
    given = in_order(given, names, "the history")
    if isinstance(given, str) or not hasattr(given, "__len__"):
        return [_line([given], "the history") * size]
    rows = [_line(given, "the history")] if _is_line(given) else _rows(given, "the history")
    return _of_width(rows, size, "the history")


def _is_line(given: Iterable[object]) -> bool:
    if hasattr(given, "shape"):
        return len(given.shape) == 1
    first = next(iter(given), "")
    return isinstance(first, str) or not hasattr(first, "__len__")


def _line(given: Iterable[object], name: str) -> Times:
    return Vector(MaxPlus, given, name=name).to_numbers()


def _rows(given: Iterable[Iterable[object]], name: str) -> list[Times]:
    matrix = Matrix(MaxPlus, given, name=name)
    numbers, (height, width) = matrix.to_numbers(), matrix.shape
    return [numbers[k * width : (k + 1) * width] for k in range(height)]


def _of_width(rows: list[Times], width: int, name: str) -> list[Times]:
    if rows and len(rows[0]) != width:
        raise InputError(
            f"a step of {name} has {counted(len(rows[0]), 'entry')}, but needs {width}"
        )
    return rows
