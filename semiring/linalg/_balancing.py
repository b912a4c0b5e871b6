"""Scalings that take the symbols out of a matrix, where any scaling can."""

from __future__ import annotations

from semiring.matrix.matrix import Matrix
from semiring.scalars.tropical import T


def holds_symbols(A: Matrix[T]) -> bool:
    return any(x.free_symbols for x in A.expressions())


def balanced(A: Matrix[T]) -> Matrix[T]:
    """D ⊗ A ⊗ D⁻¹, for a diagonal D that puts 0 on the arcs of a spanning forest."""
    rows, columns, values = A.entries()
    arcs = list(zip(rows.tolist(), columns.tolist(), values, strict=True))
    links: list[list[tuple[int, T]]] = [[] for _ in range(len(A))]
    for i, j, weight in arcs:
        links[i].append((j, weight))
        links[j].append((i, weight.inverse()))
    level: dict[int, T] = {}
    for root in range(len(A)):
        if root in level:
            continue
        level[root], queue = A.semiring.one(), [root]
        for node in queue:
            for other, weight in links[node]:
                if other not in level:
                    level[other] = level[node] * weight
                    queue.append(other)
    scaled = [(i, j, level[i] * weight / level[j]) for i, j, weight in arcs]
    return Matrix.from_triples(A.semiring, A.shape, scaled)
