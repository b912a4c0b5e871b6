"""What a module says about its format. `registry` lists them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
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


@dataclass(frozen=True)
class Format:
    """A file is in the first format of the registry that does not pass it over.

    Attributes:
        name: What `format=` and `--to` call it, if it is written.
        suffixes: Those of its files. They choose a format for writing, and never for reading.
        read: None passes the file over.
        write: From a system, and the true name of each stand-in in it, to the text.
        holds_state_spaces: If not, such a system is written as a timed one.
    """

    name: str
    suffixes: tuple[str, ...]
    read: Callable[[Source], Content | None]
    write: Callable[[Model, Mapping[str, str]], str] | None = None
    holds_state_spaces: bool = True
