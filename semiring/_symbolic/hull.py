"""Which terms of a maximum of linear terms are needed: the vertices of their upper hull.

A value at which a term wins shows that it is needed. A mean of other terms that is nowhere below it
proves that it is not. Floats look for both, and a term is dropped only after an exact check.

>>> import sympy
>>> from semiring._symbolic.expressions import read
>>> a, b = sympy.symbols("a b")
>>> terms = [read(x) for x in (a, b, (a + 2 * b) / 3, a - 1)]
>>> [term.expression() for term in needed_terms(terms, terms)[0]]
[a, b]
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from semiring._symbolic.atoms import FLOAT_LIMIT, SAMPLE_COUNT, Rational, clamped_float
from semiring._symbolic.forms import MAX, MIN, Formula, Linear, flat_terms, joined

Floats = NDArray[np.float64]

_NOISE = 1e-9
"""The share of a float's size below which a difference may be an error of rounding."""
_MOST_PARTNERS = 300
_MOST_TILTED, _BATCH = 1_000, 256


def needed_terms(
    terms: Sequence[Linear], suspects: Collection[Linear]
) -> tuple[list[Linear], list[Linear]]:
    """Of the suspects among the distinct terms of a maximum, those not proved needless.

    The second list has those of them that were not seen to win either.
    """
    # A symbol that only one term holds can raise it above the rest, or sink it below them.
    uses = Counter(atom for term in terms for atom, _ in term.slopes)
    own = {atom for atom in uses if uses[atom] == 1 and atom.is_symbol and atom.has_samples}
    cannot_rise, cannot_sink = (
        {x for x in terms if not any(a in own and way * k * a.sign >= 0 for a, k in x.slopes)}
        for way in (1, -1)
    )
    if all(cannot_sink <= {term} for term in cannot_rise):
        return list(suspects), []
    table, wanted = _Table(terms), set(suspects)
    winners = table.winners()
    places = [k for k, term in enumerate(terms) if term in wanted]
    is_left = np.ones(len(terms), bool)
    is_left[table.midpoints([k for k in places if k not in winners], winners)] = False
    doubtful = []
    for k in places:
        if k not in winners and is_left[k]:
            is_left[k] = False
            is_needed = table.is_needed(k, np.flatnonzero(is_left))
            is_left[k] = is_needed is not False
            if is_needed is None:
                doubtful.append(terms[k])
    return [terms[k] for k in places if is_left[k]], doubtful


def unproved_part(left: Formula, right: Formula) -> tuple[Formula, Formula] | None:
    """None if the hull shows that left ≤ right. Else shorter formulas with the same question."""
    for sign in (MAX, MIN):
        ours, theirs = (left, right) if sign == MAX else (right.times(-1), left.times(-1))
        below, above = flat_terms(ours, MAX), flat_terms(theirs, MAX)
        if below and above:
            suspects = set(below).difference(above)
            kept = suspects and needed_terms([*above, *suspects], suspects)[0]
            return (joined(MAX, kept), theirs) if kept else None
    return left, right


