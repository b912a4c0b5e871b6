"""Timed systems, against plain simulation, their expansions and brute force."""

import io
import itertools
import math
import pickle
from fractions import Fraction
from functools import cache

import networkx as nx
import pandas as pd
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import naive
from bipartite import (
    CertificateError,
    DeadlockError,
    InputError,
    StepLimitError,
    TimedSystem,
    Timetable,
    check_certificate,
    read,
    solve,
    solve_parametric,
)
from bipartite.io import to_text
from semiring import MaxPlus, Vector

E = -math.inf
k, (x, y, u) = sympy.Symbol("k"), sympy.symbols("x y u", cls=sympy.Function)


@st.composite
def trees(draw, kinds=("max", "min"), extras=("u", "c")):
    """For each variable a tree: (kind, [trees]), or a leaf (source, constant, delay)."""
    size = draw(st.integers(1, 3))

    def tree(owner, depth):
        if depth and draw(st.booleans()):
            parts = [tree(owner, depth - 1) for _ in range(draw(st.integers(1, 3)))]
            return draw(st.sampled_from(kinds)), parts
        source = draw(st.sampled_from([*range(size), *range(size), *extras]))
        is_later = isinstance(source, int) and source >= owner
        return source, Fraction(draw(st.integers(-2, 6)), 2), draw(st.integers(is_later, 3))

    return [tree(i, 2) for i in range(size)]


def system_of(forest):
    def text(tree):
        if len(tree) == 2:
            return f"{tree[0]}({', '.join(map(text, tree[1]))})"
        source, constant, delay = tree
        name = "u" if source == "u" else f"x{source}"
        return str(constant) if source == "c" else f"{name}(k-{delay}) + {constant}"

    lines = "".join(f"x{i}(k) = {text(tree)}\n" for i, tree in enumerate(forest))
    return read(io.StringIO("input u\n" + lines), kind="timed")


def simulated(forest, steps, past, inputs=(), floor=lambda i, step: E):
    @cache
    def time(i, step):
        return past(i, step) if step < 1 else max(floor(i, step), value(forest[i], step))

    def value(tree, step):
        if len(tree) == 2:
            return {"max": max, "min": min}[tree[0]](value(part, step) for part in tree[1])
        source, constant, delay = tree
        if source == "u":
            return constant + (inputs[step - delay - 1] if 0 < step - delay <= len(inputs) else E)
        return constant + (0 if source == "c" else time(source, step - delay))

    return [[time(i, step) for i in range(len(forest))] for step in range(1, steps + 1)]


def numbers(array):
    rows = naive.plain(array)
    is_matrix = rows and isinstance(rows[0], list)
    return (
        [[E if t is None else t for t in r] for r in rows]
        if is_matrix
        else [E if t is None else t for t in rows]
    )


def test_the_published_cases():
    for case in naive.cases("timed.json"):
        answer = solve(read(io.StringIO(case["equations"])))
        assert naive.texts(answer.cycle_time) == case["cycle_time"], case


@given(trees(), st.lists(st.integers(-5, 20), min_size=6, max_size=6))
def test_simulation(forest, inputs):
    size = len(forest)
    history = [[3 - i for i in range(size)], [i * i for i in range(size)]]
    expected = simulated(forest, 6, lambda i, step: history[step == 0][i], inputs)
    assert numbers(system_of(forest).simulate(inputs={"u": inputs}, history=history)) == expected


@given(trees())
def test_the_answer_is_a_solution_for_large_k_and_any_other_claim_is_false(forest):
    system = system_of(forest)
    answer = solve(system)
    rates, offset = numbers(answer.cycle_time), numbers(answer.offset)
    far = 1000

    def line(i, step):
        return E if rates[i] == E else offset[i] + (far + step) * rates[i]

    assert simulated(forest, 1, line) == [[line(i, 1) for i in range(len(forest))]]
    late = simulated(forest, 15, lambda i, step: 0)[-1]
    assert [time == E for time in late] == [rate == E for rate in rates]
    for i, rate in enumerate(rates):
        for wrong in (0, 0) if rate == E else (rate + 1, E):
            claim = [[*rates[:i], wrong, *rates[i + 1 :]], [*offset[:i], wrong, *offset[i + 1 :]]]
            with pytest.raises(CertificateError):
                check_certificate(system, *claim)
    if max(rates) > E:
        with pytest.raises(CertificateError):
            check_certificate(system, [E] * len(rates), [E] * len(rates))


