"""A value means the same whichever library holds it, or else it is refused."""

import contextlib
import decimal
import io
import operator
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse as sp
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import naive
from bipartite import BipartiteSystem, InputError, read, solve
from semiring import Matrix, MaxPlus, MinPlus, PlusTimes, SemiringError, Vector, linalg

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def M(rows):
    return Matrix(MaxPlus, rows)


ARRAY_TYPES = [np.dtype(code) for code in ("i1", "u1", "i4", ">i4", "i8", "u8", "f2", "f4", ">f8")]
ARRAY_TYPES += [np.dtype(float), np.dtype(np.longdouble)]
SCALAR_TYPES = [
    *(Fraction, str, sympy.Rational, decimal.Decimal, float),
    lambda text: sympy.Float(float(text)),
    lambda text: sympy.Float(text, 30),
    lambda text: Fraction(*map(np.int64, Fraction(text).as_integer_ratio())),
]


def holds(kind, text):
    """Whether a number type gives this decimal back."""
    with np.errstate(all="ignore"), contextlib.suppress(ValueError, OverflowError):
        value = kind(text)
        shown = repr(float(value)) if getattr(value, "_prec", 0) == 53 else str(value)
        return Fraction(shown) == Fraction(text)
    return False


def containers(rows):
    """The matrix in each container and number type that can hold it. None is absent."""
    shape = (len(rows), len(rows[0]))
    cells = [(i, j, x) for i, row in enumerate(rows) for j, x in enumerate(row) if x is not None]
    places = tuple(np.array([cell[k] for cell in cells], int) for k in (0, 1))
    for kind in SCALAR_TYPES + [dtype.type for dtype in ARRAY_TYPES]:
        if all(holds(kind, x) for *_, x in cells):
            lists = [[-np.inf if x is None else kind(x) for x in row] for row in rows]
            yield from (lists, tuple(map(tuple, lists)), np.array(lists, object))
            yield pd.DataFrame(lists, dtype=object)
            if kind in (Fraction, sympy.Rational, float):
                yield from (sympy.Matrix(lists), sympy.SparseMatrix(lists), sympy.Array(lists))
    for dtype in ARRAY_TYPES:
        if not all(holds(dtype.type, x) for *_, x in cells):
            continue
        values = np.array([dtype.type(x) for *_, x in cells], dtype)
        masked = np.ma.masked_all(shape, dtype)
        masked[places] = values
        yield from (masked, list(masked), [list(row) for row in masked])
        if dtype.kind == "f" or len(cells) == masked.size:
            array = masked.filled(-np.inf if dtype.kind == "f" else 0)
            yield from (array, np.asfortranarray(array), list(array), array.view(np.matrix))
            if dtype.isnative and dtype.char not in "eg":
                frame = pd.DataFrame(array)
                yield from (frame, [row for _, row in frame.iterrows()], frame.astype("category"))
                yield frame.astype(dtype.name.title().replace("Ui", "UI"))
                yield frame.astype(pd.SparseDtype(dtype, 0))
        if dtype.isnative and dtype.char not in "eg":
            for coo in (sp.coo_array, sp.coo_matrix):
                matrix = coo((values, places), shape=shape)
                yield from map(matrix.asformat, ("coo", "csr", "csc", "lil", "dok", "dia", "bsr"))
                yield matrix.tobsr(blocksize=shape)
                yield [matrix.tocsr()[[i]] for i in range(shape[0])]


TEXTS = ["0", "1", "-3", "200", "0.1", "-2.5", "1234567890123456", str(2**53 + 1), "1e-7"]


@settings(max_examples=30)
@given(st.integers(1, 3), st.lists(st.sampled_from(TEXTS), min_size=1, max_size=3), st.data())
def test_one_value_or_our_own_error_in_every_container(size, texts, data):
    entry = st.sampled_from([*texts, *texts, None])
    rows = [[data.draw(entry) for _ in range(size)] for _ in range(size)]
    expected = [[None if x is None else Fraction(x) for x in row] for row in rows]
    for container in containers(rows):
        try:
            found = M(container)
        except SemiringError as error:
            found = str(error)
        if isinstance(found, str):
            assert "cannot" in found
            assert any(x in (None, "0") for row in rows for x in row)
        else:
            assert naive.plain(found) == expected, container
    for container in containers(rows[:1]):
        with contextlib.suppress(SemiringError):
            line = container[0] if isinstance(container, list | tuple) else container
            assert naive.plain(Vector(MaxPlus, line)) == expected[0], container
    for kind in (nx.DiGraph, nx.MultiDiGraph):
        graph = nx.empty_graph(size, kind)
        arcs = [(i, j, x) for i, row in enumerate(expected) for j, x in enumerate(row)]
        graph.add_weighted_edges_from(arc for arc in arcs if arc[2] is not None)
        assert naive.plain(Matrix.from_networkx(MaxPlus, graph)) == expected


