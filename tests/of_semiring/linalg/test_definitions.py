"""Every function of `linalg`, on every semiring that it takes, against its definition."""

import math
import operator
from fractions import Fraction
from functools import reduce
from itertools import combinations, pairwise, permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from generators import fractions, kinds
from own_semirings import Heisenberg, Pair
from semiring import (
    Boolean,
    CompleteMaxPlus,
    CompleteMinPlus,
    CycleError,
    Matrix,
    MaxMin,
    MaxPlus,
    MaxTimes,
    MinPlus,
    PlusTimes,
    SemiringValueError,
    Vector,
    linalg,
)

TROPICAL = [MaxPlus, MinPlus]
COMPLETE = [CompleteMaxPlus, CompleteMinPlus]
DIVISIBLE = [*TROPICAL, *COMPLETE, MaxTimes, Boolean]
ORDERED = [*DIVISIBLE, MaxMin]
# One is ordered only in part, and the other does not commute.
UNUSUAL = [Pair, Heisenberg]
ALL = [*ORDERED, *UNUSUAL, PlusTimes]
CHECKS = {}


def checks(semirings, *functions):
    def register(check):
        CHECKS[check] = semirings, functions
        return check

    return register


class Source:
    """Draws matrices of one semiring, with one kind of number."""

    def __init__(self, semiring, draw):
        self.semiring, self.draw = semiring, draw
        numbers = draw(kinds | st.just(fractions) | st.just(st.integers(0, 2)))
        if semiring is Boolean:
            numbers = st.just(1)
        if semiring is MaxTimes:
            numbers = numbers.map(abs)
        if semiring in UNUSUAL:
            numbers = st.tuples(*[numbers] * len(semiring.one().value))
        entries = [numbers.map(semiring)] * draw(st.integers(1, 4)) + [st.just(semiring.zero())]
        if semiring in (*COMPLETE, MaxMin) and draw(st.booleans()):
            entries.append(st.sampled_from([math.inf, -math.inf]).map(semiring))
        self.entries = st.sampled_from(entries).flatmap(lambda chosen: chosen)

    def size(self):
        return self.draw(st.integers(1, 4))

    def vector(self, size):
        return Vector(self.semiring, [self.draw(self.entries) for _ in range(size)])

    def matrix(self, height=None, width=None):
        height = height or self.size()
        A = Matrix(self.semiring, [list(self.vector(width or height)) for _ in range(height)])
        return A.to_sparse() if self.draw(st.booleans()) else A


def total(semiring, terms):
    return reduce(operator.add, terms, semiring.zero())


def weight(A, arcs):
    return math.prod((A[arc] for arc in arcs), start=A.semiring.one())


def times(A, x):
    return [total(A.semiring, map(operator.mul, row, x)) for row in A]


def paths(A, source):
    """Those that repeat no node, and meet no zero."""
    found, zero = [(source,)], A.semiring.zero()
    for path in found:
        found += [(*path, j) for j in range(len(A)) if j not in path and A[path[-1], j] != zero]
    return found


def reached(A, source):
    return {path[-1] for path in paths(A, source)}


def cycles(A):
    closed = (list(pairwise((*path, i))) for i in range(len(A)) for path in paths(A, i))
    return [arcs for arcs in closed if A[arcs[-1]] != A.semiring.zero()]


def mean(A, arcs):
    return weight(A, arcs) ** Fraction(1, len(arcs))


def closure(A, source, target):
    """The ⊕ of all walks, or None if it diverges."""
    own, between = A.semiring, {i for i in reached(A, source) if target in reached(A, i)}
    if any(c[0][0] in between and not weight(A, c) <= own.one() for c in cycles(A)):
        return own.top() if own in COMPLETE else None
    return total(own, (weight(A, pairwise(p)) for p in paths(A, source) if p[-1] == target))


