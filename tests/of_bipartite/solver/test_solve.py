import operator
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Max, Min

import naive
from bipartite import (
    BipartiteSystem,
    CertificateError,
    InputError,
    MinMaxSystem,
    SeparatedSystem,
    check_certificate,
    eigenvectors,
    orbit_algorithm,
    power_algorithm,
    solve,
)
from generators import random_game
from naive import cases, certificate_holds, system_of, texts
from semiring import Matrix, MaxPlus, MinPlus, linalg
from semiring.games import iteration, policy

x, y, z = sympy.symbols("x y z")


@pytest.mark.parametrize("case", cases("cycle_times.json"), ids=lambda case: case["name"])
def test_known_cycle_times(kernels, case):
    system = system_of(case)
    answer = solve(system)
    assert texts(answer.cycle_time) == case["cycle_time"]
    if len(set(case["cycle_time"])) == 1:
        assert system.is_eigenpair(answer.eigenvalue, answer.eigenvector)
    else:
        assert answer.eigenvalue is answer.eigenvector is None


@pytest.mark.parametrize("ordered", [False, True])
@pytest.mark.parametrize(
    "values", [(0, 1, 2), (0, 1), (Fraction(1, 3), -1, 2**57, 2**57 + 1), (0, 1, 10**40)]
)
def test_against_all_pairs_of_strategies(kernels, monkeypatch, ordered, values):
    if ordered:
        monkeypatch.setattr(iteration, "_ROUNDS_UNORDERED", 0)
    source = random.Random(1)
    for _ in range(100):
        system, max_rows, min_rows = random_game(source, values, degree=3)
        answer = solve(system)
        rates, offsets = naive.plain(answer.cycle_time), naive.plain(answer.offset)
        assert rates == naive.game_values(max_rows, min_rows)
        assert certificate_holds(max_rows, min_rows, rates, offsets)
        weights = [
            dict(row)[j] for row, j in zip(max_rows + min_rows, answer.strategy, strict=True)
        ]
        for i, j in enumerate(answer.strategy):
            assert (rates[j], weights[i] + offsets[j]) == (rates[i], offsets[i] + rates[i])
        for cycle in answer.cycles:
            assert tuple(answer.strategy[i] for i in cycle) == cycle[1:] + cycle[:1]
        assert {rates[cycle[0]] for cycle in answer.cycles} == set(rates)


def test_a_degenerate_step_keeps_the_offsets_of_a_cycle_that_max_does_not_sit_on():
    # Max's node 2 starts at the offset -2, and ties between Min's node 0 and its own loop. Min
    # then moves from 0 to 2. Were Max not kept on the loop, it would return there with the
    # offset 0 or more, and the proof of termination needs offsets that never rise.
    arrays = policy.GameArrays([0, 2, 3, 5], [1, 2, 1, 0, 2], [2, 1, 2, 0, 2], [], [-1, -1, 1])
    state = policy.Policy([0, 2, 3], *([0] * 3 for _ in range(5)))
    scratch = policy.Scratch(*([0] * 3 for _ in range(6)))
    assert (
        policy.iterate.source(
            arrays, state, scratch, [0, 1, 2], [3], 0, 99, False, policy.Limits(0, 0, 0)
        )
        == 1
    )
    assert state.offset == [-3, 0, -2]


@given(st.integers())
def test_the_checker_agrees_with_the_definition_on_spoiled_certificates(seed):
    source = random.Random(seed)
    system, max_rows, min_rows = random_game(source, largest=4)
    answer = solve(system)
    for _ in range(6):
        claim = [naive.plain(answer.cycle_time), naive.plain(answer.offset)]
        change = source.choice([1, -1, 1000, Fraction(1, 10**30)])
        source.choice(claim)[source.randrange(system.size)] += change
        if certificate_holds(max_rows, min_rows, *claim):
            check_certificate(system, *claim)
        else:
            with pytest.raises(CertificateError, match=r"row \d"):
                check_certificate(system, *claim)


