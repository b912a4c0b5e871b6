"""Scalars enter sympy exactly, and never do its ordinary arithmetic."""

import operator

import numpy as np
import pytest
import sympy

from bipartite import BipartiteSystem, InputError, LinearSystem, MinMaxSystem, SeparatedSystem
from semiring import CompleteMinPlus, Matrix, MaxMin, MaxPlus, MaxTimes, MinPlus, PlusTimes, Vector

x = sympy.Symbol("x")


@pytest.mark.parametrize("number", [sympy.Rational(1, 3), sympy.Integer(10**30 + 1)])
@pytest.mark.parametrize("own", [MaxPlus, MinPlus, CompleteMinPlus, MaxMin, MaxTimes, PlusTimes])
def test_scalars_enter_exactly(own, number):
    scalar, vector = own(number), Vector(own, [number])
    assert sympy.sympify(scalar) == sympy.Rational(scalar) == number
    assert (x + 1).subs(x, scalar) == number + 1
    assert sympy.Matrix(list(vector))[0] == sympy.Array(vector)[0] == number
    assert sympy.Max(scalar, x) == sympy.Max(number, x)
    assert sympy.Eq(scalar, number) is sympy.true
    assert not number > scalar


@pytest.mark.parametrize(
    "left", [x, sympy.Integer(2), sympy.Rational(1, 2), sympy.eye(2), sympy.oo]
)
@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_mixed_arithmetic_is_an_error(left, operation):
    for operands in ((left, MaxPlus(3)), (MaxPlus(3), left)):
        with pytest.raises(TypeError):
            operation(*operands)


def test_sympy_simplifies_each_entry():
    A = Matrix(MaxPlus, [[sympy.sin(x) ** 2 + sympy.cos(x) ** 2, x, "-inf"]])
    assert sympy.simplify(A).tolist() == [[1, x, -sympy.oo]]
    assert sympy.simplify(A[0]) == sympy.simplify(A)[0]
    assert sympy.Matrix(A[:, 1:]) == sympy.Matrix([[x, -sympy.oo]])
    assert x != A


def test_numpys_open_mesh_picks_a_submatrix():
    A = Matrix(MaxPlus, [[1, 2], [3, 4]])
    assert A[np.ix_([0, 1], [1, 0])].tolist() == [[2, 1], [4, 3]]
    assert A[np.ix_([1], [0])].tolist() == [[3]]


def test_with_matrices_names_how_many_it_takes():
    systems = [BipartiteSystem([[1]], [[2]]), SeparatedSystem(*[[[1]]] * 4), MinMaxSystem({x: x})]
    for system in (*systems, LinearSystem(Matrix(MaxPlus, [[1]]))):
        with pytest.raises(InputError, match=f"takes {len(system.parts)} matri"):
            system.with_matrices([])
