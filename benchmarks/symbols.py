"""Real constants, formulas and parameters."""

from __future__ import annotations

import functools
import math
import operator
import os
import time
from collections.abc import Callable, Iterator
from itertools import permutations
from pathlib import Path

import numpy as np
import sympy

from bipartite import BipartiteSystem, solve, solve_parametric, solve_symbolic
from harness import Row, Timed, compare, duration, verdict
from networks import network
from semiring import Matrix, MaxPlus, Polynomial, Vector, linalg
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
    solve(BipartiteSystem(*np.zeros((2, 130, 130), int)))  # Whole numbers are at their fastest now.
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
        at_most=50,
        seconds=2,
    )


def long_sums() -> Iterator[Row]:
    """Each side gets new symbols for each run, so that no cache helps it."""

    def new_symbols(count: int) -> list[sympy.Symbol]:
        return [sympy.Dummy(f"a{k}") for k in range(count)]

    def plain_max(symbols: list[sympy.Symbol]) -> sympy.Expr:
        return sympy.Max(*symbols, evaluate=False)

    def plain_sum(symbols: list[sympy.Symbol]) -> sympy.Expr:
        return sum(symbols)

    for task, ours, peer, theirs in (
        ("`sum`", lambda s: sum(map(MaxPlus, s)), "an unevaluated `Max`", plain_max),
        ("`Vector.sum`", lambda s: Vector(MaxPlus, s).sum(), "an unevaluated `Max`", plain_max),
        ("a `Max`", lambda s: MaxPlus(plain_max(s)), "an unevaluated `Max`", plain_max),
        ("`math.prod`", lambda s: math.prod(map(MaxPlus, s)), "`sum` in sympy", plain_sum),
    ):
        yield compare(
            f"{task} of 600 symbols, printed",
            peer,
            lambda: str(ours(new_symbols(600)).value),
            lambda: str(theirs(new_symbols(600))),
            operator.eq,
            seconds=1,
        )

    def characteristic() -> Polynomial[MaxPlus]:
        p = linalg.characteristic_polynomial(Matrix(MaxPlus, np.reshape(new_symbols(16), (4, 4))))
        str(p)
        return p

    def permanent() -> sympy.Expr:
        rows = np.reshape(new_symbols(16), (4, 4))
        return sympy.Max(*(sum(rows[range(4), way]) for way in permutations(range(4))))

    yield compare(
        "`characteristic_polynomial` of 16 symbols, printed",
        "its constant alone, by sympy's `Max`",
        characteristic,
        permanent,
        lambda ours, theirs: str(ours.coefficients[0]) == str(theirs),
        seconds=1,
    )


def _product(word: str, order: int, is_full: bool) -> Matrix[MaxPlus]:
    def letter(x: str) -> Matrix[MaxPlus]:
        entries = [
            [sympy.Symbol(f"{x}_{i}{j}") if is_full or i <= j else "-inf" for j in range(order)]
            for i in range(order)
        ]
        return Matrix(MaxPlus, entries)

    return functools.reduce(operator.matmul, map({x: letter(x) for x in "01"}.get, word))


def _proved(task: str, claim: Callable[[], bool], limit: float) -> Row:
    start = time.perf_counter()
    if not claim():
        raise AssertionError(f"a wrong answer: {task}")
    seconds = time.perf_counter() - start
    return Row(task, "", ours=duration(seconds), target=f"< {limit} s: {verdict(seconds < limit)}")


def identities() -> Iterator[Row]:
    """The variable IDENTITIES names a folder, whose files each start with a line of two words."""
    t = sympy.Symbol("t")
    A = Matrix(MaxPlus, [[t, 1], [2, 0]])
    yield _proved(
        "the power 4096 of a 2×2 matrix in one symbol",
        lambda: (A**4096)[0, 0].value == sympy.Max(6144, 4096 * t),
        0.5,
    )
    if "IDENTITIES" not in os.environ:
        return
    for kind, order in (("triangular", 3), ("full", 2)):
        words = Path(os.environ["IDENTITIES"], f"{kind}-{order}.txt").read_text().split()[:2]
        yield _proved(
            f"an identity of {kind} {order}×{order} matrices, {len(words[0])} letters a side",
            lambda: operator.eq(*(_product(word, order, kind == "full") for word in words)),
            5,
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
