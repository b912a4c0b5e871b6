"""Cones, two-sided systems and all eigenvectors."""

from __future__ import annotations

import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from itertools import product

import numpy as np

from bipartite import BipartiteSystem, another_eigenvector, eigenvectors, latin, solve
from harness import Row, Timed, compare, duration, integers
from networks import network
from semiring import Cone, Matrix, MaxPlus, Vector, linalg
from structured import system_of

_RELATIONS = {"inequalities": "<=", "equations": "=="}
# polymake takes the greater side first. The first call loads its code, and is not timed.
_POLYMAKE = """
use application "tropical"; use Time::HiRes;
sub sides {{ return map {{ new Matrix<TropicalNumber<Max>>($_) }} @_; }}
extremals_from_halfspaces(sides([[0, 1]], [[1, 0]]));
my @sides = sides({greater}, {lesser}); my $start = Time::HiRes::time();
my $found = extremals_from_halfspaces(@sides);
print Time::HiRes::time() - $start, "\\n", $found;
"""


def _polymake(lesser: np.ndarray, greater: np.ndarray) -> Timed:
    with tempfile.NamedTemporaryFile("w", suffix=".pl") as script:
        print(
            _POLYMAKE.format(lesser=lesser.tolist(), greater=greater.tolist()),
            file=script,
            flush=True,
        )
        command = ["timeout", "--signal=KILL", "120", "polymake", "--no-config", "--script"]
        output = subprocess.run([*command, script.name], capture_output=True, text=True, check=True)
    seconds, *lines = output.stdout.strip().split("\n")
    return Timed(float(seconds), [Vector(MaxPlus, line.split()) for line in lines])


def _same_rays(cone: Cone[MaxPlus], rays: list[Vector[MaxPlus]]) -> bool:
    firsts = (ray[int(ray.filled_rows().argmax())] for ray in rays)
    scaled = {ray.scale(first.inverse()) for ray, first in zip(rays, firsts, strict=True)}
    return scaled == set(cone.generators.T)


def cones() -> Iterator[Row]:
    for count, seed in ((4, 0), (4, 1), (6, 0), (6, 1)) if shutil.which("polymake") else ():
        a, b = np.random.default_rng(seed).integers(0, 100, (2, count, 10))
        A, B = Matrix(MaxPlus, a), Matrix(MaxPlus, b)
        found = Cone.from_inequalities(A, B).generators.shape[1]
        theirs = _polymake(a, b)  # One run must do, since it takes so long.
        yield compare(
            f"the {found} generators of {count} inequalities in 10 unknowns",
            "polymake `extremals_from_halfspaces`",
            lambda: Cone.from_inequalities(A, B),
            lambda: theirs,
            _same_rays,
            faster=100,
            seconds=0,
        )


def _four_a_row(rows: int, size: int, seed: int) -> Matrix[MaxPlus]:
    columns = np.random.default_rng(seed + 2).integers(0, size, 4 * rows)
    values = Vector(MaxPlus, integers(4 * rows, seed=seed))
    return Matrix.from_entries(MaxPlus, (rows, size), np.arange(4 * rows) // 4, columns, values)


def _scattered(rows: int, size: int, seed: int) -> Matrix[MaxPlus]:
    return Matrix.random(MaxPlus, (rows, size), seed=seed, values=range(10**6), density=4 / size)


def two_sided() -> Iterator[Row]:
    size = 10**5
    layouts = {"4 entries a row": _four_a_row, "scattered entries": _scattered}
    for rows in (size // 2, size, 2 * size):
        system = system_of(network("random", 2 * rows))
        for layout, (noun, relation) in product(layouts, _RELATIONS.items()):
            A, B = (layouts[layout](rows, size, seed) for seed in (0, 1))
            yield compare(
                f"`two_sided`, {rows:,} {noun} in 10⁵ unknowns, {layout}",
                "`solve` on as many entries",
                lambda: linalg.two_sided(A, B, relation),
                lambda: solve(system),
                lambda ours, _: ours.x is None or A @ ours.x <= B @ ours.x,
                at_most=3,
                seconds=2,
            )
    system = system_of(network("random", size))
    vector = solve(system).eigenvector
    yield compare(
        "`another_eigenvector`, random, 10⁵ variables",
        "`solve`",
        lambda: another_eigenvector(system, vector),
        lambda: solve(system),
        lambda ours, theirs: ours is None or system.is_eigenpair(theirs.eigenvalue, ours),
        seconds=2,
    )


def cells() -> Iterator[Row]:
    """Of 20 systems each, the median and the longest time."""
    families = {
        f"Latin pairs of order {n}": [latin.random_system(n, seed=k) for k in range(20)]
        for n in (10, 20, 30, 50)
    }
    for n in (6, 9, 12):
        draws = (np.random.default_rng(k).integers(0, 3, (2, n, n)) for k in range(20))
        families[f"order {n}, entries 0 to 2"] = [BipartiteSystem(*each) for each in draws]
    for name, systems in families.items():
        ours, counts, theirs = [], [], []
        for system in systems:
            start = time.perf_counter()
            counts.append(len(eigenvectors(system).cells))
            middle = time.perf_counter()
            solve(system)
            ours.append(middle - start)
            theirs.append(time.perf_counter() - middle)
        times = f"{duration(statistics.median(ours))}, at most {duration(max(ours))}"
        task = f"`eigenvectors`, {name}, up to {max(counts)} cells"
        yield Row(task, "`solve`", "1 : 1", times, duration(statistics.median(theirs)))
