"""What matrices and vectors share."""

from __future__ import annotations

import operator
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Generic, Self, SupportsIndex, TypeAlias, TypeGuard, TypeVar

import numpy as np
import sympy
from numpy.typing import DTypeLike, NDArray

from semiring._runtime.arrays import Array
from semiring._storage import conversions, entrywise, operations
from semiring._storage.affine import Affine
from semiring._storage.base import Selection, Storage
from semiring._storage.boxed import Boxed
from semiring._storage.floats import to_floats
from semiring._storage.foreign.exports import refuse_arithmetic
from semiring._symbolic.numbers import Number, exact, float_text, to_sympy
from semiring._symbolic.printing import Typeset
from semiring.errors import SemiringIndexError, SemiringTypeError, SemiringValueError, brief, warn
from semiring.matrix import display
from semiring.protocols import OrderedSemiring, Over, S, require
from semiring.scalars.base import unwrapped
from semiring.scalars.contents import Substitutable, expressions_in
from semiring.scalars.derived import Derived, entry_source
from semiring.scalars.dual import Dual, cast_scalar
from semiring.scalars.tropical import Tropical, opposite

Indices: TypeAlias = slice | Sequence[int] | NDArray[np.integer]
OrderedArray = TypeVar("OrderedArray", bound=Over[OrderedSemiring])


