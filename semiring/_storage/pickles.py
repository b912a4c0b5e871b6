"""A storage as plain tuples, so that a pickle names no private class."""

from __future__ import annotations

from typing import Any

from semiring._storage.base import Storage
from semiring._storage.boxed import Boxed
from semiring._storage.dense import Dense, Scale
from semiring._storage.sparse import Sparse


def pack(storage: Storage[Any]) -> tuple[Any, ...]:
    if isinstance(storage, Dense):
        return "dense", storage.semiring, storage.data, *storage.scale
    if isinstance(storage, Sparse):
        return "sparse", storage.shape[1], storage.starts, storage.columns, pack(storage.values)
    return "boxed", storage.semiring, storage.shape, Boxed.of(storage).cells(), storage.is_sparse


def unpack(kind: str, *fields: Any) -> Any:
    if kind == "dense":
        semiring, data, *scale = fields
        return Dense(semiring, data, Scale(*scale))
    if kind == "sparse":
        width, starts, columns, values = fields
        return Sparse(width, starts, columns, unpack(*values))
    return Boxed(*fields)
