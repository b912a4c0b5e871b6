"""A single matrix as a system, and the check of what is passed as a system."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Generic, Self, TypeAlias, overload

from typing_extensions import TypeVar

from bipartite._arguments import (
    Entries,
    TropicalMatrix,
    TropicalVector,
    not_a_system,
    read_vector,
    require_length,
    require_max_plus,
    require_square,
)
from bipartite.errors import InputError, InputTypeError, own_errors
from bipartite.systems.built_in import BuiltInSystem
from bipartite.systems.game import Game, Part, default_names, semifield_of
from bipartite.systems.layers import negative
from bipartite.systems.system import System
from semiring import Matrix, MaxPlus, MinPlus, RadicableSemifield, Vector, notation

SystemLike: TypeAlias = System | TropicalMatrix
"""A system that takes one step, or a square max-plus or min-plus matrix."""
SEMIRING_NAMES: dict[type, str] = {MaxPlus: "max-plus", MinPlus: "min-plus"}

T = TypeVar("T", bound=RadicableSemifield, default=Any)


class LinearSystem(BuiltInSystem[Any], Generic[T]):
    """x(k+1) = A ⊗ x(k), over any `RadicableSemifield`.

    Rows and states may hold nothing but the semiring's zero. The state of a min-plus matrix is a
    `Vector[MaxPlus]`, as in a pair, unless it holds τ.

    Args:
        A: A square matrix. Entry (i, j) has variable i read variable j.
        variables: Their names. The default is x1, x2, ….

    >>> system = LinearSystem(Matrix(MaxPlus, [["-inf", 4], [3, 1]]), ["north", "south"])
    >>> print(system([0, "-inf"]))
    (ε, 3)
    """

    # The first signature lets a checker take a union of matrices one by one.
    @overload
    def __init__(
        self: LinearSystem[MaxPlus], A: Matrix[MaxPlus], variables: Iterable[str] | None = None
    ) -> None: ...
    @overload
    def __init__(self, A: Matrix[T], variables: Iterable[str] | None = None) -> None: ...
    @own_errors
    def __init__(self, A: Matrix[Any], variables: Iterable[str] | None = None) -> None:
        if not isinstance(A, Matrix):
            raise InputTypeError(f"A is a Matrix, not {notation.brief(repr(A))}")
        semifield_of(A)
        require_square(A)
        self._parts, self._size = (Part(Matrix(A.semiring, A), 0),), len(A)
        self._labels = None if variables is None else _read_labels(variables, len(A))

    @property
    def _semifield(self) -> type[Any]:
        return semifield_of(self.A)

    @property
    def A(self) -> Matrix[T]:
        """The matrix."""
        return self._parts[0].matrix

    if TYPE_CHECKING:
        # A min-plus state may hold τ, which the methods of `System` know nothing of.
        @overload
        def __call__(self: LinearSystem[MinPlus], state: Entries, /) -> TropicalVector: ...
        @overload
        def __call__(self, state: Entries, /) -> Vector[T]: ...
        def __call__(self, state: Entries, /) -> object: ...

        @overload
        def orbit(
            self: LinearSystem[MinPlus], steps: int, *, start: Entries | None = None
        ) -> Iterator[TropicalVector]: ...
        @overload
        def orbit(self, steps: int, *, start: Entries | None = None) -> Iterator[Vector[T]]: ...
        def orbit(self, steps: int, *, start: Entries | None = None) -> Iterator[object]: ...

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, in the order of a state."""
        return self._labels or default_names(self._size)

    @own_errors
    def is_eigenpair(self, eigenvalue: object, vector: Entries) -> bool:
        """Whether A ⊗ vector = eigenvalue ⊗ vector, for a vector with some finite entry."""
        semiring = self.A.semiring
        state = self._read_state(vector, "the vector").cast(semiring)
        given = eigenvalue.value if isinstance(eigenvalue, MaxPlus) else eigenvalue
        (rate,) = Vector(semiring, [given], name="the eigenvalue")
        return state.count_nonzero() > 0 and self.A @ state == state.scale(rate)

    def _read_state(self, given: Entries, name: str) -> Vector[Any]:
        return self._as_state(read_vector(self.A.semiring, given, self._size, name))

    def _as_state(self, vector: Vector[Any]) -> Vector[Any]:
        return vector.cast(MaxPlus) if vector.semiring is MinPlus and vector.is_full() else vector

    def _game(self) -> Game:
        return replace(Game.of_matrix(self._parts[0].matrix), names=lambda: self.variables)

    def step(self, state: Vector[Any]) -> Vector[Any]:
        """M, on a state that is known to be valid."""
        return self._as_state(self.A @ state.cast(self.A.semiring))

    def with_matrices(self, matrices: Sequence[Matrix[Any]]) -> Self:
        """The system of another A."""
        self._require_count(matrices)
        return type(self)(matrices[0], self._labels)

    def dual(self) -> System:
        """The system of −A, in the other semiring."""
        require_max_plus(self._semifield)
        return LinearSystem[Any](negative(self._parts[0].matrix), self._labels)

    def _identity(self) -> tuple[object, ...]:
        return self._labels, self.A

    def __repr__(self) -> str:
        return f"LinearSystem({self.A!r}{f', {self._labels}' if self._labels else ''})"

    def __str__(self) -> str:
        semiring = self.A.semiring
        return f"A ({SEMIRING_NAMES.get(semiring, semiring.__name__)}) =\n{self.A}"

    def _typeset(self, shorten: bool) -> str:
        return f"A = {notation.latex(self.A, shorten=shorten)}"


def _read_labels(given: Iterable[str], size: int) -> tuple[str, ...] | None:
    labels = tuple(map(str, given))
    require_length(labels, size, "the list of variables")
    if len(set(labels)) < size:
        raise InputError("two variables have the same name")
    return None if labels == default_names(size) else labels


def any_system(given: object) -> System[Any]:
    """Over any semifield."""
    if isinstance(given, Matrix):
        return LinearSystem(given)
    if not isinstance(given, System):
        raise not_a_system(given)
    return given


def as_system(given: object) -> System:
    """For what needs the entries to be numbers."""
    system = any_system(given)
    require_max_plus(system._semifield)
    return system
