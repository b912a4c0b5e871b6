import multiprocessing
import operator
import pickle
from concurrent.futures import ThreadPoolExecutor

import networkx
import numpy as np
import pytest
import scipy.sparse
import sympy

from naive import Words
from semiring import Boolean, Matrix, MaxPlus, MinPlus, PlusTimes, SemiringError, Vector

A = Matrix(MaxPlus, [[3, "1/2"], ["-inf", 1]])
B = Matrix(MinPlus, [[2, "inf"], [0, 4]])
FLOATS = Matrix(MaxPlus, [[0.1, -np.inf], [2, 0]], dtype=np.float32)
t = sympy.Symbol("t")


def test_conversions():
    values = [[3, sympy.Rational(1, 2)], [-sympy.oo, 1]]
    assert A.tolist() == A.to_numpy().tolist() == np.asarray(A).tolist() == values
    assert A.to_sympy() == sympy.Matrix(values)
    assert np.asarray(A, float).tolist() == [[3, 0.5], [-np.inf, 1]]
    for form in (A.tolist(), A.to_numpy(), A.to_numpy(float), A.to_sympy(), A.to_scipy(), list(A)):
        assert Matrix(MaxPlus, form) == A
    assert Matrix(MaxPlus, FLOATS)[0, 0] == FLOATS[0, 0] == MaxPlus("1/10")
    assert Vector(MaxPlus, sympy.Matrix([1, 2])).to_numpy(int).tolist() == [1, 2]


def test_a_matrix_shares_no_memory_with_the_user():
    array = np.zeros((2, 2))
    matrix = Matrix(MaxPlus, array, dtype=float)
    array[0, 0] = matrix.to_numpy()[1, 1] = 7
    assert matrix.tolist() == [[0, 0], [0, 0]]


def test_printing():
    assert str(A) == "[3  1/2]\n[ε    1]"
    assert str(B[0]) == "(2, τ)"
    assert str(FLOATS) == "[0.1    ε]\n[2.0  0.0]"
    assert r"3 & \frac{1}{2} \\ \varepsilon & 1" in sympy.latex(A)
    large = Matrix.identity(MinPlus, 30)
    assert r"\ddots" in large._repr_latex_()
    assert sympy.latex(large).count(r"\tau") == 30 * 29


def test_text_stays_text_in_latex():
    assert r"\textbackslash{}\textbackslash{}x\_" in sympy.latex(Matrix(Words, [[[r"\x_"]]]))


@pytest.mark.parametrize(
    "array",
    [
        *(A, B, B[0], A.to_sparse(), A[:0], A[:, :0], FLOATS, FLOATS.to_sparse(), FLOATS[0]),
        *(Matrix(MaxPlus, [[t / 3 + 1, 10**200]]), Matrix(Boolean, [[1, 0]])),
        Matrix(Words, [[["a"], []]]),
    ],
    ids=repr,
)
def test_repr_and_pickle_give_the_same_array_back(array):
    for copy in (eval(repr(array), vars(sympy) | globals()), pickle.loads(pickle.dumps(array))):
        assert (copy, copy.dtype, hash(copy)) == (array, array.dtype, hash(array))


def test_sparse_input_keeps_zeros_and_combines_repeats():
    coo = scipy.sparse.coo_array(([0, 2, 5], ([0, 1, 1], [1, 0, 0])), shape=(2, 2))
    assert Matrix(MaxPlus, coo).triples() == [(0, 1, 0), (1, 0, 5)]
    assert Matrix(MinPlus, coo).triples() == [(0, 1, 0), (1, 0, 2)]
    assert Matrix(PlusTimes, coo).triples() == [(1, 0, 7)]
    assert Matrix(MaxPlus, coo).to_scipy().nnz == 2


def test_networkx_both_ways():
    assert Matrix.from_networkx(MaxPlus, A.to_networkx()) == A
    graph = networkx.MultiGraph([("a", "b", {"weight": 4}), ("a", "b", {"weight": 3}), ("b", "b")])
    assert Matrix.from_networkx(MinPlus, graph).tolist() == [[sympy.oo, 3], [3, 0]]


def test_cast_and_conjugate():
    assert A[:1].cast(MinPlus) == Matrix(MinPlus, [[3, "1/2"]])
    assert A.conjugate() == Matrix(MinPlus, [[-3, "inf"], ["-1/2", -1]])
    a = Matrix(MaxPlus, [["-inf", 2], [-2, "-inf"]])
    assert a.T @ a == Matrix(MaxPlus, [[-4, "-inf"], ["-inf", 4]])
    assert (A.trace(), B.trace()) == (MaxPlus(3), MinPlus(2))


