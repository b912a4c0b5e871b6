"""Constants are ordered only with a proof. The reference is mpmath at a far higher precision."""

import pickle
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import mpmath
import pytest
import sympy
from sympy import Abs, Rational, atan, cos, exp, floor, gamma, log, pi, sin, sinh, sqrt

from bipartite import MinMaxSystem, solve_parametric
from semiring import MaxPlus, MinPlus, UndecidableError, Vector

t, x = sympy.symbols("t x")
p = sympy.Symbol("p", positive=True)
THIRD = Rational(1, 3)
SMALL = log(1 + exp(-200)) - exp(-400)
ZERO = log(6) - log(2) - log(3)
UNPROVED_ZERO = atan(Rational(1, 2)) + atan(THIRD) - pi / 4
ROOT = sympy.CRootOf(x**5 - x - 1, 0)
NAMES = """exp log sin cos tan cot sec csc sinc asin acos atan acot asec acsc sinh cosh tanh coth
sech csch asinh acosh atanh acoth asech acsch Abs sign floor ceiling frac gamma loggamma factorial
erf erfc zeta LambertW sqrt cbrt"""


def test_digits_lost_inside_a_function():
    assert MaxPlus(log(1 + exp(-200))) > MaxPlus(exp(-400))
    assert MinPlus(log(1 + exp(-200))) < MinPlus(exp(-400))
    assert float(MaxPlus(SMALL)) == pytest.approx(float(exp(-200)), rel=1e-15, abs=0)


def test_a_function_of_a_hidden_zero():
    assert not MaxPlus(sinh(ZERO)) < MaxPlus(0)
    assert not MaxPlus(sinh(ZERO)) > MaxPlus(0)


@pytest.mark.parametrize(
    "zero",
    [
        sinh(ZERO),
        sympy.Pow(ZERO, THIRD, evaluate=False),
        floor(ZERO + 1, evaluate=False) - 1,
        Abs(1 - pi, evaluate=False) - pi + 1,
        pi * ZERO,
        log(12) / log(2) - log(3) / log(2) - 2,
        log(3 + 2 * sqrt(2)) - 2 * log(1 + sqrt(2)),
        log(2 * pi) - log(2) - log(pi),
        sin(1) ** 2 + cos(1) ** 2 - 1,
        sin(2) - 2 * sin(1) * cos(1),
        sympy.tan(pi**2) - sin(pi**2) / cos(pi**2),
        sympy.cosh(1) + sinh(1) - sympy.E,
        sympy.asinh(1) - log(1 + sqrt(2)),
        sympy.asin(THIRD) + sympy.acos(THIRD) - pi / 2,
        atan(log(6)) - atan(log(2) + log(3)),
        2**pi * 3**pi - 6**pi,
        (pi + 1) ** 2 - pi**2 - 2 * pi - 1,
        1 / (pi - 1) - 1 / (pi + 1) - 2 / (pi**2 - 1),
        pi * sqrt(3 + 2 * sqrt(2)) - pi * sqrt(2) - pi,
        sqrt(5 + 2 * sqrt(6)) - sqrt(2) - sqrt(3),
        sympy.cbrt(7 + 5 * sqrt(2)) - 1 - sqrt(2),
        cos(pi / 7) - cos(2 * pi / 7) + cos(3 * pi / 7) - Rational(1, 2),
        sympy.GoldenRatio**2 - sympy.GoldenRatio - 1,
        ROOT**5 - ROOT - 1,
        gamma(4 * THIRD) - gamma(THIRD) / 3,
        gamma(THIRD) * gamma(2 * THIRD) - 2 * pi / sqrt(3),
    ],
    ids=range(26),
)
def test_identities_are_proved_and_near_misses_are_not(zero):
    tiny = Rational(1, 10**400)
    for offset in (0, tiny, 2**53 + 1, sqrt(7)):
        assert len({MaxPlus(zero + offset), MaxPlus(offset)}) == 1
    assert MaxPlus(zero - tiny * pi) < MaxPlus(0) < MaxPlus(zero + tiny * pi)


