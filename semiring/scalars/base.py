"""What the built-in scalars share: one exact value, its display, and its natural order."""

from __future__ import annotations

from abc import abstractmethod
from fractions import Fraction
from typing import Any, ClassVar, Self

import numpy as np
import sympy
from numpy.typing import NDArray

from semiring._runtime.arrays import Array
from semiring._symbolic import expressions, order, printing
from semiring._symbolic.arithmetic import Value, has_symbols
from semiring._symbolic.constants import constants
from semiring._symbolic.expressions import to_expression
from semiring._symbolic.forms import Extremum, Linear
from semiring._symbolic.numbers import BadValueError, NotANumberError, Number, exact, to_text
from semiring._symbolic.printing import Typeset
from semiring.errors import SemiringValueError, brief
from semiring.protocols import Ordered
from semiring.scalars.contents import Substitutable

PLAIN = (int, Fraction, float)
_FORMULAS = (Linear, Extremum)


def read_value(given: object) -> Value:
    if isinstance(given, Scalar):
        raise NotANumberError.because(f"is not a number, but the scalar {brief(repr(given))}")
    if isinstance(given, sympy.Expr) and not given.is_Number:
        return expressions.read(given)
    return exact(given)


class Folding:
    """Lets `sum` and `math.prod` take scalars. They start from the integers 0 and 1."""

    __slots__ = ()

    # Keeps NumPy and sympy from taking over an operation with ordinary arithmetic.
    __array_ufunc__ = None
    _op_priority = 100.0

    def __radd__(self, start: int, /) -> Self:
        return self if type(start) is int and start == 0 else NotImplemented

    def __rmul__(self, start: int, /) -> Self:
        return self if type(start) is int and start == 1 else NotImplemented


class Scalar(Folding, Typeset, Substitutable):
    """An immutable wrapper of one value. Subclasses say what ⊕ and ⊗ are.

    Like the base classes of arrays and storages it is no `ABC`, which would slow `isinstance`.
    """

    __slots__ = ("_value",)
    _value: Value
    _zero: ClassVar[Number]
    _one: ClassVar[Number]
    _sign: ClassVar[int] = 1
    """It is -1 where ⊕ picks the lesser number."""

    def __init__(self, value: object) -> None:
        self._value = value._value if isinstance(value, type(self)) else self._read(value)

    @classmethod
    def _read(cls, given: object) -> Value:
        """The value of a user's input, or an error if it is no element."""
        return exact(given)

    @classmethod
    def _holds(cls, array: Array) -> NDArray[np.bool_]:
        """For each of some integers or floats, whether `_read` takes it."""
        return np.asarray(array == array)

    @classmethod
    def _of(cls, value: Value) -> Self:
        """Wrap a value that is known to be an element."""
        scalar = object.__new__(cls)
        scalar._value = int(value) if type(value) is Fraction and value.denominator == 1 else value
        return scalar

    @classmethod
    def zero(cls) -> Self:
        """The identity of ⊕."""
        return cls._of(cls._zero)

    @classmethod
    def one(cls) -> Self:
        """The identity of ⊗."""
        return cls._of(cls._one)

    @abstractmethod
    def __add__(self, other: Self, /) -> Self: ...

    @abstractmethod
    def __mul__(self, other: Self, /) -> Self: ...

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        left, right = self._value, other._value
        if isinstance(left, _FORMULAS) or isinstance(right, _FORMULAS):
            return order.are_equal(left, right)
        return left == right

    def __hash__(self) -> int:
        value = self._value
        return order.hash_of_value(value) if isinstance(value, _FORMULAS) else hash(value)

    def __reduce__(self) -> tuple[object, ...]:
        value = self._value
        tree = value if isinstance(value, PLAIN) else expressions.as_tree(self._sympy_())
        return self._unpickled, (tree,)

    @classmethod
    def _unpickled(cls, tree: object) -> Self:
        return cls._of(tree if isinstance(tree, PLAIN) else cls._read(expressions.from_tree(tree)))

    def _sympy_(self) -> sympy.Expr:
        """How sympy takes it in. Without this, it would round by way of `float`."""
        return to_expression(self._value)

    def _expressions(self) -> list[sympy.Expr]:
        return [] if isinstance(self._value, PLAIN) else [self._sympy_()]

    def __float__(self) -> float:
        value = self._value
        if isinstance(value, PLAIN):
            return float(value)
        nearest = None if has_symbols(value) else constants.to_float(self._sympy_())
        return float(self._sympy_()) if nearest is None else nearest

    def __str__(self) -> str:
        value = self._value
        return to_text(value) if isinstance(value, PLAIN) else printing.text(self._sympy_())

    def _literal(self) -> str:
        """Source text for the value, as the constructor takes it."""
        value = self._value
        if not isinstance(value, PLAIN):
            return printing.literal(self._sympy_())
        short_integer = isinstance(value, int) and abs(value) < 10**100
        return str(value) if short_integer else repr(to_text(value))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._literal()})"

    def _typeset(self, shorten: bool) -> str:
        value = self._value
        if isinstance(value, float) or not isinstance(value, PLAIN):
            return printing.latex(self._sympy_())
        # As sympy prints it, but at any length, and much sooner.
        top, _, bottom = to_text(value).lstrip("-").partition("/")
        sign = "- " if value < 0 else ""
        return rf"{sign}\frac{{{top}}}{{{bottom}}}" if bottom else to_text(value)


