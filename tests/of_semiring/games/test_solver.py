"""The solver on games with structure, where heuristics give the initial policy."""

import gc
import math
import os
import random
import signal
import subprocess
import sys
import time
from fractions import Fraction
from itertools import chain, repeat

import numpy as np
import pytest

import naive
from bipartite import BipartiteSystem, TimedSystem, solve
from generators import random_game
from naive import ROOT
from semiring import Matrix, MaxPlus, MinPlus
from semiring._runtime import progress
from semiring._runtime.compiling import compiler
from semiring._runtime.integers import Numbers, packed, unpacked
from semiring._runtime.kernel import Kernel
from semiring.games import iteration
from semiring.games import solver as game
from semiring.games.policy import iterate

HALF = 8_200


@pytest.fixture
def heuristics_forced(monkeypatch):
    monkeypatch.setattr(game, "_ARCS_WORTH_A_HEURISTIC", 0)
    monkeypatch.setattr(game, "_ROUNDS_ON_TRIAL", 0)


def test_tied_systems_against_all_pairs_of_strategies(heuristics_forced):
    source = random.Random(3)
    for _ in range(int(os.environ.get("TIED_SYSTEMS", "300"))):
        values = source.choice([(0,), (0, 1), (0, 1, 2), (-1, 0, 0, 1)])
        system, max_rows, min_rows = random_game(source, values, degree=3)
        assert naive.plain(solve(system).cycle_time) == naive.game_values(max_rows, min_rows)


def test_either_player_may_lead(monkeypatch):
    monkeypatch.setattr(game, "_ROUNDS_ALONE", 0)
    monkeypatch.setattr(iteration, "_ROUNDS_PER_CALL", 1)
    outcome, source, signs = iteration.Iteration.outcome, random.Random(7), set()
    monkeypatch.setattr(
        iteration.Iteration, "outcome", lambda self: signs.add(self._signs[0]) or outcome(self)
    )
    for _ in range(300):
        system, max_rows, min_rows = random_game(source, (-1, 0, 0, 1), degree=3)
        assert naive.plain(solve(system).cycle_time) == naive.game_values(max_rows, min_rows)
    assert signs == {1, -1}


@pytest.mark.parametrize("top", [3, 10**70])
def test_the_answer_does_not_depend_on_when_machine_code_takes_over(monkeypatch, top):
    source = random.Random(8)
    system = BipartiteSystem(
        *([[source.randrange(3) * top for _ in range(9)] for _ in range(9)] for _ in "AB")
    )
    answers = []
    for plain_rounds in (0, 1, 2, 99):
        verdicts = chain([False] * plain_rounds, repeat(True))
        monkeypatch.setattr(iterate, "pays", lambda *_, v=verdicts: next(v))
        answers.append(solve(system))
    assert all(answer == answers[0] for answer in answers)


def test_work_that_is_repeated_comes_to_pay_for_machine_code():
    kernel = Kernel(len)
    assert [kernel.width(500, 1000) for _ in range(20)].index(64) == 15
    assert not any(kernel.width(10, 1000) for _ in range(10_000))


@pytest.mark.parametrize("top", [10**30, 10**70, 10**200])
def test_wide_entries_against_all_pairs_of_strategies(heuristics_forced, top):
    source = random.Random(4)
    for _ in range(40):
        values = (0, 1, top, top + 1, -top, Fraction(top, 7))
        system, max_rows, min_rows = random_game(source, values, degree=3)
        assert naive.plain(solve(system).cycle_time) == naive.game_values(max_rows, min_rows)


def network(steps, draw):
    """Each half's rows, as lists of (place in the other half, weight)."""
    source = random.Random(5)
    return [
        [[((i + step) % HALF, draw(source)) for step in steps] for i in range(HALF)] for _ in "AB"
    ]


def system_of(halves):
    triples = ([(i, *arc) for i, row in enumerate(half) for arc in row] for half in halves)
    semirings = (MaxPlus, MinPlus)
    return BipartiteSystem(*map(Matrix.from_triples, semirings, [(HALF, HALF)] * 2, triples))


@pytest.mark.parametrize("steps", [(0, 1), (-64, -1, 1, 64)], ids=["ring", "grid"])
@pytest.mark.parametrize(
    "draw",
    [
        lambda source: source.randrange(10**6),
        lambda source: source.randrange(3),
        lambda source: Fraction(repr(source.randrange(10) / 3)),
        lambda source: source.randrange(2) * 10**30 + source.randrange(10**6),
    ],
    ids=["uniform", "tied", "thirds", "two scales"],
)
def test_a_network_needs_few_exact_rounds_for_an_independent_certificate(monkeypatch, steps, draw):
    rounds, pick = [], iterate.pick
    monkeypatch.setattr(iterate, "pick", lambda compiled: rounds.append(1) or pick(compiled))
    halves = network(steps, draw)
    answer = solve(system_of(halves))
    max_rows = [[(j + HALF, w) for j, w in row] for row in halves[0]]
    values = map(naive.plain, (answer.cycle_time, answer.offset))
    assert naive.certificate_holds(max_rows, halves[1], *values)
    assert len(rounds) < 60


