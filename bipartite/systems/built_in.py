"""What the shipped kinds of system share: they keep their parts, and pickle and print."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sized
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Protocol, TypeVar, overload

from bipartite._arguments import S, T
from bipartite.errors import InputError
from bipartite.systems.game import Part
from bipartite.systems.system import System
from semiring import Dual, Matrix, Vector, notation
from semiring._internal import Opposite, image_of


class BuiltInSystem(System[S]):
    _parts: tuple[Part, ...]
    _size: int

    @property
    def parts(self) -> tuple[Part, ...]:
        """The matrices whose rows define the variables, and then any inner nodes."""
        return self._parts

    @property
    def size(self) -> int:
        """The number of variables."""
        return self._size

    def _typed_parts(self) -> tuple[Part, ...]:
        return self._parts

    def _check_parts(self) -> None:
        """The constructor has done that."""

    def _require_count(self, matrices: Sized) -> None:
        if len(matrices) != (count := len(self._parts)):
            raise InputError(
                f"with_matrices takes {count} {'matrix' if count == 1 else 'matrices'} for this "
                f"{type(self).__name__}, one for each of its parts, not {len(matrices)}"
            )

    def __getstate__(self) -> dict[str, object]:
        # Digests are made of hashes, which another process need not share.
        kept = {name: value for name, value in vars(self).items() if name != "_digests"}
        return kept | {"_parts": tuple(map(tuple, self._parts))}

    def __setstate__(self, state: dict[str, object]) -> None:
        parts = state["_parts"]
        assert isinstance(parts, tuple)
        vars(self).update(state, _parts=tuple(Part(*part) for part in parts))


if TYPE_CHECKING:
    _Scalar = TypeVar("_Scalar", covariant=True)

    class _SystemOver(Protocol[_Scalar]):
        @property
        def _semifield(self) -> type[_Scalar]: ...

    class dual_property:
        """A property that is a matrix over the dual of the system's semifield."""

        def __init__(self, getter: Callable[..., object]) -> None: ...
        @overload
        def __get__(self, system: _SystemOver[Opposite[T]], owner: type) -> Matrix[T]: ...
        @overload
        def __get__(self, system: _SystemOver[S], owner: type) -> Matrix[Dual[S]]: ...
        def __get__(self, system: object, owner: type) -> object: ...
else:
    dual_property = property


class MatrixSystem(BuiltInSystem[S]):
    """A system whose state is the variables of a half of maxima, then those of a half of minima."""

    _letters: ClassVar[str]
    _matrices: Mapping[str, Matrix[Any]]

    @property
    def A(self) -> Matrix[S]:
        """The first matrix of maxima."""
        return self._matrices["A"]

    @property
    def _semifield(self) -> type[S]:
        return self._parts[0].matrix.semiring

    def step(self, state: Vector[S]) -> Vector[S]:
        """M, on a state that is known to be valid."""
        return image_of(self._parts, state)

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, in the order of a state."""
        halves = zip(self._letters, self._parts, strict=True)
        return tuple(f"{letter}{i + 1}" for letter, part in halves for i in range(len(part.matrix)))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), tuple(self._matrices.values())

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self._matrices.values()))})"

    def __str__(self) -> str:
        return "\n\n".join(f"{name} =\n{matrix}" for name, matrix in self._matrices.items())

    def _typeset(self, shorten: bool) -> str:
        return r", \quad ".join(
            f"{name} = {notation.latex(matrix, shorten=shorten)}"
            for name, matrix in self._matrices.items()
        )
