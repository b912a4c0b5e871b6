"""Quotients, dominions and Latin separated systems, against brute force and worked cases."""

import json
import pickle
import random
from itertools import product

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from bipartite import (
    BipartiteSystem,
    InputError,
    LinearSystem,
    MinMaxSystem,
    SeparatedSystem,
    StepLimitError,
    TimedSystem,
    eigenvectors,
    latin,
    latin_algorithm,
    quotient,
    solve,
    solve_symbolic,
    structure,
)
from bipartite.reductions import partition
from generators import random_game
from naive import CASES
from semiring import Matrix, MaxPlus, MinPlus

a, b, c, d, x, y, z = sympy.symbols("a b c d x y z")


def system_of(case):
    matrices = [case[name] for name in "ABCD" if name in case]
    return (BipartiteSystem if len(matrices) == 2 else SeparatedSystem)(*matrices)


def rows_of(system):
    """For each variable, whether it is a max, and its entries by variable."""
    rows = []
    for matrix, first in system.parts:
        for line in matrix:
            finite = {first + j: v for j, v in enumerate(line) if v != matrix.semiring.zero()}
            rows.append((matrix.semiring is MaxPlus, finite))
    return rows


def is_dominion(rows, members, of_max):
    tests = ((any if rows[i][0] == of_max else all, rows[i][1]) for i in members)
    return bool(members) and all(test(j in members for j in row) for test, row in tests)


def naive_classes(rows):
    classes = [is_max for is_max, _ in rows]
    for _ in rows:
        keys = [
            (
                own,
                frozenset((k, sum(v for j, v in row.items() if classes[j] == k)) for k in classes),
            )
            for own, (_, row) in zip(classes, rows, strict=True)
        ]
        classes = list(map(keys.index, keys))
    return tuple(tuple(i for i, k in enumerate(classes) if k == n) for n in sorted({*classes}))


@pytest.mark.parametrize("case", json.loads((CASES / "separated.json").read_text()))
def test_worked_cases(case):
    system = system_of(case)
    small = quotient(system)
    assert type(small.system) is type(system)
    assert small.classes == tuple(map(tuple, case["classes"]))
    assert list(map(str, small.lift(solve(small.system).cycle_time))) == case["cycle_time"]
    assert structure(system).always_has_eigenvalue == case["always_has_eigenvalue"]
    if latin.is_latin(system):
        assert latin.eigenvalue(system) == solve(system).eigenvalue


@pytest.mark.parametrize("rounds", [0, 4])
@pytest.mark.parametrize("values", [[0], [0, 1], [0, sympy.sqrt(2), 10**30], [a, a, 0]], ids=str)
@settings(max_examples=25)
@given(seed=st.integers())
def test_quotients_against_the_definition(monkeypatch, rounds, values, seed):
    monkeypatch.setattr(partition, "_ROUNDS", rounds)
    system = random_game(random.Random(seed), values, 7, 3)[0]
    small = quotient(system)
    assert small.classes == naive_classes(rows_of(system))
    state = random.Random(seed).choices(range(9), k=small.system.size)
    assert system(small.lift(state)) == small.lift(small.system(state))


def test_quotients_of_the_other_kinds():
    linear = LinearSystem(Matrix(MinPlus, [[1, 2, "inf"], [2, 1, "inf"], ["inf"] * 3]), "pqr")
    small = quotient(linear)
    assert small.system == LinearSystem(Matrix(MinPlus, [[1, "inf"], ["inf", "inf"]]), "pr")
    assert small.lift(solve(small.system).cycle_time) == solve(linear).cycle_time
    assert pickle.loads(pickle.dumps(small)) == small
    Max, Min = sympy.Max, sympy.Min
    nested = MinMaxSystem({x: Max(y + 1, Min(x, z + 3)), y: Max(x + 1, Min(y, z + 3)), z: x - 2})
    for system in (nested, nested**3, nested.dual()):
        small = quotient(system)
        assert small.classes == ((0, 1), (2,))
        assert system(small.lift([4, 0])) == small.lift(small.system([4, 0]))
    arcs = [("p", "q", 3, 2), ("q", "p", 3, 2), ("p", "r", 3, 1), ("u", "r", 0, 0)]
    timed = TimedSystem.from_arcs(arcs, inputs=["u"])
    small = quotient(timed)
    assert (small.system.variables, small.system.inputs) == (("p", "r"), ("u",))
    assert small.lift(solve(small.system).offset) == solve(timed).offset
    with pytest.raises(InputError, match="needs 2"):
        small.lift([0])


def test_a_large_symmetric_system_gets_a_formula():
    def circulant(*first):
        return [np.roll(np.array([*first, *[first[-1]] * 28], object), k) for k in range(30)]

    blocks = circulant(a, a - 1), circulant(b, b - 2), circulant(c, c + 1), circulant(d, d + 5)
    assert solve_symbolic(quotient(SeparatedSystem(*blocks)).system).condition == (a <= d)


def test_a_chain_with_a_hub_is_split_in_few_visits(monkeypatch):
    n, visits, filed = 3_000, [], partition._Refinement._filed

    def counting(self, arcs):
        visits.append(len(arcs))
        return filed(self, arcs)

    monkeypatch.setattr(partition._Refinement, "_filed", counting)
    triples = [(i, i + 1, 0) for i in range(n - 1)] + [(n, i, i) for i in range(n)]
    assert len(quotient(Matrix.from_triples(MaxPlus, (n + 1, n + 1), triples)).classes) == n + 1
    assert sum(visits) < 10 * n


