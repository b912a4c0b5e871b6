"""What a reader finds in a file. The entries of a matrix are evaluated only if it is needed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import Any, NoReturn, TypeAlias, TypeVar

import numpy as np

from bipartite.errors import InputError
from bipartite.io.source import Source
from semiring import Matrix, Semiring, notation

S = TypeVar("S", bound=Semiring)
ABSENT = np.ma.masked
"""An entry that is the zero of whichever semiring the matrix is read in."""


@dataclass(frozen=True)
class Entries:
    """The exact values of a matrix that has no semiring yet.

    Attributes:
        values: Rows of numbers, or (row, column, value) triples if `sparse_shape` is given.
        labels: The names of the variables, if the file gives them.
        axes: The labels of the rows and of the columns, as they stand.
    """

    values: Any
    sparse_shape: tuple[int, int] | None = None
    labels: Sequence[str] | None = None
    is_transposed: bool = False
    axes: tuple[Sequence[str] | None, Sequence[str] | None] = None, None

    @property
    def shape(self) -> tuple[int, int]:
        """(0, 0) for values that are no rows, which `matrix` refuses."""
        try:
            height, width = self.sparse_shape or (len(self.values), len(self.values[0]))
        except (TypeError, LookupError):
            return 0, 0
        return (width, height) if self.is_transposed else (height, width)

    def matrix(self, semiring: type[S], name: str) -> Matrix[S]:
        if self.sparse_shape is None:
            matrix = Matrix(semiring, self.values, name=name)
        else:
            matrix = Matrix.from_triples(semiring, self.sparse_shape, self.values, name=name)
        return matrix.T if self.is_transposed else matrix


Evaluate: TypeAlias = Callable[[str], Entries]
"""From the name to use in messages to the entries."""


class Standing(Enum):
    """How far a value counts as one of the file's matrices."""

    MATRIX = auto()
    """Written out entry by entry."""
    DERIVED = auto()
    """Computed from a matrix that stands in the same statement."""
    OTHER = auto()
    """A scalar, or any other code."""


@dataclass
class Table:
    """One value that a file gives to a name, or leaves unnamed.

    Attributes:
        bare: It is rows without brackets, which may be numbered.
        role: "max-plus" or "min-plus", if the file calls it that.
        reads: The other names that it is computed from.
        check: Called with its name when its entries are used, and not for its shape. May add notes.
    """

    source: Source
    name: str | None
    line: int | None
    evaluate: Evaluate
    standing: Standing = Standing.MATRIX
    bare: bool = False
    role: str | None = None
    reads: frozenset[str] = field(default_factory=frozenset)
    check: Callable[[str], object] | None = None

    @property
    def is_matrix(self) -> bool:
        return self.standing is Standing.MATRIX

    @cached_property
    def entries(self) -> Entries:
        return self.evaluate(notation.brief(self.name or "the matrix"))


def computed(line: int, cause: str = "is computed or changed here") -> Evaluate:
    """For a value that only running the file would give."""

    def refuse(name: str) -> NoReturn:
        raise InputError(
            f"line {line}: {name} {cause}, but a file is never run; write out its entries"
        )

    return refuse
