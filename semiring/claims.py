"""Values of the symbols at which two things differ."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import zip_longest
from operator import methodcaller

import sympy

from semiring._storage.boxed import Boxed
from semiring._symbolic import order
from semiring._symbolic.arithmetic import Value
from semiring._symbolic.atoms import HASH_SAMPLE, atom_of
from semiring.errors import SemiringTypeError, SemiringValueError, UndecidableError, brief
from semiring.matrix.array import SemiringArray
from semiring.matrix.blocks import Block
from semiring.polynomial.polynomial import Polynomial
from semiring.protocols import Semiring
from semiring.scalars.base import read_value
from semiring.scalars.contents import expressions_in, symbols_in
from semiring.scalars.tropical import Tropical


def counterexample(left: object, right: object) -> dict[sympy.Expr, sympy.Expr] | None:
    """A number for each symbol, at which the two differ. It is None exactly if they are equal.

    They are two scalars, polynomials, sympy expressions, vectors, matrices or systems. If they
    differ and have no symbols, the result is empty.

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
    point = _difference(left, right)
    return None if point is None else _sample((left, right), HASH_SAMPLE) | point


def _difference(left: object, right: object) -> order.SymbolValues | None:
    """Values of some of the symbols, at which the two differ."""
    if (pairs := _entries(left, right)) is not None:
        return _first_difference(pairs)
    if not any(isinstance(x, Semiring | SemiringArray) or _is_system(x) for x in (left, right)):
        return _of_values(read_value(left), read_value(right))
    if type(left) is not type(right):
        raise SemiringTypeError(f"cannot compare {brief(repr(left))} with {brief(repr(right))}")
    if isinstance(left, Tropical) and isinstance(right, Tropical):
        return _of_values(left._value, right._value)
    return None if left == right else _by_substitution(left, right)


def _is_system(given: object) -> bool:
    return hasattr(given, "variables") and not isinstance(given, sympy.Basic)


def _of_values(left: Value, right: Value) -> order.SymbolValues | None:
    if isinstance(left, float) or isinstance(right, float):
        return None if left == right else {}
    return order.counterexample(left, right)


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


def _first_difference(pairs: Iterable[tuple[object, object]]) -> order.SymbolValues | None:
    undecided = None
    for pair in pairs:
        try:
            if (point := _difference(*pair)) is not None:
                return point
        except UndecidableError as error:  # A later pair may still differ.
            undecided = undecided or error
    if undecided:
        raise undecided
    return None


def _by_substitution(left: object, right: object) -> order.SymbolValues:
    """For unequal things with an `==` of their own: try points until one keeps them apart."""
    if not symbols_in((left, right)):
        return {}
    if not hasattr(left, "subs"):
        raise SemiringTypeError(f"counterexample needs `subs`, which {type(left).__name__} lacks")
    for candidate in _candidates(left, right):
        point = _sample((left, right), HASH_SAMPLE) | candidate
        substitute = methodcaller("subs", point)
        with suppress(SemiringValueError):  # A formula may not be defined there.
            if substitute(left) != substitute(right):
                return point
    raise UndecidableError(f"found no values at which {brief(left)} and {brief(right)} differ")


def _candidates(left: object, right: object) -> Iterator[order.SymbolValues]:
    yield from (_sample((left, right), k) for k in range(HASH_SAMPLE + 1))
    # Formulas that agree at the samples may differ elsewhere.
    pairs = zip(getattr(left, "parts", ()), getattr(right, "parts", ()), strict=False)
    matrices = [(ours.matrix, theirs.matrix) for ours, theirs in pairs]
    for pair in [*matrices, *zip(expressions_in(left), expressions_in(right), strict=False)]:
        with suppress(SemiringValueError, SemiringTypeError):
            yield _difference(*pair) or {}


def _sample(holder: object, k: int) -> order.SymbolValues:
    symbols = (x for x in symbols_in(holder) if isinstance(x, sympy.Expr))
    return order.sample_values(map(atom_of, symbols), k)
