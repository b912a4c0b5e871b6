"""Solve a mean-payoff game on a graph, exactly: choose where to start, and who leads."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from semiring._runtime.arrays import Array, run_all
from semiring._runtime.kernel import can_compile
from semiring._symbolic.reals import Real
from semiring.games.graph import Graph
from semiring.games.heuristics.initial_policy import Guess, Report, shortened
from semiring.games.iteration import Iteration
from semiring.games.outcome import Outcome

_ARCS_WORTH_A_GUESS = 1 << 14
_MAX_ALONE = np.zeros(0, np.int8)
# Exact rounds from `Guess.steered`, before falling back on `Guess.discounted`.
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

    `signs` is 1 at Max's nodes and -1 at Min's; without it, Max owns all. `choice` is where to
    start. With Max alone, a cycle that it does not hold is only ever taken for a greater rate.
    """
    if graph.is_real:
        graph = replace(graph, weights=np.fromiter(map(Real.of, graph.weights), object))
        if choice is None:  # Nearby rationals give the first choices.
            nearby = shortened(np.array([weight.middle for weight in graph.weights], object), 36)
            choice = solve_game(replace(graph, weights=nearby), signs, None, report).choice
    arcs = len(graph.heads)
    if choice is None and arcs >= _ARCS_WORTH_A_GUESS and arcs > graph.size and can_compile():
        guess = Guess(graph, signs)
        choice = guess.steered()
        if (signs < 0).any():
            trial = None if choice is None else Iteration(graph, signs, choice)
            if trial and trial.run(report, _ROUNDS_ON_TRIAL):
                return trial.outcome()
            choice = guess.discounted(report)
    return _race(graph, signs, graph.starts[:-1] if choice is None else choice, report)


def _race(graph: Graph, signs: Array, choice: Array, report: Report) -> Outcome:
    """Min leads the iteration. If that takes long, a second one with Max in the lead joins in.

    A game that is hard for one player to lead is mostly easy for the other. The two keep step, so
    the winner does not depend on the threads.
    """
    first = Iteration(graph, signs, choice)
    if first.run(report, _ROUNDS_ALONE if len(signs) else None):
        return first.outcome()
    mirror = Iteration(graph.negated(), -signs, choice)
    while not (first.is_done or mirror.is_done):
        report(first.solved, graph.size)
        run_all(Iteration.stride, [first, mirror])
    if first.is_done:
        return first.outcome()
    found = mirror.outcome()
    return replace(found, graph=graph, offset=-found.offset, numerator=-found.numerator)


def solve_blocks(graph: Graph, signs: Array, ends: Array, report: Report) -> Outcome:
    """Solve small games, which need no guess, in turn. Game k has the nodes up to `ends[k]`."""
    if len(ends) == 1:
        return solve_game(graph, signs, None, report)
    iteration = Iteration(graph, signs, graph.starts[:-1], ends)
    iteration.run(report)
    return iteration.outcome()
