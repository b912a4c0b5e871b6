"""Every kind of system, in every format and under any names, reads back as it was written."""

import warnings
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from bipartite import (
    BipartiteSystem,
    InputError,
    LinearSystem,
    MinMaxSystem,
    ReadWarning,
    SeparatedSystem,
    TimedSystem,
    read,
    write,
)
from bipartite.io import FORMATS
from semiring import Matrix, MaxPlus, MinPlus, StateSpace

WORDS = r"""
    x_ x x_1 x1 x2 x01 u1 x_k a_b _ k e E ε τ eps inf Inf nan max Min input inputs and
    from to time tokens north North source remark id A B max-plus min-plus 0 1 2 -1 1.5
    '=1 =1 ''=1 +a @a a' x(k) a,b a;b a|b "a" % #a // --- ... [1] {a} \max a=[1]
    λ1 é ａ a−b x² ⊕ größe 日本
"""
SPACED = ["", " ", " a", "a  b", "% a", "# a", "Matrix B", "kind: min-plus"]
UNSEEN = ["a\nb", "a\tb", "\x1b[0m", "\0", "\ud800", "a\xa0b", "e\u0301"]
AWKWARD = WORDS.split() + SPACED + UNSEEN
NAMES = st.sampled_from(AWKWARD) | st.text("ax1_'=, \"%\\", max_size=4) | st.text(max_size=3)
NUMBERS = (
    st.integers(-3, 9)
    | st.fractions(-9, 9, max_denominator=7)
    | st.sampled_from([10**30 + 1, Fraction(-1, 2**70)])
)
SIDES, SEMIRINGS = st.integers(1, 3), st.sampled_from([MaxPlus, MinPlus])


def names(count):
    return st.lists(NAMES, min_size=count, max_size=count, unique=True)


def event_names(count):
    """sympy makes a class of a function's name, which takes neither NUL nor a surrogate."""
    return names(count).filter(lambda chosen: {"\0", "\ud800"}.isdisjoint("".join(chosen)))


def matrix(draw, semiring, height, width, filled=()):
    """The rows in `filled` have a finite entry."""
    triples = []
    for i in range(height if width else 0):
        columns = draw(st.sets(st.integers(0, width - 1), min_size=i in filled))
        triples += [(i, j, draw(NUMBERS)) for j in sorted(columns)]
    sparse = Matrix.from_triples(semiring, (height, width), triples)
    return sparse if draw(st.booleans()) else sparse.to_dense()


@st.composite
def bipartite(draw):
    m, n = draw(SIDES), draw(SIDES)
    return BipartiteSystem(
        matrix(draw, MaxPlus, m, n, range(m)), matrix(draw, MinPlus, n, m, range(n))
    )


@st.composite
def separated(draw):
    m, n = draw(st.permutations([draw(SIDES), draw(st.integers(0, 2))]))
    blocks = []
    for semiring, height in (MaxPlus, m), (MinPlus, n):
        left = matrix(draw, semiring, height, m, () if n else range(height))
        lacking = [i for i, is_filled in enumerate(left.filled_rows()) if not is_filled]
        blocks += [left, matrix(draw, semiring, height, n, lacking)]
    return SeparatedSystem(*blocks)


@st.composite
def linear(draw):
    n = draw(SIDES)
    A = matrix(draw, draw(SEMIRINGS), n, n, range(n) if draw(st.booleans()) else ())
    return LinearSystem(A, draw(names(n) | st.none()))


@st.composite
def state_space(draw):
    semiring, n, m, p = draw(SEMIRINGS), draw(SIDES), draw(st.integers(0, 2)), draw(SIDES)
    return StateSpace(*(matrix(draw, semiring, *s) for s in [(n, n), (n, m), (p, n), (p, m)]))


def expression(draw, leaves, depth=2):
    if not depth or draw(st.booleans()):
        return draw(st.sampled_from(leaves)) + sympy.Rational(draw(NUMBERS))
    parts = [expression(draw, leaves, depth - 1) for _ in range(2)]
    return draw(st.sampled_from([sympy.Max, sympy.Min]))(*parts, evaluate=False)


