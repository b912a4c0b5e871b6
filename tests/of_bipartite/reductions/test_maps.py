"""The algebra of maps, against applying the maps."""

import pickle
import random

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Max, Min

from bipartite import (
    BipartiteSystem,
    InputError,
    LinearSystem,
    MinMaxSystem,
    Part,
    SeparatedSystem,
    StepLimitError,
    System,
    TimedSystem,
    distinguishing_state,
    normal_form,
    read,
    solve,
    write,
)
from semiring import Matrix, MaxPlus, MinPlus, Vector

t, x, y, z = sympy.symbols("t x y z")


class Composed(System):
    """A user's kind: x′ = B ⊗′ (A ⊗ x)."""

    variables = ("p", "q", "r")

    def __init__(self, A, B):
        self.A, self.B = A, B

    @property
    def parts(self):
        return Part(self.B, 3), Part(self.A, 0)

    def with_matrices(self, matrices):
        return Composed(*matrices[::-1])


def random_map(source, values=(0, 1, 3, "1/2", -2)):
    def rows(height, width):
        return [source.choices(values, k=width) for _ in range(height)]

    def term():
        return source.choice([x, y, z]) + MaxPlus(source.choice(values)).value

    return source.choice(
        [
            lambda: BipartiteSystem(rows(1, 2), rows(2, 1)),
            lambda: SeparatedSystem(rows(2, 2), rows(2, 1), rows(1, 2), rows(1, 1)),
            lambda: LinearSystem(Matrix(MinPlus, rows(3, 3))),
            lambda: MinMaxSystem({v: Max(term(), Min(term(), term())) for v in (x, y, z)}),
            lambda: Composed(Matrix(MaxPlus, rows(2, 3)), Matrix(MinPlus, rows(3, 2))),
        ]
    )()


def negated(vector):
    return Vector(MaxPlus, [-value for value in vector.tolist()])


@given(st.integers())
def test_the_operations(seed):
    source = random.Random(seed)
    F, G = random_map(source), random_map(source)
    v = Vector(MaxPlus, source.choices(range(-6, 7), k=3))
    H = (F @ G.dual()).minimum(G**2).maximum(F**0)
    expected = F(negated(G(negated(v)))).meet(G(G(v))) + v
    assert H(v) == MinMaxSystem(H.equations)(v) == pickle.loads(pickle.dumps(H))(v) == expected
    assert H.normalized(2)(v) == expected.scale(MaxPlus(-2))
    rates = solve(F).cycle_time
    assert solve(F**5).cycle_time.tolist() == [5 * rate for rate in rates.tolist()]
    assert solve(F.dual()).cycle_time == negated(rates)


@settings(max_examples=40)
@given(st.integers(), st.sampled_from([(0, 1, 2), (0, "1/3", 10**30), (0, sympy.sqrt(2), 1)]))
def test_normal_forms_and_distinguishing_states_agree(seed, values):
    source = random.Random(seed)
    F, G = random_map(source, values), random_map(source, values)
    A, B = normal_form(F @ G)
    assert distinguishing_state(F @ G, Composed(A, B)) is None
    assert normal_form(Composed(A, B)) == (A, B)
    assert all(next(v for v in row if v != -sympy.oo) == 0 for row in A.tolist())
    for other in (F.minimum(F.maximum(G)), F.maximum(G), F.dual().dual()):
        state = distinguishing_state(F, other)
        assert (state is None) == (normal_form(F) == normal_form(other))
        assert state is None or F(state) != other(state)


def test_a_difference_that_no_random_state_shows():
    F = MinMaxSystem({x: Max(x, y), y: y})
    G = MinMaxSystem({x: Max(x, y, Min(x, y) + sympy.Rational(1, 10**9)), y: y})
    moved = MinMaxSystem({x: x + t, y: y})
    assert distinguishing_state(F @ moved, G @ moved) is not None
    assert distinguishing_state(F @ moved, F.maximum(F) @ moved) is None
    shift = MinMaxSystem({x: x + sympy.Rational(1, 7), y: y})
    state = distinguishing_state(F @ shift, G @ shift)
    assert abs(state[1].value - state[0].value - sympy.Rational(1, 7)) < sympy.Rational(1, 10**9)


def test_a_composition_is_as_large_as_its_parts():
    F = BipartiteSystem([[1, 5], [2, 0]], [[0, 3], [4, 1]])
    power = F**1000
    assert sum(part.matrix.count_nonzero() for part in power.parts) == 8_000
    assert solve(power).eigenvalue == 1000 * solve(F).eigenvalue
    assert len({power, F**400 @ F**600, pickle.loads(pickle.dumps(power))}) == 1
    assert "3,996 inner nodes" in repr(power)
    assert "inner nodes" in power._repr_latex_()
    assert distinguishing_state(power, F**998) is not None
    with pytest.raises(InputError, match="size limit"):
        assert power.equations
    with pytest.raises(StepLimitError, match="layers"):
        F ** (10**12)


def test_equality_still_goes_by_kind_and_a_composition_can_be_written(tmp_path):
    F = BipartiteSystem([[1, 5]], [[0], [4]])
    assert MinMaxSystem(F.equations) != F
    assert distinguishing_state(MinMaxSystem(F.equations), F) is None
    write(F @ F.dual(), tmp_path / "map.txt")
    assert distinguishing_state(read(tmp_path / "map.txt"), F @ F.dual()) is None


def test_refusals():
    F, symbols = BipartiteSystem([[1]], [[t]]), sympy.symbols("v:60")
    wide = Max(*(Min(*symbols[k : k + 2], evaluate=False) for k in range(0, 60, 2)), evaluate=False)
    with pytest.raises(StepLimitError, match="raise `limit`"):
        normal_form(MinMaxSystem(dict.fromkeys(symbols, wide)), limit=500)
    with pytest.raises(InputError, match="without symbols"):
        normal_form(F)
    with pytest.raises(InputError, match="2 and 3 variables"):
        F @ BipartiteSystem([[1, 1]], [[0], [0]])
    with pytest.raises(InputError, match="at least 0"):
        F**-1
    with pytest.raises(InputError, match="no finite entry"):
        F.maximum(LinearSystem(Matrix(MaxPlus, [[0, 0], ["-inf", "-inf"]])))
    with pytest.raises(TypeError, match="first_order"):
        F @ TimedSystem.from_arcs([("p", "q", 1, 2), ("q", "p", 1, 2)])
    with pytest.raises(InputError, match="u1 is both"):
        assert F.subs({t: sympy.Symbol("u1")}).equations
