"""A matrix that a reader has found. Its entries are read only if it gets a role in the system."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NoReturn, TypeAlias

from bipartite._errors import InputError
from bipartite._formats import cells
from bipartite._formats.cells import Row
from bipartite._formats.source import Source
from bipartite._progress import report
from bipartite._systems.base import counted
from semiring import Matrix
from semiring import _internal as internal

Build: TypeAlias = Callable[[Any, str], Matrix[Any]]
"""From a semiring, and the name to use in messages, to the matrix."""
Constants: TypeAlias = Mapping[str, internal.Number | None]
"""What a script has assigned to names; None where that is no single number."""


@dataclass
class Table:
    """A matrix of a file.

    Attributes:
        incidental: It is a scalar or is computed, and so seldom one of the system's.
        bare: It is rows without brackets, which may be numbered.
        role: "max-plus" or "min-plus", if the file calls it that.
    """

    source: Source
    name: str | None
    line: int | None
    build: Build
    incidental: bool = False
    bare: bool = False
    role: str | None = None


def of_values(values: object) -> Build:
    return lambda semiring, name: internal.named_matrix(semiring, values, name)


def computed(line: int) -> Build:
    def refuse(semiring: object, name: str) -> NoReturn:
        raise InputError(
            f"line {line}: {name} is computed or changed here, but a file is never run; "
            "write out its entries"
        )

    return refuse


def read_rows(
    rows: Sequence[Row], name: str, mark: str, constants: Constants | None = None
) -> list[list[internal.Number]]:
    """The numbers of rows of text, which must be equally long."""
    known: dict[str, internal.Number | None] = {}
    numbers = []
    for i, (line, texts) in enumerate(rows, 1):
        report(i, len(rows))
        row = []
        for j, text in enumerate(texts, 1):
            if text not in known:
                try:
                    known[text] = _value(text, mark, constants or {})
                except internal.BadValueError as error:
                    cause = cells.refusal(error, text, f"{name}, row {i}, column {j}")
                    raise InputError(f"line {line}: {cause}") from None
            value = known[text]
            if value is None:
                raise InputError(f"line {line}: `{text}` is not set to one number in this file")
            row.append(value)
        if len(row) != len(rows[0].cells):
            raise InputError(
                f"line {line}: row {i} of {name} has {counted(len(row), 'entry')}, "
                f"row 1 has {len(rows[0].cells)}"
            )
        numbers.append(row)
    return numbers


def _value(text: str, mark: str, constants: Constants) -> internal.Number | None:
    name = text.removeprefix("-")
    if name not in constants:
        return cells.number(text, mark)
    value = constants[name]
    return value if name == text or value is None else -value


def transposed(build: Build) -> Build:
    return lambda semiring, name: build(semiring, name).T
