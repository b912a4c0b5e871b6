"""Semirings from others, against the laws and against a list of all paths."""

import math
import operator
import pickle
import random
from fractions import Fraction
from functools import reduce
from itertools import pairwise, product

import numpy as np
import pytest
import sympy
from sympy import GF, QQ, ZZ
from sympy.polys.agca.extensions import FiniteExtension

from bipartite import BipartiteSystem, solve
from own_semirings import Heisenberg, Pair, Ranked
from semiring import (
    Boolean,
    CompleteMaxPlus,
    CycleError,
    Dual,
    Expectation,
    KBest,
    Lexicographic,
    LogSumExp,
    Matrix,
    MaxMin,
    MaxPlus,
    MaxTimes,
    MinPlus,
    PlusTimes,
    Product,
    Ring,
    SemiringError,
    SemiringTypeError,
    UndecidableError,
    Vector,
    check_laws,
    counterexample,
    linalg,
)

a, b, x = sympy.symbols("a b x")
Counted, Pairs = Lexicographic.over(MinPlus, PlusTimes), Lexicographic.over(MaxPlus, MaxPlus)
SAMPLES = {
    Product.over(MinPlus, MaxMin): [(1, 2), ("inf", 3), ("1/2", "-inf")],
    Product.over(Counted, Heisenberg): [((1, 2), (0, -1, 0)), ((1, "1/2"), (-1, 0, 0))],
    Counted: [(1, 2), (1, -2), (0, "1/3"), (2, 0), ("inf", 5)],
    Pairs: [(0, -1), (0, 2), (-1, "1/2")],
    Lexicographic.over(MaxTimes, Pairs): [("1/2", (1, 1)), (1, (0, -1))],
    Lexicographic.over(Pairs, Pair): [((0, 0), (0, -1)), ((0, 0), (-1, 0)), ((-1, 3), (1, 1))],
    KBest.over(MinPlus, 3): [0, (1, 1), (2, 0, 5, 7), "1/2"],
    KBest.over(MaxMin, 2): [1, (2, 3), "inf"],
    KBest.over(Pairs, 2): [(0, -1), ((-1, 2), (0, 0))],
    KBest.over(Heisenberg, 2): [(0, -1, 0), (-1, 0, 0)],
    Expectation.over(PlusTimes): [("1/2", 3), (0, 1), ("1/3", 0)],
    Expectation.over(Heisenberg): [((0, -1, 0), (1, 0, 0)), ((-1, 0, 0), (0, 1, 0))],
    Ring.over(GF(7)): [1, 3, "1/2"],
    Ring.over(ZZ): [2, -3],
    Ring.over(sympy.QQ_I): [sympy.I, 2],
    Ring.over(QQ[x]): [x, x**2 - 0.5],
    Ring.over(GF(2)[x]): [x, x + 1],
    Ring.over(QQ.frac_field(x)): [x, 1 / (1 + x), 2],
    Ring.over(QQ.algebraic_field(sympy.sqrt(2))): [sympy.sqrt(2), 3],
}
EVERY = pytest.mark.parametrize("own", SAMPLES, ids=lambda own: own.__name__)


def acyclic(own, source, order=6):
    """In a random numbering."""
    nodes = source.sample(range(order), order)
    pairs = [(i, j) for i in range(order) for j in range(i) if source.random() < 0.6]
    arcs = [(nodes[i], nodes[j], source.choice(SAMPLES[own])) for i, j in pairs]
    return Matrix.from_triples(own, (order, order), arcs)


def path_weights(A, source, target, longest):
    paths, zero = [(source,)], A.semiring.zero()
    for path in paths:
        if len(path) <= longest:
            paths += [(*path, j) for j in range(len(A)) if A[path[-1], j] != zero]
    arcs = (pairwise(path) for path in paths if path[-1] == target)
    return [math.prod((A[arc] for arc in each), start=A.semiring.one()) for each in arcs]


@EVERY
def test_laws_printing_and_pickles(own):
    check_laws(own, SAMPLES[own])
    v = Vector(own, [*SAMPLES[own], own.zero()])
    copy = pickle.loads(pickle.dumps(v))
    assert (copy, copy.semiring, hash(copy)) == (v, own, hash(v))
    assert Vector(own, v.tolist()) == v
    assert str(v[0]) in str(v)
    assert sympy.latex(v[0]) in v._repr_latex_()
    assert repr(v[0]).startswith(own.__name__)


