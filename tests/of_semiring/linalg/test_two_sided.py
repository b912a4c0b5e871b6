"""Two-sided systems and cones, against known generators and a search of a grid."""

import json
import math
import pickle
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import naive
from generators import rows, semirings
from semiring import Cone, LimitError, Matrix, MaxPlus, MinPlus, Vector, linalg
from semiring.games import winners

ENTRIES = st.integers(0, 2)
GRID = [None, *range(-4, 5)]
relations = st.sampled_from(["==", "<=", ">="])


@st.composite
def systems(draw, width=None):
    shape = draw(st.integers(1, 3)), width or draw(st.integers(1, 3))
    return draw(rows(*shape, ENTRIES)), draw(rows(*shape, ENTRIES))


def solves(semiring, a, b, relation, x):
    """The order is the semiring's own."""
    sides = (naive.multiply(semiring, each, [[value] for value in x], 1) for each in (a, b))
    left, right = sides
    total = naive.add(semiring, left, right)
    return {"==": left == right, "<=": total == right, ">=": total == left}[relation]


def points(size):
    """Up to a constant, all points of the grid."""
    return [x for x in product(GRID, repeat=size) if next((v for v in x if v is not None), 0) == 0]


def vector(semiring, x):
    return naive.matrix(semiring, [list(x)])[0]


@pytest.mark.parametrize("case", naive.cases("two_sided.json"))
def test_known_generators(case):
    A, B = Matrix(MaxPlus, case["A"]), Matrix(MaxPlus, case["B"])
    for relation, build in (("<=", Cone.from_inequalities), ("==", Cone.from_equations)):
        expected = {Vector(MaxPlus, each) for each in case[relation]}
        assert set(build(A, B).generators.T) == expected
        x = linalg.two_sided(A, B, relation).x
        assert x.pattern() == sum(expected).pattern() if expected else x is None


@given(semirings, systems(), relations, st.booleans())
def test_a_solution_has_every_coordinate_finite_that_any_has(semiring, system, relation, sparse):
    A, B = (naive.matrix(semiring, each) for each in system)
    A, B = (A.to_sparse(), B.to_sparse()) if sparse else (A, B)
    solutions = [x for x in points(A.shape[1]) if solves(semiring, *system, relation, x)]
    support = [any(x[j] is not None for x in solutions) for j in range(A.shape[1])]
    answer = linalg.two_sided(A, B, relation)
    assert pickle.loads(pickle.dumps(answer)) == answer
    if any(support):
        assert answer.x.pattern().tolist() == support
        assert solves(semiring, *system, relation, naive.plain(answer.x))
    else:
        assert answer.x is None


@given(semirings, systems(3), relations)
def test_constants_and_separate_unknowns(semiring, system, relation):
    A, B = (naive.matrix(semiring, each) for each in system)
    answer = linalg.two_sided(A[:, 1:], B[:, 1:], relation, c=A[:, 0], d=B[:, 0])
    found = [x for x in product([0], GRID, GRID) if solves(semiring, *system, relation, x)]
    assert answer.is_solvable == bool(found)
    assert (answer.x is None) == (not set(found) - {(0, None, None)})
    assert answer.x is None or solves(semiring, *system, relation, [0, *naive.plain(answer.x)])
    apart = linalg.two_sided(A[:, :2], B[:, 2:], separate=True)
    a, b = [[*row[:2], None] for row in system[0]], [[None, None, row[2]] for row in system[1]]
    assert (apart.x is not None) == any(solves(semiring, a, b, "==", x) for x in points(3)[1:])
    assert apart.x is None or A[:, :2] @ apart.x == B[:, 2:] @ apart.y


@given(systems(3), relations, st.lists(st.sampled_from(GRID), min_size=6, max_size=6))
@settings(max_examples=300)
def test_the_checker_accepts_no_false_claim(system, relation, numbers):
    A, B = (naive.matrix(MaxPlus, each) for each in system)
    answer = linalg.two_sided(A, B, relation)
    linalg.check_two_sided(A, B, answer, relation)
    z = vector(MaxPlus, numbers[:3])
    x = [None if a is not None else b or 0 for a, b in zip(numbers[:3], numbers[3:], strict=True)]
    claim = replace(answer, x=None if z.is_full() else vector(MaxPlus, x), certificate=z)
    if z.pattern() != answer.certificate.pattern() or not solves(MaxPlus, *system, relation, x):
        with pytest.raises(ValueError, match=r"unknown \d|row \d"):
            linalg.check_two_sided(A, B, claim, relation)


