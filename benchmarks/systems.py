"""The iterations, the solver, cycle means and Latin pairs."""

from __future__ import annotations

import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from operator import mul
from pathlib import Path
from typing import Any

import numpy as np

from bipartite import BipartiteSystem, Solution, latin, latin_algorithm, power_algorithm, solve
from harness import Row, Timed, compare, csr, integers, numpy_map, random_columns
from semiring import Matrix, MaxTimes, MinPlus, MinTimes, linalg

STEP = "one M in float64 NumPy"


def numpy_power(
    a: np.ndarray, b: np.ndarray, x: np.ndarray, key: Any = tuple
) -> tuple[float, int, np.ndarray]:
    """The published power algorithm: the eigenvalue, r and an eigenvector."""
    orbit: list[np.ndarray] = []
    seen: dict[object, int] = {}
    while (shape := key(x - x[0])) not in seen:
        seen[shape] = len(orbit)
        orbit.append(x)
        x = numpy_map(a, b, x)
    s, r = seen[shape], len(orbit)
    rate = (x[0] - orbit[s][0]) / (r - s)
    v = np.max([(r - 1 - k) * rate + orbit[k] for k in range(s, r)], axis=0)
    while np.abs((image := numpy_map(a, b, v)) - v - rate).max() > 1e-3:
        v = image
    return rate, r, v


def power() -> Iterator[Row]:
    a, b = integers(2, 500, 500).astype(float)
    system = BipartiteSystem(a, b)
    yield compare(
        "power algorithm, dense 500×500, the whole run",
        "the same loop in NumPy",
        lambda: power_algorithm(system),
        lambda: numpy_power(a, b, np.zeros(1000), np.ndarray.tobytes),
        lambda run, theirs: (float(run.eigenvalue), run.transient + run.period) == theirs[:2],
        faster=5,
    )


def small() -> Iterator[Row]:
    pairs = [[each.tolist() for each in integers(2, 4, 4, seed=seed) % 10] for seed in range(100)]
    yield compare(
        "100 systems of order 4, built from lists and solved",
        "power algorithm in NumPy",
        lambda: [solve(BipartiteSystem(a, b)).eigenvalue for a, b in pairs],
        lambda: [
            numpy_power(np.array(a, float), np.array(b, float), np.zeros(8))[0] for a, b in pairs
        ],
        lambda ours, theirs: list(map(float, ours)) == theirs,
        at_most=5,
    )


def _holds_in_floats(answer: Solution, step: Any) -> bool:
    rates = answer.cycle_time.to_numpy(float)
    far = answer.offset.to_numpy(float) + 10**4 * rates
    return np.allclose(step(far), far + rates, rtol=0, atol=1e-3)


def sparse_system(size: int, seed: int) -> tuple[BipartiteSystem, Any]:
    """A random system with 4 entries a row, and its map in NumPy."""
    half = size // 2
    columns = [random_columns(half, 4, 2 * seed + k) for k in (0, 1)]
    weights = integers(2, half, 4, seed=100 + seed)
    (j, i), (a, b) = (each.ravel() for each in columns), weights.reshape(2, -1).astype(float)
    starts = np.arange(0, 4 * half, 4)

    def step(x: np.ndarray) -> np.ndarray:
        u, w = x[:half], x[half:]
        return np.concatenate(
            [np.maximum.reduceat(a + w[j], starts), np.minimum.reduceat(b + u[i], starts)]
        )

    return BipartiteSystem(*map(csr, columns, weights)), step


def solver() -> Iterator[Row]:
    a, b = integers(2, 2000, 2000).astype(float)
    problems = [("dense 2000×2000", 50, [(BipartiteSystem(a, b), lambda x: numpy_map(a, b, x))])]
    # The time varies from one random game to the next, so several are averaged where that is quick.
    problems.append(
        ("sparse, 10⁵ variables, mean of 5", 100, [sparse_system(10**5, k) for k in range(5)])
    )
    problems.append(("sparse, 10⁶ variables", 300, [sparse_system(10**6, 0)]))
    for name, limit, games in problems:
        x = integers(games[0][0].size).astype(float)
        yield compare(
            f"`solve`, {name}",
            STEP,
            lambda: [solve(system) for system, _ in games],
            lambda: [step(x) for _, step in games],
            lambda ours, _: all(map(_holds_in_floats, ours, (step for _, step in games))),
            at_most=limit,
        )


