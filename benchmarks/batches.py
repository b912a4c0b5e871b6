"""`solve_batch` beside a loop of `solve`, which is timed on a sample."""

from __future__ import annotations

import time
from collections.abc import Iterator

import numpy as np

from bipartite import BipartiteSystem, SeparatedSystem, latin, solve, solve_batch
from harness import THREADS, Row, Timed, compare
from semiring import MaxPlus

_COUNT, _SAMPLE = 10**5, 1_000


def batches() -> Iterator[Row]:
    random = np.random.default_rng(0)
    squares = np.array([each.tolist() for each in latin.all_squares(MaxPlus, 4)], int)

    def entries(order: int) -> np.ndarray:
        return random.integers(0, 100, (_COUNT, order, order))

    def with_gaps(infinity: float) -> np.ndarray:
        is_gap = (random.random((_COUNT, 4, 4)) < 0.4) & (np.eye(4) == 0)
        return np.where(is_gap, infinity, entries(4) / 10)

    some_wide = np.where(random.random((_COUNT, 1, 1)) < 0.001, 2**55, 1) * entries(4)
    cases = {
        "Latin pairs of order 4": random.choice(squares, (2, _COUNT)),
        "random pairs of order 4": (entries(4), entries(4)),
        "such pairs of decimals, ε and τ": (with_gaps(-np.inf), with_gaps(np.inf)),
        "such pairs, one in 1,000 of 62 bits": (some_wide, entries(4)),
        "such pairs of 17-digit floats": random.random((2, _COUNT, 4, 4)),
        "separated systems of order 3": [entries(3) for _ in "ABCD"],
    }
    for name, arrays in cases.items():
        kind = BipartiteSystem if len(arrays) == 2 else SeparatedSystem

        def loop() -> Timed:
            start, sample = time.perf_counter(), (each[:_SAMPLE] for each in arrays)
            rates = [solve(kind(*matrices)).cycle_time for matrices in zip(*sample, strict=True)]
            return Timed((time.perf_counter() - start) * _COUNT / _SAMPLE, rates)

        yield compare(
            f"10⁵ {name}",
            f"a loop of `solve`, scaled from {_SAMPLE:,} systems",
            lambda: solve_batch(kind, *arrays),
            loop,
            lambda ours, theirs: [each.cycle_time for each in ours[:_SAMPLE]] == theirs,
            threads=(THREADS, 1),
            faster=1,
            seconds=2,
        )
