"""The elements of `Matrix.over(S, n)`: square matrices, with `*` for their product."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import ClassVar, Generic, Protocol, Self, TypeVar

import sympy

from semiring._symbolic.conditions import TRUE, Condition
from semiring.errors import SemiringValueError
from semiring.scalars.derived import Derived, entry_text


class Square(Protocol):
    """What a block needs of `Matrix`, which is built on this module."""

    @property
    def shape(self) -> tuple[int, int]: ...
    def __add__(self, other: Self, /) -> Self: ...
    def __matmul__(self, other: Self, /) -> Self: ...
    def __pow__(self, exponent: int, /) -> Self: ...
    def subs(self, values: object) -> Self: ...
    def __iter__(self) -> Iterator[Iterable[object]]: ...
    def _closure(self, condition: Condition, with_identity: bool) -> Self: ...
    def _where(self, condition: Condition) -> Self: ...
    def _latex(self) -> str: ...


M = TypeVar("M", bound=Square)


class Block(Derived, Generic[M]):
    """It takes a `Matrix` or its rows, and `value` is that matrix."""

    __slots__ = ("_matrix",)
    # `Matrix.over` gives these to each class of blocks.
    _read: Callable[[object], M]
    _zero: ClassVar[Square]
    _one: ClassVar[Square]

    def __init__(self, rows: object) -> None:
        self._matrix = self._read(rows.value if isinstance(rows, Block) else rows)
        if self._matrix.shape != self._zero.shape:
            height, width = self._matrix.shape
            raise SemiringValueError(f"{type(self).__name__} holds no {height}×{width} matrix")

    @property
    def value(self) -> M:
        return self._matrix

    @classmethod
    def zero(cls) -> Self:
        return cls(cls._zero)

    @classmethod
    def one(cls) -> Self:
        return cls(cls._one)

    def __add__(self, other: Self, /) -> Self:
        if self._is_scalar_of(other):
            return NotImplemented
        if not isinstance(other, type(self)):
            raise self._mismatch("+", other)
        return type(self)(self._matrix + other._matrix)

    def __mul__(self, other: Self, /) -> Self:
        if self._is_scalar_of(other):
            return NotImplemented
        if not isinstance(other, type(self)):
            raise self._mismatch("*", other)
        return type(self)(self._matrix @ other._matrix)

    def __pow__(self, exponent: int, /) -> Self:
        return type(self)(self._matrix**exponent)

    def _subs(self, values: Mapping[sympy.Symbol, sympy.Expr]) -> Self:
        return type(self)(self._matrix.subs(values))

    def __eq__(self, other: object) -> bool:
        return self._matrix == other._matrix if isinstance(other, Block) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._matrix)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._matrix,)

    def __str__(self) -> str:
        return "[" + "; ".join(", ".join(map(entry_text, row)) for row in self._matrix) + "]"

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._matrix!r})"

    def _typeset(self, shorten: bool) -> str:
        return self._matrix._latex()


class StarBlock(Block[M]):
    __slots__ = ()

    def star(self) -> Self:
        return self._star(TRUE)

    def _star(self, assuming: Condition) -> Self:
        return type(self)(self._matrix._closure(assuming, with_identity=True))

    def _where(self, assuming: Condition) -> Self:
        return type(self)(self._matrix._where(assuming))
