"""`solve_batch` against `solve`, the public checker and brute force."""

import pickle
import threading
import tracemalloc
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
import sympy

import naive
from bipartite import (
    BipartiteSystem,
    InputError,
    InputTypeError,
    LinearSystem,
    SeparatedSystem,
    TimedSystem,
    check_certificate,
    solve,
    solve_batch,
)
from bipartite.solver.batch import blocks, solving
from semiring import Matrix, MaxPlus, MinPlus

INF = np.inf
# For each kind: its constructor, and each matrix's shape and infinity.
KINDS = {
    BipartiteSystem: (BipartiteSystem, [((2, 3), -INF), ((3, 2), INF)]),
    SeparatedSystem: (
        SeparatedSystem,
        [((2, 2), -INF), ((2, 3), -INF), ((3, 2), INF), ((3, 3), INF)],
    ),
    LinearSystem: (lambda A: Matrix(MaxPlus, A), [((4, 4), -INF)]),
    LinearSystem[MinPlus]: (lambda A: Matrix(MinPlus, A), [((4, 4), INF)]),
}
ENTRIES = {
    "ties": np.array([0.0, 1.0, -1.0]),
    "int8": np.array([-128, 127, 0, 5], np.int8),
    "int64": np.array([*range(40), -(2**63), 2**63 - 1, 2**61, 2**49]),
    "uint64": np.array([*range(30), 2**64 - 1], np.uint64),
    "decimals": np.array([0.1, 0.2, 0.3, -2.75, 1e6], ">f8"),
    "long floats": np.array([*np.arange(60) / 10, 1 / 3, 0.1 + 0.2, 5e-324, 1e23, -1.7e308]),
    "float32": np.array([*np.arange(20) / 10, 1 / 3, 1e10], np.float32),
    "float16": np.array([0.1, 3, 60000], np.float16),
    "past doubles": np.array([*range(30), 0.5, 2**53 + 1, 2.0**60], object),
    "objects": np.array([*range(40), 0.1, Fraction(1, 3), Fraction(2, 10**30), 10**200], object),
    "spellings": np.array([1, "1/3", np.float32(0.1), sympy.Rational(2, 7)], object),
}


def random_arrays(kind, values, count, seed=0):
    random, arrays = np.random.default_rng(seed), []
    for shape, zero in KINDS[kind][1]:
        array = random.choice(values, (count, *shape))
        if array.dtype.kind not in "iu":
            absent = random.random(array.shape) < 0.55
            if len(KINDS[kind][1]) > 1 and (kind is BipartiteSystem or shape[0] == shape[1]):
                absent[:, range(shape[0]), np.arange(shape[0]) % shape[1]] = False
            array[absent] = zero
        arrays.append(array)
    return arrays


def assert_right(found, systems):
    assert len(found) == len(systems)
    for k, (answer, system) in enumerate(zip(found, systems, strict=True)):
        alone = solve(system)
        check_certificate(system, answer.cycle_time, answer.offset)
        assert (answer.cycle_time, answer.eigenvalue) == (alone.cycle_time, alone.eigenvalue)
        assert found.has_eigenvalue[k] == (alone.eigenvalue is not None)
        assert answer.eigenvector == (answer.offset if found.has_eigenvalue[k] else None)
        pairs = [
            (x.p, x.q) if x.is_finite else (sympy.sign(x), 0) for x in alone.cycle_time.tolist()
        ]
        assert list(zip(found.numerators[k], found.denominators[k], strict=True)) == pairs
        if answer.strategy == alone.strategy:
            assert answer.cycles == alone.cycles


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(solving, "_ENTRIES", 200)


@pytest.mark.parametrize("values", ENTRIES)
@pytest.mark.parametrize("kind", KINDS)
def test_against_solve(kind, values, small_chunks):
    arrays = random_arrays(kind, ENTRIES[values], 25)
    assert_right(solve_batch(kind, *arrays), list(map(KINDS[kind][0], *arrays)))


@pytest.mark.parametrize("values", ["ties", "int64", "objects"])
@pytest.mark.parametrize("kind", KINDS)
def test_both_forms_of_the_kernels(kind, values, kernels):
    arrays = random_arrays(kind, ENTRIES[values], 20, seed=1)
    assert_right(solve_batch(kind, *arrays), list(map(KINDS[kind][0], *arrays)))