class _Table:
    """The terms as rows: exactly, as integers, and in floats with the constants added up."""

    def __init__(self, terms: Sequence[Linear]) -> None:
        used = {atom for term in terms for atom, _ in term.slopes}
        self._atoms = sorted(used, key=lambda atom: (atom.is_constant, atom.name))
        self._symbolic = [atom for atom in self._atoms if not atom.is_constant]
        self._signs = np.array([atom.sign for atom in self._symbolic], float)
        rows: list[list[Rational]] = [
            [term.constant, *[slopes.get(atom, 0) for atom in self._atoms]]
            for term, slopes in zip(terms, [dict(term.slopes) for term in terms], strict=True)
        ]
        unit = math.lcm(*{x.denominator for row in rows for x in row})
        self._rows = [[int(x * unit) for x in row] for row in rows]
        self._largest = max(max(max(row), -min(row)) for row in self._rows)
        constants = [atom.floats[0] for atom in self._atoms if atom.is_constant]
        # Floats that were cut down to size cannot show that a term wins.
        is_cut = self._largest >= FLOAT_LIMIT or any(
            abs(x) >= float(FLOAT_LIMIT) for x in constants
        )
        self._has_samples = not is_cut and all(atom.has_samples for atom in used)
        self._is_continuous = self._has_samples and not any(atom.is_integer for atom in used)
        if is_cut:
            rows = [[Fraction(clamped_float(x)) for x in row] for row in rows]
        floats, count = np.array(rows, float), 1 + len(self._symbolic)
        self._floats = floats[:, :count]
        self._floats[:, 0] += floats[:, count:] @ np.array(constants)

    def winners(self) -> set[int]:
        """The terms that win at a sample, or far out in their own direction."""
        if not self._has_samples:
            return set()
        samples = np.array([atom.floats for atom in self._symbolic]).reshape(-1, SAMPLE_COUNT)
        found = self._winners_at(np.vstack([np.ones(SAMPLE_COUNT), samples]))
        if self._is_continuous:
            spread = self._floats[:, 1:] - self._floats[:, 1:].mean(axis=0)
            # Outwards from the centre, as if the cloud of terms were round, and around that.
            outwards = spread @ np.linalg.pinv(spread.T @ spread, hermitian=True)
            random, count = np.random.default_rng(0), min(len(spread), _MOST_TILTED)
            tilts = outwards[random.integers(0, len(spread), (4, 4 * count))]
            tilted = 2 * tilts[0] + tilts[1] - tilts[2], tilts[2] - tilts[3]
            directions = np.vstack([outwards, *tilted])
            directions[directions * self._signs < 0] = 0
            near = np.full(len(directions), 1e-3 / len(spread) / (1 + abs(self._floats).max()))
            points = np.column_stack([near, directions]).T
            for first in range(0, len(directions), _BATCH):
                found |= self._winners_at(points[:, first : first + _BATCH])
        return found

    def _winners_at(self, points: Floats) -> set[int]:
        """Each column is a point in homogeneous coordinates."""
        values = points.T @ self._floats.T
        best, rows = values.argmax(axis=1), np.arange(len(values))
        top = values[rows, best]
        values[rows, best] = -np.inf
        noise = _NOISE * (abs(self._floats).max(axis=0) @ abs(points))
        return set(best[top - values.max(axis=1) > noise].tolist())

    def midpoints(self, places: list[int], winners: set[int]) -> list[int]:
        """The terms that are not above the mean of two others. Most needless ones are such."""
        if not places:
            return []
        # One integer holds all the slopes of a term, and adds as they do.
        bits = self._largest.bit_length() + 3
        keys = [sum([x << bits * j for j, x in enumerate(row[1:])]) for row in self._rows]
        constants: dict[int, int] = {}
        for key, row in zip(keys, self._rows, strict=True):
            constants[key] = max(row[0], constants.get(key, row[0]))
        partners = [*dict.fromkeys([*(keys[k] for k in winners), *keys])][:_MOST_PARTNERS]
        found = []
        for k in places:
            key, constant = keys[k], self._rows[k][0]
            if constants[key] > constant or any(
                other != key and constants[other] + constants[2 * key - other] >= 2 * constant
                for other in constants.keys() & map((2 * key).__sub__, partners)
            ):
                found.append(k)
        return found

    def is_needed(self, k: int, others: NDArray[np.intp]) -> bool | None:
        """None if floats cannot tell."""
        if not len(others):
            return True
        leads = (self._floats[others] - self._floats[k]).T
        leads /= abs(leads).max(axis=1, keepdims=True).clip(1e-300)
        # Look for a mean of the leads that is 0, but for a surplus in the constant, and one in
        # each slope whose symbol has a known sign.
        surplus = -np.diag([1, *self._signs])
        top_row = np.append(np.ones(len(others)), np.zeros(len(surplus)))
        system = np.vstack([top_row, np.hstack([leads, surplus])])
        shares, miss = _nonnegative_fit(system, np.eye(len(system))[0])
        if miss > math.sqrt(_NOISE):  # What is left over is a direction in which the term wins.
            return True if self._is_continuous else None
        used = np.flatnonzero(shares[: len(others)] > _NOISE)
        weights = [Fraction(x).limit_denominator(10**6) for x in shares[used].tolist()]
        return False if self._mean_is_above(others[used].tolist(), weights, k) else None

    def _mean_is_above(self, places: list[int], shares: list[Fraction], k: int) -> bool:
        unit = math.lcm(*(share.denominator for share in shares))
        weights = [int(share * unit) for share in shares]
        weights.append(-sum(weights))
        constant, *slopes = (
            sum([weight * x for weight, x in zip(weights, column, strict=True)])
            for column in zip(*(self._rows[place] for place in (*places, k)), strict=True)
        )
        left_over = [(atom, x) for atom, x in zip(self._atoms, slopes, strict=True) if x]
        if not weights[-1] or any(x * a.sign <= 0 for a, x in left_over if not a.is_constant):
            return False
        return Linear(constant, frozenset(left_over)).constant_part().sign() in (0, 1)


def _nonnegative_fit(A: Floats, b: Floats) -> tuple[Floats, float]:
    """The x ≥ 0 that brings A·x nearest to b, by Lawson and Hanson, and the distance left.

    scipy has this too, but takes longer to import than most formulas take to prune.
    """
    x, used, residual = np.zeros(A.shape[1]), np.zeros(A.shape[1], bool), b
    for _ in range(5 * len(b)):
        gains = np.where(used, 0, residual @ A)
        if gains.max() < _NOISE**1.5:
            return x, float(np.linalg.norm(residual))
        used[gains.argmax()] = True
        while ((fit := np.linalg.lstsq(A[:, used], b)[0]) < 0).any():
            # Go towards the fit until a share reaches 0, and drop that one.
            old = x[used]
            steps = np.where(fit < 0, old / np.maximum(old - fit, 1e-300), np.inf)
            x[used] = old + steps.min() * (fit - old)
            dropped = np.flatnonzero(used)[steps.argmin()]
            x[dropped], used[dropped] = 0, False
        x[used] = fit
        residual = b - A[:, used] @ fit
    return x, 0.0  # The exact check of x decides.
