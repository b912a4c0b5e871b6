"""Internal: the one door through which `bipartite` reaches below the public interface.

Nothing here is promised to other programs.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy

from semiring._errors import UndecidableError, brief, printable
from semiring._foreign.graphs import read_arcs, require_attribute
from semiring._foreign.grids import Grid
from semiring._graphs.cycles import route
from semiring._graphs.game import solve_game
from semiring._graphs.graph import Graph, numeric, stacked_graph
from semiring._graphs.outcome import Outcome
from semiring._graphs.play import NO_ARC, Values, play
from semiring._kernels.runtime import Array, Buffer, Kernel, buffer, thread_count
from semiring._matrices import display
from semiring._matrices.array import SemiringArray
from semiring._matrices.display import TypesetFields
from semiring._matrices.matrix import Matrix, ScipySparse
from semiring._matrices.vector import Vector
from semiring._public import publish
from semiring._scalars import symbolic
from semiring._scalars.base import to_expression
from semiring._scalars.formulas import open_question
from semiring._scalars.latex_names import GREEK_LATEX, escape_latex
from semiring._scalars.numbers import (
    MAX_DIGITS,
    BadValueError,
    Number,
    exact,
    parse,
    to_sympy,
    to_text,
)
from semiring._scalars.printing import ExactFields, literal, source, text
from semiring._scalars.printing import latex as expression_latex
from semiring._scalars.symbolic import compare, unevaluated
from semiring._scalars.tropical import MaxPlus, T
from semiring._state_space import CONVENTION
from semiring._storage.boxed import Boxed
from semiring._storage.build import (
    grid_storage,
    matrix_storage,
    read_shape,
    triples_storage,
    vector_storage,
)
from semiring._storage.dense import Dense, align

__all__ = [
    "CONVENTION",
    "GREEK_LATEX",
    "MAX_DIGITS",
    "NO_ARC",
    "Array",
    "BadValueError",
    "Buffer",
    "ExactFields",
    "Graph",
    "Kernel",
    "Number",
    "Outcome",
    "ScipySparse",
    "TypesetFields",
    "Values",
    "brief",
    "buffer",
    "compare",
    "escape_latex",
    "exact",
    "expression_latex",
    "literal",
    "parse",
    "play",
    "printable",
    "publish",
    "read_arcs",
    "require_attribute",
    "route",
    "solve_game",
    "source",
    "text",
    "thread_count",
    "to_sympy",
    "to_text",
    "unevaluated",
]


def named_matrix(semiring: type[T], given: object, name: str) -> Matrix[T]:
    """An exact matrix, from anything that `Matrix` takes. Errors call it `name`."""
    if isinstance(given, Matrix):
        return Matrix._of(given._converted(semiring, None))
    return Matrix._of(matrix_storage(semiring, given, None, name))


def named_triples(semiring: type[T], shape: object, triples: object, name: str) -> Matrix[T]:
    """As `Matrix.from_triples`. Errors call the matrix `name`."""
    return Matrix._of(triples_storage(semiring, read_shape(shape), triples, None, name))


def scattered(
    semiring: type[T], shape: tuple[int, int], rows: Array, columns: Array, values: list[Any]
) -> Matrix[T]:
    """As `Matrix.from_triples`, from indices that are known to be in range."""
    return Matrix._of(grid_storage(semiring, Grid(shape, values, (rows, columns), True), None, ""))


def named_vector(given: object, name: str, semiring: type[Any] = MaxPlus) -> Vector[Any]:
    """An exact vector, from anything that `Vector` takes. Errors call it `name`."""
    if isinstance(given, Vector):
        return Vector._of(given._converted(semiring, None))
    return Vector._of(vector_storage(semiring, given, None, name))


def integer_matrix(
    semiring: type[T], numerators: Array, denominator: int = 1, finite: Array | None = None
) -> Matrix[T]:
    """From a 2-D array of integers, which are 0 where the mask `finite` is false."""
    return Matrix._of(Dense.from_integers(semiring, numerators, denominator, finite))


def is_finite(array: SemiringArray[Any]) -> bool:
    return array._storage.is_full()


def filled_rows(array: SemiringArray[Any]) -> Array:
    """For each row, whether it has a finite entry."""
    return array._storage.filled_rows()


def entry_count(matrix: Matrix[Any]) -> int:
    """The number of finite entries."""
    return len(matrix._storage.entries().rows)


def numbers(array: SemiringArray[Any]) -> list[Number]:
    """The rational entries and infinities, row by row, as plain Python numbers."""
    return numeric(array._storage, "this").densified().numbers()


def expressions(array: SemiringArray[Any]) -> list[sympy.Expr]:
    """The entries that are not rational or infinite."""
    storage = array._storage
    values = (x._value for _, _, x in storage.cells()) if isinstance(storage, Boxed) else ()
    return [value for value in values if isinstance(value, sympy.Expr)]


def require_decided(vector: Vector[Any]) -> None:
    """Refuse a vector in which some maximum or minimum is still open."""
    if type(vector._storage) is Boxed:
        for value in expressions(vector):
            if symbolic.is_extremum(value):
                raise open_question(*value.args[:2])


def first_difference(left: Vector[MaxPlus], right: Vector[MaxPlus]) -> int | None:
    """The first place where two finite vectors provably differ, or None if they are equal."""
    if left == right:
        return None
    if isinstance(left._storage, Dense) and isinstance(right._storage, Dense):
        (ours, theirs), _ = align((left._storage, right._storage), max)
        return int((ours != theirs).argmax())
    undecided = None
    for place, (x, y) in enumerate(zip(left, right, strict=True)):
        try:
            if compare(to_expression(x._value), to_expression(y._value)):
                return place
        except UndecidableError as error:
            undecided = undecided or error
    if undecided:
        raise undecided
    return None


def codes(array: SemiringArray[Any]) -> Array:
    """A 2-D array of integers that are equal where the exact entries are.

    For rational entries they also rise in the semiring's order.
    """
    storage = array._storage.densified()
    if isinstance(storage, Dense):
        return storage.data
    seen: dict[object, int] = {}
    found = [seen.setdefault(item, len(seen)) for item in storage.items()]
    return np.array(found).reshape(storage.shape)


def numerators(vector: Vector[MaxPlus], purpose: str) -> tuple[Array, int]:
    """Finite rational entries as 64-bit or Python integers, and their common denominator."""
    column = numeric(vector._storage, purpose).densified()
    data = column.data[:, 0]
    return data if data.dtype.hasobject else data.astype(np.int64), column.scale.denominator


def largest_size(array: SemiringArray[Any], purpose: str) -> int:
    """A whole number above the size of every finite entry. They must be rational."""
    return numeric(array._storage, purpose).largest_size()


def entrywise_product(*vectors: Vector[MaxPlus]) -> Vector[MaxPlus]:
    """The ordinary sum of finite rational vectors."""
    columns = [numeric(vector._storage, "this").densified() for vector in vectors]
    arrays, scale = align(columns, sum)
    return Vector._of(Dense(MaxPlus, sum(arrays[1:], arrays[0]), scale, True))


def graph_of(parts: Sequence[tuple[Matrix[Any], int]], purpose: str) -> Graph:
    """The graph of matrices that stand one below another, each from the given column on."""
    return stacked_graph([(matrix._storage, first) for matrix, first in parts], purpose)


def rates_and_offsets(values: Values) -> tuple[Vector[Any], Vector[Any]]:
    return Vector._of(values.rates), Vector._of(values.offsets)


def latex(array: SemiringArray[Any], *, shorten: bool) -> str:
    return display.latex(array._storage, shorten)


def latex_row(vector: Vector[Any], *, shorten: bool) -> str:
    """A vector as a transposed row, which fits on a line."""
    return display.latex(vector._storage.transposed(), shorten) + r"^{\top}"
