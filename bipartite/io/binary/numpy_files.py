"""NumPy's .npz and .npy. Only arrays of real numbers are read, so nothing is ever unpickled."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Callable
from functools import partial
from types import ModuleType
from typing import IO

import numpy as np

from bipartite.errors import InputError
from bipartite.io.binary.archives import ZIP, damage_reported
from bipartite.io.declarations import Declared
from bipartite.io.format import Content
from bipartite.io.source import Source, check_declared
from bipartite.io.tables import Entries, Table
from semiring import notation

_ARRAY = b"\x93NUMPY"


def read(source: Source) -> Content | None:
    if not (data := source.data).startswith((ZIP, _ARRAY)):
        return None
    source = source.declaring(Declared())
    if data.startswith(_ARRAY):
        return [_table(source, None, partial(io.BytesIO, data))]
    with damage_reported():
        archive = zipfile.ZipFile(io.BytesIO(data))
    members = [member for member in archive.namelist() if member.endswith(".npy")]
    if not members:
        raise InputError("this archive is no .xlsx workbook, and holds no NumPy array")
    return [_table(source, member[:-4], partial(archive.open, member)) for member in members]


def _table(source: Source, name: str | None, opener: Callable[[], IO[bytes]]) -> Table:
    with damage_reported(), opener() as file:
        header: ModuleType = np.lib.format
        is_old = header.read_magic(file) == (1, 0)
        read_header = header.read_array_header_1_0 if is_old else header.read_array_header_2_0
        shape, _, dtype = read_header(io.BytesIO(file.read(1 << 14)))  # It may declare any length.

    def evaluate(name: str) -> Entries:
        if dtype.kind not in "iuf":
            raise InputError(f"{name} holds {notation.brief(dtype)}, not integers or floats")
        check_declared(name, *shape, item_size=dtype.itemsize)
        with damage_reported(), opener() as file:
            array = header.read_array(file, allow_pickle=False)
        return Entries(array.astype(dtype.newbyteorder("=")))

    return Table(source, name, None, evaluate, is_matrix=len(shape) == 2)
