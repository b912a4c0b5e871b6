"""The pictures, checked by what is on their axes."""

import io
import re
import shutil
import subprocess
import sys
from fractions import Fraction
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
import sympy
from matplotlib import pyplot
from sympy import Max, Min

from bipartite import (
    BipartiteError,
    BipartiteSystem,
    InputError,
    MinMaxSystem,
    SeparatedSystem,
    latin,
    plot,
    solve,
    solve_parametric,
)
from semiring import Cone, Matrix, MaxPlus, MinPlus

matplotlib.use("Agg")

E, T = "-inf", "inf"
x, y, z, w, t = sympy.symbols("x y z w t")
PAPER = BipartiteSystem(
    [[3, 2, E, 1], [E, 1, 3, 2], [2, 3, 1, E], [1, E, 2, 3]],
    [[2, 3, T, 1], [3, T, 1, 2], [1, 2, 3, T], [T, 1, 2, 3]],
)
TWO_RATES = BipartiteSystem([[4, 1], [E, 2]], [[3, T], [0, 1]])
NESTED = MinMaxSystem(
    {x: Max(y + 1, Min(x + 5, z + 2)), y: Min(x + 3, Max(z - 1, w + 2)), z: Max(x + 4, w), w: w + 1}
)
ODD_NAMES = ["_first", r"$\bad{$", r'a"b\N', "<i>&amp;", "end\\"]
ODD = MinMaxSystem({symbol: symbol + i for i, symbol in enumerate(map(sympy.Symbol, ODD_NAMES))})
HUGE = BipartiteSystem([[10**400]], [[0]])


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def loops(size):
    return Matrix.from_triples(MaxPlus, (size, size), [(i, i, i) for i in range(size)])


def tagged(ax, gid):
    return [artist for artist in ax.get_children() if artist.get_gid() == gid]


def texts(ax):
    return [text.get_text() for text in ax.texts]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def centre(text):
    return complex(*text.get_position())


def drawn_arcs(ax, gid):
    """The labels of the nodes at both ends of each line."""
    labels = [text for text in ax.texts if text.get_gid() is None and "rate" not in text.get_text()]

    def nearest(point):
        return min(labels, key=lambda text: abs(centre(text) - complex(*point))).get_text()

    (lines,) = tagged(ax, gid)
    return {(nearest(line[0]), nearest(line[-1])) for line in lines.get_segments()}


def dot_arcs(system):
    """The weight of each arc, and the rate, if any, that is written on each marked one."""
    weights, marked = {}, {}
    pattern = r'n(\d+) -> n(\d+) \[label="([-/\d]+)(?:\\nrate ([-/\d]+))?"(.*)\]'
    for tail, head, weight, rate, style in re.findall(pattern, plot.to_dot(system)):
        weights[int(tail), int(head)] = Fraction(weight)
        if "penwidth" in style:
            marked[int(tail), int(head)] = Fraction(rate) if rate else None
    return weights, marked


def svg_texts(source):
    return [node.text for node in ElementTree.fromstring(source).findall(".//{*}text")]


def segments(ax, gid):
    (line,) = tagged(ax, gid)
    return line.get_xydata().reshape(-1, 3, 2)[:, :2].reshape(-1, 4).tolist()


def test_trajectories_follow_the_orbit():
    start = [0, 1, 0, "1/2"]
    ax = plot.trajectories(TWO_RATES, steps=5, start=start)
    states = np.array([state.to_numpy(float) for state in TWO_RATES.orbit(5, start=start)])
    for name, column in zip(TWO_RATES.variables, states.T, strict=True):
        (line,) = tagged(ax, name)
        assert line.get_xydata().tolist() == [[k, value] for k, value in enumerate(column)]
    guides = [line.get_xydata() for line in tagged(ax, "cycle time")]
    found = [(y0, round((y1 - y0) / k, 9)) for (_, y0), (k, y1) in guides]
    assert found == [(0, 3.5), (0.5, 1.5), (1, 1.5)]
    assert ax.get_title() == "no eigenvalue"
    assert legend(ax)[:4] == ["u1: rate 7/2", "w1: rate 7/2", "u2: rate 3/2", "w2: rate 3/2"]


def test_many_trajectories_share_the_colour_of_their_rate():
    ax = plot.trajectories(PAPER)
    assert len({tagged(ax, name)[0].get_color() for name in PAPER.variables}) == 1
    assert (ax.get_title(), legend(ax)[0]) == ("eigenvalue 2", "u1, u2 and 6 more: rate 2")


