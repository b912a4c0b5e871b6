"""New maps from old ones, by stacking their parts. No matrix is multiplied out, or even copied.

A part reads the nodes from `first` on. So a whole map can be moved by raising those numbers. It
then takes its argument from the nodes that stand just before its inner ones.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from bipartite._arguments import Entries, TropicalMatrix, is_max_plus
from bipartite._arrays import Array
from bipartite.errors import FormulaLimitError
from bipartite.systems.game import Part
from bipartite.systems.terms import Choice, Constant, Term, plain, shifted
from semiring import Matrix, MaxPlus, MinPlus, Vector

Parts: TypeAlias = Sequence[Part]
MOST_LAYERS = 100_000


class Layers(NamedTuple):
    """A system's `parts`, split into those of the variables and those of the inner nodes."""

    outer: Parts
    inner: Parts


def identity(size: int) -> Layers:
    return Layers([Part(Matrix.identity(MaxPlus, size, sparse=True), 0)], [])


def composed(first: Layers, then: Layers) -> Layers:
    """x ↦ then(first(x)). The variables of `first` become inner nodes, which `then` reads."""
    before = [*first.inner, *first.outer]
    shift = _height(before)
    return Layers(_moved(then.outer, shift), before + _moved(then.inner, shift))


def power(layers: Layers, exponent: int) -> Layers:
    count = exponent * (len(layers.outer) + len(layers.inner))
    if count > MOST_LAYERS:
        raise FormulaLimitError(
            f"the power would have {count:,} layers of matrices, and the limit is {MOST_LAYERS:,}"
        )
    result = identity(_height(layers.outer)) if exponent == 0 else layers
    for bit in f"{exponent:b}"[1:]:
        result = composed(result, result)
        result = composed(result, layers) if bit == "1" else result
    return result


def best_of(left: Layers, right: Layers, is_max: bool) -> Layers:
    """The entrywise maximum or minimum. `right` takes its argument from a copy of the variables."""
    size, inner = _height(left.outer), [*left.inner, *left.outer]
    ours = _height(inner)
    inner += identity(size).outer
    inner += _moved([*right.inner, *right.outer], _height(inner))
    rows, theirs = np.arange(size), _height(inner)
    columns = np.append(rows, rows + theirs - ours)
    entries = (size, theirs - ours + size), np.tile(rows, 2), columns, np.zeros(2 * size, int)
    return Layers([Part(tropical_matrix(is_max, *entries), ours)], inner)


def negative(matrix: TropicalMatrix) -> TropicalMatrix:
    """−A, in the other semiring."""
    return matrix.conjugate().T


def dual(layers: Layers) -> Layers:
    return Layers(*([Part(negative(A), first) for A, first in parts] for parts in layers))


def _moved(parts: Parts, shift: int) -> list[Part]:
    return [Part(matrix, first + shift) for matrix, first in parts]


def _height(parts: Parts) -> int:
    return sum(len(part.matrix) for part in parts)


def terms_of(parts: Parts, size: int) -> list[Term]:
    """The term of each variable, as a tree."""
    choices = [Choice(is_max_plus(A), []) for A, _ in parts for _ in range(len(A))]

    def simplest(node: int, constant: Constant) -> Term:
        """A choice of one term is that term."""
        terms = choices[node].terms
        return shifted(terms[0], constant) if len(terms) == 1 else Term(choices[node], constant)

    tops = accumulate((len(part.matrix) for part in parts), initial=0)
    # Inner nodes come first, because the variables' rows read them.
    placed = sorted(zip(tops, parts, strict=False), key=lambda item: item[0] < size)
    for top, (matrix, first) in placed:
        for i, j, value in matrix.triples():
            node, constant = first + j, plain(value)
            choices[top + i].terms.append((Term if node < size else simplest)(node, constant))
    return [simplest(node, 0) for node in range(size)]


def tropical_matrix(
    is_max: bool, shape: tuple[int, int], rows: Array, columns: Array, values: Entries
) -> TropicalMatrix:
    """A sparse max-plus or min-plus matrix of finite entries. Repeats combine by ⊕."""
    semiring: type[Any] = MaxPlus if is_max else MinPlus
    values = values.cast(semiring) if isinstance(values, Vector) else values
    return Matrix.from_entries(semiring, shape, rows, columns, values)


def like(
    matrix: TropicalMatrix, shape: tuple[int, int], rows: Array, columns: Array, values: Entries
) -> TropicalMatrix:
    """Other entries in the same semiring, and sparse if that matrix is."""
    built = tropical_matrix(is_max_plus(matrix), shape, rows, columns, values)
    return built if matrix.is_sparse else built.to_dense()
