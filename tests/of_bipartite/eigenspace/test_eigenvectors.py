"""All eigenvectors, against known cells and a search of a grid."""

import json
import pickle
import random
from fractions import Fraction
from itertools import permutations, product

import matplotlib
import numpy as np
import pytest
import sympy
from matplotlib import pyplot
from sympy import Max, Min

import naive
from bipartite import (
    BipartiteSystem,
    InputError,
    MinMaxSystem,
    StepLimitError,
    TimedSystem,
    another_eigenvector,
    eigenvectors,
    latin,
    plot,
    solve,
)
from generators import random_game
from semiring import Cone, Matrix, MaxPlus, MinPlus, Vector


@pytest.mark.parametrize("case", naive.cases("eigenvectors.json"))
def test_known_cells(case):
    found = eigenvectors(naive.system_of(case))
    assert str(found.eigenvalue) == case["eigenvalue"]
    assert sorted(cell.dimension for cell in found.cells) == sorted(case["dimensions"])
    assert {cell.bounds for cell in found.cells} == {Matrix(MaxPlus, K) for K in case["bounds"]}
    assert pickle.loads(pickle.dumps(found)) == found


def in_cells(found, grid):
    """The grid has a point in each row."""
    gaps = grid[:, :, None] - grid[:, None, :]
    return np.any(
        [(gaps >= cell.bounds.to_numpy(float)).all(axis=(1, 2)) for cell in found.cells], 0
    )


@pytest.mark.parametrize("seed", range(150))
def test_a_point_is_in_a_cell_exactly_when_it_is_an_eigenvector(seed):
    source = random.Random(seed)
    values = source.choice([(0,), (0, 0, 12), (0, 12, 24)])
    system, max_rows, min_rows = random_game(source, values, degree=source.choice([2, 3]))
    found, answer = eigenvectors(system), solve(system)
    assert found.eigenvalue == answer.eigenvalue
    if found.eigenvalue is None or not all(x.is_Integer for x in answer.offset.tolist()):
        assert bool(found.cells) == (found.eigenvalue is not None)
        return
    steps = product([0], *[range(-18, 19, 6)] * (system.size - 1))
    grid = np.array(list(steps)) + answer.offset.to_numpy(float)
    owners = [(np.max, row) for row in max_rows] + [(np.min, row) for row in min_rows]
    images = np.array([best([grid[:, j] + w for j, w in row], axis=0) for best, row in owners]).T
    assert (in_cells(found, grid) == (images == grid + float(found.eigenvalue)).all(axis=1)).all()
    assert not any(a.bounds <= b.bounds for a, b in permutations(found.cells, 2))
    other = another_eigenvector(system, answer.offset)
    assert (other is None) == found.is_unique
    if other is not None:
        assert other in found
        assert len({a / b for a, b in zip(other, answer.offset, strict=True)}) > 1


@pytest.mark.parametrize("seed", range(40))
def test_the_two_searches_agree_on_larger_systems_full_of_ties(seed):
    system = BipartiteSystem(*np.random.default_rng(seed).integers(0, 3, (2, 7, 7)))
    found = eigenvectors(system)
    for cell in found.cells:
        for generator in cell.generators.T:
            assert system.is_eigenpair(found.eigenvalue, generator)
            other = another_eigenvector(system, generator)
            assert other in found if other else found.is_unique


@pytest.mark.parametrize("order", [3, 5, 12])
@pytest.mark.parametrize("seed", range(5))
def test_latin_pairs(order, seed):
    pair = latin.random_system(order, variant="both", seed=seed)
    found = eigenvectors(pair)
    assert found.is_unique == (len(latin.cycles(pair)) == 1)
    assert all(v in found for v in latin.nontrivial_eigenvectors(pair))


def test_the_papers_example_as_a_person_would_write_it():
    (cell,) = eigenvectors(naive.paper_system()).cells
    assert str(cell) == "u = (0, 0, s, 0), w = (-1, s - 1, -1, -1) for -1 ≤ s ≤ 1"
    assert sympy.latex(cell).endswith(r"\text{for } -1 \le s \le 1")


x, y, z = sympy.symbols("x y z")