@st.composite
def nested(draw):
    symbols = list(map(sympy.Symbol, draw(names(draw(SIDES)))))
    return MinMaxSystem({symbol: expression(draw, symbols) for symbol in symbols})


@st.composite
def timed(draw):
    n, k = draw(SIDES), sympy.Symbol("k")
    functions = list(map(sympy.Function, draw(event_names(n + draw(st.integers(0, 2))))))
    leaves = [f(k - d) for f in functions for d in (1, 2)] + [f(k) for f in functions[n:]] + [0]
    equations = {f(k): expression(draw, leaves) for f in functions[:n]}
    return TimedSystem(equations, inputs=functions[n:])


@st.composite
def event_graph(draw):
    n = draw(SIDES)
    events = draw(event_names(n + draw(st.integers(0, 2))))
    causes, effects = st.sampled_from(events), st.sampled_from(events[:n])
    arcs = draw(st.lists(st.tuples(causes, effects, NUMBERS, SIDES), min_size=1, max_size=5))
    # An arc of ε names its events, which may stay without any other arc.
    arcs += [(event, events[0], "-inf", 1) for event in events]
    return TimedSystem.from_arcs(arcs, min_nodes=draw(st.sets(effects)), inputs=events[n:])


KINDS = [bipartite, separated, linear, state_space, nested, timed, event_graph]


def cannot_hold(system, format):
    """The table of the manual, which lists every refusal."""
    if isinstance(system, LinearSystem):
        return format == "equations" and not system.A.filled_rows().all()
    if isinstance(system, MinMaxSystem):
        return format not in ("latex", "equations")
    if isinstance(system, TimedSystem):
        values = system.equations.values()
        nests = any(value.count(sympy.Max) + value.count(sympy.Min) > 1 for value in values)
        has_constants = any(arc.cause is None for arc in system.arcs)
        return format == "matlab" or (format == "csv" and (nests or has_constants))
    blocks = [getattr(system, name) for name in "ABCD" if hasattr(system, name)]
    if format in ("matlab", "latex"):
        return any(0 in block.shape for block in blocks)
    if isinstance(system, StateSpace) and format != "json":
        has_no_arc = not any(block.count_nonzero() for block in blocks)
        return system.A.semiring is MinPlus or (format == "csv" and has_no_arc)
    return format == "csv"


def times(height, width):
    return [[(7 * i * k + k * k + 3 * i) % 11 for i in range(width)] for k in range(height)]


def links(system):
    """Which terms a timed system has, since a simulation may hide some behind others."""
    return {(arc.cause, arc.effect, arc.tokens) for arc in system.arcs}


def assert_same(found, system, format):
    if isinstance(system, StateSpace) and format in ("equations", "csv"):
        inputs = Matrix(MaxPlus, times(4, system.B.shape[1]))
        run, order = system.simulate(inputs, [0] * len(system.A)), len(system.A)
        again = found.simulate(4, inputs=inputs if found.inputs else None, history=0)
        assert (again[:, :order], again[:, order:]) == (run.states, run.outputs)
    elif isinstance(system, TimedSystem):
        assert (found.variables, found.inputs) == (system.variables, system.inputs)
        inputs = Matrix(MaxPlus, times(4, len(system.inputs))) if system.inputs else None
        given = {"inputs": inputs, "history": times(3, system.size)}
        assert found.simulate(4, **given) == system.simulate(4, **given)
        assert links(found) == links(system)
    elif format == "equations" or isinstance(system, MinMaxSystem):
        assert found.variables == system.variables
        assert all(found(state) == system(state) for state in times(8, system.size))
    else:
        assert type(found) is type(system)
        assert found == system


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
@settings(max_examples=20)
@given(data=st.data())
def test_what_is_written_reads_back(kind, data, tmp_path):
    system, path = data.draw(kind()), tmp_path / "system"
    for format in FORMATS:
        try:
            write(system, path, format=format, overwrite=True)
        except InputError:
            assert cannot_hold(system, format), format
            continue
        assert path.read_text("utf-8").replace("\n", "").isprintable()
        with warnings.catch_warnings(action="error", category=ReadWarning):
            warnings.filterwarnings("ignore", ".* are read as two events")
            assert_same(read(path), system, format)
