"""Refuse what cannot be drawn, before any figure is opened."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

import numpy as np
import sympy

from bipartite._arguments import counted
from bipartite._arrays import Array
from bipartite.errors import InputError
from bipartite.systems.game import Solvable, game_of
from bipartite.systems.timed.system import AnySystem, TimedSystem, as_timed
from semiring import notation

# matplotlib multiplies coordinates, so they must stay well inside the range of floats.
_MAX_EXPONENT = 150


def require_at_most(limit: int, count: int, noun: str, advice: str = "") -> None:
    if count > limit:
        raise InputError(
            f"too large to draw: {counted(count, noun)}, and the limit is {limit:,}{advice}"
        )


def require_rational(expressions: Iterable[sympy.Expr]) -> None:
    for value in expressions:
        raise InputError(f"a picture needs rational entries, not {notation.brief(value)}")


def require_drawable(size: int | Fraction | sympy.Rational, name: str) -> None:
    if abs(size) > 10**_MAX_EXPONENT:
        raise InputError(
            f"{name} is too large to draw with floats: the limit is 1e{_MAX_EXPONENT} in size"
        )


def coordinates(values: Iterable[Fraction], name: str) -> Array:
    exact = list(values)
    require_drawable(max(map(abs, exact), default=0), name)
    return np.array(exact, float)


def arc_count(system: Solvable) -> int:
    """Without the clock's loop, which is never drawn."""
    game = game_of(system)
    return len(game.graph.heads) - (game.clock is not None)


def small_timed(given: AnySystem, nodes: int | None, arcs: int, advice: str = "") -> TimedSystem:
    """Any system as a timed one, with at most so many variables and inputs, and arcs."""
    # Converting a large matrix would take long.
    if not isinstance(given, TimedSystem):
        require_at_most(arcs, arc_count(given), "arc", advice)
    system = as_timed(given)
    require_rational(system._expressions())
    if nodes is not None:
        require_at_most(nodes, system.size + len(system.inputs), "node", advice)
    require_at_most(arcs, arc_count(system), "arc", advice)
    return system