def test_against_brute_force():
    A, B = random_arrays(BipartiteSystem, ENTRIES["ties"], 60)
    for a, b, answer in zip(A, B, solve_batch(BipartiteSystem, A, B), strict=True):
        maxima = [[(j + 2, int(w)) for j, w in enumerate(row) if w > -INF] for row in a]
        minima = [[(j, int(w)) for j, w in enumerate(row) if w < INF] for row in b]
        rates, offsets = answer.cycle_time.tolist(), answer.offset.tolist()
        assert rates == list(naive.game_values(maxima, minima))
        for i, (row, j) in enumerate(zip(maxima + minima, answer.strategy, strict=True)):
            assert (rates[j], dict(row)[j] + offsets[j]) == (rates[i], offsets[i] + rates[i])


def test_cycles_whose_lengths_have_a_huge_multiple():
    lengths = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53]
    A, first = np.full((sum(lengths),) * 2, -INF), 0
    for length in lengths:
        nodes = np.arange(first, first + length)
        A[nodes, np.roll(nodes, 1)] = nodes == first
        first += length
    found = solve_batch(LinearSystem, A)
    assert found.denominators.tolist() == [np.repeat(lengths, lengths).tolist()]
    assert_right(found, [Matrix(MaxPlus, A)])


@pytest.mark.parametrize(
    "form",
    [
        np.ndarray.tolist,
        list,
        np.asfortranarray,
        np.ma.masked_invalid,
        lambda A: iter(A.tolist()),
        lambda A: A.astype(str),
        lambda A: [Matrix(MaxPlus, each).to_sparse() for each in A],
        lambda A: [[list(map(MaxPlus, row)) for row in each] for each in A],
        lambda A: [each.astype(np.float32) if k % 2 else each for k, each in enumerate(A)],
    ],
)
def test_every_form_of_a_stack(form, small_chunks):
    A, B = random_arrays(BipartiteSystem, ENTRIES["decimals"], 20)
    assert solve_batch(BipartiteSystem, form(A), B) == solve_batch(BipartiteSystem, A, B)


@pytest.mark.parametrize(
    "form",
    [
        np.array,
        list,
        sympy.Matrix,
        scipy.sparse.csr_array,
        lambda B: Matrix(MinPlus, B),
        lambda B: [B],
    ],
)
def test_a_lone_matrix_serves_all(form, small_chunks):
    A, B = random_arrays(BipartiteSystem, ENTRIES["objects"], 20)[0], [[1, 0.5], [2, 3], [4, 1]]
    assert_right(solve_batch(BipartiteSystem, A, form(B)), [BipartiteSystem(a, B) for a in A])


def test_no_systems_and_empty_halves():
    found = solve_batch(BipartiteSystem, np.zeros((0, 2, 3)), np.zeros((3, 2)))
    assert (found.numerators.shape, list(found)) == ((0, 5), [])
    assert len(solve_batch(LinearSystem, [])) == 0
    arrays = [np.ones((3, *shape)) for shape in [(0, 0), (0, 2), (2, 0), (2, 2)]]
    assert_right(solve_batch(SeparatedSystem, *arrays), list(map(SeparatedSystem, *arrays)))
    assert solve_batch(LinearSystem, [[[-INF]]] * 2).numerators.tolist() == [[-1], [-1]]


