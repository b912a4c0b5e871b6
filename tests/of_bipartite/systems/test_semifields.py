"""Systems over other semifields, against max-plus systems that behave alike."""

import inspect
import pickle
import random
from fractions import Fraction

import pytest
import sympy

import bipartite
from bipartite import (
    BipartiteSystem,
    CertificateError,
    InputError,
    InputTypeError,
    LinearSystem,
    SeparatedSystem,
    StepLimitError,
    System,
    check_certificate,
    latin,
    latin_algorithm,
    orbit_algorithm,
    plot,
    power_algorithm,
    solve,
)
from own_semirings import Pair, Ranked
from own_systems import Composed
from semiring import (
    Boolean,
    Dual,
    LawError,
    LimitError,
    Matrix,
    MaxPlus,
    MaxTimes,
    MinPlus,
    MinTimes,
    Vector,
    check_laws,
    linalg,
    notation,
)

BIG = 10**9


class Bare:
    """As little as the protocol asks: no `value`, no hash and no star."""

    def __init__(self, number):
        self.number = number

    zero = classmethod(lambda cls: cls(None))
    one = classmethod(lambda cls: cls(0))

    def __eq__(self, other):
        return self.number == other.number

    def __le__(self, other):
        return self.number is None or (other.number is not None and self.number <= other.number)

    def __add__(self, other):
        return other if self <= other else self

    def __mul__(self, other):
        return Bare(None if None in (self.number, other.number) else self.number + other.number)

    def inverse(self):
        return Bare(-self.number)

    def root(self, k):
        return Bare(Fraction(self.number, k))


# Each takes a rational of max-plus to an element of the semifield, and keeps order and sums.
EMBEDDINGS = {
    MaxTimes: lambda x: MaxTimes(2) ** x,
    MinTimes: lambda x: MinTimes(MaxTimes(3) ** -x),
    MinPlus: lambda x: MinPlus(-x),
    Ranked: lambda x: Ranked((x, -2 * x)),
    Bare: Bare,
}
EVERY = pytest.mark.parametrize("own", EMBEDDINGS)


def image(given, own):
    if isinstance(given, Matrix | Vector):
        if given.semiring is MaxPlus:
            return given.map(own, lambda x: image(x.value, own))
        dual = Dual.over(own)
        return given.map(dual, lambda x: Vector(own, [image(x.value, own)]).cast(dual)[0])
    if isinstance(given, System):
        matrices = [getattr(given, name) for name in "ABCD" if hasattr(given, name)]
        return type(given)(*(image(each, own) for each in matrices))
    return own.zero() if given == -sympy.oo else EMBEDDINGS[own](Fraction(notation.exact(given)))


def value(number, own):
    return None if number is None else Vector(own, [image(number, own)]).tolist()[0]


def matrix(source, semiring, height, width):
    def entry(is_needed):
        is_absent = not is_needed and source.random() < 0.5
        return (
            semiring.zero() if is_absent else Fraction(source.randint(-4, 4), source.choice([1, 2]))
        )

    kept = [source.randrange(width) for _ in range(height)]
    return Matrix(semiring, [[entry(j == k) for j in range(width)] for k in kept])


def systems(count):
    source = random.Random(count)
    for _ in range(count):
        m, n = source.randint(1, 3), source.randint(1, 3)
        B, C = matrix(source, MaxPlus, m, n), matrix(source, MinPlus, n, m)
        yield BipartiteSystem(B, C)
        yield SeparatedSystem(matrix(source, MaxPlus, m, m), B, C, matrix(source, MinPlus, n, n))


@EVERY
def test_solve_and_the_iterations(own):
    for plain in systems(25):
        system, expected = image(plain, own), solve(plain)
        found = solve(system)
        assert found.cycle_time == image(expected.cycle_time, own)
        assert (found.eigenvector is None) == (expected.eigenvector is None)
        check_certificate(system, found.cycle_time, image(expected.offset, own))
        with pytest.raises(CertificateError, match="row"):
            check_certificate(system, found.cycle_time.scale(image(1, own)), found.offset)
        assert list(system.orbit(3)) == [image(x, own) for x in plain.orbit(3)]
        if expected.eigenvalue is None:
            continue
        assert found.eigenvalue == value(expected.eigenvalue, own)
        assert system.is_eigenpair(found.eigenvalue, found.eigenvector)
        assert system.normalized(found.eigenvalue)(found.eigenvector) == found.eigenvector
        for ours, theirs in [
            (power_algorithm(system), power_algorithm(plain)),
            (
                orbit_algorithm(system, found.eigenvalue),
                orbit_algorithm(plain, expected.eigenvalue),
            ),
        ]:
            assert (ours.transient, ours.period) == (theirs.transient, theirs.period)
            assert ours.eigenvector == image(theirs.eigenvector, own)
            assert ours.eigenvalue == found.eigenvalue