@pytest.mark.parametrize("scale", [1, Fraction(1, 7), 10**30])
@pytest.mark.parametrize("height", [40, 300, 900])
def test_large_sparse_systems(scale, height):
    values = [k * scale for k in range(50)]
    A, B = (
        Matrix.random(MaxPlus, (height, 300), seed=k, values=values, density=0.01) for k in (0, 1)
    )
    answer = linalg.two_sided(A, B, "<=")
    assert answer.x is None or A @ answer.x <= B @ answer.x
    assert (answer.x is not None and answer.x.is_full()) == (
        answer.certificate.count_nonzero() == 0
    )


@pytest.mark.parametrize("scale", [1, 10**17, 10**30, 10**200])
def test_plain_steps_find_the_same_unknowns_as_the_game_solver(monkeypatch, scale):
    random = np.random.default_rng(0)
    for seed in range(120):
        shape, relation = random.integers(1, 25, 2).tolist(), ("==", "<=")[seed % 2]
        values = [k * scale for k in range(random.choice([2, 3, 30]))]
        density = min(1, random.choice([2, 4]) / shape[1])
        A, B = (
            Matrix.random(MaxPlus, shape, seed=2 * seed + k, values=values, density=density)
            for k in (0, 1)
        )
        expected = linalg.two_sided(A, B, relation)
        with monkeypatch.context() as patch:
            patch.setattr(winners, "_COMPILE", 1)
            answer = linalg.two_sided(A, B, relation)
        assert answer.certificate.pattern() == expected.certificate.pattern()
        assert answer.x is None or A @ answer.x <= B @ answer.x


@pytest.mark.parametrize("height", [1000, 3000])
def test_large_random_equations_leave_the_game_solver_little_to_do(monkeypatch, height):
    sizes, solve_game = [], winners.solve_game
    monkeypatch.setattr(
        winners,
        "solve_game",
        lambda game, *rest: sizes.append(game.size) or solve_game(game, *rest),
    )
    A, B = (
        Matrix.random(MaxPlus, (height, 3000), seed=k, values=range(10**6), density=0.003)
        for k in (0, 1)
    )
    x = linalg.two_sided(A, B).x
    assert x is None or A @ x == B @ x
    assert sum(sizes) < 300


@given(semirings, systems(3), st.sampled_from(["==", "<="]))
@settings(max_examples=50)
def test_a_point_is_in_the_cone_exactly_when_it_solves_the_system(semiring, system, relation):
    build = Cone.from_equations if relation == "==" else Cone.from_inequalities
    cone = build(*(naive.matrix(semiring, each) for each in system))
    for x in points(3):
        assert (vector(semiring, x) in cone) == solves(semiring, *system, relation, x)
    assert Cone(cone.generators).generators == cone.generators


@given(semirings, rows(4, 4, ENTRIES), rows(4, 3, ENTRIES), rows(1, 4, ENTRIES))
def test_cones_from_generators(semiring, first, second, point):
    G, H, x = (
        naive.matrix(semiring, first),
        naive.matrix(semiring, second),
        vector(semiring, point[0]),
    )
    cone, other = Cone(G), Cone(H)
    assert cone == Cone(Matrix.block([[G, G @ G]])) == Cone.from_inequalities(*cone.inequalities())
    assert pickle.loads(pickle.dumps(cone)) == cone
    assert cone.project(x) in cone
    assert cone.project(x) <= x
    both = cone & other
    assert both <= cone >= both <= other
    assert (cone <= other) == (both == cone) == all(g in other for g in G.T)
    for member in (cone.project(x), other.project(x), *G.T):
        assert (member in both) == (member in cone and member in other)