class NumberScalar(Scalar):
    """A scalar that stands for a number, as all but `Boolean` do."""

    __slots__ = ()

    @property
    def value(self) -> sympy.Expr:
        """The plain sympy number or expression."""
        return self._sympy_()


class InvertibleScalar(NumberScalar):
    """A scalar whose elements, other than the zero, can divide."""

    __slots__ = ()

    @abstractmethod
    def inverse(self) -> Self: ...

    def __truediv__(self, other: Self, /) -> Self:
        return self * other.inverse() if isinstance(other, type(self)) else NotImplemented


class OrderedScalar(Scalar):
    """A scalar whose ⊕ picks the greater operand, which defines `<=`."""

    __slots__ = ()

    def __add__(self, other: Self, /) -> Self:
        if not isinstance(other, type(self)):
            return NotImplemented
        left, right = self._value, other._value
        assert isinstance(left, PLAIN)  # `Tropical`, which holds formulas, has its own ⊕.
        assert isinstance(right, PLAIN)
        return self if (left > right) == (self._sign > 0) else other

    def __le__(self, other: Self, /) -> bool:
        return self + other == other if isinstance(other, type(self)) else NotImplemented

    def __lt__(self, other: Self, /) -> bool:
        return not other <= self if isinstance(other, type(self)) else NotImplemented


def no_inverse(zero: object) -> SemiringValueError:
    return SemiringValueError(f"{zero!r} is the semiring's zero, which has no inverse")


def diverges(scalar: object) -> SemiringValueError:
    return SemiringValueError(f"the star of {scalar!r} diverges")


def read_index(k: int, purpose: str = "root") -> int:
    if not hasattr(k, "__index__") or k < 1:
        raise SemiringValueError(f"{purpose} takes a whole number from 1 up, not {brief(k)}")
    return int(k)


def unwrapped(scalar: object) -> Any:
    """Its `value` if it has one, as `tolist` gives it."""
    return getattr(scalar, "value", scalar)


def not_an_element(semiring: type, value: object, elements: str) -> BadValueError:
    return BadValueError.because(f"is {brief(value)}, but {semiring.__name__} holds {elements}")


def ordered_star(scalar: Ordered) -> Ordered:
    """The star in an ordered semifield."""
    if not scalar <= scalar.one():
        raise diverges(scalar)
    return scalar.one()
