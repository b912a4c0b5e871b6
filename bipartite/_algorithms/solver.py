"""`solve`: a system as a mean-payoff game, with a node for each row and an arc for each entry."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import sympy

from bipartite._algorithms.certificate import check
from bipartite._arrays import Array
from bipartite._errors import CertificateError, InputError, own_errors
from bipartite._progress import report, watching
from bipartite._systems.base import System, check_parts, latex_eigenpair
from bipartite._systems.linear import Solvable
from bipartite._systems.timed import Timed, TimedSystem, as_game
from semiring import MaxPlus, Vector, notation
from semiring import _internal as internal
from semiring.notation import Number

Game = internal.Graph


@dataclass(frozen=True)
class Solution(notation.Record):
    """A system's long-run behaviour, which has passed `check_certificate`.

    Attributes:
        cycle_time: The growth rate lim x(k)/k of each variable. It is ε where x(k) ends up as ε.
            A min-plus matrix may have τ there instead, which makes this a `Vector[MinPlus]`.
        offset: A v with M(v + t·cycle_time) = v + (t + 1)·cycle_time for all large t.
        eigenvalue: The common finite rate, or None: then no eigenvector is finite.
        eigenvector: The offset, or None.
        strategy: For each variable, the index of the variable in its winning term, or -1.
        cycles: The cycles of `strategy`, which set the rates: the bottlenecks. Each lists indices
            of variables, every one reading the next.
    """

    cycle_time: Vector[MaxPlus]
    offset: Vector[MaxPlus]
    eigenvalue: sympy.Expr | None
    eigenvector: Vector[MaxPlus] | None
    strategy: tuple[int, ...]
    cycles: tuple[tuple[int, ...], ...]

    def _latex(self, printer: object = None, *, shorten: bool = False) -> str:
        if self.eigenvalue is not None:
            return latex_eigenpair(self.eigenvalue, self.offset, shorten)
        rates = notation.latex(self.cycle_time, shorten=shorten, row=True)
        offset = notation.latex(self.offset, shorten=shorten, row=True)
        return (
            rf"\begin{{aligned}} &\text{{no eigenvalue}} \\ \chi &= {rates} \\ "
            rf"v &= {offset} \end{{aligned}}"
        )

    def _repr_latex_(self) -> str:
        return f"${self._latex(shorten=True)}$"


@own_errors
def solve(system: Solvable | Timed, *, progress: bool = False) -> Solution:
    """Find the cycle times exactly, and the eigenvalue if there is one. It always ends.

    Args:
        system: A system with rational entries, or a square max-plus or min-plus `Matrix`. The
            inputs of a `TimedSystem` or a `StateSpace` count as ε.
        progress: Whether to show a bar on a terminal, once it has taken a second.

    >>> from bipartite import BipartiteSystem
    >>> answer = solve(BipartiteSystem([[1, "-inf"], ["-inf", 2]], [[1, "inf"], ["inf", 2]]))
    >>> answer.eigenvalue, answer.cycle_time.tolist(), answer.cycles
    (None, [1, 2, 1, 2], ((0, 2), (1, 3)))
    """
    system = as_game(system)
    graph, signs = game_of(system)
    with watching("solving", progress):
        values, size = internal.play(graph, signs, report), system.size
    rates, offset = internal.rates_and_offsets(values)
    if isinstance(system, TimedSystem):
        offset = offset.scale(offset[system._network.clock].inverse())
    rates, offset = rates[:size], offset[:size]
    try:
        check(system, rates, offset)
    except CertificateError as error:
        raise AssertionError(f"the solver's answer is wrong, which is a bug: {error}") from None
    cycles = sorted(tuple([node for node in cycle if node < size]) for cycle in values.cycles)
    is_common = rates.is_full() and rates[1:] == rates[:-1]
    value, vector = (rates[0].value, offset) if is_common else (None, None)
    strategy = strategy_of(graph, values.choice, size)
    return Solution(rates, offset, value, vector, strategy, tuple(filter(None, cycles)))


def game_of(system: System | TimedSystem) -> tuple[internal.Graph, Array]:
    """The graph, and the sign of each node's owner."""
    if isinstance(system, TimedSystem):
        network = system._network
        return network.game, np.where(network.is_max, 1, -1).astype(np.int8)
    for value in system._expressions():
        advice = "subs() or solve_parametric()" if value.free_symbols else "power_algorithm()"
        raise InputError(f"solve needs rational entries, not {notation.text(value)}: use {advice}")
    check_parts(system)
    graph = internal.graph_of(system.parts, "solve")
    signs, top = np.empty(graph.size, np.int8), 0
    for matrix, _ in system.parts:
        signs[top : top + len(matrix)] = 1 if matrix.semiring is MaxPlus else -1
        top += len(matrix)
    if graph.size > system.size:  # Only a variable's own arcs take time.
        graph = replace(graph, delays=(graph.tails < system.size).astype(np.int64))
    return graph, signs


class Played(NamedTuple):
    """A game with its solution, inner nodes included. `choice` is -1 at a node without arcs."""

    game: internal.Graph
    signs: Array
    rates: list[Number]
    choice: Array
    cycles: list[list[int]]


def played(system: System | TimedSystem) -> Played:
    game, signs = game_of(system)
    values = internal.play(game, signs)
    rates = internal.rates_and_offsets(values)[0].to_numbers()
    return Played(game, signs, rates, values.choice, values.cycles)


def strategy_of(graph: internal.Graph, choice: Array, size: int) -> tuple[int, ...]:
    """Follow each variable's choice through any inner nodes to a variable."""
    successor, has_arc = np.full(graph.size, -1), choice != internal.NO_ARC
    successor[has_arc] = graph.heads[choice[has_arc]]
    successor[size:][successor[size:] == np.arange(size, graph.size)] = -1  # The clock.
    reached = successor[:size]
    while len(successor) > size and (inner := reached >= size).any():
        reached = np.where(inner, successor[reached], reached)
    return tuple(reached.tolist())