def test_the_checker_sees_a_faster_term_that_is_far_behind():
    A = Matrix(MaxPlus, [[0, -(10**12)], ["-inf", 1]])
    with pytest.raises(CertificateError, match=r"row 1 \(x1\) fails.*another rate") as caught:
        check_certificate(A, [0, 1], [0, 0])
    assert caught.value.row == 0


def test_single_matrices():
    assert solve(Matrix(MaxPlus, [[3, 7], [2, 4]])).eigenvalue == Fraction(9, 2)
    assert solve(Matrix(MinPlus, [[3, "inf"], [2, 1]])).cycle_time.tolist() == [3, 1]
    with pytest.raises(InputError, match="must be square"):
        solve(Matrix(MaxPlus, [[1, 2]]))


def sparse(n, rows, columns, values):
    return scipy.sparse.coo_array((values, (rows, columns)), shape=(n, n))


@pytest.mark.parametrize("shape", ["chain", "ring"])
def test_long_shuffled_chains_and_rings_with_loops(shape):
    n = 100_000
    source = np.random.default_rng(6)
    name, loops = source.permutation(n), source.integers(0, 1000, n)
    last = n if shape == "ring" else n - 1
    rows, columns = np.r_[name, name[:last]], np.r_[name, np.roll(name, -1)[:last]]
    answer = solve(Matrix(MaxPlus, sparse(n, rows, columns, np.r_[loops, np.full(last, -5)])))
    expected = np.maximum.accumulate(loops[::-1])[::-1] if shape == "chain" else loops.max()
    assert (answer.cycle_time.to_numpy(float)[name] == expected).all()


def test_a_long_chain_of_both_players():
    n = 50_000
    i = np.arange(n)
    system = SeparatedSystem(
        sparse(n, i, i, np.full(n, -1)),
        sparse(n, i, i, np.zeros(n)),
        sparse(n, i[1:], i[:-1], np.zeros(n - 1)),
        sparse(n, i, i, np.r_[0, np.ones(n - 1)]),
    )
    assert solve(system).eigenvalue == 0


@pytest.mark.parametrize("top", [3, 10**6, 2**45, 2**62])
def test_large_random_games_pass_an_independent_certificate(top):
    n, source = 2_500, np.random.default_rng(7)
    halves = [
        [
            list(
                zip(
                    map(int, source.choice(n, 4, replace=False)),
                    map(int, source.integers(0, top, 4)),
                    strict=True,
                )
            )
            for _ in range(n)
        ]
        for _ in range(2)
    ]
    A, B = (
        Matrix.from_triples(
            semiring, (n, n), [(i, j, w) for i, row in enumerate(half) for j, w in row]
        )
        for semiring, half in zip((MaxPlus, MinPlus), halves, strict=True)
    )
    answer = solve(BipartiteSystem(A, B))
    max_rows = [[(j + n, w) for j, w in row] for row in halves[0]]
    assert certificate_holds(
        max_rows, halves[1], *map(naive.plain, (answer.cycle_time, answer.offset))
    )


