"""Find and replace the symbols that a value holds, in any semiring: shipped, nested or a user's."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Self

import sympy

from semiring._symbolic import printing, signs
from semiring._symbolic.expressions import read, to_expression
from semiring._symbolic.numbers import exact
from semiring.errors import SemiringTypeError, brief


def expressions_in(value: object) -> list[sympy.Expr]:
    """All but plain numbers, in the order of the containers and attributes that hold them."""
    found: list[sympy.Expr] = []
    pending, seen = [value], {}
    while pending:
        part = pending.pop()
        if isinstance(part, sympy.Expr):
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
    if hasattr(value, "_expressions"):  # Our own classes know where theirs are.
        return list(value._expressions())
    try:
        return [object.__getstate__(value)]
    except TypeError:  # A class that is written in C has no attributes to show.
        return ()


def symbols_in(value: object) -> set[sympy.Basic]:
    return {symbol for expression in expressions_in(value) for symbol in expression.free_symbols}


class Substitutable:
    """Gives sympy's `free_symbols` and `subs` to a class that has `_subs`."""

    __slots__ = ()

    @property
    def free_symbols(self) -> set[sympy.Basic]:
        """The symbols that it holds."""
        return symbols_in(self)

    def subs(self, values: object, *new: object) -> Self:
        """Replace symbols by numbers or expressions.

        As in sympy, write `subs(a, 1)`, `subs([(a, 1), (b, 2)])` or `subs({a: 1, b: 2})`. Pairs are
        put in one after another, and those of a mapping all at once.
        """
        if isinstance(values, Mapping) and not new:
            return self._subs({_symbol(key): _replacement(x) for key, x in values.items()})
        pairs = [(values, *new)] if new else list(values) if isinstance(values, Iterable) else [()]
        if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
            raise SemiringTypeError(
                "subs takes a symbol and a value, pairs, or a mapping such as {t: 1}"
            )
        at_once: dict[sympy.Symbol, sympy.Expr] = {}
        for key, given in pairs:
            step = {_symbol(key): _replacement(given)}
            at_once = step | {symbol: signs.replace(x, step) for symbol, x in at_once.items()}
        return self._subs(at_once)

    def _subs(self, values: Mapping[sympy.Symbol, sympy.Expr]) -> Self:
        return self


def _symbol(key: Any) -> Any:
    if not getattr(key, "is_symbol", False):
        raise SemiringTypeError(f"subs replaces sympy symbols, not {brief(printing.source(key))}")
    return key


def _replacement(given: object) -> sympy.Expr:
    """Made exact here, because sympy would evaluate text."""
    if isinstance(given, Substitutable) and hasattr(given, "_sympy_"):
        given = given._sympy_()
    return to_expression(read(given) if isinstance(given, sympy.Expr) else exact(given))
