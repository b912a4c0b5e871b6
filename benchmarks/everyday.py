"""Small systems and fractions, beside what a user would write in a few lines of Python."""

from __future__ import annotations

import random
import tracemalloc
from collections.abc import Iterator
from fractions import Fraction

from bipartite import BipartiteSystem, latin, latin_algorithm, power_algorithm, solve
from harness import Row, compare

Rows = list[list[int]]


def step(A: Rows, B: Rows, x: tuple[int, ...]) -> tuple[int, ...]:
    u, w = x[: len(A)], x[len(A) :]
    maxima = [max(a + y for a, y in zip(row, w, strict=True)) for row in A]
    return (*maxima, *[min(b + y for b, y in zip(row, u, strict=True)) for row in B])


def plain_latin(A: Rows, B: Rows) -> tuple[int, ...]:
    """Twice the eigenvector, so that all numbers are whole."""
    twice = max(A[0]) + min(B[0])
    A, B = ([[2 * entry - twice for entry in row] for row in M] for M in (A, B))
    x, seen = (0,) * (2 * len(A)), {}
    while x not in seen:
        seen[x], x = len(seen), step(A, B, x)
    v = tuple(map(max, zip(*list(seen)[seen[x] :], strict=True)))
    while (image := step(A, B, v)) != v:
        v = image
    return v


def plain_power(A: Rows, B: Rows) -> tuple[Fraction, ...]:
    x, seen = (0,) * (2 * len(A)), {}
    while (ray := tuple(entry - x[0] for entry in x)) not in seen:
        seen[ray], x = (len(seen), x), step(A, B, x)
    s, first = seen[ray]
    period, gain = len(seen) - s, x[0] - first[0]
    A, B = ([[period * entry - gain for entry in row] for row in M] for M in (A, B))
    raised = (
        [period * e + (len(seen) - 1 - k) * gain for e in y] for k, y in list(seen.values())[s:]
    )
    v = tuple(map(max, zip(*raised, strict=True)))
    while (image := step(A, B, v)) != v:
        v = image
    return tuple(Fraction(entry, period) for entry in v)


def latin_experiment() -> Iterator[Row]:
    """The paper's experiment: 20 random Latin pairs, built from lists."""
    for algorithm, plain, unit in (
        (latin_algorithm, plain_latin, 2),
        (power_algorithm, plain_power, 1),
    ):
        for order, target in ((4, 6), (16, 1), (32, 0.33)):
            systems = (latin.random_system(order, seed=seed) for seed in range(20))
            pairs = [[M.to_integers()[0].tolist() for M in (each.A, each.B)] for each in systems]
            yield compare(
                f"build and {algorithm.__name__}, 20 pairs of order {order}",
                "the same on lists of integers",
                lambda: [algorithm(BipartiteSystem(A, B)) for A, B in pairs],
                lambda: [plain(A, B) for A, B in pairs],
                lambda runs, vectors: (
                    [[unit * x for x in run.eigenvector.to_numbers()] for run in runs]
                    == list(map(list, vectors))
                ),
                at_most=target,
                seconds=2,
            )


def unlike_denominators() -> Iterator[Row]:
    for largest in (10**3, 10**6):
        draw = random.Random(0).randint
        A, B = (
            [[Fraction(draw(1, largest), draw(1, largest)) for _ in range(100)] for _ in range(100)]
            for _ in "AB"
        )
        x = tuple(A[0] + B[0])
        tracemalloc.start()
        solve(BipartiteSystem(A, B))
        megabytes = tracemalloc.get_traced_memory()[1] >> 20
        tracemalloc.stop()
        yield compare(
            f"build and solve, order 100, denominators to {largest:,} ({megabytes} MB)",
            "one step of M on lists of Fractions",
            lambda: solve(BipartiteSystem(A, B)),
            lambda: step(A, B, x),
            lambda answer, _: (
                step(A, B, v := tuple(answer.eigenvector.to_numbers()))
                == tuple(entry + answer.cycle_time.to_numbers()[0] for entry in v)
            ),
            at_most=20,
            seconds=2,
        )
