"""What only a whole process shows: start-up, compilation, and time and memory at the extremes."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import Row, compare, duration, verdict
from networks import TUNED

HERE = Path(__file__).parent

_MEASURE = """
import resource, time
from fractions import Fraction
import numpy as np
from bipartite import *
from semiring import *
from harness import *
from systems import sparse_system
random = np.random.default_rng(0)
{setup}
for _ in range({runs}):
    start = time.perf_counter()
    {statement}
    seconds = time.perf_counter() - start
print(seconds, open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def python(*arguments: str, timeout: float | None = None, **environment: str) -> str:
    command = [sys.executable, *arguments]
    # Installed packages have their bytecode, so a checkout must be allowed to keep its own.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | environment
    return subprocess.check_output(command, cwd=HERE, env=environment, text=True, timeout=timeout)


def measure(setup: str, statement: str, runs: int = 2, **environment: str) -> tuple[float, float]:
    """The seconds of the last run, and the process's peak memory in MB (on Linux)."""
    code = _MEASURE.format(setup=setup, statement=statement, runs=runs)
    seconds, kilobytes = python("-c", code, **environment).split()
    return float(seconds), int(kilobytes) / 1024


def start_up() -> Iterator[Row]:
    example = str(HERE.parent / "examples" / "paper.txt")
    yield compare(
        "`bipartite eigen` on the paper's example, whole process",
        "`import sympy, numpy`",
        lambda: python("-m", "bipartite", "eigen", example),
        lambda: python("-c", "import sympy, numpy"),
        lambda ours, _: "eigenvalue: 2\n" in ours,
        at_most=1.5,
    )
    product = ("A = Matrix(MaxPlus, integers(1024, 1024))", "A @ A")
    game = ("system, _ = sparse_system(10**4, 0)", "solve(system)")
    with tempfile.TemporaryDirectory() as cache:
        for name, code, limit in (("product", product, 5), ("`solve`", game, None)):
            for state in ("empty cache", "later process"):
                seconds, _ = measure(*code, runs=1, NUMBA_CACHE_DIR=cache)
                target = f"< {limit} s: {verdict(seconds < limit)}" if limit else ""
                yield Row(f"first large {name}, {state}", "", ours=duration(seconds), target=target)


def solver_memory() -> Iterator[Row]:
    for name in TUNED:
        _, megabytes = measure(*_network(f"'{name}', 10**6"), runs=1)
        task = f"`solve`, {name}, 10⁶ variables: peak memory of the process"
        target = f"< 1 GB: {verdict(megabytes < 1000)}"
        yield Row(task, "", ours=f"{megabytes:.0f} MB", target=target)


def _square(entries: str) -> tuple[str, str]:
    return f"n = 1024; A = Matrix(MaxPlus, {entries})", "A @ A"


def _shaped(rows: int, depth: int, columns: int) -> tuple[str, str]:
    left, right = f"integers({rows}, {depth})", f"integers({depth}, {columns})"
    return f"A, B = Matrix(MaxPlus, {left}), Matrix(MaxPlus, {right})", "A @ B"


def _path(size: int, ring: bool) -> tuple[str, str]:
    following = "np.roll(order, -1)" if ring else "np.append(order[1:], order[-1])"
    setup = (
        f"order = random.permutation({size}); columns = np.zeros(({size}, 2), int)\n"
        f"columns[order] = np.column_stack([order, {following}])\n"
        f"A = Matrix(MaxPlus, csr(columns, integers({size}, 2)))"
    )
    return setup, "solve(A)"


def _network(arguments: str) -> tuple[str, str]:
    setup = f"import structured; system = structured.system_of(structured.network({arguments}))"
    return setup, "solve(system)"


_BIG = "integers(n, n).astype(object)"
_CLIFFS = {
    "product, order 1024, entries near 10³⁰": _square(f"{_BIG} + 10**30"),
    "product, order 1024, random entries below 10³⁰": _square(f"{_BIG} ** 5"),
    "product, order 1024, wide entries that tie in their leading 58 bits": _square(
        f"({_BIG} % 2 << 100) + {_BIG}"
    ),
    "product, order 1024, denominators to 500": _square(
        f"np.frompyfunc(Fraction, 2, 1)({_BIG}, integers(n, n, seed=1).astype(object) % 500 + 1)"
    ),
    "product, 1021×1019 by 1019×1013": _shaped(1021, 1019, 1013),
    "product, 4000×4 by 4×4000": _shaped(4000, 4, 4000),
    "product, 4×10⁶ by 10⁶×4": _shaped(4, 10**6, 4),
    "product, 1×4000 by 4000×4000": _shaped(1, 4000, 4000),
    "product, order 10,240": _shaped(10240, 10240, 10240),
    "sparse product, 10⁶ rows of 8": (
        "A = Matrix(MaxPlus, csr(random_columns(10**6, 8, 1), integers(10**6, 8)))",
        "A @ A",
    ),
    "min-plus closure, order 10,240": ("A = Matrix(MinPlus, integers(10240, 10240))", "A.star()"),
    "`solve`, dense 500×500, full-precision floats": (
        "system = BipartiteSystem(*random.random((2, 500, 500)))",
        "solve(system)",
    ),
    "`solve`, sparse, 10⁵ variables, full-precision floats": (
        "halves = (csr(random_columns(50_000, 4, k), random.random((50_000, 4))) for k in (0, 1))\n"
        "system = BipartiteSystem(*halves)",
        "solve(system)",
    ),
    "`solve`, dense 6400×6400 (ten times the entries)": (
        "system = BipartiteSystem(*integers(2, 6400, 6400))",
        "solve(system)",
    ),
    "power algorithm, dense 1600×1600 (ten times the entries)": (
        "system = BipartiteSystem(*integers(2, 1600, 1600))",
        "power_algorithm(system)",
    ),
    "Latin pair of order 6400 (ten times the entries): check, eigenvalue, eigenvectors": (
        "pair = [latin.cyclic_square(semiring, 6400) for semiring in (MaxPlus, MinPlus)]",
        "latin.nontrivial_eigenvectors(BipartiteSystem(*pair))",
    ),
    "`read`, two 3200×3200 matrices in a MATLAB script (ten times the entries)": (
        "import io\n"
        "rows = ['\\n'.join(' '.join(map(str, r)) for r in a) for a in integers(2, 3200, 3200)]\n"
        "text = 'A = [{}]\\nB = [{}]'.format(*rows).encode(); del rows",
        "read(io.BytesIO(text))",
    ),
    "`solve`, shuffled chain with loops, 10⁵ variables": _path(10**5, ring=False),
    "`solve`, shuffled chain with loops, 10⁶ variables": _path(10**6, ring=False),
    "`solve`, shuffled cycle with loops, 10⁵ variables": _path(10**5, ring=True),
    "`solve`, shuffled cycle with loops, 10⁶ variables": _path(10**6, ring=True),
}


# A run to warm these up would take far longer than the warming saves.
_SLOW = [task for task in _CLIFFS if "10,240" in task]


def cliffs() -> Iterator[Row]:
    for task, code in _CLIFFS.items():
        seconds, megabytes = measure(*code, runs=1 if task in _SLOW else 2)
        yield Row(task, "", ours=f"{duration(seconds)}, {megabytes:,.0f} MB")