def test_fractions_of_numpy_integers_do_not_overflow():
    large, small = Fraction(np.int64(2**40), np.int64(3)), Fraction(1, np.int64(2**23 + 1))
    assert (MaxPlus(large) + MaxPlus(small)).value == Fraction(2**40, 3)
    assert (PlusTimes(large) * PlusTimes(large)).value == Fraction(2**80, 9)


def test_padding_is_never_an_arc():
    block = sp.csr_array([[-1.0, -2], [-3, 0]])
    with pytest.raises(ValueError, match="BSR format pads"):
        M(sp.kron(sp.eye_array(2), block, format="bsr"))
    assert solve(M(sp.kron(sp.eye_array(2), block, format="coo"))).eigenvalue == -1
    assert Matrix(PlusTimes, block.tobsr((2, 2))) == Matrix(PlusTimes, block)
    with pytest.raises(ValueError, match="DIA format pads"):
        M(sp.diags_array([0.0, 1.0]))


def test_absent_entries_of_vectors_and_states():
    row = sp.csr_array([[0, -5, 0]])
    assert str(Vector(MaxPlus, row)) == str(Vector(MaxPlus, sp.coo_array([0, -5, 0])))
    assert str(Vector(MaxPlus, row)) == "(ε, -5, ε)"
    assert str(Matrix(MinPlus, np.ma.masked_equal([[0, 6]], 0))) == "[τ  6]"
    with pytest.raises(InputError, match="entry 1 of the state is -inf"):
        BipartiteSystem([[1, 2]], [[3], [4]])(sp.coo_array([0, -5, 1]))


def test_each_column_of_a_frame_keeps_its_type():
    frame = pd.DataFrame({"a": [2**53 + 1], "b": [-np.inf], "c": np.float32([0.1])})
    assert M(frame) == M([[2**53 + 1, "-inf", "1/10"]])
    with pytest.raises(ValueError, match="row 2, column 1"):
        M(pd.DataFrame({"a": [1, None]}, dtype="Int64"))
    with pytest.warns(UserWarning, match="different orders"):
        M(pd.DataFrame([[1, 2], [3, 4]], index=["a", "b"], columns=["b", "a"]))


@pytest.mark.parametrize("dtype", [None, np.float64])
@pytest.mark.parametrize("operation", [operator.matmul, operator.add, operator.mul, operator.sub])
@pytest.mark.parametrize("kind", [pd.DataFrame, np.ma.array, sp.csr_array, sp.coo_matrix])
def test_no_other_library_does_ordinary_arithmetic(kind, operation, dtype):
    A = Matrix(MaxPlus, [[1, 2], [3, 4]], dtype=dtype)
    with pytest.raises(TypeError):
        operation(kind(np.eye(2)), A)
    with pytest.raises(TypeError):
        operation(pd.Series([1, 2]), A[0])


def test_print_options_and_decimal_contexts_change_nothing():
    floats = np.array([[1234567890123.0, 1e-7 / 3, 1e22 / 3]])
    expected = M(floats.tolist())
    with np.printoptions(legacy="1.13"), decimal.localcontext(prec=2):
        assert MaxPlus(floats[0, 0]).value == 1234567890123
        assert M(floats) == M([list(floats[0])]) == expected
        hardware = Matrix(MaxPlus, floats, dtype=float)
        assert "1234567890123.0" in repr(hardware)
        assert "1234567890123.0" in str(hardware)


@pytest.mark.filterwarnings("ignore::bipartite.ReadWarning")
def test_a_float32_is_its_own_decimal_everywhere():
    tenth, file = np.float32([[0.1]]), io.BytesIO()
    scipy.io.savemat(file, {"A": sp.csc_array(tenth), "B": tenth})
    with pytest.warns(UserWarning, match="sparse"):
        system = read(io.BytesIO(file.getvalue()))
    assert system.A == M(np.ma.array(tenth)) == M([["1/10"]])


