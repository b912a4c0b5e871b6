"""From a user's lists, arrays and triples to storage. An error names the entry, counted from 1."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from typing import Any, TypeAlias

import numpy as np
import sympy

from semiring._errors import SemiringError, SemiringTypeError, SemiringValueError, brief
from semiring._kernels.runtime import Array
from semiring._scalars.base import PLAIN
from semiring._scalars.numbers import BadValueError
from semiring._scalars.tropical import Tropical
from semiring._storage.base import Shape, Storage
from semiring._storage.boxed import Boxed
from semiring._storage.dense import Dense
from semiring._storage.floats import exact_from_floats
from semiring._storage.operations import scatter, with_precision

Precision: TypeAlias = "np.dtype[Any] | None"
Place: TypeAlias = Callable[[int], str]
"""Names the entry at a position in the flattened input."""


def precision(semiring: type, dtype: Any) -> Precision:
    if dtype is None:
        return None
    if not issubclass(semiring, Tropical):
        raise SemiringTypeError(f"only MaxPlus and MinPlus take a dtype, not {semiring.__name__}")
    for known in (np.dtype(np.float64), np.dtype(np.float32)):
        if known == dtype:
            return known
    raise SemiringTypeError(f"dtype is np.float64, np.float32 or None (exact), not {brief(dtype)}")


def matrix_storage(
    semiring: type[Any], rows: Any, dtype: Precision = None, name: str = ""
) -> Storage[Any]:
    """`name` is what messages call the matrix."""
    prefix, of_name = (f"{name}, ", f" of {name}") if name else ("", "")
    flat: list[Any] | Array
    if hasattr(rows, "tocoo"):
        return _from_scipy(semiring, rows, dtype, prefix)
    if isinstance(rows, sympy.MatrixBase):
        shape, flat = rows.shape, list(rows)
    elif (array := _as_array(rows)) is not None:
        if array.ndim != 2:
            raise SemiringValueError(f"{name or 'a matrix'} needs 2 dimensions, not {array.ndim}")
        shape, flat = array.shape, array.ravel()
    else:
        lists = [
            row if type(row) is list else _as_list(row, f"row {i + 1}{of_name}")
            for i, row in enumerate(_as_list(rows, name or "a matrix", "rows"))
        ]
        shape = (len(lists), len(lists[0]) if lists else 0)
        for i, row in enumerate(lists):
            if len(row) != shape[1]:
                count = f"{len(row)} {'entry' if len(row) == 1 else 'entries'}"
                raise SemiringValueError(f"row {i + 1}{of_name} has {count}, row 1 has {shape[1]}")
        flat = [entry for row in lists for entry in row]

    def place(k: int) -> str:
        return f"{prefix}row {k // shape[1] + 1}, column {k % shape[1] + 1}"

    return from_flat(semiring, shape, flat, dtype, place)


def vector_storage(
    semiring: type[Any], entries: Any, dtype: Precision = None, name: str = ""
) -> Storage[Any]:
    flat: list[Any] | Array
    array = None if isinstance(entries, sympy.MatrixBase) else _as_array(entries)
    shape = getattr(entries, "shape", ())
    if sum(side != 1 for side in shape) > 1:
        raise SemiringValueError(f"{name or 'a vector'} needs one row or column, not {shape}")
    flat = _as_list(entries, name or "a vector") if array is None else array.ravel()
    of_name = f" of {name}" if name else ""
    return from_flat(semiring, (len(flat), 1), flat, dtype, lambda k: f"entry {k + 1}{of_name}")


def triples_storage(
    semiring: type[Any], shape: Shape, triples: Any, dtype: Precision = None, name: str = ""
) -> Storage[Any]:
    prefix = f"{name}, " if name else ""
    rows, columns, values = [], [], []
    for k, triple in enumerate(_as_list(triples, name or "a sparse matrix", "triples")):
        try:
            i, j, value = triple
            i, j = operator.index(i), operator.index(j)
        except (TypeError, ValueError):
            raise SemiringValueError(
                f"{prefix}triple {k + 1} is not (row, column, value): `{brief(triple)}`"
            ) from None
        if not (0 <= i < shape[0] and 0 <= j < shape[1]):
            raise SemiringValueError(
                f"{prefix}triple {k + 1} has the indices ({i}, {j}), which start at 0, "
                f"outside a {shape[0]}×{shape[1]} matrix"
            )
        rows.append(i)
        columns.append(j)
        values.append(value)
    positions = np.array(rows, np.int64), np.array(columns, np.int64)
    return _scattered(semiring, shape, *positions, values, dtype, prefix)


def read_shape(shape: Any) -> Shape:
    try:
        height, width = map(operator.index, shape)
    except (TypeError, ValueError):
        raise SemiringTypeError(f"a shape is two whole numbers, not {brief(shape)}") from None
    if min(height, width) < 0:
        raise SemiringValueError(f"a shape cannot be negative: {height}×{width}")
    return height, width


def _from_scipy(semiring: type[Any], matrix: Any, dtype: Precision, prefix: str) -> Storage[Any]:
    if matrix.ndim != 2:
        raise SemiringValueError(f"{prefix}a matrix needs 2 dimensions, not {matrix.ndim}")
    coo = matrix.tocoo()
    return _scattered(semiring, read_shape(coo.shape), coo.row, coo.col, coo.data, dtype, prefix)


def _scattered(
    semiring: type[Any],
    shape: Shape,
    rows: Array,
    columns: Array,
    flat: Sequence[Any] | Array,
    dtype: Precision,
    prefix: str,
) -> Storage[Any]:
    def place(k: int) -> str:
        return f"{prefix}row {rows[k] + 1}, column {columns[k] + 1}"

    return scatter(shape, rows, columns, from_flat(semiring, (len(flat), 1), flat, dtype, place))


def _as_array(given: Any) -> Array | None:
    if isinstance(given, np.ndarray) and hasattr(given, "mask"):
        return np.array(given.tolist(), object)  # A masked entry becomes None, and is refused.
    # This package's own vectors have `__array__` too, but their scalars are exact as they are.
    foreign = hasattr(given, "__array__") and not hasattr(given, "semiring")
    return np.asarray(given) if foreign else None


def _as_list(given: Any, what: str, contents: str = "entries") -> list[Any]:
    if isinstance(given, str | bytes | Mapping | Set) or not (
        isinstance(given, Iterable | sympy.MatrixBase)
    ):
        raise SemiringTypeError(f"{what} must be a list of {contents}, not `{brief(given)}`")
    return list(given)


def from_flat(
    semiring: type[Any], shape: Shape, flat: Sequence[Any] | Array, dtype: Precision, place: Place
) -> Storage[Any]:
    """Dense storage of the entries, given row by row."""
    tropical = issubclass(semiring, Tropical)
    if tropical and not isinstance(flat, np.ndarray):
        kinds = set(map(type, flat))
        if kinds == {int}:
            return with_precision(Dense.from_numbers(semiring, shape, flat), dtype)
        if len(flat) > 256 and kinds in ({float}, {np.float64}, {np.float32}, {np.int64}):
            flat = np.array(flat)
    if isinstance(flat, np.ndarray):
        if tropical and flat.dtype.kind in "iuf":
            return _from_array(semiring, flat.reshape(shape), dtype, place)
        # A Python float would print with more digits than a float32 does.
        flat = list(flat) if flat.dtype.kind == "f" else flat.tolist()
    if not tropical:
        return Boxed.from_items(semiring, shape, _read_all(semiring, semiring, flat, place))
    storage: Storage[Any]
    read = _read_all(semiring, semiring._read, flat, place)
    values = [value._value if type(value) is semiring else value for value in read]
    if set(map(type, values)).issubset(PLAIN):
        storage = Dense.from_numbers(semiring, shape, values)
    else:
        storage = Boxed.from_items(semiring, shape, map(semiring._of, values))
    return with_precision(storage, dtype)


def _read_all(
    semiring: type, read: Callable[[Any], Any], flat: Iterable[Any], place: Place
) -> list[Any]:
    """Read the entries that are not scalars already."""
    scalars: list[Any] = []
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
    if array.dtype.kind != "f":
        return with_precision(Dense.from_integers(semiring, array), dtype)
    valid = array < np.inf if semiring._sign > 0 else array > -np.inf
    if not valid.all():
        first = int(valid.argmin())
        _read_all(semiring, semiring._read, [array.flat[first]], lambda _: place(first))
    if dtype is None:
        return exact_from_floats(semiring, array)
    return with_precision(Dense.from_floats(semiring, array), dtype)
