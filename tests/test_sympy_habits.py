"""What a user of sympy types first."""

import pickle
import random

import pytest
import sympy
from sympy import Max, Q

from bipartite import (
    BipartiteSystem,
    CertificateError,
    InputError,
    MinMaxSystem,
    SeparatedSystem,
    TimedSystem,
    check_certificate,
    solve,
    solve_parametric,
    solve_symbolic,
)
from semiring import Matrix, MaxPlus, MinPlus, Polynomial, UndecidableError, Vector

a, b, c, d, x, y = sympy.symbols("a b c d x y")


@pytest.mark.parametrize(
    "holder",
    [
        MaxPlus,
        lambda v: Vector(MinPlus, [v, 1]),
        lambda v: Matrix(MaxPlus, [[v]]),
        lambda v: Polynomial(MaxPlus, [0, v]),
        lambda v: BipartiteSystem([[v]], [[1]]),
        lambda v: MinMaxSystem({x: Max(x, y + v), y: x}),
        lambda v: TimedSystem.from_arcs([("p", "p", v, 1)]),
    ],
)
def test_three_spellings_of_subs(holder):
    given = holder(a + 2 * b)
    assert given.free_symbols == {a, b}
    assert given.subs(a, 1) == given.subs([(a, 1)]) == given.subs({a: "1"}) == holder(1 + 2 * b)
    assert given.subs([(a, b), (b, 1)]) == holder(sympy.S(3))
    assert given.subs({a: b, b: 1}) == holder(b + 2)
    with pytest.raises(TypeError, match="subs takes"):
        given.subs(a)


def test_a_symbol_as_exponent():
    k = sympy.Symbol("k", positive=True)
    assert (MaxPlus(3) ** a, MinPlus(b) ** k) == (MaxPlus(3 * a), MinPlus(b * k))
    assert (MaxPlus.zero() ** k, MinPlus.zero() ** k) == (MaxPlus.zero(), MinPlus.zero())
    with pytest.raises(UndecidableError):
        MaxPlus.zero() ** a


def test_predicates_as_assumptions():
    assert Matrix(MaxPlus, [[a]]).star(assuming=Q.negative(a)).tolist() == [[0]]
    A = Matrix(MaxPlus, [[a, b], [b, b]])
    assert solve_symbolic(A, assuming=Q.positive(a) & Q.le(b, 0)).eigenvalue == a


def test_values_in_a_symbolic_answer():
    source = random.Random(0)
    for system in (
        SeparatedSystem([[a]], [[b]], [[c]], [[d]]),
        BipartiteSystem(sympy.symarray("p", (3, 3)), sympy.symarray("q", (3, 3))),
    ):
        answer = pickle.loads(pickle.dumps(solve_symbolic(system)))
        for _ in range(8):
            values = {
                symbol: source.randrange(9) for symbol in sorted(system.free_symbols, key=str)
            }
            found, expected = answer.subs(values), solve(system.subs(values))
            assert (found.cycle_time, found.eigenvalue) == (
                expected.cycle_time,
                expected.eigenvalue,
            )
    answer = solve_symbolic(SeparatedSystem([[a]], [[b]], [[c]], [[d]]), assuming=a <= d)
    assert answer.subs(a, 1).assuming == (sympy.S.One <= d)
    with pytest.raises(InputError, match="break the assumption"):
        answer.subs({a: 1, d: 0})


@pytest.mark.parametrize(
    "system",
    [
        SeparatedSystem([[a]], [[b]], [[1]], [[2]]),
        MinMaxSystem({x: Max(x + a, sympy.Min(x + 3, y + b)), y: x + 1}),
        TimedSystem.from_arcs([("p", "q", a, 2), ("q", "p", 1, 0), ("q", "q", b, 1)]),
        Matrix(MinPlus, [[a, 1, 0], [2, b, "inf"], ["inf", "inf", "inf"]]),
    ],
)
def test_a_piece_is_a_certificate_on_its_domain_and_no_further(system):
    pieces = solve_parametric(system, {a: (0, 6), b: (0, None)}).pieces
    assert len(pieces) > 1
    for piece in pieces:
        check_certificate(system, piece)
        check_certificate(system, piece.cycle_time, piece.offset, assuming=piece.condition)
        with pytest.raises(CertificateError, match=r"at \{.*row"):
            check_certificate(system, piece.cycle_time, piece.offset)
    line = system.subs(b, 2)
    for piece in solve_parametric(line, a).pieces:
        check_certificate(line, piece)
