"""Sparse bipartite systems of many shapes, as tables with a row for each variable of a half."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np


class Half:
    """The places that one half's variables read in the other half, for each kind of network."""

    def __init__(self, size: int, random: np.random.Generator) -> None:
        self.size, self.draw = size, random.integers
        self.chance, self.own = random.random, np.arange(size).reshape(-1, 1)

    def _away(self, steps) -> np.ndarray:
        return np.mod(self.own + np.asarray(steps), self.size)

    def _rewired(self, places: np.ndarray, share: float) -> np.ndarray:
        is_rewired = self.chance(places.shape) < share
        return np.where(is_rewired, self.draw(0, self.size, places.shape), places)

    def random(self):
        return self.draw(0, self.size, (self.size, 4))

    def ring(self):
        return self._away([0, 1])

    def band(self):
        return self._away(range(-2, 3))

    def local(self):
        return self._away(self.draw(-50, 51, (self.size, 3)))

    def torus(self):
        grid = np.arange(math.isqrt(self.size) ** 2).reshape(math.isqrt(self.size), -1)
        return np.stack([np.roll(grid, by, axis).ravel() for axis in (1, 0) for by in (-1, 1)], 1)

    def clusters(self):
        firsts = self.own - self.own % 100
        return self._rewired((firsts + self.draw(0, 100, (self.size, 4))) % self.size, 0.01)

    def cube(self):
        strides = round(self.size ** (1 / 3)) ** np.arange(3)
        return self._away((2 * self.draw(0, 2, (self.size, 3)) - 1) * strides)

    def lattice(self):
        side = round(self.size ** (1 / 3))
        grid = np.arange(side**3).reshape(side, side, side)
        return np.stack([np.roll(grid, 1, axis).ravel() for axis in range(3)], 1)

    def tree(self):
        children = 2 * self.own + np.arange(2)
        return np.hstack([self.own // 2, np.where(children < self.size, children, self.own)])

    def line(self):
        behind = self.own - self.draw(0, 9, (self.size, 1))
        return np.hstack([self.own, self.own + 1, behind]).clip(0, self.size - 1)

    def shortcuts(self):
        return self._rewired(self.band(), 0.001)

    def partners(self):
        return np.hstack([self.own, self.draw(0, self.size, (self.size, 3))])

    def enclave(self):
        return np.where(self.own < 100, self.random() % 100, self.random())


TUNED = ("random", "ring", "band", "local", "torus", "clusters", "lattice", "partners")
FAMILIES = (*TUNED, "cube", "tree", "line", "shortcuts", "enclave")
WEIGHTS = {
    "uniform": lambda random, shape: random.integers(0, 10**6, shape),
    "tied": lambda random, shape: random.integers(0, 3, shape),
    "skewed": lambda random, shape: (10 ** (9 * random.random(shape) ** 3)).astype(np.int64),
    "full-precision": lambda random, shape: random.random(shape),
    "thirds": lambda random, shape: random.integers(0, 10, shape) / 3,
    "fractions": lambda random, shape: np.frompyfunc(Fraction, 2, 1)(
        *random.integers(1, 1001, (2, *shape)).astype(object)
    ),
    "mixed": lambda random, shape: (
        random.choice([-1, 1], shape) * random.integers(0, 10 ** random.integers(1, 16, shape))
    ),
    "two-scale": lambda random, shape: (
        random.integers(0, 2, shape).astype(object) * 10**30
        + random.integers(0, 10**6, shape).astype(object)
    ),
}


def network(family, variables, seed=0, weights="uniform", shuffled=False):
    """The columns and the weights of A, and those of B."""
    random = np.random.default_rng(seed)
    places = [getattr(Half(variables // 2, random), family)() for _ in "AB"]
    drawn = [WEIGHTS[weights](random, each.shape) for each in places]
    if shuffled:
        orders = [random.permutation(len(each)) for each in places]
        places = [np.argsort(orders[1 - k])[places[k][orders[k]]] for k in (0, 1)]
    return list(zip(places, drawn, strict=True))
