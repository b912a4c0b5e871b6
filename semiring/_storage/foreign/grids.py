"""Lists, arrays, sparse formats and data frames, taken apart without changing any entry."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, Set
from functools import reduce
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import sympy
from numpy.typing import NDArray

from semiring.errors import SemiringTypeError, SemiringValueError, brief, warn

Indices: TypeAlias = NDArray[np.int64]
Values: TypeAlias = "list[object] | NDArray[np.generic]"
"""Entries in a row: any objects, or a plain NumPy array of integers, floats or truth values."""


class Absent:
    """Stands among values for an entry that is not there, which is the semiring's zero."""


ABSENT = Absent()


def marks_absence(kind: type) -> bool:
    return kind is Absent or kind.__name__ == "MaskedConstant"


class Contents(NamedTuple):
    """A container's entries.

    Attributes:
        values: All of them row by row, or those at `places`.
        places: The rows and columns of `values`. All other entries are absent.
        sparse: Whether the container was.
        doubt: Why a 0 among the values may stand for no entry, if it may.
    """

    shape: tuple[int, int]
    values: Values
    places: tuple[Indices, Indices] | None = None
    sparse: bool = False
    doubt: str = ""

    def objects(self) -> list[object]:
        """Every entry, row by row."""
        values = as_objects(self.values)
        if self.places is None:
            return values
        filled: list[object] = [ABSENT] * (self.shape[0] * self.shape[1])
        rows, columns = self.places
        for place, value in zip((rows * self.shape[1] + columns).tolist(), values, strict=True):
            if filled[place] is not ABSENT:
                raise SemiringValueError(f"a sparse row holds its entry {place + 1} twice")
            filled[place] = value
        return filled


def as_objects(values: Values) -> list[object]:
    if isinstance(values, list):
        return values
    # `tolist` would widen a float32, and turn a time into a bare count of its units.
    return list(values) if values.dtype.kind in "fmM" else list(values.tolist())


def library_of(given: object) -> set[str]:
    """The packages that define the object's class and its bases."""
    return {base.__module__.partition(".")[0] for base in type(given).__mro__}


def is_array(given: object) -> bool:
    """Whether it is another library's container with a shape."""
    if isinstance(given, sympy.MatrixBase | sympy.NDimArray) or hasattr(given, "tocoo"):
        return True
    # This package's own vectors have `__array__` too, but their scalars are exact as they are.
    return hasattr(given, "__array__") and not hasattr(given, "semiring")


def read_grid(given: object, name: str = "") -> Contents:
    """A matrix. `name` is what messages call it."""
    if type(given) is not list and is_array(given):
        sides, grid = _from_array(given)
        if len(sides) != 2:
            raise SemiringValueError(f"{name or 'a matrix'} needs 2 dimensions, not {len(sides)}")
        return grid
    of_name = f" of {name}" if name else ""
    rows, doubt = [], ""
    for i, row in enumerate(as_list(given, name or "a matrix", "rows")):
        if type(row) is not list:
            line = read_line(row, f"row {i + 1}{of_name}")
            row, doubt = line.objects(), doubt or line.doubt
        rows.append(row)
        if len(row) != len(rows[0]):
            count = f"{len(row)} {'entry' if len(row) == 1 else 'entries'}"
            raise SemiringValueError(f"row {i + 1}{of_name} has {count}, row 1 has {len(rows[0])}")
    shape = (len(rows), len(rows[0]) if rows else 0)
    return Contents(shape, reduce(operator.iadd, rows, []), doubt=doubt)


def read_line(given: object, name: str) -> Contents:
    """A vector, as one column."""
    if not is_array(given):
        values = as_list(given, name)
        return Contents((len(values), 1), values)
    sides, grid = _from_array(given)
    if sum(side != 1 for side in sides) > 1:
        raise SemiringValueError(f"{name} needs one row or column, not {sides}")
    places = grid.places and (grid.places[0] + grid.places[1], np.zeros_like(grid.places[0]))
    return Contents((grid.shape[0] * grid.shape[1], 1), grid.values, places, doubt=grid.doubt)


