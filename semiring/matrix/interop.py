"""To scipy and networkx, which are imported on first need."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from semiring._runtime.arrays import Array
from semiring._runtime.interrupts import uninterrupted

if TYPE_CHECKING:
    import networkx
    import scipy.sparse


def csr_array(
    shape: tuple[int, int], rows: Array, columns: Array, values: Array
) -> scipy.sparse.csr_array:
    with uninterrupted():
        import scipy.sparse

    return scipy.sparse.csr_array((values, (rows, columns)), shape=shape)


def digraph(
    order: int, triples: Iterable[tuple[int, int, object]], weight: str
) -> networkx.DiGraph[int]:
    try:
        with uninterrupted():
            import networkx
    except ImportError:
        raise ImportError("to_networkx needs networkx: pip install networkx") from None

    graph: networkx.DiGraph[int] = networkx.DiGraph()
    graph.add_nodes_from(range(order))
    graph.add_edges_from((tail, head, {weight: value}) for tail, head, value in triples)
    return graph