@EVERY
def test_latin_squares(own):
    for seed in range(8):
        plain = latin.random_system(4, seed=seed)
        other = latin.random_system(4, seed=seed + 10)
        for each in (
            plain,
            SeparatedSystem(
                other.A.scale(MaxPlus(-2)), plain.A, plain.B, other.B.scale(MinPlus(2))
            ),
        ):
            system, expected = image(each, own), latin_algorithm(each)
            found = latin_algorithm(system)
            assert found.eigenvalue == latin.eigenvalue(system) == value(expected.eigenvalue, own)
            assert found.eigenvector == image(expected.eigenvector, own)
            vectors = latin.nontrivial_eigenvectors(system)
            assert vectors == tuple(image(v, own) for v in latin.nontrivial_eigenvectors(each))
            assert latin.is_trivial(system, latin.trivial_eigenvector(system))


@pytest.mark.parametrize("own", [MaxTimes, MinTimes, Ranked, Bare])
def test_one_matrix(own):
    source = random.Random(1)
    for _ in range(40):
        order = source.randint(1, 4)
        plain = matrix(source, MaxPlus, order, order)
        if source.random() < 0.4:
            plain = plain.replace({(0, j): "-inf" for j in range(order)})
        A = image(plain, own)
        rates = image(linalg.cycle_time(plain), own)
        assert (
            linalg.cycle_time(A)
            == solve(A).cycle_time
            == solve(LinearSystem(A)).cycle_time
            == rates
        )
        assert linalg.eigenvalues(A) == tuple(value(x, own) for x in linalg.eigenvalues(plain))
        for ours, theirs in zip(linalg.eigenvalues(A), linalg.eigenvalues(plain), strict=True):
            basis = linalg.eigenspace(A, ours)
            assert basis == tuple(image(v, own) for v in linalg.eigenspace(plain, theirs))
            assert all(LinearSystem(A).is_eigenpair(ours, v) for v in basis)
        assert linalg.critical_graph(A).arcs == linalg.critical_graph(plain).arcs
        found, expected = linalg.periodicity(A), linalg.periodicity(plain)
        assert (found and (found.transient, found.period, found.rate)) == (
            expected and (expected.transient, expected.period, value(expected.rate, own))
        )


def test_pairs_against_a_large_multiple():
    """(a, b) behaves like a·10⁹ + b, as long as b stays small."""
    source = random.Random(2)
    for _ in range(60):
        A, B = (
            [[(source.randrange(2), source.randrange(9)) for _ in "abc"] for _ in "abc"]
            for _ in "AB"
        )
        found = solve(BipartiteSystem(Matrix(Ranked, A), Matrix(Dual.over(Ranked), B)))
        plain = BipartiteSystem(*([[a * BIG + b for a, b in row] for row in M] for M in (A, B)))
        assert found.eigenvalue[0] * BIG + found.eigenvalue[1] == solve(plain).eigenvalue


def test_roots_are_exact():
    A = Matrix(MaxTimes, [[0, 2], [3, 0]])
    assert linalg.eigenvalues(A) == (solve(A).eigenvalue,) == (sympy.sqrt(6),)
    numbers = [MaxTimes(n).root(k) for n in (2, "4/9", 8, 12, "1/64") for k in (1, 2, 3, 6)]
    check_laws(MaxTimes, numbers[::3])
    check_laws(MinTimes, numbers[1::4])
    for x in numbers:
        assert MaxTimes(x.value) == x == pickle.loads(pickle.dumps(x))
        assert eval(repr(x), vars(sympy) | {"MaxTimes": MaxTimes}) == x
        for y in numbers:
            assert (x <= y) == (x.value**6 <= y.value**6)
            assert (x * y).value ** 6 == x.value**6 * y.value**6
            assert x != y or hash(x) == hash(y)
    with pytest.raises(LimitError):
        MaxTimes(2).root(10**12) * MaxTimes(3)


def test_duals():
    assert (Dual.over(MaxPlus), Dual.over(MinPlus)) == (MinPlus, MaxPlus)
    assert (Dual.over(MaxTimes), Dual.over(MinTimes)) == (MinTimes, MaxTimes)
    Low = Dual.over(Ranked)
    assert Dual.over(Low) is Ranked
    check_laws(Low, [(0, 1), (1, -5), (1, 0)])
    A = Matrix(Low, [[(0, 1), Low.zero()]])
    assert pickle.loads(pickle.dumps(A)) == A
    assert str(Matrix(MinTimes, [["1/2", "inf"]])) == "[1/2  τ]"
    with pytest.raises(ValueError, match="zero of MaxTimes"):
        MinTimes(0)