@checks([*ORDERED, *UNUSUAL], "assignment", "permanent")
def assignments(source):
    A = source.matrix(source.size(), source.size())
    (m, n), zero = A.shape, A.semiring.zero()
    ways = [
        sorted((i, j) if m <= n else (j, i) for i, j in enumerate(chosen))
        for chosen in permutations(range(max(m, n)), min(m, n))
    ]
    best = total(A.semiring, (weight(A, way) for way in ways))
    apart = (x for x in combinations(product(range(m), range(n)), 2) if all(map(operator.ne, *x)))
    if any(A[p] * A[q] != A[q] * A[p] for p, q in apart):
        for function in (linalg.assignment, linalg.permanent)[: 1 + (m == n)]:
            with pytest.raises(SemiringValueError, match="commute"):
                function(A)
        return
    if best not in [weight(A, way) for way in ways]:
        with pytest.raises(SemiringValueError, match="no one assignment is best"):
            linalg.assignment(A)
        assert m != n or linalg.permanent(A) == linalg.Permanent(best.value, None)
        return
    found = linalg.assignment(A)
    assert (found is None) == (best == zero)
    if found:
        assert list(found.pairs) in ways
        assert found.weight == weight(A, found.pairs) == best
    if m == n:
        permanent = linalg.permanent(A)
        assert permanent.value == best.value
        assert best == zero or weight(A, enumerate(permanent.permutation)) == best


@checks(TROPICAL, "characteristic_polynomial")
def characteristic(source):
    A = source.matrix()
    p = linalg.characteristic_polynomial(A)
    assert (p.degree, p) == (len(A), p.canonical())
    for x in [*p.roots(), A[0, 0]]:
        shifted = A + Matrix.identity(A.semiring, len(A)).scale(x)
        ways = map(enumerate, permutations(range(len(A))))
        assert p(x) == total(A.semiring, (weight(shifted, way) for way in ways))


@checks([*ORDERED, *UNUSUAL], "best_path", "least_solution")
def closures(source):
    A = source.matrix()
    start, target = (source.size() % len(A) for _ in range(2))
    column = [closure(A, i, target) for i in range(len(A))]
    b = Matrix.identity(A.semiring, len(A))[target]
    if None in column:
        with pytest.raises(CycleError):
            linalg.least_solution(A, b)
    else:
        assert list(linalg.least_solution(A, b)) == column
    routes = [path for path in paths(A, start) if path[-1] == target]
    best = [path for path in routes if weight(A, pairwise(path)) == column[start]]
    if routes and not best:
        is_partial = A.semiring is Pair and column[start] is not None
        with pytest.raises(SemiringValueError if is_partial else CycleError):
            linalg.best_path(A, start, target)
    else:
        found = linalg.best_path(A, start, target)
        assert found.nodes in best and found.weight == column[start] if best else found is None


@checks([PlusTimes], "least_solution")
def linear_equations(source):
    A = source.matrix()
    largest = max(abs(x) for row in A.tolist() for x in row)
    A, b = A.scale(PlusTimes(1 / (5 * largest + 1))), source.vector(len(A))
    x = linalg.least_solution(A, b)
    assert list(x) == list(map(operator.add, times(A, x), b))


@checks([*ORDERED, *UNUSUAL], "witnesses")
def witnesses(source):
    A = source.matrix(source.size(), source.size())
    B = source.matrix(A.shape[1], source.size())
    sums = [list(map(operator.mul, row, column)) for row in A for column in B.T]
    if any(total(A.semiring, terms) not in terms for terms in sums):
        with pytest.raises(SemiringValueError, match="none wins"):
            linalg.witnesses(A, B)
        return
    found = linalg.witnesses(A, B)
    for i, j in product(*map(range, found.product.shape)):
        terms = list(map(operator.mul, A[i], B[:, j]))
        best = total(A.semiring, terms)
        assert found.product[i, j] == best
        assert found[i, j] == (-1 if best == A.semiring.zero() else terms.index(best))


def largest_factor(a, b, on_left):
    """The greatest x with a ⊗ x ≤ b, or x ⊗ a ≤ b. None if every x serves and there is no top."""
    own = type(a)
    if own in COMPLETE and own.top() in (a, b):
        return own.top() if b == own.top() else own.zero()
    if a == own.zero():
        return own.top() if own in COMPLETE else None
    return a.inverse() * b if on_left else b * a.inverse()


def lesser(a, b):
    if a <= b or b <= a:
        return a if a <= b else b
    return Pair(tuple(map(min, a.value, b.value)))