@pytest.mark.parametrize(
    ("system", "text"),
    [
        (MinMaxSystem({x: x, y: y}), "x = 0, y = s for any s"),
        (MinMaxSystem({x: x, y: Min(x + 2, Max(y, x - 10**30))}), f"-{10**30} ≤ s ≤ 2"),
        (MinMaxSystem({x: x, y: y, z: Max(z, y + Fraction(1, 2))}), "for t - s ≥ 1/2"),
        (Matrix(MinPlus, [[1, 3], ["inf", 1]]), "x = (0, s) for s ≥ -2"),
        (TimedSystem.from_arcs([("a", "a", 6, 2), ("b", "b", 3), ("a", "b", 5, 0)]), "s ≥ 5"),
        (MinMaxSystem({x: x, y: y + 1}), "no finite eigenvector"),
    ],
)
def test_each_kind_of_system(system, text):
    found = eigenvectors(system)
    assert str(found).endswith(text)
    if found.cells:
        assert another_eigenvector(system, solve(system).offset) in found


def test_uniqueness_at_a_large_size():
    n = 30_000
    columns = np.random.default_rng(0).integers(0, n, (2, 3 * n))
    weights = np.random.default_rng(1).integers(0, 10**12, (2, 3 * n))
    A, B = (
        Matrix.from_entries(semiring, (n, n), np.arange(3 * n) // 3, columns[k], weights[k])
        for k, semiring in enumerate((MaxPlus, MinPlus))
    )
    answer = solve(BipartiteSystem(A, B))
    assert len(answer.cycles) == 1
    assert another_eigenvector(BipartiteSystem(A, B), answer.eigenvector) is None
    with pytest.raises(InputError, match="another_eigenvector"):
        eigenvectors(BipartiteSystem(A, B))


def test_refusals():
    pair = latin.random_system(10, seed=1)
    with pytest.raises(StepLimitError, match="over 3 steps"):
        eigenvectors(pair, limit=3)
    with pytest.raises(InputError, match="not an eigenvector"):
        another_eigenvector(pair, range(20))
    with pytest.raises(InputError, match="without constants and inputs"):
        eigenvectors(TimedSystem.from_arcs([("u", "a", 1), ("a", "a", 1)], inputs=["u"]))


def test_the_command(run):
    text = "A = [1 0; 0 1]; B = [1 4; 4 1]"
    found = json.loads(run("eigen - --all --json", given=text))
    assert (found["eigenvalue"], found["is_unique"], found["cells"][0]["dimension"]) == (
        "1",
        False,
        2,
    )
    assert found["cells"][0]["bounds"][0] == ["0", "-1", "0", "-1"]
    assert r"-1 \le s \le 1" in run("eigen - --all --latex", given=text)
    assert "raise --limit" in run("eigen - --all --limit 1", 3, text)
    assert "no eigenvalue" not in run("eigen - --all", given="A = [1 -inf; 0 2]")


def covered(ax, point):
    patches = (each for each in ax.patches if each.get_gid() == "cell")
    return any(matplotlib.path.Path(each.get_xy()).contains_point(point) for each in patches)


@pytest.mark.parametrize("semiring", [MaxPlus, MinPlus])
def test_the_picture_of_a_cone_covers_just_its_members(semiring):
    matplotlib.use("agg")
    cone = Cone(Matrix(semiring, [[0, 0, 0, 0], [0, 4, 1, semiring.zero()], [1, 2, 5, 3]]))
    ax = plot.cone(cone)
    for a, b in product(np.arange(0.25, 5), np.arange(0.5, 5)):
        assert covered(ax, (a, b)) == ([0, a, b] in cone)
    pyplot.close("all")


def test_the_picture_of_eigenvectors():
    matplotlib.use("agg")
    found = eigenvectors(naive.paper_system())
    (line,) = plot.eigenvectors(found, ("u1", "u3", "w2")).lines
    assert sorted(map(tuple, line.get_xydata())) == [(-1, -2), (1, 0)]
    with pytest.raises(InputError, match="three different coordinates"):
        plot.eigenvectors(found, (0, 0, 1))
    pyplot.close("all")


def test_a_min_plus_matrix_has_its_own_eigenvectors():
    found = eigenvectors(Matrix(MinPlus, [[0, 1], [1, 0]]))
    assert [Vector(MinPlus, [0, x]) in found for x in (1, 2)] == [True, False]
