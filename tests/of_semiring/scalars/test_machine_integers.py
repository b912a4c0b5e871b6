"""A semiring of machine integers gives Python's answer at every size, or an error."""

import math
import operator
import random
from functools import reduce

import numpy as np
import pytest

from semiring import MachineSemiring, Matrix, SemiringError, Vector

PRIME = 2**61 - 1


def semiring_of(add, multiply, dtype=np.int64, zero=0, one=1, **options):
    methods = {"add": staticmethod(add), "multiply": staticmethod(multiply)}
    return type("Own", (MachineSemiring,), methods, dtype=dtype, zero=zero, one=one, **options)


def doubled(a, b):
    total = 0
    for _ in range(2):
        total += a * b
    return total >> 1


def signed(a):
    return (a + 2**63) % 2**64 - 2**63


# The functions, the options, the largest entry, and what is done to each exact result.
CASES = {
    "modulo a prime": (lambda a, b: (a + b) % PRIME, lambda a, b: a * b % PRIME, {}, PRIME, None),
    "a loop": (max, doubled, {}, 3 * 10**9, None),
    "gcd and lcm": (math.gcd, lambda a, b: abs(a * b) // max(math.gcd(a, b), 1), {}, 999, None),
    "wrapping": (np.add, np.multiply, {"wrap": True}, 2**63, signed),
    "short wrapping": (operator.add, operator.mul, {"dtype": "u1", "wrap": True}, 256, None),
    "bits": (operator.or_, operator.and_, {"dtype": "u8", "one": 2**64 - 1}, 2**64, None),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", CASES)
def test_the_answer_is_that_of_the_scalars(name, kernels):
    add, multiply, options, bound, cut = CASES[name]
    own, draw = semiring_of(add, multiply, **options), random.Random(0).randrange
    rows = [[draw(bound) for _ in range(4)] for _ in range(4)]
    A = Matrix(own, rows)
    square = [[reduce(operator.add, map(operator.mul, u, v)).value for v in A.T] for u in A]
    assert (A @ A).tolist() == square
    if cut:
        assert square == [[cut(x) for x in row] for row in np.array(rows, object) @ rows]
    if name == "modulo a prime":
        assert square == (np.array(rows, object) @ rows % PRIME).tolist()
        assert (A.to_sparse() @ A.to_sparse()).tolist() == (A.to_sparse() @ A).tolist() == square
        assert A.hadamard(A).tolist() == [[x * x % PRIME for x in row] for row in rows]


@pytest.mark.parametrize(("dtype", "entry"), [("i1", 12), ("i8", 2**32)])
def test_a_result_that_does_not_fit_is_an_error(dtype, entry, kernels):
    own = semiring_of(np.add, np.multiply, dtype)
    with pytest.raises(SemiringError, match="does not fit"):
        Matrix(own, [[entry, 0], [0, 1]]) ** 2


def test_floats_on_the_way_are_left_to_python(monkeypatch):
    monkeypatch.setattr("semiring._runtime.foreign_steps._PATIENCE", 0)
    own = semiring_of(max, lambda a, b: a * b / 2, one=2)
    with pytest.warns(UserWarning, match="truediv"):
        assert Vector(own, [4]) @ Vector(own, [3]) == own(6)
    with pytest.raises(SemiringError, match=r"4\.5, which is no integer"):
        Vector(own, [3]) @ Vector(own, [3])
