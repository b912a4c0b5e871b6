"""What the writers of the formats share."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import TypeVar

from bipartite._arguments import TropicalMatrix
from bipartite.errors import InputError
from bipartite.io.format import Model
from bipartite.io.source import MAX_BYTES
from bipartite.systems.bipartite import BipartiteSystem
from bipartite.systems.built_in import MatrixSystem
from bipartite.systems.linear import SEMIRING_NAMES, LinearSystem
from bipartite.systems.separated import SeparatedSystem
from bipartite.systems.terms import CLOCK, Choice
from bipartite.systems.timed.system import TimedSystem
from semiring import MinPlus, StateSpace
from semiring.notation import Number

Cell = TypeVar("Cell")


def as_cell(name: str) -> str:
    """Keep a spreadsheet from taking a name for a formula."""
    return "'" + name if name.startswith(tuple("=+-@\t\r")) else name


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"the text would be past the size limit of {MAX_BYTES >> 20} MB; "
            "JSON and equations keep a sparse system sparse"
        )


def matrices_of(system: Model, format: str) -> Mapping[str, TropicalMatrix]:
    if isinstance(system, LinearSystem):
        return {"A": system.A}
    if isinstance(system, TimedSystem):
        raise InputError(
            f"{format} holds only matrices; write this system's state_space(), or equations"
        )
    if isinstance(system, StateSpace):
        return {"A": system.A, "B": system.B, "C": system.C, "D": system.D}
    if not isinstance(system, MatrixSystem):
        raise InputError(f"{format} holds only matrices; write this system as equations")
    return system._matrices


def declarations_of(system: Model, true_names: Mapping[str, str]) -> dict[str, object]:
    """What the matrices or equations alone would leave to a guess."""
    if isinstance(system, TimedSystem):
        return {"kind": "timed"} | ({"variables": list(true_names.values())} if true_names else {})
    if isinstance(system, LinearSystem):
        labels = {"variables": system._labels} if system._labels else {}
        return {"kind": SEMIRING_NAMES[system.A.semiring], **labels}
    if isinstance(system, StateSpace):
        semiring = {"semiring": "min-plus"} if system.A.semiring is MinPlus else {}
        return {"kind": "state-space", **semiring, "convention": StateSpace.CONVENTION}
    if isinstance(system, SeparatedSystem):
        return {"kind": "separated"}
    if isinstance(system, BipartiteSystem):
        return {"kind": "bipartite"}
    return {}


def dense_matrices(system: Model, format: str) -> Mapping[str, TropicalMatrix]:
    matrices = matrices_of(system, format)
    check_size(sum(4 * each.shape[0] * each.shape[1] for each in matrices.values()))
    for name, matrix in matrices.items():
        if 0 in matrix.shape:
            raise InputError(f"{format} cannot hold {name}, which is empty; use json")
    return matrices


def rows_of(matrix: TropicalMatrix, show: Callable[[Number], Cell]) -> Iterator[list[Cell]]:
    numbers, width = matrix.to_numbers(), matrix.shape[1]
    return (list(map(show, numbers[k : k + width])) for k in range(0, len(numbers), width))


def min_nodes_of(system: TimedSystem) -> list[str] | None:
    """None if arcs cannot hold the system: it has constants, or nests."""
    found = []
    for name, term in zip(system.variables, system._terms, strict=True):
        parts = term.source.terms if isinstance(term.source, Choice) else [term]
        if any(isinstance(part.source, Choice) or part.source == CLOCK for part in parts):
            return None
        found += [name] * (isinstance(term.source, Choice) and not term.source.is_max)
    return found
