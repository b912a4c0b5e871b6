"""The maps that the published algorithms iterate, with a check on each state that they give."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from bipartite._arguments import Entries, State, TropicalMatrix, read_count, read_state
from bipartite._arrays import require_decided
from bipartite.errors import InputError, InputTypeError
from bipartite.systems.linear import as_system
from bipartite.systems.system import MonotoneMap, System
from semiring import Matrix, MaxPlus, Vector

Step: TypeAlias = Callable[[State], State]


class OwnMap(NamedTuple):
    """A user's function. It has no entries from which an eigenvalue could be taken off."""

    step: Step

    def normalized(self, eigenvalue: MaxPlus) -> OwnMap:
        return OwnMap(lambda state: self.step(state).scale(eigenvalue.inverse()))


def read_map(
    given: MonotoneMap | TropicalMatrix, start: Entries | None
) -> tuple[System | OwnMap, State]:
    """The map, and x(0)."""
    if isinstance(given, Matrix | System):
        system = as_system(given)
        system._check_parts()
        return system, _iterable(system._read_start(start))
    if callable(given) and hasattr(given, "size"):
        size = read_count(given.size, "the size", 1)
    elif callable(given) and start is not None:
        start = Vector(MaxPlus, start, name="the start")
        size = read_count(len(start), "the length of the start", 1)
    else:
        advice = "; pass its first_order()" * hasattr(given, "first_order")
        raise InputTypeError(
            f"expected a system, or a map with a `size`, not {type(given).__name__}{advice}"
        )
    first = read_state(np.zeros(size, int) if start is None else start, size, "the start")
    return OwnMap(lambda state: read_state(given(state), size, "the map's result")), first


def guarded(system: System | OwnMap) -> Step:
    """One step, which refuses a state from which no period could be found."""

    def step(state: State) -> State:
        image = _iterable(system.step(state))
        require_decided(image)  # An open comparison of symbols would only grow with each step.
        return image

    return step


def _iterable(state: State) -> State:
    """A single matrix has states with infinite entries. The join can take only some of those."""
    if state.is_full() or (state.semiring is MaxPlus and state.filled_rows().any()):
        return state
    found = "is all ε" if state.semiring is MaxPlus else "holds τ"
    raise InputError(
        f"a state of the orbit {found}, so the iteration cannot go on; "
        "linalg.eigenspace (`--method policy`) gives every eigenvector of one matrix"
    )
