"""Best assignments of rows to columns, and the tropical determinant."""

from __future__ import annotations

import math
import random
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from itertools import combinations, islice
from typing import Any, Generic, NamedTuple, TypeVar, overload

import numpy as np
import sympy

from semiring._kernels.assignment import cheapest_assignment
from semiring._kernels.matching import match_rows
from semiring._runtime.arrays import Array
from semiring._runtime.integers import PAIR_LIMIT
from semiring._runtime.progress import report
from semiring._storage.boxed import Boxed
from semiring._storage.dense import Dense
from semiring._symbolic.arithmetic import too_large
from semiring._symbolic.expressions import to_expression
from semiring._symbolic.reals import Real
from semiring.errors import LimitError, SemiringValueError, brief
from semiring.games.formulas import MOST_TERMS, best_of, place_of
from semiring.linalg._operands import exact_matrix, holds_symbols, square_matrix
from semiring.matrix.display import Record
from semiring.matrix.matrix import Matrix
from semiring.matrix.vector import Vector
from semiring.polynomial.polynomial import Polynomial
from semiring.protocols import Ordered, OrderedSemifield, S, is_ordered
from semiring.scalars.base import NumberScalar, Scalar, unwrapped
from semiring.scalars.boolean import Boolean
from semiring.scalars.complete import Complete
from semiring.scalars.groups import Additive, IncomparableError
from semiring.scalars.max_min import MaxMin
from semiring.scalars.ring import Ring
from semiring.scalars.tropical import Tropical

_MOST_PRODUCTS = 1 << 19
_ROUNDS = 128

Valued = TypeVar("Valued", bound=NumberScalar)
Value = TypeVar("Value", covariant=True)
Assignable = TypeVar("Assignable", bound=OrderedSemifield | MaxMin)


@dataclass(frozen=True)
class Assignment(Record, Generic[Ordered]):
    """The best way to pair rows with columns.

    Attributes:
        weight: The ⊗ of the pairs' entries, a scalar.
        pairs: Each is (row, column), in the order of the rows.
    """

    weight: Ordered
    pairs: tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Permanent(Record, Generic[Value]):
    """The ⊕ of the weights of all assignments of rows to columns.

    Attributes:
        value: The best weight, or the semiring's zero if every permutation meets a zero. It is a
            scalar's `value`, or the scalar if it has none.
        permutation: The column of each row, or None in that case. It is also None if no one
            assignment is best: if that depends on symbols, or the semiring has no order.
    """

    value: Value
    permutation: tuple[int, ...] | None


class _Choice(NamedTuple, Generic[S]):
    """The ⊕ of some assignments, and the columns of one that has this weight, if any has."""

    weight: S
    columns: tuple[int, ...] | None

    def extended(self, column: int, entry: S) -> _Choice[S]:
        columns = None if self.columns is None else (*self.columns, column)
        return _Choice(self.weight * entry, columns)

    def joined(self, other: _Choice[S]) -> _Choice[S]:
        total = self.weight + other.weight
        best = (x.columns for x in (self, other) if x.columns is not None and x.weight == total)
        return _Choice(total, next(best, None))


@overload
def permanent(A: Matrix[Valued]) -> Permanent[sympy.Expr]: ...
@overload
def permanent(A: Matrix[Polynomial[S]]) -> Permanent[Polynomial[S]]: ...
@overload
def permanent(A: Matrix[S]) -> Permanent[object]: ...
def permanent(A: Matrix[Any]) -> Permanent[object]:
    """The tropical determinant: the ⊕ over all permutations p of the ⊗ of A[i, p(i)].

    Entries of different rows and columns must commute. In `MaxMin` and in a totally ordered
    semifield it needs cubic time on a dense copy. Otherwise a full matrix past the order 16 is a
    `LimitError`.

    >>> from semiring import MaxPlus
    >>> permanent(Matrix(MaxPlus, [[1, 5], [3, 4]]))
    Permanent(value=8, permutation=(1, 0))
    """
    A = square_matrix(A, "permanent")
    semiring = A.semiring
    if issubclass(semiring, Tropical) and holds_symbols(A):
        return _formula(A)
    is_semifield = is_ordered(semiring) and hasattr(semiring, "inverse")
    if is_semifield or semiring is MaxMin:
        total, columns = _best_choice(A)
    else:
        total, columns = _expansion(A).weight, None
    return Permanent(unwrapped(total), columns)


