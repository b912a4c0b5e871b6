"""When and how the powers of a matrix start to repeat."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np

from semiring._symbolic import printing
from semiring.errors import LimitError, UndecidableError, brief
from semiring.games.graph import Graph, pattern
from semiring.games.values import best_cycle
from semiring.linalg._operands import holds_symbols, square_matrix
from semiring.linalg._spectral import Spectrum, cyclicity
from semiring.linalg._structure import balanced
from semiring.matrix.display import Record
from semiring.matrix.matrix import Matrix
from semiring.protocols import Radicable
from semiring.scalars.base import unwrapped
from semiring.scalars.max_times import have_grown_long
from semiring.scalars.tropical import Tropical

_MOST_ENTRIES = 1 << 26
# A term of a sparse product takes about so many times as long as one of a dense product.
_SPARSE_COST = 64
_MOST_SQUARINGS = 16


@dataclass(frozen=True)
class Periodicity(Record):
    """Aᵏ⁺ᵖ = pλ ⊗ Aᵏ for all k from T on.

    Attributes:
        transient: The least such T, from 0 up.
        period: The least such p, which is the cyclicity of the critical graph.
        rate: λ, the best cycle mean. With no cycle it is the semiring's zero, the period is 1,
            and the transient is the first power that holds only that zero. For an orbit it is the
            vector of cycle times.
    """

    transient: int
    period: int
    rate: Any


def periodicity(A: Matrix[Radicable]) -> Periodicity | None:
    """How the powers of A settle, or None if two classes with cycles differ in their best mean.

    The number of matrix products grows with the logarithms of the transient and the period.

    Raises:
        UndecidableError: A has a cycle, and symbols that no constant or diagonal similarity
            takes out.
        LimitError: A is sparse, and its powers fill up past 2²⁶ entries. Or it is not tropical,
            and has not settled by the power 2¹⁶.

    >>> from semiring import MaxPlus
    >>> periodicity(Matrix(MaxPlus, [[0, -10**15], [0, -1]]))
    Periodicity(transient=1000000000000000, period=1, rate=0)
    """
    A = square_matrix(A, "periodicity")
    if issubclass(A.semiring, Tropical) and holds_symbols(A):
        return _with_symbols(A)
    spectrum = Spectrum(A, "periodicity")
    rates = spectrum.means[1:]
    if not rates:
        return _without_cycles(A, spectrum.graph)
    if len(rates) > 1:
        return None
    period = cyclicity(spectrum.best_cycles())
    return Periodicity(_transient(A.scale(rates[0].inverse()), period), period, unwrapped(rates[0]))


def _without_cycles(A: Matrix[Radicable], graph: Graph) -> Periodicity:
    """The powers vanish after the longest path."""
    nodes_ahead = np.zeros(graph.size, np.int64)
    for node in graph.components.order.tolist():
        heads = graph.heads[graph.starts[node] : graph.starts[node + 1]]
        nodes_ahead[node] = 1 + nodes_ahead[heads].max(initial=0)
    return Periodicity(int(nodes_ahead.max(initial=0)), 1, unwrapped(A.semiring.zero()))


def _with_symbols(A: Matrix[Any]) -> Periodicity | None:
    """A constant moves only the rate, and a diagonal similarity changes nothing."""
    graph = pattern(A._storage)
    cycle = best_cycle(graph)  # Any will do.
    if cycle is None:
        return _without_cycles(A, graph)
    weights = (A[arc] for arc in pairwise([*cycle.nodes, cycle.nodes[0]]))
    mean = math.prod(weights, start=A.semiring.one()) ** Fraction(1, len(cycle.nodes))
    plain = balanced(A.scale(mean.inverse()))
    if left := [x for x in plain.expressions() if x.free_symbols]:
        raise UndecidableError(
            f"cannot decide the periodicity without the value of {brief(printing.text(left[0]))}: "
            "put values in with subs()"
        )
    found = periodicity(plain)
    return found and replace(found, rate=(mean * A.semiring(found.rate)).value)


def _transient(B: Matrix[Radicable], period: int) -> int:
    """The least k with Bᵏ⁺ᵖ = Bᵏ. Once that holds it holds for good, so bisection finds k."""
    squares = [B]

    def square(place: int) -> Matrix[Radicable]:
        """B to the power 2^place."""
        while len(squares) <= place:
            if have_grown_long(B.semiring, squares[-1].entries()[2]):
                raise LimitError("gave up: the powers have numbers of over 2¹⁴ bits")
            squares.append(_product(squares[-1], squares[-1]))
        return squares[place]

    digits = [place for place in range(period.bit_length()) if period >> place & 1]
    shift = reduce(_product, map(square, digits))

    def is_settled(power: Matrix[Radicable]) -> bool:
        # Unlike `==`, this raises where two constants cannot be told apart.
        return power <= _product(power, shift) <= power

    last, power = 0, Matrix.identity(B.semiring, len(B), sparse=True)
    if is_settled(power):
        return 0
    places = 0
    while not is_settled(square(places)):
        places += 1
        if places > _MOST_SQUARINGS and not issubclass(B.semiring, Tropical):
            raise LimitError(
                f"gave up: the powers have not settled by the {2**_MOST_SQUARINGS:,}th, and over "
                f"{B.semiring.__name__} they need never do so unless its order is Archimedean"
            )
    for place in reversed(range(places)):
        later = _product(power, square(place))
        if not is_settled(later):
            last, power = last + 2**place, later
    return last + 1


def _product(left: Matrix[Radicable], right: Matrix[Radicable]) -> Matrix[Radicable]:
    """Sparse factors give way to dense ones once they have filled up."""
    if not (left.is_sparse and right.is_sparse):
        return left @ right
    order = len(left)
    terms = int(np.bincount(right.entries()[0], minlength=order)[left.entries()[1]].sum())
    if min(terms, order**2) > _MOST_ENTRIES:
        raise LimitError(
            f"gave up: the powers of {left._describe()} may fill over {_MOST_ENTRIES:,} entries; "
            "critical_graph gives the rate and the period without them"
        )
    return left.to_dense() @ right.to_dense() if terms * _SPARSE_COST > order**3 else left @ right
