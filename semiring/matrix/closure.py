"""Closures by elimination, for any semiring with a scalar star.

This is the Floyd–Warshall–Kleene algorithm with blocks of nodes as pivots, so that nearly all of
its work is matrix products.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Generic, Self

from semiring._storage.base import Storage
from semiring._storage.boxed import Boxed
from semiring._storage.entrywise import scale
from semiring._storage.operations import add, identity, multiply
from semiring._symbolic.conditions import TRUE, Condition
from semiring._symbolic.expressions import read_assumption
from semiring.errors import (
    CycleError,
    FormulaLimitError,
    SemiringTypeError,
    SemiringValueError,
    UndecidableError,
    route,
)
from semiring.games.graph import oriented_graph
from semiring.games.values import best_cycle
from semiring.matrix.blocks import StarBlock
from semiring.matrix.elimination import Row, eliminate_rows
from semiring.matrix.inverses import inverse_of
from semiring.protocols import S, Starred, StarSemiring
from semiring.scalars.base import ordered_star
from semiring.scalars.contents import expressions_in
from semiring.scalars.derived import entry_text, layers
from semiring.scalars.ring import Ring
from semiring.scalars.tropical import Tropical

_ALL = slice(None)
_BLOCKS = (256, 32, 1)


class PivotError(Exception):
    """The star of a pivot diverges, while the nodes before it have a closure."""

    def __init__(self, node: int, pivot: Any) -> None:
        self.node, self.pivot = node, pivot


def plus(matrix: Storage[Any], assuming: Condition) -> Storage[Any]:
    try:
        return eliminate(matrix.densified(), assuming)
    except PivotError as error:
        if issubclass(matrix.semiring, Ring):  # In a field, another order of pivots may serve.
            with suppress(SemiringValueError):
                negated = scale(matrix, matrix.semiring(-1), on_left=True)
                star = inverse_of(add(identity(matrix.semiring, matrix.shape[0]), negated))
                return multiply(matrix, star).densified()
        raise divergence(matrix, offending_cycle(matrix, error.node, assuming), error) from None


def read_assuming(given: object, *storages: Storage[S]) -> Condition:
    if given is None:
        return TRUE
    semiring = storages[0].semiring
    if not all(issubclass(each, Tropical | StarBlock) for each in layers(semiring)):
        raise SemiringTypeError(f"`assuming` is for MaxPlus and MinPlus, not {semiring.__name__}")
    return read_assumption(
        given, expressions_in([x.rows for x in storages if isinstance(x, Boxed)])
    )


def where(storage: Storage[Any], assuming: Condition) -> Storage[Any]:
    """Without the terms that are needed only where the condition fails."""
    if assuming == TRUE or not isinstance(storage, Boxed):
        return storage
    return storage.mapped(lambda entry: entry._where(assuming))


def eliminate(
    paths: Storage[Starred], assuming: Condition, first: int = 0, keep: bool = True
) -> Storage[Starred]:
    """Let paths pass through each block of nodes in turn. The rows are the nodes from `first` on.

    Further columns are destinations. Without `keep`, only those are returned, which saves work.
    """
    size = paths.shape[0]
    step = next((block for block in _BLOCKS if block < size), 1)
    for low in range(0, size, step):
        count = min(step, size - low)
        rows = slice(low, low + count)
        into = paths.take(_ALL, rows if keep else slice(count))
        paths = paths if keep else paths.take(_ALL, slice(count, None))
        out_of = paths.take(rows, _ALL)
        if count > 1:
            within = eliminate(into.take(rows, _ALL), assuming, first + low)
            out_of = add(out_of, multiply(within, out_of))
        elif (
            loops := pivot_star(into.item(low, 0), first + low, assuming)
        ) != paths.semiring.one():
            out_of = scale(out_of, loops, on_left=True)
        paths = add(paths, multiply(into, out_of))
    return paths


def pivot_star(pivot: Any, node: int, assuming: Condition) -> Any:
    try:
        if isinstance(pivot, StarBlock | Tropical):
            return pivot._star(assuming)
        return pivot.star() if hasattr(pivot, "star") else ordered_star(pivot)
    except UndecidableError as error:
        if not isinstance(pivot, Tropical):  # A block's own closure has given the advice.
            raise
        raise UndecidableError(f"{error}; say with `assuming=` where no cycle gains") from None
    except FormulaLimitError:
        raise
    except (ValueError, ArithmeticError):
        raise PivotError(node, pivot) from None


def divergence(
    matrix: Storage[Starred], cycle: list[int], error: PivotError | None = None
) -> CycleError:
    weight = matrix.semiring.one()
    for tail, head in zip(cycle, cycle[1:] + cycle[:1], strict=True):
        weight = weight * matrix.item(tail, head)
    shown = f"{route([node + 1 for node in cycle])} (rows counted from 1)"
    cause = f" on the cycle {shown}, of weight {entry_text(weight)}"
    if error and _converges(weight):
        cause = (
            f": the returns to node {error.node + 1} add up to {entry_text(error.pivot)}; "
            f"one of them is {shown}"
        )
    return CycleError(f"the closure diverges{cause}", tuple(cycle))


def _converges(weight: StarSemiring) -> bool:
    try:
        weight.star()
    except (ValueError, ArithmeticError):
        return False
    return True


def offending_cycle(matrix: Storage[Starred], pivot: int, assuming: Condition) -> list[int]:
    """A cycle to blame. Where ⊕ adds cycles up instead of picking one, it is one of several."""
    leading: Storage[Any] = matrix.take(slice(pivot + 1), slice(pivot + 1))
    if issubclass(matrix.semiring, Tropical) and not isinstance(leading, Boxed):
        best = best_cycle(oriented_graph(leading, "a closure"))
        assert best is not None  # A diverging pivot lies on a cycle.
        return best.nodes
    rows = dict(enumerate(Boxed.of(leading).rows))
    return diverging_cycle(rows, assuming, in_order=True)


def diverging_cycle(rows: dict[int, Row], assuming: Condition, *, in_order: bool) -> list[int]:
    """Eliminate again, over weights that remember a walk."""

    def star(loops: _Walk[Any], node: int) -> _Walk[Any]:
        try:
            return _Walk(pivot_star(loops.weight, node, assuming), ())
        except PivotError:
            raise PivotError(node, loops) from None

    walks = {i: {j: _Walk(x, (i,)) for j, x in row.items()} for i, row in rows.items()}
    try:
        eliminate_rows(walks, star, in_order=in_order)
    except PivotError as error:
        return _without_detours(error.pivot.nodes)
    return [max(rows)]  # Floats may round another way the second time.


@dataclass(frozen=True)
class _Walk(Generic[S]):
    weight: S
    nodes: tuple[int, ...]

    def __add__(self, other: Self) -> _Walk[S]:
        total = self.weight + other.weight
        replaced = total == other.weight and total != self.weight
        return _Walk(total, other.nodes if replaced else self.nodes)

    def __mul__(self, other: Self) -> _Walk[S]:
        return _Walk(self.weight * other.weight, self.nodes + other.nodes)


def _without_detours(walk: tuple[int, ...]) -> list[int]:
    places: dict[int, None] = {}
    for node in walk:
        while node in places:
            places.popitem()
        places[node] = None
    cycle = list(places)
    first = cycle.index(min(cycle))
    return cycle[first:] + cycle[:first]
