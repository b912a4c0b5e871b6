"""Polynomials, against their definitions."""

import math
import pickle
from fractions import Fraction
from itertools import pairwise, product

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import naive
from generators import kinds, semirings
from semiring import (
    Boolean,
    CompleteMaxPlus,
    CompleteMinPlus,
    LimitError,
    Matrix,
    MaxMin,
    MaxPlus,
    MaxTimes,
    MinPlus,
    PlusTimes,
    Polynomial,
    SemiringError,
    Vector,
)

a, b, c, x = sympy.symbols("a b c x")
NUMBERS = [-2, 0, 1, "1/3", 2**70]
SAMPLES = {
    MaxPlus: [*NUMBERS, "-inf", a],
    MinPlus: [*NUMBERS, "inf", sympy.sqrt(2)],
    **dict.fromkeys((CompleteMaxPlus, CompleteMinPlus, MaxMin), (*NUMBERS, "inf", "-inf")),
    MaxTimes: NUMBERS[1:],
    PlusTimes: NUMBERS,
    Boolean: [False, True],
    Matrix.over(MaxPlus, 2): [[[0, 1], [5, 2]], [[3, "-inf"], ["1/2", 0]]],
    Polynomial.over(PlusTimes): [[1, 2], [0, 0, -1], 3],
}
coefficient_lists = kinds.flatmap(lambda kind: st.lists(kind | st.none(), max_size=8))


def tropical(semiring, values):
    return Polynomial(semiring, [semiring.zero() if v is None else v for v in values])


def total(semiring, terms):
    return sum(terms, semiring.zero())


@pytest.mark.parametrize("semiring", SAMPLES, ids=lambda semiring: semiring.__name__)
@settings(max_examples=20)
@given(data=st.data())
def test_arithmetic_and_values(semiring, data):
    scalars = st.sampled_from([*map(semiring, SAMPLES[semiring]), semiring.zero()])
    left, right = (data.draw(st.lists(scalars, max_size=3)) for _ in range(2))
    p, q, at = Polynomial(semiring, left), Polynomial(semiring, right), data.draw(scalars)
    pairs = list(product(enumerate(left), enumerate(right)))
    products = [
        total(semiring, (u * v for (i, u), (j, v) in pairs if i + j == k)) for k in range(5)
    ]
    sums = [total(semiring, left[k : k + 1] + right[k : k + 1]) for k in range(3)]
    assert (p * q, p + q) == (Polynomial(semiring, products), Polynomial(semiring, sums))
    assert at * p == Polynomial(semiring, [at * u for u in left])
    assert p * at == Polynomial(semiring, [u * at for u in left])
    assert p(at) == total(semiring, (math.prod([u, *[at] * k]) for k, u in enumerate(left)))
    assert p.degree == max((k for k, u in enumerate(left) if u != semiring.zero()), default=-1)
    loaded = pickle.loads(pickle.dumps(p))
    assert (loaded, hash(loaded), type(loaded)) == (p, hash(p), type(p))


@pytest.mark.parametrize("semiring", [MaxPlus, MinPlus, PlusTimes, MaxMin])
@pytest.mark.parametrize("sparse", [False, True])
def test_powers_and_the_value_at_a_matrix(semiring, sparse):
    p = Polynomial(semiring, [semiring.zero(), "1/2", semiring.zero(), 3, 1])
    A = Matrix(semiring, [[1, semiring.zero()], ["2/3", -1]])
    A, one = A.to_sparse() if sparse else A, Polynomial(semiring, [semiring.one()])
    assert p(A) == sum((A**k).scale(u) for k, u in enumerate(p.coefficients))
    assert p(A).is_sparse == sparse
    assert (p**0, p**3) == (one, p * p * p)
    assert (p * p + one)(A) == p(A) @ p(A) + A**0
    assert p(p + one)(2) == p((p + one)(2))
    assert Polynomial(semiring, [])(A) == Matrix.zeros(semiring, (2, 2))


@given(semirings, coefficient_lists)
def test_roots_are_where_the_slope_changes(semiring, values):
    terms = [(k, value) for k, value in enumerate(values) if value is not None]
    if not terms:
        return
    p, expected = tropical(semiring, values), []
    ties = {Fraction(u - v, j - i) for (i, u), (j, v) in product(terms, terms) if i < j}
    for point in sorted(ties, reverse=semiring is MaxPlus):
        best = naive.best(semiring, [value + k * point for k, value in terms])
        slopes = [k for k, value in terms if value + k * point == best]
        expected += [point] * (max(slopes) - min(slopes))
    assert naive.plain(p.roots()) == expected + [None] * terms[0][0]
    factors = (Polynomial(semiring, [root, 0]) for root in p.roots())
    multiplied = math.prod(factors, start=Polynomial(semiring, [terms[-1][1]]))
    assert p.canonical() == multiplied == multiplied.canonical()
    assert Polynomial.from_roots(semiring, p.roots()[::-1]) * p.coefficients[-1] == multiplied
    assert all(p(point) == multiplied(point) for point in ties)


