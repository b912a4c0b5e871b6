"""What the readers of the formats give, and what their writers take. `registry` lists them."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from bipartite.io.source import Source
from bipartite.io.tables import Table
from bipartite.systems.nested import MinMaxSystem
from bipartite.systems.system import System
from bipartite.systems.timed.sources import ArcList
from bipartite.systems.timed.system import TimedSystem
from semiring import MaxPlus, MinPlus, StateSpace

Model: TypeAlias = System | TimedSystem | StateSpace[MaxPlus] | StateSpace[MinPlus]


class FileArcs(NamedTuple):
    """A list of arcs, with the file that declares its inputs and its min nodes."""

    source: Source
    arcs: ArcList


Content: TypeAlias = list[Table] | FileArcs | MinMaxSystem | TimedSystem
"""What a format finds in a file: matrices, arcs, or the system that its equations make."""
