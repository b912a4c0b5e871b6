"""The sympy expressions that a value holds, in any semiring: shipped, nested or a user's."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import sympy

from semiring.scalars.base import PLAIN, Scalar


def expressions_in(value: object) -> list[sympy.Expr]:
    """All but plain numbers, in the order of the containers and attributes that hold them."""
    found: list[sympy.Expr] = []
    pending, seen = [value], {}
    while pending:
        part = pending.pop()
        if isinstance(part, Scalar):
            found += [] if isinstance(part._value, PLAIN) else [part._sympy_()]
        elif isinstance(part, sympy.Expr):
            found += [] if part.is_Number else [part]
        elif id(part) not in seen:
            seen[id(part)] = part  # Kept alive, so that no other object gets its id.
            pending += reversed(list(_parts_of(part)))
    return found


def _parts_of(value: object) -> Iterable[object]:
    if isinstance(value, sympy.Basic):
        return sorted(value.free_symbols, key=str)
    if isinstance(value, Mapping):
        return value.items()
    if isinstance(value, tuple | list | set | frozenset):
        return value
    if isinstance(value, type) or type(value).__module__ == "builtins":
        return ()
    if hasattr(value, "_expressions"):  # Arrays and systems know where theirs are.
        return list(value._expressions())
    try:
        return [object.__getstate__(value)]
    except TypeError:  # A class that is written in C has no attributes to show.
        return ()


def symbols_in(value: object) -> set[sympy.Basic]:
    return {symbol for expression in expressions_in(value) for symbol in expression.free_symbols}
