"""The solver on networks with structure, and on hard games."""

from __future__ import annotations

import os
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from bipartite import BipartiteSystem, TimedSystem, solve
from games import read_game, read_nodes
from harness import Row, compare, duration, figure, verdict
from networks import FAMILIES, TUNED, network
from processes import measure, python
from semiring import Matrix, MaxPlus, MinPlus

STEP = "one M in float64 NumPy"
_PATIENCE = 60


def system_of(halves: Any) -> BipartiteSystem:
    matrices = []
    for semiring, (columns, weights) in zip((MaxPlus, MinPlus), halves, strict=True):
        places = np.arange(columns.size) // columns.shape[1], columns.ravel()
        shape = (len(columns),) * 2
        matrices.append(Matrix.from_entries(semiring, shape, *places, weights.ravel()))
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
        yield _row(f"{name}, 10⁶ variables", network(name, 10**6), None)


def _ends(setup: str, seconds: float) -> bool:
    """Whether a new process solves the `system` that the code builds within so many seconds."""
    try:
        python("-c", f"from bipartite import solve; {setup}; solve(system)", timeout=seconds)
    except subprocess.TimeoutExpired:
        return False
    return True


def hard_games() -> Iterator[Row]:
    """The variable GAMES names a folder of parity games in PGSolver's format."""
    for path in sorted(Path(os.environ.get("GAMES", "games")).resolve().glob("*.pg")):
        task, peer = f"`solve`, the parity game {path.stem}", "one M on lists of integers"
        if not _ends(f"import games; system = games.read_game({str(path)!r})", _PATIENCE):
            yield Row(task, peer, ours=f"> {_PATIENCE} s")
            continue
        system, nodes = read_game(str(path)), read_nodes(str(path))
        x = dict.fromkeys(nodes, 1)
        yield compare(
            task,
            peer,
            lambda: solve(system),
            lambda: [best(weight + x[j] for j in heads) for best, weight, heads in nodes.values()],
            lambda ours, theirs: len(ours.cycle_time) == len(theirs),
            seconds=2,
        )


def _beside_ring(ring: tuple[int, int, str], other: tuple[int, int, str], target: float) -> Row:
    """Each ring is its number of variables, its seed and its kind of weights."""
    task, peer = ("ring of {:,}, seed {}, {} weights".format(*each) for each in (ring, other))
    setup = f"from structured import *; system = system_of(network('ring', *{ring}))"
    if not _ends(setup, 10):
        return Row(f"`solve`, {task}", peer, ours="> 10 s", target=f"≤ {target}: {verdict(False)}")
    first, second = (system_of(network("ring", *each)) for each in (ring, other))
    return compare(
        f"`solve`, {task}",
        peer,
        lambda: solve(first),
        lambda: solve(second),
        lambda ours, theirs: (len(ours.offset), len(theirs.offset)) == (ring[0], other[0]),
        at_most=target,
        seconds=1,
    )


def cliffs_of_networks() -> Iterator[Row]:
    for name in ("ring", "random"):
        setup = f"from structured import *; system = system_of(network({name!r}, 10**5))"
        with tempfile.TemporaryDirectory() as cache:
            first, later = (
                measure(setup, "solve(system)", 1, NUMBA_CACHE_DIR=cache)[0] for _ in range(2)
            )
        yield Row(
            f"the first `solve` after an install, {name}, 10⁵ variables",
            "the first in a later process",
            ours=duration(first),
            theirs=duration(later),
            ratio=f"{figure(first / later)}× the time",
            target=f"< 4 s: {verdict(first < 4)}",
        )
    solve(system_of(network("ring", 20_000, 0, "full-precision")))  # No limit counts compiling.
    for size in (500, 2_000, 8_000):
        yield _beside_ring((size, 0, "uniform"), (20_000, 0, "uniform"), 1)
    yield _beside_ring((8_000, 0, "fractions"), (80_000, 0, "fractions"), 1)
    for seed in range(3):
        yield _beside_ring((80_000, seed, "mixed"), (80_000, seed, "uniform"), 10)


def two_scales() -> Iterator[Row]:
    for seed in range(5):
        small, wide = (
            system_of(network("ring", 10**5, seed, each)) for each in ("uniform", "two-scale")
        )
        yield compare(
            f"`solve`, ring of two scales, 10⁵ variables, seed {seed}",
            "the ordinary ring",
            lambda: solve(wide),
            lambda: solve(small),
            lambda ours, theirs: len(ours.offset) == len(theirs.offset),
            at_most=5,
            seconds=2,
        )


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
