"""Refuse what cannot be drawn, before any figure is opened."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import chain

import numpy as np
import sympy

from bipartite._arguments import counted, require_rational
from bipartite._arrays import Array
from bipartite.errors import InputError
from bipartite.systems.game import Solvable, game_of
from bipartite.systems.linear import as_system
from bipartite.systems.system import System
from bipartite.systems.timed.system import AnySystem, TimedSystem, as_timed
from semiring import StateSpace

# matplotlib multiplies coordinates, so they must stay well inside the range of floats.
_MAX_EXPONENT = 150


def require_at_most(limit: float, count: int, noun: str, advice: str = "") -> None:
    if count > limit:
        raise InputError(
            f"too large to draw: {counted(count, noun)}, and the limit is {limit:,}{advice}"
        )


def require_drawable(size: int | Fraction | sympy.Rational, name: str) -> None:
    if abs(size) > 10**_MAX_EXPONENT:
        raise InputError(
            f"{name} is too large to draw with floats: the limit is 1e{_MAX_EXPONENT} in size"
        )


def coordinates(values: Iterable[Fraction], name: str) -> Array:
    exact = list(values)
    require_drawable(max(map(abs, exact), default=0), name)
    return np.array(exact, float)


def float_pairs(points: Iterable[Iterable[Fraction]], name: str) -> Array:
    return coordinates(chain(*points), name).reshape(-1, 2)


def arc_count(system: Solvable) -> int:
    """Without the clock's loop, which is never drawn."""
    game = game_of(system)
    return len(game.graph.heads) - (game.clock is not None)


def small(given: AnySystem, nodes: float, arcs: int, advice: str = "") -> System | TimedSystem:
    """The system, if it is rational and has at most so many variables and inputs, and arcs."""
    system = as_timed(given) if isinstance(given, TimedSystem | StateSpace) else as_system(given)
    inputs = system.inputs if isinstance(system, TimedSystem) else ()
    require_rational(system._expressions(), "a picture")
    require_at_most(nodes, system.size + len(inputs), "node", advice)
    require_at_most(arcs, arc_count(system), "arc", advice)
    return system


def small_timed(given: AnySystem, nodes: int, arcs: int, advice: str = "") -> TimedSystem:
    # Converting a large matrix would take long, and the conversion may add nodes and arcs.
    system = as_timed(small(given, nodes, arcs, advice))
    small(system, nodes, arcs, advice)
    return system