@pytest.mark.parametrize("scale", [1, sqrt(2)])
def test_what_is_not_proved_is_not_answered(scale):
    hidden = MaxPlus(sinh(UNPROVED_ZERO) * scale + 1)
    for question in (hidden.__lt__, hidden.__le__, hidden.__eq__, hidden.__add__):
        with pytest.raises(UndecidableError):
            question(MaxPlus(1))


def assert_placed(constant, value):
    """The constant lies between rationals just below and above the reference value."""
    middle = Rational(*map(int, mpmath.libmp.to_rational(value._mpf_)))
    gap = (abs(middle) + 1) / 10**100
    assert MaxPlus(middle - gap) < MaxPlus(constant) < MaxPlus(middle + gap), constant


@pytest.mark.parametrize("name", NAMES.split())
def test_each_function_agrees_with_mpmath(name):
    names = {"Abs": "fabs", "ceiling": "ceil", "LambertW": "lambertw"}
    reference, function = getattr(mpmath, names.get(name, name)), getattr(sympy, name)
    for numerator in (-45, -9, -2, 1, 5, 11, 170):
        with mpmath.workdps(300):
            value = reference(mpmath.sqrt(2) * numerator / 10)
        if isinstance(value, mpmath.mpf) and (name != "zeta" or numerator > 10):
            assert_placed(function(sqrt(2) * numerator / 10, evaluate=False), value)


def test_named_constants_and_roots_agree_with_sympy():
    named = [sympy.E, sympy.EulerGamma, sympy.Catalan, sympy.GoldenRatio, sympy.TribonacciConstant]
    roots = [ROOT, *(sympy.CRootOf(3 * x**3 - 9 * x + 1, i) for i in range(3))]
    calls = [sympy.atan2(a, b, evaluate=False) for a in (-pi, pi) for b in (-2, 2)]
    for constant in [*named, *roots, *calls, sympy.binomial(pi, THIRD), (1 - pi) ** -7, pi**pi]:
        with mpmath.workdps(200):
            value = mpmath.mpf(constant.evalf(200)._mpf_)
        assert_placed(constant, value)


def test_random_nestings_agree_with_mpmath():
    chance = random.Random(1)
    for _ in range(40):
        k = chance.randint(1, 300)
        with mpmath.workdps(1_500):
            constant, value = 1 + exp(-k), 1 + mpmath.exp(-k)
            for name in ["log", *chance.choices(["sin", "sinh", "atan", "tanh", "asinh"], k=3)]:
                constant = getattr(sympy, name)(constant, evaluate=False)
                value = getattr(mpmath, name)(value)
            rival = Rational(chance.choice([1, 3]), 4)
            above = value > mpmath.exp(-k) - mpmath.exp(-2 * k) * rival.p / rival.q
        assert (MaxPlus(constant) > MaxPlus(exp(-k) - exp(-2 * k) * rival)) == above


def test_constants_beside_symbols():
    assert MaxPlus(p + SMALL) > MaxPlus(0)
    assert MaxPlus(p * log(1 + exp(-200))) > MaxPlus(p * exp(-400))
    assert MaxPlus(t + SMALL) + MaxPlus(t) == MaxPlus(t + SMALL)
    assert (MaxPlus(p * sinh(UNPROVED_ZERO)) + MaxPlus(0)).value.func is sympy.Max
    assert MaxPlus(sympy.Symbol("n", integer=True, positive=True)) > MaxPlus(1 / pi)
    assert MaxPlus((sqrt(2) * t + 1) ** 2) <= MaxPlus(2 * t**2 + 2 * sqrt(2) * t + 1)
    assert MaxPlus(log(2 * p)) <= MaxPlus(log(p) + log(2))


