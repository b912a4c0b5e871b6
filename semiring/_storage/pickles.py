"""A storage as plain tuples, so that a pickle names no private class."""

from __future__ import annotations

from typing import Any

from semiring._storage.base import Storage
from semiring._storage.boxed import Boxed
from semiring._storage.dense import Dense
from semiring._storage.exact import Exact
from semiring._storage.kinds import EXACT, machine_storage
from semiring._storage.machine import Machine
from semiring._storage.scale import Scale
from semiring._storage.sparse import Sparse
from semiring.protocols import S


def pack(storage: Storage[S]) -> tuple[object, ...]:
    if isinstance(storage, Dense | Exact):
        return "dense", storage.semiring, storage.data, *storage.scale
    if isinstance(storage, Machine):
        return "machine", storage.semiring, storage.data
    if isinstance(storage, Sparse):
        return "sparse", storage.shape[1], storage.starts, storage.columns, pack(storage.values)
    return "boxed", storage.semiring, storage.shape, Boxed.of(storage).cells(), storage.is_sparse


def unpack(kind: str, *fields: Any) -> Any:
    if kind == "dense":
        semiring, data, *scale = fields
        return EXACT.get(semiring, Dense)(semiring, data, Scale(*scale))
    if kind == "machine":
        return machine_storage(*fields)
    if kind == "sparse":
        width, starts, columns, values = fields
        return Sparse(width, starts, columns, unpack(*values))
    return Boxed(*fields).tidy()
