"""The answers to a batch, held in arrays with a row for each system."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias, overload

import numpy as np

from bipartite._arguments import TropicalVector, counted
from bipartite._arrays import Array
from bipartite.solver.batch.integers import product
from bipartite.solver.solution import Solution
from semiring import MaxPlus, MinPlus, notation
from semiring._internal import vector_of

_EDGE = 3
_Selection: TypeAlias = slice | list[int] | Array


@dataclass(frozen=True, eq=False, repr=False)
class BatchSolution:
    """The checked answers to N systems. `found[k]` is the `Solution` of one.

    A slice, a list of indices or a mask such as `~found.has_eigenvalue` gives a smaller batch.

    The arrays are read-only. One of integers is int64, or holds Python's if any needs 63 bits.

    Attributes:
        has_eigenvalue: N booleans.
        numerators: Those of the cycle times in lowest terms, with a row for each system and a
            column for each variable. An eigenvalue is the cycle time in any column.
        denominators: Theirs, which are positive, except that ε is −1/0 and τ is 1/0.
    """

    has_eigenvalue: Array
    numerators: Array
    denominators: Array
    _offsets: Array  # Each row is over its scale, which is a multiple of its denominators.
    _scales: Array
    _strategies: Array

    def __post_init__(self) -> None:
        for array in self._arrays():
            array.flags.writeable = False

    def __len__(self) -> int:
        return len(self.has_eigenvalue)

    def __iter__(self) -> Iterator[Solution]:
        return map(self._solution, range(len(self)))

    @overload
    def __getitem__(self, index: int | np.integer) -> Solution: ...
    @overload
    def __getitem__(self, index: _Selection) -> BatchSolution: ...
    def __getitem__(self, index: int | np.integer | _Selection) -> Solution | BatchSolution:
        if isinstance(index, slice | list) or (isinstance(index, np.ndarray) and index.ndim == 1):
            return BatchSolution(*(array[index] for array in self._arrays()))
        position = operator.index(index)
        if not -len(self) <= position < len(self):
            raise IndexError(f"the index {position} is outside {counted(len(self), 'system')}")
        return self._solution(position)

    def _solution(self, position: int) -> Solution:
        numerators, denominators = self.numerators[position], self.denominators[position]
        finite, scale = denominators != 0, int(self._scales[position])
        semiring = MinPlus if (numerators[~finite] > 0).any() else MaxPlus
        factors = np.array([each and scale // each for each in denominators.tolist()], object)
        rates = vector_of(semiring, product(numerators, factors), scale, finite)
        offset = vector_of(semiring, self._offsets[position], scale, finite)
        strategy = tuple(self._strategies[position].tolist())
        if not self.has_eigenvalue[position]:
            return Solution(rates, offset, None, None, strategy, _cycles(strategy))
        eigenpair = rates[0].value, offset.cast(MaxPlus)
        return Solution(rates, offset, *eigenpair, strategy, _cycles(strategy))

    def _arrays(self) -> tuple[Array, ...]:
        return tuple(vars(self).values())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BatchSolution):
            return NotImplemented
        return all(map(np.array_equal, self._arrays(), other._arrays()))

    def __hash__(self) -> int:
        return hash(self.has_eigenvalue.tobytes())

    def __reduce__(self) -> tuple[object, ...]:
        return BatchSolution, self._arrays()

    def __repr__(self) -> str:
        return f"<BatchSolution: {self._summary()}>"

    def __str__(self) -> str:
        lines = self._lines(lambda k, rates: f"[{k}] cycle times {rates}", "⋮")
        return "\n".join([self._summary(), *lines])

    def _repr_latex_(self) -> str:
        def line(k: int, rates: TropicalVector) -> str:
            return rf"\chi_{{{k}}} &= {notation.latex(rates, shorten=True, row=True)}"

        lines = [rf"&\text{{{self._summary()}}}", *self._lines(line, r"&\vdots")]
        return r"$\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}$"

    def _summary(self) -> str:
        variables = counted(self.numerators.shape[1], "variable")
        solvable = np.count_nonzero(self.has_eigenvalue)
        return f"{counted(len(self), 'system')} of {variables}, {solvable:,} with an eigenvalue"

    def _lines(self, line: Callable[[int, TropicalVector], str], gap: str) -> list[str]:
        """Of the first and the last systems, from their indices and cycle times."""
        every = range(len(self))
        chosen = every if len(self) <= 2 * _EDGE + 1 else [*every[:_EDGE], None, *every[-_EDGE:]]
        return [gap if k is None else line(k, self[k].cycle_time) for k in chosen]


def _cycles(strategy: tuple[int, ...]) -> tuple[tuple[int, ...], ...]:
    """Each from its lowest variable on, as `solve` lists them."""
    cycles, seen = [], {-1}
    for first in range(len(strategy)):
        path, node = [], first
        while node not in seen:
            seen.add(node)
            path.append(node)
            node = strategy[node]
        if node in path:
            cycle = path[path.index(node) :]
            lowest = cycle.index(min(cycle))
            cycles.append(tuple(cycle[lowest:] + cycle[:lowest]))
    return tuple(sorted(cycles))
