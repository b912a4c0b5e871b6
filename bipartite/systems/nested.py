"""The general min-max-plus system, held as layers of sparse matrices."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Self

import sympy

from bipartite._arguments import TropicalMatrix, counted
from bipartite.errors import InputError, InputTypeError, own_errors
from bipartite.systems.built_in import BuiltInSystem
from bipartite.systems.game import Part
from bipartite.systems.network import Network
from bipartite.systems.system import System
from bipartite.systems.terms import (
    Term,
    aligned_latex,
    are_same,
    can_be_spelled_out,
    digests,
    from_sympy,
    innermost_first,
)
from semiring import MaxPlus, notation


class MinMaxSystem(BuiltInSystem[MaxPlus]):
    """Each variable's next value is any nesting of max and min over "variable + constant".

    Args:
        equations: For each variable, a sympy symbol, its next value, written with `sympy.Max`
            and `sympy.Min`. The keys give the order of a state. Other symbols are constants.

    >>> x, y = sympy.symbols("x y")
    >>> system = MinMaxSystem({x: sympy.Max(x + 1, sympy.Min(x + 5, y + 2)), y: x})
    >>> system([0, 1]).tolist()
    [3, 0]
    """

    @own_errors
    def __init__(self, equations: Mapping[sympy.Symbol, sympy.Expr]) -> None:
        if not isinstance(equations, Mapping):
            raise InputTypeError("MinMaxSystem takes a mapping from symbols to their next values")
        for key in equations:
            if not isinstance(key, sympy.Symbol):
                raise InputTypeError(
                    f"a variable is a sympy symbol, not {notation.brief(notation.source(key))}"
                )
        if not equations:
            raise InputError("a system needs at least one equation")
        if len(set(map(str, equations))) < len(equations):
            raise InputError("two variables have the same name")
        index, names = {symbol: i for i, symbol in enumerate(equations)}, {*map(str, equations)}

        def leaf(part: sympy.Basic, _: object) -> Term | str | None:
            if not isinstance(part, sympy.Symbol) or str(part) not in names:
                return None
            if part not in index:
                return f": its {part} has other assumptions than the variable"
            return Term(index[part], 0)

        self._symbols, self._size = tuple(equations), len(equations)
        self._parts = tuple(
            Network.of_terms(self._size, from_sympy(equations.items(), leaf)).parts()
        )

    @classmethod
    def _of(cls, names: Sequence[str], parts: Sequence[Part], like: object = None) -> Self:
        """It makes no symbols, which is slow, but keeps those of `like` for their assumptions."""
        system = object.__new__(cls)
        system.variables, system._parts, system._size = tuple(names), tuple(parts), len(names)
        if isinstance(like, MinMaxSystem) and "_symbols" in vars(like):
            system._symbols = like._symbols
        return system

    def _variable_symbols(self) -> tuple[sympy.Symbol, ...]:
        return self._symbols

    @cached_property
    def _symbols(self) -> tuple[sympy.Symbol, ...]:
        return tuple(map(sympy.Symbol, self.variables))

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, in the order of a state."""
        return tuple(symbol.name for symbol in self._symbols)

    def with_matrices(self, matrices: Sequence[TropicalMatrix]) -> Self:
        """The system with other constants."""
        self._require_count(matrices)
        parts = [Part(new, old.first) for new, old in zip(matrices, self._parts, strict=True)]
        for matrix, _ in parts:
            if not matrix.filled_rows().all():
                raise InputError("an infinite constant leaves a max or min with no finite term")
            for value in matrix.expressions():
                if not value.free_symbols.isdisjoint(self._symbols):
                    shown = notation.text(value)
                    raise InputError(f"the constant {shown} would depend on a variable")
        return self._of(self.variables, parts, self)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return self.variables == other.variables and all(are_same(self._terms(), other._terms()))

    def __hash__(self) -> int:
        return hash((self.variables, self._digests))

    @cached_property
    def _digests(self) -> tuple[bytes, ...]:
        return digests(self._terms())

    def _summary(self) -> str | None:
        """What is shown instead of equations that are too long."""
        if can_be_spelled_out(self._terms()):
            return None
        inner = sum(len(part.matrix) for part in self._parts) - self._size
        return f"MinMaxSystem of {counted(self._size, 'variable')} and {inner:,} inner nodes"

    def __repr__(self) -> str:
        if summary := self._summary():
            return f"<{summary}>"
        # The order of the keys is the order of a state.
        pairs = (": ".join(map(notation.literal, pair)) for pair in self.equations.items())
        return f"MinMaxSystem({{{', '.join(pairs)}}})"

    def __str__(self) -> str:
        if summary := self._summary():
            return summary
        return "\n".join(f"{x}' = {notation.text(value)}" for x, value in self.equations.items())

    def _typeset(self, shorten: bool) -> str:
        if summary := self._summary():
            return rf"\text{{{summary}}}"
        return aligned_latex(self._terms(), list(map(latex_name, self.variables)), 1, shorten)


def network_of(system: System) -> Network:
    terms = system._terms()
    first = () if can_be_spelled_out(terms) else innermost_first(terms)
    return Network.of_terms(system.size, terms, first=first)


def latex_name(name: str) -> str:
    """u1 as u with a subscript; any other name as the text that it is."""
    stem = name.rstrip("0123456789")
    if len(stem) == 1 and stem.isascii() and stem.isalpha():
        return f"{stem}_{{{name[1:]}}}" if name[1:] else stem
    return rf"\text{{{notation.escape_latex(name)}}}"
