"""Any number of parameters, with or without bounds, against `solve` on plain numbers."""

import json
import pickle
import random
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path

import matplotlib
import numpy as np
import pytest
import sympy
from matplotlib import pyplot
from sympy import And, Eq, Max, Min, Rational, nan, oo, pi

from bipartite import (
    BipartiteSystem,
    InputError,
    LinearSystem,
    MinMaxSystem,
    ParametricRegions,
    SeparatedSystem,
    StepLimitError,
    TimedSystem,
    check_certificate,
    plot,
    solve,
    solve_parametric,
)
from bipartite.parametric.polyhedra import Polyhedron, merged, value_at
from generators import random_game
from semiring import Matrix, MaxPlus, MinPlus

SYMBOLS = a, b, c, d, e = sympy.symbols("a:e")
x, y, z = sympy.symbols("x y z")
FREE = (None, None)
RANGES = [FREE, FREE, FREE, (0, None), (-oo, 2), (-2, 3), (1, 1)]
SMALLEST = SeparatedSystem([[a]], [[b]], [[c]], [[d]])


def linear(source, values):
    semiring = source.choice([MaxPlus, MinPlus])
    entries = [*values, *[semiring.zero()] * len(values)]
    return Matrix(semiring, [source.choices(entries, k=3) for _ in range(3)])


def two_sided(source, values):
    return random_game(source, values, 2, 3)[0]


def nested(source, values):
    def term():
        return source.choice([x, y, z]) + source.choice(values)

    inner = Min(term(), Max(term(), term()))
    return MinMaxSystem({x: Max(x + source.choice(values), inner), y: term(), z: Min(z, term())})


def timed(source, values):
    arcs = [
        (source.randrange(3), source.randrange(3), source.choice(values), source.randint(1, 3))
        for _ in range(6)
    ]
    return TimedSystem.from_arcs(arcs, min_nodes={arc[1] for arc in arcs if arc[1] % 2})


def with_a_clock(source, values):
    k, u, v = sympy.Symbol("k"), sympy.Function("u"), sympy.Function("v")
    p, q, r, s = source.choices(values, k=4)
    return TimedSystem({u(k): Max(u(k - 2) + p, q), v(k): Min(v(k - 3) + r, u(k - 1) + s)})


def points_of(piece, source):
    """A vertex, a point on each facet, the centre, and points far out along the rays."""
    part = Polyhedron.where(len(piece.parameters), piece.inequalities)
    yield source.choice(part.corners)
    for face in [part, *(part.clipped([-n for n in form]) for form in part.facets)]:
        far = source.choice(face.directions or [[0] * (part.size + 1)])[1:]
        yield tuple(p + 10**6 * step for p, step in zip(face.centre, far, strict=True))


def holds(condition, values):
    return bool(condition.xreplace(values))


def assert_right_at(system, found, values, piece):
    fixed = system.subs(values)
    expected = solve(fixed)
    check_certificate(fixed, piece.cycle_time.subs(values), piece.offset.subs(values))
    assert found.at(values).cycle_time == expected.cycle_time
    formula = next(f for f, condition in found.eigenvalue.args if holds(condition, values))
    assert (None if formula is nan else formula.xreplace(values)) == expected.eigenvalue


def assert_right(system, ranges, source, most=3):
    found = solve_parametric(system, ranges)
    for piece in source.sample(found.pieces, min(most, len(found.pieces))):
        for point in points_of(piece, source):
            values = dict(zip(ranges, map(Rational, point), strict=True))
            assert_right_at(system, found, values, piece)
    for _ in range(most):  # Small whole numbers often lie on several pieces, and halves on one.
        values = {}
        for symbol, (low, high) in ranges.items():
            value = Rational(source.randint(-6, 6), source.choice([1, 1, 2, 97]))
            values[symbol] = min(max(value, -oo if low is None else low), high or oo) * sympy.S.One
        holding = [piece for piece in found.pieces if holds(piece.condition, values)]
        assert_right_at(system, found, values, source.choice(holding))
    parts = [Polyhedron.where(len(ranges), piece.inequalities) for piece in found.pieces]
    for part in parts:
        assert sum(contains(other, part.centre) for other in parts) == 1
    return found


def contains(part, point):
    return all(value_at(form, point) >= 0 for form in part.forms)


def assert_right_on_a_random_system(kind, count, seed):
    source, symbols = random.Random(f"{kind.__name__} {count} {seed}"), SYMBOLS[:count]
    values = [0, 2, *symbols, *symbols, 1 - symbols[-1], symbols[0] / 2 + symbols[-1]]
    assert_right(kind(source, values), {s: source.choice(RANGES) for s in symbols}, source)


