"""Claims under a premise, against a grid and against z3 on the exported script."""

import random
from itertools import product

import pytest
import sympy
import z3
from sympy import Abs, Max, Min

from bipartite import BipartiteSystem
from semiring import (
    Matrix,
    MaxPlus,
    SemiringTypeError,
    SemiringValueError,
    counterexample,
    notation,
)

a, b = sympy.symbols("a b")


def formula(source, depth):
    if not depth:
        return source.randint(-1, 1) * a + source.randint(-1, 1) * b + source.randint(-1, 1)
    parts = formula(source, depth - 1), formula(source, depth - 1)
    return source.choice([Max(*parts, evaluate=False), Min(*parts, evaluate=False), Abs(parts[0])])


def verdict(script):
    solver = z3.Solver(ctx=z3.Context())
    solver.from_string(script)
    return str(solver.check())


def test_against_a_grid():
    source, proved = random.Random(0), 0
    for _ in range(60):
        relation = source.choice([sympy.Le, sympy.Lt, sympy.Ne])
        claim = relation(formula(source, 1), formula(source, 2), evaluate=False)
        premise = source.choice([a <= b, (a > 0) & (b > 1), sympy.Eq(a, 2 * b) | (b < -1)])
        point = counterexample(claim, assuming=premise)
        assert verdict(notation.smtlib(claim, premise)) == ("unsat" if point is None else "sat")
        if point is None:
            proved += 1
            grid = (
                {a: sympy.S(i) / 2, b: sympy.S(j) / 2} for i, j in product(range(-4, 5), repeat=2)
            )
            assert all(claim.xreplace(each) for each in grid if premise.xreplace(each))
        else:
            assert premise.xreplace(point)
            assert not claim.xreplace(point)
    assert 5 < proved < 55


@pytest.mark.parametrize(
    "holder",
    [MaxPlus, lambda v: Matrix(MaxPlus, [[v, 1]]), lambda v: BipartiteSystem([[v]], [[0]])],
)
def test_two_things_under_a_premise(holder):
    assert counterexample(holder(Max(a, b)), holder(b), assuming=a <= b) is None
    point = counterexample(holder(Max(a, b)), holder(b), assuming=b >= 10**9)
    assert point[a] > point[b] >= 10**9
    assert counterexample(holder(1), holder(2), assuming=a > 7)[a] > 7


def test_bad_questions():
    for ask in (counterexample, notation.smtlib):
        with pytest.raises(SemiringValueError, match="no values"):
            ask(a <= b, assuming=(a < 0) & (a > 0))
        with pytest.raises(SemiringTypeError, match="claim"):
            ask(a + b)
    with pytest.raises(SemiringValueError, match="no exact form for sqrt"):
        notation.smtlib(a <= sympy.sqrt(2))
