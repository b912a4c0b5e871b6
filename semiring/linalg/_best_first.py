"""Dijkstra's search, for a large sparse matrix in which no arc makes a path better."""

from __future__ import annotations

import heapq
from typing import Any

from semiring.matrix.matrix import Matrix
from semiring.matrix.vector import Vector
from semiring.protocols import S
from semiring.scalars.base import OrderedScalar
from semiring.scalars.tropical import Tropical


def never_gains(A: Matrix[S]) -> bool:
    """Whether the order of the numbers is total, and no entry is above the semiring's one."""
    if not issubclass(A.semiring, OrderedScalar) or issubclass(A.semiring, Tropical):
        return False
    one = A.semiring.one()
    return A.sum() + one == one


def best_first(A: Matrix[Any], b: Vector[Any]) -> Vector[Any]:
    """A* ⊗ b."""
    tails, heads, weights = A.entries()
    into: list[list[tuple[int, Any]]] = [[] for _ in range(len(A))]
    for tail, head, weight in zip(tails.tolist(), heads.tolist(), weights, strict=True):
        into[head].append((tail, weight))
    x, sign = list(b), A.semiring._sign
    is_final = [False] * len(x)
    queue = sorted((-sign * x[node]._value, node) for node in b.filled_rows().nonzero()[0].tolist())
    while queue:
        _, node = heapq.heappop(queue)
        if is_final[node]:
            continue
        is_final[node] = True
        for tail, weight in into[node]:
            if not is_final[tail] and not (offer := weight * x[node]) <= x[tail]:
                x[tail] = offer
                heapq.heappush(queue, (-sign * offer._value, tail))
    return Vector(A.semiring, x)
