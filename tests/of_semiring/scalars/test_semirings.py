"""Every semiring, in every storage, against the definitions written on its scalars."""

import math
import operator
import pickle
import random
from fractions import Fraction
from functools import cache, reduce
from itertools import pairwise, permutations, product

import numpy as np
import pytest
import scipy.sparse
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from generators import kinds
from semiring import (
    Boolean,
    CompleteMaxPlus,
    CompleteMinPlus,
    CycleError,
    MachineSemiring,
    Matrix,
    MaxMin,
    MaxPlus,
    MaxTimes,
    MinPlus,
    PlusTimes,
    SemiringError,
    Vector,
    check_laws,
    linalg,
)


class Bits(MachineSemiring[int], dtype=np.uint8, zero=0, one=0b1001):
    """2×2 Boolean matrices: ⊗ does not commute, and two elements can multiply to the zero."""

    @staticmethod
    def add(a, b):
        return a | b

    @staticmethod
    def multiply(a, b):
        low, high = b & 3, b >> 2
        first = (low if a & 1 else 0) | (high if a & 2 else 0)
        return first | ((low if a & 4 else 0) | (high if a & 8 else 0)) << 2

    def star(self):
        return Bits.one() + self


class Widest(MachineSemiring[float], dtype=np.float32, zero=-math.inf, one=math.inf):
    add, multiply = staticmethod(max), staticmethod(min)

    def star(self):
        return self.one()

    def __le__(self, other):
        return self.value <= other.value


ORDERED = [MaxPlus, MinPlus, MaxMin, MaxTimes, Boolean, CompleteMaxPlus, CompleteMinPlus, Widest]
ALL = [*ORDERED, PlusTimes, Bits]
INFINITIES = st.sampled_from([math.inf, -math.inf])
SQUARE_ROOTS = st.sampled_from([46_340, 46_341, 94_906_265, 94_906_266, 3_037_000_499, 2**32])
PRIMES = st.builds(Fraction, st.integers(1, 9), st.integers(2**200, 2**200 + 99))


@cache
def values_of(semiring):
    if semiring in (Boolean, Bits, Widest):
        return st.just(st.integers(0, 1 if semiring is Boolean else 15))
    plain = kinds | st.just(SQUARE_ROOTS) | st.just(PRIMES)
    if semiring is MaxTimes:
        return plain.map(cache(lambda kind: kind.map(abs)))
    has_top = semiring in (MaxMin, CompleteMaxPlus, CompleteMinPlus)
    return plain.map(cache(lambda kind: st.one_of(kind, kind, INFINITIES))) if has_top else plain


@cache
def entries_of(semiring, values):
    entry = values.map(semiring)
    return st.one_of(entry, entry, st.just(semiring.zero()))


def draw(data, semiring, height, width, values=None):
    """Rows of scalars, and their matrix."""
    entry = entries_of(semiring, data.draw(values_of(semiring)) if values is None else values)
    rows = [[data.draw(entry) for _ in range(width)] for _ in range(height)]
    matrix = Matrix(semiring, rows) if height else Matrix.zeros(semiring, (0, width))
    return rows, matrix.to_sparse() if data.draw(st.booleans()) else matrix


def scalars(matrix):
    return [list(row) for row in matrix]


def total(semiring, terms):
    return reduce(operator.add, terms, semiring.zero())


def multiplied(semiring, a, b, width):
    return [
        [total(semiring, (x * b[k][j] for k, x in enumerate(row))) for j in range(width)]
        for row in a
    ]


def paired(operation, a, b):
    return [list(map(operation, *rows)) for rows in zip(a, b, strict=True)]


sides = st.integers(0, 4)
few = settings(max_examples=25)