def test_a_long_legend_keeps_the_fastest_and_the_slowest():
    labels = legend(plot.trajectories(loops(40)))
    assert (labels[0], labels[4], labels[-2]) == ("x40: rate 39", "… 32 more rates", "x1: rate 0")


def test_graph_marks_the_cycles_with_their_rates():
    ax = plot.graph(TWO_RATES)
    marked = {("u1", "w1"), ("w1", "u1"), ("u2", "w2"), ("w2", "u2")}
    assert drawn_arcs(ax, "bottlenecks") == marked
    assert drawn_arcs(ax, "arcs") == {("u1", "w2"), ("w2", "u1")}
    assert [text.get_text() for text in tagged(ax, "weight")] == list("412301")
    place = {text.get_text(): centre(text) for text in ax.texts}
    assert abs(place["rate 7/2"] - place["u1"]) < abs(place["rate 3/2"] - place["u1"])


def test_max_and_min_nodes_differ_in_shape_and_colour():
    ax = plot.graph(TWO_RATES)
    (ours, _), (theirs, _) = tagged(ax, "max"), tagged(ax, "min")
    assert len(ours.get_xy()) != len(theirs.get_xy())
    assert ours.get_facecolor() != theirs.get_facecolor()


def test_a_bottleneck_runs_through_an_inner_node():
    ax = plot.graph(NESTED)
    assert drawn_arcs(ax, "bottlenecks") == {("x", "min"), ("min", "z"), ("z", "x"), ("w", "w")}
    assert (len(tagged(ax, "max")), len(tagged(ax, "min"))) == (4, 2)
    assert {"rate 3", "rate 1"} <= set(texts(ax))


def test_a_crowded_graph_has_every_arc_and_no_weights():
    ax = plot.graph(latin.random_system(20, seed=1))
    assert sum(len(tagged(ax, gid)[0].get_segments()) for gid in ("arcs", "bottlenecks")) == 800
    assert not tagged(ax, "weight")


def test_a_single_min_plus_variable():
    ax = plot.graph(Matrix(MinPlus, [["-1/3"]]))
    assert drawn_arcs(ax, "bottlenecks") == {("x1", "x1")}
    assert legend(ax) == ["min", "bottleneck cycle"]
    assert "rate −1/3" in texts(ax)


def test_long_numbers_are_rounded_in_the_picture_and_exact_in_dot():
    assert "rate ≈5.000e+399" in texts(plot.graph(HUGE))
    assert dot_arcs(HUGE)[0][0, 1] == 10**400


def random_system(seed):
    random = np.random.default_rng(seed)
    if seed % 2:
        return SeparatedSystem(*random.integers(-2, 3, (4, 3, 3)))
    symbols = sympy.symbols("x:4")

    def term(depth):
        kind = (Max, Min)[random.integers(2)]
        if not depth or random.random() < 0.2:
            return symbols[random.integers(4)] + int(random.integers(3))
        return kind(term(depth - 1), term(depth - 1), evaluate=False) + int(random.integers(2))

    return MinMaxSystem({symbol: term(3) for symbol in symbols})


@pytest.mark.parametrize("seed", range(30))
def test_the_graph_is_the_system_and_its_cycles_are_those_of_solve(seed):
    system = random_system(seed)
    answer, (weights, marked) = solve(system), dot_arcs(system)
    shapes, state = re.findall(r"shape=(\w+)", plot.to_dot(system)), [0, 3, -2, 1, 5, 2]

    def value(node):
        return (min if shapes[node] == "box" else max)(
            weight + (state[head] if head < system.size else value(head))
            for (tail, head), weight in weights.items()
            if tail == node
        )

    assert [value(i) for i in range(system.size)] == system(state[: system.size]).tolist()
    following = dict(marked.keys())
    for cycle in answer.cycles:
        walk = [cycle[0]]
        while (node := following.pop(walk[-1])) != cycle[0]:
            walk.append(node)
        arcs = list(zip(walk, walk[1:] + walk[:1], strict=True))
        assert tuple(node for node in walk if node < system.size) == cycle
        mean = sum(weights[arc] for arc in arcs) / len(cycle)
        assert marked[arcs[0]] == mean == answer.cycle_time[cycle[0]].value
    assert not following


def test_a_shared_inner_node_is_marked_only_where_the_cycle_uses_it():
    shared = Min(x + 1, y + 9)
    weights, marked = dot_arcs(MinMaxSystem({x: shared + 2, y: Max(shared, y)}))
    assert weights == {(0, 0): 3, (0, 1): 11, (1, 1): 0, (1, 2): 0, (2, 0): 1, (2, 1): 9}
    assert marked == {(0, 0): 3}