def _expansion(A: Matrix[S], *, with_columns: bool = False) -> _Choice[S]:
    """Expand along the rows in turn, with one sum for each set of columns that they have taken."""
    entries = Boxed.of(A._storage).rows
    steps = _steps(entries, is_square=A.shape[0] == A.shape[1])
    _require_commuting(A)
    sums = {0: _Choice(A.semiring.one(), () if with_columns else None)}
    for done, (row, moves) in enumerate(zip(entries, steps, strict=True)):
        report(done, len(A))
        earlier, sums = sums, {}
        for taken, j in moves:
            term, now = earlier[taken].extended(j, row[j]), taken | 1 << j
            sums[now] = sums[now].joined(term) if now in sums else term
    return reduce(_Choice.joined, sums.values(), _Choice(A.semiring.zero(), None))


def _steps(entries: list[dict[int, S]], is_square: bool) -> list[list[tuple[int, int]]]:
    """For each row, the pairs of a set of taken columns, as bits, and a free column."""
    last_rows = {j: i for i, row in enumerate(entries) for j in row}
    steps, sets, count = [], {0}, 0
    for i, row in enumerate(entries):
        # A set leads nowhere if it lacks a column that no later row can take.
        due = sum(1 << j for j in row if is_square and last_rows[j] == i)
        free = ((taken, j) for taken in sets for j in row if not taken >> j & 1)
        useful = ((taken, j) for taken, j in free if not due & ~(taken | 1 << j))
        steps.append(list(islice(useful, _MOST_PRODUCTS + 1)))
        if (count := count + len(steps[-1])) > _MOST_PRODUCTS:
            raise LimitError(
                f"without a total order, this permanent takes over {_MOST_PRODUCTS:,} "
                "products; that limit allows a full matrix of order 16"
            )
        sets = {taken | 1 << j for taken, j in steps[-1]}
    return steps


def _require_commuting(A: Matrix[S]) -> None:
    cells = () if _is_commutative(A.semiring) else zip(*A.entries(), strict=True)
    for (i, j, a), (k, m, b) in combinations(cells, 2):
        if i != k and j != m and a * b != b * a:
            raise SemiringValueError(
                f"permanent needs entries that commute, and those in row {i + 1}, column {j + 1} "
                f"and in row {k + 1}, column {m + 1} do not"
            )


def _all_commute(values: Vector[S]) -> bool:
    """For elements of a group. Where there are many, random products of them stand in.

    If any two elements do not commute, then neither do two products of random subsets, with a
    probability of 1/4 or more. So all rounds together miss it with less than 10⁻¹⁵.
    """
    elements, one, coins = list(values), values.semiring.one(), random.Random(0)

    def some_product() -> S:
        return math.prod((x for x in elements if coins.getrandbits(1)), start=one)

    pairs: Iterable[tuple[S, S]] = combinations(elements, 2)
    if len(elements) > 2 * _ROUNDS:
        pairs = ((some_product(), some_product()) for _ in range(_ROUNDS))
    return all(a * b == b * a for a, b in pairs)


def _is_commutative(semiring: type) -> bool:
    """Whether it is known to be."""
    if issubclass(semiring, Polynomial):
        return _is_commutative(semiring.zero().semiring)
    return issubclass(semiring, Scalar | Ring) or hasattr(semiring, "root")


def _formula(A: Matrix[Any]) -> Permanent[sympy.Expr]:
    ways: list[tuple[tuple[int, ...], Tropical]] = [((), A.semiring.one())]
    for row in A:
        columns = np.flatnonzero(row.filled_rows()).tolist()
        longer = [(way, weight, j) for way, weight in ways for j in columns if j not in way]
        if len(longer) > MOST_TERMS:
            raise too_large(f"there are over {MOST_TERMS:,} assignments to compare")
        ways = [((*way, j), weight * row[j]) for way, weight, j in longer]
    if not ways:
        return Permanent(A.semiring.zero().value, None)
    weights = [weight._value for _, weight in ways]
    best = best_of(weights, A.semiring._sign)
    place = place_of(best, weights)
    return Permanent(to_expression(best), None if place is None else ways[place][0])


