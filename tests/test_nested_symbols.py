"""Symbols are found in every semiring: shipped, nested or a user's."""

import pytest
import sympy
from sympy import I, Max

from bipartite import (
    BipartiteSystem,
    InputError,
    LinearSystem,
    MinMaxSystem,
    solve_symbolic,
)
from own_semirings import Open, Sealed
from semiring import (
    BadValueError,
    Matrix,
    MaxPlus,
    Polynomial,
    SemiringTypeError,
    SemiringValueError,
    Vector,
    counterexample,
    linalg,
)

a, b, d, x, y = sympy.symbols("a b d x y")
Polynomials, Blocks = Polynomial.over(MaxPlus), Matrix.over(MaxPlus, 1)
HOLDERS = [
    lambda v: Polynomial(MaxPlus, [v, 0]),
    lambda v: Blocks([[v]]),
    lambda v: Matrix(Blocks, [[[[v]], [[0]]]]),
    lambda v: Vector(Polynomials, [[0, v]]),
    lambda v: Polynomial(Polynomials, [[1], [0, v]]),
    lambda v: Open(MaxPlus(v)),
    lambda v: Matrix(Open, [[MaxPlus(v), MaxPlus(1)]]),
    lambda v: Vector(Open, [MaxPlus(v)]),
    lambda v: Polynomial(Open, [MaxPlus(v), MaxPlus(1)]),
    lambda v: Matrix.over(Open, 1)([[MaxPlus(v)]]),
    lambda v: BipartiteSystem([[v]], [[1]]),
    lambda v: MinMaxSystem({x: Max(x + 1, y + v), y: x}),
]


@pytest.mark.parametrize("holder", HOLDERS)
def test_subs_and_counterexample_reach_every_symbol(holder):
    assert holder(a + b).subs({a: 1, b: "1/2"}) == holder(sympy.Rational(3, 2))
    assert counterexample(holder(Max(a, b) * 2), holder(Max(2 * a, 2 * b))) is None
    for other in (b, Max(a, 2 * a - 10**9)):
        point = counterexample(holder(a), holder(other))
        assert set(point) == {a} | other.free_symbols
        assert a.subs(point) != other.subs(point)


@pytest.mark.parametrize("array", [Vector, Polynomial, lambda S, row: Matrix(S, [row])])
def test_a_semiring_without_subs(array):
    given = array(Sealed, [MaxPlus(a)])
    with pytest.warns(UserWarning, match="Sealed has no `subs`"):
        assert given.subs({a: 1}) == given
    with pytest.raises(SemiringTypeError, match="`subs`, which Sealed lacks"):
        counterexample(given, array(Sealed, [MaxPlus(b)]))


def test_systems_have_no_counterexample_exactly_if_they_are_equal():
    A = Matrix(MaxPlus, [[1]])
    assert counterexample(LinearSystem(A, ["p"]), LinearSystem(A, ["q"])) == {}
    assert counterexample(MinMaxSystem({x: x + 1}), MinMaxSystem({y: y + 1})) == {}
    assert counterexample(LinearSystem(A, ["p"]), LinearSystem(A, ["p"])) is None


def test_an_assumption_about_a_namesake():
    A, given = Matrix(MaxPlus, [[a - d]]), sympy.Symbol("a", real=True) <= d
    for call in (
        lambda: A.star(assuming=given),
        lambda: A[0, 0].star(assuming=[given]),
        lambda: Matrix(Blocks, [[A]]).plus(assuming=given),
        lambda: linalg.least_solution(A, A[0], assuming=given),
        lambda: solve_symbolic(A, assuming=given),
    ):
        with pytest.raises((SemiringValueError, InputError), match=r"real=True.*Symbol\('a'\)"):
            call()


@pytest.mark.parametrize(
    "value",
    [
        I * a,
        a + I * b,
        (1 + I) * a,
        sympy.exp(I * a),
        a * sympy.asin(2),
        a * (-1) ** sympy.Rational(1, 3),
    ],
)
def test_a_complex_formula_is_refused(value):
    with pytest.raises(BadValueError, match="real"):
        MaxPlus(value)


@pytest.mark.parametrize("value", [abs(a + I), sympy.sqrt(a - 1000), sympy.log(a)])
def test_a_formula_that_is_real_somewhere_is_not(value):
    assert MaxPlus(value).value == value