@given(st.data(), st.integers(1, 4))
def test_event_graphs_against_all_strategies(data, size):
    ends = st.integers(0, size - 1)
    arcs = [
        (cause, effect, data.draw(st.integers(0, 3)), data.draw(st.integers(cause >= effect, 2)))
        for effect in range(size)
        for cause in data.draw(st.lists(ends, min_size=1, max_size=3))
    ]
    min_nodes = data.draw(st.sets(ends))
    options = [[arc for arc in arcs if arc[1] == i] for i in range(size)]

    def rate(choice, node):
        path = []
        while node not in path:
            path.append(node)
            node = choice[node][0]
        cycle = [choice[i] for i in path[path.index(node) :]]
        return Fraction(sum(arc[2] for arc in cycle), sum(arc[3] for arc in cycle))

    def value(node):
        best = {}
        for choice in itertools.product(*options):
            key = tuple(choice[i] for i in min_nodes)
            best[key] = max(best.get(key, E), rate(choice, node))
        return min(best.values())

    system = TimedSystem.from_arcs(arcs, min_nodes=min_nodes)
    assert numbers(solve(system).cycle_time) == [value(int(name)) for name in system.variables]


@given(trees(extras=("c",)))
def test_the_first_order_expansion(forest):
    system = system_of(forest)
    expanded, size = system.first_order(), len(forest)
    states = [numbers(state)[:size] for state in expanded.orbit(7)]
    assert states[1:] == numbers(system.simulate(7, history=0))
    assert solve(expanded).cycle_time[:size] == solve(system).cycle_time


@given(trees(kinds=("max",)), st.lists(st.integers(-5, 20), min_size=6, max_size=6))
def test_the_state_space_form(forest, inputs):
    system = system_of(forest)
    plant = system.state_space()
    rows = [[time, 0][: plant.B.shape[1]] for time in inputs]
    assert plant.simulate(rows).outputs == system.simulate(inputs=inputs)


@given(trees(), st.sampled_from(["equations", "latex", "json"]))
def test_it_reads_back_and_pickles(forest, format):
    system = system_of(forest)
    assert (
        read(io.StringIO(to_text(system, format))) == system == pickle.loads(pickle.dumps(system))
    )
    again = TimedSystem(system.equations, inputs=[u])
    assert again.simulate(5, history=1) == system.simulate(5, history=1)


@given(trees(extras=("c",)), st.data())
def test_a_timetable_against_simulation(forest, data):
    system, size = system_of(forest), len(forest)
    start = data.draw(st.lists(st.integers(0, 4), min_size=size, max_size=size))
    start, period = [2 * i + time for i, time in enumerate(start)], data.draw(st.integers(0, 8))

    def planned(i, step):
        return start[i] + step * period

    plan = Timetable(system, start, period)
    kept = [[planned(i, step) for i in range(size)] for step in range(1, 31)]
    assert plan.is_feasible == (simulated(forest, 30, planned, floor=planned) == kept)
    if not plan.is_feasible:
        return
    assert plan.margin >= 0
    times = simulated(
        forest, 30, planned, floor=lambda i, s: planned(i, s) + 3 * ((i, s) == (0, 1))
    )
    late = {
        s: [a - b for a, b in zip(row, kept[s], strict=True)]
        for s, row in enumerate(times)
        if row != kept[s]
    }
    spread = plan.spread("x0", 3)
    found = dict(zip(spread.steps, numbers(spread.lateness), strict=True))
    assert all(late.get(step) == row for step, row in found.items() if step < 30)
    assert (max(late) >= 27) if (spread.dies_out or 30) > 27 else spread.dies_out == max(late) + 1