@checks([*DIVISIBLE, *UNUSUAL], "left_residual", "right_residual")
def residuals(source):
    A, own = source.matrix(source.size(), source.size()), source.semiring
    b = source.vector(len(A))
    for on_left in (True, False):
        found = linalg.left_residual(A, b) if on_left else linalg.right_residual(A.T, b)
        factors = ([largest_factor(*pair, on_left) for pair in zip(c, b, strict=True)] for c in A.T)
        bounds = [[x for x in each if x is not None] for each in factors]
        x = [reduce(lesser, each) if each else own.zero() for each in bounds]
        reached = times(A, x) if on_left else [total(own, map(operator.mul, x, row)) for row in A]
        assert list(found.x) == x
        assert found.is_solution == (reached == list(b))
        assert list(found.unbounded) == [j for j, each in enumerate(bounds) if not each]


@checks([*DIVISIBLE, *UNUSUAL, PlusTimes], "inverse")
def inverses(source):
    A, own = source.matrix(), source.semiring
    eye = Matrix.identity(own, len(A))
    if source.draw(st.booleans()):
        A = A.hadamard(eye[source.draw(st.permutations(range(len(A)))), :])
    if own is PlusTimes:
        exists = A.to_sympy().det() != 0
    else:
        rows, columns, values = A.entries()
        exists = sorted(rows) == sorted(columns) == list(range(len(A)))
        exists &= own not in COMPLETE or own.top() not in list(values)
    if exists:
        assert [times(A, column) for column in linalg.inverse(A).T] == list(map(list, eye))
    else:
        with pytest.raises(SemiringValueError, match="no inverse"):
            linalg.inverse(A)


@checks(ALL, "is_irreducible", "frobenius_normal_form")
def classes(source):
    A = source.matrix()
    reach = [reached(A, i) for i in range(len(A))]
    expected = {tuple(j for j in sorted(own) if i in reach[j]) for i, own in enumerate(reach)}
    form = linalg.frobenius_normal_form(A)
    assert linalg.is_irreducible(A) == (len(expected) == 1)
    assert sorted(form.classes) == sorted(expected)
    assert form.matrix == A[list(form.permutation), list(form.permutation)]
    for k, members in enumerate(form.classes):
        assert reach[members[0]] <= set(sum(form.classes[: k + 1], ()))


@checks(TROPICAL, "max_cycle_mean", "min_cycle_mean", "max_cycle_ratio", "min_cycle_ratio")
def best_cycles(source):
    A = source.matrix()
    times_taken = st.lists(st.sampled_from([1, 2, "1/3", 2**70]), min_size=4, max_size=4)
    delays = Matrix(A.semiring, [source.draw(times_taken)[: len(A)] for _ in A])
    for best, kind in product((max, min), ("mean", "ratio")):

        def rate(arcs, kind=kind):
            return weight(A, arcs).value / (
                len(arcs) if kind == "mean" else weight(delays, arcs).value
            )

        function = getattr(linalg, f"{best.__name__}_cycle_{kind}")
        found = function(A) if kind == "mean" else function(A, delays)
        assert (found and found.value) == best(map(rate, cycles(A)), default=None)
        assert not found or rate(list(pairwise(found.cycle + found.cycle[:1]))) == found.value


@checks(TROPICAL, "cycle_time", "cycle_ratios", "critical_graph", "eigenvalues", "eigenspace")
def spectra(source):
    A, own = source.matrix(), source.semiring
    means = [(arcs, mean(A, arcs)) for arcs in cycles(A)]
    rates = [total(own, (x for c, x in means if c[0][0] in reached(A, i))) for i in range(len(A))]
    assert list(linalg.cycle_time(A)) == rates
    assert list(linalg.cycle_ratios(A).values()) == [rate.value for rate in rates]
    critical = {arc for arcs, x in means if x == total(own, rates) for arc in arcs}
    assert set(linalg.critical_graph(A).arcs) == critical
    # A cycle's mean is an eigenvalue unless a better cycle reaches it.
    spectrum = {
        x for c, x in means if all(y <= x for d, y in means if c[0][0] in reached(A, d[0][0]))
    }
    spectrum |= {own.zero() for column in A.T if not column.count_nonzero()}
    assert linalg.eigenvalues(A) == tuple(x.value for x in sorted(spectrum, reverse=True))
    for value in spectrum:
        basis = linalg.eigenspace(A, value)
        assert basis
        assert all(v.count_nonzero() and times(A, v) == [value * x for x in v] for v in basis)


