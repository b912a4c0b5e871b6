"""A search's limit covers all of its work, and not only what it finds."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest
import sympy

from bipartite import (
    BipartiteError,
    BipartiteSystem,
    StepLimitError,
    distinguishing_state,
    eigenvectors,
    solve_parametric,
)
from bipartite.parametric import parameters as parametric
from bipartite.parametric import polyhedra
from bipartite.reductions import normal_forms as maps
from semiring import Cone, LimitError, Matrix, MaxPlus
from semiring._kernels import cones
from semiring.games import difference

t = sympy.Symbol("t")
LINE = BipartiteSystem([[t, 1]], [[0], [2]])


def test_the_proofs_of_all_variables_share_one_limit(monkeypatch):
    A, B, C, D = np.random.default_rng(0).integers(0, 100, (4, 6, 6))
    F = BipartiteSystem(A, B)
    absorbed = F.maximum(F.minimum(BipartiteSystem(C, D)))
    assert distinguishing_state(F, absorbed) is None
    # On this clock each proof takes a third of the limit.
    proofs, prover = [], difference.Prover
    clock = SimpleNamespace(monotonic=lambda: len(proofs) * maps._SECONDS / 3)
    monkeypatch.setattr(difference, "Prover", lambda work: proofs.append(work) or prover(work))
    monkeypatch.setattr(difference, "time", clock)
    monkeypatch.setattr(maps, "time", clock)
    with pytest.raises(StepLimitError, match="too hard to compare"):
        distinguishing_state(F, absorbed)
    assert proofs == [3 * proofs[-1], 2 * proofs[-1], proofs[-1]]


def test_the_work_on_few_but_intricate_pieces_is_limited(monkeypatch):
    symbols, random = sympy.symbols("t:6"), np.random.default_rng(0)
    A, B = (random.integers(-2, 3, (2, 4, 4, 7)) @ np.array([1, *symbols])).tolist()
    monkeypatch.setattr(parametric, "_SPARE_STEPS", 0)
    with pytest.raises(StepLimitError, match=r"too much work.*raise `limit`"):
        solve_parametric(BipartiteSystem(A, B), dict.fromkeys(symbols, (None, None)), limit=100)
    # The spent limit does not outlast the search.
    corners = polyhedra.Polyhedron.box([(0, 1)] * 3).corners
    assert sorted(corners) == list(itertools.product((0, 1), repeat=3))


def test_the_bounds_of_a_large_cell_count_as_steps():
    ring = np.roll(np.where(np.eye(150), 0, -np.inf), 1, axis=0)
    system = BipartiteSystem(ring, np.where(np.eye(150), 0, np.inf))
    assert len(eigenvectors(system).cells) == 1
    with pytest.raises(StepLimitError, match="over 100 steps"):
        eigenvectors(system, limit=100)


def test_the_tests_of_a_cone_s_candidates_count(monkeypatch):
    A, B = (Matrix(MaxPlus, x) for x in np.random.default_rng(0).integers(0, 100, (2, 4, 8)))
    cone = Cone.from_inequalities(A, B, limit=500)
    monkeypatch.setattr(cones, "_READS", 1)
    monkeypatch.setattr(cones, "_FEWEST_READS", 0)
    with pytest.raises(LimitError, match="raise `limit`"):
        Cone.from_inequalities(A, B, limit=500)
    assert Cone.from_inequalities(A, B, limit=10**6) == cone


@pytest.mark.parametrize(
    "ends",
    [
        {0, 5},
        frozenset({0, 5}),
        {0: 0, 1: 5},
        {0: 0, 5: 5}.keys(),
        sympy.FiniteSet(0, 5),
        sympy.Interval(0, 5),
        "05",
        b"05",
        5,
        None,
        np.array(5),
        (0,),
        (0, 1, 5),
        iter((0, 5)),
    ],
    ids=lambda ends: type(ends).__name__,
)
def test_a_range_that_is_no_pair_is_refused(ends):
    with pytest.raises(TypeError, match=r"the range of t is \(low, high\), not"):
        solve_parametric(LINE, {t: ends})


@pytest.mark.parametrize("ends", [([0], [5]), np.eye(2), (0, sympy.nan), (0, t), (0, 1j), (5, 0)])
def test_a_bad_end_is_named(ends):
    with pytest.raises(BipartiteError, match=r"low|high"):
        solve_parametric(LINE, {t: ends})


@pytest.mark.parametrize("ends", [[0, 5], np.array([0, 5]), sympy.Tuple(0, 5), ("0", 5.0)])
def test_any_ordered_pair_is_a_range(ends):
    pieces = solve_parametric(LINE, {t: ends}).pieces
    assert [piece.domain for piece in pieces] == [sympy.Interval(0, 3), sympy.Interval.Lopen(3, 5)]