def read_triples(shape: tuple[int, int], triples: object, name: str = "") -> Contents:
    """A sparse matrix, from (row, column, value)."""
    prefix = f"{name}, " if name else ""
    rows, columns, values = [], [], []
    for k, triple in enumerate(records(triples, name or "a sparse matrix", "triples")):
        try:
            i, j, value = as_list(triple, "a triple")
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
    return Contents(shape, values, (np.array(rows, np.int64), np.array(columns, np.int64)), True)


def read_places(
    shape: tuple[int, int], rows: object, columns: object, count: int
) -> tuple[Indices, Indices]:
    """The rows and the columns of so many entries."""

    def read(given: object, side: int, noun: str) -> Indices:
        found = np.asarray(given)
        if found.shape != (count,) or (count and found.dtype.kind not in "iu"):
            raise SemiringValueError(f"the {noun}s must be {count:,} integers, one for each value")
        for k in np.flatnonzero((found < 0) | (found >= side))[:1]:
            raise SemiringValueError(
                f"entry {k + 1} has the {noun} {found[k]}, counted from 0, "
                f"outside a {shape[0]}×{shape[1]} matrix"
            )
        return found.astype(np.int64)

    return read(rows, shape[0], "row"), read(columns, shape[1], "column")


def records(given: Any, what: str, contents: str) -> list[Any]:
    """The items of a list, or the rows of an array or a data frame."""
    if hasattr(given, "tocoo"):
        raise SemiringTypeError(
            f"{what} must be a list of {contents}; for a scipy.sparse matrix, use Matrix(S, matrix)"
        )
    if "networkx" in library_of(given):
        _require_weighted_arcs(given)
    elif is_array(given) and len(getattr(given, "shape", ())) == 2:
        grid = read_grid(given)
        entries, (height, width) = grid.objects(), grid.shape
        return [entries[i * width : (i + 1) * width] for i in range(height)]
    elif not isinstance(given, Set):
        return as_list(given, what, contents)
    return list(given)


def _require_weighted_arcs(view: object) -> None:
    """Any other view would pass off nodes or keys as weights, or lose one way of each edge."""
    kind = type(view).__name__
    directed = kind.startswith(("Out", "In")) and kind.endswith("EdgeDataView")
    if not directed or getattr(view, "keys", False):
        raise SemiringTypeError(
            f"a networkx {kind} is no list of weighted arcs: use Matrix.from_networkx(S, graph), "
            'or graph.edges(data="weight") of a directed graph'
        )


def as_list(given: object, what: str, contents: str = "entries") -> list[Any]:
    if type(given) is list or type(given) is tuple:
        return list(given)
    if "networkx" in library_of(given):
        raise SemiringTypeError(
            f"{what} must be a list of {contents}, not a networkx {type(given).__name__}; "
            "Matrix.from_networkx reads a graph"
        )
    unordered_or_text = isinstance(given, str | bytes | bytearray | Mapping | Set)
    if unordered_or_text or not isinstance(given, Iterable) or getattr(given, "ndim", 1) == 0:
        raise SemiringTypeError(f"{what} must be a list of {contents}, not `{brief(given)}`")
    return list(given)


def _from_array(given: Any) -> tuple[tuple[int, ...], Contents]:
    """Its own shape, and its entries. Unless it has two dimensions, they are one column."""
    if hasattr(given, "tocoo"):
        return given.shape, _from_scipy(given)
    if hasattr(given, "columns") and hasattr(given, "dtypes"):
        return given.shape, _from_frame(given)
    if isinstance(given, sympy.MatrixBase | sympy.NDimArray):
        sides = tuple(map(int, given.shape))
        return sides, Contents(_as_matrix(sides), [given[place] for place in np.ndindex(sides)])
    array = _plain_array(given)
    shape, values = _as_matrix(array.shape), array.ravel()
    if isinstance(given, np.ndarray) and np.any(getattr(given, "mask", False)):
        present = np.flatnonzero(~np.ma.getmaskarray(given))
        return array.shape, Contents(shape, _values(values[present]), np.divmod(present, shape[1]))
    return array.shape, Contents(shape, _values(values), doubt=_doubt_in_column(given))


