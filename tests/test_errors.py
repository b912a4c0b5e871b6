"""Slips that a newcomer makes get an error which names the cause."""

from dataclasses import dataclass

import numpy as np
import pytest
import sympy

from bipartite import InputTypeError, Part, System, power_algorithm, solve
from semiring import (
    Matrix,
    MaxMin,
    MaxPlus,
    PlusTimes,
    Polynomial,
    SemiringTypeError,
    Vector,
    check_laws,
)


@pytest.mark.parametrize("member", [0, property(lambda self: 0), lambda self: 0])
def test_identities_that_are_no_class_methods(member):
    own = type("Own", (int,), {"zero": member, "one": member})
    for call in (Matrix, Vector, Polynomial, check_laws):
        with pytest.raises(SemiringTypeError, match=r"class method, .* Own\.zero\(\)"):
            call(own, [])


@dataclass(frozen=True)
class Listed(System):
    rows: object
    variables = ("x",)
    parts = property(lambda self: (Part(self.rows, 0),))

    def with_matrices(self, matrices):
        return Listed(*matrices)


@pytest.mark.parametrize("rows", [[[1]], np.ones((1, 1)), None])
@pytest.mark.parametrize(
    "use",
    [solve, power_algorithm, lambda F: F([0]), lambda F: F.subs({}), lambda F: F.normalized(1)],
)
def test_a_part_that_is_no_matrix(rows, use):
    with pytest.raises(InputTypeError, match=r"part 1 of Listed .* Matrix"):
        use(Listed(rows))


@pytest.mark.parametrize(("semiring", "lack"), [(PlusTimes, "__le__"), (MaxMin, "inverse")])
def test_a_semiring_that_makes_no_system(semiring, lack):
    with pytest.raises(InputTypeError) as caught:
        solve(Matrix(semiring, [[1]]))
    assert semiring.__name__ in str(caught.value)
    assert lack in str(caught.value)


def test_a_dense_matrix_past_all_memory():
    for build in (lambda n: Matrix.zeros(MaxPlus, (n, n)), lambda n: Matrix.identity(MaxMin, n)):
        with pytest.raises(MemoryError, match="sparse=True"):
            build(10**6 * 3)


def test_lambdify_points_to_sympy():
    a = sympy.Symbol("a")
    A = Matrix(MaxPlus, [[a, 1]])
    for array in (A, A[0]):
        with pytest.raises(SemiringTypeError, match=r"to_sympy\(\)"):
            sympy.lambdify([a], array)
    assert sympy.lambdify([a], A.to_sympy())(2).tolist() == [[2, 1]]


def test_the_polynomials_of_numpy():
    expected = Polynomial(PlusTimes, [3, 2, 1])
    assert Polynomial(PlusTimes, np.poly1d([1, 2, 3])) == expected
    assert Polynomial(PlusTimes, np.polynomial.Polynomial([3, 2, 1])) == expected
    for other in (np.polynomial.Chebyshev([1, 2]), np.polynomial.Polynomial([1, 2], domain=[0, 4])):
        with pytest.raises(SemiringTypeError, match="convert"):
            Polynomial(PlusTimes, other)
