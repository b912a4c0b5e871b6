"""`Matrix`, which checks its operands and leaves the arithmetic to its `_storage`.

A storage holds the entries: in an array, in compressed rows, or as objects. `_of` wraps one without
checks. What vectors have too, such as `+`, `*`, `==` and `<=`, comes from `SemiringArray`.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from semiring._storage import build, conversions, entrywise, operations
from semiring._storage.base import Storage
from semiring._storage.conversions import random_storage
from semiring._storage.foreign import exports
from semiring._storage.foreign.graphs import Weight, edges
from semiring._storage.foreign.grids import read_grid, read_places, read_triples
from semiring._symbolic.conditions import Condition
from semiring.errors import SemiringTypeError, SemiringValueError, brief
from semiring.matrix import closure, display
from semiring.matrix.array import Indices, SemiringArray, is_index, position, selection
from semiring.matrix.blocks import Block, StarBlock
from semiring.matrix.inverses import inverse_of
from semiring.matrix.vector import Vector
from semiring.protocols import (
    Over,
    R,
    Radicable,
    RadicableSemifield,
    S,
    Starred,
    StarSemiring,
    require,
)
from semiring.scalars.boolean import Boolean
from semiring.scalars.derived import derive, entry_text
from semiring.scalars.groups import power
from semiring.scalars.tropical import MaxPlus, MinPlus, require_tropical

if TYPE_CHECKING:
    import networkx
    import scipy.sparse


class ScipySparse(Protocol):
    """A matrix or array of `scipy.sparse`."""

    def tocoo(self) -> object: ...


MatrixLike: TypeAlias = Iterable[Iterable[object]] | ScipySparse
Node = TypeVar("Node", bound=Hashable)


class Matrix(SemiringArray[S]):
    """An immutable matrix over a semiring. `+` is ⊕, `@` is ⊗, and `*` scales.

    Args:
        semiring: The class of the entries.
        rows: Nested lists, a NumPy array, a data frame, a sympy matrix, another `Matrix`, or
            a scipy.sparse matrix, which stays sparse.
        dtype: `np.float64` or `np.float32` for hardware floats, which round.
        name: What error messages call it.

    >>> A = Matrix(MaxPlus, [[3, "1/2"], ["-inf", 1]])
    >>> print(A @ A)
    [6  7/2]
    [ε    2]
    >>> A[0, 1], A[1]
    (MaxPlus('1/2'), Vector(MaxPlus, ['-inf', 1]))
    """

    __slots__ = ()

    def __init__(
        self, semiring: type[S], rows: MatrixLike, *, dtype: DTypeLike | None = None, name: str = ""
    ) -> None:
        require(semiring, "Matrix")
        hardware = build.precision(semiring, dtype)
        if isinstance(rows, Matrix):
            self._storage = rows._converted(semiring, hardware)
        else:
            self._storage = build.grid_storage(semiring, read_grid(rows, name), hardware, name)

    @staticmethod
    def from_triples(
        semiring: type[R],
        shape: tuple[int, int],
        triples: Iterable[tuple[int, int, object]],
        *,
        dtype: DTypeLike | None = None,
        name: str = "",
    ) -> Matrix[R]:
        """A sparse matrix from (row, column, value), with indices from 0.

        An absent entry is the semiring's zero, and repeated entries combine by ⊕.
        """
        require(semiring, "Matrix")
        hardware = build.precision(semiring, dtype)
        grid = read_triples(build.read_shape(shape), triples, name)
        return Matrix._of(build.grid_storage(semiring, grid, hardware, name))

    @staticmethod
    def from_entries(
        semiring: type[R],
        shape: tuple[int, int],
        rows: Sequence[int] | NDArray[np.integer],
        columns: Sequence[int] | NDArray[np.integer],
        values: Iterable[object],
    ) -> Matrix[R]:
        """As `from_triples`, from three arrays or lists. It undoes `entries`."""
        require(semiring, "Matrix")
        column = Vector(
            semiring, values, dtype=values.dtype if isinstance(values, Vector) else None
        )
        shape = build.read_shape(shape)
        places = read_places(shape, rows, columns, len(column))
        return Matrix._of(operations.scatter(shape, *places, column._storage))

    @staticmethod
    def from_columns(columns: Iterable[Vector[R]]) -> Matrix[R]:
        """The vectors side by side."""
        vectors = list(columns)
        if {*map(type, vectors)} != {Vector}:
            raise SemiringTypeError("from_columns takes one or more vectors")
        return Matrix.block([[Matrix._of(vector._storage) for vector in vectors]])

    @staticmethod
    def from_diagonal(diagonal: Vector[R], *, sparse: bool = False) -> Matrix[R]:
        """The square matrix with these entries on the diagonal, and the zero elsewhere."""
        storage = operations.diagonal(Matrix.from_columns([diagonal])._storage)
        return Matrix._of(storage if sparse else storage.densified())

    @staticmethod
    def random(
        semiring: type[R],
        shape: tuple[int, int],
        *,
        seed: int | np.random.Generator | None = None,
        values: Sequence[object] | None = None,
        density: float | None = None,
    ) -> Matrix[R]:
        """A matrix whose entries are drawn evenly from `values`. One seed gives one matrix.

        Args:
            values: A list or a range. The default is 1 to 9, or both truth values.
            density: For a sparse matrix, the share of its places that get an entry.
        """
        require(semiring, "Matrix")
        return Matrix._of(random_storage(semiring, build.read_shape(shape), seed, values, density))

    @staticmethod
    def from_networkx(
        semiring: type[R], graph: networkx.Graph[Node], *, weight: Weight = "weight"
    ) -> Matrix[R]:
        """A sparse matrix whose entry (i, j) is the edge from the i-th node to the j-th.

        `weight` names an attribute, and an edge without it has the semiring's one, as all have
        for None. It may also be a function of (tail, head, attributes), which gives None to
        leave an edge out.
        """
        require(semiring, "Matrix")
        triples = list(edges(graph, weight, semiring.one()))
        return Matrix.from_triples(semiring, (len(graph), len(graph)), triples)

    @staticmethod
    def zeros(
        semiring: type[R],
        shape: tuple[int, int],
        *,
        sparse: bool = False,
        dtype: DTypeLike | None = None,
    ) -> Matrix[R]:
        """The matrix with the semiring's zero everywhere."""
        matrix = Matrix.from_triples(semiring, shape, [], dtype=dtype)
        return matrix if sparse else matrix.to_dense()

    @staticmethod
    def identity(
        semiring: type[R], order: int, *, sparse: bool = False, dtype: DTypeLike | None = None
    ) -> Matrix[R]:
        """The matrix with the semiring's one on the diagonal and its zero elsewhere."""
        require(semiring, "Matrix")
        exact = operations.identity(semiring, build.read_shape((order, order))[0])
        storage = operations.with_precision(exact, build.precision(semiring, dtype))
        return Matrix._of(storage if sparse else storage.densified())

    @staticmethod
    def block(blocks: Sequence[Sequence[Matrix[R]]]) -> Matrix[R]:
        """Join rows of matrices into one, which is sparse if any of them is."""

        def join(parts: Sequence[Matrix[R]], axis: int) -> Matrix[R]:
            if isinstance(parts, Matrix) or not parts or {*map(type, parts)} != {Matrix}:
                raise SemiringTypeError("block takes rows of matrices, as in [[A, B], [C, D]]")
            for part in parts:
                parts[0]._check_operand("block", part)
                if part.shape[1 - axis] != parts[0].shape[1 - axis]:
                    raise parts[0]._misfit("block", part)
            return Matrix._of(operations.stack([part._storage for part in parts], axis))

        return join([join(row, 1) for row in blocks], 0)

    @overload
    @classmethod
    def over(cls, semiring: type[Starred], order: int) -> type[StarBlock[Matrix[Starred]]]: ...
    @overload
    @classmethod
    def over(cls, semiring: type[R], order: int) -> type[Block[Matrix[R]]]: ...
    @classmethod
    def over(cls, semiring: type[R], order: int) -> type[Block[Matrix[R]]]:
        """The semiring of the square matrices of one order. It has a star if `semiring` has.

        The class takes a matrix or its rows. An element's `value` is the matrix, and `*` is `@`.

        >>> Blocks = Matrix.over(MaxPlus, 2)
        >>> print(Blocks([[0, 1], [2, 3]]) * Blocks([[0, 1], [2, 3]]))
        [3, 4; 5, 6]
        """
        one = Matrix.identity(semiring, order)
        return derive(
            StarBlock if hasattr(semiring, "star") else Block,
            f"Matrix.over({semiring.__name__}, {len(one)})",
            (Matrix.over, (semiring, len(one))),
            _read=staticmethod(partial(Matrix, semiring)),
            _zero=Matrix.zeros(semiring, one.shape),
            _one=one,
        )

    def _describe(self) -> str:
        return f"a {self.shape[0]}×{self.shape[1]} {self.semiring.__name__} matrix"

    def _order(self, purpose: str) -> int:
        if self.shape[0] != self.shape[1]:
            raise SemiringValueError(f"{purpose} needs a square matrix, not {self._describe()}")
        return self.shape[0]

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self._storage.shape

    @property
    def is_sparse(self) -> bool:
        """Whether only the entries other than the semiring's zero are stored."""
        return self._storage.is_sparse

    @property
    def T(self) -> Matrix[S]:
        """The transpose."""
        return self._of(self._storage.transposed())

    @overload
    def __getitem__(self, key: tuple[int, int]) -> S: ...
    @overload
    def __getitem__(self, key: int | tuple[int, Indices] | tuple[Indices, int]) -> Vector[S]: ...
    @overload
    def __getitem__(self, key: slice | list[int] | tuple[Indices, Indices]) -> Matrix[S]: ...
    def __getitem__(self, key: object) -> S | Vector[S] | Matrix[S]:
        """An entry, a row or column, or a submatrix. Two lists pick every row and column pair."""
        keys = key if isinstance(key, tuple) else (key, slice(None))
        if len(keys) != 2:
            raise SemiringTypeError(f"a matrix takes one or two indices, not {len(keys)}")
        (rows, columns), storage = keys, self._storage
        are_arrays = type(rows) is type(columns) is np.ndarray
        if are_arrays and rows.shape[1:] == columns.shape[:-1] == (1,):  # As `np.ix_` gives them.
            rows, columns = rows[:, 0], columns[0]
        height, width = storage.shape
        i = position(rows, height, "rows") if is_index(rows) else None
        j = position(columns, width, "columns") if is_index(columns) else None
        if i is not None and j is not None:
            return storage.item(i, j)
        part = storage.take(
            selection(rows, height, "rows") if i is None else slice(i, i + 1),
            selection(columns, width, "columns") if j is None else slice(j, j + 1),
        )
        if i is None and j is None:
            return self._of(part)
        return Vector._of(part.densified() if i is None else part.densified().transposed())

    def __iter__(self) -> Iterator[Vector[S]]:
        return (self[i] for i in range(len(self)))

    @overload
    def __matmul__(self, other: Matrix[S], /) -> Matrix[S]: ...
    @overload
    def __matmul__(self, other: Vector[S], /) -> Vector[S]: ...
    def __matmul__(self, other: Matrix[S] | Vector[S], /) -> Matrix[S] | Vector[S]:
        self._check_operand("@", other)
        if self._storage.shape[1] != other._storage.shape[0]:
            raise self._misfit("@", other)
        return other._of(operations.multiply(self._storage, other._storage))

    def __rmatmul__(self, row: Vector[S], /) -> Vector[S]:
        self._check_operand("@", row)
        if len(row) != len(self):
            raise row._misfit("@", self)
        product = operations.multiply(row._storage.transposed(), self._storage)
        return Vector._of(product.transposed())

    def __pow__(self, exponent: int, /) -> Matrix[S]:
        """The power, by repeated squaring. A negative one needs `linalg.inverse` to exist."""
        order = self._order("**")
        if not is_index(exponent):
            raise SemiringValueError(f"** takes a whole number, not {brief(exponent)}")
        if exponent < 0:
            inverse = operations.with_precision(inverse_of(self._exact()._storage), self.dtype)
            return self._of(inverse) ** -int(exponent)
        if exponent == 0:
            return Matrix.identity(self.semiring, order, sparse=self.is_sparse, dtype=self.dtype)
        return power(self, int(exponent), operator.matmul)

    def __hash__(self) -> int:
        return operations.matrix_hash(self._storage)

    def trace(self) -> S:
        """The ⊕ of the diagonal."""
        self._order("trace")
        return self.diagonal().sum()

    def diagonal(self) -> Vector[S]:
        """The entries (i, i)."""
        places = np.arange(min(self.shape))
        return Vector._of(entrywise.picked(self._storage, places, places))

    @overload
    def sum(self, axis: None = None) -> S: ...
    @overload
    def sum(self, axis: int) -> Vector[S]: ...
    def sum(self, axis: int | None = None) -> S | Vector[S]:
        """The ⊕ of all entries; or as in NumPy, of each column for axis 0 and each row for 1."""
        if axis not in (None, 0, 1, -1, -2):
            raise SemiringValueError(f"the axis is 0, 1 or None, not {brief(axis)}")
        sums = Vector[S]._of(operations.row_sums((self.T if axis in (0, -2) else self)._storage))
        return sums.sum() if axis is None else sums

    def kron(self, other: Matrix[S], /) -> Matrix[S]:
        """The Kronecker product, whose block (i, j) is `self[i, j] * other`."""
        self._check_operand("kron", other)
        return self._of(entrywise.kronecker(self._storage, other._storage))

    def map(self, semiring: type[R], function: Callable[[S], object] | None = None) -> Matrix[R]:
        """The matrix in another semiring. The zero always becomes that semiring's zero.

        `function` takes each other entry, as a scalar, to anything that `semiring` takes. Without
        it, the entries keep their values.
        """
        return Matrix._of(conversions.mapped(self._storage, semiring, function))

    def pattern(self) -> Matrix[Boolean]:
        """True at each entry other than the semiring's zero."""
        return Matrix._of(entrywise.pattern(self._storage))

    def replace(self, changes: Mapping[tuple[int, int], object]) -> Matrix[S]:
        """A copy with new values at some places (row, column)."""
        new, (height, width) = {}, self.shape
        for place, value in build.read_changes(changes):
            if not isinstance(place, tuple) or len(place) != 2:
                raise SemiringTypeError(f"a place is (row, column), not {brief(place)}")
            new[position(place[0], height, "rows"), position(place[1], width, "columns")] = value
        rows, columns = np.array(list(new), np.int64).reshape(-1, 2).T

        def named(k: int) -> str:
            return f"row {rows[k] + 1}, column {columns[k] + 1}"

        values = build.from_flat(self.semiring, (len(new), 1), [*new.values()], self.dtype, named)
        return self._of(entrywise.replaced(self._storage, rows, columns, values))

    def plus(self: Over[StarSemiring], *, assuming: object = None) -> Matrix[S]:
        """A ⊕ A² ⊕ A³ ⊕ …, which is `A @ A.star()`."""
        assert isinstance(self, Matrix)
        return self._closure(closure.read_assuming(assuming, self._storage), with_identity=False)

    def star(self: Over[StarSemiring], *, assuming: object = None) -> Matrix[S]:
        """I ⊕ A ⊕ A² ⊕ …, dense and exact. Raises `CycleError` where a pivot's star diverges.

        Args:
            assuming: A sympy condition on the symbols, such as `t <= 0`. The result is right
                wherever that holds.
        """
        assert isinstance(self, Matrix)
        return self._closure(closure.read_assuming(assuming, self._storage), with_identity=True)

    def _closure(
        self: Matrix[Starred], condition: Condition, with_identity: bool
    ) -> Matrix[Starred]:
        require(self.semiring, "a closure", "star")
        order = self._order("a closure")
        paths = closure.plus(self._exact()._storage, condition)
        if with_identity:
            paths = operations.add(paths, operations.identity(self.semiring, order))
        return self._of(paths)._where(condition)

    def _where(self, condition: Condition) -> Matrix[S]:
        return self._of(closure.where(self._storage, condition))

    def cast(self: Over[RadicableSemifield], semiring: type[Radicable]) -> Matrix[Radicable]:
        """The same finite values in this semifield or its dual, as from `MaxPlus` to `MinPlus`."""
        assert isinstance(self, Matrix)
        return Matrix._of(self._cast(semiring))

    @overload
    def conjugate(self: Matrix[MaxPlus]) -> Matrix[MinPlus]: ...
    @overload
    def conjugate(self: Matrix[MinPlus]) -> Matrix[MaxPlus]: ...
    def conjugate(self) -> Matrix[MinPlus] | Matrix[MaxPlus]:
        """−Aᵀ, in the other tropical semiring. ε and τ change places."""
        require_tropical(self.semiring, "conjugate")
        storage: Storage[Any] = self._storage
        return Matrix._of(entrywise.mirrored(storage).transposed())

    def to_dense(self) -> Matrix[S]:
        """The same matrix with every entry stored."""
        return self._of(self._storage.densified())

    def to_sparse(self) -> Matrix[S]:
        """The same matrix with the semiring's zeros left out."""
        return self._of(operations.scatter(self.shape, *self._storage.entries()))

    def entries(self) -> tuple[NDArray[np.int64], NDArray[np.int64], Vector[S]]:
        """The rows, columns and values of the entries other than the semiring's zero."""
        rows, columns, values = self._storage.entries()
        return rows, columns, Vector._of(values)

    def triples(self) -> list[tuple[int, int, Any]]:
        """(row, column, plain value) for each entry other than the semiring's zero."""
        rows, columns, values = self.entries()
        return list(zip(rows.tolist(), columns.tolist(), values.tolist(), strict=True))

    def tolist(self) -> list[list[Any]]:
        """The rows, with each entry unwrapped if it has a `.value`."""
        values, (height, width) = self._values(), self.shape
        return [values[i * width : (i + 1) * width] for i in range(height)]

    def to_scipy(self, dtype: DTypeLike = float) -> scipy.sparse.csr_array:
        """A scipy array of the entries other than the semiring's zero. A float `dtype` rounds."""
        rows, columns, values = self.entries()
        return exports.csr_array(self.shape, rows, columns, values.to_numpy(dtype))

    def to_networkx(
        self, *, weight: str = "weight", dtype: type[float | int | str] | None = None
    ) -> networkx.DiGraph[int]:
        """A graph with an edge from i to j for each entry (i, j) other than the semiring's zero.

        The weights are sympy numbers, which networkx cannot write to a file. For that, ask for
        `dtype=float`, which rounds, or for `int` or `str`, which are exact.
        """
        order = self._order("to_networkx")
        rows, columns, values = self.entries()
        if dtype is str:
            weights = list(map(entry_text, values))
        else:
            weights = values.tolist() if dtype is None else values.to_numpy(dtype).tolist()
        triples = zip(rows.tolist(), columns.tolist(), weights, strict=True)
        return exports.digraph(order, triples, weight)

    def __str__(self) -> str:
        return display.text(self._storage)

    def __repr__(self) -> str:
        name, (height, width), dtype = self.semiring.__name__, self.shape, self._dtype_argument()
        if self.is_sparse:
            rows, columns, values = self._storage.entries()
            if len(rows) <= display.LONGEST_REPR:
                cells = zip(rows, columns, self._literals(values), strict=True)
                triples = ", ".join(f"({i}, {j}, {value})" for i, j, value in cells)
                return f"Matrix.from_triples({name}, {self.shape}, [{triples}]{dtype})"
        elif height * width == 0:
            return f"Matrix.zeros({name}, {self.shape}{dtype})"
        elif height * width <= display.LONGEST_REPR:
            literals = self._literals(self._storage)
            lines = (", ".join(literals[k : k + width]) for k in range(0, height * width, width))
            return f"Matrix({name}, [[{'], ['.join(lines)}]]{dtype})"
        return f"<{self._describe()}\n{self}>"
