"""The condition for an eigenvalue, against `solve` inside it, outside it and on its edge."""

import json
import pickle
import random
from itertools import product

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Eq, Max, Min

from bipartite import (
    BipartiteSystem,
    InputError,
    MinMaxSystem,
    SeparatedSystem,
    StepLimitError,
    TimedSystem,
    solve,
    solve_symbolic,
)
from generators import random_game
from semiring import Matrix, MaxPlus, Vector, counterexample

a, b, c, d, x, y = sympy.symbols("a b c d x y")
SMALLEST = SeparatedSystem([[a]], [[b]], [[c]], [[d]])


def test_the_smallest_separated_system():
    answer = solve_symbolic(SMALLEST)
    assert (answer.eigenvalue, answer.condition) == (None, a <= d)
    assert answer.conditional_eigenvalue == Max(a, Min(d, (b + c) / 2))
    assert "exactly if a <= d" in str(answer)
    assert "condition=a <= d" in repr(answer)
    assert r"a \leq d" in answer._repr_latex_()
    assert pickle.loads(pickle.dumps(answer)).condition == (a <= d)


def test_assuming():
    answer = solve_symbolic(SMALLEST, assuming=[a <= d, b + c >= 2 * d])
    assert (answer.eigenvalue, answer.condition) == (d, True)
    never = solve_symbolic(SMALLEST, assuming=a > d)
    assert (never.condition, never.conditional_eigenvalue) == (False, None)
    assert never.cycle_time.tolist() == [a, d]
    edge = solve_symbolic(SMALLEST, assuming=a >= d)
    assert pickle.loads(pickle.dumps(edge)).condition == (a <= d)
    with pytest.raises(InputError, match="no values"):
        solve_symbolic(SMALLEST, assuming=(a > d) & (d > a))


def test_equations_and_alternatives():
    assert solve_symbolic(MinMaxSystem({x: x + a, y: y + 2 * b})).condition == Eq(a, 2 * b)
    either = solve_symbolic(MinMaxSystem({x: x + Max(a, b), y: y + 1})).condition
    assert either == (a <= 1) & (b <= 1) & ((a >= 1) | (b >= 1))
    assert solve_symbolic(Matrix(MaxPlus, [[a, 0], ["-inf", "-inf"]])).condition is sympy.false


@settings(max_examples=40)
@given(st.integers())
def test_conditions_against_solve(seed):
    source = random.Random(seed)
    system = random_game(source, [0, 1, a, b, a + b, 1 - a, 2 * b], 3, 2)[0]
    answer = solve_symbolic(system)
    for values in product([-1, 0, sympy.S.Half, 1], [0, sympy.S.Half, 1]):
        point = dict(zip((a, b), map(sympy.S, values), strict=True))
        expected = solve(system.subs(point)).eigenvalue
        assert bool(answer.condition.subs(point)) == (expected is not None)
        if expected is not None:
            assert answer.conditional_eigenvalue.subs(point) == expected


def test_irreducible_blocks_have_an_eigenvalue_where_their_cycle_means_are_in_order():
    A, D = [[a, 1], [b, 0]], [[d]]
    answer = solve_symbolic(SeparatedSystem(A, [[0], [x]], [[c, 2]], D))
    assert answer.condition == (a <= d) & (d >= 0) & (b <= 2 * d - 1)


def test_systems_compare_by_their_entries():
    long, short, other = Max(a, b) + Min(a, b), a + b, Max(a + b, a - 10**9)
    k, f = sympy.Symbol("k"), sympy.Function("f")
    for build in (
        lambda entry: BipartiteSystem([[entry]], [[c]]),
        lambda entry: MinMaxSystem({x: Max(x + entry, y), y: x}),
        lambda entry: TimedSystem({f(k): f(k - 2) + entry}),
    ):
        assert len({build(long), build(short), build(other)}) == 2
    systems = [BipartiteSystem([[entry]], [[c]]) for entry in (short, other)]
    assert counterexample(*systems)[b] < -(10**9)


def test_the_limit_is_both_bad_input_and_a_limit():
    entries = [[a + i * j for i in range(9)] for j in range(9)]
    with pytest.raises(StepLimitError) as caught:
        solve_symbolic(BipartiteSystem(entries, entries))
    assert isinstance(caught.value, InputError)


def test_the_command_shows_the_condition(run):
    text, line = "A = [a]; B = [1]; C = [1]; D = [d]", "eigen - --parameter a --parameter d"
    line += " --as separated"
    assert "exactly if a <= d" in run(line, given=text)
    assert json.loads(run(line + " --json", given=text))["condition"] == "a <= d"
    assert r"a \leq d" in run(line + " --latex", given=text)


def test_an_assumption_that_sympy_has_already_decided():
    answer = solve_symbolic(SMALLEST, assuming=[True, a <= d])
    assert answer.assuming == (a <= d)
    assert "assuming" in answer._repr_latex_()


def test_a_long_orbit_of_symbols():
    system = BipartiteSystem([[1, 3], [2, 0]], [[0, 2], [4, 1]])
    point = {a: 7, b: -2, c: 0, d: 1}
    formulas = Vector(MaxPlus, [a, b, c, d])
    numbers = formulas.subs(point)
    for _ in range(60):
        formulas, numbers = system(formulas), system(numbers)
    assert formulas.subs(point) == numbers
