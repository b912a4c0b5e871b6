"""Whether two systems are one map, and the normal form of a map."""

from __future__ import annotations

import math
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import groupby, pairwise
from typing import TypeAlias

import numpy as np

from bipartite._arguments import read_count
from bipartite.errors import InputError, StepLimitError, UndecidableInputError, own_errors
from bipartite.systems.game import MAX, game_of
from bipartite.systems.linear import SystemLike, as_system
from bipartite.systems.system import System
from bipartite.systems.terms import are_same
from semiring import Matrix, MaxPlus, MinPlus, Vector, notation
from semiring._internal import differing_state, report, to_value, watching

Clause: TypeAlias = tuple[tuple[int, int], ...]
"""A maximum of variables plus constants, as (variable, numerator) by rising variable."""

_TRIALS = 12
_SECONDS = 30  # For the proofs of all variables together.
_LARGEST_DENSE = 10**6
_WORK_PER_LIMIT = 20


@own_errors
def distinguishing_state(F: SystemLike, G: SystemLike) -> Vector[MaxPlus] | None:
    """A finite x with F(x) ≠ G(x), or None if the two are one map, whatever their kinds.

    With symbols in the entries, F(x) and G(x) differ for some of their values.

    Raises:
        StepLimitError: The proof was too hard, or took over 30 seconds.

    >>> from bipartite import BipartiteSystem
    >>> F = BipartiteSystem([[1, 0]], [[2], [0]])
    >>> distinguishing_state(F @ F, F**2) is None
    True
    """
    F, G = as_system(F), as_system(G)
    if F._operand(F) == F._operand(G):
        return None
    maps = [(game.graph, game.signs) for game in (game_of(F), game_of(G))]
    if not any(graph.is_symbolic for graph, _ in maps):  # Their formulas could be very long.
        for state in _random_states(F, G):
            if F(state) != G(state):
                return state
    deadline = time.monotonic() + _SECONDS
    with watching("comparing"):
        for variable, is_same in enumerate(are_same(F._terms(), G._terms())):
            report(variable, F.size)
            found = (
                None if is_same else differing_state(maps[0], maps[1], F.size, variable, deadline)
            )
            if found is not None:
                state = Vector(MaxPlus, found)
                if F(state) == G(state):
                    raise UndecidableInputError(
                        f"cannot compare the maps at {F.variables[variable]}"
                    )
                return state
    return None


def _random_states(F: System, G: System) -> Iterator[Vector[MaxPlus]]:
    """From zeros up to states so spread out that any term may win."""
    random = np.random.default_rng(0)
    reach = 4 * max(part.matrix.magnitude() for system in (F, G) for part in system.parts)
    yield Vector(MaxPlus, np.zeros(F.size, int))
    for trial in range(_TRIALS):
        unit = max(reach >> 2 * (trial % 4), 1)
        yield Vector(MaxPlus, random.integers(0, 4 + trial, F.size).astype(object) * unit)


@own_errors
def normal_form(F: SystemLike, *, limit: int = 20_000) -> tuple[Matrix[MaxPlus], Matrix[MinPlus]]:
    """The A and B with F(x) = B ⊗′ (A ⊗ x). Two systems have the same exactly if they are one map.

    Each row of A starts with 0, the rows are sorted, and no row of B has a needless entry.

    Args:
        F: A system without symbols.
        limit: The most maxima to be compared for one min. There can be exponentially many.

    Raises:
        StepLimitError: The limit is passed.

    >>> from bipartite import BipartiteSystem
    >>> A, B = normal_form(BipartiteSystem([[1, 0]], [[2], [0]]) ** 2)
    >>> A.tolist(), B.tolist()
    ([[0, -oo, -oo], [-oo, 0, -1]], [[3, oo], [oo, 3], [oo, 1]])
    """
    F = as_system(F)
    F._operand(F)
    game = game_of(F)
    graph = game.graph
    if graph.is_symbolic:
        shown = notation.text(next(x for x in game.expressions() if x.free_symbols))
        raise InputError(f"a normal form needs entries without symbols, not {shown}")
    heads, weights = graph.heads.tolist(), graph.weights.tolist()
    spans = list(pairwise(graph.starts.tolist()))
    algebra = _Clauses(read_count(limit, "the limit", 1), len(heads))
    forms: dict[int, list[Clause]] = {}
    for node in (*range(F.size, graph.size), *range(F.size)):
        terms = [
            algebra.shifted(
                forms[heads[arc]] if heads[arc] >= F.size else [((heads[arc], 0),)], weights[arc]
            )
            for arc in range(*spans[node])
        ]
        forms[node] = algebra.maximum(terms) if game.signs[node] == MAX else algebra.minimum(terms)
    return _matrices([forms[i] for i in range(F.size)], graph.denominator)


