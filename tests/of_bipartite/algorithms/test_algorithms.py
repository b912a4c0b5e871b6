import random
import tracemalloc
from fractions import Fraction
from functools import reduce

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import naive
from bipartite import (
    BipartiteError,
    BipartiteSystem,
    SeparatedSystem,
    StepLimitError,
    latin,
    latin_algorithm,
    orbit_algorithm,
    power_algorithm,
    solve,
)
from bipartite.algorithms.periodic import find_cycle
from generators import random_game
from naive import cases, paper_system, system_of, texts
from semiring import Matrix, MaxPlus, MinPlus, Vector

START = [0, 1, 0, 1, 1, 0, 1, 0]


@pytest.mark.parametrize("case", cases("algorithms.json"), ids=lambda case: case["name"])
def test_known_runs(kernels, case):
    system, start = system_of(case), case["start"]
    runs = [
        (orbit_algorithm(system, case["eigenvalue"], start=start), case["orbit"]),
        (power_algorithm(system, start=start), case["power"]),
    ]
    if "Latin" in case["name"]:
        runs.append((latin_algorithm(system, start=start), case["orbit"]))
    for run, expected in runs:
        assert str(run.eigenvalue) == case["eigenvalue"]
        assert system.is_eigenpair(run.eigenvalue, run.eigenvector)
        for field, value in expected.items():
            found = getattr(run, field)
            assert (texts(found) if isinstance(value, list) else found) == value


def test_the_papers_orbit():
    orbit = [
        START,
        [2, 2, 1, 1, 0, -1, -1, 0],
        [1, 0, 0, 1, 0, 0, 1, 1],
        [1, 2, 1, 2, 0, -1, 0, -1],
        [1, 1, 0, 0, 1, 0, 0, 1],
        [2, 1, 1, 2, -1, -1, 0, 0],
        START,
    ]
    system = paper_system()
    assert [x.tolist() for x in latin_algorithm(system, start=START, trace=True).trace] == orbit
    assert [x.tolist() for x in system.normalized(2).orbit(6, start=START)] == orbit
    assert power_algorithm(system, start=START, trace=True).trace == tuple(
        system.orbit(6, start=START)
    )
    assert latin_algorithm(system).trace is None


@given(st.integers(0, 300), st.integers(1, 300), st.integers(-1, 1))
def test_the_limit_bounds_r_exactly(transient, period, slack):
    r = transient + period
    arguments = lambda k: k + 1 if k + 1 < r else transient, 0, r + slack
    if slack < 0:
        with pytest.raises(StepLimitError):
            find_cycle(*arguments)
    else:
        orbit = find_cycle(*arguments)
        assert (orbit.transient, orbit.period) == (transient, period)
        assert list(orbit.whole()) == [*range(r), transient]


@given(st.integers())
def test_against_keeping_the_whole_orbit(seed):
    source = random.Random(seed)
    system, max_rows, min_rows = random_game(source, range(9), largest=4, degree=3)
    start = tuple(source.randrange(90) for _ in range(system.size))

    def step(x):
        halves = ((max, max_rows), (min, min_rows))
        return tuple(best(w + x[j] for j, w in row) for best, half in halves for row in half)

    assert system(start).tolist() == list(step(start))
    if solve(system).eigenvalue is None:
        with pytest.raises(StepLimitError, match="not known"):
            power_algorithm(system, start=start, max_steps=50)
        return
    orbit, s, p = naive.first_repeat(step, start, lambda x: tuple(v - x[0] for v in x))
    rate = Fraction(orbit[-1][0] - orbit[s][0], p)
    shifted = [[v - k * rate for v in orbit[k]] for k in range(s, s + p)]
    join = reduce(lambda x, y: list(map(max, x, y)), shifted)
    for run, lift in (
        (orbit_algorithm(system, rate, start=start), 0),
        (power_algorithm(system, start=start), (s + p - 1) * rate),
    ):
        assert (run.eigenvalue, run.transient, run.period) == (rate, s, p)
        assert run.join.tolist() == [v + lift for v in join]
        assert system.is_eigenpair(rate, run.eigenvector)


