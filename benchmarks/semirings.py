"""Products and closures in each semiring."""

from __future__ import annotations

import math
from collections.abc import Iterator

import graphblas
import networkx
import numpy as np

from harness import THREADS, Row, compare, csr, integers, random_columns
from semiring import (
    Boolean,
    MachineSemiring,
    Matrix,
    MaxMin,
    MaxPlus,
    MaxTimes,
    MinPlus,
    PlusTimes,
)

PEERS = {
    MaxPlus: "max_plus",
    MinPlus: "min_plus",
    MaxMin: "max_min",
    MaxTimes: "max_times",
    PlusTimes: "plus_times",
    Boolean: "lor_land",
}
BOTH = (THREADS, THREADS)


class LogSumExp(MachineSemiring[float], dtype=np.float64, zero=-math.inf, one=0.0):
    """The manual's example."""

    @staticmethod
    def add(a: float, b: float) -> float:
        low, high = min(a, b), max(a, b)
        return high if low <= high - 40 else high + math.log(1 + math.exp(low - high))

    @staticmethod
    def multiply(a: float, b: float) -> float:
        return a + b


def _against_graphblas(task: str, semiring: type, ours: list, theirs: list) -> Row:
    (A, B), (a, b) = (Matrix(semiring, each) for each in ours), theirs
    operation = getattr(graphblas.semiring, PEERS[semiring])

    def peer() -> graphblas.Matrix:
        product = a.mxm(b, operation).new()
        product.wait()
        return product

    def agree(product: Matrix, other: graphblas.Matrix) -> bool:
        rows, columns, values = other.to_coo()
        return product == Matrix.from_entries(semiring, other.shape, rows, columns, values)

    name = f"python-graphblas {a.dtype.np_type}"
    sides = lambda: A @ B, peer, agree
    return compare(
        f"`{semiring.__name__}` {task}", name, *sides, threads=BOTH, at_most=1, seconds=2
    )


def _entries(semiring: type, *shape: int) -> np.ndarray:
    values = (integers(*shape) % 999 + 1).astype(np.int32)
    return values > 0 if semiring is Boolean else values


def semirings() -> Iterator[Row]:
    for semiring in PEERS:
        dense = (
            _entries(semiring, 2, 512, 512)
            if semiring is not Boolean
            else integers(2, 512, 512) % 2 > 0
        )
        peers = [graphblas.Matrix.from_dense(each) for each in dense]
        yield _against_graphblas("product, order 512", semiring, dense, peers)
    for semiring in PEERS:
        values = _entries(semiring, 2, 10**5, 8)
        sparse = [csr(random_columns(10**5, 8, k), values[k]) for k in (0, 1)]
        peers = [graphblas.io.from_scipy_sparse(each) for each in sparse]
        yield _against_graphblas("product, 10⁵ rows of 8", semiring, sparse, peers)
    a, b = _entries(MaxMin, 2, 512, 512)
    (A, B), (C, D) = ((Matrix(kind, a), Matrix(kind, b)) for kind in (MaxMin, MaxPlus))
    yield compare(
        "`MaxMin` product, order 512",
        "the same in `MaxPlus`",
        lambda: A @ B,
        lambda: C @ D,
        lambda ours, _: ours[0, 0] == MaxMin(np.minimum(a[0], b[:, 0]).max()),
        threads=BOTH,
        at_most=2,
        seconds=2,
    )


def reachability() -> Iterator[Row]:
    graph = networkx.gnm_random_graph(2048, 3000, seed=0, directed=True)
    A = Matrix.from_networkx(Boolean, graph)
    yield compare(
        "`Boolean` closure, order 2048, 3,000 arcs",
        "networkx `transitive_closure`",
        A.plus,
        lambda: networkx.transitive_closure(graph),
        lambda ours, theirs: ours == Matrix.from_networkx(Boolean, theirs),
        threads=(THREADS, 1),
        faster=10,
    )


def own_semiring() -> Iterator[Row]:
    a, b = np.random.default_rng(0).normal(size=(2, 256, 256))
    A, B = Matrix(LogSumExp, a), Matrix(LogSumExp, b)

    def shifted(row: np.ndarray) -> np.ndarray:
        terms = row[:, None] + b
        top = terms.max(axis=0)
        return top + np.log(np.exp(terms - top).sum(axis=0))

    peers = {
        "NumPy's `logaddexp.reduce`": lambda row: np.logaddexp.reduce(row[:, None] + b),
        "NumPy, one `exp` a term after a shift": shifted,
    }
    for name, of_row in peers.items():
        yield compare(
            "log-sum-exp product, order 256, normal entries",
            name,
            lambda: A @ B,
            lambda: np.array([of_row(row) for row in a]),
            lambda ours, theirs: np.allclose(ours.to_numpy(), theirs),
            threads=(THREADS, 1),
            at_most=1,
            seconds=2,
        )