@pytest.mark.parametrize("semiring", ALL)
@few
@given(st.data(), sides, sides, sides)
def test_arithmetic(kernels, semiring, data, m, n, p):
    (a, A), (b, B), (c, C) = (draw(data, semiring, *shape) for shape in [(m, n), (n, p), (m, n)])
    expected = multiplied(semiring, a, b, p)
    assert scalars(A @ B) == expected
    assert (A @ B).count_nonzero() == sum(x != semiring.zero() for row in expected for x in row)
    assert scalars(A + C) == scalars(sum([A, C])) == paired(operator.add, a, c)
    assert scalars(A.hadamard(C)) == paired(operator.mul, a, c)
    assert scalars(A.kron(B)) == [[x * y for x in r for y in s] for r in a for s in b]
    assert list(A.sum(axis=1)) == [total(semiring, row) for row in a]
    assert list(A.sum(axis=0)) == [total(semiring, (row[j] for row in a)) for j in range(n)]
    assert A.sum() == total(semiring, (x for row in a for x in row))
    assert list(A.diagonal()) == [a[i][i] for i in range(min(m, n))]
    assert A.pattern().tolist() == [[x != semiring.zero() for x in row] for row in a]
    assert Matrix.from_entries(semiring, A.shape, *A.entries()) == A
    assert pickle.loads(pickle.dumps(A)) == A
    assert hash(A @ B) == hash(Matrix(semiring, expected)) or not m
    if semiring in ORDERED:
        assert scalars(A.meet(C)) == paired(lambda x, y: x if x <= y else y, a, c)
    if m and n:
        s = c[0][0]
        assert scalars(s * A) == [[s * x for x in row] for row in a]
        assert scalars(A * s) == [[x * s for x in row] for row in a]
        assert scalars(A.replace({(-1, 0): s})) == [*a[:-1], [s, *a[-1][1:]]]
        assert scalars(A) == a
        repeats = [(0, 0, x) for x in a[0]]
        assert Matrix.from_triples(semiring, (1, 1), repeats)[0, 0] == sum(a[0])


@pytest.mark.parametrize("semiring", ALL)
@pytest.mark.parametrize("top", [2, 1000, 10**7, 10**9, 10**18, 10**40])
def test_products_deep_enough_for_the_dense_kernel(kernels, semiring, top):
    source = random.Random(top)
    top = {Boolean: 2, Bits: 16, Widest: 99}.get(semiring, top)
    low = -top if semiring in (PlusTimes, MaxMin, CompleteMinPlus) else 0
    ends = [semiring.zero()] * 30 + [getattr(semiring, "top", semiring.one)()]
    pool = ends + [semiring(source.randrange(low, top)) for _ in range(9 if top == 2 else 99)]
    a, b = ([source.choices(pool, k=n) for _ in range(m)] for m, n in [(9, 35), (35, 10)])
    assert scalars(Matrix(semiring, a) @ Matrix(semiring, b)) == multiplied(semiring, a, b, 10)


@pytest.mark.parametrize("semiring", ORDERED)
@few
@given(st.data(), sides, sides, sides)
def test_witnesses(semiring, data, m, n, p):
    (a, A), (b, B) = draw(data, semiring, m, n), draw(data, semiring, n, p)
    found = linalg.witnesses(A, B)
    for i, j in product(range(m), range(p)):
        terms, best = [x * b[k][j] for k, x in enumerate(a[i])], found.product[i, j]
        assert found[i, j] == (-1 if best == semiring.zero() else terms.index(best))
        assert found[i, j] == linalg.witnesses(A[i], B)[j] == found.to_numpy()[i, j]
        assert found[i, j] == linalg.witnesses(A, B[:, j])[i]


def simple_paths(a, source, target):
    for count in range(len(a)):
        for middle in permutations(set(range(len(a))) - {source, target}, count):
            yield (source, *middle, target)


def weight(semiring, a, nodes):
    return math.prod((a[i][j] for i, j in pairwise(nodes)), start=semiring.one())


@pytest.mark.parametrize("semiring", ORDERED)
@few
@given(st.data(), st.integers(2, 4))
def test_closures_and_best_paths(semiring, data, n):
    losses = {MaxPlus: st.integers(-3, 0), MaxTimes: st.fractions(0, 1, max_denominator=4)}
    losses |= {CompleteMaxPlus: losses[MaxPlus], Boolean: st.integers(0, 1)}
    a, A = draw(data, semiring, n, n, losses.get(semiring, st.integers(0, 3)))
    star = A.star()
    for i, j in permutations(range(n), 2):
        best = total(semiring, (weight(semiring, a, path) for path in simple_paths(a, i, j)))
        assert star[i, j] == best
        if (path := linalg.best_path(A, i, j)) is None:
            assert best == semiring.zero()
        else:
            assert path.weight == weight(semiring, a, path.nodes) == best
            assert (path.nodes[0], path.nodes[-1]) == (i, j)


