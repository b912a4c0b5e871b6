import pickle
import random
from fractions import Fraction
from itertools import pairwise

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Max, Min, Rational, log, pi, sqrt

from bipartite import (
    BipartiteError,
    BipartiteSystem,
    InputError,
    MinMaxSystem,
    check_certificate,
    orbit_algorithm,
    power_algorithm,
    solve,
    solve_parametric,
)
from generators import fractions, random_game, rows, semirings, small
from naive import matrix, paper_system
from semiring import Matrix, MaxPlus, MinPlus, UndecidableError, Vector
from semiring._storage.dense import Dense

s, t, x, y = sympy.symbols("s t x y")
affine = st.builds(lambda a, b, c: a + b * t + c * s, small, st.integers(-1, 2), st.integers(0, 1))


def test_expressions_stay_small():
    p = sympy.Symbol("p", positive=True)
    assert (MaxPlus(t) + MaxPlus(t + 1) + MaxPlus(0) + MaxPlus(p)).value == Max(p, t + 1)
    assert ((MinPlus(t) + MinPlus(0)) * (MinPlus(s) + MinPlus(s + 1))).value == Min(s, s + t)
    assert (MaxPlus(Min(s, t)) + MaxPlus(t)).value == t
    assert MaxPlus(Max(s, t)).inverse().value == Min(-s, -t)
    assert MaxPlus(0.1 * t).value == t / 10
    assert len((Matrix(MaxPlus, [[t, 0], [0, 1]]) ** 8)[0, 0].value.args) <= 9


@settings(max_examples=30)
@given(st.data(), semirings, fractions, fractions)
def test_substituting_commutes_with_products(data, semiring, first, second):
    A, B = (matrix(semiring, data.draw(rows(*shape, affine))) for shape in ((2, 3), (3, 2)))
    values = {t: first, s: second}
    product = (A @ B @ A + A).subs(values)
    assert product == A.subs(values) @ B.subs(values) @ A.subs(values) + A.subs(values)
    assert isinstance(product._storage, Dense)


@settings(max_examples=30)
@given(st.integers(), fractions)
def test_substituting_commutes_with_the_maps(seed, value):
    system, *_ = random_game(random.Random(seed), [0, 2, t, 1 - t])
    expected = list(system.subs({t: value}).normalized(value).orbit(3))
    assert [state.subs({t: value}) for state in system.normalized(t).orbit(3)] == expected


def test_subs_never_evaluates_text():
    with pytest.raises(ValueError, match="not a number"):
        Vector(MaxPlus, [t]).subs({t: "print(1)"})


def test_constants_are_equal_by_value():
    assert MaxPlus(sqrt(3 + 2 * sqrt(2))) / MaxPlus(sqrt(2)) == MaxPlus(1)
    assert len({MaxPlus(log(6)), MaxPlus(log(2)) * MaxPlus(log(3))}) == 1
    assert MaxPlus(sqrt(2)) < MaxPlus(sqrt(2) + Rational(1, 10**300))
    assert MaxPlus(sqrt(10**200 + 1)) > MaxPlus(10**100)


def test_real_constants_in_the_published_algorithms():
    system = BipartiteSystem([[sqrt(2), pi], [1, sqrt(3)]], [[0, pi], [sqrt(2), 1]])
    run = power_algorithm(system)
    rounded = BipartiteSystem(system.A.to_numpy(float), system.B.to_numpy(float))
    assert abs(run.eigenvalue - solve(rounded).eigenvalue) < 1e-12
    assert not run.eigenvalue.is_Rational
    assert system.is_eigenpair(run.eigenvalue, orbit_algorithm(system, run.eigenvalue).eigenvector)
    assert solve(system).eigenvalue == run.eigenvalue


def test_an_open_comparison_names_both_sides():
    system = BipartiteSystem([[t, 1]], [[0], [0]])
    for attempt in (
        lambda: power_algorithm(system),
        lambda: system.is_eigenpair("1/2", [0.5, 0, 0]),
    ):
        with pytest.raises(UndecidableError, match=r"cannot decide how .*1.* and") as caught:
            attempt()
        assert isinstance(caught.value, BipartiteError)
    with pytest.raises(UndecidableError, match="how t and 0"):
        Matrix(MaxPlus, [[t]]).star()
    hidden_zero = sympy.atan(Rational(1, 2)) + sympy.atan(Rational(1, 3)) - pi / 4
    with pytest.raises(UndecidableError, match="atan"):
        MaxPlus(hidden_zero) + MaxPlus(0)


def test_the_papers_example_with_a_parameter():
    b = paper_system().B.tolist()
    b[0][3] = t
    answer = solve_parametric(BipartiteSystem(paper_system().A, b), t, -2, 12)
    assert answer.breakpoints == (1, 4)
    assert [formula for formula, _ in answer.eigenvalue.args] == [
        2,
        (t + 11) / 6,
        Rational(5, 2),
        sympy.nan,
    ]
    values = [answer.eigenvalue.subs(t, value) for value in (-2, 1, 3, 4, 12, 13)]
    assert values == [2, 2, Rational(7, 3), Rational(5, 2), Rational(5, 2), sympy.nan]