def test_latin_pair_colours_each_cycle_in_both_squares():
    ax = plot.latin_pair(PAPER)

    def cells(name):
        (filled,) = tagged(ax, name)
        corners = np.array([path.vertices[0] for path in filled.get_paths()])
        corners -= corners.min(axis=0)
        groups = {}
        for (column, row), colour in zip(corners.round(), filled.get_facecolor(), strict=True):
            groups.setdefault(tuple(colour), set()).add((row, column))
        return groups

    in_a, in_b = cells("A"), cells("B")
    assert [(in_a[colour], in_b[colour]) for colour in in_a] == [
        ({(0, 0), (3, 3), (1, 2)}, {(0, 3), (3, 1), (2, 0)}),
        ({(2, 1)}, {(1, 2)}),
    ]
    assert legend(ax) == ["cycle (1 4 2)", "cycle (3)"]
    written = "".join(text.get_text() for text in tagged(ax, "cell"))
    assert written == "32ε1ε132231ε1ε23" + "23τ13τ12123ττ123"


def test_a_large_latin_pair_has_colours_but_no_symbols():
    ax = plot.latin_pair(latin.random_system(21, seed=1))
    assert len(tagged(ax, "B")[0].get_paths()) == 21
    assert not tagged(ax, "cell")


def test_parametric_draws_the_eigenvalue_and_its_breakpoints():
    ax = plot.parametric(solve_parametric(BipartiteSystem([[t, 1]], [[0], [2]]), t, 0, 10))
    assert segments(ax, "eigenvalue") == [[0, 1.5, 3, 1.5], [3, 1.5, 10, 5]]
    assert [line.get_xdata()[0] for line in tagged(ax, "breakpoint")] == [3]
    assert (texts(ax), legend(ax)) == (["3"], ["eigenvalue", "breakpoint"])


@pytest.mark.parametrize(("low", "high"), [(0, 5), (2, 5), (0, 2), (2, 2)])
def test_parametric_shows_an_isolated_eigenvalue(low, high):
    ax = plot.parametric(solve_parametric(MinMaxSystem({x: x + t, y: y + 2}), t, low, high))
    assert tagged(ax, "isolated eigenvalue")[0].get_xydata().tolist() == [[2, 2]]
    assert not tagged(ax, "eigenvalue")


def test_parametric_draws_each_distinct_cycle_time_once():
    system = MinMaxSystem({x: Max(x + t, y), y: y + 2, z: y})
    ax = plot.parametric(solve_parametric(system, t, 0, 5))
    assert segments(ax, "eigenvalue") == [[0, 2, 2, 2]]
    assert sorted(segments(ax, "cycle times (no eigenvalue)")) == [[2, 2, 5, 2], [2, 2, 5, 5]]
    assert not tagged(ax, "isolated eigenvalue")


def test_rates_that_only_meet_in_pairs_are_no_eigenvalue():
    system = MinMaxSystem({x: x + t, y: y + 2, z: z + 5 - t})
    assert legend(plot.parametric(solve_parametric(system, t, 0, 5))) == [
        "cycle times (no eigenvalue)"
    ]


@pytest.mark.parametrize("draw", [plot.graph, plot.trajectories])
def test_names_stay_text_in_matplotlib(draw):
    output = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        draw(ODD).figure.savefig(output, format="svg")
    assert set(ODD_NAMES) <= {text.partition(": ")[0] for text in svg_texts(output.getvalue())}


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_names_stay_text_in_graphviz():
    done = subprocess.run(
        ["dot", "-Tsvg"], input=plot.to_dot(ODD), capture_output=True, text=True, check=True
    )
    assert set(ODD_NAMES) <= set(svg_texts(done.stdout))


def test_a_cone_shows_the_bend_where_an_edge_meets_a_ray():
    ax = plot.cone(Cone(Matrix(MaxPlus, [[0, 0, 0, 0], [0, 4, 1, E], [1, 2, 5, 2]])))
    # The edge of slope 1 from (1, 5) comes down to the ray at height 2.
    assert ax.viewLim.fully_contains(-2, 2)


@pytest.mark.parametrize("semiring", [MaxPlus, MinPlus])
@pytest.mark.parametrize("seed", range(5))
def test_a_cone_is_filled_just_where_its_members_are(semiring, seed):
    random = np.random.default_rng(seed)
    rays = random.integers(0, 9, (3, 4)).astype(float)
    sign = 1 if semiring is MaxPlus else -1
    rays[seed % 3, 0] = -sign * np.inf
    ax = plot.cone(Cone(Matrix(semiring, rays)))
    rays *= sign
    for a, b in random.uniform(*ax.viewLim.get_points(), (200, 2)):
        point = sign * np.array([0, a, b])
        # A member is the maximum of the largest multiples of the rays that stay below it.
        is_member = np.allclose((rays + (point[:, None] - rays).min(axis=0)).max(axis=1), point)
        assert any(patch.get_path().contains_point((a, b)) for patch in ax.patches) == is_member


