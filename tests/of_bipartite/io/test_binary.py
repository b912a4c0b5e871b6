""".mat and .npz files, as scipy and NumPy write them."""

import io
import pickle
import zipfile

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from bipartite import BipartiteSystem, InputError, ReadWarning, read

A = np.array([[3, 0.1, -np.inf], [-1, -np.inf, 4]])
B = np.array([[2, 7], [0, 3], [2**62 + 1, 1]])


def saved(save, *arguments, **options):
    file = io.BytesIO()
    save(file, *arguments, **options)
    return io.BytesIO(file.getvalue())


@pytest.mark.parametrize("compressed", [False, True])
def test_mat(compressed):
    content = {"B": B, "title": "text", "A": A, "n": 3, "options": {"x": 1}}
    file = saved(scipy.io.savemat, content, do_compression=compressed)
    assert read(file) == BipartiteSystem(A, B)


def test_a_sparse_mat_stays_sparse_and_says_how_it_is_read():
    sparse = scipy.sparse.csc_array([[0, 2.5, 0], [1, 0, 4]])
    with pytest.warns(ReadWarning, match="absent, not 0"):
        system = read(saved(scipy.io.savemat, {"A": sparse, "B": B}))
    assert system.A.is_sparse
    assert system == BipartiteSystem(sparse, B)


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_npz(save):
    expected = BipartiteSystem(A, B)
    assert read(saved(save, B=np.asfortranarray(B), A=A.astype(">f4"), steps=5)) == expected
    assert read(saved(save, A, B)) == read(saved(np.save, A), saved(np.save, B)) == expected


def test_nothing_is_unpickled(monkeypatch):
    file = saved(np.savez, A=A.astype(object), B=B)
    monkeypatch.delattr(pickle, "load")
    with pytest.raises(InputError, match="A holds object, not integers or floats"):
        read(file)


def test_complex_entries_and_other_containers_are_refused():
    with pytest.raises(InputError, match="A is no 2-D array of real numbers"):
        read(saved(scipy.io.savemat, {"A": np.ones((2, 3)) * 1j, "B": B}))
    with pytest.raises(InputError, match="save it with -v7"):
        read(io.BytesIO(b"MATLAB 7.3".ljust(124) + b"\0\2IM"))
    workbook = io.BytesIO()
    with zipfile.ZipFile(workbook, "w") as archive:
        archive.writestr("xl/workbook.xml", "")
    with pytest.raises(InputError, match="save a spreadsheet as CSV"):
        read(io.BytesIO(workbook.getvalue()))