@checks(TROPICAL, "periodicity")
def powers(source):
    A, own = source.matrix(), source.semiring
    means = [(arcs[0][0], mean(A, arcs)) for arcs in cycles(A)]
    rates = {
        total(own, (x for j, x in means if j in reached(A, i) and i in reached(A, j)))
        for i, _ in means
    }
    found = linalg.periodicity(A)
    assert (found is None) == (len(rates) > 1)
    if found:
        assert own(found.rate) == total(own, rates)

        def repeats(k, p):
            return A ** (k + p) == (A**k).scale(own(found.rate) ** p if rates else own.one())

        assert repeats(found.transient, found.period)
        assert found.transient == 0 or not repeats(found.transient - 1, found.period)
        assert not any(repeats(found.transient, p) for p in range(1, found.period))


@checks(TROPICAL, "tropical_rank")
def ranks(source):
    A = source.matrix(source.size(), source.size())

    def is_regular(rows, columns):
        weights = [weight(A, zip(rows, way, strict=True)) for way in permutations(columns)]
        return max(weights) != A.semiring.zero() and weights.count(max(weights)) == 1

    assert linalg.tropical_rank(A) == max(
        order
        for order in range(min(A.shape) + 1)
        for picked in product(*(combinations(range(size), order) for size in A.shape))
        if is_regular(*picked)
    )


@checks(TROPICAL, "two_sided", "check_two_sided")
def two_sided_systems(source):
    A = source.matrix(source.size(), source.size())
    B, x = source.matrix(*A.shape), source.vector(A.shape[1])
    # Only the rows that x satisfies are kept, so that a solution is known.
    rows = [i for i, (a, b) in enumerate(zip(times(A, x), times(B, x), strict=True)) if a <= b]
    A, B = A[rows, :], B[rows, :]
    answer = linalg.two_sided(A, B, "<=")
    linalg.check_two_sided(A, B, answer, "<=")
    if answer.x is None:
        assert not x.count_nonzero()
    else:
        assert all(map(operator.le, times(A, answer.x), times(B, answer.x)))
        assert x.pattern() <= answer.x.pattern()


def test_no_function_is_left_out():
    functions = {name for name in linalg.__all__ if name.islower()}
    assert {name for _, names in CHECKS.values() for name in names} == functions


@pytest.mark.parametrize(
    ("check", "semiring"),
    [(check, own) for check, (admitted, _) in CHECKS.items() for own in admitted],
)
@settings(max_examples=15)
@given(data=st.data())
def test_against_the_definition(check, semiring, kernels, data):
    check(Source(semiring, data.draw))


@pytest.mark.parametrize(
    ("semiring", "rows", "best"),
    [(CompleteMaxPlus, [[0, "1/2"], [0, 1]], 1), (CompleteMinPlus, [[1, 2], [0, "5/3"]], 2)],
)
def test_fractions_in_a_complete_assignment(semiring, rows, best):
    A = Matrix(semiring, rows)
    assert linalg.assignment(A).weight.value == linalg.permanent(A).value == best


def test_a_path_through_the_top():
    A = Matrix.from_triples(CompleteMaxPlus, (3, 3), [(0, 1, "inf"), (1, 0, 0), (1, 2, 0)])
    assert linalg.best_path(A, 0, 2).nodes == (0, 1, 2)
    assert linalg.best_path(A.replace({(0, 2): 5}), 0, 2).nodes == (0, 1, 2)


class Sets(frozenset):
    """Subsets of {0, 1} under union and intersection, which are only partly ordered."""

    zero, one = classmethod(lambda cls: cls()), classmethod(lambda cls: cls({0, 1}))

    def __add__(self, other):
        return Sets(self | other)

    def __mul__(self, other):
        return Sets(self & other)

    def star(self):
        return self.one()


def test_paths_in_a_partial_order():
    arcs = [(0, 1, {0}), (1, 2, {0}), (1, 3, {1}), (2, 3, {0})]
    A = Matrix.from_triples(Sets, (4, 4), arcs)
    assert linalg.best_path(A, 0, 3).nodes == (0, 1, 2, 3)
    with pytest.raises(SemiringValueError, match="no one path is best"):
        linalg.best_path(A, 1, 3)