class _Clauses:
    """Arithmetic on minima of clauses, with a limit for each step and one for all together."""

    def __init__(self, limit: int, arcs: int) -> None:
        self._limit, self._work_left = limit, _WORK_PER_LIMIT * (limit + arcs)

    def _count(self, clauses: int, most: float = math.inf) -> None:
        self._work_left -= clauses
        if clauses > most or self._work_left < 0:
            raise StepLimitError(
                f"gave up: the normal form is too large for a limit of {self._limit:,} maxima; "
                "raise `limit`"
            )

    def shifted(self, clauses: list[Clause], weight: int) -> list[Clause]:
        self._count(len(clauses))
        return [tuple([(j, constant + weight) for j, constant in each]) for each in clauses]

    def minimum(self, terms: list[list[Clause]]) -> list[Clause]:
        clauses = list(dict.fromkeys(clause for term in terms for clause in term))
        self._count(len(clauses), self._limit)
        return _least(clauses)

    def maximum(self, terms: list[list[Clause]]) -> list[Clause]:
        """max distributes over min."""
        result = [_joined(term[0] for term in terms if len(term) == 1)]
        for term in (term for term in terms if len(term) > 1):
            self._count(len(result) * len(term), self._limit)
            result = self.minimum([[_joined((a, b)) for b in term] for a in result])
        return result


def _joined(clauses: Iterable[Clause]) -> Clause:
    return tuple(dict(sorted(pair for clause in clauses for pair in clause)).items())


def _least(clauses: list[Clause]) -> list[Clause]:
    """Of distinct clauses, those that are not at or above another in every entry."""
    columns = defaultdict(list)
    for k, clause in enumerate(clauses):
        for variable, constant in clause:
            columns[variable].append((constant, k))
    # For each clause, the set of those that are nowhere below it so far, with a bit for each.
    above = [-1] * len(clauses)
    for column in columns.values():
        reached = 0
        for _, tied in groupby(sorted(column, reverse=True), key=lambda pair: pair[0]):
            places = [k for _, k in tied]
            for k in places:
                reached |= 1 << k
            for k in places:
                above[k] &= reached
    needless = 0
    for k, others in enumerate(above):
        needless |= others ^ 1 << k
    return [clause for k, clause in enumerate(clauses) if not needless >> k & 1]


def _matrices(forms: list[list[Clause]], unit: int) -> tuple[Matrix[MaxPlus], Matrix[MinPlus]]:
    def from_zero(clause: Clause) -> Clause:
        return tuple([(j, constant - clause[0][1]) for j, constant in clause])

    def entry(number: int) -> object:
        return Fraction(number, unit) if isinstance(number, int) else to_value(number)

    rows = sorted({from_zero(clause) for form in forms for clause in form})
    place, size = {row: k for k, row in enumerate(rows)}, len(forms)
    in_a = [(k, j, entry(constant)) for row, k in place.items() for j, constant in row]
    in_b = [(i, place[from_zero(c)], entry(c[0][1])) for i, form in enumerate(forms) for c in form]
    A = Matrix.from_triples(MaxPlus, (len(rows), size), in_a)
    B = Matrix.from_triples(MinPlus, (size, len(rows)), in_b)
    return (A, B) if size * len(rows) > _LARGEST_DENSE else (A.to_dense(), B.to_dense())
