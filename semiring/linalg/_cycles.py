"""The largest and smallest cycle mean and cycle ratio, of a matrix or of a list of arcs."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import sympy

from semiring._runtime.arrays import Array
from semiring._storage.base import Storage
from semiring._storage.build import Place, from_flat
from semiring._storage.conversions import plain_value
from semiring._storage.foreign.graphs import read_arcs
from semiring._storage.operations import with_precision
from semiring._symbolic.arithmetic import Value, times
from semiring._symbolic.expressions import to_expression
from semiring._symbolic.numbers import BadValueError, exact
from semiring._symbolic.reals import as_value
from semiring.errors import CycleError, SemiringTypeError, SemiringValueError, route
from semiring.games.formulas import best_cycle_formula
from semiring.games.graph import Graph, stacked_graph
from semiring.games.values import best_cycle, rates_of
from semiring.linalg._operands import square_matrix
from semiring.matrix.display import Record
from semiring.matrix.matrix import Matrix
from semiring.scalars.tropical import MaxPlus, MinPlus, T

GraphLike: TypeAlias = Matrix[MaxPlus] | Matrix[MinPlus] | Iterable[Sequence[object]]
Delays: TypeAlias = Matrix[MaxPlus] | Matrix[MinPlus] | None

_PURPOSE = "a cycle mean or ratio"


@dataclass(frozen=True)
class OptimalCycle(Record):
    """A best cycle.

    Attributes:
        value: Its mean or ratio. With symbols it is a formula, and if the best cycle depends on
            their values, `cycle` and `arcs` are empty.
        cycle: Its nodes in order; an arc leads from the last back to the first.
        arcs: The position in the given list of the arc that leaves each node, which tells
            parallel arcs apart. None for a matrix.
    """

    value: sympy.Expr
    cycle: tuple[Hashable, ...]
    arcs: tuple[int, ...] | None


def max_cycle_mean(graph: GraphLike) -> OptimalCycle | None:
    """The cycle with the largest weight per arc, or None if there is no cycle.

    Args:
        graph: A tropical `Matrix`, or arcs (tail, head, weight) with any hashable nodes. Nested
            lists and arrays are arcs, one a row. A fourth item, the delay, is ignored. An arc
            whose weight is masked or −∞ is left out; for a smallest mean, that is +∞.

    >>> max_cycle_mean([("a", "b", 1), ("b", "a", 4), ("b", "b", 2)])
    OptimalCycle(value=5/2, cycle=('a', 'b'), arcs=(0, 1))
    """
    return _optimum(graph, None, 1, timed=False)


def min_cycle_mean(graph: GraphLike) -> OptimalCycle | None:
    """The cycle with the smallest weight per arc. See `max_cycle_mean`."""
    return _optimum(graph, None, -1, timed=False)


def max_cycle_ratio(graph: GraphLike, delays: Delays = None) -> OptimalCycle | None:
    """The cycle with the largest weight per delay, or None if there is no cycle.

    Args:
        graph: Arcs (tail, head, weight, delay), or a tropical matrix of weights. A delay is a
            rational from 0 up, and 1 where it is left out.
        delays: For a matrix of weights, a tropical matrix with the delay of each arc.

    Raises:
        CycleError: Some cycle has no delay, so that its ratio is not defined.
    """
    return _optimum(graph, delays, 1, timed=True)


def min_cycle_ratio(graph: GraphLike, delays: Delays = None) -> OptimalCycle | None:
    """The cycle with the smallest weight per delay. See `max_cycle_ratio`."""
    return _optimum(graph, delays, -1, timed=True)


def cycle_ratios(
    graph: GraphLike | Matrix[T], delays: Delays = None, *, largest: bool | None = None
) -> dict[Hashable, sympy.Expr]:
    """For each node, the best ratio among the cycles that it reaches along the arcs.

    The arguments are those of `max_cycle_ratio`. The best is the largest, except for a min-plus
    matrix, unless `largest` says otherwise. A node that reaches no cycle gets −∞, or else +∞.

    >>> cycle_ratios([("a", "a", 3, 2), ("b", "a", 0, 1), ("a", "c", 9, 1)])
    {'a': 3/2, 'b': 3/2, 'c': -oo}
    """
    if largest is None:
        largest = not (isinstance(graph, Matrix) and graph.semiring is MinPlus)
    sign = 1 if largest else -1
    problem = _read(graph, delays, sign, timed=True)
    _require_delays(problem)
    game = problem.graph
    nodes = np.arange(game.size) if problem.ends is None else np.union1d(*problem.ends)
    rates = rates_of(game, np.full(game.size, sign, np.int8)).items()
    values = {rate: problem.per_delay(rate._value) for rate in set(rates)}
    return dict(zip(problem.named(nodes.tolist()), (values[rates[i]] for i in nodes), strict=True))


class _Problem(NamedTuple):
    graph: Graph
    delay_denominator: int = 1
    labels: Array | None = None
    positions: Array | None = None
    ends: tuple[Array, Array] | None = None

    def per_delay(self, rate: Value) -> sympy.Expr:
        is_infinite = isinstance(rate, float)
        return to_expression(rate if is_infinite else times(self.delay_denominator, rate))

    def named(self, nodes: list[int]) -> Sequence[Hashable]:
        return nodes if self.labels is None else list(self.labels[nodes].tolist())


def _require_delays(problem: _Problem) -> None:
    graph = problem.graph
    if (graph.delays == 0).any():
        arcs = graph.with_arcs(graph.delays == 0)
        instant = best_cycle(Graph(arcs.starts, arcs.heads, np.zeros(len(arcs.heads), np.int64)))
        if instant is not None:
            cycle = problem.named(instant.nodes)
            from_one = problem.labels is None
            shown = route([node + 1 for node in instant.nodes] if from_one else cycle)
            raise CycleError(
                f"the cycle {shown}{' (rows counted from 1)' if from_one else ''} has no delay, "
                "so its ratio is not defined",
                tuple(cycle),
            )


def _optimum(given: GraphLike, delays: Delays, sign: int, timed: bool) -> OptimalCycle | None:
    problem = _read(given, delays, sign, timed)
    _require_delays(problem)
    graph = problem.graph
    if graph.is_symbolic:
        found = best_cycle_formula(graph, sign)
    else:
        best = best_cycle(graph if sign > 0 else graph.negated())
        found = best and (as_value(sign * best.rate), best.arcs)
    if not found:
        return None
    rate, arcs = found
    nodes = problem.named(graph.tails[arcs].tolist())
    places = None if problem.positions is None else tuple(problem.positions[arcs].tolist())
    return OptimalCycle(problem.per_delay(rate), tuple(nodes), places)


def _read(given: GraphLike | Matrix[T], delays: Delays, sign: int, timed: bool) -> _Problem:
    if isinstance(given, Matrix):
        return _read_matrices(given, delays)
    if delays is not None:
        raise SemiringTypeError("`delays` goes with a matrix; an arc has its delay as fourth item")
    labels, tails, heads, weights, times = read_arcs(given)
    # A weight that no best cycle can have, like a masked one, stands for no arc.
    semiring = MaxPlus if sign > 0 else MinPlus
    column = _column(semiring, weights, lambda k: f"the weight of arc {k + 1}")
    present = np.flatnonzero(column.filled_rows())
    graph = Graph.from_arcs(len(labels), tails[present], heads[present])
    order, positions = graph.weights, present[graph.weights]
    numbers = stacked_graph([(column, 0)], _PURPOSE, symbols=True)
    graph = replace(graph, weights=numbers.weights[order], denominator=numbers.denominator)
    problem = _Problem(graph, 1, labels, positions, (tails, heads))
    if not timed or times is None:
        return problem
    kept = times[present] if isinstance(times, np.ndarray) else [times[k] for k in present.tolist()]
    numerators, denominator = _delays(kept, lambda k: f"the delay of arc {present[k] + 1}")
    graph = replace(graph, delays=numerators[order])
    return problem._replace(graph=graph, delay_denominator=denominator)


def _read_matrices(weights: Matrix[Any], delays: Matrix[Any] | None) -> _Problem:
    graph = stacked_graph([(square_matrix(weights, _PURPOSE)._storage, 0)], _PURPOSE, symbols=True)
    if delays is None:
        return _Problem(graph)
    if square_matrix(delays, _PURPOSE).shape != weights.shape:
        raise weights._misfit(_PURPOSE, delays)
    rows, columns, values = with_precision(delays._storage, None).entries()
    # The last key matches no arc, and takes those that lie beyond all others.
    keys = np.append(rows * graph.size + columns, graph.size**2)
    wanted = graph.tails * graph.size + graph.heads
    found = np.searchsorted(keys, wanted)

    def place(arc: int) -> str:
        return f"the delay in row {graph.tails[arc] + 1}, column {graph.heads[arc] + 1}"

    for arc in np.flatnonzero(keys[found] != wanted)[:1]:
        raise SemiringValueError(f"{place(arc)} is not finite")
    given = [plain_value(item) for item in values.take(found, slice(None)).items()]
    numerators, denominator = _delays(given, place)
    return _Problem(replace(graph, delays=numerators), denominator)


def _column(semiring: type[T], values: Sequence[object] | Array, place: Place) -> Storage[T]:
    try:
        return from_flat(semiring, (len(values), 1), values, None, place)
    except BadValueError:
        # For the infinity that the semiring lacks, its own error would speak of a matrix.
        for k, value in enumerate(values):
            with suppress(BadValueError):
                if exact(value) == semiring._sign * math.inf:
                    raise SemiringValueError(f"{place(k)} is not finite") from None
        raise


def _delays(values: Sequence[object] | Array, place: Place) -> tuple[Array, int]:
    """Numerators and their denominator."""
    column = _column(MaxPlus, values, place)
    for k in np.flatnonzero(~column.filled_rows())[:1]:
        raise SemiringValueError(f"{place(k)} is not finite")
    numbers = stacked_graph([(column, 0)], _PURPOSE, symbols=True).scaled()
    if not numbers.is_rational:
        k = next(k for k, delay in enumerate(column.items()) if not delay.value.is_Rational)
        raise SemiringValueError(f"{place(k)} is not rational")
    for k in np.flatnonzero(numbers.weights < 0)[:1]:
        raise SemiringValueError(f"{place(k)} is negative")
    return numbers.weights, numbers.denominator
