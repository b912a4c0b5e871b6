"""`Vector`, whose `_storage` is that of a matrix with one column. `_of` wraps one without checks.

What matrices have too, such as `+`, `*`, `==` and `<=`, comes from `SemiringArray`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, overload

import numpy as np
from numpy.typing import DTypeLike

from semiring._storage import build, conversions, entrywise, operations
from semiring.errors import SemiringTypeError, SemiringValueError
from semiring.matrix import display
from semiring.matrix.array import Indices, SemiringArray, is_index, position, selection
from semiring.protocols import Over, R, Radicable, RadicableSemifield, S, require
from semiring.scalars.boolean import Boolean

_ALL = slice(None)


class Vector(SemiringArray[S]):
    """An immutable vector over a semiring. It is always dense.

    Args:
        semiring: The class of the entries.
        entries: A list, a NumPy array, a sympy row or column, or another vector.
        dtype: `np.float64` or `np.float32` for hardware floats, which round.
        name: What error messages call it.

    >>> from semiring import MaxPlus
    >>> x = Vector(MaxPlus, [1, "1/2", "-inf"])
    >>> print(MaxPlus(2) * x)
    (3, 5/2, ε)
    >>> x @ x, x[1:].tolist()
    (MaxPlus(2), [1/2, -oo])
    """

    __slots__ = ()

    def __init__(
        self,
        semiring: type[S],
        entries: Iterable[object],
        *,
        dtype: DTypeLike | None = None,
        name: str = "",
    ) -> None:
        require(semiring, "Vector")
        hardware = build.precision(semiring, dtype)
        if isinstance(entries, Vector):
            self._storage = entries._converted(semiring, hardware)
        else:
            self._storage = build.vector_storage(semiring, entries, hardware, name)

    @staticmethod
    def concatenate(parts: Iterable[Vector[R]]) -> Vector[R]:
        """Join vectors end to end."""
        vectors = list(parts)
        if not vectors:
            raise SemiringValueError("concatenate needs at least one vector")
        storages = []
        for vector in vectors:
            if type(vector) is not Vector:
                raise SemiringTypeError(f"concatenate takes vectors, not {type(vector).__name__}")
            storages.append(vector._storage)
            if storages[-1].semiring is not storages[0].semiring:
                vectors[0]._check_operand("concatenate", vector)
        return Vector._of(operations.stack(storages, 0))

    def _describe(self) -> str:
        return f"a {self.semiring.__name__} vector of length {len(self)}"

    @property
    def shape(self) -> tuple[int]:
        """The length, in a tuple."""
        return (self._storage.shape[0],)

    @overload
    def __getitem__(self, key: int) -> S: ...
    @overload
    def __getitem__(self, key: Indices) -> Vector[S]: ...
    def __getitem__(self, key: int | Indices) -> S | Vector[S]:
        storage = self._storage
        if type(key) is slice:
            return self._of(storage.take(key, _ALL))
        if is_index(key):
            return storage.item(position(key, storage.shape[0], "entries"), 0)
        return self._of(storage.take(selection(key, storage.shape[0], "entries"), _ALL))

    def __iter__(self) -> Iterator[S]:
        return iter(self._storage.items())

    def __matmul__(self, other: Vector[S], /) -> S:
        """The inner product. With a matrix on the right, this vector is a row."""
        if isinstance(other, SemiringArray) and len(other.shape) == 2:
            return NotImplemented
        self._check_operand("@", other)
        if len(self) != len(other):
            raise self._misfit("@", other)
        return operations.multiply(self._storage.transposed(), other._storage).item(0, 0)

    def __hash__(self) -> int:
        return operations.column_hash(self._storage)

    def sum(self) -> S:
        """The ⊕ of the entries."""
        return operations.row_sums(self._storage.transposed()).item(0, 0)

    def map(self, semiring: type[R], function: Callable[[S], object] | None = None) -> Vector[R]:
        """The vector in another semiring. See `Matrix.map`."""
        return Vector._of(conversions.mapped(self._storage, semiring, function))

    def pattern(self) -> Vector[Boolean]:
        """True at each entry other than the semiring's zero."""
        return Vector._of(entrywise.pattern(self._storage))

    def replace(self, changes: Mapping[int, object]) -> Vector[S]:
        """A copy with new values at some indices."""
        new = {position(i, len(self), "entries"): value for i, value in build.read_changes(changes)}
        rows = np.array(list(new), np.int64)
        values = build.from_flat(
            self.semiring,
            (len(new), 1),
            [*new.values()],
            self.dtype,
            lambda k: f"entry {rows[k] + 1}",
        )
        return self._of(entrywise.replaced(self._storage, rows, np.zeros_like(rows), values))

    def cast(self: Over[RadicableSemifield], semiring: type[Radicable]) -> Vector[Radicable]:
        """The same finite values in this semifield or its dual, as from `MaxPlus` to `MinPlus`."""
        assert isinstance(self, Vector)
        return Vector._of(self._cast(semiring))

    def tolist(self) -> list[Any]:
        """The entries, each unwrapped if it has a `.value`."""
        return self._values()

    def __str__(self) -> str:
        return display.vector_text(self._storage)

    def __repr__(self) -> str:
        if len(self) > display.LONGEST_REPR:
            return f"<{self._describe()}: {self}>"
        entries = ", ".join(self._literals(self._storage))
        return f"Vector({self.semiring.__name__}, [{entries}]{self._dtype_argument()})"
