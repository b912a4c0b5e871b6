"""Reading files."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import bipartite
from bipartite import BipartiteSystem
from harness import Row, compare, integers
from semiring import Matrix, MaxPlus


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
        path = Path(folder, "equations.txt")
        for name, form in forms.items():
            path.write_text(
                "".join(f"x{i}(k+1) = {form[i % 2].format(*terms[i])}\n" for i in range(size))
            )
            yield compare(
                f"`read`, {name} equations of 4 terms in 10⁵ variables",
                "a regular expression that finds the terms",
                lambda: bipartite.read(path),
                lambda: [
                    [(int(j), int(c)) for j, c in re.findall(r"x(\d+)\(k\) \+ (\d+)", line)]
                    for line in path.read_text().splitlines()
                ],
                lambda ours, theirs: ours.size == len(theirs),
            )
