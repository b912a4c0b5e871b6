"""What a class must offer to serve as a semiring. None needs a base class or registration."""

from __future__ import annotations

import inspect
from functools import lru_cache
from types import MethodType
from typing import Protocol, Self, TypeVar, runtime_checkable

from semiring.errors import SemiringTypeError, brief


@runtime_checkable
class Semiring(Protocol):
    """`+` is ⊕ and `*` is ⊗, which need not commute. Elements compare with `==`."""

    @classmethod
    def zero(cls) -> Self:
        """The identity of ⊕, which absorbs under ⊗."""

    @classmethod
    def one(cls) -> Self:
        """The identity of ⊗."""

    def __add__(self, other: Self, /) -> Self: ...

    def __mul__(self, other: Self, /) -> Self: ...


@runtime_checkable
class StarSemiring(Semiring, Protocol):
    """A semiring with closures."""

    def star(self) -> Self:
        """The sum one ⊕ a ⊕ a² ⊕ …. Raises `ValueError` where it diverges."""


@runtime_checkable
class OrderedSemiring(Semiring, Protocol):
    """A semiring whose ⊕ picks the greater operand: `a <= b` means `a + b == b`."""

    def __le__(self, other: Self, /) -> bool: ...


@runtime_checkable
class OrderedSemifield(OrderedSemiring, Protocol):
    """An ordered semiring with division."""

    def inverse(self) -> Self:
        """The inverse under ⊗ of an element that is not zero."""


@runtime_checkable
class RadicableSemifield(OrderedSemifield, Protocol):
    """An ordered semifield with roots, whose order is total and whose ⊗ commutes.

    That is all that systems and eigenvalues need.
    """

    def root(self, k: int, /) -> Self:
        """The x with x ⊗ … ⊗ x = self, for k factors from 1 up."""


@runtime_checkable
class ResiduatedSemiring(OrderedSemiring, Protocol):
    """An ordered semiring with greatest subsolutions. A partial order needs `meet` too."""

    def left_residual(self, b: Self, /) -> Self:
        """The greatest x with self ⊗ x ≤ b."""

    def right_residual(self, b: Self, /) -> Self:
        """The greatest x with x ⊗ self ≤ b."""


# The entries of a matrix: of any semiring (R where there are two), or of one that can do more.
S = TypeVar("S", bound=Semiring)
R = TypeVar("R", bound=Semiring)
Starred = TypeVar("Starred", bound=StarSemiring)
Ordered = TypeVar("Ordered", bound=OrderedSemiring)
Divisible = TypeVar("Divisible", bound=OrderedSemifield)
First = TypeVar("First", bound=Semiring, covariant=True)
Radicable = TypeVar("Radicable", bound=RadicableSemifield)
Entry_co = TypeVar("Entry_co", bound=Semiring, covariant=True)


class Over(Protocol[Entry_co]):
    """A matrix or vector. `self: Over[StarSemiring]` offers a method only where there is a star.

    `self: Matrix[Starred]` would not, since mypy ignores the bound of a type variable there.
    """

    @property
    def semiring(self) -> type[Entry_co]: ...


SEMIFIELD_METHODS = ("__le__", "inverse", "root")
_SEMIRING_METHODS = ("zero", "one", "__add__", "__mul__")


def require(semiring: object, purpose: str, *methods: str) -> None:
    """Refuse what is no semiring class, or one without the further `methods`."""
    if not isinstance(semiring, type):
        raise SemiringTypeError(
            f"{purpose} needs a semiring class such as MaxPlus, not {brief(semiring)}"
        )
    _require_methods(semiring, purpose, methods)


@lru_cache
def _require_methods(semiring: type[Semiring], purpose: str, methods: tuple[str, ...]) -> None:
    for name in (*_SEMIRING_METHODS, *methods):
        # Every class inherits a `__le__` from `object` that compares nothing.
        if getattr(semiring, name, None) in (None, getattr(object, name, None)):
            raise SemiringTypeError(f"{purpose} needs `{name}`, which {semiring.__name__} lacks")
    for name in ("zero", "one"):
        if not isinstance(member := getattr(semiring, name), MethodType):
            try:
                inspect.signature(member).bind()
            except TypeError:
                raise SemiringTypeError(
                    f"`{name}` must be a class method, to be called as {semiring.__name__}.{name}()"
                ) from None
    if "__le__" in methods and "inverse" in methods and not is_idempotent(semiring):
        raise SemiringTypeError(
            f"{purpose} needs a ⊕ with a ⊕ a = a, which {semiring.__name__} lacks"
        )


def is_idempotent(semiring: type[Semiring]) -> bool:
    one = semiring.one()
    return one + one == one


def is_ordered(semiring: type[Semiring]) -> bool:
    """Only an idempotent ⊕ defines an order, and the `<=` of `tuple` is not meant as one."""
    return is_idempotent(semiring) and not inspect.ismethoddescriptor(
        inspect.getattr_static(semiring, "__le__")
    )