@pytest.mark.parametrize("scale", [1, 10**30])
def test_more_unknowns_against_the_plain_method(scale):
    a, b = np.random.default_rng(1).integers(0, 9, (2, 3, 6)).astype(object) * scale
    A, B, rays = Matrix(MaxPlus, a), Matrix(MaxPlus, b), list(Matrix.identity(MaxPlus, 6))
    for p, q in zip(A, B, strict=True):
        good = [g for g in rays if p @ g <= q @ g]
        joins = [(p @ h) * g + (q @ g) * h for g in good for h in rays if h not in good]
        rays = list(Cone(Matrix.from_columns(good + joins)).generators.T)
    assert list(Cone.from_inequalities(A, B).generators.T) == rays
    with pytest.raises(LimitError, match="limit of 7"):
        Cone.from_inequalities(A, B, limit=7)


def test_a_chain_of_many_unknowns():
    eye = Matrix.identity(MaxPlus, 70)
    steps = [[-math.inf] * k + [0] * (70 - k) for k in reversed(range(70))]
    assert Matrix(MaxPlus, steps) == Cone.from_inequalities(eye[:-1], eye[1:]).generators.T


def test_cones_of_different_spaces_do_not_mix():
    line, plane = (Cone(Matrix.identity(MaxPlus, n)) for n in (1, 2))
    with pytest.raises(ValueError, match="1 and 2 coordinates"):
        line & plane
    with pytest.raises(TypeError, match="one semiring"):
        line & Cone(Matrix(MinPlus, [[0]]))
    assert [-math.inf] in Cone(Matrix.zeros(MaxPlus, (1, 0))) < line


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("max(p + 1, q) = max(p, q + 2)", "", {"generators": [["0", "-1"]]}),
        ("Title\r\n1 ⊗ p ⊕ q = p ⊕ 2 ⊗ q  % why\r\n", "", {"generators": [["0", "-1"]]}),
        ("A = [1 0]; B = [0 2]", "", {"generators": [["0", "-1"]]}),
        ("min(p, 3) >= q + 1; q ≥ 0", "", {"points": [["inf", "2"], ["inf", "0"], ["1", "0"]]}),
        ("2 <= x <= 5", "", {"points": [["2"], ["5"]], "rays": []}),
        ("A = [0]; B = [-inf]; d = [4]", "--relation '<='", {"points": [["-inf"], ["4"]]}),
        (
            "A = [0]; B = [inf]; d = [4]",
            "--relation '>=' --as min-plus",
            {"points": [["inf"], ["4"]]},
        ),
        ("A = [1; 2]; B = [0; 1]", "--separate", {"generators": [["0", "1"]]}),
        ("x = y + 1\ny = z + 2", "", {"generators": [["0", "-1", "-3"]]}),
        ("x = y + 1\ny = 2", "", {"points": [["3", "2"]]}),
        ("x ⊕ 1 = 3   (1)\nx ⊕ 2 = 3   (2)", "", {"points": [["3"]]}),
        (r"\[ \max(x_1, 2) \leq 3 \] $x_1 \ge 3$", "", {"points": [["3"]]}),
        (r"\[ 2x \oplus 1 = 3 \]", "", {"points": [["1"]]}),
        (
            "A\n,p,q\nr,1,0\n\nB\n,q,p\nr,2,0",
            "",
            {"variables": ["p", "q"], "generators": [["0", "-1"]]},
        ),
        ("max(x, 3) = 2", "", {"is_solvable": False, "solution": None, "points": []}),
    ],
)
def test_the_command(run, text, options, expected):
    found = json.loads(run(f"two-sided - --all --json {options}", given=text))
    assert {key: found[key] for key in expected} == expected
    assert run(f"two-sided - {options}", given=text).endswith("certificate checked\n")
    assert run(f"two-sided - --all --latex {options}", given=text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("max(p, q) < p + 1", "not <"),
        ("max(x, y) <= t, t >= 3", "is left over"),
        ("max(p, q) = min(p, q)", "only max, or only min"),
        ("max(p, q) = p + q", "not a variable plus a constant"),
        ("max(p, q) = p\nmax(p, q + 1)", "line 2"),
        ("A = [1 2]; B = [1]", "shapes do not fit"),
        ("A = [1 2]", "two matrices"),
    ],
)
def test_the_command_refuses(run, text, cause):
    assert cause in run("two-sided -", 2, text)


def test_the_command_counts_points_and_rays(run):
    assert "2 rays:" in run("two-sided - --all", given="max(x, y, 1) = max(z, 2)")
