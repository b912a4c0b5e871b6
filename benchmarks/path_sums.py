"""`least_solution` over a user's semiring, beside a plain loop over the arcs."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from harness import Row, compare
from semiring import Matrix, Vector, linalg


@dataclass(frozen=True)
class Length:
    value: float

    @classmethod
    def zero(cls) -> Length:
        return cls(math.inf)

    @classmethod
    def one(cls) -> Length:
        return cls(0)

    def __add__(self, other: Length) -> Length:
        return Length(min(self.value, other.value))

    def __mul__(self, other: Length) -> Length:
        return Length(self.value + other.value)

    def star(self) -> Length:
        return self.one()


def chain(size: int) -> list[tuple[int, int]]:
    return [(i, i - 1) for i in range(1, size)]


def layered(size: int) -> list[tuple[int, int]]:
    """Layers of 100 nodes, each of which reads three of the layer before."""
    draw = random.Random(0).sample
    first = [(i, 0) for i in range(1, 100)]
    return first + [
        (i, i // 100 * 100 - k) for i in range(100, size) for k in draw(range(1, 101), 3)
    ]


def grid(size: int) -> list[tuple[int, int]]:
    side = math.isqrt(size)
    back = [
        (i * side + j, k * side + m)
        for i, j in product(range(side), repeat=2)
        for k, m in ((i - 1, j), (i, j - 1))
        if min(k, m) >= 0
    ]
    return back + [(head, tail) for tail, head in back]


def path_sums() -> Iterator[Row]:
    """The loop is given the arcs in an order in which one pass is right. Our nodes are shuffled."""
    for shape, size in [*product((chain, layered), (10**4, 10**5)), (grid, 10**3), (grid, 10**4)]:
        source = random.Random(1)
        names = source.sample(range(size), size)
        # On the grid all arcs are equally long, so that no best path turns back.
        longest = 1 if shape is grid else 99
        arcs = [(names[i], names[j], Length(source.randint(1, longest))) for i, j in shape(size)]
        start = [Length.one() if node == names[0] else Length.zero() for node in range(size)]
        A, b = Matrix.from_triples(Length, (size, size), arcs), Vector(Length, start)

        def loop() -> list[Length]:
            x = start.copy()
            for tail, head, weight in arcs:
                x[tail] = x[tail] + weight * x[head]
            return x

        yield compare(
            f"least_solution, {shape.__name__} of {size:,} nodes",
            "one pass over the arcs in Python",
            lambda: linalg.least_solution(A, b),
            loop,
            lambda ours, theirs: list(ours) == theirs,
            at_most=3 if shape is not grid and size == 10**5 else None,
            seconds=2,
        )
