import random
from collections import Counter
from itertools import groupby, islice, product

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from bipartite import BipartiteSystem, InputError, latin, latin_algorithm, solve
from naive import paper_system
from semiring import Matrix, MaxPlus, MinPlus

VARIANTS = ["finite", "epsilon", "tau", "both"]


@pytest.mark.parametrize(("order", "count"), [(1, 1), (2, 2), (3, 12), (4, 576)])
def test_the_number_of_squares(order, count):
    assert sum(1 for _ in latin.all_squares(MaxPlus, order)) == count


def test_the_number_of_squares_of_order_five_that_share_a_first_row():
    groups = groupby(latin.all_squares(MaxPlus, 5), key=lambda square: square[0])
    assert [len(list(group)) for _, group in islice(groups, 2)] == [161_280 // 120] * 2


def test_the_squares_are_distinct_and_latin():
    squares = set(latin.all_squares(MinPlus, 4, infinite=True))
    assert len(squares) == 576
    for square in squares:
        assert all(set(line) == {1, 2, 3, sympy.oo} for line in square.tolist() + square.T.tolist())


def test_96_pairs_of_order_3_have_a_nontrivial_eigenvector():
    count = 0
    for A, B in product(latin.all_squares(MaxPlus, 3), latin.all_squares(MinPlus, 3)):
        system = BipartiteSystem(A, B)
        # An independent search: w determines u.
        states = (
            [*system([0, 0, 0, 0, *w]).tolist()[:3], 2, 2 + w[0], 2 + w[1]]
            for w in product((-1, 0, 1), repeat=2)
        )
        found = any(system.is_eigenpair(2, v) and len(set(v[3:])) > 1 for v in states)
        assert found == bool(latin.nontrivial_eigenvectors(system))
        count += found
    assert count == 96


@given(st.integers(2, 7), st.sampled_from(VARIANTS), st.integers(0, 999), st.booleans())
def test_the_formulas_hold_over_any_symbols(order, variant, seed, sparse):
    source = random.Random(seed)

    def relabel(square):
        symbols = [sympy.Rational(k, 7) for k in source.sample(range(-99, 99), order + 1)]
        rows = [[symbols[x] if x.is_finite else x for x in row] for row in square.tolist()]
        return Matrix(square.semiring, rows).to_sparse() if sparse else rows

    plain = latin.random_system(order, variant=variant, seed=seed)
    system = BipartiteSystem(relabel(plain.A), relabel(plain.B))
    value, cycles = latin.eigenvalue(system), latin.cycles(system)
    vectors = latin.nontrivial_eigenvectors(system)
    assert value == solve(system).eigenvalue
    assert sorted(row for cycle in cycles for row in cycle) == list(range(order))
    assert len(set(vectors)) == (len(cycles) if len(cycles) > 1 else 0)
    assert all(system.is_eigenpair(value, v) and not latin.is_trivial(system, v) for v in vectors)
    assert latin.is_trivial(system, latin.trivial_eigenvector(system))
    run = latin_algorithm(system, start=[source.randrange(9) for _ in range(2 * order)])
    assert vectors or latin.is_trivial(system, run.eigenvector)


def test_irrational_symbols():
    a, b = sympy.sqrt(2), sympy.pi
    system = BipartiteSystem([[a, 1], [1, a]], [[b, 4], [4, b]])
    assert latin.eigenvalue(system) == (a + b) / 2
    first, second = latin.nontrivial_eigenvectors(system)
    assert system.is_eigenpair((a + b) / 2, first + second)


def test_random_squares_are_seeded_and_close_to_uniform(kernels):
    assert latin.random_square(MaxPlus, 9, seed=1) == latin.random_square(MaxPlus, 9, seed=1)
    assert latin.is_latin(latin.random_system(30, variant="both", seed=2))

    def two_by_two_subsquares(rows):
        return sum(
            r[i] == s[j] and r[j] == s[i]
            for r in rows
            for s in rows
            for i in range(4)
            for j in range(i)
        )

    # Shuffling a cyclic square never gives the Klein group's, which are 144 of the 576.
    squares = (latin.random_square(MaxPlus, 4, seed=seed).tolist() for seed in range(600))
    kinds = Counter(map(two_by_two_subsquares, squares))
    assert set(kinds) == {8, 24}
    assert 115 < kinds[24] < 185


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[1, 1], [1, 1]], "row 1 of A repeats the symbol 1"),
        ([[1, 2], [2, 3]], "row 2 of A has the symbol 3, which row 1 lacks"),
        ([[1, 2], [1, 2]], "column 1 of A repeats the symbol 1"),
        (Matrix.identity(MaxPlus, 3, sparse=True), "row 1 of A repeats the symbol ε"),
    ],
)
def test_a_square_that_is_not_latin_is_named(rows, message):
    system = BipartiteSystem(rows, latin.cyclic_square(MinPlus, len(rows)))
    assert not latin.is_latin(system)
    with pytest.raises(InputError, match=message):
        latin_algorithm(system)


def test_only_an_eigenvector_can_be_trivial():
    with pytest.raises(InputError, match="not an eigenvector"):
        latin.is_trivial(paper_system(), [0] * 8)