@pytest.mark.parametrize("semiring", [CompleteMaxPlus, CompleteMinPlus])
@given(st.data(), st.integers(2, 4))
def test_only_entries_behind_a_gaining_cycle_are_the_top(semiring, data, n):
    a, A = draw(data, semiring, n, n, st.integers(-4, 4))
    reaches, star = A.pattern().star(), A.star()
    cycles = [path for k in range(n) for path in [(k, k), *simple_paths(a, k, k)]]
    gaining = {path[0] for path in cycles if not weight(semiring, a, path) <= semiring.one()}
    for i, j in permutations(range(n), 2):
        if any(reaches[i, k] and reaches[k, j] for k in gaining):
            assert star[i, j] == semiring.top()
            with pytest.raises(CycleError):
                linalg.best_path(A, i, j)
        else:
            paths = simple_paths(a, i, j)
            assert star[i, j] == total(semiring, (weight(semiring, a, path) for path in paths))


@pytest.mark.parametrize("semiring", [CompleteMaxPlus, CompleteMinPlus])
@given(st.data(), sides, sides)
def test_every_residual_exists_in_a_complete_semiring(semiring, data, m, n):
    values = st.integers(-2, 2) | INFINITIES
    (a, A), (b, B) = draw(data, semiring, m, n, values), draw(data, semiring, m, 1, values)
    candidates = list(map(semiring, [-math.inf, *range(-4, 5), math.inf]))
    expected = [
        total(semiring, (x for x in candidates if all(a[i][j] * x <= b[i][0] for i in range(m))))
        for j in range(n)
    ]
    assert list(linalg.left_residual(A, B[:, 0]).x) == expected
    assert list(linalg.right_residual(A.T, B[:, 0]).x) == expected


@pytest.mark.parametrize(
    "semiring", [MaxPlus, MinPlus, MaxMin, MaxTimes, Boolean, CompleteMaxPlus, CompleteMinPlus]
)
@given(st.data(), sides, sides)
def test_assignments(kernels, semiring, data, m, n):
    a, A = draw(data, semiring, m, n)
    size = min(m, n)
    ways = product(permutations(range(m), size), permutations(range(n), size))
    weights = (math.prod(map(lambda i, j: a[i][j], *way), start=semiring.one()) for way in ways)
    best, found = total(semiring, weights), linalg.assignment(A)
    if found is None:
        assert best == semiring.zero()
    else:
        assert (
            found.weight == best == math.prod((a[i][j] for i, j in found.pairs), start=best.one())
        )
        assert len({i for i, _ in found.pairs}) == len({j for _, j in found.pairs}) == size


@pytest.mark.parametrize("semiring", [MaxMin, MaxTimes, Boolean, PlusTimes, CompleteMinPlus])
def test_a_long_sparse_chain_is_solved_without_a_dense_copy(semiring):
    n = 2_100
    A = Matrix.from_entries(semiring, (n, n), range(n - 1), range(1, n), [1] * (n - 1))
    x = linalg.least_solution(A, Matrix.identity(semiring, n, sparse=True)[:, -1])
    assert x[0] == math.prod([semiring(1)] * (n - 1))
    assert A @ x + Matrix.identity(semiring, n, sparse=True)[:, -1] == x


@pytest.mark.parametrize("semiring", ALL)
@pytest.mark.parametrize("dtype", [np.int8, np.uint64, np.float32, np.float64])
def test_an_array_gives_what_its_entries_give(semiring, dtype):
    array = np.array(
        [[0, 1, 1], [1, 0, 0]] if semiring is Boolean else [[0, 7, 1], [3, 0, 2]], dtype
    )
    if array.dtype.kind == "f" and semiring not in (Boolean, Bits, Widest):
        array /= 10
    expected = [[semiring(x) for x in row] for row in array]
    A = Matrix(semiring, array)
    kept = Matrix(semiring, scipy.sparse.csr_array(array))
    array[:] = 1
    assert scalars(A) == expected
    assert (kept[0, 1], kept[0, 0]) == (expected[0][1], semiring.zero())


@pytest.mark.parametrize(
    ("semiring", "bad"),
    [(Boolean, 2), (MaxTimes, -1), (PlusTimes, np.inf), (MaxMin, np.nan), (Bits, 256), (Bits, 0.5)],
)
def test_an_array_with_a_foreign_entry_is_refused(semiring, bad):
    with pytest.raises(SemiringError, match="row 2, column 1"):
        Matrix(semiring, np.array([[1], [bad]]))


@pytest.mark.parametrize("semiring", [CompleteMaxPlus, CompleteMinPlus, Widest])
def test_the_laws(semiring):
    check_laws(semiring, [-2, 0.5, 3, "inf", "-inf"])
    check_laws(Bits, range(16))
    assert repr(semiring("-inf")) == f"{semiring.__name__}('-inf')"


