"""The solver on networks with structure, in applications of M in float64 NumPy."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from bipartite import BipartiteSystem, TimedSystem, solve
from harness import Row, compare
from networks import FAMILIES, TUNED, network
from semiring import Matrix, MaxPlus, MinPlus

STEP = "one M in float64 NumPy"


def system_of(halves: Any) -> BipartiteSystem:
    matrices = []
    for semiring, (columns, weights) in zip((MaxPlus, MinPlus), halves, strict=True):
        rows = np.arange(columns.size) // columns.shape[1]
        triples = zip(
            rows.tolist(), columns.ravel().tolist(), weights.ravel().tolist(), strict=True
        )
        matrices.append(Matrix.from_triples(semiring, (len(columns),) * 2, triples))
    return BipartiteSystem(*matrices)


def _timed(halves: Any) -> TimedSystem:
    """One arc in a hundred has a delay of up to 10⁹, and the others of 1 to 3."""
    random, half = np.random.default_rng(0), len(halves[0][0])
    causes = np.concatenate([halves[0][0] + half, halves[1][0]])
    effects = np.arange(causes.size) // causes.shape[1]
    times = np.concatenate([weights for _, weights in halves]).ravel()
    tokens = random.integers(1, np.where(random.random(causes.size) < 0.01, 10**9, 4))
    arcs = np.stack([causes.ravel(), effects, times, tokens], 1)
    return TimedSystem.from_arcs(arcs, min_nodes=range(half, 2 * half))


def _row(task: str, halves: Any, target: int | None, system: Any = None) -> Row:
    system = system or system_of(halves)
    (a, A), (b, B) = ((columns, weights.astype(float)) for columns, weights in halves)
    u, w = np.random.default_rng(0).random((2, len(a)))
    return compare(
        f"`solve`, {task}",
        STEP,
        lambda: solve(system),
        lambda: np.concatenate([(A + w[a]).max(axis=1), (B + u[b]).min(axis=1)]),
        lambda ours, theirs: len(ours.cycle_time) == len(theirs),  # `solve` checks its own answer.
        at_most=target,
        seconds=2,
    )


def networks() -> Iterator[Row]:
    for name in FAMILIES:
        yield _row(f"{name}, 10⁵ variables", network(name, 10**5), 40 if name == "random" else 200)


def varied_networks() -> Iterator[Row]:
    for name in ("random", "ring", "local", "torus"):
        for weights in ("tied", "skewed"):
            yield _row(f"{name}, {weights} weights", network(name, 10**5, 1, weights), None)
        yield _row(f"{name}, shuffled", network(name, 10**5, 1, shuffled=True), None)
        halves = network(name, 10**5, 1)
        yield _row(f"{name}, long delays", halves, None, _timed(halves))


def large_networks() -> Iterator[Row]:
    for name in TUNED:
        yield _row(f"{name}, 10⁶ variables", network(name, 10**6), 1000)


def wide_networks() -> Iterator[Row]:
    cases = [(name, "full-precision") for name in TUNED]
    cases += [(name, "thirds") for name in ("random", "ring", "local")]
    cases += [(name, "two-scale") for name in ("random", "local", "torus")]
    for name, weights in cases:
        small, wide = (system_of(network(name, 10**5, 0, each)) for each in ("uniform", weights))
        yield compare(
            f"`solve`, {name}, 10⁵ variables, {weights} entries",
            "the same with small entries",
            lambda: solve(wide),
            lambda: solve(small),
            lambda ours, theirs: len(ours.offset) == len(theirs.offset),
            at_most=10,
            seconds=2,
        )