def _as_matrix(sides: tuple[int, ...]) -> tuple[int, int]:
    return (sides[0], sides[1]) if len(sides) == 2 else (int(np.prod(sides)), 1)


def _plain_array(given: Any) -> NDArray[np.generic]:
    own_type = getattr(getattr(given, "dtype", None), "numpy_dtype", None)
    if own_type is not None and not np.any(given.isna()):  # A nullable column of pandas.
        return np.asarray(given.to_numpy(own_type))
    return np.asarray(given)


def _values(flat: NDArray[np.generic]) -> Values:
    if flat.dtype.kind not in "biuf":
        return as_objects(flat)
    return flat.astype(flat.dtype.newbyteorder("="), copy=False)


def _from_scipy(matrix: Any) -> Contents:
    coo = matrix.tocoo()
    shape = _as_matrix(tuple(map(int, coo.shape)))
    rows, columns = np.divmod(np.ravel_multi_index(coo.coords, coo.shape), max(shape[1], 1))
    padded = matrix.format == "dia" or getattr(matrix, "blocksize", (1, 1)) != (1, 1)
    doubt = ""
    if padded and matrix.nnz != np.count_nonzero(coo.data):
        doubt = (
            f"scipy's {matrix.format.upper()} format pads with zeros, which cannot be told from "
            "entries of 0. Build it with format='coo'; or, if no entry is 0, convert it with "
            "tocsr() and call eliminate_zeros()"
        )
    return Contents(shape, _values(coo.data), (rows, columns), True, doubt)


def _doubt_in_column(column: Any) -> str:
    fill = getattr(getattr(column, "dtype", None), "fill_value", None)
    if isinstance(fill, int | float | np.number) and fill == 0 and (column == 0).any():
        return (
            "a sparse column of pandas that is filled with 0 cannot tell an entry of 0 from none. "
            "Use .sparse.to_dense() for the first, or .sparse.to_coo() for the second"
        )
    return ""


def _from_frame(frame: Any) -> Contents:
    """Column by column, because a frame's own array rounds its integers to match its floats."""
    labels, index = list(frame.columns), list(getattr(frame, "index", ()))
    if labels != index and len(labels) == len(index) and set(labels) == set(index):
        warn(
            "the frame's rows and columns have the same labels in different orders, and are "
            "read by position; frame[frame.index] lines them up"
        )
    given = [c for _, c in frame.items()] if hasattr(frame, "items") else [frame[c] for c in labels]
    columns = list(map(_plain_array, given))
    doubt = next(filter(None, map(_doubt_in_column, given)), "")
    if len({column.dtype for column in columns}) == 1:
        return Contents(frame.shape, _values(np.stack(columns, 1).ravel()), doubt=doubt)
    rows = zip(*map(as_objects, columns), strict=True)
    return Contents(frame.shape, [entry for row in rows for entry in row], doubt=doubt)


def lowest_degree_first(given: object) -> object:
    """The coefficients of another library's polynomial. Anything else stays as it is."""
    if isinstance(given, np.poly1d):
        return given.coefficients[::-1]
    if hasattr(given, "mapparms") and (
        type(given).__name__ != "Polynomial" or given.mapparms() != (0, 1)
    ):
        raise SemiringTypeError(
            f"the coefficients of this {type(given).__name__} are not those of the powers of x; "
            "pass its convert(kind=numpy.polynomial.Polynomial)"
        )
    return given
