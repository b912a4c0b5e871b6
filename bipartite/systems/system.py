"""A min-max-plus system x(k+1) = M(x(k)), with its map M and its N-map N(x) = M(x) − λ.

Each entry of M(x) is a nesting of max and min over terms "variable + constant". So M is monotone,
and commutes with adding a constant. An eigenpair has M(v) = λ + v, and so v is a fixed point of N.

Nothing in this needs numbers. Over any `RadicableSemifield` S, read its ⊕ for max, that of
`Dual.over(S)` for min, and ⊗ for +.
"""

from __future__ import annotations

from abc import abstractmethod
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any, Generic, Protocol, Self

import sympy

from bipartite._arguments import (
    Entries,
    S,
    counted,
    not_one_step,
    read_count,
    read_rate,
    read_state,
    read_vector,
    require_finite_rows,
    require_max_plus,
)
from bipartite._arrays import are_equal
from bipartite.errors import InputError, InputTypeError, own_errors
from bipartite.systems import layers
from bipartite.systems.game import Game, Part, Playable, semifield_of
from bipartite.systems.layers import Layers
from bipartite.systems.terms import Term, to_sympy
from semiring import Dual, Matrix, Vector, notation
from semiring._internal import Typeset, cast_scalar, image_of, ones


class MonotoneMap(Protocol[S]):
    """A map on finite vectors that is monotone and commutes with adding a constant.

    The orbit and power algorithms need no more. Every `System` is one.
    """

    @property
    def size(self) -> int:
        """The number of variables."""

    def __call__(self, state: Vector[S], /) -> Vector[S]:
        """The next state."""


