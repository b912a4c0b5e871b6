"""Real constants, formulas and parameters, each against `solve` on plain numbers."""

import json
import pickle
import random
from fractions import Fraction
from itertools import permutations

import matplotlib
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import pyplot
from sympy import Max, Min, Rational, log, pi, sqrt

import naive
from bipartite import (
    BipartiteSystem,
    CertificateError,
    InputError,
    MinMaxSystem,
    StepLimitError,
    TimedSystem,
    check_certificate,
    plot,
    solve,
    solve_parametric,
    solve_symbolic,
)
from generators import random_game, rows, semirings
from semiring import Matrix, MaxPlus, MinPlus, UndecidableError, linalg

a, b, c, d, s, t, x, y = sympy.symbols("a b c d s t x y")
CONSTANTS = [0, 1, sqrt(2), 1 + sqrt(2), sqrt(3 + 2 * sqrt(2)), pi, log(6), log(2), log(3)]
few = settings(max_examples=25)


def random_timed(source, values):
    names = range(source.randint(1, 4))
    arcs = [
        (
            source.choice(names),
            source.choice(names),
            source.choice(values),
            source.choice([1, 2, 10**9]),
        )
        for _ in range(source.randint(1, 7))
    ]
    return TimedSystem.from_arcs(arcs, min_nodes={arc[1] for arc in arcs if arc[1] % 2})


def random_system(seed, values):
    source = random.Random(seed)
    return random_timed(source, values) if seed % 3 == 0 else random_game(source, values, 3, 3)[0]


@few
@given(st.integers())
def test_constants_against_all_pairs_of_strategies(seed):
    system, *halves = random_game(random.Random(seed), CONSTANTS, degree=3)
    near = [[[(j, Fraction(float(w))) for j, w in row] for row in half] for half in halves]
    answer = solve(system)
    assert answer.cycle_time.to_numpy(float) == pytest.approx(naive.game_values(*near))
    spoiled = answer.cycle_time.replace({0: answer.cycle_time[0].value + sqrt(2) / 10**50})
    with pytest.raises(CertificateError):
        check_certificate(system, spoiled, answer.offset)


@few
@given(st.integers())
def test_constants_in_timed_systems(seed):
    exact = solve(random_timed(random.Random(seed), CONSTANTS))
    near = solve(random_timed(random.Random(seed), list(map(float, CONSTANTS))))
    assert exact.cycle_time.to_numpy(float) == pytest.approx(near.cycle_time.to_numpy(float))


def test_constants_that_no_float_tells_apart():
    close = sqrt(2) + sympy.exp(-500)
    assert solve(Matrix(MaxPlus, [[sqrt(2), 0], [0, close]])).eigenvalue == close
    assert solve(Matrix(MinPlus, [[close, 9], [9, sqrt(2)]])).eigenvalue == sqrt(2)
    assert solve(MinMaxSystem({x: x + log(6), y: y + log(2) + log(3)})).eigenvalue is not None
    hidden_zero = sympy.atan(Rational(1, 2)) + sympy.atan(Rational(1, 3)) - pi / 4
    with pytest.raises(UndecidableError):
        solve(Matrix(MaxPlus, [[hidden_zero, 0], [0, 0]]))


@few
@given(semirings, *[rows(3, 3, st.sampled_from([0, 1, sqrt(2), pi]))] * 2)
def test_constants_in_linalg(semiring, first, second):
    A, B = naive.matrix(semiring, first), naive.matrix(semiring, second)
    near = Matrix(semiring, A.to_numpy(float))
    assert linalg.cycle_time(A).to_numpy(float) == pytest.approx(
        linalg.cycle_time(near).to_numpy(float)
    )
    assert float(linalg.permanent(A).value) == pytest.approx(float(linalg.permanent(near).value))
    for value in linalg.eigenvalues(A):
        (v, *_) = linalg.eigenspace(A, value)
        assert A @ v == semiring(value) * v
    best = (linalg.max_cycle_mean if semiring is MaxPlus else linalg.min_cycle_mean)(A)
    assert (best.value if best else semiring.zero().value) == linalg.critical_graph(A).mean
    answer = linalg.two_sided(A, B, "<=")
    assert answer.x is None or A @ answer.x <= B @ answer.x


