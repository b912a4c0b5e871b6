"""Solve a mean-payoff game on a graph, exactly: choose the initial policy, and who leads."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from semiring._runtime.arrays import Array, run_all
from semiring._runtime.kernel import can_compile
from semiring._runtime.progress import Report
from semiring._symbolic.reals import Real
from semiring.games.graph import Graph
from semiring.games.heuristics.initial_policy import FloatGame, shortened
from semiring.games.iteration import Iteration
from semiring.games.outcome import Outcome
from semiring.scalars.groups import logarithm

_ARCS_WORTH_A_HEURISTIC = 1 << 14
# A smaller game gets one too, once its exact rounds have visited so many nodes.
_VISITS_WORTH_A_HEURISTIC = 1 << 17
_NEARBY_BITS = 36
_MAX_ALONE = np.zeros(0, np.int8)
# Exact rounds from the policy of relative value iteration, before discounted games are tried.
_ROUNDS_ON_TRIAL = 16
# A game that outlasts so many rounds is hard.
_ROUNDS_ALONE = 48


def solve_game(
    graph: Graph,
    signs: Array = _MAX_ALONE,
    choice: Array | None = None,
    report: Report = lambda done, total: None,
) -> Outcome:
    """Every node must have an arc, and every cycle a positive delay.

    `signs` is 1 at Max's nodes and -1 at Min's; without it, Max owns all. `choice` is the initial
    policy. With Max alone, a new cycle is only ever taken for a greater rate.
    """
    if graph.is_real:
        graph = replace(graph, weights=np.fromiter(map(Real.of, graph.weights), object))
    if choice is None and not graph.is_rational:
        choice = solve_game(replace(graph, weights=_nearby(graph)), signs, None, report).choice
    starts = _initial_policies(graph, signs, report) if choice is None else [(choice, math.inf)]
    outcomes = (_race(graph, signs, policy, rounds, report) for policy, rounds in starts)
    return next(filter(None, outcomes))


def _initial_policies(graph: Graph, signs: Array, report: Report) -> Iterator[tuple[Array, float]]:
    """The cheapest first, each with the exact rounds that it may take before the next is tried."""
    arcs, first_arcs = len(graph.heads), graph.starts[:-1]
    if arcs < _ARCS_WORTH_A_HEURISTIC:
        yield first_arcs, _VISITS_WORTH_A_HEURISTIC // graph.size
    if arcs == graph.size or not can_compile():
        yield first_arcs, math.inf
    floats = FloatGame(graph, signs if len(signs) else np.ones(graph.size, np.int8))
    if (choice := floats.relative_policy()) is not None:
        yield choice, _ROUNDS_ON_TRIAL if (signs < 0).any() else math.inf
    yield floats.discounted_policy(report), math.inf


def _nearby(graph: Graph) -> Array:
    """Integers in about the proportions of irrational weights, which give the initial policy."""
    if graph.is_real:
        return shortened(
            np.array([weight.middle for weight in graph.weights], object), _NEARBY_BITS
        )
    floats = np.array([logarithm(weight.scalar) for weight in graph.weights], float)
    return np.asarray(floats / (abs(floats).max() or 1) * 2**_NEARBY_BITS, np.int64)


def _race(
    graph: Graph, signs: Array, choice: Array, rounds: float, report: Report
) -> Outcome | None:
    """Min leads, and Max replies. If that takes long, a second iteration joins in, led by Max.

    A game that is hard for one player to lead is mostly easy for the other. The two keep step, so
    the winner does not depend on the threads. Returns None if so many rounds do not suffice.
    """
    first = Iteration(graph, signs, choice)
    if first.run(report, min(rounds, _ROUNDS_ALONE) if len(signs) else rounds):
        return first.outcome()
    if first.rounds >= rounds:
        return None
    mirror = Iteration(graph.negated(), -signs, choice)
    while not (first.is_done or mirror.is_done):
        if first.rounds >= rounds:
            return None
        report(first.solved, graph.size)
        run_all(Iteration.advance, [first, mirror])
    if first.is_done:
        return first.outcome()
    found = mirror.outcome()
    return replace(found, graph=graph, offset=-found.offset, numerator=-found.numerator)


def solve_blocks(graph: Graph, signs: Array, ends: Array, report: Report) -> Outcome:
    """Solve small games in turn, with no heuristic. Game k has the nodes up to `ends[k]`."""
    if len(ends) == 1:
        return solve_game(graph, signs, None, report)
    iteration = Iteration(graph, signs, graph.starts[:-1], ends)
    iteration.run(report)
    return iteration.outcome()
