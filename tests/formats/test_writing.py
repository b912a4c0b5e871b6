"""What is written reads back the same, and no file is lost."""

import io
import os
from pathlib import Path

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Max, Min, Rational

from bipartite import BipartiteSystem, InputError, MinMaxSystem, SeparatedSystem, read, write
from bipartite._formats import FORMATS, to_text
from semiring import Matrix, MaxPlus, MinPlus

x, y, z = sympy.symbols("x1 größe_2 inf")
SYSTEMS = {
    "bipartite": BipartiteSystem([[3, "-5/2", "-inf"]], [[2**70], ["1/3"], [0]]),
    "separated": SeparatedSystem([[1]], [["-inf", 2]], [[3], ["inf"]], [[4, "inf"], [5, 6]]),
    "sparse": BipartiteSystem(
        Matrix.from_triples(MaxPlus, (2, 2), [(0, 1, 0), (1, 0, "1/2")]),
        Matrix.from_triples(MinPlus, (2, 2), [(0, 0, -1), (1, 1, 7)]),
    ),
    "nested": MinMaxSystem(
        {
            x: Max(x + 1, Min(y, Max(z - 2, Min(x, y + 4)) + 1), Min(y, z)),
            y: z - Rational(1, 3),
            z: x,
        }
    ),
}
WRITTEN = Path(__file__).with_name("written")


def same_map(left, right):
    states = [[(7 * i * k + k * k) % 11 for i in range(left.size)] for k in range(12)]
    return left.variables == right.variables and all(left(s) == right(s) for s in states)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("kind", SYSTEMS)
def test_round_trip(kind, format, tmp_path):
    system, path = SYSTEMS[kind], tmp_path / "system"
    if kind == "nested" and format in ("json", "matlab"):
        with pytest.raises(InputError, match="write this system as equations"):
            write(system, path, format=format)
        assert not list(tmp_path.iterdir())
        return
    write(system, path, format=format)
    assert same_map(read(path), system)
    assert read(path) == system or (format == "equations" and kind != "nested")


@pytest.mark.parametrize("path", sorted(WRITTEN.iterdir()), ids=lambda path: path.name)
def test_files_that_were_written_once_still_read(path):
    assert same_map(read(path), SYSTEMS[path.stem])


@given(st.lists(st.fractions() | st.integers(), min_size=4, max_size=4), st.sampled_from(FORMATS))
def test_any_rational_survives(entries, format):
    system = BipartiteSystem([entries[:2]], [[entries[2]], [entries[3]]])
    assert same_map(read(io.StringIO(to_text(system, format))), system)


def test_greek_names_are_written_so_that_pdflatex_takes_them():
    system = MinMaxSystem({sympy.Symbol("λ1"): sympy.Symbol("λ1") + 1})
    assert to_text(system, "latex").isascii()
    assert read(io.StringIO(to_text(system, "latex"))) == system


def test_sparse_json_stays_sparse():
    eye = [Matrix.identity(semiring, 20_000, sparse=True) for semiring in (MaxPlus, MinPlus)]
    system = BipartiteSystem(*eye)
    again = read(io.StringIO(to_text(system, "json")))
    assert again.A.is_sparse
    assert again == system
    with pytest.raises(InputError, match="keep a sparse system sparse"):
        to_text(system, "matlab")


@pytest.mark.parametrize(
    ("system", "message"),
    [
        (BipartiteSystem([[sympy.pi]], [[1]]), "rational entries, not pi"),
        (BipartiteSystem([[10**10_001]], [[1]]), "size limit"),
        (MinMaxSystem({sympy.Symbol("a b"): sympy.Symbol("a b") + 1}), "the name `a b`"),
    ],
    ids=["symbolic", "long", "name"],
)
def test_what_would_not_read_back_is_refused(system, message, tmp_path):
    with pytest.raises(InputError, match=message):
        write(system, tmp_path / "system.txt")


def test_a_file_is_replaced_only_on_request_and_only_whole(tmp_path, monkeypatch):
    path, system = tmp_path / "system.json", SYSTEMS["bipartite"]
    path.write_text("precious")
    with pytest.raises(InputError, match="exists; --overwrite"):
        write(system, path)

    def full(descriptor):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        with pytest.raises(InputError, match="No space left"):
            write(system, path, overwrite=True)
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [
        ("system.json", "precious")
    ]
    write(system, path, overwrite=True)
    assert path.read_text().startswith("{")
    assert read(path) == system
