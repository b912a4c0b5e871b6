"""The colours that two disjoint dominions give to the variables of a graph."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from bipartite.errors import InputError, InputTypeError
from bipartite.plot import _canvas as canvas
from bipartite.reductions.patterns import Structure, structure
from bipartite.systems.system import System
from bipartite.systems.timed.system import TimedSystem

if TYPE_CHECKING:
    from matplotlib.artist import Artist

Dominions: TypeAlias = bool | Structure[System | TimedSystem]

# They differ in brightness too, for print and for colour-blind readers.
_FILLS = {"dominion of Max": "#5CC4A7", "dominion of Min": "#F5D5E7"}


class Shading(NamedTuple):
    fills: dict[int, str]
    """The colour of each variable that is in a dominion."""
    key: dict[str, str | None]
    """The words of the legend, each with its colour."""

    def legend(self, size: float) -> list[tuple[Artist, str]]:
        return [
            (canvas.sample(color=fill or "none", linewidth=size, solid_capstyle="butt"), label)
            for label, fill in self.key.items()
        ]


def shading_of(system: System | TimedSystem, dominions: Dominions) -> Shading:
    if dominions is False:
        return Shading({}, {})
    found = structure(system) if dominions is True else dominions
    if not isinstance(found, Structure):
        raise InputTypeError(f"dominions is True, False or a Structure, not {type(found).__name__}")
    if found.counterexample is not None and found.counterexample.size != system.size:
        raise InputError("the Structure is that of a system with another number of variables")
    if found.dominions is None:
        return Shading({}, {"no disjoint dominions": None})
    pairs = zip(found.dominions, _FILLS.values(), strict=True)
    return Shading({i: fill for members, fill in pairs for i in members}, {**_FILLS})
