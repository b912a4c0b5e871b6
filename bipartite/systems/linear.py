"""A single tropical matrix as a system, and the check of what is passed as a system."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Generic, Self, TypeAlias, TypeVar, overload

from bipartite._arguments import (
    Entries,
    State,
    TropicalMatrix,
    TropicalVector,
    is_max_plus,
    not_a_system,
    read_vector,
    require_length,
    require_square,
)
from bipartite.errors import InputError, InputTypeError, own_errors
from bipartite.systems.built_in import BuiltInSystem
from bipartite.systems.game import Game, Part, default_names
from bipartite.systems.layers import negative
from bipartite.systems.system import System
from semiring import Matrix, MaxPlus, MinPlus, Vector, notation

SystemLike: TypeAlias = System | TropicalMatrix
"""A system that takes one step, or a square max-plus or min-plus matrix."""
SEMIRING_NAMES: dict[type, str] = {MaxPlus: "max-plus", MinPlus: "min-plus"}

if TYPE_CHECKING:
    import typing_extensions

    T = typing_extensions.TypeVar("T", bound=MaxPlus | MinPlus, default=Any)
else:
    T = TypeVar("T", bound=MaxPlus | MinPlus)


class LinearSystem(BuiltInSystem, Generic[T]):
    """x(k+1) = A ⊗ x(k), in either tropical semiring.

    Rows and states may hold nothing but the semiring's zero. A state is a `Vector[MaxPlus]`, as
    for every system, unless it holds τ.

    Args:
        A: A square max-plus or min-plus matrix. Entry (i, j) has variable i read variable j.
        variables: Their names. The default is x1, x2, ….

    >>> system = LinearSystem(Matrix(MaxPlus, [["-inf", 4], [3, 1]]), ["north", "south"])
    >>> print(system([0, "-inf"]))
    (ε, 3)
    """

    @overload
    def __init__(
        self: LinearSystem[MaxPlus], A: Matrix[MaxPlus], variables: Iterable[str] | None = None
    ) -> None: ...
    @overload
    def __init__(
        self: LinearSystem[MinPlus], A: Matrix[MinPlus], variables: Iterable[str] | None = None
    ) -> None: ...
    @own_errors
    def __init__(self, A: TropicalMatrix, variables: Iterable[str] | None = None) -> None:
        if not isinstance(A, Matrix) or A.semiring not in SEMIRING_NAMES:
            raise InputTypeError(f"A is a MaxPlus or MinPlus Matrix, not {notation.brief(repr(A))}")
        require_square(A)
        exact = Matrix(MaxPlus, A) if is_max_plus(A) else Matrix(MinPlus, A)
        self._parts, self._size = (Part(exact, 0),), len(A)
        self._labels = None if variables is None else _read_labels(variables, len(A))

    @property
    def A(self) -> Matrix[T]:
        """The matrix."""
        matrix: Matrix[Any] = self._parts[0].matrix
        return matrix

    if TYPE_CHECKING:
        # A min-plus state may hold τ, which the methods of `System` know nothing of.
        @overload
        def __call__(self: LinearSystem[MaxPlus], state: Entries, /) -> State: ...
        @overload
        def __call__(self: LinearSystem[MinPlus], state: Entries, /) -> TropicalVector: ...
        def __call__(self, state: Entries, /) -> TropicalVector: ...

        @overload
        def orbit(
            self: LinearSystem[MaxPlus], steps: int, *, start: Entries | None = None
        ) -> Iterator[State]: ...
        @overload
        def orbit(
            self: LinearSystem[MinPlus], steps: int, *, start: Entries | None = None
        ) -> Iterator[TropicalVector]: ...
        def orbit(
            self, steps: int, *, start: Entries | None = None
        ) -> Iterator[TropicalVector]: ...

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, in the order of a state."""
        return self._labels or default_names(self._size)

    @own_errors
    def is_eigenpair(self, eigenvalue: object, vector: Entries) -> bool:
        """Whether A ⊗ vector = eigenvalue ⊗ vector, for a vector with some finite entry."""
        semiring = self.A.semiring
        state = self._read_state(vector, "the vector").cast(semiring)
        scalar = eigenvalue.value if isinstance(eigenvalue, MaxPlus) else eigenvalue
        is_zero = not state.filled_rows().any()
        return not is_zero and bool(self.A @ state == semiring(scalar) * state)

    def _read_state(self, given: Entries, name: str) -> State:
        return _as_state(read_vector(self.A.semiring, given, self._size, name))

    def _game(self) -> Game:
        return replace(Game.of_matrix(self._parts[0].matrix), names=lambda: self.variables)

    def step(self, state: State) -> State:
        """M, on a state that is known to be valid."""
        return _as_state(self.A @ state.cast(self.A.semiring))

    def with_matrices(self, matrices: Sequence[TropicalMatrix]) -> Self:
        """The system of another A."""
        self._require_count(matrices)
        return type(self)(matrices[0], self._labels)

    def dual(self) -> System:
        """The system of −A, in the other semiring."""
        return LinearSystem(negative(self._parts[0].matrix), self._labels)

    def _identity(self) -> tuple[object, ...]:
        return self._labels, self.A

    def __repr__(self) -> str:
        return f"LinearSystem({self.A!r}{f', {self._labels}' if self._labels else ''})"

    def __str__(self) -> str:
        return f"A ({SEMIRING_NAMES[self.A.semiring]}) =\n{self.A}"

    def _latex(self, printer: object = None, *, shorten: bool = False) -> str:
        return f"A = {notation.latex(self.A, shorten=shorten)}"


def _as_state(vector: Vector[Any]) -> State:
    return vector.cast(MaxPlus) if vector.is_full() else vector


def _read_labels(given: Iterable[str], size: int) -> tuple[str, ...] | None:
    labels = tuple(map(str, given))
    require_length(labels, size, "the list of variables")
    if len(set(labels)) < size:
        raise InputError("two variables have the same name")
    return None if labels == default_names(size) else labels


def as_system(given: object) -> System:
    if isinstance(given, System):
        return given
    if isinstance(given, Matrix) and given.semiring in SEMIRING_NAMES:
        return LinearSystem(given)
    raise not_a_system(given)
