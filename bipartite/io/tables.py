"""What a reader finds in a file. The entries of a matrix are evaluated only if it is needed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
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
        header: In a sheet, the titles of all columns, also of those beside the matrix.
    """

    values: Any
    sparse_shape: tuple[int, int] | None = None
    labels: Sequence[str] | None = None
    is_transposed: bool = False
    axes: tuple[Sequence[str] | None, Sequence[str] | None] = None, None
    header: Sequence[str] = ()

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


@dataclass
class Table:
    """One value that a file gives to a name, or leaves unnamed.

    Attributes:
        is_matrix: It is written out entry by entry, and is no scalar or other code.
        is_derived: It is computed from a matrix that stands in the same statement.
        bare: It is rows without brackets, which may be numbered.
        role: "max-plus" or "min-plus", if the file calls it that.
        reads: The other names that it is computed from.
        check: Called with its name when its entries are used, and not for its shape. May add notes.
    """

    source: Source
    name: str | None
    line: int | None
    evaluate: Evaluate
    is_matrix: bool = True
    is_derived: bool = False
    bare: bool = False
    role: str | None = None
    reads: frozenset[str] = frozenset()
    check: Callable[[str], object] | None = None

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
