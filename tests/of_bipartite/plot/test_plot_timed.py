"""The pictures of timed systems, checked by what is on their axes."""

import io
import itertools
import re

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot

from bipartite import BipartiteSystem, InputError, TimedSystem, plot, read
from bipartite._cli import main
from bipartite.plot._canvas import BOTTLENECK
from naive import CASES, ROOT

matplotlib.use("Agg")

FILES = CASES / "files" / "timed"
RAILWAY = read(ROOT / "examples" / "railway.csv")
NESTED = read(io.BytesIO(b"input u\nx(k) = max(u(k), 5, min(x(k-1) + 2, x(k-2) + 9))"))


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def having(ax, gid):
    return ax.findobj(lambda artist: artist.get_gid() == gid)


def texts(ax, gid):
    return [text.get_text() for text in having(ax, gid)]


def marked(ax):
    return sorted(t.get_text() for t in having(ax, "time") if t.get_color() == BOTTLENECK)


def bars(ax):
    boxes = [path.get_extents() for path in having(ax, "bars")[0].get_paths()]
    return [(box.x0, box.x1) for box in boxes], boxes


def marks(ax, gid="events"):
    return having(ax, gid)[0].get_offsets()[:, 0].tolist()


def test_the_railway_has_its_times_tokens_and_bottleneck():
    ax = plot.graph(RAILWAY)
    assert sorted(texts(ax, "time")) == ["10 ●", "12", "14 ●", "17", "19 ●", "22", "25 ●●"]
    assert marked(ax) == ["17", "19 ●"]
    assert "bottleneck, rate 36" in [text.get_text() for text in ax.get_legend().get_texts()]


def test_an_arrow_points_from_cause_to_effect():
    ax = plot.event_graph(TimedSystem.from_arcs([("b", "a", 1, 7)], inputs=["b"]))
    a, b = (np.array(text.get_position()) for text in having(ax, "event"))
    (curve,) = having(ax, "arcs")[0].get_segments()
    assert np.linalg.norm(curve[-1] - a) < np.linalg.norm(curve[-1] - b)
    assert texts(ax, "time") == ["1 ●×7"]


def test_parallel_arcs_and_loops_are_apart_and_only_the_winner_is_marked():
    arcs = [
        ("a", "b", 9, 3),
        ("a", "b", 5, 1),
        ("b", "a", 1, 0),
        ("a", "a", 1, 1),
        ("a", "a", 3, 2),
    ]
    ax = plot.event_graph(TimedSystem.from_arcs(arcs))
    assert marked(ax) == ["1", "5 ●"]
    curves = [c for gid in ("arcs", "bottlenecks") for c in having(ax, gid)[0].get_segments()]
    for one, other in itertools.combinations(curves, 2):
        assert np.linalg.norm(one[16] - other[16]) > 0.2


def test_an_inner_min_an_input_and_a_constant_are_nodes():
    ax = plot.event_graph(NESTED)
    assert texts(ax, "event") == ["x", "u", "time 0", "min"]
    assert [len(having(ax, kind)) for kind in ("max", "min", "input", "constant")] == [1] * 4
    assert marked(ax) == ["0", "2 ●"]


def test_rates_that_differ_stand_on_their_cycles():
    ax = plot.event_graph(TimedSystem.from_arcs([("a", "a", 3, 2), ("b", "b", 4, 1)]))
    assert marked(ax) == ["3 ●●\nrate 3/2", "4 ●\nrate 4"]


def test_dot_has_tokens_and_runs_from_cause_to_effect():
    edges = re.findall(r'(n\d -> n\d) \[label="(.*?)"(.*)', plot.to_dot(RAILWAY))
    assert ("n3 -> n2", "25, 2 tokens", "];") in edges
    assert {ends for ends, _, look in edges if "penwidth" in look} == {"n1 -> n2", "n2 -> n1"}


def test_names_stay_text():
    system = TimedSystem.from_arcs([(r"$\bad{$", 'a"&', 1), ('a"&', r"$\bad{$", 1)])
    for draw in (plot.event_graph, plot.gantt, plot.trajectories):
        draw(system).figure.savefig(io.BytesIO(), dpi=20)
    assert r'"a\"&amp;"' in plot.to_dot(system)


def test_bars_cover_the_arc_that_came_last():
    ax = plot.gantt(RAILWAY, 2)
    assert marks(ax) == RAILWAY.simulate(2).to_numpy(float).T.ravel().tolist()
    assert bars(ax)[0][:4] == [(0, 14), (26, 40), (14, 26), (43, 62)]


def test_bars_follow_an_inner_min_and_constants_have_none():
    ax = plot.gantt(NESTED, inputs=[0, "-inf", 20, 0])
    assert (marks(ax), marks(ax, "inputs")) == ([5, 5, 20, 14], [0, 20, 0])
    assert bars(ax)[0] == [(5, 14)]


def test_overlapping_bars_get_lanes():
    _, boxes = bars(plot.gantt(TimedSystem.from_arcs([("a", "a", 1), ("a", "b", 4)])))
    assert len(boxes) == 16
    assert not any(a.fully_overlaps(b) for a, b in itertools.combinations(boxes, 2))


def test_epsilon_is_left_out():
    ax = plot.gantt(RAILWAY, history="-inf")
    assert marks(ax) == bars(ax)[0] == []
    ax.figure.savefig(io.BytesIO(), dpi=20)


def test_any_system_is_taken():
    system = BipartiteSystem([[3]], [[2]])
    assert marked(plot.event_graph(system)) == ["2 ●", "3 ●"]
    assert marks(plot.gantt(system, 2)) == [3, 5, 2, 5]


def test_trajectories_are_simulated():
    (line,) = having(plot.trajectories(RAILWAY, steps=2, start=1), "Harbour")
    assert line.get_ydata().tolist() == [1, 15, 41]


def test_too_much_is_refused_before_a_figure_opens():
    ring = TimedSystem.from_arcs([(i, (i + 1) % 201, 1) for i in range(201)])
    huge = TimedSystem.from_arcs([("a", "a", 10**400)])
    for draw in (
        lambda: plot.graph(ring),
        lambda: plot.gantt(ring),
        lambda: plot.gantt(huge),
        lambda: plot.trajectories(huge),
        lambda: plot.gantt(RAILWAY, 10**9),
        lambda: plot.trajectories(RAILWAY, steps=10**9),
    ):
        with pytest.raises(InputError, match="too large to draw"):
            draw()
    assert not pyplot.get_fignums()


@pytest.mark.parametrize("file", sorted(FILES.iterdir()), ids=lambda file: file.name)
def test_the_command_draws_or_refuses_every_file(file, tmp_path, monkeypatch):
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *_, **__: None)
    for kind in ("graph", "gantt", "trajectories", "latin"):
        status = main(["plot", str(file), "--kind", kind, "-o", str(tmp_path / f"{kind}.svg")])
        assert bool(status) == (kind == "latin" or file.stem == "deadlock")


def test_the_command_passes_inputs_on(tmp_path):
    command = ["plot", str(FILES / "line.txt"), "--input", "0 9", "-o", str(tmp_path / "a.svg")]
    assert main(command)
    assert not main([*command, "--kind", "gantt"])
    assert marks(pyplot.gca(), "inputs") == [0, 9]
