"""Files that Octave wrote, by octave/make.m."""

import io
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from bipartite import BipartiteSystem, InputError, read, read_matrix
from format_checks import (
    mutations,
    noted,
    of,
    reads_or_refuses_in_one_line,
    refused_in_little_memory,
)
from semiring import Matrix, MaxPlus

FILES = Path(__file__).parent / "octave"
START = "# Created by Octave\n# name: A\n# type: "

pytestmark = pytest.mark.filterwarnings("ignore::bipartite.ReadWarning")


@pytest.mark.parametrize("file", ["all.txt", "v6.mat", "v7.mat"])
@pytest.mark.parametrize(
    ("name", "rows"),
    {
        "A": [["0.1", "-inf"], [1 / 3, 4]],
        "G": [[1, 2], [3, 4]],
        "F": [["0.1", 2], [3, "-inf"]],
        "I": [[1, 2], [3, 4]],
        "U": [[2**63 + 1, 2**63 + 2], [2**63 + 3, 2**63 + 4]],
        "D": [[3, 0], [0, 3]],
        "P": [[0, 0, 1], [1, 0, 0], [0, 1, 0]],
        "S": [["-inf", 1.5], [2, "-inf"]],
        "r": [[k * 0.1 for k in range(6)]],
        "q": [[3, 2, 1]],
    }.items(),
)
def test_text_and_binary_agree(file, name, rows):
    assert read_matrix(FILES / file, MaxPlus, name=name) == Matrix(MaxPlus, rows)


@pytest.mark.parametrize("file", ["one.txt", "ascii.txt"])
@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_other_values_are_passed_over(file, line_end):
    assert noted((FILES / file).read_bytes().replace(b"\n", line_end)) == noted("[1 2; 3 4]")


def test_a_range_is_no_row_of_three_numbers():
    text = START + "double_range\n# base, limit, increment\n1 3 1\n\n\n"
    text += "# name: B\n# type: matrix\n# rows: 3\n# columns: 1\n 1\n 2\n 3\n"
    assert of(text) == BipartiteSystem([[1, 2, 3]], [[1], [2], [3]])


@pytest.mark.parametrize("name", ["bools", "cube", "z", "record", "text"])
def test_what_is_no_real_matrix_is_refused(name):
    with pytest.raises(InputError, match=rf"line \d+: {name} is"):
        read(FILES / "all.txt", matrix=name)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("matrix\n# rows: 2\n# columns: 2\n1 2\n3", "line 2: A should have 4 numbers"),
        ("matrix\n# rows: 5000\n# columns: 5000\n1", "should have"),
        ("diagonal matrix\n# rows: 99999\n# columns: 99999\n1", "declared as"),
        ("range\n1 1e15 1", "declared as"),
        ("range\n1 Inf 1", "without an end"),
        ("sparse matrix\n# nnz: 1\n# rows: 2\n# columns: 2\n3 1 1", "index"),
        ("permutation matrix\n# size: 2\n# orient: c\n1\n1", "no permutation"),
    ],
)
def test_refusals(text, message):
    refused_in_little_memory(START + text, message)


def test_sparse_indices_may_be_unsigned():
    file = io.BytesIO()
    scipy.io.savemat(file, {"A": scipy.sparse.csc_array(np.array([[0, 1.5], [2, 0]]))})
    signed, tag = file.getvalue(), b"\0\0\0\x0c\0\0\0"
    assert b"\5" + tag in signed
    assert of(signed.replace(b"\5" + tag, b"\6" + tag)) == of(signed)


def test_mutations():
    for k, content in enumerate(mutations((FILES / "all.txt").read_bytes(), 400)):
        assert reads_or_refuses_in_one_line(content, matrix="AFIUDPSrq"[k % 9])