@pytest.mark.parametrize("count", range(1, 6))
@pytest.mark.parametrize("kind", [linear, two_sided, nested, timed, with_a_clock])
def test_random_systems(kind, count):
    assert_right_on_a_random_system(kind, count, 0)


def test_the_smallest_separated_system():
    found = assert_right(SMALLEST, dict.fromkeys((a, b, c, d), FREE), random.Random(0), 5)
    assert len(found.pieces) == 5
    assert found.pieces[0].condition == (2 * a <= b + c) & (b + c <= 2 * d)
    assert found.pieces[0].corners == ()
    assert found.eigenvalue.args[0] == (b / 2 + c / 2, found.pieces[0].condition)
    assert found.eigenvalue.subs({a: 2, b: 0, c: 0, d: 1}) is nan
    assert found.at({a: 0, b: pi, c: 0, d: 9}).eigenvalue == pi / 2
    assert found.at({a: 0, b: pi, c: 0, d: 9}).condition.has(Eq(b, pi))
    assert r"a \leq d" in found._repr_latex_()


def test_a_pair_of_eight_symbols():
    symbols = sympy.symbols("a:h")
    system = BipartiteSystem(*np.reshape(symbols, (2, 2, 2)))
    found = assert_right(system, dict.fromkeys(symbols, FREE), random.Random(0))
    assert len(found.pieces) <= 16


def test_offsets_whose_slopes_must_be_raised_in_two_ways():
    system = LinearSystem(Matrix(MaxPlus, [[a, b / 3, c], ["-inf", 0, "-inf"], ["-inf", 0, -1]]))
    assert_right(system, dict.fromkeys((a, b, c), FREE), random.Random(0), 9)


def test_eigenvalues_on_a_line_and_at_a_point():
    line = solve_parametric(MinMaxSystem({x: x + a, y: y + b + 1}), {a: FREE, b: (0, None)})
    assert line.eigenvalue.args == ((b + 1, Eq(a, b + 1) & (b >= 0)), (nan, True))
    point = solve_parametric(MinMaxSystem({x: x + a, y: y + b, z: z + 1}), {a: FREE, b: FREE})
    assert point.eigenvalue.args == ((1, Eq(a, 1) & Eq(b, 1)), (nan, True))


@pytest.mark.parametrize("ends", [FREE, (-oo, oo), ("-inf", float("inf"))])
def test_a_whole_line(ends):
    found = solve_parametric(BipartiteSystem([[a, 1]], [[0], [2]]), a, *ends)
    assert [piece.condition for piece in found.pieces] == [a <= 3, a > 3]
    assert found.breakpoints == (3,)
    assert found.at(-(10**9)).eigenvalue == Rational(3, 2)
    assert found.at(10**9).eigenvalue == 5 * 10**8


def test_assumptions_drop_no_condition():
    p, q = sympy.symbols("p q", positive=True)
    found = solve_parametric(Matrix(MaxPlus, [[p, "-inf"], [0, -q]]), {p: (-1, None), q: (0, 5)})
    assert [len(piece.condition.args) for piece in found.pieces] == [3, 4]
    assert all(piece.condition.free_symbols == {p, q} for piece in found.pieces)
    assert found.eigenvalue.xreplace({p: -1, q: 0}) is nan


@pytest.mark.parametrize("rate", [y + a, y + a + 1, Max(y + a, y)])
@pytest.mark.parametrize("count", [1, 3])
def test_pickles_without_bounds(rate, count):
    system = MinMaxSystem({x: x + a, y: rate})
    found = solve_parametric(system, dict.fromkeys(SYMBOLS[:count], FREE))
    assert isinstance(found.eigenvalue, sympy.Piecewise)
    loaded = pickle.loads(pickle.dumps(found))
    assert (loaded, loaded.eigenvalue) == (found, found.eigenvalue)
    assert [p.condition for p in loaded.pieces] == [p.condition for p in found.pieces]


def test_released_pickles_gain_conditions():
    stored = pickle.loads((Path(__file__).parents[2] / "released/0.2.0.pickle").read_bytes())
    line, box = (each for each in stored if hasattr(each, "pieces"))
    assert isinstance(box, ParametricRegions)
    s, t = box.parameters
    assert line.pieces[0].condition == (t >= 0) & (t <= 5)
    assert box.pieces[1].condition == And(s >= 0, t <= 4, s + 2 <= t)
    assert box.eigenvalue.subs({s: 0, t: 4}) == 2