@EVERY
def test_sums_over_all_paths(own):
    source = random.Random(0)
    for _ in range(4):
        A = acyclic(own, source)
        sums = [
            [reduce(operator.add, path_weights(A, i, j, 6), own.zero()) for j in range(6)]
            for i in range(6)
        ]
        eye = Matrix.identity(own, 6)
        assert (eye + A) @ eye + reduce(operator.add, (A**k for k in range(2, 7))) == Matrix(
            own, sums
        )
        if hasattr(own, "star"):
            assert A.star() == linalg.least_solution(A, eye) == Matrix(own, sums)


def test_best_paths_with_cycles():
    source = random.Random(1)
    for _ in range(15):
        arcs = [
            (i, j, source.randint(1, 2))
            for i, j in product(range(3), repeat=2)
            if source.random() < 0.6
        ]
        A = Matrix.from_triples(MinPlus, (3, 3), arcs)
        lengths = sorted(each.value for each in path_weights(A, 0, 2, 9))
        assert A.map(KBest.over(MinPlus, 3)).star()[0, 2].value == tuple(lengths[:3])
        counted = A.map(Counted, lambda length: (length, 1)).star()[0, 2].value
        assert counted == ((lengths[0], lengths.count(lengths[0])) if lengths else (sympy.oo, 0))


@pytest.mark.parametrize(
    ("own", "expected"),
    [
        (Product.over(MinPlus, MaxMin), "star __le__"),
        (Product.over(MaxMin, Boolean), "star __le__ left_residual"),
        (Product.over(MinPlus, Ring.over(ZZ)), ""),
        (Counted, "star"),
        (Pairs, "star __le__ inverse root"),
        (Lexicographic.over(Ranked, Heisenberg), "star __le__ inverse"),
        (Lexicographic.over(MaxPlus, MaxMin), "star __le__"),
        (KBest.over(MinPlus, 2), "star"),
        (Expectation.over(PlusTimes), "star"),
        (Ring.over(GF(7)), "star inverse"),
        (Ring.over(QQ[x]), ""),
    ],
)
def test_only_what_the_parts_allow(own, expected):
    names = ["star", "__le__", "inverse", "root", "left_residual"]
    assert [
        n for n in names if getattr(own, n, None) != getattr(object, n, None)
    ] == expected.split()


@pytest.mark.parametrize(
    "refused",
    [
        lambda: Lexicographic.over(MaxMin, MaxPlus),
        lambda: Lexicographic.over(CompleteMaxPlus, MaxPlus),
        lambda: Lexicographic.over(PlusTimes, MaxPlus),
        lambda: KBest.over(Product.over(MinPlus, MinPlus), 2),
        lambda: KBest.over(PlusTimes, 2),
        lambda: KBest.over(MinPlus, 0),
        lambda: KBest.over(MinPlus, 2)(-1).star(),
        lambda: Pairs(1, "-inf"),
        lambda: Pairs(1),
        lambda: Product(1, 2),
        lambda: Ring.over(int),
        lambda: Ring.over(GF(7))("1/7"),
        lambda: Ring.over(ZZ)(x),
        lambda: Ring.over(QQ[x])("x"),
        lambda: Ring.over(GF(7))(1).star(),
        lambda: LogSumExp("inf"),
    ],
)
def test_refusals(refused):
    with pytest.raises(SemiringError):
        refused()


def test_symbols_inside():
    for own, entry in [
        (Product.over(MaxPlus, MinPlus), lambda v: (1, v)),
        (Pairs, lambda v: (v, 0)),
        (Dual.over(Pairs), lambda v: (v, 0)),
        (KBest.over(MinPlus, 2), lambda v: (v, v + 1)),
        (Ring.over(QQ[a, b]), lambda v: v**2),
    ]:
        A = Matrix(own, [[entry(a), own.zero()]])
        assert A.free_symbols == {a}
        assert A.subs(a, 2) == Matrix(own, [[entry(sympy.S(2)), own.zero()]])
        point = counterexample(A, A.subs(a, b))
        assert point[a] != point[b]


def test_pairs_make_systems():
    A, B = Matrix(Pairs, [[(3, 1), (3, 4)]]), Matrix(Dual.over(Pairs), [[(2, 0)], [(2, -1)]])
    assert solve(BipartiteSystem(A, B)).eigenvalue == (Fraction(5, 2), Fraction(3, 2))


def test_a_field_has_inverses_and_closures_past_a_pivot_of_one():
    F = Ring.over(GF(5))
    A, eye = Matrix(F, [[1, 2], [3, 1]]), Matrix.identity(F, 2)
    assert A.star() == eye + A @ A.star()
    B = A.replace({(0, 0): 2})
    assert linalg.inverse(B) @ B == eye
    with pytest.raises(CycleError):
        eye.star()


