"""High powers and long formulas, against the definitions."""

import math
import random
from fractions import Fraction
from itertools import permutations

import pytest
import sympy

from semiring import (
    Boolean,
    CompleteMaxPlus,
    LimitError,
    Matrix,
    MaxMin,
    MaxPlus,
    MaxTimes,
    MinPlus,
    PlusTimes,
    Polynomial,
    Vector,
    linalg,
)

a, b, c, x = sympy.symbols("a b c x")
tropical = pytest.mark.parametrize("semiring", [MaxPlus, MinPlus])


@pytest.mark.parametrize(
    ("semiring", "values"),
    [
        (MaxPlus, [*range(-9, 9), *["-inf"] * 9]),
        (MinPlus, [0, 1, -5, "1/3", 2**70, "inf", "inf"]),
        (CompleteMaxPlus, [0, 1, 7, "inf", "-inf"]),
        (MaxMin, [0, 1, 7, "inf", "-inf"]),
        (MaxTimes, [0, 1, 2, "1/3"]),
        (Boolean, [False, True]),
    ],
)
@pytest.mark.parametrize("seed", range(12))
def test_a_power_is_a_repeated_product(semiring, values, seed):
    p = Polynomial(semiring, random.Random(seed).choices(values, k=1 + seed % 7))
    product = p.one()
    for n in range(70):
        assert p**n == product
        product *= p


def test_a_power_with_symbols_is_a_repeated_product():
    p = Polynomial(MaxPlus, [a, b, "-inf", sympy.Max(c, 0)])
    assert p**7 == math.prod([p] * 7)


@tropical
def test_the_highest_power(semiring):
    assert Polynomial(semiring, [1, 0]) ** 10**6 == Polynomial(semiring, range(10**6, -1, -1))


def test_a_high_power_with_a_dent():
    found = Polynomial(MaxPlus, [0, -5, 0]) ** 500_000
    assert found == Polynomial(MaxPlus, [0, -5] * 500_000 + [0])


@pytest.mark.parametrize(
    ("semiring", "coefficients", "n"),
    [
        (MaxPlus, [k * k % 17 for k in range(1_001)], 1_000),
        (MinPlus, [sympy.sqrt(2), 0], 10**6),
        (MaxPlus, [a, b, c], 10**5),
        (MaxTimes, [2, 1], 10**6),
        (PlusTimes, [10**2_000] * 3_000, 2),
    ],
)
def test_a_power_that_takes_too_long_is_refused(semiring, coefficients, n):
    with pytest.raises(LimitError, match="too long"):
        Polynomial(semiring, coefficients) ** n


@pytest.mark.parametrize(("semiring", "sign"), [(MaxPlus, -1), (MinPlus, 1)])
def test_a_long_polynomial_in_sympy_has_just_the_corners(semiring, sign):
    coefficients = [sign * (k * k + k % 2) for k in range(1_001)]
    found = Polynomial(semiring, coefficients).to_sympy()
    assert found.func is (sympy.Max if semiring is MaxPlus else sympy.Min)
    assert set(found.args) == {sign * k * k + k * x for k in range(0, 1_001, 2)}


def test_a_long_polynomial_in_sympy_over_max_times():
    found = Polynomial(MaxTimes, range(1, 1_001)).to_sympy()
    assert set(found.args) == {(k + 1) * x**k for k in range(1_000)}


@tropical
def test_the_sum_of_many_symbols(semiring):
    symbols = sympy.symbols("s:600")
    for total in (sum(map(semiring, symbols)), Vector(semiring, symbols).sum()):
        assert set(total.value.args) == set(symbols)


def test_a_sign_makes_a_term_needless_beside_symbols_of_their_own():
    p, q = sympy.symbols("p q", positive=True)
    assert set(Vector(MaxPlus, [0, p, q]).sum().value.args) == {p, q}
    assert set(Vector(MaxPlus, [1, p, q]).sum().value.args) == {1, p, q}
    assert set(Vector(MaxPlus, [0, -p, -q, a]).sum().value.args) == {0, a}
    assert set(Vector(MinPlus, [p, q]).sum().value.args) == {p, q}


@tropical
def test_the_characteristic_polynomial_of_sixteen_symbols(semiring):
    symbols, generator = sympy.symbols("s:16"), random.Random(0)
    A = Matrix(semiring, [symbols[k : k + 4] for k in range(0, 16, 4)])
    p = linalg.characteristic_polynomial(A)
    ways = {sum(symbols[4 * i + j] for i, j in enumerate(way)) for way in permutations(range(4))}
    assert set(p.coefficients[0].value.args) == ways
    for _ in range(10):
        point = {symbol: Fraction(generator.randint(-40, 40), 2) for symbol in symbols}
        assert p.subs(point) == linalg.characteristic_polynomial(A.subs(point))
