"""Exact convex polyhedra in any number of coordinates, bounded or not.

All is in homogeneous integers. A *form* (c, a₁, a₂, …) stands for c + a₁x₁ + a₂x₂ + …. A
*generator* (q, p₁, p₂, …) is the point p/q if q > 0, and the direction p if q = 0. So the sign of
their dot product says on which side of the form the generator lies.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, reduce
from operator import and_, mul
from typing import TypeAlias

from bipartite.errors import StepLimitError

Row: TypeAlias = tuple[int, ...]
"""A form or a generator, in lowest terms."""
Form: TypeAlias = tuple[int | Fraction, ...]
Coordinates: TypeAlias = tuple[Fraction, ...]
Range: TypeAlias = tuple[Fraction | None, Fraction | None]

_MOST_CORNERS = 10_000
# A step is about the work of one dot product, with what follows from it.
_STEPS_PER_CUT, _PAIRS_PER_STEP = 20, 24
_steps_left = ContextVar("steps_left", default=math.inf)


@contextmanager
def step_limit(steps: int) -> Iterator[None]:
    """A limit on all steps with polyhedra together. One cut may take millions."""
    token = _steps_left.set(steps)
    try:
        yield
    finally:
        _steps_left.reset(token)


def _spend(steps: int) -> None:
    _steps_left.set(left := _steps_left.get() - steps)
    if left < 0:
        raise StepLimitError("gave up: the pieces take too much work to cut out; raise `limit`")


@dataclass(frozen=True, eq=False)
class Polyhedron:
    """A closed set, known both by its inequalities and by its generators.

    `clipped` keeps the two in step, by the double description method.

    Attributes:
        forms: All are at least 0 on it. The first is q ≥ 0, and some may be redundant.
        extremes: Its vertices and rays, none redundant. Those of a polygon run anticlockwise.
        touching: For each extreme, the forms that are 0 there, as the bits of an integer.
        lines: A basis of the directions in which it goes on both ways.
    """

    forms: tuple[Row, ...]
    extremes: tuple[Row, ...]
    touching: tuple[int, ...]
    lines: tuple[Row, ...]

    @staticmethod
    def where(size: int, forms: Iterable[Form]) -> Polyhedron:
        """The points with `size` coordinates at which all the forms are at least 0."""
        origin, *axes = (_unit(k, size) for k in range(size + 1))
        space = Polyhedron((origin,), (origin,), (0,), tuple(axes))
        found = reduce(Polyhedron.clipped, forms, space)
        return found._anticlockwise() if size == 2 and found.is_bounded else found

    @staticmethod
    def box(ranges: Sequence[Range]) -> Polyhedron:
        """None is no bound."""
        forms: list[Form] = []
        for k, (low, high) in enumerate(ranges, 1):
            slopes = _unit(k, len(ranges))[1:]
            forms += [] if low is None else [(-low, *slopes)]
            forms += [] if high is None else [(high, *negated(slopes))]
        return Polyhedron.where(len(ranges), forms)

    @property
    def size(self) -> int:
        """The number of coordinates."""
        return len(self.forms[0]) - 1

    @property
    def is_empty(self) -> bool:
        return not any(extreme[0] for extreme in self.extremes)

    @property
    def is_bounded(self) -> bool:
        return not self.directions

    @property
    def dimension(self) -> int:
        return -1 if self.is_empty else self.size - len(self.equations)

    @property
    def vertices(self) -> list[Row]:
        """If it has lines, these are only some point of each smallest face."""
        return [extreme for extreme in self.extremes if extreme[0]]

    @property
    def directions(self) -> list[Row]:
        """Its rays, and its lines both ways."""
        rays = [extreme for extreme in self.extremes if not extreme[0]]
        return [*rays, *self.lines, *map(negated, self.lines)]

    @property
    def corners(self) -> list[Coordinates]:
        """`vertices` as points."""
        return [tuple(Fraction(p, q) for p in point) for q, *point in self.vertices]

    @property
    def outline(self) -> list[tuple[Fraction | float, ...]]:
        """Its corners and its infinite ends, sorted. Intervals sort by this from left to right."""
        ends = (tuple(x and (math.inf if x > 0 else -math.inf) for x in d) for d in self.directions)
        return sorted([*self.corners, *(end[1:] for end in ends)])

    @property
    def centre(self) -> Coordinates:
        """A point inside it, and on no facet."""
        vertices = self.vertices
        unit = math.lcm(*(vertex[0] for vertex in vertices))
        whole = unit * len(vertices)
        weights = [unit // q if q else whole for q, *_ in self.extremes]
        columns = list(zip(*self.extremes, strict=True))[1:]
        return tuple(Fraction(dot(weights, column), whole) for column in columns)

    @cached_property
    def equations(self) -> tuple[Row, ...]:
        """The forms that are 0 all over it, in reduced echelon form."""
        basis: list[Row] = []
        for k in _bits(reduce(and_, self.touching)):
            if any((form := _eliminated(self.forms[k], basis))[1:]):
                form = form if form[_pivot(form)] > 0 else negated(form)
                basis = [*(_eliminated(other, [form]) for other in basis), form]
        return tuple(sorted(basis, key=_pivot))

    @cached_property
    def facets(self) -> tuple[Row, ...]:
        """The fewest forms that bound it within its equations. A polygon's run anticlockwise."""
        everything = (1 << len(self.extremes)) - 1
        finite = sum(1 << k for k, extreme in enumerate(self.extremes) if extreme[0])
        faces = dict(zip(self._faces, self.forms, strict=True))
        faces.pop(everything, None)
        largest = [
            face
            for face in faces
            if face & finite and not any(face & other == face != other for other in faces)
        ]
        largest.sort(key=lambda face: (face.bit_length(), -face))
        return tuple(_eliminated(faces[face], self.equations) for face in largest)

    @property
    def inequalities(self) -> tuple[Row, ...]:
        """Its facets, and each equation both ways."""
        return (*self.facets, *self.equations, *map(negated, self.equations))

    @property
    def _faces(self) -> list[int]:
        """For each form, the extremes at which it is 0, as bits."""
        faces = [0] * len(self.forms)
        for k, touching in enumerate(self.touching):
            for form in _bits(touching):
                faces[form] |= 1 << k
        return faces

    def satisfies(self, form: Row) -> bool:
        """Whether the form is at least 0 all over it."""
        is_level = not any(dot(form, line) for line in self.lines)
        return is_level and all(dot(form, extreme) >= 0 for extreme in self.extremes)

    def simplified(self, form: Form) -> Form:
        """The same function on it, without the coordinates that its equations fix."""
        for equation in self.equations:
            share = Fraction(form[_pivot(equation)], equation[_pivot(equation)])
            form = tuple(a - share * b for a, b in zip(form, equation, strict=True))
        return form

    def clipped(self, given: Form) -> Polyhedron:
        """The part on which the form is at least 0."""
        _spend(_STEPS_PER_CUT + len(self.extremes))
        form = whole_row(given)
        for line in self.lines:
            if dot(form, line):
                return self._cut_across_line(form, line)
        values, bit = [dot(form, extreme) for extreme in self.extremes], 1 << len(self.forms)
        if min(values, default=0) >= 0:
            return self
        kept = [
            (2 * k, self.extremes[k], self.touching[k] | (0 if value else bit))
            for k, value in enumerate(values)
            if value >= 0
        ]
        for i, j in self._crossed_edges(values):
            crossing = _combination(self.extremes[i], -values[j], self.extremes[j], values[i])
            # It goes between its two ends, which keeps the corners of a polygon in order.
            place = -1 if abs(i - j) == len(values) - 1 else 2 * max(i, j) - 1
            kept.append((place, crossing, self.touching[i] & self.touching[j] | bit))
            if len(kept) > _MOST_CORNERS:
                raise StepLimitError(
                    f"gave up: a piece has over {_MOST_CORNERS:,} corners; "
                    "use fewer parameters, or fewer bounds"
                )
        kept.sort()
        extremes, touching = tuple(each[1] for each in kept), tuple(each[2] for each in kept)
        return Polyhedron((*self.forms, form), extremes, touching, self.lines)

    def _cut_across_line(self, form: Row, line: Row) -> Polyhedron:
        """The form makes a ray of this line. All else slides along it, to where the form is 0."""
        ray, bit = line if dot(form, line) > 0 else negated(line), 1 << len(self.forms)
        slope = dot(form, ray)

        def slid(generator: Row) -> Row:
            return _combination(generator, slope, ray, -dot(form, generator))

        return Polyhedron(
            (*self.forms, form),
            (*map(slid, self.extremes), ray),
            (*(touching | bit for touching in self.touching), bit - 1),
            tuple(slid(other) for other in self.lines if other != line),
        )

    def _crossed_edges(self, values: list[int]) -> Iterator[tuple[int, int]]:
        """The pairs of neighbouring extremes with a value above 0 and one below.

        Two are neighbours if no third lies on all the forms that they share.
        """
        faces, everything = self._faces, (1 << len(values)) - 1
        fewest = self.size - len(self.lines) - 1
        below = [(j, self.touching[j]) for j, value in enumerate(values) if value < 0]
        _spend(len(below) * (len(values) - len(below)) // _PAIRS_PER_STEP)
        for i, ours in enumerate(self.touching):
            for j, theirs in below if values[i] > 0 else ():
                if (shared := ours & theirs).bit_count() >= fewest:
                    face = reduce(and_, map(faces.__getitem__, _bits(shared)), everything)
                    if face.bit_count() == 2:
                        yield i, j

    def _anticlockwise(self) -> Polyhedron:
        """The polygon with its corners in order, from the least on."""
        corners = self.corners
        left, bottom = min(corners, default=(0, 0))

        def bearing(k: int) -> Fraction | float:
            x, y = corners[k]
            if x == left:
                return -math.inf if y == bottom else math.inf
            return (y - bottom) / (x - left)

        order = sorted(range(len(corners)), key=bearing)
        extremes = tuple(self.extremes[k] for k in order)
        return replace(self, extremes=extremes, touching=tuple(self.touching[k] for k in order))

    def without(self, part: Polyhedron) -> list[Polyhedron]:
        """Polyhedra of its own dimension that cover the rest, and share only faces."""
        rest, left = [], self
        for form in part.inequalities:
            if not left.satisfies(form):
                rest.append(left.clipped(negated(form)))
                left = left.clipped(form)
                if left.dimension < self.dimension:
                    return [self]
        return rest

    def is_covered_by(self, parts: Sequence[Polyhedron]) -> bool:
        waiting = [(self, parts)]
        while waiting:
            whole, candidates = waiting.pop()
            _spend(len(candidates))
            point = whole_row((1, *whole.centre))
            for part in candidates:
                if all(dot(form, point) >= 0 for form in part.inequalities):
                    others = [other for other in candidates if other is not part]
                    waiting += [(rest, others) for rest in whole.without(part)]
                    break
            else:
                return False
        return True


def merged(parts: Sequence[Polyhedron]) -> list[Polyhedron]:
    """Polyhedra with the same equations, joined where all or two have a convex union."""
    kept: list[Polyhedron] = []
    for part in parts:
        while other := next((each for each in kept if _fit_together(each, part)), None):
            kept.remove(other)
            part = _envelope([other, part])
        kept.append(part)
    if len(kept) > 2 and (whole := _envelope(kept)).is_covered_by(kept):
        return [whole]
    return kept


def _envelope(parts: Sequence[Polyhedron]) -> Polyhedron:
    """What the inequalities that hold on all parts bound. It is their union, if that is convex."""
    forms = dict.fromkeys(form for part in parts for form in part.inequalities)
    valid = (form for form in forms if all(part.satisfies(form) for part in parts))
    return Polyhedron.where(parts[0].size, valid)


def _fit_together(first: Polyhedron, second: Polyhedron) -> bool:
    """Whether they lie on the two sides of one facet, and each within the other's other facets."""
    _spend(len(first.facets))
    for wall in first.facets:
        if (back := negated(wall)) in second.facets:
            return all(second.satisfies(form) for form in first.facets if form != wall) and all(
                first.satisfies(form) for form in second.facets if form != back
            )
    return False


def dot(form: Sequence[int], generator: Sequence[int]) -> int:
    total: int = sum(map(mul, form, generator))
    return total


def value_at(form: Form, point: Coordinates) -> Fraction:
    return form[0] + sum((a * x for a, x in zip(form[1:], point, strict=True)), Fraction())


def negated(row: Row) -> Row:
    return tuple([-x for x in row])


def difference(first: Form, second: Form) -> Form:
    return tuple(a - b for a, b in zip(first, second, strict=True))


def whole_row(form: Form) -> Row:
    """Its positive multiple with the smallest integers."""
    unit = math.lcm(*[x.denominator for x in form])
    return _lowest([x.numerator * (unit // x.denominator) for x in form])


def _lowest(row: list[int]) -> Row:
    common = math.gcd(*row)
    return tuple([x // common for x in row] if common > 1 else row)


def _combination(first: Row, a: int, second: Row, b: int) -> Row:
    return _lowest([a * x + b * y for x, y in zip(first, second, strict=True)])


def _unit(place: int, size: int) -> Row:
    return tuple(int(k == place) for k in range(size + 1))


def _pivot(equation: Row) -> int:
    """The first coordinate that it holds."""
    return next(k for k, slope in enumerate(equation) if k and slope)


def _eliminated(form: Row, equations: Iterable[Row]) -> Row:
    for equation in equations:
        k = _pivot(equation)
        form = _combination(form, equation[k], equation, -form[k])
    return form


def _bits(number: int) -> Iterator[int]:
    while number:
        lowest = number & -number
        yield lowest.bit_length() - 1
        number ^= lowest