@pytest.mark.parametrize(
    "time", [np.timedelta64(1, "ns"), np.timedelta64(1, "Y"), np.datetime64(1, "ns")]
)
def test_times_are_no_numbers(time):
    for attempt in (time, [[time]], np.array([[time]]), np.ma.array([[time]])):
        with pytest.raises(SemiringError, match="not a number"):
            MaxPlus(attempt) if attempt is time else M(attempt)


def test_long_doubles_have_their_full_precision():
    one, found = np.longdouble(1), M([["1/3", 2**63 + 1, "-inf", sympy.sqrt(2)]])
    expected = [one / 3, np.longdouble(2**63) + 1, -np.inf, np.sqrt(2 * one)]
    assert found.to_numpy(np.longdouble)[0].tolist() == expected
    assert found[:, :3].to_numpy(np.longdouble)[0].tolist() == expected[:3]


def test_the_weight_of_a_graph_is_named_rightly_or_computed():
    graph = nx.DiGraph([(0, 1, {"weight": 3}), (1, 0, {"weight": 5})])
    with pytest.raises(
        ValueError, match="no edge has the attribute `wieght`; the edges have weight"
    ):
        Matrix.from_networkx(MaxPlus, graph, weight="wieght")
    doubled = Matrix.from_networkx(
        MaxPlus, graph, weight=lambda u, v, d: 2 * d["weight"] * u or None
    )
    assert doubled.triples() == [(1, 0, 10)]
    with pytest.warns(UserWarning, match="the edges have cost"):
        Matrix.from_networkx(MaxPlus, nx.DiGraph([(0, 1, {"cost": 3})]))
    for mistaken in (nx.grid_2d_graph(2, 2), graph.edges(data="weight")):
        with pytest.raises(TypeError, match="from_networkx"):
            M(mistaken)


@pytest.mark.parametrize(("dtype", "entry"), [(float, "5/2"), (int, 2**60 + 1), (str, "1/3")])
def test_networkx_writes_our_graphs(dtype, entry, tmp_path):
    A = M([[0, entry], ["-inf", -2]])
    nx.write_graphml(A.to_networkx(dtype=dtype), tmp_path / "graph.xml")
    assert Matrix.from_networkx(MaxPlus, nx.read_graphml(tmp_path / "graph.xml")) == A


@pytest.mark.parametrize("kind", [np.array, list, pd.DataFrame, sympy.Matrix])
def test_a_square_of_numbers_is_arcs_with_a_warning(kind):
    with pytest.warns(UserWarning, match="Matrix") as caught:
        assert linalg.max_cycle_mean(kind([[1, 5, 2], [0, 3, 8], [4, 6, 1]])) is None
    assert caught[0].filename == __file__


def test_keys_and_nodes_are_never_weights():
    multi = nx.MultiDiGraph([(0, 1, {"weight": 3}), (1, 0, {"weight": 5})])
    triples = nx.DiGraph([((0, 1, 5), (1, 0, 7))])
    for mistaken in (
        *(multi.edges, multi.edges(keys=True, data="weight"), triples, triples.nodes),
        *(nx.Graph(multi).edges(data="weight"), sp.csr_array(np.ones((3, 3))), {(0, 0, 1): 7}),
        ["001"],
    ):
        with pytest.raises(SemiringError):
            linalg.max_cycle_mean(mistaken)
    assert linalg.max_cycle_mean(multi.edges(data="weight")).value == 4


def test_absent_arcs():
    arcs = np.ma.masked_equal([[0, 0, 99, 99], [0, 1, 2, 1], [1, 0, 4, 1]], 99)
    assert linalg.max_cycle_ratio(arcs) == linalg.OptimalCycle(3, (0, 1), (1, 2))
    assert linalg.min_cycle_mean([(0, 1, 2), (1, 0, np.inf)]) is None
    assert linalg.max_cycle_mean([(0, 1, 2), (1, 0, -np.inf)]) is None
    with pytest.raises(ValueError, match=r"^the weight of arc 2 is not finite$"):
        linalg.max_cycle_mean([(0, 1, 2), (1, 0, np.inf)])
    with pytest.raises(ValueError, match="arc 1 lacks one of its nodes"):
        linalg.max_cycle_mean([(0, np.nan, 2)])


@pytest.mark.parametrize("dtype", [np.uint8, np.int16, np.uint64, np.float32])
def test_a_ring_in_narrow_integers(dtype):
    ring = np.array([(i, (i + 1) % 256, i) for i in range(256)], dtype)
    assert linalg.max_cycle_mean(ring).value == Fraction(255, 2)
    assert linalg.min_cycle_mean(pd.DataFrame(ring)).value == Fraction(255, 2)