class System(Playable, Typeset, Generic[S]):
    """The base class of the min-max-plus systems, which are immutable and always exact.

    A new kind of system overrides `variables`, `parts` and `with_matrices`. The solver, the
    checker, the iterations, the files and the pictures need no more. Its states are max-plus,
    unless its parts are over another semifield and its dual.
    """

    @property
    @abstractmethod
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, in the order of a state."""

    @property
    @abstractmethod
    def parts(self) -> tuple[Part, ...]:
        """The matrices whose rows define the variables, and then any inner nodes.

        An inner node is a max or min within an equation. It takes no step, and reads only
        variables and the inner nodes of earlier parts.
        """

    @abstractmethod
    def with_matrices(self, matrices: Sequence[Matrix[Any]]) -> Self:
        """A system of this kind whose parts have these matrices, for `normalized` and `subs`."""

    @property
    def size(self) -> int:
        """The number of variables."""
        return len(self.variables)

    @own_errors
    def __call__(self, state: Entries, /) -> Vector[S]:
        """M(state): the next state."""
        return self.step(self._read_state(state, "the state"))

    def step(self, state: Vector[S]) -> Vector[S]:
        """M, on a state that is known to be valid. An override must agree with `parts`."""
        return image_of(self._layers().outer, self._nodes(state))

    def _nodes(self, state: Vector[S]) -> Vector[S]:
        """The state, and then the values of the inner nodes."""
        nodes = state
        for part in self._layers().inner:
            nodes = Vector.concatenate((nodes, image_of([part], nodes)))
        return nodes

    @own_errors
    def normalized(self, eigenvalue: object) -> Self:
        """The N-map, x ↦ M(x) − eigenvalue: this system with that taken off each equation."""
        shift = read_rate(self._semifield, eigenvalue).inverse()
        outer, inner = self._layers()
        shifted = [A.scale(cast_scalar(shift, A.semiring)) for A, _ in outer]
        return self.with_matrices(shifted + [A for A, _ in inner])

    @own_errors
    def is_eigenpair(self, eigenvalue: object, vector: Entries) -> bool:
        """Whether `vector` is finite and M(vector) = eigenvalue + vector, exactly."""
        rate = read_rate(self._semifield, eigenvalue)
        state = read_vector(self._semifield, vector, self.size, "the vector")
        return state.is_full() and are_equal(self.step(state), state.scale(rate))

    @own_errors
    def orbit(self, steps: int, *, start: Entries | None = None) -> Iterator[Vector[S]]:
        """The states x(0), …, x(steps), one at a time. `start` defaults to ones: in max-plus, 0."""
        first, count = self._read_start(start), read_count(steps, "steps")
        return accumulate(range(count), lambda state, _: self.step(state), initial=first)

    def _subs(self, values: Mapping[sympy.Symbol, sympy.Expr]) -> Self:
        return self.with_matrices([matrix.subs(values) for matrix, _ in self._typed_parts()])

    def __matmul__(self, other: System, /) -> System:
        """The composition x ↦ self(other(x)). It is as large as the two together."""
        return self._general(layers.composed(self._operand(other), self._operand(self)))

    def __pow__(self, exponent: int, /) -> System:
        """So many steps as one."""
        count = read_count(exponent, "the exponent")
        return self._general(layers.power(self._operand(self), count))

    def maximum(self, other: System, /) -> System:
        """The map x ↦ max(self(x), other(x)), entry by entry."""
        return self._general(layers.best_of(self._operand(self), self._operand(other), True))

    def minimum(self, other: System, /) -> System:
        """The map x ↦ min(self(x), other(x)), entry by entry."""
        return self._general(layers.best_of(self._operand(self), self._operand(other), False))

    def dual(self) -> System:
        """The map x ↦ −self(−x), in which max and min change places and constants their sign."""
        return self._general(layers.dual(self._operand(self)))

    @property
    def equations(self) -> dict[sympy.Symbol, sympy.Expr]:
        """Each variable's next value, as `MinMaxSystem` takes it."""
        self._operand(self)
        symbols = self._variable_symbols()
        for value in self._expressions():
            for clash in value.free_symbols.intersection(symbols):
                raise InputError(f"{clash} is both a variable and a symbol in an entry")
        expressions = to_sympy(self._terms(), lambda variable, _: symbols[variable])
        return dict(zip(symbols, expressions, strict=True))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[object, ...]:
        """What `==` compares."""
        return self.parts

    @property
    def _semifield(self) -> type[S]:
        """That of the states: the first part's, or the one whose dual that is."""
        first = self._typed_parts()[0].matrix
        return (
            Dual.over(first.semiring) if issubclass(first.semiring, Dual) else semifield_of(first)
        )

    def _game(self) -> Game:
        self._check_parts()
        return Game.of_parts(self.parts, self.size, lambda: self.variables, self._semifield)

    def _general(self, stacked: Layers) -> System:
        """The `MinMaxSystem` of some layers, with the variables of this system."""
        # It is a subclass, so its module cannot be imported before this one is complete.
        from bipartite.systems.nested import MinMaxSystem

        return MinMaxSystem._of(self.variables, (*stacked.outer, *stacked.inner), self)

    def _operand(self, other: System[Any]) -> Layers:
        """The layers of a map that takes finite states of this system's size to finite ones."""
        if not isinstance(other, System):
            raise not_one_step(other)
        require_max_plus(other._semifield)
        if other.size != self.size:
            raise InputError(f"the systems have {self.size:,} and {other.size:,} variables")
        other._check_parts()
        require_finite_rows(other.parts[0].matrix, "the matrix")
        return other._layers()

    def _terms(self) -> list[Term]:
        return layers.terms_of(self.parts, self.size)

    def _variable_symbols(self) -> tuple[sympy.Symbol, ...]:
        return tuple(map(sympy.Symbol, self.variables))

    def _typed_parts(self) -> tuple[Part, ...]:
        parts = self.parts
        for k, part in enumerate(parts):
            matrix = part.matrix if isinstance(part, Part) else None
            if not isinstance(matrix, Matrix):
                raise InputTypeError(
                    f"part {k + 1} of {type(self).__name__} must be a Part that holds a Matrix, "
                    f"such as Part(Matrix(MaxPlus, rows), 0), not {notation.brief(part)}"
                )
        return parts

    def _layers(self) -> Layers:
        parts = self._typed_parts()
        ends = list(accumulate(len(part.matrix) for part in parts))
        if self.size not in ends:
            raise InputError(f"no part of {type(self).__name__} ends with its last variable")
        count = bisect_right(ends, self.size)
        return Layers(parts[:count], parts[count:])

    def _check_parts(self) -> None:
        """Refuse a user's kind of system whose parts make no game."""
        outer, _ = self._layers()
        sides = self._semifield, Dual.over(self._semifield)
        top, nodes = 0, sum(len(part.matrix) for part in self.parts)
        for k, (matrix, first) in enumerate(self.parts):
            name = f"part {k + 1} of {type(self).__name__}"
            if matrix.semiring not in sides or matrix.dtype is not None:
                names = " or ".join(side.__name__ for side in sides)
                raise InputTypeError(f"{name} must be an exact {names} matrix")
            known = nodes if k < len(outer) else top
            if not 0 <= first <= known - matrix.shape[1]:
                raise InputError(f"{name} reads past the {counted(known, 'node')} that it may read")
            require_finite_rows(matrix, name)
            top += len(matrix)

    def _read_state(self, given: Entries, name: str) -> Vector[S]:
        return read_state(self._semifield, given, self.size, name)

    def _read_start(self, start: Entries | None) -> Vector[S]:
        if start is None:
            return ones(self._semifield, self.size)
        return self._read_state(start, "the start")

    def _expressions(self) -> Iterator[sympy.Expr]:
        """The entries that are not rational or infinite."""
        return (value for matrix, _ in self._typed_parts() for value in matrix.expressions())

    def _typeset(self, shorten: bool) -> str:
        return r", \quad ".join(
            notation.latex(part.matrix, shorten=shorten) for part in self._typed_parts()
        )
