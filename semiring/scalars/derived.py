"""Semirings that are made from others while a program runs, such as polynomials and blocks."""

from __future__ import annotations

import copyreg
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, ClassVar, TypeAlias, TypeVar

import sympy

from semiring._symbolic import printing
from semiring._symbolic.printing import Typeset, as_text
from semiring.errors import SemiringTypeError, brief, warn
from semiring.scalars.base import Folding, Scalar, unwrapped
from semiring.scalars.contents import Substitutable, symbols_in

Recipe: TypeAlias = tuple[Callable[..., type], tuple[object, ...]]
"""A public function that makes a class, and its arguments, of which the first is its basis."""


class Derived(Folding, Typeset, Substitutable):
    """An element of such a semiring. It prints on one line, and typesets itself."""

    __slots__ = ()
    _recipe: ClassVar[Recipe]

    def _is_scalar_of(self, other: object) -> bool:
        """Whether `other` is a matrix or polynomial of such elements, and so has the operation."""
        return getattr(other, "semiring", None) is type(self)

    def _mismatch(self, symbol: str, other: object) -> SemiringTypeError:
        return SemiringTypeError(
            f"{symbol} cannot combine an element of {type(self).__name__} with {brief(repr(other))}"
        )


def substituted(scalar: Any, values: Mapping[sympy.Symbol, sympy.Expr]) -> Any:
    if isinstance(scalar, Substitutable):
        return scalar._subs(values)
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
    inner = semiring._recipe[1][0] if hasattr(semiring, "_recipe") else None
    return [semiring, *layers(inner)] if isinstance(inner, type) else [semiring]


class _Made(type):
    """No module holds these classes, so they pickle as their recipe."""


Base = TypeVar("Base", bound=Derived)
_classes: dict[Recipe, type] = {}
copyreg.pickle(_Made, lambda made: vars(made).get("_pickled", made.__qualname__))


def derive(base: type[Base], name: str, recipe: Recipe, **members: object) -> type[Base]:
    """A subclass with these members. One recipe always gives the same class."""
    if recipe not in _classes:
        members.setdefault("_pickled", recipe)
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
