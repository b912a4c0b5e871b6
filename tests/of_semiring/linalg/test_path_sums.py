"""Sparse path sums, against the dense closure and by the count of their products."""

import random
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import pytest

from naive import Words
from own_semirings import Heisenberg
from semiring import CycleError, Matrix, MaxTimes, PlusTimes, Vector, linalg


@dataclass(frozen=True)
class Tally:
    """Shortest paths, with a count of the products."""

    value: float
    products = []  # noqa: RUF012
    zero, one = classmethod(lambda cls: cls(float("inf"))), classmethod(lambda cls: cls(0))

    def __add__(self, other):
        return Tally(min(self.value, other.value))

    def __mul__(self, other):
        Tally.products.append(None)
        return Tally(self.value + other.value)

    def star(self):
        if self.value < 0:
            raise ValueError
        return self.one()


@pytest.mark.parametrize(
    ("own", "values"),
    [
        (PlusTimes, ["1/9", "-1/10"]),
        (MaxTimes, ["1/2", 1]),
        (Words, ["a", "b"]),
        (Heisenberg, [(-1, 0, 0), (0, -1, 0)]),
    ],
)
def test_against_the_closure(own, values):
    for seed in range(25):
        A = Matrix.random(own, (7, 7), seed=seed, values=values, density=0.25)
        b = Matrix.random(own, (7, 2), seed=seed, values=values, density=0.3)
        assert linalg.least_solution(A, b) == A.star() @ b


def distances(arcs, order, goal):
    Tally.products.clear()
    b = Vector(Tally, [0 if node == goal else float("inf") for node in range(order)])
    return linalg.least_solution(Matrix.from_triples(Tally, (order, order), arcs), b)


def test_an_arc_on_no_cycle_costs_one_product():
    nodes = random.Random(0).sample(range(3_000), 3_000)
    arcs = [(nodes[i], nodes[i - k], k * k) for k in (1, 2) for i in range(k, 3_000)]
    assert distances(arcs, 3_000, nodes[0])[nodes].tolist() == list(range(3_000))
    assert len(Tally.products) == len(arcs)


def test_a_grid_keeps_its_fill_low():
    side = 24
    cells = list(product(range(side), repeat=2))
    arcs = [
        (i * side + j, k * side + m, 1)
        for (i, j), (k, m) in product(cells, repeat=2)
        if abs(i - k) + abs(j - m) == 1
    ]
    assert distances(arcs, side**2, 0).tolist() == [i + j for i, j in cells]
    assert len(Tally.products) < side**4 / 3  # Row by row, it would take side⁴.


def test_the_cycle_to_blame():
    ring = [(i, (i + 1) % 3_000, 1) for i in range(3_000)]
    with pytest.raises(CycleError, match="of weight -1") as caught:
        distances([*ring, (1_502, 1_500, -3)], 3_000, 0)
    assert caught.value.cycle == (1_500, 1_501, 1_502)
    # One that cannot reach the goal does no harm.
    assert distances([(0, 1, Fraction(1, 2)), (2, 2, -1), (0, 2, 0)], 3, 1)[0] == Tally(0.5)
