"""Past a limit, or on a damaged file, only the product's own error comes out."""

import contextlib
import io
import tracemalloc
import zipfile

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

from bipartite import InputError, read, solve
from bipartite.io import load, read_arcs
from naive import CASES

pytestmark = pytest.mark.filterwarnings("ignore::bipartite.ReadWarning")


def declared_npz(shape):
    header, file = io.BytesIO(), io.BytesIO()
    fields = {"descr": "<f8", "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(header, fields)
    with zipfile.ZipFile(file, "w") as archive:
        for name in ("A.npy", "B.npy"):
            archive.writestr(name, header.getvalue())
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"A = [" + b"9" * 10_001 + b"]; B = [1]", "size limit"),
        (b'{"A": [[' + b"9" * 10_001 + b']], "B": [[1]]}', "size limit"),
        (b'{"A": [[1e-1001]], "B": [[1]]}', "size limit"),
        (b"x' = x + 1e99999999999999999999999999", "size limit"),
        (b"x' = " + b"max(x, " * 5000, "deeper than the limit of 100"),
        (b"A = [9^9^9]", "size limit"),
        (b"A = [(9^9999)^9999]", "size limit"),
        (b"A = [" + b"9^9999*" * 2_000 + b"1]", "size limit"),
        (b"p = 9^999\n" + b"p = p*p\n" * 99 + b"A = [p]", "not set to one number"),
        (b"A = [" + b"(" * 5000 + b"1" + b")" * 5000 + b"]", "deeper than the limit of 100"),
        (b"A = [" + b"+-" * 5000 + b"1]", "deeper than the limit of 100"),
        (b"A = " + b"MP(" * 5000 + b"[1]" + b")" * 5000, "A is computed"),
        (b"x = [a\n" * 10_000, "never closed"),
        (b'{"A": ' + b"[" * 100_000, "nests deeper"),
        (b"B = [1]; A = " + b"[" * 100_000 + b"]" * 100_000, "no list of rows"),
        (b'{"A": {"shape": [1, 10000000000], "entries": []}, "B": [[1]]}', "declared as"),
        (b'{"A": {"shape": [10000000, 1], "entries": []}, "B": [[1]]}', "without an entry"),
        (declared_npz((10**5, 10**5)), "declared as 100000×100000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_past_a_limit_little_memory_is_used(content, message):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            read(io.BytesIO(content))
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()


def test_a_file_that_is_too_large_or_missing(tmp_path):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(2**28 + 1)
    for name, message in {"large": "size limit of 256 MB", "none": "No such file"}.items():
        with pytest.raises(InputError, match=f"{name}: .*{message}"):
            read(tmp_path / name)


def test_numbers_just_below_the_limits_are_exact():
    system = read(io.StringIO('{"A": [[1' + "0" * 9_999 + ']], "B": [[1e-1000]]}'))
    assert system.A[0, 0].value == 10**9_999
    assert system.B[0, 0].value * 10**1000 == 1


def samples():
    files = CASES / "files"
    yield from (path.read_bytes() for path in sorted(files.glob("*/*")))
    matrices = {"A": scipy.sparse.csc_array(np.eye(2)), "B": np.eye(2)}
    for save in (
        lambda file: scipy.io.savemat(file, matrices),
        lambda file: scipy.io.savemat(file, matrices, do_compression=True),
        lambda file: np.savez(file, A=np.eye(2), B=np.eye(2)),
        lambda file: np.save(file, np.eye(2)),
    ):
        file = io.BytesIO()
        save(file)
        yield file.getvalue()
    yield b'{"A": {"shape": [1, 1], "entries": [[0, 0, 1]]}, "B": [[1]]}'
    yield b"c a graph\np name 2 2\na 1 2 5 1\na 2 1 -3 2\n"


PIECES = [bytes([char]) for char in b"\0\xff\n\t =[](){};,\"'%#/\\&.-e09:*"] + [
    *(
        b"",
        b"...",
        b"Inf",
        b"max(",
        b"\nColumn 2\n",
        b"\n1e3 *\n",
        b"\nA =\n",
        b"^9",
        b"MP(",
        b"\\frac",
        "ε²".encode(),
    )
]
EDITS = st.tuples(
    st.floats(0, 1), st.integers(0, 4), st.sampled_from(PIECES) | st.binary(max_size=2)
)


@settings(max_examples=1000)
@given(st.sampled_from(list(samples())), st.lists(EDITS, min_size=1, max_size=5))
def test_a_mutated_file_gives_a_system_or_one_line(content, edits):
    for place, removed, piece in edits:
        at = int(place * len(content))
        content = content[:at] + piece + content[at + (removed if removed < 4 else len(piece)) :]
    with contextlib.suppress(InputError):
        read_arcs(load(io.BytesIO(content)))
    try:
        system, message = read(io.BytesIO(content)), ""
    except InputError as error:
        system, message = None, str(error)
    assert message.isprintable()
    assert system is None or len(solve(system).cycle_time) > 0