def test_the_restart_has_its_own_limit():
    system = system_of(cases("algorithms.json")[5])
    run = latin_algorithm(system, start=[1, 3, 1, 4, 1, 2, 2, 4], max_steps=5, trace=True)
    assert len(run.restart_trace) == 3
    assert run.restart_trace[-1] == run.eigenvector

    def slow(x):
        a, b, c = x.tolist()
        return [b, a, min(a, b, c + 1)]

    assert orbit_algorithm(slow, 0, start=[0, 9, 0], max_steps=9).restart_steps == 9
    with pytest.raises(StepLimitError, match=r"restart did not settle.*the eigenvalue is 0"):
        orbit_algorithm(slow, 0, start=[0, 9, 0], max_steps=8)


def test_giving_up_claims_nothing_and_points_onwards():
    with pytest.raises(StepLimitError, match=r"3 may not be the eigenvalue.*--method policy"):
        orbit_algorithm(paper_system(), 3, max_steps=40)
    with pytest.raises(StepLimitError, match="nontrivial_eigenvectors"):
        latin_algorithm(paper_system(), start=START, max_steps=5)


def test_the_orbit_is_not_kept():
    class Drift:
        size = 2_000
        rates = Matrix.from_triples(MaxPlus, (size, size), [(i, i, i) for i in range(size)])

        def __call__(self, state):
            return self.rates @ state

    Drift()(Vector(MaxPlus, [0] * Drift.size))
    tracemalloc.start()
    with pytest.raises(StepLimitError):
        power_algorithm(Drift(), max_steps=1_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100 * Drift.size * 4


def test_systems_convert_floats_and_compare_by_value():
    floats = Matrix(MaxPlus, [[0.1]], dtype=np.float32)
    system = BipartiteSystem(floats, np.array([[0.7]]))
    assert system == BipartiteSystem([["1/10"]], [["7/10"]])
    assert system.is_eigenpair("2/5", Vector(MaxPlus, [0, 0.3], dtype=float))
    assert not system.is_eigenpair("2/5", [0, 0])
    assert not system.is_eigenpair("2/5", ["-inf", "-inf"])
    assert eval(repr(system)) == system


@pytest.mark.parametrize(
    ("attempt", "kind", "message"),
    [
        (lambda: BipartiteSystem([[1, 2]], [[1]]), ValueError, "so B must be 2×1; it is 1×1"),
        (lambda: BipartiteSystem([["-inf"]], [[1]]), ValueError, "row 1 of A has no finite"),
        (lambda: BipartiteSystem([[1]], [["x"]]), ValueError, "B, row 1, column 1 is not a number"),
        (lambda: BipartiteSystem([], []), ValueError, "empty"),
        (lambda: BipartiteSystem(Matrix(MinPlus, [[1]]), [[1]]), TypeError, "A must be a MaxPlus"),
        (lambda: SeparatedSystem([[1]], [[1]], [["inf"]], [["inf"]]), ValueError, r"of \[C D\]"),
        (lambda: paper_system()([0]), ValueError, "has 1 entry, but needs 8"),
        (lambda: paper_system()([0] * 7 + ["-inf"]), ValueError, "entry 8 of the state"),
        (lambda: paper_system().normalized("inf"), ValueError, "must be finite"),
        (lambda: power_algorithm(paper_system(), max_steps=-1), ValueError, "at least 0"),
        (lambda: power_algorithm(lambda x: [0], start=[0, 0]), ValueError, "the map's result"),
        (lambda: power_algorithm("system.txt"), TypeError, "expected a system"),
        (lambda: latin_algorithm(BipartiteSystem([[1, 2]], [[1], [2]])), ValueError, "A is 1×2"),
        (lambda: latin.eigenvalue(Matrix(MaxPlus, [[1]])), TypeError, "BipartiteSystem"),
    ],
)
def test_errors_name_the_cause(attempt, kind, message):
    with pytest.raises(kind, match=message) as caught:
        attempt()
    assert isinstance(caught.value, BipartiteError)