def test_negative_powers():
    A = Matrix(PlusTimes, [[2, 1], [7, "1/2"]])
    assert Matrix.identity(PlusTimes, 2) == A**-2 @ A**2
    P = Matrix(MaxPlus, [["-inf", 2], [5, "-inf"]])
    assert (P**-3).tolist() == [[-math.inf, -12], [-9, -math.inf]]
    swap = Matrix(MaxMin, [["-inf", "inf"], ["inf", "-inf"]])
    assert swap**-1 == swap
    for singular in (Matrix(PlusTimes, [[1, 2], [2, 4]]), Matrix(MaxMin, [[1]]), P + P @ P):
        with pytest.raises(ValueError, match="no inverse"):
            singular**-1


def test_sum_and_prod_take_only_their_own_starts():
    assert sum(map(MaxPlus, [-3, -5])) == MaxPlus(-3)
    assert math.prod(map(MinPlus, [3, 5])) == MinPlus(8)
    for mixed in (lambda: 1 + MaxPlus(2), lambda: 0 * MaxPlus(2), lambda: 0.0 + MaxPlus(2)):
        with pytest.raises(TypeError):
            mixed()


def test_mapping_keeps_the_zero_and_names_a_bad_entry():
    A = Matrix(MaxPlus, [[0, "-inf"], [-2, "1/2"]])
    assert A.map(MinPlus) == Matrix(MinPlus, [[0, "inf"], [-2, 0.5]])
    assert A.to_sparse().map(PlusTimes).triples() == [(1, 0, -2), (1, 1, Fraction(1, 2))]
    assert A[1].map(Boolean, lambda x: x >= MaxPlus(0)).tolist() == [False, True]
    with pytest.raises(ValueError, match="row 2, column 1"):
        A.map(MaxTimes)


@pytest.mark.parametrize("semiring", ALL)
def test_random_matrices(semiring):
    A = Matrix.random(semiring, (30, 20), seed=1)
    assert (
        Matrix.random(semiring, (30, 20), seed=1) == A != Matrix.random(semiring, (30, 20), seed=2)
    )
    assert Matrix.random(semiring, (10**6, 10**6), density=1e-10).count_nonzero() == 100
    assert Matrix.random(semiring, (1, 2), values=[1]) == Matrix(semiring, [[1, 1]])


def test_plain_numbers():
    x = Vector(MinPlus, ["1/2", 3, 10**30])
    assert x.to_numbers() == [Fraction(1, 2), 3, 10**30]
    assert (x.to_integers()[0].tolist(), x.to_integers()[1]) == ([1, 6, 2 * 10**30], 2)
    assert x.magnitude() > 10**30
    assert Matrix.from_diagonal(x).diagonal() == x
    with pytest.raises(ValueError, match="finite"):
        x.replace({0: "inf"}).to_integers()


@given(st.lists(st.tuples(*[st.integers(0, 3)] * 2, st.integers(-5, 5), st.integers(1, 3))))
def test_the_ratio_that_each_node_reaches(arcs):
    for largest, best in ((True, linalg.max_cycle_ratio), (False, linalg.min_cycle_ratio)):
        found = linalg.cycle_ratios(arcs, largest=largest)
        assert set(found) == {node for arc in arcs for node in arc[:2]}
        for node, ratio in found.items():
            reached = {node}
            for _ in range(4):
                reached |= {head for tail, head, *_ in arcs if tail in reached}
            cycle = best([arc for arc in arcs if arc[0] in reached])
            assert ratio == (cycle.value if cycle else -math.inf if largest else math.inf)


def test_a_semiring_that_numba_cannot_compile_warns_and_works(monkeypatch):
    monkeypatch.setattr("semiring._runtime.foreign_steps._PATIENCE", 0)

    class Slow(MachineSemiring[int], dtype=np.int8, zero=0, one=1):
        add = staticmethod(lambda a, b: int(Fraction(a) + b))
        multiply = staticmethod(operator.mul)

    with pytest.warns(UserWarning, match="Slow runs at Python's speed"):
        assert (Matrix(Slow, [[1, 2]]) @ Vector(Slow, [3, 4])).tolist() == [11]
    with pytest.raises(ValueError, match="does not fit"):
        Matrix(Slow, [[100]]) ** 2


def test_a_comparison_of_values_maps_into_boolean():
    found = Matrix(MaxPlus, [[1, 2]]).map(Boolean, lambda x: x.value > 1)
    assert found.tolist() == [[False, True]]


def test_a_real_constant_is_refused_for_not_being_rational():
    with pytest.raises(TypeError, match="plainly rational: `sqrt"):
        Matrix(MaxMin, [[sympy.sqrt(2)]])
