"""MATLAB's .mat, level 5, as `save -v6` and `save -v7` write it.

`scipy.io.loadmat` is not used, because a damaged file can crash the process in it.
"""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from bipartite._arrays import Array
from bipartite.errors import InputError
from bipartite.io.declarations import Declared
from bipartite.io.format import Content
from bipartite.io.source import MAX_BYTES, Source, check_declared
from bipartite.io.tables import Entries, Table

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_SPARSE, _NUMERIC = 5, range(5, 16)
_COMPLEX_OR_LOGICAL = 0x0A00


class _Element(NamedTuple):
    """A tag with a type and a size, and then the data. `order` is that of the bytes, < or >."""

    kind: int
    data: memoryview
    order: str

    def parts(self) -> Iterator[_Element]:
        data, position = self.data, 0
        while position + 8 <= len(data):
            kind, size = struct.unpack_from(self.order + "II", data, position)
            start = position + 8
            position = start + size + (0 if kind == _COMPRESSED else -size % 8)
            if kind >> 16:  # Up to four bytes stand in the tag itself.
                kind, size, start, position = kind & 0xFFFF, kind >> 16, start - 4, start
            yield _Element(kind, data[start : start + size], self.order)

    def unpacked(self, limit: int) -> _Element:
        """At most `limit` bytes of a compressed element."""
        if self.kind != _COMPRESSED:
            return self
        stream = zlib.decompressobj()
        try:
            data = stream.decompress(self.data, limit)
        except zlib.error:
            raise _damaged() from None
        inner = next(self._replace(data=memoryview(data)).parts(), None)
        if inner is None or (len(data) < limit and not stream.eof):
            raise _damaged()
        return inner

    def array(self) -> Array:
        dtype = _TYPES.get(self.kind)
        if not dtype or len(self.data) % int(dtype[1]):
            raise _damaged()
        return np.frombuffer(self.data, self.order + dtype).astype(dtype)

    def integers(self) -> list[int]:
        array = self.array()
        if array.dtype.kind == "f" or not len(array):
            raise _damaged()
        return list(array.tolist())


def read(source: Source) -> Content | None:
    data = source.data
    if data[124:_HEADER] not in (b"\0\1IM", b"\1\0MI", b"\0\2IM", b"\2\0MI"):
        return None
    source = source.declaring(Declared())
    if 2 in data[124:126]:
        raise InputError("this is a -v7.3 file, which is HDF5; save it with -v7")
    file = _Element(0, memoryview(data)[_HEADER:], "<" if data[126:128] == b"IM" else ">")
    return list(filter(None, (_table(source, element) for element in file.parts())))


def _table(source: Source, element: _Element) -> Table | None:
    start = element.unpacked(1024)
    header = list(islice(start.parts(), 3))
    if start.kind != _MATRIX or len(header) < 3:
        raise _damaged()
    flags = header[0].integers()[0]
    if flags & 0xFF not in _NUMERIC:
        return None
    shape, variable = header[1].integers(), bytes(header[2].data).decode("latin-1")
    sparse = flags & 0xFF == _SPARSE

    def evaluate(name: str) -> Entries:
        if flags & _COMPLEX_OR_LOGICAL or len(shape) != 2:
            raise InputError(f"{name} is no 2-D array of real numbers")
        check_declared(name, *shape, item_size=0 if sparse else 8)
        limit = MAX_BYTES if sparse else 2048 + 8 * shape[0] * shape[1]
        arrays = [part.array() for part in islice(element.unpacked(limit).parts(), 3, 6)]
        if sparse:
            source.note_sparse(name)
            return Entries(_triples(arrays, shape[1]), (shape[0], shape[1]))
        if len(arrays) != 1 or len(arrays[0]) != shape[0] * shape[1]:
            raise _damaged()
        return Entries(arrays[0].reshape(shape, order="F"))

    return Table(source, variable, None, evaluate, is_matrix=shape != [1, 1]) if variable else None


def _triples(arrays: list[Array], width: int) -> list[tuple[int, int, object]]:
    if len(arrays) != 3 or len(arrays[1]) != width + 1:
        raise _damaged()
    rows, starts, values = arrays
    if "f" in (rows.dtype.kind, starts.dtype.kind) or (starts[1:] < starts[:-1]).any():
        raise _damaged()
    if starts[0] != 0 or starts[-1] > min(len(rows), len(values)):
        raise _damaged()
    counts: Array = np.diff(starts.astype(np.int64))
    columns = np.repeat(np.arange(width), counts)
    return list(zip(rows.tolist(), columns.tolist(), values, strict=False))


def _damaged() -> InputError:
    return InputError("the .mat file is damaged or cut short")
