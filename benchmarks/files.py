"""Reading files."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import bipartite
from bipartite import BipartiteSystem
from harness import Row, Timed, compare, integers
from semiring import Matrix, MaxPlus

ROOT = Path(__file__).parents[1]
FIRST_RELEASE = "417e752"
_READ = """
import sys, time
from bipartite import read
start = time.perf_counter()
system = read(sys.argv[1])
print(time.perf_counter() - start, hash(tuple(system(range(system.size)).tolist())))
"""


def reading() -> Iterator[Row]:
    a, b = integers(2, 1000, 1000)
    expected = BipartiteSystem(Matrix(MaxPlus, a), b)
    with tempfile.TemporaryDirectory() as folder:
        tables, script = [Path(folder, f"{name}.csv") for name in "AB"], Path(folder, "system.m")
        for path, values in zip(tables, (a, b), strict=True):
            np.savetxt(path, values, "%d", delimiter=",")
        bipartite.write(expected, script)
        for name, paths in (("two CSV files", tables), ("a MATLAB script", [script])):
            yield compare(
                f"`read`, two 1000×1000 matrices in {name}",
                "`numpy.loadtxt` on the CSV files",
                lambda: bipartite.read(*paths),
                lambda: [np.loadtxt(path, delimiter=",") for path in tables],
                lambda ours, theirs: ours == BipartiteSystem(*theirs) == expected,
                at_most=3,
            )
        yield compare(
            "`read`, one 1000×1000 matrix in a CSV file",
            "`numpy.loadtxt`",
            lambda: bipartite.read(tables[0]),
            lambda: np.loadtxt(tables[0], delimiter=","),
            lambda ours, theirs: Matrix(MaxPlus, theirs) == ours.A,
            at_most=3,
        )


def equations() -> Iterator[Row]:
    """The peer is version 0.1.0, out of the clone's history."""
    size = 10**5
    read, weights = integers(size, 4) % size, integers(size, 4, seed=1)
    terms = [
        [f"x{j}(k) + {c}" for j, c in zip(*row, strict=True)]
        for row in zip(read, weights, strict=True)
    ]
    forms = {
        "flat": ("max({}, {}, {}, {})", "min({}, {}, {}, {})"),
        "nested": ("max({}, min({}, {}), {})",) * 2,
    }
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        path = Path(folder, "equations.txt")
        for name, form in forms.items():
            path.write_text(
                "".join(f"x{i}(k+1) = {form[i % 2].format(*terms[i])}\n" for i in range(size))
            )
            yield compare(
                f"`read`, {name} equations of 4 terms in 10⁵ variables",
                "version 0.1.0",
                lambda: _timed_read(ROOT, path),
                lambda: _timed_read(Path(folder), path),
                str.__eq__,
                faster=4,
            )


def _timed_read(checkout: Path, path: Path) -> Timed:
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    command = [sys.executable, "-c", _READ, path]
    seconds, digest = subprocess.check_output(command, cwd=checkout, env=environment).split()
    return Timed(float(seconds), digest.decode())
