"""A single tropical matrix as a system, and the check of what is passed as a system."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Self, TypeAlias

from bipartite._errors import InputError, InputTypeError
from bipartite._systems.base import Part, State, System, apply, require_finite_rows
from semiring import Matrix, MaxPlus, MinPlus
from semiring import _internal as internal

Solvable: TypeAlias = System | Matrix[MaxPlus] | Matrix[MinPlus]


class LinearSystem(System):
    """x(k+1) = A ⊗ x(k), in either tropical semiring."""

    def __init__(self, matrix: Matrix[Any]) -> None:
        height, width = matrix.shape
        if height != width or not height:
            raise InputError(
                f"a single matrix must be square and not empty; it is {height}×{width}"
            )
        require_finite_rows(matrix, "the matrix")
        self._matrix = internal.named_matrix(matrix.semiring, matrix, "the matrix")
        self._parts, self._size = (Part(self._matrix, 0),), height

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(f"x{i + 1}" for i in range(self._size))

    def _step(self, state: State) -> State:
        return apply(self._matrix, state)

    def _mapped(self, change: Callable[[Matrix[Any]], Matrix[Any]], *, inner: bool) -> Self:
        return type(self)(change(self._matrix))

    def _latex(self, printer: object = None, *, shorten: bool = False) -> str:
        return f"A = {internal.latex(self._matrix, shorten=shorten)}"


def as_system(given: Solvable) -> System:
    if isinstance(given, System):
        return given
    if isinstance(given, Matrix) and given.semiring in (MaxPlus, MinPlus):
        return LinearSystem(given)
    raise InputTypeError(
        f"expected a system, or a MaxPlus or MinPlus Matrix, not {type(given).__name__}"
    )
