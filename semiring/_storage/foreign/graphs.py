"""Graphs of networkx, and lists of arcs."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from numbers import Number
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from semiring._storage.foreign.grids import (
    Indices,
    Values,
    as_list,
    is_array,
    marks_absence,
    records,
)
from semiring.errors import SemiringTypeError, SemiringValueError, brief, warn

Weight: TypeAlias = str | Callable[[Any, Any, dict[str, Any]], object] | None
"""An edge attribute's name, a function of (tail, head, attributes), or None for no weights."""


def edges(graph: Any, weight: Weight, default: object) -> Iterator[tuple[int, int, object]]:
    """(tail, head, value), with the nodes numbered in the graph's order.

    An undirected edge leads both ways. As in networkx, a function hides an edge by giving None.
    """
    if not hasattr(graph, "is_directed"):
        raise SemiringTypeError(f"expected a networkx graph, not {type(graph).__name__}")
    if weight is not None and not callable(weight):
        require_attribute(graph, weight, usual="weight")
    index = {node: i for i, node in enumerate(graph)}
    for tail, head, attributes in graph.edges(data=True):
        one_way = graph.is_directed() or tail == head
        for start, end in [(tail, head)] if one_way else [(tail, head), (head, tail)]:
            if not callable(weight):
                yield index[start], index[end], attributes.get(weight, default)
            elif (value := weight(start, end, attributes)) is not None:
                yield index[start], index[end], value


def require_attribute(graph: Any, name: str, usual: str) -> None:
    """Refuse a name that no edge has. Only the `usual` one may be missing altogether."""
    found = {key for *_, attributes in graph.edges(data=True) for key in attributes}
    if name in found or not graph.number_of_edges():
        return
    listed = brief(", ".join(sorted(map(str, found))), 80) or "none"
    message = f"no edge has the attribute `{brief(name)}`; the edges have {listed}"
    if name != usual:
        raise SemiringValueError(message)
    if found:
        warn(f"{message}. Name one of those, or pass None")


class Arcs(NamedTuple):
    """`tails` and `heads` index `labels`. `delays` is None where none was given."""

    labels: NDArray[np.object_ | np.integer]
    tails: Indices
    heads: Indices
    weights: Values
    delays: Values | None


def read_arcs(given: object, fields: str = "(tail, head, weight, delay)") -> Arcs:
    """Arcs with any hashable nodes. A delay that is left out is 1."""
    if type(given) is np.ndarray and given.dtype.kind in "iu" and given.shape[1:] in ((3,), (4,)):
        _warn_if_square(given, given)
        return _from_integers(given)
    if not (hasattr(given, "__iter__") or is_array(given)):
        raise SemiringTypeError(f"expected a Matrix or a list of arcs, not {type(given).__name__}")
    arcs = records(given, "a graph", "arcs")
    index: dict[Hashable, int] = {}
    nodes, weights, delays = [], [], []
    for k, arc in enumerate(arcs):
        try:
            items = arc if type(arc) is tuple else as_list(arc, "an arc")
            tail, head, weight, delay = (*items, 1) if len(items) == 3 else items
            nodes += [index.setdefault(tail, len(index)), index.setdefault(head, len(index))]
        except (TypeError, ValueError):
            raise SemiringValueError(f"arc {k + 1} is not {fields}: `{brief(arc)}`") from None
        weights.append(weight)
        delays.append(delay)
    for node, place in index.items():
        if marks_absence(type(node)) or type(node).__name__ == "NAType" or node != node:
            raise SemiringValueError(f"arc {nodes.index(place) // 2 + 1} lacks one of its nodes")
    _warn_if_square(given, arcs)
    tails, heads = np.array(nodes, np.int64).reshape(-1, 2).T
    return Arcs(np.fromiter(index, object, len(index)), tails, heads, weights, delays)


def _from_integers(arcs: NDArray[np.integer]) -> Arcs:
    ends = arcs[:, :2]
    if ends.size and ends.min() >= 0 and int(ends.max()) < 2 * ends.size:
        labels, ends = np.arange(int(ends.max()) + 1), ends.astype(np.int64)
    else:
        labels, ends = np.unique(ends, return_inverse=True)
    tails, heads = ends.reshape(-1, 2).T
    return Arcs(labels, tails, heads, arcs[:, 2], arcs[:, 3] if arcs.shape[1] == 4 else None)


def _warn_if_square(given: object, arcs: Any) -> None:
    """Three or four rows of as many numbers are arcs here, but may have been meant as a matrix."""
    size = len(arcs)
    if size not in (3, 4) or any(isinstance(arc, tuple) or len(arc) != size for arc in arcs):
        return
    if all(isinstance(node, Number) for arc in arcs for node in list(arc)[:2]):
        warn(
            f"this {size}×{size} {type(given).__name__} is read as {size} arcs, one a row. For a "
            "matrix, pass Matrix(MaxPlus, rows); for arcs without this warning, a list of tuples"
        )
