"""The characteristic polynomial, roots, powers and long formulas."""

from __future__ import annotations

import operator
import sys
from collections.abc import Iterator
from itertools import combinations
from types import ModuleType

import numpy as np
import sympy

from harness import Row, compare, integers
from semiring import Matrix, MaxPlus, Polynomial, linalg
from symbols import long_sums


def characteristic() -> Iterator[Row]:
    random = np.random.default_rng(0)
    whole = integers(500, 500)
    for kind, entries in (
        ("whole numbers", whole),
        ("floats read exactly", random.random((500, 500))),
        ("2% of the entries", np.where(random.random((500, 500)) < 0.02, whole, -np.inf)),
    ):
        A = Matrix(MaxPlus, entries)
        yield compare(
            f"`characteristic_polynomial`, 500×500, {kind}",
            "one `assignment`",
            lambda: linalg.characteristic_polynomial(A),
            lambda: linalg.assignment(A),
            lambda ours, theirs: ours.coefficients[0] == theirs.weight,
        )
    # On Python 3.11, the drawing module of mplusa 0.0.5 fails to import.
    sys.modules["mplusa.maxplus.visualize"] = ModuleType("visualize")
    from mplusa.maxplus import tdet

    for order in (6, 8):
        # Its determinant drops a partial sum below the best, which is right if no entry is above 0.
        entries = -integers(order, order)
        A = Matrix(MaxPlus, entries)

        def by_minors() -> list[float]:
            minors = (combinations(range(order), size) for size in range(order, 0, -1))
            return [*(max(tdet(entries[np.ix_(k, k)]) for k in each) for each in minors), 0]

        yield compare(
            f"`characteristic_polynomial`, {order}×{order}",
            "mplusa's `tdet` of each principal minor",
            lambda: linalg.characteristic_polynomial(A),
            by_minors,
            lambda ours, theirs: ours == Polynomial(MaxPlus, theirs).canonical(),
            faster=1,
        )


def roots() -> Iterator[Row]:
    long, short = (Polynomial(MaxPlus, integers(n) - np.arange(n) ** 2) for n in (10**6, 10**5))
    yield compare(
        "`roots`, degree 10⁶",
        "the same at degree 10⁵",
        long.roots,
        short.roots,
        lambda ours, theirs: (len(ours), len(theirs)) == (long.degree, short.degree),
    )


def long_formulas() -> Iterator[Row]:
    yield from long_sums()
    yield compare(
        "`Polynomial(MaxPlus, [1, 0]) ** 10**6`",
        "its known coefficients, from a list",
        lambda: Polynomial(MaxPlus, [1, 0]) ** 10**6,
        lambda: Polynomial(MaxPlus, list(range(10**6, -1, -1))),
        operator.eq,
        seconds=1,
    )
    base = integers(11)

    def by_loop() -> np.ndarray:
        result = base
        for _ in range(2_999):
            longer = np.zeros(len(result) + 10, int)
            for k, coefficient in enumerate(base):
                part = longer[k : k + len(result)]
                np.maximum(part, result + coefficient, out=part)
            result = longer
        return result

    yield compare(
        "the power 3,000 of a random polynomial of degree 10",
        "a NumPy loop, factor by factor",
        lambda: Polynomial(MaxPlus, base) ** 3_000,
        by_loop,
        lambda ours, theirs: ours == Polynomial(MaxPlus, theirs),
        faster=1,
        seconds=1,
    )
    coefficients, x = [-k * k for k in range(1_000)], sympy.Symbol("x")
    yield compare(
        "`to_sympy`, 1,000 terms that are all needed",
        "an unevaluated `Max`",
        Polynomial(MaxPlus, coefficients).to_sympy,
        lambda: sympy.Max(*(c + k * x for k, c in enumerate(coefficients)), evaluate=False),
        operator.eq,
        seconds=1,
    )
