"""Real constants, formulas and parameters."""

from __future__ import annotations

import time
from collections.abc import Iterator

import numpy as np
import sympy

from bipartite import BipartiteSystem, solve, solve_parametric, solve_symbolic
from harness import Row, Timed, compare, duration, verdict
from networks import network
from structured import system_of


def formulas() -> Iterator[Row]:
    for order, kind in ((3, "real"), (3, "positive"), (4, "real")):
        symbols = np.array(sympy.symbols(f"a:{2 * order**2}", **{kind: True}))
        system = BipartiteSystem(*symbols.reshape(2, order, order))
        start = time.perf_counter()
        solve_symbolic(system)
        seconds = time.perf_counter() - start
        task = f"`solve_symbolic`, {order}×{order} pair of {len(symbols)} {kind} symbols"
        target = f"< 10 s: {verdict(seconds < 10)}" if order == 3 else ""
        yield Row(task, "", ours=duration(seconds), target=target)
    whole = np.random.default_rng(0).integers(0, 100, (2, 30, 30))
    roots, plain = BipartiteSystem(*np.vectorize(sympy.sqrt)(whole)), BipartiteSystem(*whole)
    yield compare(
        "`solve`, dense 30×30, square roots",
        "the same with whole numbers",
        lambda: solve(roots),
        lambda: solve(plain),
        lambda ours, _: (
            abs(ours.eigenvalue - solve(BipartiteSystem(*whole**0.5)).eigenvalue) < 1e-9
        ),
        seconds=2,
    )


def parameters() -> Iterator[Row]:
    t = sympy.Symbol("t")
    for count, high in ((1, 10**6), (20, 10**5), (4_000, 10**3)):
        halves = [
            (columns, weights.astype(object)) for columns, weights in network("random", 10**4)
        ]
        plain = system_of(halves)
        # The parameter lengthens arcs of the bottleneck first, so that it matters.
        rows = [i for i in solve(plain).cycles[0] if i < 5_000] + list(range(5_000))
        for row in list(dict.fromkeys(rows))[:count]:
            halves[0][1][row] += t
        system = system_of(halves)
        pieces = len(solve_parametric(system, t, 0, high).pieces)

        def per_piece() -> Timed:
            start = time.perf_counter()
            found = solve_parametric(system, t, 0, high)
            return Timed((time.perf_counter() - start) / pieces, found)

        yield compare(
            f"`solve_parametric`, 10⁴ variables, t in {count:,} rows: each of {pieces:,} pieces",
            "one `solve`",
            per_piece,
            lambda: solve(plain),
            lambda ours, theirs: ours.at(0).cycle_time == theirs.cycle_time,
            at_most=5,
            seconds=2,
        )