def test_a_users_semiring_keeps_the_order_of_factors():
    X, x, c = Matrix(Words, [[["a"], ["b"]]] * 2), Vector(Words, [["x"], []]), Words(["c"])
    assert (X @ X).tolist()[0] == [{"aa", "ba"}, {"ab", "bb"}]
    assert (X @ x).tolist() == [{"ax"}, {"ax"}]
    assert (x @ X).tolist() == [{"xa"}, {"xb"}]
    assert (X.scale(c)[0, 0], (X * c)[0, 0]) == (Words(["ca"]), Words(["ac"]))


@pytest.mark.parametrize(
    ("attempt", "kind", "message"),
    [
        (lambda: A @ B, TypeError, "2×2 MaxPlus matrix with a 2×2 MinPlus matrix"),
        (lambda: A + FLOATS, TypeError, "dtype=np.float64"),
        (lambda: A.to_sparse() @ FLOATS, TypeError, "do not mix"),
        (lambda: A @ A[:1], ValueError, "shapes do not fit"),
        (lambda: A + A[0], ValueError, "shapes do not fit"),
        (lambda: A * A, TypeError, "the matrix product is @"),
        (lambda: A**0.5, ValueError, "whole number"),
        (lambda: A[2, 0], IndexError, "out of range for 2 rows"),
        (lambda: A[:, [0, -3]], IndexError, "out of range for 2 columns"),
        (lambda: A[0.5], TypeError, "an index is"),
        (lambda: A.cast(MinPlus), ValueError, "row 2, column 1 is ε"),
        (lambda: A.to_numpy(int), ValueError, "cannot hold"),
        (lambda: Matrix(MaxPlus, [[10**400]]).to_numpy(float), ValueError, "too large"),
        (lambda: Matrix(MaxPlus, [[3e38]], dtype="f4") ** 2, ValueError, "overflow"),
        (lambda: Matrix(MaxPlus, [[1e39]], dtype="f4"), ValueError, "too large"),
        (lambda: Matrix(MaxPlus, [[1, 2], [3]]), ValueError, "row 2 has 1 entry, row 1 has 2"),
        (lambda: Matrix(MaxPlus, [1, 2]), TypeError, "row 1 must be a list"),
        (lambda: Matrix(MaxPlus, ["12"]), TypeError, "row 1 must be a list"),
        (lambda: Matrix(MaxPlus, [[1, np.nan]]), ValueError, "row 1, column 2 is NaN"),
        (
            lambda: Matrix(MaxPlus, np.array([[1], [np.inf]])),
            ValueError,
            r"row 2, column 1 is \+inf",
        ),
        (lambda: Matrix(MaxPlus, B), TypeError, "cast"),
        (lambda: Matrix(MaxPlus, [[1]], dtype=int), TypeError, "dtype is"),
        (lambda: Matrix(int, [[1]]), TypeError, "needs `zero`"),
        (lambda: Matrix(Boolean, [[2]]), ValueError, "row 1, column 1 is 2"),
        (lambda: Matrix.from_triples(MaxPlus, (1, 1), [(1, 0, 0)]), ValueError, "outside a 1×1"),
        (lambda: Matrix.block([[A, A[:1]]]), ValueError, "shapes do not fit"),
    ],
)
def test_errors_name_the_cause(attempt, kind, message):
    with pytest.raises(kind, match=message) as caught:
        attempt()
    assert isinstance(caught.value, SemiringError)


@pytest.mark.parametrize("operation", [operator.matmul, operator.mul, operator.add, np.dot])
@pytest.mark.parametrize("other", [np.eye(2), 2, np.float64(2), sympy.eye(2), sympy.Integer(2)])
def test_ordinary_arithmetic_is_never_a_fallback(operation, other):
    for operands in ((other, A), (A, other), (other, A[0])):
        with pytest.raises(TypeError):
            operation(*operands)


def square_of_random(seed):
    matrix = Matrix(MaxPlus, np.random.default_rng(seed).integers(0, 999, (300, 300)))
    return matrix @ matrix


def test_threads_and_fork():
    expected = [square_of_random(seed) for seed in range(4)]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(square_of_random, range(4))) == expected
    if "fork" in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context("fork").Pool(2) as processes:
            assert processes.map_async(square_of_random, range(4)).get(60) == expected
