"""No function may lean on a law that its semiring does not promise."""

import random
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations

import pytest

from own_semirings import Heisenberg, Pair, Ranked
from semiring import (
    Boolean,
    CycleError,
    Matrix,
    MaxMin,
    MaxPlus,
    PlusTimes,
    SemiringTypeError,
    SemiringValueError,
    Vector,
    linalg,
)


def test_a_partial_order_is_not_taken_for_a_total_one():
    A = Matrix(Pair, [[(1, 0), (0, 1)], [(0, 0), (0, 0)]])
    assert linalg.permanent(A) == linalg.Permanent((1, 1), None)
    with pytest.raises(SemiringValueError, match="no one assignment is best"):
        linalg.assignment(A)
    assert linalg.assignment(A.replace({(1, 1): (0, 5)})).pairs == ((0, 0), (1, 1))


@pytest.mark.parametrize("order", [2, 20])
@pytest.mark.parametrize("function", [linalg.permanent, linalg.assignment])
def test_an_order_does_not_excuse_entries_from_commuting(function, order):
    rows = [[(0, 0, i * j) for j in range(order)] for i in range(order)]
    rows[0][-1], rows[-1][0] = (1, 0, 0), (0, 1, 0)
    with pytest.raises(SemiringValueError, match=f"row 1, column {order} and in row {order}, col"):
        function(Matrix(Heisenberg, rows))


def test_a_large_total_order_takes_cubic_time():
    draw = random.Random(1).randrange
    rows = [[(draw(3), draw(10)) for _ in range(24)] for _ in range(24)]
    plain = Matrix(MaxPlus, [[1000 * a + b for a, b in row] for row in rows])
    assert linalg.permanent(Matrix(Ranked, rows)).value == divmod(
        linalg.permanent(plain).value, 1000
    )


@dataclass(frozen=True, order=True)
class Field:
    value: Fraction
    zero, one = classmethod(lambda cls: cls(0)), classmethod(lambda cls: cls(1))

    def __add__(self, other):
        return Field(self.value + other.value)

    def __mul__(self, other):
        return Field(self.value * other.value)

    def inverse(self):
        return Field(1 / Fraction(self.value))


def test_the_order_of_a_field_is_not_that_of_a_semifield():
    A = Matrix(Field, [[1, 2], [3, 4]])
    assert linalg.permanent(A).value == 10
    for refused in (lambda: linalg.assignment(A), lambda: linalg.left_residual(A, A[0])):
        with pytest.raises(SemiringTypeError, match="a ⊕ a = a"):
            refused()


def test_bottlenecks_against_all_permutations(kernels):
    source = random.Random(2)
    for _ in range(60):
        rows = [[source.choice(["-inf", "-inf", 1, 2, 3, 4]) for _ in range(6)] for _ in range(5)]
        best = max(
            min(float(r[j]) for r, j in zip(rows, p, strict=True))
            for p in permutations(range(6), 5)
        )
        found = linalg.assignment(Matrix(MaxMin, rows))
        assert (float(found.weight) if found else float("-inf")) == best


def test_a_band_has_a_matching_in_good_time():
    draw, order = random.Random(3).randint, 2_000
    cells = [
        (i, j, draw(1, 100)) for i in range(order) for j in range(i - 3, i + 4) if 0 <= j < order
    ]
    found = linalg.assignment(Matrix.from_triples(MaxMin, (order, order), cells))
    assert sorted(j for _, j in found.pairs) == list(range(order))
    above = [(i, j, True) for i, j, x in cells if x > found.weight.value]
    assert linalg.assignment(Matrix.from_triples(Boolean, (order, order), above)) is None


def test_a_closure_blames_no_cycle_that_converges():
    A = Matrix(PlusTimes, [["1/2", "1/2"], ["1/2", "1/2"]])
    for diverging in (A.star, lambda: linalg.least_solution(A, Vector(PlusTimes, [1, 1]))):
        with pytest.raises(CycleError, match="the returns to node 2 add up to 1;"):
            diverging()
