"""What every system offers, and the little that the iterative algorithms need of one."""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from itertools import accumulate
from typing import Any, NamedTuple, Protocol, Self, TypeAlias

import numpy as np
import sympy

from bipartite._errors import InputError, InputTypeError, own_errors
from semiring import Matrix, MaxPlus, Vector
from semiring import _internal as internal

State: TypeAlias = Vector[MaxPlus]
Entries: TypeAlias = Iterable[object]
"""A `Vector[MaxPlus]`, or anything that one can be built from."""


class MonotoneMap(Protocol):
    """A map on finite vectors that is monotone and commutes with adding a constant.

    The orbit and power algorithms need no more. Every `System` is one.
    """

    @property
    def size(self) -> int:
        """The number of variables."""

    def __call__(self, state: Vector[MaxPlus], /) -> Vector[MaxPlus]:
        """The next state."""


class Part(NamedTuple):
    """A matrix whose rows define consecutive nodes, and whose columns read nodes from `first` on.

    A system's parts define its variables first, and then any inner nodes of nested expressions.
    """

    matrix: Matrix[Any]
    first: int


class System(ABC):
    """The base class of the min-max-plus systems, which are immutable and always exact."""

    _parts: tuple[Part, ...]
    _size: int

    @abstractmethod
    def _step(self, state: State) -> State:
        """M, on a state that is known to be valid."""

    @abstractmethod
    def _mapped(self, change: Callable[[Matrix[Any]], Matrix[Any]], *, inner: bool) -> Self:
        """The system with changed matrices. Those of inner nodes change only if `inner`."""

    @abstractmethod
    def _latex(self, printer: object = None, *, shorten: bool = False) -> str: ...

    @property
    @abstractmethod
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, in the order of a state."""

    @property
    def size(self) -> int:
        """The number of variables."""
        return self._size

    @own_errors
    def __call__(self, state: Entries, /) -> Vector[MaxPlus]:
        """M(state): the next state."""
        return self._step(self._read_state(state, "the state"))

    @own_errors
    def normalized(self, eigenvalue: object) -> Self:
        """The N-map: this system with `eigenvalue` taken off every finite entry."""
        shift = read_scalar(eigenvalue, "the eigenvalue").inverse().value
        return self._mapped(lambda matrix: matrix.scale(matrix.semiring(shift)), inner=False)

    @own_errors
    def subs(self, values: Mapping[sympy.Symbol, object]) -> Self:
        """Replace symbols in the entries by numbers or expressions."""
        return self._mapped(lambda matrix: matrix.subs(values), inner=True)

    @own_errors
    def is_eigenpair(self, eigenvalue: object, vector: Entries) -> bool:
        """Whether `vector` is finite and M(vector) = eigenvalue + vector, exactly."""
        scalar = read_scalar(eigenvalue, "the eigenvalue")
        state = read_state(vector, self._size, "the vector", finite=False)
        if not internal.is_finite(state):
            return False
        return internal.first_difference(self._step(state), scalar * state) is None

    @own_errors
    def orbit(self, steps: int, *, start: Entries | None = None) -> Iterator[Vector[MaxPlus]]:
        """The states x(0), …, x(steps), one at a time. `start` defaults to zeros."""
        first = self._read_start(start)
        return accumulate(range(read_count(steps, "steps")), self._next, initial=first)

    def _read_state(self, given: object, name: str) -> State:
        return read_state(given, self._size, name)

    def _read_start(self, start: object) -> State:
        return self._read_state(np.zeros(self._size, int) if start is None else start, "the start")

    def _next(self, state: State, _: int) -> State:
        return self._step(state)

    def _expressions(self) -> Iterator[sympy.Expr]:
        """The entries that are not rational or infinite."""
        return (value for matrix, _ in self._parts for value in internal.expressions(matrix))

    def _identity(self) -> tuple[object, ...]:
        return self._parts

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_parts": tuple(map(tuple, self._parts))}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _parts=tuple(Part(*part) for part in state["_parts"]))

    def _repr_latex_(self) -> str:
        return f"${self._latex(shorten=True)}$"


def apply(matrix: Matrix[Any], state: State) -> State:
    """matrix ⊗ state in the matrix's own semiring. Finite vectors belong to both."""
    return (matrix @ state.cast(matrix.semiring)).cast(MaxPlus)


def require_finite_rows(matrix: Matrix[Any], name: str) -> None:
    filled = internal.filled_rows(matrix)
    if not filled.all():
        raise InputError(f"row {int(filled.argmin()) + 1} of {name} has no finite entry")


def read_state(given: object, size: int, name: str, *, finite: bool = True) -> State:
    state = internal.named_vector(given, name)
    require_length(state, size, name)
    if finite and not internal.is_finite(state):
        place = int(internal.filled_rows(state).argmin())
        raise InputError(f"entry {place + 1} of {name} is -inf, but must be finite")
    return state


def require_length(items: Sized, size: int, name: str) -> None:
    if len(items) != size:
        raise InputError(f"{name} has {counted(len(items), 'entry')}, but needs {size}")


def read_start(start: object, size: int) -> State:
    return read_state(np.zeros(size, int) if start is None else start, size, "the start")


def read_scalar(given: object, name: str) -> MaxPlus:
    """A finite number."""
    try:
        scalar = MaxPlus(given)
    except internal.BadValueError as error:
        if not error.cause.startswith("is +inf"):
            raise error.at(name) from None
        scalar = MaxPlus.zero()
    if scalar == MaxPlus.zero():
        raise InputError(f"{name} must be finite")
    return scalar


def read_count(given: Any, name: str, least: int = 0) -> int:
    try:
        count = operator.index(given)
    except TypeError:
        shown = internal.brief(internal.text(given))
        raise InputTypeError(f"{name} is a whole number, not {shown}") from None
    if count < least:
        raise InputError(f"{name} must be at least {least}, not {internal.text(count)}")
    return count


def latex_eigenpair(eigenvalue: sympy.Expr, vector: State, shorten: bool) -> str:
    row = internal.latex_row(vector, shorten=shorten)
    return rf"\lambda = {internal.expression_latex(eigenvalue)}, \quad v = {row}"


def counted(count: int, noun: str) -> str:
    plural = noun[:-1] + "ies" if noun.endswith("y") else noun + "s"
    return f"{count:,} {noun if count == 1 else plural}"
