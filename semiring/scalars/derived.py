"""Semirings that are made from others while a program runs, such as polynomials and blocks."""

from __future__ import annotations

import copyreg
from collections.abc import Callable, Mapping
from typing import ClassVar, Self, TypeAlias, TypeVar

import sympy

from semiring._symbolic.printing import Typeset
from semiring.errors import SemiringTypeError, brief
from semiring.scalars.base import Folding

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