def test_an_eigenvalue_at_an_isolated_point():
    answer = solve_parametric(MinMaxSystem({x: x + t, y: y + 1}), t, 0, 3)
    assert answer.eigenvalue == sympy.Piecewise((1, sympy.Eq(t, 1)), (sympy.nan, True))


def assert_agrees_with_solve(system, low, high):
    answer = solve_parametric(system, t, low, high)
    domains = [piece.domain for piece in answer.pieces]
    assert sympy.Union(*domains) == sympy.Interval(low, high)
    assert all(a.is_disjoint(b) for a, b in pairwise(domains))
    ends = sorted({end for domain in domains for end in (domain.inf, domain.sup)})
    inner = [
        a + (b - a) * share
        for a, b in pairwise(ends)
        for share in (Rational(1, 10**9), Rational(2, 3))
    ]
    for value in {*ends, *inner, *range(low, high + 1)}:
        fixed, piece = system.subs({t: value}), answer.at(value)
        expected = solve(fixed)
        assert piece.cycle_time == expected.cycle_time
        check_certificate(fixed, piece.cycle_time, piece.offset)
        found = answer.eigenvalue.subs(t, value)
        assert (None if found is sympy.nan else found) == expected.eigenvalue


@given(st.integers(), st.sampled_from([(-3, 4), (0, 1), (1, 1)]))
def test_substituting_commutes_with_solving(seed, interval):
    values = [0, 1, 2, t, t, 1 - t, t / 2 + Fraction(1, 3)]
    assert_agrees_with_solve(random_game(random.Random(seed), values, 4, 3)[0], *interval)


def test_a_nested_system_with_a_parameter():
    equations = {x: Max(x + t, x + 1, Min(y + 2 * t, x + 5)), y: Min(y + 3, Max(x, y + t) - 1)}
    assert_agrees_with_solve(MinMaxSystem(equations), -2, 8)


@pytest.mark.parametrize("entry", [t**2, s * t, s + t, sqrt(2), Max(t, 1)])
def test_entries_that_are_not_affine_are_named(entry):
    with pytest.raises(InputError, match="is not a \\+ b·t"):
        solve_parametric(BipartiteSystem([[entry]], [[t]]), t, 0, 1)


def test_expressions_stay_in_normal_form():
    s, u = sympy.symbols("s u")
    nested = MaxPlus(s) + MaxPlus(sympy.Min(u, sympy.Max(s, 1)))
    assert pickle.loads(pickle.dumps(Vector(MaxPlus, [nested]))) == Vector(MaxPlus, [nested])
    assert MaxPlus(sympy.Max(s, sympy.Min(u, 1))).subs({u: "-inf"}) == MaxPlus(s)
    assert MaxPlus(2 * sympy.Max(s, 1) + 1) + MaxPlus(2 * s) == MaxPlus(sympy.Max(2 * s + 1, 3))
    assert MaxPlus(s + 1).subs({s: MaxPlus(1)}) == MaxPlus(2)
    with pytest.raises(ValueError, match=r"\+inf"):
        MaxPlus(sympy.Max(s, sympy.oo, evaluate=False))


@pytest.mark.parametrize(("value", "message"), [("-inf", "no finite term"), (t, "on a variable")])
def test_a_substitution_cannot_spoil_a_nested_system(value, message):
    s = sympy.Symbol("s")
    with pytest.raises(ValueError, match=message):
        MinMaxSystem({t: t + s}).subs({s: value})


def test_the_eigenvalue_is_a_piecewise_even_where_there_never_is_one():
    never = Matrix(MaxPlus, [[t, "-inf"], ["-inf", t + 1]])
    eigenvalue = solve_parametric(never, t, 0, 1).eigenvalue
    assert isinstance(eigenvalue, sympy.Piecewise)
    assert eigenvalue.subs(t, Rational(1, 2)) is sympy.nan


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("assumption", ["positive", "integer", "real"])
def test_a_range_counts_for_more_than_assumptions(assumption):
    p = sympy.Symbol("p", **{assumption: True})
    bent = solve_parametric(BipartiteSystem([[p, 0]], [[0], [0]]), p, -3, 3)
    assert [bent.eigenvalue.subs(p, x) for x in (-4, -2, 2)] == [sympy.nan, 0, 1]
    assert bent.at(-2).eigenvalue == 0
    crossing = solve_parametric(Matrix(MaxPlus, [[p, "-inf"], ["-inf", "-1/2"]]), p, -1, 3)
    assert crossing.eigenvalue.subs(p, -sympy.S.Half) == -sympy.S.Half


def test_a_value_against_the_assumptions_gives_a_warning():
    p = sympy.Symbol("p", positive=True)
    A = Matrix(MaxPlus, [[p, 0]]) @ Matrix(MaxPlus, [[0], [0]])
    with pytest.warns(UserWarning, match="-2 is against the assumptions on p"):
        A.subs({p: -2})
    with pytest.raises(InputError, match="differ in their assumptions"):
        solve_parametric(A, sympy.Symbol("p"), 0, 1)