def test_the_trivial_group():
    ring = Matrix(Boolean, [[0, 1, 0], [0, 0, 1], [1, 0, 0]])
    assert linalg.periodicity(ring) == linalg.Periodicity(0, 3, True)
    system = BipartiteSystem(ring, ring.map(Dual.over(Boolean)))
    assert solve(system).eigenvalue is power_algorithm(system).eigenvalue is True
    assert solve(Matrix(Boolean, [[1, 0], [0, 0]])).cycle_time.tolist() == [True, False]


def test_a_kind_of_ones_own():
    plain = Composed(Matrix(MaxPlus, [[1, 4], [2, 0]]), Matrix(MinPlus, [[0, 2], [5, 1]]))
    system = image(plain, MaxTimes)
    expected = 2 ** solve(plain).eigenvalue
    assert solve(system).eigenvalue == power_algorithm(system).eigenvalue == expected
    start = Vector(MaxTimes, [1, 1])
    assert power_algorithm(lambda x: system(x), start=start).eigenvalue == expected


def test_an_orbit_that_never_repeats():
    A = Matrix(Ranked, [[(0, 0), (-1, 0)], [(-1, 0), (0, -1)]])
    assert solve(A).eigenvalue == (0, 0)
    for endless in (
        lambda: power_algorithm(A, max_steps=50),
        lambda: orbit_algorithm(A, (0, 0), max_steps=50),
    ):
        with pytest.raises(StepLimitError, match="need never repeat"):
            endless()
    with pytest.raises(LimitError, match="need never"):
        linalg.periodicity(A)


class PairWithRoots(Pair):
    def root(self, k):
        return PairWithRoots(tuple(Fraction(x, k) for x in self.value))


def test_a_partial_order_is_shown():
    A = Matrix(PairWithRoots, [[(1, 0), (0, 1)], [(0, 0), (0, 2)]])
    with pytest.raises(InputError, match=r"cannot compare .*\(.*\) and .*\("):
        solve(A)
    with pytest.raises(LawError, match="total order"):
        check_laws(PairWithRoots, [(0, 1), (1, 0)])


GENERAL = {
    *("solve", "solve_many", "check_certificate"),
    *("orbit_algorithm", "latin_algorithm", "power_algorithm"),
    *(
        "periodicity",
        "spectrum",
        "read",
        "read_matrix",
        "solve_batch",
        "polynomial",
        "cone",
        "parametric",
        "regions",
    ),
}
FUNCTIONS = [
    getattr(module, name)
    for module in (bipartite, plot)
    for name in module.__all__
    if inspect.isfunction(getattr(module, name)) and name not in GENERAL
]
SECOND = {
    "write": "never.json",
    "solve_parametric": sympy.Symbol("t"),
    "another_eigenvector": [1, 1],
}


@pytest.mark.parametrize(
    "function",
    [
        *(f for f in FUNCTIONS if f is not getattr(plot, "eigenvectors", None)),
        *(
            System.dual,
            lambda F: F @ F,
            lambda F: F**2,
            lambda F: F.maximum(F),
            lambda F: F.equations,
        ),
        lambda F: bipartite.Timetable(F, [1, 1], 1),
    ],
)
def test_what_stays_max_plus_refuses_by_name(function, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    system = BipartiteSystem(Matrix(MaxTimes, [[2]]), Matrix(MinTimes, [[3]]))
    needed = [x for x in inspect.signature(function).parameters.values() if x.default is x.empty]
    rest = [SECOND.get(function.__name__, system if needed[-1].name == "G" else 3)] * (
        len(needed) - 1
    )
    with pytest.raises(InputTypeError, match="MaxTimes"):
        function(system, *rest)


def test_the_second_matrix_must_be_over_the_dual():
    A = Matrix(MaxTimes, [[2]])
    with pytest.raises(InputTypeError, match="B must be a MinTimes matrix, not a MaxTimes"):
        BipartiteSystem(A, A)
    with pytest.raises(InputTypeError, match="plain rows"):
        BipartiteSystem(A, [[1]])


def test_growing_numbers_end_an_orbit():
    with pytest.raises(StepLimitError, match="bits"):
        power_algorithm(Matrix(MaxTimes, [[2**200, 0], [0, 3]]))
