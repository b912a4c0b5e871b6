"""From a user's entries to storage. An error names the entry, counted from 1."""

from __future__ import annotations

import operator
import struct
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, SupportsIndex, TypeAlias, TypeVar

import numpy as np

from semiring._runtime.arrays import Array
from semiring._storage.base import Shape, Storage
from semiring._storage.boxed import Boxed
from semiring._storage.dense import Dense
from semiring._storage.foreign import grids
from semiring._storage.kinds import from_array, from_values, has_array_form
from semiring._storage.operations import scatter, with_precision
from semiring._symbolic.numbers import BadValueError
from semiring.errors import SemiringError, SemiringTypeError, SemiringValueError, brief
from semiring.protocols import S
from semiring.scalars.boolean import Boolean
from semiring.scalars.tropical import Tropical

Precision: TypeAlias = "np.dtype[np.floating] | None"
Place: TypeAlias = Callable[[int], str]
"""Names the entry at a position in the flattened input."""

Key = TypeVar("Key")
Read = TypeVar("Read")

_ARRAY_KINDS = ({float}, {np.float64}, {np.float32}, {np.int64}, {bool})


def precision(semiring: type, dtype: object) -> Precision:
    if dtype is None:
        return None
    if not issubclass(semiring, Tropical):
        raise SemiringTypeError(f"only MaxPlus and MinPlus take a dtype, not {semiring.__name__}")
    for known in (np.dtype(np.float64), np.dtype(np.float32)):
        if known == dtype:
            return known
    raise SemiringTypeError(f"dtype is np.float64, np.float32 or None (exact), not {brief(dtype)}")


def vector_storage(
    semiring: type[S], entries: object, dtype: Precision = None, name: str = ""
) -> Storage[S]:
    of_name = f" of {name}" if name else ""
    line = grids.read_line(entries, name or "a vector")
    return _stored(semiring, line, dtype, lambda i, _: f"entry {i + 1}{of_name}")


def grid_storage(
    semiring: type[S], grid: grids.Contents, dtype: Precision, name: str
) -> Storage[S]:
    """`name` is what messages call the matrix."""
    prefix = f"{name}, " if name else ""
    return _stored(semiring, grid, dtype, lambda i, j: f"{prefix}row {i + 1}, column {j + 1}")


def _stored(
    semiring: type[S], grid: grids.Contents, dtype: Precision, place: Callable[[int, int], str]
) -> Storage[S]:
    # Where the semiring's zero is the number 0, padding does no harm.
    if grid.doubt and getattr(semiring.zero(), "value", None) not in (0, False):
        raise SemiringValueError(grid.doubt)
    shape, values = grid.shape, grid.values
    if grid.places is None:
        return from_flat(semiring, shape, values, dtype, lambda k: place(*divmod(k, shape[1])))
    rows, columns = grid.places
    column = from_flat(
        semiring, (len(values), 1), values, dtype, lambda k: place(rows[k], columns[k])
    )
    storage = scatter(shape, rows, columns, column)
    return storage if grid.sparse else storage.densified()


def read_changes(changes: Mapping[Key, object]) -> list[tuple[Key, object]]:
    if not isinstance(changes, Mapping):
        raise SemiringTypeError(
            f"replace takes a mapping from places to values, not {brief(changes)}"
        )
    return list(changes.items())


def read_shape(shape: Iterable[SupportsIndex]) -> Shape:
    try:
        height, width = map(operator.index, shape)
    except (TypeError, ValueError):
        raise SemiringTypeError(f"a shape is two whole numbers, not {brief(shape)}") from None
    if min(height, width) < 0:
        raise SemiringValueError(f"a shape cannot be negative: {height}×{width}")
    return height, width


def from_flat(
    semiring: type[Any], shape: Shape, flat: Sequence[Any] | Array, dtype: Precision, place: Place
) -> Storage[Any]:
    """Dense storage of the entries, given row by row."""
    is_numeric = has_array_form(semiring)
    if not isinstance(flat, np.ndarray):
        kinds = set(map(type, flat))
        if kinds == {int} and issubclass(semiring, Tropical):
            with suppress(struct.error):  # Nothing turns a list into machine integers sooner.
                whole = np.frombuffer(struct.pack(f"{len(flat)}q", *flat), np.int64)
                return with_precision(Dense.from_integers(semiring, whole.reshape(shape)), dtype)
        if absent := set(filter(grids.marks_absence, kinds)):
            flat = [semiring.zero() if type(entry) in absent else entry for entry in flat]
        elif is_numeric and len(flat) > 256 and kinds in _ARRAY_KINDS:
            flat = np.array(flat)
    if isinstance(flat, np.ndarray):
        if is_numeric and flat.dtype.kind in ("biuf" if semiring is Boolean else "iuf"):
            return _from_array(semiring, flat.reshape(shape), dtype, place)
        flat = grids.as_objects(flat)
    if not is_numeric:
        return Boxed.from_items(semiring, shape, _read_all(semiring, semiring, flat, place))
    read = _read_all(semiring, semiring._read, flat, place)
    values = [value._value if isinstance(value, semiring) else value for value in read]
    storage = from_values(semiring, shape, values)
    return with_precision(
        storage or Boxed.from_items(semiring, shape, map(semiring._of, values)), dtype
    )


def _read_all(
    semiring: type[S], read: Callable[[object], Read], flat: Iterable[object], place: Place
) -> list[S | Read]:
    """Read the entries that are not scalars already."""
    scalars: list[S | Read] = []
    try:
        for entry in flat:
            scalars.append(entry if isinstance(entry, semiring) else read(entry))
    except BadValueError as error:
        raise error.at(place(len(scalars))) from None
    except SemiringError:
        raise
    except (TypeError, ValueError) as error:
        raise SemiringValueError(
            f"{place(len(scalars))} is no element of {semiring.__name__}: {error}"
        ) from error
    return scalars


def _from_array(semiring: type[Any], array: Array, dtype: Precision, place: Place) -> Storage[Any]:
    is_float = array.dtype.kind == "f"
    if (is_float or not issubclass(semiring, Tropical)) and not (
        valid := semiring._holds(array)
    ).all():
        first = int(valid.argmin())
        _read_all(semiring, semiring._read, [array.flat[first]], lambda _: place(first))
    is_exact = dtype is None or not is_float
    return with_precision((from_array if is_exact else Dense.from_floats)(semiring, array), dtype)