def test_refusals():
    with pytest.raises(InputError, match="low must be finite"):
        solve_parametric(SMALLEST, a, oo, None)
    with pytest.raises(InputError, match="at least one parameter"):
        solve_parametric(SMALLEST, {})
    with pytest.raises(InputError, match="d is not affine in a, b, c"):
        solve_parametric(SMALLEST, dict.fromkeys((a, b, c), FREE))
    with pytest.raises(InputError, match="outside the interval"):
        solve_parametric(Matrix(MaxPlus, [[a]]), a, 0, None).at(-1)


@pytest.mark.parametrize(
    ("ends", "limit", "cause"),
    [(FREE, 10, "over 10 pieces"), ((0, 9), 10, "corners")],
)
def test_hopeless_sizes(ends, limit, cause):
    symbols = sympy.symbols("a:32")
    system = BipartiteSystem(*np.reshape(symbols, (2, 4, 4)))
    with pytest.raises(StepLimitError, match=cause):
        solve_parametric(system, dict.fromkeys(symbols, ends), limit=limit)


@pytest.mark.parametrize("seed", range(20))
def test_vertices_against_all_triples_of_planes(seed):
    source = random.Random(seed)
    forms = [[source.randint(0, 2), *source.choices([-1, 0, 1], k=3)] for _ in range(7)]
    part, expected = Polyhedron.where(3, forms), set()
    for rows in map(np.array, combinations(forms, 3)):
        if round(np.linalg.det(rows[:, 1:])):
            point = np.linalg.solve(rows[:, 1:], -rows[:, 0])
            point = tuple(Fraction(p).limit_denominator(99) for p in point)
            expected |= {point} if all(value_at(form, point) >= 0 for form in forms) else set()
    assert sorted([] if part.lines else part.corners) == sorted(expected)
    for form in part.facets:
        others = (each for each in part.inequalities if each != form)
        assert not Polyhedron.where(3, others).satisfies(form)


def test_only_convex_unions_are_merged():
    quadrants = [Polyhedron.box(each) for each in product([(0, None), (None, 0)], repeat=2)]
    assert [part.facets for part in merged(quadrants)] == [()]
    assert sorted(len(part.facets) for part in merged(quadrants[:3])) == [1, 2]
    assert len(merged(quadrants[::3])) == 2


def test_the_command(run):
    text = "A = [a, b + c]\nB = [0; 2]"
    command = "eigen - --parameter a=0: --parameter b=: --parameter c=:-1"
    assert "for a ≥ 0, c ≤ -1, a ≤ b + c + 2:" in run(command, given=text)
    assert r"a \leq b + c + 2" in run(f"{command} --latex", given=text)
    pieces = json.loads(run(f"{command} --json", given=text))["pieces"]
    assert "(a >= 0) & (c <= -1) & (a <= b + c + 2)" in [piece["condition"] for piece in pieces]
    assert "for all a:" in run("eigen - --parameter a=:", given="A = [a]")
    (piece,) = json.loads(run("eigen - --parameter a=0: --json", given="A = [a]"))["pieces"]
    assert piece["corners"] == [["0"], ["inf"]]
    assert "both ends" in run("plot - -o never.png --parameter a=0:", 2, "A = [a]\nB = [0]")


def test_the_map_marks_where_there_is_no_eigenvalue():
    matplotlib.use("agg")
    ax = plot.parametric(solve_parametric(SMALLEST.subs({b: 4, c: 4}), {a: (0, 9), d: (0, 9)}))
    assert ax.get_legend().get_texts()[-1].get_text() == "no eigenvalue"
    hatched = [patch.get_xy() for patch in ax.patches if patch.get_hatch()]
    assert sum(sympy.Polygon(*corners.tolist()).area for corners in hatched) == Rational(81, 2)
    apart = MinMaxSystem({x: x + a, y: y + b})
    ax = plot.parametric(solve_parametric(apart, {a: (0, 1), b: (0, 2)}))
    assert ax.get_legend().get_texts()[-1].get_text() == "eigenvalue on this line"
    pyplot.close("all")


@pytest.mark.parametrize(
    ("ranges", "cause"),
    [
        ({a: (0, None)}, "both ends"),
        ({a: (0, 1), b: FREE}, "both ends"),
        (dict.fromkeys((a, b, c), (0, 1)), "two parameters, not 3"),
    ],
)
def test_pictures_that_cannot_be_drawn(ranges, cause):
    with pytest.raises(InputError, match=cause):
        plot.parametric(solve_parametric(Matrix(MaxPlus, [[a]]), ranges))