def assignment(A: Matrix[Assignable]) -> Assignment[Assignable] | None:
    """Give each row its own column, or each column its own row if there are fewer columns.

    The weight is the best possible: in `MaxMin` the weakest pair is as strong as can be, and in
    `Boolean` any matching will do. It is None if every way meets the semiring's zero.

    Raises:
        ValueError: The entries do not commute; or the order is partial, and no one way is best.

    >>> from semiring import MinPlus
    >>> assignment(Matrix(MinPlus, [[4, 1, 7], [2, 0, 5]]))
    Assignment(weight=MinPlus(3), pairs=((0, 1), (1, 0)))
    """
    needs = () if getattr(A, "semiring", None) is MaxMin else ("__le__", "inverse")
    A = exact_matrix(A, "assignment", *needs)
    is_tall = A.shape[0] > A.shape[1]
    weight, chosen = _best_choice(A.T if is_tall else A)
    if chosen is not None:
        pairs = sorted((j, i) if is_tall else (i, j) for i, j in enumerate(chosen))
        return Assignment(weight, tuple(pairs))
    if weight == A.semiring.zero():
        return None
    raise SemiringValueError(
        f"no one assignment is best: the ⊕ of all, {brief(weight, 80)}, is the weight of none"
    )


def _best_choice(A: Matrix[S]) -> _Choice[S]:
    """For an ordered semiring, and no more rows than columns."""
    if not len(A):
        return _Choice(A.semiring.one(), ())
    found = _best_columns(A) if A.filled_rows().all() else []
    if found is None:
        return _expansion(A, with_columns=True)
    weight = math.prod((A[pair] for pair in enumerate(found)), start=A.semiring.one())
    if found and weight != A.semiring.zero():
        return _Choice(weight, tuple(found))
    return _Choice(A.semiring.zero(), None)


def _best_columns(A: Matrix[S]) -> list[int] | None:
    """In cubic time. None if the entries do not commute, or their order turns out to be partial."""
    if A.semiring in (Boolean, MaxMin):
        return _strongest_matching(A)
    if not (_is_commutative(A.semiring) or _all_commute(A.entries()[2])):
        _require_commuting(A)
        return None
    try:
        costs = _costs(A)
        return _strongest_matching(A.pattern()) if costs is None else cheapest_assignment(costs)
    except IncomparableError:
        return None


def _costs(A: Matrix[Any]) -> Array | None:
    """How far each entry falls short of the best, or None if only the zeros matter.

    A zero costs more than any way around the zeros.
    """
    storage = A._storage.densified()
    if isinstance(storage, Dense):
        bound = storage.measured().scale.bound
        forbidden = 2 * bound * len(A) + 1
        costs = bound - storage.data.astype(np.int64 if forbidden < PAIR_LIMIT else object)
        return np.where(storage.finite(), costs, np.array(forbidden, costs.dtype))
    rows, columns, values = A.entries()
    entries: list[Any]
    if issubclass(A.semiring, Complete):  # One top outweighs any finite choice.
        entries = [x._value * A.semiring._sign for x in values]
        top = 2 * len(A) * max((abs(x) for x in entries if x != math.inf), default=0) + 1
        entries = [min(x, top) for x in entries]
    elif issubclass(A.semiring, Tropical) and not holds_symbols(A):
        entries = [Real.of(x._value) * A.semiring._sign for x in values]
    else:
        entries = list(map(Additive, values))
    best, worst = max(entries), min(entries)
    if best == worst:
        return None
    costs = np.full(A.shape, (len(A) + 1) * (best - worst), object)
    costs[rows, columns] = [best - entry for entry in entries]
    return costs


def _strongest_matching(A: Matrix[S]) -> list[int]:
    """Bisect for the highest level at which the entries from it up still match every row."""
    rows, columns, values = A.entries()
    ranks = np.unique(np.array(values.to_numbers(), object), return_inverse=True)[1]

    def matched(level: int) -> list[int]:
        kept = ranks >= level
        return match_rows(A.shape, rows[kept], columns[kept])

    too_high = bisect_left(range(ranks.max() + 1), True, key=lambda level: not matched(level))
    return matched(too_high - 1) if too_high else []
