"""The maps that the published algorithms iterate, with a check on each state that they give."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from bipartite._arguments import Entries, S, read_count, read_start, read_state
from bipartite._arrays import require_decided
from bipartite.algorithms.periodic import gave_up
from bipartite.errors import InputError, InputTypeError
from bipartite.systems.linear import any_system
from bipartite.systems.system import System
from semiring import (
    Boolean,
    Matrix,
    MaxPlus,
    MaxTimes,
    MinPlus,
    MinTimes,
    RadicableSemifield,
    Vector,
)
from semiring._internal import SEMIFIELD_METHODS, have_grown_long, require

Step: TypeAlias = Callable[[Vector[S]], Vector[S]]


class OwnMap(NamedTuple):
    """A user's function. It has no entries from which an eigenvalue could be taken off."""

    step: Step[Any]

    def normalized(self, eigenvalue: RadicableSemifield) -> OwnMap:
        return OwnMap(lambda state: self.step(state).scale(eigenvalue.inverse()))


def read_map(given: object, start: Entries | None) -> tuple[System[Any] | OwnMap, Vector[Any]]:
    """The map, and x(0). A user's function is max-plus, unless `start` is another `Vector`."""
    if isinstance(given, Matrix | System):
        system = any_system(given)
        system._check_parts()
        return system, _iterable(system._read_start(start), system._semifield)
    semifield = start.semiring if isinstance(start, Vector) else MaxPlus
    require(semifield, "an orbit", *SEMIFIELD_METHODS)
    if callable(given) and hasattr(given, "size"):
        size = read_count(given.size, "the size", 1)
    elif callable(given) and start is not None:
        start = Vector(semifield, start, name="the start")
        size = read_count(len(start), "the length of the start", 1)
    else:
        advice = "; pass its first_order()" * hasattr(given, "first_order")
        raise InputTypeError(
            f"expected a system, or a map with a `size`, not {type(given).__name__}{advice}"
        )
    first = read_start(semifield, start, size)
    return OwnMap(lambda x: read_state(semifield, given(x), size, "the map's result")), first


def guarded(system: System[S] | OwnMap) -> Step[S]:
    """One step, which refuses a state from which no period could be found."""

    def step(state: Vector[S]) -> Vector[S]:
        image = _iterable(system.step(state), state.semiring)
        require_decided(image)  # An open comparison of symbols would only grow with each step.
        require_short(image)
        return image

    return step


def require_short(state: Vector[Any]) -> None:
    if state.semiring is not MaxPlus and have_grown_long(state.semiring, state):
        raise gave_up("a state has a number of over 2¹⁴ bits", "the orbit may never repeat")


def _iterable(state: Vector[S], semifield: type) -> Vector[S]:
    """A single matrix has states with infinite entries. The join can take only some of those."""
    if state.is_full() or (state.semiring is semifield and state.filled_rows().any()):
        return state
    found = "is all ε" if state.semiring is semifield else "holds τ"
    raise InputError(
        f"a state of the orbit {found}, so the iteration cannot go on; "
        "linalg.eigenspace (`--method policy`) gives every eigenvector of one matrix"
    )


def with_caveat(known: str, semifield: type) -> str:
    """What is known at the step limit, where an orbit may go on for ever despite an eigenvalue."""
    if semifield in (MaxPlus, MinPlus, MaxTimes, MinTimes, Boolean):
        return known
    return (
        f"{known}. Over {semifield.__name__} an orbit need never repeat, "
        "unless its order is Archimedean"
    )