@pytest.mark.parametrize("semiring", [MaxPlus, MinPlus])
def test_formulas_agree_with_numbers(semiring):
    p = Polynomial(semiring, [semiring.zero(), c, b, semiring.zero(), a, 1])
    roots, canonical = p.roots(), p.canonical()
    for values in product([-3, 0, sympy.sqrt(2)], repeat=3):
        point = dict(zip((a, b, c), values, strict=True))
        q = Polynomial(semiring, p.coefficients.subs(point))
        assert roots.subs(point) == q.roots()
        assert canonical.coefficients.subs(point) == q.canonical().coefficients
    q = Polynomial.from_roots(semiring, [a, 1, b])
    assert q(x) == math.prod(semiring(x) + semiring(root) for root in (a, 1, b))


def test_a_high_degree():
    degree = 20_000
    roots = Polynomial(MaxPlus, [-(k**2) for k in range(degree + 1)]).roots()
    assert roots == Vector(MaxPlus, range(2 * degree - 1, 0, -2))
    assert all(u >= v for u, v in pairwise(roots[:50]))
    assert (Polynomial(MinPlus, ["inf", 1]) ** degree)(2) == MinPlus(3 * degree)


def test_printing():
    p = Polynomial(MinPlus, [-1, x + 1, -2, "inf", 0, "1/2"])
    assert str(p) == "1/2⊗y⁵ ⊕ y⁴ ⊕ (-2)⊗y² ⊕ (x + 1)⊗y ⊕ (-1)"
    assert sympy.latex(p) == (
        r"\frac{1}{2} \otimes y^{5} \oplus y^{4} \oplus \left(-2\right) \otimes y^{2} \oplus "
        r"\left(x + 1\right) \otimes y \oplus \left(-1\right)"
    )
    assert repr(p) == "Polynomial(MinPlus, [-1, x + 1, -2, 'inf', 0, '1/2'])"
    assert [str(Polynomial(MaxPlus, given)) for given in ([], [-1], [0])] == ["ε", "-1", "0"]
    long = Polynomial(PlusTimes, [1] * 100)
    assert str(long) == "x⁹⁹ ⊕ x⁹⁸ ⊕ x⁹⁷ ⊕ x⁹⁶ ⊕ … ⊕ x³ ⊕ x² ⊕ x ⊕ 1"
    assert r"\cdots" in long._repr_latex_()


@pytest.mark.parametrize(
    ("semiring", "expected"),
    [
        (MaxPlus, sympy.Max(1, 2 * x + sympy.Rational(1, 3))),
        (MinPlus, sympy.Min(1, 2 * x + sympy.Rational(1, 3))),
        (CompleteMinPlus, sympy.Min(1, 2 * x + sympy.Rational(1, 3))),
        (PlusTimes, 1 + x**2 / 3),
        (MaxTimes, sympy.Max(1, x**2 / 3)),
    ],
)
def test_to_sympy(semiring, expected):
    p = Polynomial(semiring, [1, semiring.zero(), "1/3"])
    assert p.to_sympy() == sympy.sympify(p, strict=True) == expected
    assert p.to_sympy(a) == expected.subs(x, a)


P = Polynomial(MaxPlus, [1, 2])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Polynomial([1, 2]), r"write Polynomial\(MaxPlus"),
        (Polynomial.zero, r"write Polynomial\(MaxPlus"),
        (lambda: Polynomial(int, [1]), "which int lacks"),
        (lambda: Polynomial(MaxPlus, [1, "one"]), "entry 2"),
        (lambda: P + Polynomial(MinPlus, [1]), "cannot combine"),
        (lambda: 2 * P, "cannot combine"),
        (lambda: P**-1, "from 0 up"),
        (lambda: P(Matrix(MaxPlus, [[1, 2]])), "needs a square matrix"),
        (lambda: P(Matrix(MinPlus, [[1]])), "cannot combine"),
        (lambda: P("inf"), "no max-plus"),
        (lambda: P.to_sympy("x"), "takes a sympy symbol"),
        (Polynomial(PlusTimes, [1, 2]).roots, "for MaxPlus and MinPlus, not PlusTimes"),
        (Polynomial(MaxMin, [1, 2]).canonical, "for MaxPlus and MinPlus, not MaxMin"),
        (lambda: Polynomial.from_roots(Boolean, [1]), "not Boolean"),
        (Polynomial(MaxPlus, []).roots, "every value is a root"),
        (Polynomial(MaxPlus, [a] * 100).roots, "over 24 terms"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(SemiringError, match=message):
        call()


def test_a_huge_power_is_refused_at_once():
    with pytest.raises(LimitError):
        P ** (10**12)


def test_the_arguments_may_be_named():
    p = Polynomial(MaxPlus, [1, 2])
    assert Polynomial(MaxPlus, coefficients=[1, 2]) == p
    assert Polynomial(coefficients=[1, 2], semiring=MaxPlus) == p
    with pytest.raises(SemiringError, match="write Polynomial"):
        Polynomial(MaxPlus, roots=[1, 2])