def test_slack_and_long_delays():
    system = TimedSystem.from_arcs(
        [("a", "b", 4, 0), ("b", "a", 10**9 + 1, 10**9), ("b", "b", 1, 1)]
    )
    assert solve(system).eigenvalue == Fraction(10**9 + 5, 10**9)
    assert system.simulate(2).tolist() == [[10**9 + 1, 10**9 + 5], [10**9 + 1, 10**9 + 6]]
    plan = Timetable(system, {"b": 5, "a": 0}, 2)
    assert list(plan.slack.values()) == [10**9 - 6, 1, 1]
    assert plan.spread("a", 3).dies_out == 2
    with pytest.raises(StepLimitError):
        plan.spread("a", 10**12, max_steps=50)
    with pytest.raises(InputError, match="need no expansion"):
        system.first_order()


def test_the_constructors_agree():
    system = TimedSystem(
        {x(k + 1): sympy.Max(y(k - 1) + 6, u(k + 1)), y(k): sympy.Min(x(k) + 4, y(k - 1))},
        inputs=[u],
    )
    arcs = [("x", "y", 4, 0), ("y", "x", 6, 2), ("u", "x", 0, 0), ("y", "y", 0, 1)]
    graph = nx.MultiDiGraph([(a, b, {"time": time, "tokens": n}) for a, b, time, n in arcs])
    options = {"min_nodes": ["y"], "inputs": ["u"]}
    assert (
        system
        == TimedSystem.from_arcs(arcs, **options)
        == TimedSystem.from_networkx(graph, **options)
    )
    assert (
        eval(
            repr(system), {"x": x, "y": y, "u": u, "k": k, "TimedSystem": TimedSystem} | vars(sympy)
        )
        == system
    )
    t = sympy.Symbol("t")
    assert solve(TimedSystem({x(k): x(k - 2) + t}).subs({t: 3})).cycle_time == Vector(
        MaxPlus, ["3/2"]
    )


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: TimedSystem({x(k): y(k) + 1}), "y has no equation"),
        (lambda: TimedSystem({x(k): x(k + 1)}), "whole number of steps"),
        (lambda: TimedSystem({x(k): x(k - 1) + k}), "grows with the step"),
        (lambda: TimedSystem({x(k): 2 * x(k - 1)}), "not a variable plus a constant"),
        (lambda: TimedSystem.from_arcs([(1, 1, 2, 0.5)]), "arc 1 has 1/2 tokens"),
        (lambda: TimedSystem.from_arcs([(1, "1", 2, 1)]), "same name"),
        (lambda: TimedSystem.from_arcs([(1, 2, 2, 1)], inputs=[2]), "2, which is an input"),
        (lambda: TimedSystem.from_arcs([(1, 2, 2, 1)], min_nodes=[3]), "no event is named 3"),
        (lambda: TimedSystem({x(k): u(k)}, inputs=[u]).simulate(3, inputs=[1]), "end at step 1"),
        (lambda: TimedSystem({x(k): sympy.Min(x(k - 1), 3)}).state_space(), "has a min"),
    ],
)
def test_errors(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


def test_a_deadlock_shows_its_cycle():
    with pytest.raises(DeadlockError, match="a → b → c → a") as caught:
        TimedSystem.from_arcs([("a", "b", 1, 0), ("b", "c", 1, 0), ("c", "a", 1, 0)])
    assert caught.value.cycle == ("a", "b", "c")


def test_labelled_data_goes_by_its_labels():
    line = TimedSystem.from_arcs([("cut", "weld", 4, 0), ("weld", "cut", 6, 2)])
    times = {"weld": 4, "cut": 0}
    for history in (times, pd.Series(times), pd.DataFrame([times])):
        assert line.simulate(1, history=history).tolist() == [[10, 14]]
    plan = Timetable(line, pd.Series(times), 6)
    assert {plan, pickle.loads(pickle.dumps(plan))} == {Timetable(line, [0, 4], 6)}
    assert plan != Timetable(line, [0, 4], 7)
    arcs = {"To": ["weld", "cut"], "a": ["cut", "weld"], "tokens": [0, 2], "minutes": [4, 6]}
    assert TimedSystem.from_arcs(pd.DataFrame(arcs)) == line


def test_a_choice_among_constants_with_a_parameter():
    (k, t), x = sympy.symbols("k t"), sympy.Function("x")
    system = TimedSystem({x(k): sympy.Min(x(k - 1) + 1, sympy.Max(t, 2) + 1)})
    found = solve_parametric(system, t, 0, 5)
    assert [found.at(value).offset.tolist() for value in (1, 4)] == [[3], [5]]
