"""Entries with symbols are functions. The reference is evaluation, written out here."""

import os
import pickle
import random
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import reduce
from itertools import product
from operator import matmul

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Abs, Max, Min, Rational, exp, log, pi, sqrt

from semiring import (
    CycleError,
    LimitError,
    Matrix,
    MaxPlus,
    MinPlus,
    PlusTimes,
    UndecidableError,
    Vector,
    check_laws,
    counterexample,
    linalg,
)

a, b, c, t = sympy.symbols("a b c t")
p = sympy.Symbol("p", positive=True)
n = sympy.Symbol("n", integer=True)
# Halves and thirds lie on the edges between the pieces of formulas with small coefficients.
GRID = [Fraction(k, 6) for k in (-60, -6, -3, -2, 0, 2, 3, 6, 12, 60)]


def M(rows):
    return Matrix(MaxPlus, rows)


def nested(source, depth):
    """A random formula, and the function that it stands for."""
    if not depth:
        i, j, k = (source.randint(-2, 2) for _ in range(3))
        return i * a + j * b + k, lambda x, y: i * x + j * y + k
    (f, ours), (g, theirs) = (nested(source, source.randrange(depth)) for _ in range(2))
    return source.choice(
        [
            (Max(f, g, evaluate=False), lambda x, y: max(ours(x, y), theirs(x, y))),
            (Min(f, g, evaluate=False), lambda x, y: min(ours(x, y), theirs(x, y))),
            (Abs(f, evaluate=False) + g, lambda x, y: abs(ours(x, y)) + theirs(x, y)),
            (f - g / 2, lambda x, y: ours(x, y) - Fraction(theirs(x, y), 2)),
        ]
    )


@given(st.integers())
def test_a_formula_keeps_its_function_when_it_is_shortened(seed):
    source = random.Random(seed)
    formula, function = nested(source, 4)
    value = MaxPlus(formula)
    again = MaxPlus(value.value)
    for x, y in source.sample(list(product(GRID, GRID)), 25):
        assert again.subs({a: x, b: y}) == MaxPlus(function(x, y))
    assert len({value, again, pickle.loads(pickle.dumps(value))}) == 1


@settings(max_examples=25)
@given(st.integers())
def test_equality_and_order_against_a_grid(seed):
    source = random.Random(seed)
    (f, ours), (g, theirs) = nested(source, 3), nested(source, 2)
    for other, function in ((g, theirs), (Max(f, g), lambda *x: max(ours(*x), theirs(*x)))):
        below = {ours(*x) <= function(*x) for x in product(GRID, GRID)}
        point = counterexample(f, other)
        assert (point is None) == (MaxPlus(f) == MaxPlus(other))
        if point is None:
            assert all(ours(*x) == function(*x) for x in product(GRID, GRID))
        else:
            x = [Fraction(str(point.get(symbol, 0))) for symbol in (a, b)]
            assert ours(*x) != function(*x)
        try:
            assert below == {MaxPlus(f) <= MaxPlus(other)}
        except UndecidableError:
            assert MaxPlus(f) + MaxPlus(other) != MaxPlus(other)


@settings(max_examples=4)
@given(st.integers(), st.sampled_from([MaxPlus, MinPlus]))
def test_the_laws_on_nested_formulas(seed, semiring):
    source = random.Random(seed)
    check_laws(semiring, [nested(source, depth)[0] for depth in (1, 2)] + [Min(a, c)])


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (Max(2 * a, 2 * b, a + b), 2 * Max(a, b)),
        (Max(a, b) + Min(a, b), a + b),
        (Max(a, b) - Max(a, b, (a + 2 * b) / 3), 0),
        (Abs(a - b), Max(a, b) - Min(a, b)),
        (Max(0, -p), 0),
        (Max(0, sympy.Symbol("u", positive=False), evaluate=False), 0),
        (Max(0, -sympy.Symbol("u", extended_positive=True), evaluate=False), 0),
        (sqrt(2) * Max(t, sqrt(2)), Max(sqrt(2) * t, 2)),
        (Max(0, 2 * n - 1, n - Rational(1, 4)), Max(0, 2 * n - 1)),
        (Max(2 * t, 2 * sqrt(2), t + sqrt(2), t + 1), 2 * Max(t, sqrt(2))),
        (Max(t + log(6), 0), Max(t + log(2) + log(3), 0)),
        ((t + 1) ** 2 - t**2 - 2 * t, 1),
        (Max(t**2, 2 * t - 1, evaluate=False), t**2),
        (Max(exp(t), 0, evaluate=False), exp(t)),
        (pi * Max(t, 0), Max(pi * t, 0)),
    ],
    ids=str,
)
def test_equal_things_hash_alike(left, right):
    assert counterexample(left, right) is None
    for build in (MaxPlus, MinPlus, lambda x: Vector(MaxPlus, [x, 1]), lambda x: M([[x, "-inf"]])):
        assert len({build(left), build(right)}) == 1


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (Max(t, 10**50), Max(t, 10**50, t / 2 + 5 * 10**49 + Rational(1, 10**50))),
        (Max(0, 2 * t - 1), Max(0, 2 * t - 1, t - Rational(1, 4))),
        (Max(2 * t, 2 * sqrt(2), t + Rational(14_143, 10_000)), 2 * Max(t, sqrt(2))),
        (Max(t**2, 2 * t - 1 + Rational(1, 10**9)), t**2),
        (exp(t), 1 + t),
        (sympy.Symbol("q", irrational=True), 1),
        (sympy.Symbol("q", prime=True), 2),
    ],
    ids=str,
)
def test_a_counterexample_is_a_true_one(left, right):
    point = counterexample(M([[a, left]]), M([[a, right]]))
    assert all(sympy.check_assumptions(x, symbol) is not False for symbol, x in point.items())
    assert M([[a, left]]).subs(point).to_numpy().tolist() != M([[a, right]]).subs(point).tolist()
    assert MaxPlus(left) != MaxPlus(right)