def test_offsets_that_outgrow_machine_integers():
    n = 20_001
    weights = np.where(np.arange(n) < n // 2, 2**45, -(2**45))
    answer = solve(Matrix(MaxPlus, sparse(n, np.arange(n), (np.arange(n) + 1) % n, weights)))
    assert answer.eigenvalue == Fraction(-(2**45), n)


leaves = st.builds(lambda v, c: v + c, st.sampled_from([x, y, z]), st.integers(0, 3))
nests = st.recursive(
    leaves,
    lambda inner: st.builds(
        lambda kind, terms, c: kind(*terms, evaluate=False) + c,
        st.sampled_from([Max, Min]),
        st.lists(inner, min_size=2, max_size=3),
        st.integers(0, 1),
    ),
    max_leaves=6,
)


def evaluate(expression, values):
    if expression.args:
        combine = {Max: max, Min: min, sympy.Add: sum}[expression.func]
        return combine([evaluate(argument, values) for argument in expression.args])
    return values.get(expression, expression)


@given(nests, nests, nests)
def test_nested_systems_against_their_expressions(kernels, f, g, h):
    system = MinMaxSystem({x: f, y: g, z: h})
    answer = solve(system)
    rates = np.array(answer.cycle_time.tolist())
    far = np.array(answer.offset.tolist()) + 10**6 * rates
    values = dict(zip((x, y, z), far, strict=True))
    assert [evaluate(e, values) for e in (f, g, h)] == list(far + rates) == system(far).tolist()
    assert MinMaxSystem(system.equations)(far) == system(far)
    assert system.normalized(2)(far) == MaxPlus(-2) * system(far)
    assert all(rates[j] == rates[i] for i, j in enumerate(answer.strategy))
    assert pickle.loads(pickle.dumps(system)) == system
    if answer.eigenvalue is not None:
        assert power_algorithm(system).eigenvalue == answer.eigenvalue
        assert system.is_eigenpair(answer.eigenvalue, orbit_algorithm(system, rates[0]).eigenvector)


def test_a_nesting_with_an_exponential_normal_form_stays_small():
    v = sympy.symbols("v:60")
    pairs = (Max(a + 1, b, evaluate=False) for a, b in zip(v[::2], v[1::2], strict=True))
    assert solve(MinMaxSystem(dict.fromkeys(v, Min(*pairs, evaluate=False)))).eigenvalue == 1


@pytest.mark.parametrize("term", [2 * x, x + y, -x, sympy.Integer(3), x**2, 2 * Max(x, y), z])
def test_other_terms_are_refused_by_name(term):
    with pytest.raises(InputError, match="not a variable plus a constant") as caught:
        MinMaxSystem({x: x, y: Min(y + 1, term, evaluate=False)})
    assert f"the equation of y has the term `{term}`" in str(caught.value)


@pytest.mark.parametrize("unit", [1, 10**20, 10**60, 10**200])
def test_the_checker_finds_each_false_offset(kernels, monkeypatch, unit):
    monkeypatch.setattr("bipartite.solver.certificate._ARCS_WORTH_COMPILING", 0)
    A = [[3 * unit, "-inf"], [unit + 1, 5 * unit]]
    system = BipartiteSystem(A, [[0, unit], [7, "inf"]])
    answer = solve(system)
    assert system(answer.offset) == answer.offset.hadamard(answer.cycle_time)
    for row, value in enumerate(answer.offset.tolist()):
        with pytest.raises(CertificateError):
            check_certificate(system, answer.cycle_time, answer.offset.replace({row: value + 1}))


def test_unlike_denominators_need_no_common_one():
    draw = random.Random(0).randint
    A, B = (
        [[Fraction(draw(1, 10**9), draw(1, 10**9)) for _ in range(15)] for _ in range(15)]
        for _ in "AB"
    )
    B[0][0] = float("inf")
    system = BipartiteSystem(A, B)
    answer = solve(system)
    assert system.A._storage.unscaled is not None
    rate, v = answer.cycle_time.to_numbers()[0], answer.eigenvector.to_numbers()
    u, w = v[:15], v[15:]
    assert [max(map(operator.add, row, w)) - rate for row in A] == u
    assert [min(x + y for x, y in zip(row, u, strict=True)) - rate for row in B] == w
    # All that needs them on one scale still gets it.
    assert power_algorithm(system).eigenvalue == eigenvectors(system).eigenvalue == rate
    assert pickle.loads(pickle.dumps(system)) == system
    assert hash(system.A) == hash(system.A @ Matrix.identity(MaxPlus, 15))
    arcs = [(k, (k + 1) % 225, 1, A[k // 15][k % 15]) for k in range(225)]
    assert linalg.max_cycle_ratio(arcs).value == 225 / sum(map(sum, A))