def test_pictures_go_on_the_given_axes():
    figure, grid = pyplot.subplots(2, 2)
    family = solve_parametric(Matrix(MaxPlus, [[t]]), t, 0, 1)
    draws = [plot.graph, plot.trajectories, plot.latin_pair, plot.parametric]
    for draw, subject, ax in zip(draws, [PAPER, PAPER, PAPER, family], grid.flat, strict=True):
        assert draw(subject, ax=ax) is ax
        assert ax.has_data()
    assert pyplot.get_fignums() == [figure.number]


def cyclic_pair(order):
    return BipartiteSystem(latin.cyclic_square(MaxPlus, order), latin.cyclic_square(MinPlus, order))


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: plot.graph(loops(201)), "201 nodes, and the limit is 200"),
        (lambda: plot.graph(Matrix(MaxPlus, np.zeros((150, 150)))), "22,500 arcs"),
        (lambda: plot.graph(Matrix(MaxPlus, [[t]])), "rational entries"),
        (lambda: plot.to_dot(Matrix(MaxPlus, np.zeros((501, 501)))), "251,001 arcs"),
        (lambda: plot.trajectories(loops(1001)), "1,001 variables"),
        (lambda: plot.trajectories(PAPER, steps=10**9), "1,000,000,000 steps"),
        (lambda: plot.trajectories(PAPER, steps=5000, start=["1e-900"] * 8), "5,000 steps"),
        (lambda: plot.trajectories(PAPER, steps=0), "at least 1"),
        (lambda: plot.trajectories(PAPER, start=[0]), "needs 8"),
        (lambda: plot.trajectories(PAPER, start=[t] * 8), "rational entries"),
        (lambda: plot.trajectories(PAPER, start=[10**400] * 8), "start is too large"),
        (lambda: plot.trajectories(HUGE), "too large to draw with floats"),
        (lambda: plot.latin_pair(TWO_RATES), "not a Latin square"),
        (lambda: plot.latin_pair(cyclic_pair(201)), "201 rows"),
        (lambda: plot.parametric(solve_parametric(HUGE, t, 0, 1)), "cycle time is too large"),
        (lambda: plot.parametric(solve_parametric(PAPER, t, 0, 10**400)), "parameter is too"),
    ],
)
def test_what_cannot_be_drawn_is_refused_before_a_figure_opens(draw, message):
    with pytest.raises(InputError, match=message):
        draw()
    assert not pyplot.get_fignums()


@pytest.mark.parametrize("name", plot.__all__)
def test_an_argument_of_the_wrong_kind(name):
    with pytest.raises(TypeError, match="list") as caught:
        getattr(plot, name)([[1]])
    assert isinstance(caught.value, BipartiteError)


def test_a_figure_is_not_axes():
    with pytest.raises(BipartiteError, match="Axes, not Figure"):
        plot.graph(PAPER, ax=pyplot.figure())


def test_without_matplotlib_only_drawing_fails():
    program = """if True:
        import sys
        sys.modules["matplotlib"] = None
        import sympy
        from bipartite import BipartiteError, BipartiteSystem, plot, solve_parametric
        system = BipartiteSystem([[1]], [[2]])
        family = solve_parametric(system, sympy.Symbol("t"), 0, 1)
        print(plot.to_dot(system).split()[0])
        for draw in (plot.graph, plot.trajectories, plot.latin_pair, plot.parametric):
            try:
                draw(family if draw is plot.parametric else system)
            except ImportError as error:
                print(isinstance(error, BipartiteError), 'pip install ".[plot]"' in str(error))
    """
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.split() == ["digraph"] + ["True"] * 8, done.stderr


@pytest.mark.parametrize("value", [t, sympy.sqrt(2)])
@pytest.mark.parametrize(
    "draw", [plot.graph, plot.to_dot, plot.trajectories, plot.event_graph, plot.gantt]
)
def test_each_picture_names_an_entry_that_is_not_rational(draw, value):
    with pytest.raises(InputError, match=re.escape(f"needs rational entries, not {value}")):
        draw(BipartiteSystem([[value]], [[1]]))


def test_a_start_that_is_not_rational_is_named():
    with pytest.raises(InputError, match=r"rational entries, not sqrt\(2\)"):
        plot.trajectories(PAPER, start=[sympy.sqrt(2)] * 8)