class SemiringArray(Typeset, Substitutable, Generic[S]):
    __slots__ = ("_storage",)
    _storage: Storage[S]

    # NumPy, sympy and pandas must leave an operation to this class, not do ordinary arithmetic.
    __array_ufunc__ = None
    _op_priority = 100.0
    __pandas_priority__ = 5000
    __sympy__ = False  # `sympify` passes it on unchanged.

    if not TYPE_CHECKING:

        def __new__(cls, *arguments: object, **options: object) -> Self:
            # sympy's `lambdify` takes whatever it can iterate for a list, and builds another so.
            if len(arguments) == 1 and not (options or isinstance(arguments[0], type)):
                raise SemiringTypeError(
                    f"write {cls.__name__}(MaxPlus, [...]), with the semiring first; "
                    "for sympy's functions, such as lambdify, pass to_sympy()"
                )
            return super().__new__(cls)

    def __array_function__(self, function: object, *details: object) -> object:
        raise SemiringTypeError(
            f"numpy.{getattr(function, '__name__', function)} does not know semirings: "
            "use @ and +, or ask for plain numbers with to_numpy()"
        )

    @classmethod
    def _of(cls, storage: Storage[Any]) -> Self:
        array = object.__new__(cls)
        array._storage = storage
        return array

    def _converted(self, semiring: type, dtype: np.dtype[np.floating] | None) -> Storage[S]:
        """The storage for a copy in another precision."""
        if semiring is not self.semiring:
            raise SemiringTypeError(
                f"expected entries of {semiring.__name__}, not {self._describe()}; "
                "cast() moves finite values between a semifield and its dual, "
                "and map() goes to any semiring"
            )
        return operations.with_precision(self._storage, dtype)

    def _exact(self) -> Self:
        return self._of(operations.with_precision(self._storage, None))

    @abstractmethod
    def _describe(self) -> str:
        """As in "a 2×3 MaxPlus matrix"."""

    @property
    @abstractmethod
    def shape(self) -> tuple[int, ...]: ...

    @property
    def semiring(self) -> type[S]:
        """The class of the entries."""
        return self._storage.semiring

    @property
    def dtype(self) -> np.dtype[np.floating] | None:
        """The hardware float type, or None for exact entries."""
        return self._storage.hardware

    def __len__(self) -> int:
        return self._storage.shape[0]

    def _check_operand(self, symbol: str, other: object) -> SemiringArray[S]:
        """`other`, once it is known to be a matrix or vector over the same semiring."""
        if not isinstance(other, SemiringArray):
            raise SemiringTypeError(
                f"{symbol} cannot combine {self._describe()} with {type(other).__name__}: "
                f"wrap that in Matrix({self.semiring.__name__}, ...) or Vector(...)"
            )
        if other._storage.semiring is not self._storage.semiring:
            raise SemiringTypeError(
                f"{symbol} cannot combine {self._describe()} with {other._describe()}"
            )
        return other

    def _misfit(self, symbol: str, other: SemiringArray[S]) -> SemiringValueError:
        return SemiringValueError(
            f"the shapes do not fit for {symbol}: {self._describe()} and {other._describe()}"
        )

    def __add__(self, other: Self, /) -> Self:
        """The entrywise ⊕."""
        return self._of(operations.add(*self._entrywise("+", other)))

    def __radd__(self, start: int, /) -> Self:
        """For `sum`, which starts from 0."""
        if type(start) is not int or start:
            self._check_operand("+", start)
        return self

    def _entrywise(self, name: str, operand: object) -> tuple[Storage[S], Storage[S]]:
        other = self._check_operand(name, operand)
        if self.shape != other.shape:
            raise self._misfit(name, other)
        return self._storage, other._storage

    def hadamard(self, other: Self, /) -> Self:
        """The entrywise ⊗. It is sparse if either operand is."""
        return self._of(entrywise.product(*self._entrywise("hadamard", other)))

    def meet(self: OrderedArray, other: OrderedArray, /) -> OrderedArray:
        """The lesser of each pair of entries, in the semiring's own order."""
        assert isinstance(self, SemiringArray)
        require(self.semiring, "meet", "__le__")
        return self._of(entrywise.meet(*self._entrywise("meet", other)))

    def count_nonzero(self) -> int:
        """The number of entries other than the semiring's zero."""
        return self._storage.count_nonzero()

    def is_full(self) -> bool:
        """Whether no entry is the semiring's zero."""
        return self._storage.is_full()

    def filled_rows(self) -> NDArray[np.bool_]:
        """For each row, or entry of a vector, whether it holds more than the semiring's zero."""
        return self._storage.filled_rows()

    def expressions(self) -> list[sympy.Expr]:
        """The sympy expressions other than rationals that the entries hold, such as t + 1 or √2."""
        if not isinstance(self._storage, Boxed):
            return []
        return expressions_in([entry for row in self._storage.rows for entry in row.values()])

    _expressions = expressions

    def __le__(self: OrderedArray, other: OrderedArray, /) -> bool:
        """Whether `self + other == other`: the semiring's own order, at every entry.

        With symbols it is True if that holds for all their values, False if for none, and
        otherwise an `UndecidableError`.
        """
        assert isinstance(self, SemiringArray)
        require(self.semiring, "<=", "__le__")
        ours, theirs = self._entrywise("+", other)
        return operations.is_below(ours, theirs)

    def scale(self, scalar: S) -> Self:
        """`scalar * self`. Generic code calls this, since not every scalar's `*` knows matrices."""
        return self._scaled(scalar, on_left=True)

    def __rmul__(self, scalar: S, /) -> Self:
        return self._scaled(scalar, on_left=True)

    def __mul__(self, scalar: S, /) -> Self:
        return self._scaled(scalar, on_left=False)

    def _scaled(self, scalar: S, on_left: bool) -> Self:
        if not isinstance(scalar, self._storage.semiring):
            name = self.semiring.__name__
            raise SemiringTypeError(
                f"* scales {self._describe()} by a scalar such as {name}.one(), "
                f"not by {type(scalar).__name__}; the matrix product is @"
            )
        return self._of(entrywise.scale(self._storage, scalar, on_left))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return operations.equal(self._storage, other._storage)

    def __reduce__(self) -> tuple[object, ...]:
        return self._unpickled, conversions.pack(self._storage)

    def __setstate__(self, state: tuple[None, dict[str, Storage[S]]]) -> None:
        """For pickles of version 0.1.0, which held most semirings as scalars."""
        storage = state[1]["_storage"]
        self._storage = storage.tidy() if isinstance(storage, Boxed) else storage

    @classmethod
    def _unpickled(cls, kind: str, *fields: object) -> Self:
        return cls._of(conversions.unpack(kind, *fields))

    def _cast(self, semiring: type) -> Storage[Any]:
        storage: Storage[Any] = self._storage
        if semiring is storage.semiring:
            return storage
        is_tropical = issubclass(storage.semiring, Tropical)
        dual = opposite(storage.semiring) if is_tropical else Dual.over(storage.semiring)
        if semiring is not dual:
            names = f"{storage.semiring.__name__} or {dual.__name__}"
            raise SemiringTypeError(f"cast goes to {names}, not {brief(semiring)}")
        if not storage.is_full():
            raise SemiringValueError(
                f"cast takes finite values, but {self._first_zero()} is {storage.semiring.zero()}"
            )
        if is_tropical:
            return entrywise.inverted(entrywise.mirrored(storage))
        return Boxed.from_items(
            dual, storage.shape, (cast_scalar(x, dual) for x in storage.items())
        )

    def _first_zero(self) -> str:
        rows, columns, _ = self._storage.entries()
        width = self._storage.shape[1]
        # The filled places count up from 0 until the first gap.
        gap = int(np.count_nonzero(rows * width + columns == np.arange(len(rows))))
        if len(self.shape) == 1:
            return f"entry {gap + 1}"
        return f"row {gap // width + 1}, column {gap % width + 1}"

    def _subs(self, values: Mapping[sympy.Symbol, sympy.Expr]) -> Self:
        """With no symbol left, the storage is numeric again."""
        if not isinstance(self._storage, Boxed):
            return self
        # A piece's answer owes nothing to assumptions, and nested arrays warn for themselves.
        if not (isinstance(self._storage, Affine) or issubclass(self.semiring, Derived)):
            _warn_of_broken_assumptions(values)
        return self._of(self._storage.substituted(values))

    def _values(self) -> list[Any]:
        """The plain values, row by row."""
        if self._storage.hardware:
            return list(to_floats(self._storage, np.dtype(float)).ravel().tolist())
        return [unwrapped(item) for item in self._storage.items()]

    def to_numbers(self) -> list[Number]:
        """All entries, row by row, as Python's `int` and `Fraction`, and ±`math.inf`."""
        return conversions.numbers(self._storage)

    def to_integers(self) -> tuple[Array, int]:
        """Finite rational entries as numerators over one denominator.

        The array holds 64-bit integers if they are below 2⁶¹ in size, and else Python's.
        """
        numerators, denominator = conversions.integers(self._storage)
        return numerators.reshape(self.shape), denominator

    def magnitude(self) -> int:
        """A whole number above the size of every finite entry. None may hold a symbol."""
        return conversions.magnitude(self._storage)

    def to_numpy(self, dtype: DTypeLike | None = None) -> Array:
        """A new array: of exact values as objects, unless a float `dtype` asks for rounding."""
        wanted = self._storage.hardware if dtype is None else np.dtype(dtype)
        if wanted is not None and wanted.kind == "f":
            return to_floats(self._storage, wanted).reshape(self.shape)
        if (native := conversions.native(self._storage, wanted)) is not None:
            return native.reshape(self.shape)
        values = self._values()
        array = np.fromiter(values, object, len(values)).reshape(self.shape)
        if wanted is None or wanted.hasobject:
            return array
        try:
            converted = array.astype(wanted)
            if converted.astype(int if wanted.kind == "b" else wanted).ravel().tolist() == values:
                return converted
        except (TypeError, ValueError, OverflowError):
            pass
        raise SemiringValueError(f"{wanted} cannot hold every entry of {self._describe()} exactly")

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        refuse_arithmetic()
        if copy is False:
            raise SemiringValueError("the entries cannot be had as an array without a copy")
        return self.to_numpy(dtype)

    def to_sympy(self) -> sympy.Matrix:
        """A sympy matrix of the plain values. A vector becomes a column."""
        values = [int(value) if isinstance(value, bool) else value for value in self._values()]
        return sympy.Matrix(*self._storage.shape, [_expression(value) for value in values])

    def _eval_simplify(self, **options: object) -> Self:
        """What `sympy.simplify` does: it simplifies each entry."""
        if not (issubclass(self.semiring, Tropical) and self.expressions()):
            return self
        assert isinstance(self._storage, Boxed)
        entries: Boxed[Tropical] = self._storage
        return self._of(entries.mapped(lambda x: type(x)(sympy.simplify(x.value, **options))))

    def _typeset(self, shorten: bool) -> str:
        return display.latex(self._storage, shorten)

    def _literals(self, storage: Storage[S]) -> list[str]:
        """Source text for each entry."""
        if storage.hardware:
            floats = to_floats(storage, storage.hardware).flat
            return [float_text(x) if np.isfinite(x) else repr(str(x)) for x in floats]
        return list(map(entry_source, storage.items()))

    def _dtype_argument(self) -> str:
        return "" if self.dtype is None else f", dtype='{self.dtype}'"


