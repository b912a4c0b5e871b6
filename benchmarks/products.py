"""Matrix products and closures."""

from __future__ import annotations

from collections.abc import Iterator

import graphblas
import numpy as np
import scipy.sparse.csgraph
import threadpoolctl
import tropical_gemm

from harness import THREADS, Row, compare, csr, integers, numpy_product, random_columns
from semiring import Matrix, MaxPlus, MinPlus, Vector
from semiring._runtime.compiling.compiler import vector_registers

ORDER = 1024


def same(ours: Matrix[MaxPlus] | Matrix[MinPlus], theirs: np.ndarray) -> bool:
    return np.array_equal(ours.to_numpy(float).ravel(), np.ravel(theirs))


def dense() -> Iterator[Row]:
    a, b = integers(2, ORDER, ORDER)
    expected = numpy_product(a, b)
    blas = max(pool["num_threads"] for pool in threadpoolctl.threadpool_info())
    for kind, peer, scale in (
        ("float32", tropical_gemm.maxplus_matmul, 1),
        ("float64", tropical_gemm.maxplus_matmul_f64, 1),
        ("int32", tropical_gemm.maxplus_matmul_i32, 1),
        ("int64", tropical_gemm.maxplus_matmul_i64, 10**6),
    ):
        x, y = (a * scale).astype(kind), (b * scale).astype(kind)
        dtype = kind if kind.startswith("float") else None
        A, B = Matrix(MaxPlus, x, dtype=dtype), Matrix(MaxPlus, y, dtype=dtype)
        entries = dtype or ("exact, below 10⁶" if scale == 1 else "exact, below 10¹²")
        task = f"product, order 1024, {entries}"
        sides = (lambda: A @ B, lambda: peer(x, y))
        yield compare(
            task, f"tropical-gemm {kind}", *sides, same, threads=(THREADS, THREADS), faster=5
        )
        if dtype:
            yield compare(
                task,
                "NumPy's ordinary `@`",
                lambda: A @ B,
                lambda: x @ y,
                lambda ours, _: same(ours, expected),
                threads=(THREADS, blas),
                at_most=1.5 if vector_registers() == 32 else 1.7,
            )


def fractions() -> Iterator[Row]:
    common = 27720  # The least common multiple of 1 … 12.
    denominators = np.random.default_rng(1).integers(1, 13, (2, ORDER, ORDER))
    for top, name in ((10**3, "10³"), (10**6, "10⁶")):
        whole = integers(2, ORDER, ORDER) % top
        scaled = whole * (common // denominators)
        A, B = (Matrix(MaxPlus, each) for each in whole)
        P, Q = (
            Matrix(MaxPlus, np.char.add(np.char.add(p.astype(str), "/"), q.astype(str)))
            for p, q in zip(whole, denominators, strict=True)
        )
        yield compare(
            f"product, order 1024, numerators below {name}, denominators to 12",
            "the same with whole numbers",
            lambda: P @ Q,
            lambda: A @ B,
            lambda ours, _: same(ours, numpy_product(*scaled) / common),
            threads=(THREADS, THREADS),
            at_most=2,
        )


def full_precision() -> Iterator[Row]:
    a, b = np.random.default_rng(0).random((2, ORDER, ORDER))
    A, B = Matrix(MaxPlus, a), Matrix(MaxPlus, b)

    def close(ours: Matrix[MaxPlus], theirs: np.ndarray) -> bool:
        """The peer rounds; one exact row is checked through the plain path too."""
        rounded = np.allclose(ours.to_numpy(float), theirs, rtol=1e-15, atol=0)
        return rounded and ours[0] == A[0] @ B

    task, peer = "product, order 1024, exact, full-precision floats", "NumPy, row by row"
    yield compare(
        task,
        peer,
        lambda: A @ B,
        lambda: numpy_product(a, b),
        close,
        threads=(THREADS, 1),
        at_most=1,
    )
    yield compare(
        "the same, with both matrices converted from floats first",
        peer,
        lambda: Matrix(MaxPlus, a) @ Matrix(MaxPlus, b),
        lambda: numpy_product(a, b),
        close,
        threads=(THREADS, 1),
    )


def sparse() -> Iterator[Row]:
    size = 10**5
    a, b = (csr(random_columns(size, 8, seed), integers(size, 8, seed=seed)) for seed in (1, 2))
    x = integers(size)
    A, B, X = Matrix(MaxPlus, a), Matrix(MaxPlus, b), Vector(MaxPlus, x)
    P, Q = (graphblas.io.from_scipy_sparse(each.astype(np.int32)) for each in (a, b))
    Y = graphblas.Vector.from_dense(x.astype(np.int32))
    semiring, threads = graphblas.semiring.max_plus, graphblas.ss.config["nthreads"]
    yield compare(
        "sparse product, 10⁵ rows of 8",
        "python-graphblas int32",
        lambda: A @ B,
        lambda: P.mxm(Q, semiring).new(),
        lambda ours, theirs: ours == Matrix(MaxPlus, graphblas.io.to_scipy_sparse(theirs)),
        threads=(THREADS, threads),
        at_most=1,
    )
    yield compare(
        "sparse matrix times vector, 10⁵ rows of 8",
        "python-graphblas int32",
        lambda: A @ X,
        lambda: P.mxv(Y, semiring).new(),
        lambda ours, theirs: ours == Vector(MaxPlus, theirs.to_dense()),
        threads=(1, threads),
        at_most=1,
    )


def closure() -> Iterator[Row]:
    a = integers(ORDER, ORDER) + 1.0
    A = Matrix(MinPlus, a)
    yield compare(
        "min-plus closure, order 1024, exact",
        "scipy `floyd_warshall`",
        A.star,
        lambda: scipy.sparse.csgraph.floyd_warshall(a),
        same,
        threads=(THREADS, 1),
        faster=10,
    )
