"""The periodicity of powers, against a list of the powers and against known answers."""

import json
import math
import random
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy
from sympy import log, pi, sqrt

from semiring import (
    CompleteMinPlus,
    LimitError,
    Matrix,
    MaxPlus,
    MinPlus,
    PlusTimes,
    SemiringTypeError,
    SemiringValueError,
    UndecidableError,
)
from semiring.linalg import Periodicity, critical_graph, periodicity

CASES = json.loads((Path(__file__).parents[1] / "matrices.json").read_text("utf-8"))
a, b = sympy.symbols("a b")
e = "-inf"


def assert_both_ways(A, expected):
    """In max-plus and, negated, in min-plus; dense and sparse."""
    assert periodicity(A) == expected
    mirrored = expected and replace(expected, rate=MinPlus(-expected.rate).value)
    assert periodicity(A.conjugate().to_sparse()) == mirrored


def by_listing(A, most=150):
    rate = A.semiring(critical_graph(A).mean)
    B = A if rate == A.semiring.zero() else A.scale(rate.inverse())
    seen, power = {}, A**0
    for k in range(most):
        if power in seen:
            return Periodicity(seen[power], k - seen[power], rate.value)
        seen[power], power = k, power @ B
    return None


def test_the_known_cases():
    for case in CASES:
        known = case["periodicity"]
        rate = known and MaxPlus(known["rate"]).value
        expected = known and Periodicity(known["transient"], known["period"], rate)
        assert_both_ways(Matrix(MaxPlus, case["A"]), expected)


@pytest.mark.parametrize(
    ("values", "largest", "count"),
    [
        ([0], 7, 25),
        ([0, 1, 2], 6, 40),
        (["1/2", "1/3", 0], 5, 20),
        ([0, 10**30, 2 * 10**30], 5, 10),
        ([0, sqrt(2), pi], 3, 8),
        ([log(2), log(3), log(6)], 3, 8),
    ],
    ids=str,
)
def test_against_a_list_of_the_powers(values, largest, count):
    draw = random.Random(largest)
    for _ in range(count):
        size, pool = draw.randint(2, largest), values + [e] * draw.randint(1, 2) * len(values)
        A = Matrix(MaxPlus, [draw.choices(pool, k=size) for _ in range(size)])
        assert_both_ways(A, by_listing(A))


@pytest.mark.parametrize(
    ("far", "step", "transient"),
    [
        (10**15, 1, 10**15),
        (2**70, 1, 2**70),
        (10**100, 7, 10**100 // 7 + 1),
        (1, Fraction(1, 10**20), 10**20),
        (10**12, sqrt(2), math.isqrt(10**24 // 2) + 1),
    ],
)
def test_a_long_transient(far, step, transient):
    assert_both_ways(Matrix(MaxPlus, [[0, -far], [0, -step]]), Periodicity(transient, 1, 0))


def test_a_long_period():
    primes, arcs = list(sympy.primerange(72)), []
    for prime in primes:
        first = len(arcs)
        arcs += [(first + i, first + (i + 1) % prime, 3) for i in range(prime)]
    A = Matrix.from_triples(MaxPlus, (len(arcs), len(arcs)), arcs)
    assert_both_ways(A, Periodicity(0, math.prod(primes), 3))


def test_no_cycle():
    assert_both_ways(Matrix.zeros(MaxPlus, (0, 0)), Periodicity(0, 1, -sympy.oo))
    size = 5000
    arcs = [(i, j, 1) for i in range(size) for j in (i + 1, i + 7) if j < size]
    assert periodicity(Matrix.from_triples(MinPlus, (size, size), arcs)).transient == size


def test_powers_too_full_to_hold():
    size = 9000
    star = [arc for i in range(size) for arc in ((0, i, 0), (i, 0, 0))]
    with pytest.raises(LimitError, match="may fill over 67,108,864 entries"):
        periodicity(Matrix.from_triples(MaxPlus, (size, size), star))


def test_hardware_floats_count_as_their_decimals():
    A = Matrix(MaxPlus, [[0.15, 0.1], [0.2, e]], dtype=np.float64)
    assert periodicity(A) == by_listing(Matrix(MaxPlus, [["3/20", "1/10"], ["1/5", e]]))


@pytest.mark.parametrize(
    "rows",
    [
        [[a]],
        [[e, a], [b, e]],
        [[e, a], [e, e]],
        [[a, b], [e, a + 1]],
        [[a, a + b - 9], [a - b, a - 1]],
        [[sympy.Max(a, b), 0], [e, e]],
    ],
)
def test_symbols_that_scale_away(rows):
    A = Matrix(MaxPlus, rows)
    found = periodicity(A)
    for values in ({a: 0, b: 0}, {a: 5, b: -3}):
        here = found and Periodicity(found.transient, found.period, found.rate.subs(values))
        assert here == by_listing(A.subs(values))
    assert_both_ways(A, found)


@pytest.mark.parametrize("rows", [[[a, e], [e, b]], [[0, a], [0, -1]]])
def test_symbols_that_matter(rows):
    with pytest.raises(UndecidableError, match="cannot decide the periodicity"):
        periodicity(Matrix(MaxPlus, rows))


def test_bad_input():
    with pytest.raises(SemiringValueError, match="periodicity needs a square matrix, not a 1×2"):
        periodicity(Matrix(MaxPlus, [[1, 2]]))
    for semiring in (PlusTimes, CompleteMinPlus):
        with pytest.raises(SemiringTypeError, match=f"which {semiring.__name__} lacks"):
            periodicity(Matrix(semiring, [[1]]))
    with pytest.raises(SemiringTypeError, match="takes a Matrix, not list"):
        periodicity([[1]])