def test_the_result():
    found = solve_batch(
        LinearSystem[MinPlus], [[[k / 2, INF], [INF, INF if k else 0]] for k in range(9)]
    )
    assert repr(found) == "<BatchSolution: 9 systems of 2 variables, 1 with an eigenvalue>"
    assert str(found).splitlines()[2:5] == [
        "[1] cycle times (1/2, τ)",
        "[2] cycle times (1, τ)",
        "⋮",
    ]
    assert r"\chi_{8}" in found._repr_latex_()
    assert (found[-1], list(found[1::4])) == (found[np.int64(8)], [found[1], found[5]])
    loaded = pickle.loads(pickle.dumps(found))
    assert (loaded, hash(loaded), list(loaded)) == (found, hash(found), list(found))
    assert loaded != found[1:]
    assert not loaded.numerators.flags.writeable
    with pytest.raises(IndexError, match="outside 9 systems"):
        found[9]


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ([[1, np.nan]], "A, row 1, column 2 is NaN"),
        ([[Fraction(1, 2), np.nan]], "A, row 1, column 2 is NaN"),
        ([[INF, 1]], "A, row 1, column 1 "),
        ([[INF, 10**30]], "A, row 1, column 1 "),
        ([[-INF, -INF]], "row 1 of A has no finite entry"),
        ([[True, 1]], "A, row 1, column 1 is not a number"),
        ([[None, 1]], "A, row 1, column 1 is not a number"),
        ([[sympy.sqrt(2), 1]], "A holds .*only rationals"),
        ([[1]], "A is 1×1, but 1×2 in the first system"),
        (7, "A must be a list of rows"),
        (Matrix(MinPlus, [[1, 2]]), "A must be a MaxPlus matrix"),
    ],
)
def test_the_first_bad_system_is_named(bad, message, small_chunks):
    A = [[[1, 2]]] * 97 + [bad] + [[[1, 2]]] * 2 + [[[np.nan, 0]]] * 60
    with pytest.raises((InputError, InputTypeError), match=rf"^system 98 \(index 97\): {message}"):
        solve_batch(BipartiteSystem, A, [[0], [0]])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((TimedSystem, [[1]]), "not TimedSystem"),
        ((np.ones((2, 2)), [[1]]), "the kind of a batch"),
        ((BipartiteSystem, [[1]]), r"\(A, B\), but got 1"),
        ((BipartiteSystem, np.ones((2, 1, 1)), np.ones((3, 1, 1))), "2 systems, but B for 3"),
        ((BipartiteSystem, np.ones((2, 1, 2)), np.ones((2, 1, 2))), "B must be 2×1"),
        ((LinearSystem, np.ones((2, 1, 2))), "must be square"),
        ((LinearSystem, np.ones((2, 2, 1, 1))), "2 or 3 dimensions, not 4"),
        ((LinearSystem, np.ones((2, 1, 1), bool)), "system 1 .* not a number"),
        ((LinearSystem, "A"), "a matrix or a stack"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises((InputError, InputTypeError), match=message):
        solve_batch(*arguments)


def test_a_wrong_answer_is_caught(monkeypatch):
    def spoiled(*arguments, solve_blocks=blocks.solve_blocks):
        outcome = solve_blocks(*arguments)
        outcome.offset[7] += 1
        return outcome

    monkeypatch.setattr(blocks, "solve_blocks", spoiled)
    with pytest.raises(AssertionError, match="the solver's answer is wrong"):
        solve_batch(BipartiteSystem, np.ones((5, 1, 1)), [[0]])


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_on_an_executor(pool, small_chunks):
    A, B = random_arrays(BipartiteSystem, ENTRIES["objects"], 70)
    with pool(2) as executor:
        found = solve_batch(BipartiteSystem, A, B, executor=executor, max_batches=2)
        assert found == solve_batch(BipartiteSystem, A, B)
        B[40, 1] = INF
        with pytest.raises(InputError, match=r"index 40\): row 2 of B"):
            solve_batch(BipartiteSystem, A, B, executor=executor)


def test_an_interrupt_cancels_the_tasks_under_way(small_chunks):
    class Interrupted(Future):
        def result(self):
            raise KeyboardInterrupt

    class Idle(list):
        def submit(self, work):
            self.append(Interrupted())
            return self[-1]

    executor = Idle()
    with pytest.raises(KeyboardInterrupt):
        solve_batch(LinearSystem, np.ones((999, 2, 2)), executor=executor, max_batches=3)
    assert [job.cancelled() for job in executor] == [True] * 3


def test_an_interrupt_stops_the_other_threads(monkeypatch, small_chunks):
    busy = threading.Event()

    def endless(graph, signs, ends, report):
        while threading.current_thread() is not threading.main_thread():
            busy.set()
            report(0, 1)
        busy.wait()
        raise KeyboardInterrupt

    monkeypatch.setenv("SEMIRING_THREADS", "2")
    monkeypatch.setattr(blocks, "solve_blocks", endless)
    with pytest.raises(KeyboardInterrupt):
        solve_batch(LinearSystem, np.ones((999, 2, 2)))


def test_progress_counts_systems(monkeypatch, small_chunks):
    closed = []
    monkeypatch.setattr(solving.Display, "close", lambda bar: closed.append((bar.done, bar.total)))
    solve_batch(LinearSystem, np.ones((120, 2, 2)), progress=True)
    assert closed == [(120, 120)]


def test_memory_does_not_grow_with_a_broadcast_view(monkeypatch):
    monkeypatch.setenv("SEMIRING_THREADS", "2")
    A = np.broadcast_to(np.arange(64.0).reshape(8, 8), (100_000, 8, 8))
    solve_batch(LinearSystem, A[:2000])
    tracemalloc.start()
    try:
        found = solve_batch(LinearSystem, A)
        held, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert (found.numerators == 63).all()
    assert peak - held < A.nbytes / 3


def test_a_mask_or_a_list_selects_systems():
    found = solve_batch(LinearSystem, [[[1, -INF], [-INF, k]] for k in range(3)])
    assert list(found[~found.has_eigenvalue]) == [found[0], found[2]]
    assert list(found[[2, -2]]) == [found[2], found[1]]
    assert found[np.array(1)] == found[1]
    assert len(found[[]]) == 0