def test_logarithms_far_from_zero(kernels):
    check_laws(
        LogSumExp,
        [-3.0, -0.1, 2.0],
        equal=lambda p, q: math.isclose(p.value, q.value, abs_tol=1e-12),
    )
    P = np.random.default_rng(0).random((20, 20)) / 25
    for shift in (0, -5_000, 5_000):
        A = Matrix(LogSumExp, np.log(P) + shift)
        assert np.allclose((A @ A).to_numpy() - 2 * shift, np.log(P @ P))
    assert np.allclose(
        np.exp(Matrix(LogSumExp, np.log(P)).star().to_numpy()), np.linalg.inv(np.eye(20) - P)
    )
    assert math.isclose(LogSumExp(-1e-300).star().value, 300 * math.log(10))


@pytest.mark.parametrize("own", [MaxMin, Product.over(MaxMin, Boolean)])
def test_residuals_against_all_vectors(own):
    levels = ["-inf", 1, 2, "inf"]
    elements = list(map(own, levels if own is MaxMin else product(["-inf", 2, "inf"], [0, 1])))
    source = random.Random(2)
    for _ in range(15):
        A = Matrix(own, [source.choices(elements, k=2) for _ in range(3)])
        target = Vector(own, source.choices(elements, k=3))
        vectors = (Vector(own, each) for each in product(elements, repeat=2))
        greatest = reduce(operator.add, (v for v in vectors if A @ v <= target))
        for found in (linalg.left_residual(A, target), linalg.right_residual(A.T, target)):
            assert found == linalg.Residual(greatest, A @ greatest == target, ())
    with pytest.raises(SemiringTypeError):
        linalg.left_residual(Matrix(Counted, [[(1, 1)]]), Vector(Counted, [(1, 1)]))


def test_a_tie_that_symbols_leave_open_is_not_lost():
    n = sympy.Symbol("n", nonnegative=True)
    tied = Counted(n, 1), Counted(0, 1)
    for call in (lambda: tied[0] + tied[1], lambda: tied[1] + tied[0], Counted(n, "1/2").star):
        with pytest.raises(UndecidableError):
            call()
    assert Counted(n + 1, 5) + Counted(0, 1) == Counted(0, 1)


@pytest.mark.parametrize("ground", [GF(7), QQ, ZZ, QQ.algebraic_field(sympy.sqrt(2))])
def test_equal_rational_functions_are_equal(ground):
    F = Ring.over(ground.frac_field(x))
    assert {F(2 * x) * F(2 * x).inverse(), F(3) * F(3 * x).inverse() * F(x)} == {F.one()}


@pytest.mark.parametrize(
    "domain",
    [
        sympy.RR,
        sympy.CC,
        QQ.poly_ring(x, a, order="grevlex"),
        FiniteExtension(sympy.Poly(x**2 + x + 1, modulus=2)),
    ],
)
def test_further_domains_pickle(domain):
    one = Ring.over(domain).one()
    assert pickle.loads(pickle.dumps(one)) == one


def test_a_prime_field_shows_the_same_residues_however_it_is_given():
    assert [Ring.over(GF(7, symmetric=each))(6).value for each in (True, False)] == [6, 6]


def test_path_sums_in_rings():
    Q, Z = Ring.over(QQ), Ring.over(ZZ)
    assert linalg.least_solution(Matrix(Q, [[1, 1], [1, 1]]), Vector(Q, [1, 0])).tolist() == [0, -1]
    assert linalg.least_solution(Matrix(Z, [[0, 3], [0, 0]]), Vector(Z, [1, 2])).tolist() == [7, 2]
    with pytest.raises(SemiringTypeError, match="with a cycle, needs `star`"):
        linalg.least_solution(Matrix(Z, [[2]]), Vector(Z, [1]))


def test_what_a_construction_lacks_is_named():
    with pytest.raises(SemiringTypeError, match="the power -1 needs `inverse`"):
        Ring.over(ZZ)(2) ** -1
    with pytest.raises(SemiringTypeError, match="the power 1/2 needs `root`"):
        Ring.over(GF(7))(3) ** Fraction(1, 2)
    with pytest.raises(SemiringTypeError, match="`assuming` is for MaxPlus and MinPlus"):
        Matrix(Pairs, [[(-1, -1)]]).star(assuming=a < 0)


def test_a_long_root_is_printed_and_stored_without_factoring():
    draw = random.Random(0)
    root = math.prod((MaxTimes(draw.random()) for _ in range(16)), start=MaxTimes.one()).root(16)
    assert str(root).endswith("**(1/16)")
    assert MaxTimes(root.value) == root == pickle.loads(pickle.dumps(root))
