"""Semirings that are made from others while a program runs, such as polynomials and blocks."""

from __future__ import annotations

import copyreg
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, ClassVar, Self, TypeAlias, TypeVar

import sympy

from semiring._symbolic import printing
from semiring._symbolic.printing import Typeset, as_text
from semiring.errors import SemiringTypeError, brief, warn
from semiring.scalars.base import Folding, Scalar, unwrapped
from semiring.scalars.contents import symbols_in

Recipe: TypeAlias = tuple[Callable[..., type], tuple[object, ...]]
"""A public function that makes a class, and its arguments, of which the first is a semiring."""


class Derived(Folding, Typeset):
    """An element of such a semiring. It prints on one line, and typesets itself."""

    __slots__ = ()
    _recipe: ClassVar[Recipe]

    def subs(self, values: Mapping[sympy.Symbol, object]) -> Self:
        """Replace symbols by numbers or expressions."""
        raise NotImplementedError

    def _is_scalar_of(self, other: object) -> bool:
        """Whether `other` is a matrix or polynomial of such elements, and so has the operation."""
        return getattr(other, "semiring", None) is type(self)

    def _mismatch(self, symbol: str, other: object) -> SemiringTypeError:
        return SemiringTypeError(
            f"{symbol} cannot combine an element of {type(self).__name__} with {brief(repr(other))}"
        )


class Composite(Derived):
    """An element that is a tuple of other semirings' elements. Subclasses say what ⊕ and ⊗ are."""

    __slots__ = ("_parts",)
    _parts: tuple[Any, ...]

    @classmethod
    def _of(cls, *parts: object) -> Self:
        element = object.__new__(cls)
        element._parts = parts
        return element

    @classmethod
    def _inner(cls, place: int = 0) -> Any:
        """One of the arguments of `over`."""
        if not hasattr(cls, "_recipe"):
            raise SemiringTypeError(f"the semiring is {cls.__name__}.over(...), with its parts")
        return cls._recipe[1][place]

    def _plus(self, other: Self) -> Self:
        raise NotImplementedError

    def _times(self, other: Self) -> Self:
        raise NotImplementedError

    def __add__(self, other: Self, /) -> Self:
        return self._plus(other) if type(other) is type(self) else NotImplemented

    def __mul__(self, other: Self, /) -> Self:
        return self._times(other) if type(other) is type(self) else NotImplemented

    def subs(self, values: Mapping[sympy.Symbol, object]) -> Self:
        return self._of(*(substituted(part, values) for part in self._parts))

    def __eq__(self, other: object) -> bool:
        return self._parts == other._parts if isinstance(other, type(self)) else NotImplemented

    def __hash__(self) -> int:
        return hash_of_scalars(self._parts)

    def __reduce__(self) -> tuple[object, ...]:
        return self._of, self._parts


def substituted(scalar: Any, values: Mapping[sympy.Symbol, object]) -> Any:
    if hasattr(scalar, "subs"):
        return scalar.subs(values)
    if symbols_in(scalar):
        warn(f"nothing is replaced, since {type(scalar).__name__} has no `subs`")
    return scalar


def hash_of_scalars(scalars: Iterable[object]) -> int:
    """No protocol promises a hash. Scalars without one count as alike."""
    return hash(tuple(x for x in scalars if isinstance(x, Hashable)))


def layers(semiring: type) -> list[type]:
    """The semiring, the one that it is made from, and so on inwards."""
    if not (issubclass(semiring, Derived) and hasattr(semiring, "_recipe")):
        return [semiring]
    inner = semiring._recipe[1][0]
    assert isinstance(inner, type)
    return [semiring, *layers(inner)]


class _Made(type):
    """No module holds these classes, so they pickle as their recipe."""


Base = TypeVar("Base", bound=Derived)
_classes: dict[Recipe, type] = {}
copyreg.pickle(_Made, lambda made: vars(made).get("_recipe", made.__qualname__))


def derive(base: type[Base], name: str, recipe: Recipe, **members: object) -> type[Base]:
    """A subclass with these members. One recipe always gives the same class."""
    if recipe not in _classes:
        members |= {"_recipe": recipe, "__slots__": (), "__module__": "semiring"}
        _classes.setdefault(recipe, _Made(name, (base,), members))
    made = _classes[recipe]
    assert issubclass(made, base)
    return made


def entry_text(scalar: object) -> str:
    value = scalar if isinstance(scalar, Scalar | Derived) else unwrapped(scalar)
    return printing.text(value)


def entry_latex(scalar: object) -> str:
    if isinstance(scalar, Scalar | Derived):
        return scalar._latex()
    value = unwrapped(scalar)
    if isinstance(value, sympy.Basic):
        return printing.latex(value)
    return as_text(printing.text(value))


def entry_source(scalar: object) -> str:
    """As a matrix of such entries takes it."""
    return scalar._literal() if isinstance(scalar, Scalar) else repr(scalar)
