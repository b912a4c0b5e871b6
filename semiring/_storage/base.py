"""What every storage offers. All of them are immutable."""

from __future__ import annotations

from abc import abstractmethod
from typing import Generic, NamedTuple, TypeAlias

import numpy as np

from semiring._runtime.arrays import Array
from semiring.protocols import S

Shape: TypeAlias = tuple[int, int]
Selection: TypeAlias = "slice | Array"
"""Rows or columns: a slice, or an array of indices that are in range and not negative."""


class Entries(NamedTuple, Generic[S]):
    """The entries that are not the semiring's zero, row by row. `values` is one dense column."""

    rows: Array
    columns: Array
    values: Storage[S]


class Storage(Generic[S]):
    __slots__ = ("semiring", "shape")
    semiring: type[S]
    shape: Shape

    @property
    @abstractmethod
    def is_sparse(self) -> bool: ...

    @property
    def hardware(self) -> np.dtype[np.floating] | None:
        """The float type in which the entries round, or None if they are exact."""
        return None

    @abstractmethod
    def item(self, row: int, column: int) -> S: ...

    @abstractmethod
    def items(self) -> list[S]:
        """All entries, row by row."""

    @abstractmethod
    def entries(self) -> Entries[S]: ...

    @abstractmethod
    def take(self, rows: Selection, columns: Selection) -> Storage[S]: ...

    @abstractmethod
    def transposed(self) -> Storage[S]: ...

    @abstractmethod
    def densified(self) -> Storage[S]: ...

    @abstractmethod
    def count_nonzero(self) -> int: ...

    @abstractmethod
    def is_full(self) -> bool:
        """Whether no entry is the semiring's zero."""

    @abstractmethod
    def filled_rows(self) -> Array:
        """For each row, whether it has an entry that is not the semiring's zero."""


def indices(selection: Selection, size: int) -> Array:
    return np.arange(*selection.indices(size)) if isinstance(selection, slice) else selection