def test_known_formulas():
    A = Matrix(MaxPlus, [[a, b], [c, d]])
    assert linalg.max_cycle_mean(A).value == Max(a, d, (b + c) / 2)
    assert linalg.min_cycle_mean(A).value == Min(a, d, (b + c) / 2)
    assert linalg.permanent(A).value == Max(a + d, b + c)
    assert linalg.max_cycle_mean(Matrix(MaxPlus, [[a, a], [d, d]])).value == Max(a, d)
    p = sympy.Symbol("p", positive=True)
    best = linalg.max_cycle_ratio([("u", "v", p, "1/2"), ("v", "u", 2 * p, 0), ("u", "u", p, 1)])
    assert (best.value, best.cycle, best.arcs) == (6 * p, ("u", "v"), (0, 1))
    assert linalg.permanent(Matrix(MinPlus, [[p, 0], [0, p]])).permutation == (1, 0)
    assert solve_symbolic(MinMaxSystem({x: Min(x + a, x + b, x + (a + b) / 2)})).eigenvalue == Min(
        a, b
    )


POINTS = [
    {s: Rational(i), t: Rational(j)} for i, j in [(0, 0), (1, 1), (2, "1/2"), (-3, 1), ("7/3", 9)]
]


@settings(max_examples=40)
@given(st.integers())
def test_formulas_against_solve(seed):
    system = random_system(seed, [0, 1, 2, s, t, s + t, 1 - t, t**2, s / 2])
    answer = solve_symbolic(system)
    assert pickle.loads(pickle.dumps(answer)).cycle_time == answer.cycle_time
    for point in POINTS:
        assert answer.cycle_time.subs(point) == solve(system.subs(point)).cycle_time


@few
@given(semirings, rows(3, 3, st.sampled_from([0, 1, s, t, s - t, Max(s, 1)])))
def test_formulas_of_one_matrix(semiring, entries):
    A = naive.matrix(semiring, entries)
    rates, permanent = linalg.cycle_time(A), semiring(linalg.permanent(A).value)
    for point in POINTS:
        assert rates.subs(point) == solve_symbolic(A).cycle_time.subs(point).map(semiring)
        assert rates.subs(point) == linalg.cycle_time(A.subs(point))
        assert permanent.subs(point).value == linalg.permanent(A.subs(point)).value


@pytest.mark.parametrize("assumptions", [{}, {"positive": True}])
def test_a_pair_of_eighteen_symbols(assumptions):
    symbols = sympy.symbols("p:18", **assumptions)
    system = BipartiteSystem(*(sympy.Matrix(3, 3, symbols[k : k + 9]) for k in (0, 9)))
    answer = solve_symbolic(system)
    assert len(answer.eigenvalue.args) == 27
    point = dict(zip(symbols, random.Random(0).sample(range(1, 99), 18), strict=True))
    assert answer.cycle_time[:1].subs(point)[0].value == solve(system.subs(point)).eigenvalue


def test_a_large_formula_is_refused():
    entries = [[t + i * j for i in range(9)] for j in range(9)]
    with pytest.raises(InputError, match="solve_parametric"):
        solve_symbolic(BipartiteSystem(entries, entries))
    with pytest.raises(ValueError, match="too large"):
        linalg.permanent(Matrix(MaxPlus, entries))


def assert_certified(system, piece, point):
    values = dict(zip((s, t), point, strict=True))
    fixed = system.subs(values)
    check_certificate(fixed, piece.cycle_time.subs(values), piece.offset.subs(values))
    return values, solve(fixed).cycle_time


@settings(max_examples=50)
@given(st.integers(), st.sampled_from([(-2, 3), (0, 1), (1, 1)]), st.sampled_from([1, 10**25]))
def test_two_parameters_on_corners_edges_and_insides(seed, interval, scale):
    system = random_system(seed, [0, scale, 2, s, t, t, s + t, 1 - t, s / 2 + Fraction(1, 3)])
    found = solve_parametric(system, {s: interval, t: (-1, 2)})
    assert pickle.loads(pickle.dumps(found)) == found
    if interval[0] < interval[1]:
        assert sum(piece.domain.area for piece in found.pieces) == 3 * (interval[1] - interval[0])
    for piece in found.pieces:
        corners = piece.corners
        middles = [
            ((p[0] + q[0]) / 2, (p[1] + q[1]) / 2) for p, q in permutations(corners, 2) if p < q
        ]
        for point in (*corners, *middles[:3]):
            values, expected = assert_certified(system, piece, point)
            assert found.at(values).cycle_time == expected
        for cycle in piece.cycles:
            assert tuple(piece.strategy[i] for i in cycle) == cycle[1:] + cycle[:1]


