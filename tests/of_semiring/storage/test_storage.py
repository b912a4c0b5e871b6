"""Every storage against the naive definition."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import naive
from generators import kinds, rows, semirings, small, squares
from naive import matrix, plain
from semiring import Matrix, MaxPlus, MinPlus, Vector
from semiring._storage.boxed import Boxed

sides = st.integers(0, 6)
forms = st.sampled_from(
    [Matrix.to_dense, Matrix.to_sparse, lambda A: Matrix._of(Boxed.of(A._storage))]
)


@given(st.data(), semirings, sides, st.integers(0, 11), sides, forms, forms)
def test_product(kernels, data, semiring, m, k, n, left, right):
    a, b = data.draw(rows(m, k)), data.draw(rows(k, n))
    product = left(matrix(semiring, a, k)) @ right(matrix(semiring, b, n))
    expected = naive.multiply(semiring, a, b, n)
    assert product.shape == (m, n)
    assert plain(product) == expected
    assert product == matrix(semiring, expected, n)
    assert hash(product) == hash(matrix(semiring, expected, n))


@given(st.data(), semirings, sides, sides, forms)
def test_products_with_vectors(kernels, data, semiring, m, n, form):
    a, x, y = (data.draw(rows(*shape)) for shape in ((m, n), (n, 1), (1, m)))
    A = form(matrix(semiring, a, n))
    column, row = matrix(semiring, x, 1)[:, 0], matrix(semiring, y)[0]
    assert plain(A @ column) == [entry for (entry,) in naive.multiply(semiring, a, x, 1)]
    assert plain(row @ A) == naive.multiply(semiring, y, a, n)[0]
    assert hash(A @ column) == hash(Vector(semiring, list(A @ column)))


@given(st.data(), semirings, sides, sides, forms, forms)
def test_sum_scaling_and_transpose(data, semiring, m, n, left, right):
    a, b = data.draw(rows(m, n)), data.draw(rows(m, n))
    c = data.draw(data.draw(kinds) | st.none())
    A, scalar = left(matrix(semiring, a, n)), matrix(semiring, [[c]])[0, 0]
    assert plain(A + right(matrix(semiring, b, n))) == naive.add(semiring, a, b)
    assert plain(scalar * A) == [[naive.times(c, x) for x in row] for row in a]
    assert plain(A.T) == [[row[j] for row in a] for j in range(n)]
    assert plain(A.conjugate()) == [[row[j] and -row[j] for row in a] for j in range(n)]
    assert (right(matrix(semiring, b, n)) == A) == (a == b)
    assert pickle.loads(pickle.dumps(A)) == A


@given(st.data(), semirings, sides, sides, forms, forms)
def test_blocks_and_slices(data, semiring, m, n, left, right):
    a, b = data.draw(rows(m, n)), data.draw(rows(m, n))
    A, B = left(matrix(semiring, a, n)), right(matrix(semiring, b, n))
    whole = Matrix.block([[A, B], [B, A]])
    expected = [x + y for x, y in zip(a + b, b + a, strict=True)]
    assert plain(whole) == expected
    down, across = data.draw(st.slices(2 * m)), data.draw(st.slices(2 * n))
    assert plain(whole[down, across]) == [row[across] for row in expected[down]]
    if m and n:
        assert plain(whole[[-1, 0, 0], [1, 1]]) == [[expected[i][1]] * 2 for i in (-1, 0, 0)]


@given(semirings, squares(3), st.sampled_from([0, 1, 2, 5, 33, 2**31 + 1, 10**30]), forms)
def test_powers(kernels, semiring, a, exponent, form):
    n = len(a)
    expected, square = [[0 if i == j else None for j in range(n)] for i in range(n)], a
    for bit in reversed(f"{exponent:b}"):
        expected = naive.multiply(semiring, expected, square, n) if bit == "1" else expected
        square = naive.multiply(semiring, square, square, n)
    assert plain(form(matrix(semiring, a)) ** exponent) == expected


@given(st.data(), semirings, st.sampled_from([np.float32, np.float64]), sides, sides, st.booleans())
def test_hardware_floats_on_values_that_do_not_round(kernels, data, semiring, dtype, m, n, sparse):
    quarters = small.map(lambda x: Fraction(x, 4))
    a, b = data.draw(rows(m, 10, quarters)), data.draw(rows(10, n, quarters))
    A, B = matrix(semiring, a, 10, dtype=dtype), matrix(semiring, b, n, dtype=dtype)
    product = A.to_sparse() @ B.to_sparse() if sparse else A @ B
    expected = matrix(semiring, naive.multiply(semiring, a, b, n), n)
    assert product.dtype == dtype
    assert product == expected
    assert hash(product) == hash(expected)


@pytest.mark.parametrize("shape", [(67, 131, 70), (259, 257, 261), (1, 700, 301), (1501, 1499, 1)])
@pytest.mark.parametrize(("top", "dtype"), [(1e6, None), (1e15, None), (1e6, "f4"), (1e6, "f8")])
def test_large_odd_shapes_against_numpy(kernels, shape, top, dtype):
    random = np.random.default_rng(1)
    a, b = (np.rint(random.uniform(-top, top, side)) for side in (shape[:2], shape[1:]))
    a[random.random(a.shape) < 0.3], b[:, 1::7] = np.inf, np.inf
    a[2::5] = np.inf
    product = Matrix(MinPlus, a, dtype=dtype) @ Matrix(MinPlus, b, dtype=dtype)
    assert np.array_equal(product.to_numpy(float), [(row[:, None] + b).min(axis=0) for row in a])


@pytest.mark.parametrize(
    "entry",
    [
        lambda r: int(r.integers(1 << 62)) * int(r.integers(-(1 << 62), 1 << 62)),
        lambda r: 10**30 + int(r.integers(3)),
        lambda r: (int(r.integers(3)) << 100) + int(r.integers(1 << 45)),
        lambda r: Fraction(int(r.integers(999)), int(r.integers(1, 300))),
    ],
    ids=["random", "ties", "near ties", "denominators"],
)
def test_wide_products(kernels, entry):
    random = np.random.default_rng(2)
    a, b = (
        [
            [entry(random) if i and random.random() < 0.8 else None for _ in range(n)]
            for i in range(m)
        ]
        for m, n in ((35, 13), (13, 37))
    )
    assert plain(matrix(MaxPlus, a) @ matrix(MaxPlus, b)) == naive.multiply(MaxPlus, a, b, 37)


@given(
    st.sampled_from([64, 32, 16]).flatmap(
        lambda w: st.tuples(
            st.just(w),
            st.lists(st.floats(width=w, allow_nan=False, allow_infinity=False), max_size=5),
        )
    )
)
def test_a_float_array_holds_the_decimals_that_it_prints(case):
    array = np.array(case[1], f"f{case[0] // 8}")
    vector = Vector(MaxPlus, array)
    assert plain(vector) == [Fraction(str(x)) for x in array]
    assert np.array_equal(vector.to_numpy(array.dtype), array)


@given(st.lists(st.decimals(-1000, 1000, places=3), max_size=90), st.sampled_from(["f4", "f8"]))
def test_short_decimals_are_read_exactly(decimals, dtype):
    assert plain(Vector(MinPlus, np.array(decimals, dtype))) == list(map(Fraction, decimals))


def test_many_doubles_of_every_length_and_near_every_boundary():
    random = np.random.default_rng(0)
    spread = random.normal(size=4000) * 10.0 ** random.integers(-8, 19, 4000)
    short = [float(f"{x:.{k % 17}e}") for k, x in enumerate(spread)]
    edges = np.concatenate([2.0 ** np.arange(-25, 60), 10.0 ** np.arange(-8, 19), short, [0]])
    halves = random.integers(2**44, 2**53, 2000) / 2.0 ** random.integers(0, 9, 2000)
    neighbours = [np.nextafter(edges[:-1], end) for end in (0, np.inf)]
    values = np.concatenate([spread, edges, halves, *neighbours])
    assert plain(Vector(MaxPlus, values)) == [Fraction(repr(x)) for x in values.tolist()]


@pytest.mark.parametrize("dtype", ["i1", "u1", "i4", "i8", "u8"])
def test_extreme_machine_integers(dtype):
    ends = [np.iinfo(dtype).min, np.iinfo(dtype).max]
    x = Vector(MinPlus, np.array(ends, dtype))
    assert x.tolist() == ends
    assert x[1:] @ x[1:] == MinPlus(2 * ends[1])


@pytest.mark.parametrize("dtype", [None, "f8"])
@pytest.mark.parametrize("semiring", [MaxPlus, MinPlus])
def test_a_matrix_that_is_used_again_and_again_gives_the_same_products(kernels, semiring, dtype):
    random, best = np.random.default_rng(0), np.max if semiring is MaxPlus else np.min
    absent = float(semiring.zero())
    a = random.integers(0, 1000, (50, 300)).astype(float)
    a[random.random(a.shape) < np.linspace(0, 1, 50)[:, None]] = absent
    A = Matrix(semiring, a, dtype=dtype)
    for turn in range(80):
        # The wider the vector's spread, the more often an entry off the shortlist wins.
        x = random.integers(0, 10 ** (turn % 13), 300) / 2 ** (turn % 3)
        x[random.random(300) < turn % 5 / 4] = absent
        found = A @ Vector(semiring, x, dtype=dtype)
        assert np.array_equal(found.to_numpy(float), best(a + x, axis=1))


def test_a_huge_sparse_matrix_never_goes_dense():
    n = 300_000
    ring = scipy.sparse.csr_array((np.arange(n), (np.arange(n), (np.arange(n) + 1) % n)))
    A = Matrix(MaxPlus, ring)
    result = (MaxPlus(1) * A @ A + A.T) @ A**0
    assert result.is_sparse
    assert [result[0, 2], result[1, 0], result[0, 1]] == [MaxPlus(2), MaxPlus(0), MaxPlus.zero()]
    assert np.array_equal((A @ Vector(MaxPlus, np.zeros(n))).to_numpy(float), np.arange(n))
    assert "⋱" in str(A)


def test_a_threaded_sparse_product_agrees_with_the_dense_one():
    random = np.random.default_rng(3)
    a = np.where(random.random((700, 700)) < 0.1, random.integers(-99, 99, (700, 700)), -np.inf)
    A = Matrix(MaxPlus, a)
    assert A.to_sparse() @ A.to_sparse() == A @ A


def test_too_many_denominators_are_refused_before_memory_runs_out():
    with pytest.raises(ValueError, match="past the limit of 2 GB"):
        Vector(MaxPlus, [Fraction(1, 10**12 + k) for k in range(200_000)]).sum()
