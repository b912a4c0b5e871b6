"""Similar forms of a square matrix: by irreducible classes, and scaled along a spanning forest."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Generic

import numpy as np

from semiring._runtime.arrays import Array
from semiring._storage.boxed import Boxed
from semiring.games.graph import pattern
from semiring.linalg._operands import square_matrix
from semiring.matrix.display import Record
from semiring.matrix.matrix import Matrix
from semiring.protocols import S
from semiring.scalars.tropical import T


@dataclass(frozen=True)
class FrobeniusForm(Record, Generic[S]):
    """A matrix with its nodes reordered by class.

    Attributes:
        matrix: `A[permutation, permutation]`, block lower triangular with irreducible blocks on
            the diagonal.
        permutation: The nodes in their new order.
        classes: The nodes of each diagonal block.
    """

    matrix: Matrix[S]
    permutation: tuple[int, ...]
    classes: tuple[tuple[int, ...], ...]


def is_irreducible(A: Matrix[S]) -> bool:
    """Whether every node reaches every other. Any 1×1 matrix is irreducible."""
    return len(pattern(square_matrix(A, "is_irreducible")._storage).components.ends) == 1


def frobenius_normal_form(A: Matrix[S]) -> FrobeniusForm[S]:
    """Reorder the nodes so that no arc leads from a class into a later one.

    >>> from semiring import MaxPlus
    >>> frobenius_normal_form(Matrix(MaxPlus, [[1, 2], ["-inf", 3]])).classes
    ((1,), (0,))
    """
    labels = pattern(square_matrix(A, "frobenius_normal_form")._storage).components.labels
    classes = groups(np.arange(len(A)), labels)
    order = [node for members in classes for node in members]
    return FrobeniusForm(A[order, order], tuple(order), classes)


def groups(nodes: Array, labels: Array) -> tuple[tuple[int, ...], ...]:
    """The nodes with each label, in the order of the labels."""
    order = np.argsort(labels, kind="stable")
    cuts = np.flatnonzero(np.diff(labels[order], prepend=-1, append=-1)).tolist()
    listed = nodes[order].tolist()
    return tuple(tuple(listed[low:high]) for low, high in pairwise(cuts))


def balanced(A: Matrix[T]) -> Matrix[T]:
    """D ⊗ A ⊗ D⁻¹, for a diagonal D that puts 0 on the arcs of a spanning forest."""
    arcs = Boxed.of(A._storage).cells()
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