@given(st.integers())
def test_one_parameter_in_timed_systems(seed):
    system = random_timed(random.Random(seed), [0, 1, 3, t, 2 - t])
    found = solve_parametric(system, {t: (-2, 4)})
    for value in {Rational(7, 5), *(end for piece in found.pieces for (end,) in piece.corners)}:
        piece, expected = found.at({t: value}), solve(system.subs({t: value}))
        check_certificate(system.subs({t: value}), piece.cycle_time, piece.offset)
        formula = found.eigenvalue.subs(t, value)
        assert (None if formula is sympy.nan else formula) == expected.eigenvalue
        assert piece.eigenvalue == expected.eigenvalue


def test_offsets_that_must_follow_the_parameter():
    system = MinMaxSystem({x: x, y: Min(Max(y, x + t), x + 2 * t)})
    (piece,) = solve_parametric(system, t, 0, 1).pieces
    assert (piece.offset[1] / piece.offset[0]).value in (t, 2 * t)


def test_points_and_limits_of_regions():
    system = BipartiteSystem([[t, s]], [[0], [2]])
    found = solve_parametric(system, {s: (0, 4), t: (0, 4)})
    assert found.at({s: 0, t: pi}).eigenvalue == pi / 2
    with pytest.raises(InputError, match="outside the box"):
        found.at({s: 5, t: 0})
    with pytest.raises(StepLimitError, match="over 1 pieces"):
        solve_parametric(system, {s: (0, 4), t: (0, 4)}, limit=1)
    with pytest.raises(InputError, match=r"not a \+ b·s \+ c·t"):
        solve_parametric(BipartiteSystem([[s * t]], [[0]]), {s: (0, 1), t: (0, 1)})


def test_the_map_of_bottlenecks():
    matplotlib.use("agg")
    system = BipartiteSystem([[t, s]], [[0], [2]])
    ax = plot.parametric(solve_parametric(system, {s: (0, 4), t: (0, 4)}))
    labels = [text.get_text() for text in ax.get_legend().get_texts()]
    assert labels == ["1  u1 → w2 → u1: s/2 + 1", "2  u1 → w1 → u1: t/2"]
    assert sorted(len(patch.get_xy()) - 1 for patch in ax.patches) == [3, 5]
    pyplot.close("all")


@pytest.mark.parametrize(
    "text",
    [
        "A = [71 + 6*mu, 80]; B = [0; 2]",
        "mu = 3; slow = 6*mu; A = [71+slow 80]; B = [0; 2]",
        "A\n71+6*mu,80\n\nB\n0\n2\n",
        "A\n80-9+6*mu;80\n\nB\n0\n2\n",
        '{"A": [["71 + 6*mu", 80]], "B": [[0], [2]]}',
        r"A = \begin{matrix} 71 + 6\mu & 80 \end{matrix} B = \begin{matrix} 0 \\ 2 \end{matrix}",
        "u(k+1) = max(v(k) + 71 + 6*mu, w(k) + 80)\nv(k+1) = u(k)\nw(k+1) = u(k) + 2",
        "u(k) = max(u(k-2) + 71 + 6*mu, u(k-2) + 82)",
        "from,to,time,tokens\nu,u,71+6*mu,2\nu,u,82,2\n",
    ],
)
def test_files_with_a_symbol(run, text):
    formula = json.loads(run("eigen - --parameter mu --json", given=text))
    assert formula["eigenvalue"] == "Max(41, 3*mu + 71/2)"
    pieces = json.loads(run("eigen - --parameter mu=0:500 --json", given=text))
    assert pieces["breakpoints"] == ["11/6"]
    assert [piece["eigenvalue"] for piece in pieces["pieces"]] == ["41", "3*mu + 71/2"]
    assert json.loads(run("eigen - --parameter mu=5 --json", given=text))["eigenvalue"] == "101/2"
    for option in ("mu", "mu=0:9", "mu=0:9 --parameter nu=-1:1"):
        assert "mu" in run(f"eigen - --parameter {option}", given=text)
        assert r"\mu" in run(f"eigen - --parameter {option} --latex", given=text)
    if not text.startswith("mu"):
        assert run("eigen - --parameter nu", 2, text)


@pytest.mark.parametrize(
    ("options", "text", "cause"),
    [
        ("mu", "A = [mu*mu]", "not linear"),
        ("mu", "A = [1/mu]", "not linear"),
        ("mu", "A = [mu + nu]", "not a number"),
        ("x", "x(k+1) = x(k) + 1", "both a variable and a parameter"),
        ("mu=5:1", "A = [mu]", "interval is empty"),
        ("mu --parameter nu=0:1", "A = [mu + nu]", "all have ranges, or none"),
        ("2x", "A = [1]", "no name"),
        ("mu --trace", "A = [mu]", "no iteration"),
    ],
)
def test_refusals_of_symbols_in_files(run, options, text, cause):
    assert cause in run(f"eigen - --parameter {options}", 2, text)
