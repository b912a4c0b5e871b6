"""What Jupyter shows: typeset mathematics, and not too much of it."""

import pytest
import sympy

from bipartite import BipartiteSystem, MinMaxSystem, power_algorithm, solve, solve_parametric
from semiring import Matrix, MaxPlus, MinPlus, Vector, linalg

t = sympy.Symbol("t")
A = Matrix(MaxPlus, [["1/2"]])
SYSTEM = BipartiteSystem(A, [["1/2"]])
FAMILY = solve_parametric(Matrix(MaxPlus, [[t + sympy.Rational(1, 2)]]), t, 0, 1)


@pytest.mark.parametrize(
    "value",
    [
        *(MinPlus("1/2"), A, A[0], SYSTEM, MinMaxSystem({t: t + sympy.Rational(1, 2)})),
        *(solve(SYSTEM), power_algorithm(SYSTEM), FAMILY, FAMILY.pieces[0]),
        *(linalg.max_cycle_mean(A), linalg.permanent(A), linalg.critical_graph(A)),
        *(linalg.frobenius_normal_form(A), linalg.left_residual(A, Vector(MaxPlus, [1]))),
        linalg.periodicity(A),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_fraction_is_typeset(value):
    text = value._repr_latex_()
    assert text[0] == text[-1] == "$"
    assert r"\frac{1}{2}" in text


def test_large_values_are_shortened():
    eye = Matrix.identity(MaxPlus, 500)
    system = BipartiteSystem(eye, eye.conjugate())
    for value in (system, solve(system), linalg.critical_graph(eye), linalg.permanent(eye)):
        assert "dots" in value._repr_latex_()
        assert len(value._repr_latex_()) < 2500


def test_a_nodes_label_stays_text():
    assert r"\text{a\_\$}" in linalg.max_cycle_mean([("a_$", "a_$", 1)])._repr_latex_()
