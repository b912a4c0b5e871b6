"""Timed systems: large event graphs, and long runs."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from bipartite import read, solve
from harness import Row, compare, integers
from semiring import Matrix, MaxPlus, StateSpace, linalg


def event_graph() -> Iterator[Row]:
    size = 250_000
    causes, effects = integers(4 * size) % size, np.arange(4 * size) // 4
    tokens = integers(4 * size, seed=2) % 3 + (causes >= effects)
    arcs = np.stack([causes, effects, integers(4 * size, seed=1), tokens], 1)
    best = linalg.max_cycle_ratio(arcs).value
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "arcs.csv")
        for events, form, kind in (("numbered", "%d", float), ("named", "e%d", str)):
            np.savetxt(
                path, arcs, f"{form},{form},%d,%d", header="from,to,time,tokens", comments=""
            )
            yield compare(
                f"`read` and `solve`, an event graph of 10⁶ arcs in CSV, {events} events",
                "`numpy.loadtxt`",
                lambda: solve(read(path)),
                lambda: np.loadtxt(path, kind, delimiter=",", skiprows=1),
                lambda ours, theirs: max(ours.cycle_time).value == best and len(theirs) == 10**6,
                at_most=10,
            )


def long_runs() -> Iterator[Row]:
    """Ten times the steps should take ten times as long."""
    plant = StateSpace(
        *(Matrix(MaxPlus, integers(*shape) % 9) for shape in ((8, 8), (8, 1), (1, 8)))
    )
    system = read(Path(__file__).parents[1] / "tests" / "cases" / "files" / "timed" / "line.txt")
    times = np.arange(50_000) * 9
    tasks = {
        "`TimedSystem.simulate`": lambda steps: system.simulate(inputs=times[:steps]),
        "`StateSpace.simulate`": lambda steps: plant.simulate(times[:steps]).outputs,
        "`StateSpace.latest_inputs`": lambda steps: plant.latest_inputs(times[:steps]).x,
    }
    for name, task in tasks.items():
        yield compare(
            f"{name}, 50,000 steps",
            "the same, 5,000 steps",
            lambda: task(50_000),
            lambda: task(5_000),
            lambda long, short: long[:4_000] == short[:4_000],
            at_most=13,
        )