def test_what_is_neither_proved_nor_refuted_is_not_guessed():
    hidden = sympy.sin(t) ** 2 + sympy.cos(t) ** 2
    for attempt in (lambda: MaxPlus(hidden) == MaxPlus(1), lambda: counterexample(hidden, 1)):
        with pytest.raises(UndecidableError):
            attempt()
    assert Vector(MaxPlus, [hidden, 1]) != Vector(MaxPlus, [1, 2])


def test_counterexamples_of_other_things():
    assert counterexample(M([[1]]), M([[2]])) == counterexample(PlusTimes(1), PlusTimes(2)) == {}
    assert counterexample((M([[t]]), 1), (M([[t]]), 1)) is None
    assert counterexample(M([[t]]), M([["-inf"]])).keys() == {t}
    for other in (M([[1, 2]]), Matrix(MinPlus, [[1]]), MaxPlus(1)):
        with pytest.raises((ValueError, TypeError), match=r"counterexample|cannot compare"):
            counterexample(M([[1]]), other)


def test_the_order_of_matrices_holds_for_all_values_or_for_none():
    assert MaxPlus(t + 3) <= MaxPlus(Max(2 * t, 6))
    assert M([[t + 3, "-inf"]]) <= M([[Max(2 * t, 6), t]])
    assert not M([[t, 1]]) <= M([[0, t]])  # t ≤ 0 and 1 ≤ t
    assert not M([[t, t]]) <= M([[0, "-inf"]])
    assert Matrix(MinPlus, [[p]]) <= Matrix(MinPlus, [[0]])
    with pytest.raises(UndecidableError, match="how t and 0"):
        assert M([[t]]) <= M([[0]])


def generic(letter, order, triangular):
    def entry(i, j):
        return "-inf" if triangular and j < i else sympy.Symbol(f"{letter}{i}{j}")

    return M([[entry(i, j) for j in range(order)] for i in range(order)])


@pytest.mark.parametrize("triangular", [True, False])
def test_adjans_identity_holds_for_triangular_matrices_only(triangular):
    letters = {letter: generic(letter, 2, triangular) for letter in "xy"}
    left, right = (reduce(matmul, map(letters.get, w)) for w in ("xyyxxyxyyx", "xyyxyxxyyx"))
    assert (left == right, hash(left) == hash(right) or not triangular) == (triangular, True)
    if triangular:
        assert len(left[0, 1].value.args) == 8
    else:
        point = counterexample(left, right)
        assert left.subs(point) != right.subs(point)


@settings(max_examples=30)
@given(st.sets(st.tuples(*[st.integers(-4, 4)] * 2), min_size=2), st.sampled_from([1, 10**120]))
def test_the_needed_terms_in_one_symbol(lines, scale):
    crossings = {Fraction(v - u, i - j) for i, u in lines for j, v in lines if i != j} or {0}
    needed = set()
    for x in (x + side for x in crossings for side in (Fraction(1, 999), Fraction(-1, 999))):
        needed.add(max(lines, key=lambda line: line[0] * x + line[1]))
    value = sum(MaxPlus(i * t + u * scale) for i, u in lines).value
    assert set(Max.make_args(value)) == {i * t + u * scale for i, u in needed}


@pytest.mark.parametrize("unit", [1, 10**120, exp(300)], ids=["one", "huge", "irrational"])
def test_a_needless_term_goes_at_any_scale(unit):
    needed = {4 * unit - t, 2 * t - 2 * unit}
    assert set(MaxPlus(Max(*needed, unit, evaluate=False)).value.args) == needed