@given(seed=st.integers(), degree=st.integers(2, 4))
def test_structure_against_all_subsets(kernels, seed, degree):
    system = random_game(random.Random(seed), [0, 1, a], 4, degree)[0]
    rows, found = rows_of(system), structure(system)
    subsets = [
        {i for i, bit in enumerate(bits) if bit} for bits in product((0, 1), repeat=len(rows))
    ]
    high, low = ([s for s in subsets if is_dominion(rows, s, side)] for side in (True, False))
    assert found.always_has_eigenvalue == (not any(s.isdisjoint(t) for s in high for t in low))
    if not found.always_has_eigenvalue:
        ours, theirs = map(set, found.dominions)
        assert (ours in high, theirs in low, ours & theirs) == (True, True, set())
        assert solve(found.counterexample).eigenvalue is None
        assert [row.keys() for _, row in rows_of(found.counterexample)] == [
            r.keys() for _, r in rows
        ]


def test_the_structure_of_the_other_kinds():
    timed = TimedSystem.from_arcs([("p", "p", 0, 3), ("q", "q", 0, 1), ("q", "p", 1, 0)])
    nested = MinMaxSystem({x: sympy.Max(sympy.Min(x, x + 1, z), y), y: y, z: x})
    for system in (timed, nested, nested**2, Matrix(MaxPlus, [[0, 0], ["-inf", "-inf"]])):
        found = structure(system)
        assert found.dominions is not None
        assert solve(found.counterexample).eigenvalue is None
    assert structure(Matrix(MinPlus, [["inf"]])).dominions is None
    assert structure(
        TimedSystem.from_arcs([("p", "q", 0, 3), ("q", "p", 1, 0)])
    ).always_has_eigenvalue
    with pytest.raises(InputError, match="without constants and inputs"):
        structure(TimedSystem.from_arcs([("u", "p", 0, 1)], inputs=["u"]))


def sparse_pair(n, terms):
    columns = np.random.default_rng(0).integers(0, n, (2, terms * n))
    rows, zeros = np.arange(terms * n) // terms, np.zeros(terms * n, int)
    pairs = zip((MaxPlus, MinPlus), columns, strict=True)
    return [Matrix.from_entries(semiring, (n, n), rows, j, zeros) for semiring, j in pairs]


def test_plain_patterns_need_few_steps_and_a_hard_one_ends_at_the_limit():
    assert structure(BipartiteSystem(*np.zeros((2, 150, 150), int)), limit=5).always_has_eigenvalue
    A, B = sparse_pair(2_000, 5)
    assert not structure(SeparatedSystem(A, A, B, B), limit=1).always_has_eigenvalue
    with pytest.raises(StepLimitError, match="over 50 steps"):
        structure(BipartiteSystem(A, B), limit=50)


@settings(max_examples=150)
@given(
    st.integers(0, 10**6), st.integers(1, 4), st.lists(st.integers(-2, 2), min_size=4, max_size=4)
)
def test_latin_separated_systems_against_all_eigenvectors(seed, order, bests):
    source, squares = np.random.default_rng(seed), []
    for semiring, best in zip((MaxPlus, MaxPlus, MinPlus, MinPlus), bests, strict=True):
        infinite = source.random() < 0.2
        square = latin.random_square(semiring, order, infinite=infinite, seed=source)
        squares.append(
            square.scale(semiring(best - (order - infinite if semiring is MaxPlus else 1)))
        )
    if not all(any(m.count_nonzero() for m in half) for half in (squares[:2], squares[2:])):
        return
    system = SeparatedSystem(*squares)
    rate, found = latin.eigenvalue(system), eigenvectors(system)
    assert latin.is_latin(system)
    assert rate == found.eigenvalue
    if rate is None:
        for function in (
            latin.cycles,
            latin.trivial_eigenvector,
            latin.nontrivial_eigenvectors,
            latin_algorithm,
        ):
            with pytest.raises(InputError, match="no eigenvalue: x grows by"):
                function(system)
        return
    others = latin.nontrivial_eigenvectors(system)
    assert latin.is_trivial(system, latin.trivial_eigenvector(system))
    assert not any(latin.is_trivial(system, vector) for vector in others)
    assert latin_algorithm(system).eigenvector in found
    halves = [slice(order), slice(order, None)]
    blocks = [cell.bounds[half, half] for cell in found.cells for half in halves]
    are_all_trivial = all(
        block == Matrix(MaxPlus, np.zeros((order, order), int)) for block in blocks
    )
    assert are_all_trivial == (len(latin.cycles(system)) == 1) == (not others)


@pytest.mark.parametrize("variant", ["finite", "both"])
def test_random_separated_systems_show_each_case(variant):
    cases = set()
    for seed in range(25):
        system = latin.random_system(4, variant=variant, seed=seed, separated=True)
        rate = latin.eigenvalue(system)
        assert rate == solve(system).eigenvalue is not None
        cases.add((rate == system.A.sum().value, rate == system.D.sum().value))
    assert cases == {(True, False), (False, False), (False, True)}
