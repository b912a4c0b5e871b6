"""A game whose weights are affine in some parameters, and the regions of its certificates.

A *form* is a row of integers: a constant, and a slope for each parameter. The game is solved at one
point. The choices there give each node a rate and an offset as forms. Each arc then gives one
inequality in the parameters, and together they say where that answer holds.
"""

from __future__ import annotations

import hashlib
import math
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

import numpy as np

from bipartite._arrays import Array, narrowed
from bipartite.errors import StepLimitError
from bipartite.parametric import polyhedra
from bipartite.parametric.polyhedra import Coordinates, Form, Polyhedron, Row
from semiring import _internal as internal
from semiring._internal import integer_type, largest, report

# Below this, a float may have lost its digits.
_TINY = 1e-100
# A piece is found in fragments, and with many parameters they far outnumber the pieces.
_FRAGMENTS_PER_PIECE, _SPARE_FRAGMENTS = 5, 1_000


class Certificate(NamedTuple):
    """Each node's arc, and its rate and its offset as forms over its denominator."""

    choice: Array
    cycles: list[list[int]]
    rates: Array
    offsets: Array
    denominators: Array


class Family:
    """Every node of the graph has an arc. `weights` has a form for each arc."""

    def __init__(self, graph: internal.Graph, signs: Array, weights: Array) -> None:
        self._graph, self._signs = replace(graph, denominator=1), signs
        self._tails, self._heads = graph.tails, graph.heads.astype(np.int64)
        self._weights, self._largest_weight = narrowed(weights), largest(weights)
        self._delays = graph.delays if len(graph.delays) else np.ones(len(weights), np.int64)

    def cover(self, box: Polyhedron, limit: int) -> list[tuple[Polyhedron, Certificate]]:
        """Polyhedra that share only faces, each with a certificate that holds all over it."""
        # Large parts go first, so that too many pieces show before the slivers multiply.
        queue, found = deque([box]), dict[bytes, tuple[Certificate, list[Polyhedron]]]()
        fragments, most_fragments = 1, _FRAGMENTS_PER_PIECE * limit + _SPARE_FRAGMENTS
        while queue:
            whole = queue.popleft()
            part, certificate = self._piece_of(whole)
            found.setdefault(_key(certificate), (certificate, []))[1].append(part)
            queue += (rest := whole.without(part))
            _count(len(found), limit)
            if (fragments := fragments + len(rest)) > most_fragments:
                raise StepLimitError(
                    f"gave up: the pieces come in over {most_fragments:,} fragments; raise `limit`"
                )
        pieces, splits = [], 0
        for certificate, parts in found.values():
            waiting = polyhedra.merged(parts)[::-1]
            while waiting:
                whole = waiting.pop()
                part, raised = self._with_slopes_raised(certificate, whole)
                pieces.append((part, self._with_constants_raised(raised, part)))
                if part is not whole:
                    waiting += whole.without(part)
                    splits += 1
                    _count(len(found) + splits, limit)
        return pieces

    def _piece_of(self, whole: Polyhedron) -> tuple[Polyhedron, Certificate]:
        """A part of it of the same dimension, and a certificate that holds there."""
        point = _short_point(whole)
        for certificate in self._candidates(point):
            if (conditions := self._conditions(certificate)) is not None:
                part = _where_all_hold(conditions, whole, point)
                if part.dimension == whole.dimension:
                    return part, certificate
        raise AssertionError("the candidates never end")

    def _candidates(self, point: Coordinates) -> Iterator[Certificate]:
        """The choices at the point mostly serve around it too.

        Where cycles tie they may not. The game is then solved just beside the point, with each
        parameter's step in lower digits of large integers than the last one's. To do so always
        would take twice as long, on a dense pair of order 100.
        """
        unit = math.lcm(*(x.denominator for x in point))
        whole = [unit, *(int(x * unit) for x in point)]
        kind = integer_type(self._largest_weight * sum(map(abs, whole)))
        values = self._weights.astype(kind) @ np.array(whole, kind)
        yield self._along_choice(self._solve(values).choice)
        # Offsets are sums along paths, so the first radix all but always keeps the digits apart.
        radix = (2 * self._graph.size * largest(self._delays)) ** 4 * self._largest_weight
        while True:
            packed = values.astype(object)
            for slopes in self._weights.T[1:]:
                packed = packed * radix + slopes.astype(object)
            yield self._from_digits(self._solve(packed), whole, radix)
            radix *= radix

    def _solve(self, weights: Array) -> internal.Outcome:
        return internal.solve_game(replace(self._graph, weights=weights), self._signs)

    def _along_choice(self, choice: Array) -> Certificate:
        """The values along the chosen arcs, with the offset 0 at one node of each cycle."""
        starts, heads = np.arange(len(choice) + 1), self._graph.heads[choice]
        paths = internal.Graph(starts, heads, starts[1:], 1, self._delays[choice])
        outcomes = [internal.solve_game(replace(paths, weights=w[choice])) for w in self._weights.T]
        first, lengths = outcomes[0], self._cycle_delays(outcomes[0], choice)
        kind = integer_type(
            largest(lengths) * max(largest(a) for o in outcomes for a in (o.offset, o.numerator))
        )
        factors = [(lengths // each.denominator[each.root]).astype(kind) for each in outcomes]
        rates = [each.numerator[each.root] * k for each, k in zip(outcomes, factors, strict=True)]
        offsets = [each.offset * k for each, k in zip(outcomes, factors, strict=True)]
        return _in_lowest_terms(choice, first, np.stack(rates, 1), np.stack(offsets, 1), lengths)

    def _from_digits(self, outcome: internal.Outcome, whole: list[int], radix: int) -> Certificate:
        """The forms of a game solved beside the point `whole`: the lower digits are the slopes."""
        lengths = self._cycle_delays(outcome, outcome.choice).astype(object)

        def forms(numbers: Array) -> Array:
            numbers = numbers * (lengths // outcome.denominator[outcome.root])
            slopes: list[Array] = []
            for _ in whole[1:]:
                slopes.insert(0, (numbers + radix // 2) % radix - radix // 2)
                numbers = (numbers - slopes[0]) // radix
            moved = sum(slope * x for slope, x in zip(slopes, whole[1:], strict=True))
            return np.stack([(numbers - moved) // whole[0], *slopes], 1)

        rates, offsets = forms(outcome.numerator[outcome.root]), forms(outcome.offset)
        return _in_lowest_terms(outcome.choice, outcome, rates, offsets, lengths)

    def _cycle_delays(self, outcome: internal.Outcome, choice: Array) -> Array:
        """For each node, the delay of the cycle that it leads to."""
        roots, lengths = outcome.roots(), np.zeros(len(choice), object)
        lengths[roots] = [sum(self._delays[choice[c]].tolist()) for c in outcome.cycles(roots)]
        return narrowed(lengths[roots])[np.searchsorted(roots, outcome.root)]

    def _gaps(self, certificate: Certificate, arcs: Array | slice) -> tuple[Array, Array]:
        """By how much each arc falls short of its node's rate, and of its offset.

        Both are over the product of the denominators at its two ends.
        """
        _, _, rates, offsets, denominators = certificate
        finest = largest(denominators)
        step = finest * self._largest_weight + largest(self._delays) * largest(rates)
        kind = integer_type(finest * (2 * largest(offsets) + 2 * step))
        rates, offsets, denominators = (a.astype(kind) for a in (rates, offsets, denominators))
        tails, heads = self._tails[arcs], self._heads[arcs]
        here, there = denominators[tails, None], denominators[heads, None]
        signs = self._signs[tails, None]
        ahead = rates.take(heads, 0)
        offers = (
            there * self._weights[arcs] - self._delays[arcs, None] * ahead + offsets.take(heads, 0)
        )
        leads = rates.take(tails, 0) * there - ahead * here
        return signs * leads, signs * (offsets.take(tails, 0) * there - offers * here)

    def _conditions(self, certificate: Certificate) -> Array | None:
        """Forms that must all be at least 0, or None if a chosen arc misses its node's value."""
        leads, slacks = self._gaps(certificate, slice(None))
        if leads[certificate.choice].any() or slacks[certificate.choice].any():
            return None
        has_lead = np.logical_or.reduce([column != 0 for column in leads.T])
        return np.where(has_lead[:, None], leads, slacks) if has_lead.any() else slacks

    def _crossings(self, certificate: Certificate) -> _Crossings:
        classes, index = classes_of(certificate.rates, certificate.denominators)
        arcs = np.flatnonzero(index[self._tails] != index[self._heads])
        tails, heads = self._tails[arcs], self._heads[arcs]
        leads, slacks = (gaps.astype(object) for gaps in self._gaps(certificate, arcs))
        scales = certificate.denominators[tails].astype(object) * certificate.denominators[heads]
        is_max = self._signs[tails] > 0
        faster, slower = np.where(is_max, tails, heads), np.where(is_max, heads, tails)
        return _Crossings(classes, index, index[faster], index[slower], leads, slacks, scales)

    def _with_slopes_raised(
        self, certificate: Certificate, part: Polyhedron
    ) -> tuple[Polyhedron, Certificate]:
        """Offsets with which no slack falls for ever along a face where two rates meet.

        Each class is raised by the slopes that its most demanding arc asks for. One arc may not
        be that all over `part`, so the answer is for a piece of it.
        """
        if part.is_bounded or len(certificate.cycles) == 1:
            return part, certificate
        crossings = self._crossings(certificate)
        if not crossings.falling(part).any():
            return part, certificate
        inside, flat = part.centre, (Fraction(),) * (part.size + 1)
        arcs = np.flatnonzero(crossings.endless(part).any(axis=1))
        lifts: list[Form] = [flat] * len(crossings.classes)
        cuts: list[Form] = []
        for rising in crossings.order(inside).tolist():
            demands = {
                polyhedra.difference(lifts[crossings.slower[arc]], crossings.slopes(arc))
                for arc in arcs[crossings.faster[arcs] == rising]
            }
            # The slopes break a tie, so that the lift is the largest on an open set.
            lifts[rising] = max(
                demands, key=lambda form: (polyhedra.value_at(form, inside), form), default=flat
            )
            cuts += [polyhedra.difference(lifts[rising], form) for form in sorted(demands)]
        raised = _raised(certificate, lifts, crossings.class_of)
        if self._crossings(raised).falling(part).any():
            part = reduce(Polyhedron.clipped, cuts, part)
        return part, raised

    def _with_constants_raised(self, certificate: Certificate, part: Polyhedron) -> Certificate:
        """Where two rates meet on a face, the offsets decide. So raise the faster one's enough."""
        if len(certificate.cycles) == 1:
            return certificate
        crossings, needed = self._crossings(certificate), 0
        for vertex in np.array(part.vertices, object):
            meets = np.flatnonzero(crossings.leads @ vertex == 0)
            slacks = crossings.slacks[meets] @ vertex // (crossings.scales[meets] * vertex[0])
            needed = (-slacks).max(initial=needed)
        if not needed:
            return certificate
        ranks = np.argsort(crossings.order(part.centre)).tolist()
        lifts = [(rank * needed, *[0] * part.size) for rank in ranks]
        return _raised(certificate, lifts, crossings.class_of)


class _Crossings(NamedTuple):
    """The classes of nodes with one rate, and the arcs between different classes.

    For each arc there are its two classes, and its two gaps as forms over its scale.
    """

    classes: list[Form]
    class_of: Array
    faster: Array
    slower: Array
    leads: Array
    slacks: Array
    scales: Array

    def order(self, point: Coordinates) -> Array:
        """The classes from slow to fast."""
        return np.array([polyhedra.value_at(form, point) for form in self.classes]).argsort()

    def slopes(self, arc: int) -> Form:
        """Its slack without the constant."""
        return (0, *(Fraction(x, self.scales[arc]) for x in self.slacks[arc, 1:]))

    def endless(self, part: Polyhedron) -> Array:
        """For each arc and direction, whether its rates meet on a face that goes on that way."""
        meets = (self.leads @ _columns(part.vertices) == 0).any(axis=1)
        is_endless: Array = meets[:, None] & (self.leads @ _columns(part.directions) == 0)
        return is_endless

    def falling(self, part: Polyhedron) -> Array:
        """As `endless`, where the arc's slack also falls that way."""
        falls: Array = self.slacks @ _columns(part.directions) < 0
        return self.endless(part) & falls


def _columns(generators: list[Row]) -> Array:
    return np.array(generators, object).T


def _raised(certificate: Certificate, lifts: Sequence[Form], class_of: Array) -> Certificate:
    """With a form added to the offsets of each class. All denominators grow by one factor."""
    choice, cycles, *numbers = certificate
    unit = math.lcm(*(x.denominator for form in lifts for x in form))
    steps = np.array([[int(x * unit) for x in form] for form in lifts], object)[class_of]
    rates, offsets, denominators = (np.asarray(each, object) * unit for each in numbers)
    offsets += steps * certificate.denominators[:, None]
    return Certificate(choice, cycles, narrowed(rates), narrowed(offsets), narrowed(denominators))


def _count(pieces: int, limit: int) -> None:
    report(pieces)
    if pieces > limit:
        raise StepLimitError(f"gave up: there are over {limit:,} pieces; raise `limit`")


def classes_of(rates: Array, denominators: Array) -> tuple[list[Form], Array]:
    """The distinct rates, and which of them each node has."""
    rows = np.column_stack([denominators, rates])
    order = np.lexsort(rows.T) if (rows != rows[:1]).any() else np.arange(len(rows))
    is_new = np.append(True, (rows[order[1:]] != rows[order[:-1]]).any(axis=1))[: len(rows)]
    index = np.empty(len(rows), np.int64)
    index[order] = is_new.cumsum() - 1
    return [tuple(Fraction(x, q) for x in form) for q, *form in rows[order[is_new]].tolist()], index


def _in_lowest_terms(
    choice: Array, outcome: internal.Outcome, rates: Array, offsets: Array, lengths: Array
) -> Certificate:
    """An offset is a sum of weights and rates, so what divides a rate divides its offsets."""
    roots = outcome.roots()
    own = np.gcd.reduce(np.column_stack([lengths[roots], rates[roots]]), axis=1)
    common = own[np.searchsorted(roots, outcome.root), None]
    rates, offsets, lengths = (narrowed(x // common) for x in (rates, offsets, lengths[:, None]))
    return Certificate(choice, outcome.cycles(roots), rates, offsets, lengths[:, 0])


def _where_all_hold(forms: Array, part: Polyhedron, inside: Coordinates) -> Polyhedron:
    """Floats set aside the forms that are surely positive, and pick the next one to cut with.

    With an exact cut for each form, a dense pair of order 100 would pass the limit on steps.
    """
    forms = forms[np.logical_or.reduce([forms[:, 0] < 0, *(slopes != 0 for slopes in forms.T[1:])])]
    try:
        floats = forms.astype(float)
        while len(forms) and not part.is_empty:
            points = [[x / vertex[0] for x in vertex] for vertex in part.vertices]
            corners = np.array([(1, *inside), *points, *part.directions], float).T
            with np.errstate(over="raise", invalid="raise"):
                values, errors = corners.T @ floats.T, 1e-12 * (abs(corners.T) @ abs(floats.T))
            in_doubt = np.flatnonzero((values[1:] <= errors[1:] + _TINY).any(axis=0))
            forms, floats = forms[in_doubt], floats[in_doubt]
            values, errors = values[:, in_doubt], errors[:, in_doubt]
            depths = (values[1:] + errors[1:] + _TINY).min(axis=0) / (abs(values[0]) + _TINY)
            if not len(forms) or depths.min() >= 0:
                break
            part = part.clipped(tuple(forms[depths.argmin()].tolist()))
    except (OverflowError, FloatingPointError):
        pass  # The exact cuts below need no help.
    return reduce(Polyhedron.clipped, set(map(tuple, forms.tolist())), part)


def _short_point(part: Polyhedron) -> Coordinates:
    """A point inside it with short numbers, so that the game fits machine integers."""
    middle, denominator = part.centre, 11
    centre = polyhedra.whole_row((1, *middle))
    margins = [(form, polyhedra.dot(form, centre)) for form in part.inequalities]
    while True:
        point = tuple(x.limit_denominator(denominator) for x in middle)
        row = polyhedra.whole_row((1, *point))
        # It is at least half as far from each facet as the centre is.
        if all(2 * centre[0] * polyhedra.dot(form, row) >= m * row[0] for form, m in margins):
            return point
        denominator *= 4


def _key(certificate: Certificate) -> bytes:
    offsets = certificate.offsets
    content = repr(offsets.tolist()).encode() if offsets.dtype.hasobject else offsets.tobytes()
    return hashlib.sha256(certificate.choice.tobytes() + content).digest()