def test_a_counterexample_gives_indexed_symbols_whole():
    x = sympy.IndexedBase("x")[1]
    assert counterexample(x**2, x).keys() == {x}


def test_results_are_short():
    s, x = MaxPlus(Max(a, b)), sympy.Symbol("x")
    assert (s * s).value == Max(2 * a, 2 * b)
    assert (s / s).value == 0
    assert (M([[t, 1], [2, 0]]) ** 64)[0, 0].value == Max(96, 64 * t)
    assert (M([[t, 1], [2, 0]]) ** 4096)[0, 0].value == Max(6144, 4096 * t)
    assert MaxPlus(Min(Max(a, b), Max(a, c))).value == Max(a, Min(b, c))
    assert linalg.permanent(M([[Max(x, 1), 3], [4, 0]])).value == Max(7, x)
    assert linalg.permanent(M([[Max(x, 1), 6], [2, Max(x, 3)]])).value == Max(8, 2 * x)
    assert repr(MaxPlus(Max(a, 0))) == "MaxPlus(Max(0, a))"
    assert repr(MaxPlus(2 * a + 1)) == "MaxPlus(2*a + 1)"
    assert repr(MaxPlus(a / 2 + Rational(1, 3))) == "MaxPlus(a/2 + S(1)/3)"


def test_a_residual_knows_its_solution():
    A = M([[0, t], [t, 0]])
    assert linalg.left_residual(A, A @ Vector(MaxPlus, [0, 1])).is_solution


@pytest.mark.parametrize("function", [linalg.eigenvalues, linalg.critical_graph])
def test_a_refusal_names_what_does_answer(function):
    with pytest.raises(ValueError, match="max_cycle_mean"):
        function(M([[t]]))


@pytest.mark.parametrize(("semiring", "sign"), [(MaxPlus, 1), (MinPlus, -1)])
def test_closures_under_an_assumption(semiring, sign):
    A = Matrix(semiring, sign * sympy.Matrix([[t, a, -5], [b, -1, 0], [-1, -2, t - 1]]))
    condition, goal = (t <= 0) & (a + b <= 0) & (a <= 1) & (b <= 4), Vector(semiring, [0, 1, 2])
    star, plus = A.star(assuming=condition), A.plus(assuming=list(condition.args))
    least = linalg.least_solution(A, goal, assuming=condition)
    assert star[0, 0].value == 0
    for values in product([-3, 0], [-4, -1, 1], [-7, -1]):
        point = dict(zip((t, a, b), values, strict=True))
        fixed = A.subs(point)
        assert (star.subs(point), plus.subs(point)) == (fixed.star(), fixed.plus())
        assert least.subs(point) == fixed.star() @ goal
    with pytest.raises(UndecidableError, match="assuming="):
        A.star(assuming=t <= 0)
    with pytest.raises(CycleError):
        A.star(assuming=(t <= 0) & (a + b > 0))


def test_assumptions_that_cannot_be_used():
    assert MaxPlus(t).star(assuming=~(t > 0) & sympy.Ne(t, -1) & (t > -sympy.oo)) == MaxPlus(0)
    with pytest.raises(ValueError, match="no values"):
        M([[t]]).star(assuming=(t < a) & (a < t))
    with pytest.raises(TypeError, match="sympy inequalities"):
        M([[t]]).star(assuming="t <= 0")
    with pytest.raises(TypeError, match="PlusTimes"):
        Matrix(PlusTimes, [[0]]).star(assuming=t <= 0)


def test_a_formula_past_the_limit_is_refused():
    factors = [MaxPlus(x) + MaxPlus(0) for x in sympy.symbols("x:40")]
    with pytest.raises(LimitError, match="20,000"):
        reduce(MaxPlus.__mul__, factors)


def test_threads_have_provers_of_their_own():
    def is_law(k):
        return MaxPlus(Max(a, k * b)) * MaxPlus(Min(a, k * b)) == MaxPlus(a + k * b)

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(is_law, range(1, 40)))


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_stops_a_hard_proof():
    holes, pigeons = 13, sympy.symbols("q:14", integer=True)
    apart = [sympy.Ne(x, y) for k, x in enumerate(pigeons) for y in pigeons[:k]]
    condition = apart + [x >= 1 for x in pigeons] + [x <= holes for x in pigeons]
    MaxPlus(Max(a, b)) / MaxPlus(Max(a, b))  # z3 is loaded now.
    before, start = signal.signal(signal.SIGINT, signal.default_int_handler), time.monotonic()
    timer = threading.Timer(0.7, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            MaxPlus(t).star(assuming=condition)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)
    assert time.monotonic() - start < 10