def _expression(value: object) -> sympy.Expr:
    if isinstance(value, sympy.Expr):
        return value
    if isinstance(value, str):
        raise SemiringTypeError(f"a sympy matrix cannot hold the text `{brief(value)}`")
    return sympy.Float(value) if isinstance(value, float) else to_sympy(exact(value))


def is_index(key: object) -> TypeGuard[SupportsIndex]:
    return type(key) is int or (hasattr(key, "__index__") and not isinstance(key, np.ndarray))


def position(index: SupportsIndex, size: int, what: str) -> int:
    """A Python index, which may count from the end, as one that does not."""
    place = operator.index(index)
    if not -size <= place < size:
        raise SemiringIndexError(f"index {place} is out of range for {size} {what}")
    return place % size


def selection(key: object, size: int, what: str) -> Selection:
    if isinstance(key, slice):
        return key
    chosen = np.asarray(key)
    if chosen.ndim != 1 or (chosen.size and chosen.dtype.kind not in "iu"):
        raise SemiringTypeError(f"an index is an integer, a slice or a list, not {brief(key)}")
    if not chosen.size:
        return chosen.astype(np.int64)
    for extreme in (chosen.min(), chosen.max()):
        position(extreme, size, what)
    return chosen.astype(np.int64) % size


def _warn_of_broken_assumptions(values: Mapping[sympy.Symbol, sympy.Expr]) -> None:
    for symbol, value in values.items():
        if value.is_finite and sympy.check_assumptions(value, symbol) is False:
            warn(
                f"{brief(value)} is against the assumptions on {brief(symbol)}, by which terms "
                "may have been left out"
            )
