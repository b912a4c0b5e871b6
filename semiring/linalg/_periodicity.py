"""When and how the powers of a tropical matrix start to repeat."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from itertools import pairwise

import numpy as np
import sympy

from semiring._symbolic import printing
from semiring.errors import LimitError, UndecidableError, brief
from semiring.games.graph import Graph, pattern
from semiring.games.values import best_cycle
from semiring.linalg._operands import holds_symbols, square_matrix, tropical_matrix
from semiring.linalg._spectral import Spectrum, cyclicity
from semiring.linalg._structure import balanced
from semiring.matrix.display import Record
from semiring.matrix.matrix import Matrix
from semiring.scalars.tropical import T

_MOST_ENTRIES = 1 << 26
# A term of a sparse product takes about so many times as long as one of a dense product.
_SPARSE_COST = 64


@dataclass(frozen=True)
class Periodicity(Record):
    """Aᵏ⁺ᵖ = pλ ⊗ Aᵏ for all k from T on.

    Attributes:
        transient: The least such T, from 0 up.
        period: The least such p, which is the cyclicity of the critical graph.
        rate: λ, the best cycle mean. With no cycle it is the semiring's zero, the period is 1,
            and the transient is the first power that holds only that zero.
    """

    transient: int
    period: int
    rate: sympy.Expr


def periodicity(A: Matrix[T]) -> Periodicity | None:
    """How the powers of A settle, or None if two classes with cycles differ in their best mean.

    The number of matrix products grows with the logarithms of the transient and the period.

    Raises:
        UndecidableError: A has a cycle, and symbols that no constant or diagonal similarity
            takes out.
        LimitError: A is sparse, and its powers fill up past 2²⁶ entries.

    >>> from semiring import MaxPlus
    >>> periodicity(Matrix(MaxPlus, [[0, -10**15], [0, -1]]))
    Periodicity(transient=1000000000000000, period=1, rate=0)
    """
    A = square_matrix(tropical_matrix(A, "periodicity"), "periodicity")
    if holds_symbols(A):
        return _with_symbols(A)
    spectrum = Spectrum(A, "periodicity")
    rates = spectrum.means[1:]
    if not rates:
        return _without_cycles(A, spectrum.graph)
    if len(rates) > 1:
        return None
    period = cyclicity(spectrum.best_cycles())
    return Periodicity(_transient(A.scale(rates[0].inverse()), period), period, rates[0].value)


def _without_cycles(A: Matrix[T], graph: Graph) -> Periodicity:
    """The powers vanish after the longest path."""
    nodes_ahead = np.zeros(graph.size, np.int64)
    for node in graph.components.order.tolist():
        heads = graph.heads[graph.starts[node] : graph.starts[node + 1]]
        nodes_ahead[node] = 1 + nodes_ahead[heads].max(initial=0)
    return Periodicity(int(nodes_ahead.max(initial=0)), 1, A.semiring.zero().value)


def _with_symbols(A: Matrix[T]) -> Periodicity | None:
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


def _transient(B: Matrix[T], period: int) -> int:
    """The least k with Bᵏ⁺ᵖ = Bᵏ. Once that holds it holds for good, so bisection finds k."""
    squares = [B]

    def square(place: int) -> Matrix[T]:
        """B to the power 2^place."""
        while len(squares) <= place:
            squares.append(_product(squares[-1], squares[-1]))
        return squares[place]

    digits = [place for place in range(period.bit_length()) if period >> place & 1]
    shift = reduce(_product, map(square, digits))

    def is_settled(power: Matrix[T]) -> bool:
        # Unlike `==`, this raises where two constants cannot be told apart.
        return power <= _product(power, shift) <= power

    last, power = 0, Matrix.identity(B.semiring, len(B), sparse=True)
    if is_settled(power):
        return 0
    places = 0
    while not is_settled(square(places)):
        places += 1
    for place in reversed(range(places)):
        later = _product(power, square(place))
        if not is_settled(later):
            last, power = last + 2**place, later
    return last + 1


def _product(left: Matrix[T], right: Matrix[T]) -> Matrix[T]:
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
