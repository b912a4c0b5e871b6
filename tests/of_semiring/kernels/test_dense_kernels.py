"""The dense and wide kernels, against the definition of the product."""

import os
import platform
import random
import subprocess
import sys

import numpy as np
import pytest

from semiring._kernels import dense, wide
from semiring._runtime.compiling import compiler
from semiring._runtime.steps import MAX_PLUS


def definition(left, right, zero):
    return [
        [
            max(zero, *(a + b for a, b in zip(row, column, strict=True)))
            for column in right.T.tolist()
        ]
        for row in left.tolist()
    ]


@pytest.mark.parametrize("dtype", ["float32", "float64", "int32", "int64"])
@pytest.mark.parametrize("registers", [16, 32])
def test_each_block_on_awkward_shapes(kernels, monkeypatch, registers, dtype):
    monkeypatch.setattr(compiler, "vector_registers", lambda: registers)
    generator = np.random.default_rng(0)
    zero = -np.inf if "float" in dtype else np.iinfo(dtype).min // 4
    shapes = [(2, 9, 2), (3, 16, 4), (4, 33, 3), (5, 71, 49), (13, 131, 65), (263, 9, 98)]
    for rows, depth, columns in shapes:
        left = generator.integers(-999, 999, (rows, depth)).astype(dtype)
        right = generator.integers(-999, 999, (depth, columns)).astype(dtype)
        left[generator.random(left.shape) < 0.3] = zero
        left[rows // 2] = right[:, columns // 2] = zero
        assert dense.product(MAX_PLUS, left, right, zero).tolist() == definition(left, right, zero)


@pytest.mark.parametrize(
    ("triple", "name", "features", "expected"),
    [
        ("x86_64-unknown-linux-gnu", "znver3", "+avx2,-avx512f", 16),
        ("x86_64-unknown-linux-gnu", "znver4", "+avx2,-avx512f", 16),
        ("x86_64-unknown-linux-gnu", "znver4", "", 32),
        ("x86_64-unknown-linux-gnu", "skylake", "", 16),
        ("x86_64-unknown-linux-gnu", "icelake-server", "", 32),
        ("x86_64-pc-windows-msvc", "generic", "+avx2,+avx512f", 32),
        ("arm64-apple-darwin", "apple-m1", "", 32),
        ("aarch64-unknown-linux-gnu", "generic", "+neon", 32),
    ],
)
def test_registers_of_a_processor(triple, name, features, expected):
    assert compiler._vector_registers(triple, name, features) == expected


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="names x86 processors")
@pytest.mark.parametrize(("features", "expected"), [("+avx2", "3"), ("+avx512f", "4")])
def test_the_block_follows_the_processor_that_numba_is_told_of(features, expected):
    code = "from semiring._kernels import dense; print(dense._tiling()[0])"
    environment = os.environ | {"NUMBA_CPU_NAME": "x86-64", "NUMBA_CPU_FEATURES": features}
    found = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert found.strip() == expected


TIED = {
    "two scales": lambda pick: (pick(2) << 100) + pick(10**6),
    "signed scales": lambda pick: sum((pick(3) - 1) << shift for shift in (0, 90, 200, 431)),
    "decimal scales": lambda pick: pick(2) * 10**300 + pick(2) * 10**150 - pick(50),
    "exact ties": lambda pick: pick(3) * 7**200,
    "carries": lambda pick: (pick(2) << 300) + (pick(3) << 56 * pick(3)) - pick(3),
    "halves that carry": lambda pick: (pick(2) << 300) + (pick(3) << 167) + pick(5) - 2,
    "common denominator": lambda pick: (3**300 * 1001) // (7, 11, 13)[pick(3)] + pick(2),
    "one giant": lambda pick: pick(99) if pick(600) else 3**2000,
    "one negative giant": lambda pick: pick(99) if pick(600) else -(3**2000),
}


@pytest.mark.parametrize("absent", [0, 0.4])
@pytest.mark.parametrize("kind", TIED)
def test_wide_entries_that_tie(monkeypatch, kind, absent):
    monkeypatch.setattr(wide, "_COMPILE", 0)
    cuts, cut = [], wide._cut
    monkeypatch.setattr(wide, "_cut", lambda *given: cuts.append(1) or cut(*given))
    generator, zero = random.Random(0), -(1 << 4000)

    def entry():
        return zero if generator.random() < absent else TIED[kind](generator.randrange)

    left, right = (
        np.array([[entry() for _ in range(n)] for _ in range(m)], object)
        for m, n in ((35, 61), (61, 43))
    )
    if absent:
        left[3] = right[:, 5] = zero
    expected = [
        [x if x > zero // 2 else zero for x in row] for row in definition(left, right, zero)
    ]
    assert wide.wide_product(MAX_PLUS, left, right, zero).tolist() == expected
    assert cuts