def test_shuffling_the_variables_changes_no_rate():
    system = system_of(network((0, 1), lambda source: source.randrange(10**6)))
    order = np.random.default_rng(0).permutation(HALF).tolist()
    rates = solve(system).cycle_time[[*order, *(HALF + i for i in order)]]
    shuffled = BipartiteSystem(system.A[order, order], system.B[order, order])
    assert solve(shuffled).cycle_time == rates


def test_long_delays_get_the_same_rates_without_a_heuristic(monkeypatch):
    source = random.Random(6)
    arcs = [
        ((i + step) % 1000, i, source.randrange(100), source.choice([1, 2, 3, 10**9]))
        for i in range(1000)
        for step in (-3, 1, 2)
    ]
    system = TimedSystem.from_arcs(arcs, min_nodes=range(0, 1000, 2))
    plain = solve(system).cycle_time
    monkeypatch.setattr(game, "_ARCS_WORTH_A_HEURISTIC", 0)
    assert solve(system).cycle_time == plain


@Kernel
def arithmetic(left, right, divisors, out):
    for i in range(len(left)):
        a, b, q = left[i], right[i], divisors[i]
        out[6 * i], out[6 * i + 1], out[6 * i + 2] = a + b, q * a + b * -3, a // q
        out[6 * i + 3], out[6 * i + 4], out[6 * i + 5] = a % q, max(a, abs(b)), int(a < b)


@pytest.mark.parametrize("bits", [128, 256, 1024])
def test_long_integers_calculate_like_pythons(bits):
    source = random.Random(bits)
    edges = [0, 1, -1, 2**63, -(2**63), 2**64 - 1, -(2**64)]
    left, right = (
        source.sample(edges, 7) + [source.getrandbits(bits - 64) - 2 ** (bits - 65) for _ in edges]
        for _ in range(2)
    )
    divisors = [source.choice([1, 2, 7, 2**55 - 1]) for _ in left]
    expected, out = [0] * 6 * len(left), packed(np.zeros(6 * len(left), int), bits)
    arithmetic.source(left, right, divisors, expected)
    operands = (packed(np.array(each, object), bits) for each in (left, right))
    arithmetic.compiled(*operands, np.array(divisors), out)
    assert unpacked(out).tolist() == expected


@pytest.mark.parametrize("top", [5, 10**30, 10**400], ids=["machine", "wide", "too wide"])
def test_run_writes_the_outputs_in_either_form(kernels, top):
    left, right, out = (np.array(x, object) for x in ([top], [-top - 1], [0] * 6))
    inputs = Numbers(left), Numbers(right), np.array([2])
    arithmetic.run(inputs, [Numbers(out)], work=1, threshold=1, bound=8 * top)
    assert out.tolist() == [-1, 5 * top + 3, top // 2, top % 2, top + 1, 0]
    assert (left.tolist(), right.tolist()) == ([top], [-top - 1])


def test_a_long_solve_reports_its_progress(monkeypatch):
    reports = []
    monkeypatch.setattr("semiring._internal.report", lambda *pair: reports.append(pair))
    solve(system_of(network((0, 1), lambda source: source.randrange(10**6))), progress=True)
    assert len({done for done, _ in reports}) > 5
    assert all(0 <= done <= total < math.inf for done, total in reports)


LONG_SOLVE = """
import signal, numpy as np, scipy.sparse
signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
from bipartite import BipartiteSystem, solve
def ring(n):
    rows, weights = np.arange(2 * n) // 2, np.random.default_rng(0).integers(0, 10**6, (2, 2 * n))
    places = rows, (rows + np.arange(2 * n) % 2) % n
    return BipartiteSystem(*(scipy.sparse.coo_array((each, places)) for each in weights))
solve(ring(5000))
system = ring(300_000)
print(flush=True)
while True:
    solve(system)
"""


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_a_long_solve_stops_at_ctrl_c():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    root = ROOT
    with subprocess.Popen([sys.executable, "-c", LONG_SOLVE], cwd=root, **pipes) as process:
        try:
            process.stdout.readline()
            time.sleep(0.5)
            process.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]
        finally:
            process.kill()


def test_a_middling_ring_takes_few_exact_rounds(monkeypatch):
    """Without a heuristic it takes thousands."""
    rows, random = np.arange(4_000) // 2, np.random.default_rng(0)
    places = rows, (rows + np.arange(4_000) % 2) % 2_000
    A, B = (
        Matrix.from_entries(semiring, (2_000, 2_000), *places, random.integers(0, 10**6, 4_000))
        for semiring in (MaxPlus, MinPlus)
    )
    advance, calls = iteration.Iteration.advance, []
    monkeypatch.setattr(
        iteration.Iteration, "advance", lambda *given: calls.append(advance(*given))
    )
    assert solve(BipartiteSystem(A, B)) == solve(BipartiteSystem(A, B))
    assert len(calls) < 100


def test_the_bar_says_compiling_meanwhile(monkeypatch):
    specialize, labels = compiler.specialize, []

    def watched(*given):
        labels.append(progress._current.get().description)
        specialize(*given)

    monkeypatch.setattr(compiler, "specialize", watched)
    with progress.showing("solving"):
        assert Kernel(lambda x: x + 1).compiled(1) == 2
        assert (labels, progress._current.get().description) == (["compiling"], "solving")
    assert gc.isenabled()
