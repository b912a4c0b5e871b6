"""The base class with which a user's semiring opts in to arrays and compiled kernels."""

from __future__ import annotations

import math
from abc import abstractmethod
from functools import cache
from typing import Any, ClassVar, Generic, Self, TypeVar

import numpy as np
import sympy
from numpy.typing import DTypeLike, NDArray

from semiring._runtime.arrays import Array
from semiring._runtime.foreign_steps import ForeignStep
from semiring._runtime.steps import Step
from semiring._symbolic.numbers import BadValueError, exact
from semiring.errors import SemiringTypeError, SemiringValueError, brief
from semiring.scalars.base import Folding

N = TypeVar("N", int, float)


class MachineSemiring(Folding, Generic[N]):
    """A semiring whose elements are machine numbers. Its matrices run on the compiled kernels.

    A subclass names the NumPy type, the zero and the one, and defines `add` and `multiply` in
    Python that numba can compile. It may add `star`, `inverse` and `__le__` like any semiring.
    Floats round. Integers calculate as Python's do, at every size, and a result that does not fit
    the type is an error. With `wrap=True` beside the base, it wraps around instead.

    >>> class Fuzzy(MachineSemiring[float], dtype=np.float64, zero=0.0, one=1.0):
    ...     @staticmethod
    ...     def add(a: float, b: float) -> float:
    ...         return max(a, b)
    ...
    ...     @staticmethod
    ...     def multiply(a: float, b: float) -> float:
    ...         return max(a + b - 1, 0.0)
    >>> Fuzzy(0.75) * Fuzzy("1/2") + Fuzzy.zero()
    Fuzzy(0.25)
    """

    __slots__ = ("_value",)
    _value: N

    dtype: ClassVar[np.dtype[np.generic]]
    """The type in which the elements are held."""
    _identities: ClassVar[tuple[Any, Any]]
    _wraps: ClassVar[bool] = False

    def __init_subclass__(
        cls,
        *,
        dtype: DTypeLike | None = None,
        zero: float | None = None,
        one: float | None = None,
        wrap: bool | None = None,
    ) -> None:
        super().__init_subclass__()
        if not (hasattr(cls, "dtype") and dtype is zero is one is None):
            cls._declare(dtype, zero, one)
        cls._wraps = cls._wraps if wrap is None else wrap
        if cls._wraps and cls.dtype.kind == "f":
            raise SemiringTypeError(f"wrap=True is for integer types, not {cls.dtype}")

    @classmethod
    @cache
    def _step(cls) -> Step:
        return ForeignStep(cls.__name__, cls.add, cls.multiply, cls.dtype, cls._wraps)

    @classmethod
    def _declare(cls, dtype: DTypeLike | None, zero: float | None, one: float | None) -> None:
        if dtype is None or zero is None or one is None:
            raise SemiringTypeError(f"{cls.__name__} needs dtype=, zero= and one= beside its base")
        cls.dtype = np.dtype(dtype)
        if cls.dtype.kind not in "iu" and cls.dtype not in (np.float32, np.float64):
            raise SemiringTypeError(
                f"dtype is an integer type, float32 or float64, not {cls.dtype}"
            )
        cls._identities = cls._read(zero), cls._read(one)

    def __init__(self, value: object) -> None:
        self._value = value._value if isinstance(value, type(self)) else self._read(value)

    @staticmethod
    @abstractmethod
    def add(a: N, b: N, /) -> N:
        """⊕ on two numbers."""
        raise SemiringTypeError("a MachineSemiring must define `add`")

    @staticmethod
    @abstractmethod
    def multiply(a: N, b: N, /) -> N:
        """⊗ on two numbers."""
        raise SemiringTypeError("a MachineSemiring must define `multiply`")

    @classmethod
    def _read(cls, given: object) -> N:
        is_float = isinstance(given, float | np.floating) and not math.isnan(given)
        number = given if is_float else exact(given)
        try:
            with np.errstate(over="raise"):
                held: N = np.array(number, object).astype(cls.dtype).item()
            if cls.dtype.kind == "f" or held == number:
                return held
        except (OverflowError, FloatingPointError):
            pass
        raise BadValueError.because(f"is {brief(given)}, which {cls.dtype} does not hold")

    @classmethod
    def _holds(cls, array: Array) -> NDArray[np.bool_]:
        if cls.dtype.kind == "f":
            return np.asarray(np.isinf(array) | (abs(array) <= np.finfo(cls.dtype.name).max))
        limits = np.iinfo(cls.dtype.name)
        is_whole = array.dtype.kind != "f" or np.rint(array) == array
        return np.asarray(is_whole & (array >= limits.min) & (array < limits.max + 1))

    @classmethod
    def _of(cls, value: N) -> Self:
        scalar = object.__new__(cls)
        scalar._value = value
        return scalar

    @property
    def value(self) -> N:
        """The plain number."""
        return self._value

    @classmethod
    def zero(cls) -> Self:
        """The identity of ⊕."""
        return cls._of(cls._identities[0])

    @classmethod
    def one(cls) -> Self:
        """The identity of ⊗."""
        return cls._of(cls._identities[1])

    def _result(self, number: N) -> Self:
        try:
            return type(self)(number)
        except BadValueError as error:
            raise SemiringValueError(f"a result of {type(self).__name__} {error.cause}") from None

    def __add__(self, other: Self, /) -> Self:
        if type(other) is not type(self):
            return NotImplemented
        return self._result(self._step().plus(self._value, other._value))

    def __mul__(self, other: Self, /) -> Self:
        if type(other) is not type(self):
            return NotImplemented
        return self._result(self._step().times(self._value, other._value))

    def __eq__(self, other: object) -> bool:
        return self._value == other._value if isinstance(other, type(self)) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._value)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._value,)

    def _sympy_(self) -> sympy.Expr:
        """How sympy takes it in. Without this, it would round an integer by way of `float`."""
        return sympy.Float(self._value) if self.dtype.kind == "f" else sympy.Integer(self._value)

    def __float__(self) -> float:
        return float(self._value)

    def __repr__(self) -> str:
        value = self._value
        return f"{type(self).__name__}({value if math.isfinite(value) else str(value)!r})"
