"""The way out to other libraries: scipy and networkx on first need, and no ordinary arithmetic."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable
from types import FrameType
from typing import TYPE_CHECKING

from semiring._runtime.arrays import Array
from semiring._runtime.interrupts import uninterrupted
from semiring.errors import SemiringTypeError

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


_LIBRARIES = ("numpy", "pandas", "scipy")
_ARITHMETIC = re.compile(r"(?:__[ri]?)?(?:add|sub|mul|multiply|matmul|truediv|pow|dot)(?:__)?")


def refuse_arithmetic() -> None:
    """Called from `__array__`: raise if the array is wanted for another library's operator.

    Data frames, masked arrays and scipy.sparse convert an operand without offering it the
    operation first, so the callers on the stack are the only sign.
    """
    frame: FrameType | None = sys._getframe(2)
    while frame and (library := frame.f_globals.get("__name__", "").split(".")[0]) in _LIBRARIES:
        if _ARITHMETIC.fullmatch(frame.f_code.co_name):
            raise SemiringTypeError(
                f"{library} does not know semirings: wrap its operand in Matrix(...) or "
                "Vector(...), or ask for plain numbers with to_numpy()"
            )
        frame = frame.f_back
