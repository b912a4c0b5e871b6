"""Matrix Market files read as SciPy writes them."""

import io

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from bipartite import LinearSystem
from format_checks import (
    mutations,
    noted,
    of,
    reads_or_refuses_in_one_line,
    refused_in_little_memory,
)
from semiring import Matrix, MaxPlus

COORDINATE = "%%MatrixMarket matrix coordinate real general\n"


@pytest.mark.parametrize("size", [3, 40])
@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.coo_array])
@pytest.mark.parametrize(
    ("symmetry", "sign"), [("general", 0), ("symmetric", 1), ("skew-symmetric", -1)]
)
@pytest.mark.parametrize("scale", [1, 0.25])
def test_what_scipy_writes(size, form, symmetry, sign, scale):
    values = np.random.default_rng(0).integers(-4, 5, (size, size)) * scale
    values, file = values + sign * values.T, io.BytesIO()
    scipy.io.mmwrite(file, form(values), symmetry=symmetry)
    expected = values if form is np.asarray else np.where(values, values, -np.inf)
    assert of(file.getvalue()) == LinearSystem(Matrix(MaxPlus, expected))


def test_decimals_are_exact_and_a_pattern_is_zeros():
    system, notes = noted(COORDINATE + "% c\n\n2 2 2\n1 2 0.10000000000000000001\n2 1 -Inf\n")
    assert system == of("A = [-Inf 0.10000000000000000001; -Inf -Inf]")
    assert "absent, not 0" in notes
    system, notes = noted("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n")
    assert system == of("A = [-Inf 0; 0 -Inf]")
    assert "is a pattern" in notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (COORDINATE.replace("real", "complex") + "1 1 1\n1 1 1 1", "line 1: .*complex"),
        (COORDINATE + "2 2 2\n1 1 1", "line 2: .*2 lines of entries, but the file has 1"),
        (COORDINATE + "2 2 1\n0 1 1", "line 3: .0 1. is no place"),
        (COORDINATE + "2 2 2\n1 1 1\n1 1 2", "line 4: .* on line 3 too"),
        (COORDINATE.replace("general", "symmetric") + "2 2 2\n1 2 1\n2 1 2", "on line 3 too"),
        (COORDINATE + "2 2 1\n1 1 nan", "line 3: .*NaN"),
        (COORDINATE + "2 2 1\n1 1", "line 3: expected 3 numbers"),
        (COORDINATE + "99999999999 2 1\n1 1 1", "declared as"),
        (COORDINATE + "2 2 99999999999\n1 1 1", "but the file has 1"),
        ("%%MatrixMarket matrix array real symmetric\n9999999 9999999\n1", "but the file has 1"),
    ],
)
def test_refusals(text, message):
    refused_in_little_memory(text, message)


@pytest.mark.parametrize(
    "text",
    [
        COORDINATE + "2 2 2\n1 2 1.5\n2 1 3\n",
        "%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n3",
    ],
)
def test_mutations(text):
    assert all(map(reads_or_refuses_in_one_line, mutations(text.encode(), 300)))


def test_a_real_hermitian_matrix_is_symmetric():
    text = "%%MatrixMarket matrix array real hermitian\n%\n2 2\n1\n2\n3\n"
    assert of(text).A.tolist() == [[1, 2], [2, 3]]
