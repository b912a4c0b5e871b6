"""Values of the symbols at which a claim fails, or two things differ."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import zip_longest
from operator import methodcaller
from typing import Any

import sympy
from sympy.logic.boolalg import Boolean

from semiring._storage.boxed import Boxed
from semiring._symbolic import order
from semiring._symbolic.arithmetic import Value, as_formula
from semiring._symbolic.atoms import HASH_SAMPLE, atom_of
from semiring._symbolic.conditions import TRUE, Condition, all_of, any_of, at_least
from semiring._symbolic.expressions import read_assumption, refutation
from semiring.errors import (
    SemiringTypeError,
    SemiringValueError,
    UndecidableError,
    brief,
    first_found,
)
from semiring.matrix.array import SemiringArray
from semiring.matrix.blocks import Block
from semiring.polynomial.polynomial import Polynomial
from semiring.protocols import Semiring
from semiring.scalars.base import read_value
from semiring.scalars.contents import expressions_in, symbols_in
from semiring.scalars.expectation import Expectation
from semiring.scalars.lexicographic import Lexicographic
from semiring.scalars.product import Product
from semiring.scalars.tropical import Tropical

_NOTHING = object()


def counterexample(
    left: object, right: object = _NOTHING, assuming: object = None
) -> dict[sympy.Expr, sympy.Expr] | None:
    """A number for each symbol, at which a claim fails or two things differ. None is a proof.

    Args:
        left: A claim, which is any sympy condition over `Max`, `Min` and `Abs`. Or a scalar, a
            polynomial, a sympy expression, a vector, a matrix or a system.
        right: Another of those, unless `left` is a claim.
        assuming: A condition that the values must meet. It is an error if no values do.

    Raises:
        UndecidableError: Some terms are not affine, and neither a proof nor such values were found.

    >>> from semiring import MaxPlus
    >>> a, b = sympy.symbols("a b")
    >>> x, y = MaxPlus(a), MaxPlus(b)
    >>> counterexample((x + y) ** 2, x**2 + y**2) is None
    True
    >>> point = counterexample(x + y, x)
    >>> point[a] < point[b]
    True
    """
    if isinstance(left, bool | Boolean) and not isinstance(left, sympy.Expr):
        premises = [each for each in (right, assuming) if each is not _NOTHING and each is not None]
        point = order.values_meeting(refutation(left, premises))
    elif right is _NOTHING:
        raise SemiringTypeError(f"a claim is a sympy condition such as a <= b, not {brief(left)}")
    else:
        point = _difference(left, right, read_assumption(assuming, symbols_in((left, right))))
    return None if point is None else _sample((left, right, assuming), HASH_SAMPLE) | point


def _difference(left: object, right: object, premise: Condition) -> order.SymbolValues | None:
    """Values of some of the symbols, and of all in the premise, at which the two differ."""
    if (pairs := _entries(left, right)) is not None:
        return first_found(partial(_difference, premise=premise), pairs)
    if not any(isinstance(x, Semiring | SemiringArray) or _is_system(x) for x in (left, right)):
        return _of_values(read_value(left), read_value(right), premise)
    if type(left) is not type(right):
        raise SemiringTypeError(f"cannot compare {brief(repr(left))} with {brief(repr(right))}")
    if isinstance(left, Tropical) and isinstance(right, Tropical):
        return _of_values(left._value, right._value, premise)
    return None if left == right else _by_substitution(left, right, premise)


def _is_system(given: object) -> bool:
    return hasattr(given, "variables") and not isinstance(given, sympy.Basic)


def _of_values(left: Value, right: Value, premise: Condition) -> order.SymbolValues | None:
    if left == right:
        return None
    if isinstance(left, float) or isinstance(right, float):
        return {} if premise == TRUE else order.values_meeting(premise)
    if premise == TRUE:
        return order.counterexample(left, right)
    f, g = as_formula(left), as_formula(right)
    return order.values_meeting(all_of(premise, any_of(at_least(f, g, True), at_least(g, f, True))))


def _entries(left: object, right: object) -> Iterable[tuple[object, object]] | None:
    """Those at like places, if the two are equal exactly when all these are."""
    is_scalar = isinstance(left, Semiring)  # A user's scalar may be a tuple.
    if isinstance(left, tuple | list) and isinstance(right, tuple | list) and not is_scalar:
        if len(left) != len(right):
            raise SemiringValueError(f"the lengths differ: {len(left)} and {len(right)}")
        return zip(left, right, strict=True)
    if isinstance(left, Polynomial) and isinstance(right, type(left)):
        return zip_longest(left.coefficients, right.coefficients, fillvalue=left.semiring.zero())
    if isinstance(left, Block) and isinstance(right, type(left)):
        return [(left.value, right.value)]
    if isinstance(left, Product | Lexicographic | Expectation) and isinstance(right, type(left)):
        return zip(left._parts, right._parts, strict=True)
    if not (isinstance(left, SemiringArray) and isinstance(right, SemiringArray)):
        return None
    left._check_operand("counterexample", right)
    if left.shape != right.shape:
        raise left._misfit("counterexample", right)
    if not (isinstance(left._storage, Boxed) or isinstance(right._storage, Boxed)):
        return [(0, int(left != right))]
    zero = left.semiring.zero()
    rows = zip(Boxed.of(left._storage).rows, Boxed.of(right._storage).rows, strict=True)
    return ((a.get(j, zero), b.get(j, zero)) for a, b in rows for j in sorted(a.keys() | b.keys()))


def _by_substitution(left: object, right: object, premise: Condition) -> order.SymbolValues | None:
    """For unequal things with an `==` of their own: try points until one keeps them apart."""
    if not symbols_in((left, right)):
        return _of_values(0, 1, premise)
    if not hasattr(left, "subs"):
        raise SemiringTypeError(f"counterexample needs `subs`, which {type(left).__name__} lacks")
    samples = [_sample((left, right), k) for k in range(HASH_SAMPLE + 1)]
    found = list(_inner_differences(left, right, premise))
    some = _of_values(0, 1, premise) or {}
    for candidate in [*filter(None, found), *samples, some]:
        point = samples[-1] | some | candidate
        substitute = methodcaller("subs", point)
        with suppress(SemiringValueError):  # A formula may not be defined there.
            if order.holds_at(premise, point) and substitute(left) != substitute(right):
                return point
    # Systems that agree at one point have the same names, so only their matrices could differ.
    if hasattr(left, "parts") and found and all(each is None for each in found):
        return None
    raise UndecidableError(f"found no values at which {brief(left)} and {brief(right)} differ")


def _inner_differences(
    left: Any, right: Any, premise: Condition
) -> Iterator[order.SymbolValues | None]:
    """Formulas that agree at the samples may differ elsewhere. What is not decided gives {}."""
    if hasattr(left, "parts"):
        pairs = zip_longest(*([part.matrix for part in each.parts] for each in (left, right)))
    else:
        pairs = zip_longest(expressions_in(left), expressions_in(right))
    for ours, theirs in pairs:
        try:
            yield _difference(ours, theirs, premise)
        except (SemiringValueError, SemiringTypeError):
            yield {}


def _sample(holder: object, k: int) -> order.SymbolValues:
    symbols = (x for x in symbols_in(holder) if isinstance(x, sympy.Expr))
    return order.sample_values(map(atom_of, symbols), k)