def test_substitution_chooses_no_case_by_guessing():
    assert MaxPlus(Abs(t)).subs({t: SMALL}) == MaxPlus(SMALL)
    assert MaxPlus(sympy.ceiling(t)).subs({t: SMALL}) == MaxPlus(1)
    assert MaxPlus(pi * sympy.Max(t, 0)).subs({t: SMALL}) > MaxPlus(0)
    assert MaxPlus(sympy.Piecewise((1, t > 0), (2, True))).subs({t: SMALL}) == MaxPlus(1)


def test_a_parameter_just_past_a_breakpoint():
    answer = solve_parametric(MinMaxSystem({x: sympy.Max(x, x + t)}), t, -1, 1)
    assert answer.at(SMALL).cycle_time == Vector(MaxPlus, [SMALL])


@pytest.mark.parametrize("value", [sympy.I, sqrt(1 - pi), sympy.asin(pi), p + sympy.I * pi])
def test_what_is_not_real_is_refused(value):
    with pytest.raises(ValueError, match="not a finite real"):
        MaxPlus(value)


TOWERS = """
from sympy import Symbol, exp, sin
from semiring import MaxPlus, UndecidableError
t = Symbol("t")
for top in (20, 100):
    tower = exp(exp(exp(top)))
    assert MaxPlus(tower) > MaxPlus(10**100) and MaxPlus(1 / tower) > MaxPlus(0)
    both = MaxPlus(t + tower) + MaxPlus(Symbol("s") + tower) + MaxPlus(tower - 1)
    hash(MaxPlus(tower + 1)), repr(both), both._repr_latex_()
    try:
        MaxPlus(sin(tower, evaluate=False)) < MaxPlus(0)
    except UndecidableError:
        continue
    raise AssertionError
"""


def test_towers_do_not_hang():
    subprocess.run([sys.executable, "-c", TOWERS], check=True, timeout=60)


def test_what_follows_from_a_bound_on_one_side():
    tower = exp(exp(exp(100)))
    for name in ("log", "sinh", "cosh", "asinh", "acosh", "floor", "ceiling", "Abs"):
        assert MaxPlus(getattr(sympy, name)(tower, evaluate=False)) > MaxPlus(1_000)
    assert MaxPlus(sympy.Pow(1 - tower, 3, evaluate=False)) < MaxPlus(-1_000)
    assert MaxPlus(1) < MaxPlus(atan(tower, evaluate=False)) < MaxPlus(2)
    assert MaxPlus(sympy.atan2(tower, -tower, evaluate=False)) > MaxPlus(1)


@pytest.mark.parametrize("function", [sympy.cot, sympy.csc, sympy.coth, gamma, log])
def test_what_may_be_a_pole_has_no_size(function):
    with pytest.raises((UndecidableError, ValueError)):
        assert MaxPlus(function(UNPROVED_ZERO, evaluate=False) ** 2) > MaxPlus(-1)


@pytest.mark.parametrize("power", [-800, -744, -720, -1, 709])
def test_a_constant_becomes_the_nearest_float(power):
    with mpmath.workdps(60):
        nearest = float(Fraction(*map(int, mpmath.libmp.to_rational(mpmath.exp(power)._mpf_))))
    assert float(MaxPlus(exp(power))) == nearest


def test_threads_and_the_global_precision():
    def is_above(k):
        return MaxPlus(log(1 + exp(-k))) > MaxPlus(exp(-2 * k))

    with mpmath.workprec(10), flint.ctx.workprec(12), ThreadPoolExecutor(4) as pool:
        assert all(pool.map(is_above, range(100, 1_000, 30)))
        assert (mpmath.mp.prec, flint.ctx.prec) == (10, 12)


def test_the_numbers_of_sympys_domains_are_read():
    entries = [sympy.ZZ(3), flint.fmpz(2**70), flint.fmpq(1, 3)]
    assert Vector(MaxPlus, entries) == Vector(MaxPlus, [3, 2**70, Fraction(1, 3)])
    assert MaxPlus(sympy.ZZ(3)) == MaxPlus(3)


def test_a_pickle_keeps_value_and_hash():
    value = MaxPlus(SMALL + Fraction(1, 3))
    assert {pickle.loads(pickle.dumps(value))} == {value}
