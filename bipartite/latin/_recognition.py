"""Whether matrices are Latin squares, and where their best symbols stand."""

from __future__ import annotations

from functools import reduce
from typing import Any, NamedTuple, TypeAlias, TypeVar
from weakref import ref

import numpy as np

from bipartite._arguments import TropicalMatrix
from bipartite._arrays import Array, codes
from bipartite.errors import InputError, InputTypeError, own_errors
from bipartite.systems.bipartite import BipartiteSystem
from bipartite.systems.built_in import MatrixSystem
from bipartite.systems.separated import SeparatedSystem
from bipartite.systems.system import System
from semiring import Matrix, Semiring
from semiring._internal import Additive, raw_numbers

S = TypeVar("S", bound=Semiring)
LatinSystem: TypeAlias = BipartiteSystem[Any] | SeparatedSystem[Any]


class Square(NamedTuple):
    """Its scalars are in the matrix's own semiring."""

    best: Any
    second: Any
    """The next best symbol, or the semiring's zero if there is none."""
    columns: Array
    """The column of the best symbol in each row."""


def _flaw(matrix: Matrix[S], name: str) -> str | None:
    """Why the matrix is not a Latin square, or None."""
    height, width = matrix.shape
    if height != width or not height:
        return f"{name} is {height}×{width}"
    # A large sparse matrix shows its flaw in one row, without being made dense.
    if matrix.is_sparse and matrix.count_nonzero() < height * (height - 1):
        row = next(i for i in range(height) if matrix[i : i + 1].count_nonzero() < height - 1)
        return f"row {row + 1} of {name} repeats the symbol {matrix.semiring.zero()}"
    coded = codes(matrix)
    lines = np.concatenate((coded, coded.T))
    ordered = np.sort(lines)
    symbols = ordered[0]
    is_wrong = ordered != symbols
    is_wrong[0, 0] = len(set(symbols.tolist())) < height
    if not np.count_nonzero(is_wrong):
        return None
    k = int(is_wrong.argmax()) // height
    i = k % height
    line, entries = ("row", matrix[i]) if k < height else ("column", matrix[:, i])
    repeats = ordered[k, 1:][ordered[k, 1:] == ordered[k, :-1]]
    if len(repeats):
        symbol = entries[int((lines[k] == repeats[0]).argmax())]
        return f"{line} {i + 1} of {name} repeats the symbol {symbol}"
    symbol = entries[int(np.isin(lines[k], symbols).argmin())]
    return f"{line} {i + 1} of {name} has the symbol {symbol}, which row 1 lacks"


def _square(matrix: Matrix[Any], name: str) -> Square:
    if flaw := _flaw(matrix, name):
        raise InputError(f"{name} is not a Latin square: {flaw}")
    coded = codes(matrix)
    ranks = coded[0].tolist() if raw_numbers(matrix) is not None else list(map(Additive, matrix[0]))

    def better(i: int | None, j: int) -> int:
        return j if i is None or ranks[i] <= ranks[j] else i

    best = reduce(better, range(1, len(ranks)), 0)
    rival = reduce(better, (j for j in range(len(ranks)) if j != best), None)
    second = matrix.semiring.zero() if rival is None else matrix[0, rival]
    return Square(matrix[0, best], second, (coded == coded[0, best]).argmax(axis=1))


_recent: list[tuple[ref[LatinSystem], dict[str, Square]]] = []


def squares_of(system: LatinSystem) -> dict[str, Square]:
    """By name. The check is most of the work, so the last system's are remembered."""
    if not isinstance(system, MatrixSystem):
        found = type(system).__name__
        raise InputTypeError(f"expected a BipartiteSystem or a SeparatedSystem, not a {found}")
    for known, squares in _recent[:]:
        if known() is system:
            return squares
    squares = {name: _square(matrix, name) for name, matrix in system._matrices.items()}
    _recent[:] = [(ref(system), squares)]
    return squares


@own_errors
def is_latin(given: Matrix[S] | TropicalMatrix | System[Any]) -> bool:
    """Whether a matrix is a Latin square, or a bipartite or separated system made of them.

    Any distinct symbols serve, and ε or τ may be one of them.
    """
    if isinstance(given, MatrixSystem):
        return all(map(is_latin, given._matrices.values()))
    if isinstance(given, System):
        return False
    if not isinstance(given, Matrix):
        raise InputTypeError(f"is_latin takes a Matrix or a system, not {type(given).__name__}")
    return _flaw(Matrix(given.semiring, given), "the matrix") is None
