"""Check what a user passes: vectors, numbers, counts and the matrices of a system."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence, Sized
from typing import Any, Protocol, SupportsIndex, TypeAlias, cast

from typing_extensions import TypeIs, TypeVar

from bipartite._arrays import Array
from bipartite.errors import InputError, InputTypeError
from semiring import (
    BadValueError,
    Dual,
    Matrix,
    MaxPlus,
    MinPlus,
    RadicableSemifield,
    Semiring,
    Vector,
    notation,
)
from semiring._internal import SEMIFIELD_METHODS, Opposite, ScipySparse, ones, require

S = TypeVar("S", bound=RadicableSemifield, default=MaxPlus)
Entry_co = TypeVar("Entry_co", bound=Semiring, covariant=True)
T = TypeVar("T", bound=Semiring)
TropicalMatrix: TypeAlias = Matrix[MaxPlus] | Matrix[MinPlus]
TropicalVector: TypeAlias = Vector[MaxPlus] | Vector[MinPlus]
State: TypeAlias = Vector[MaxPlus]
Entries: TypeAlias = Iterable[object]
"""A `Vector`, or anything that one can be built from."""
Rows: TypeAlias = Sequence[Sequence[object] | Array] | Array | ScipySparse
"""A matrix that is not yet a `Matrix`. One of the wrong semiring fits no member of this union."""


class OverDual(Protocol[Entry_co]):
    """A matrix over the dual of a semifield."""

    @property
    def semiring(self) -> type[Opposite[Entry_co]]: ...
    @property
    def is_sparse(self) -> bool: ...


def is_max_plus(matrix: TropicalMatrix) -> TypeIs[Matrix[MaxPlus]]:
    return matrix.semiring is MaxPlus


def read_matrix(semiring: type[T], given: Any, name: str) -> Matrix[T]:
    if type(given) is Matrix and given.semiring is semiring and given.dtype is None:
        return given
    if isinstance(given, Matrix) and given.semiring is not semiring:
        found = given.semiring.__name__
        raise InputTypeError(f"{name} must be a {semiring.__name__} matrix, not a {found} one")
    return Matrix(semiring, given, name=name)


def read_sides(first: object, *others: object) -> tuple[type[Any], type[Any]]:
    """The semifield of a system's first matrix, and its dual. Plain rows mean max-plus."""
    if not isinstance(first, Matrix) or first.semiring is MaxPlus:
        return MaxPlus, MinPlus
    require(first.semiring, "a system", *SEMIFIELD_METHODS)
    if not all(isinstance(each, Matrix) for each in others):
        raise InputTypeError(
            "plain rows mean max-plus and min-plus, so A must be a MaxPlus matrix, "
            f"not a {first.semiring.__name__} one; or else make each matrix a Matrix"
        )
    return first.semiring, Dual.over(first.semiring)


def require_max_plus(semifield: type) -> None:
    if semifield is not MaxPlus:
        raise InputTypeError(
            f"this is only for max-plus systems, not for one over {semifield.__name__}"
        )


def require_rational(expressions: Iterable[object], purpose: str) -> None:
    for value in expressions:
        shown = notation.brief(notation.text(value))
        raise InputError(f"{purpose} needs rational entries, not {shown}")


def require_shape(name: str, matrix: Matrix[Any], shape: tuple[int, int], reason: str) -> None:
    if matrix.shape != shape:
        raise InputError(
            f"{reason}, so {name} must be {shape[0]}×{shape[1]}; "
            f"it is {matrix.shape[0]}×{matrix.shape[1]}"
        )


def require_square(matrix: Matrix[Any]) -> None:
    height, width = matrix.shape
    if height != width or not height:
        raise InputError(f"a single matrix must be square and not empty; it is {height}×{width}")


def require_finite_rows(matrix: Matrix[Any], name: str) -> None:
    if not (matrix.shape[1] and matrix.is_full()) and not (filled := matrix.filled_rows()).all():
        raise InputError(f"row {int(filled.argmin()) + 1} of {name} has no finite entry")


def require_executor(given: object) -> None:
    if given is not None and not hasattr(given, "submit"):
        raise InputTypeError(f"expected an Executor, not {type(given).__name__}")


def not_a_system(given: object) -> InputTypeError:
    return InputTypeError(f"expected a system, or a square Matrix, not {type(given).__name__}")


def not_one_step(given: object) -> InputTypeError:
    advice = "; pass its first_order()" if hasattr(given, "first_order") else ""
    advice = "; pass LinearSystem(A)" if isinstance(given, Matrix) else advice
    return InputTypeError(f"expected a System, not {type(given).__name__}{advice}")


def read_state(semifield: type[T], given: Entries, size: int, name: str) -> Vector[T]:
    """A finite vector."""
    state = Vector(semifield, given, name=name)
    require_length(state, size, name)
    if not state.is_full():
        place = int(state.filled_rows().argmin())
        zero = "-inf" if semifield is MaxPlus else "the semifield's zero"
        raise InputError(f"entry {place + 1} of {name} is {zero}, but must be finite")
    return state


def read_start(semifield: type[S], given: Entries | None, size: int) -> Vector[S]:
    """A finite x(0), by default of ones."""
    if given is None:
        return ones(semifield, size)
    return read_state(semifield, given, size, "the start")


def read_vector(semiring: type[S], given: Entries, size: int, name: str) -> Vector[S]:
    """A vector that may hold the semiring's zero. A finite one may be of the other semiring."""
    vector = Vector(given.semiring if isinstance(given, Vector) else semiring, given, name=name)
    require_length(vector, size, name)
    return vector.cast(semiring)


def require_length(items: Sized, size: int, name: str) -> None:
    if len(items) != size:
        raise InputError(f"{name} has {counted(len(items), 'entry')}, but needs {size}")


def read_scalar(given: object, name: str) -> MaxPlus:
    """A finite number, or an expression."""
    try:
        if (scalar := MaxPlus(given)) != scalar.zero():
            return scalar
    except BadValueError as error:
        if error._fault != "wrong infinity":
            raise error.at(name) from None
    raise InputError(f"{name} must be finite")


def read_rate(semifield: type[S], given: object) -> S:
    """A finite eigenvalue."""
    if semifield is MaxPlus:
        return cast(S, read_scalar(given, "the eigenvalue"))
    return read_state(semifield, [given], 1, "the eigenvalue")[0]


def read_count(given: SupportsIndex, name: str, least: int = 0) -> int:
    try:
        count = operator.index(given)
    except TypeError:
        shown = notation.brief(notation.text(given))
        raise InputTypeError(f"{name} is a whole number, not {shown}") from None
    if count < least:
        raise InputError(f"{name} must be at least {least}, not {notation.text(count)}")
    return count


def counted(count: int, noun: str) -> str:
    plural = noun[:-1] + "ies" if noun.endswith("y") and noun[-2] not in "aeou" else noun + "s"
    return f"{count:,} {noun if count == 1 else plural}"