def cycle_mean() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        driver, source = Path(folder, "driver"), Path(__file__).with_name("lemon_driver.cpp")
        with suppress(FileNotFoundError):
            command = ["g++", "-O3", "-march=native", str(source), "-o", str(driver), "-llemon"]
            subprocess.run(command, capture_output=True, check=False)
        if not driver.exists():
            yield Row("smallest cycle mean", "LEMON", target="skipped: needs g++ and liblemon-dev")
            return
        for size, name in ((10**5, "10⁵"), (10**6, "10⁶")):
            yield _against_lemon(driver, size, name)


def _against_lemon(driver: Path, size: int, name: str) -> Row:
    heads, weights = random_columns(size, 4, 1), integers(size, 4)
    arcs = np.column_stack([np.repeat(np.arange(size), 4), heads.ravel(), weights.ravel()])
    graph = driver.with_name("graph.txt")
    np.savetxt(graph, arcs, "%d", header=f"{size} {len(arcs)}", comments="")
    A, pipe = Matrix(MinPlus, csr(heads, weights)), subprocess.PIPE
    with subprocess.Popen([driver, graph], stdin=pipe, stdout=pipe, text=True) as lemon:

        def theirs() -> Timed:
            print(file=lemon.stdin, flush=True)
            seconds, cost, length = lemon.stdout.readline().split()
            return Timed(float(seconds), Fraction(int(cost), int(length)))

        return compare(
            f"smallest cycle mean, {name} nodes of 4 arcs",
            "LEMON `HowardMmc`",
            lambda: linalg.min_cycle_mean(A),
            theirs,
            lambda ours, mean: ours.value == mean,
            faster=2,
        )


def latin_pairs() -> Iterator[Row]:
    pair = latin.random_system(2000, seed=0)
    a, b, x = pair.A.to_numpy(float), pair.B.to_numpy(float), np.zeros(4000)

    def analyse() -> tuple[Any, Any]:
        system = BipartiteSystem(pair.A, pair.B)  # A new one, whose check is not remembered.
        vectors = (latin.trivial_eigenvector(system), *latin.nontrivial_eigenvectors(system))
        return latin.eigenvalue(system), vectors

    def agree(ours: tuple[Any, Any], _: object) -> bool:
        arrays = [vector.to_numpy(float) for vector in ours[1]]
        return all(np.array_equal(numpy_map(a, b, v), v + float(ours[0])) for v in arrays)

    task = "Latin pair of order 2000: check, eigenvalue, eigenvectors"
    yield compare(task, STEP, analyse, lambda: numpy_map(a, b, x), agree, at_most=20)
    for order in (4, 30):
        runs = [
            (latin.random_system(order, seed=k), integers(2 * order, seed=k) % order)
            for k in range(20)
        ]
        yield compare(
            f"Latin algorithm, 20 pairs of order {order}, random starts",
            "`bipartite.power_algorithm`",
            lambda: [latin_algorithm(system, start=start).eigenvalue for system, start in runs],
            lambda: [power_algorithm(system, start=start).eigenvalue for system, start in runs],
            list.__eq__,
        )


def max_times() -> Iterator[Row]:
    for seed in (0, 1):
        a, b = np.random.default_rng(seed).integers(1, 1_000, (2, 100, 100)).tolist()
        system = BipartiteSystem(Matrix(MaxTimes, a), Matrix(MinTimes, b))
        a, b = ([list(map(Fraction, row)) for row in rows] for rows in (a, b))
        x = [Fraction(k % 7 + 1, k % 5 + 1) for k in range(100)]
        yield compare(
            f"solve, a dense max-times pair of order 100, draw {seed + 1}",
            "one step of M on lists of Fractions",
            lambda: solve(system),
            lambda: [best(map(mul, row, x)) for best, A in ((max, a), (min, b)) for row in A],
            lambda answer, image: (
                system(x + x).to_numbers() == image
                and system.is_eigenpair(answer.eigenvalue, answer.eigenvector)
            ),
            at_most=50,
            seconds=3,
        )
