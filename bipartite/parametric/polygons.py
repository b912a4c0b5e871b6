"""Convex polygons with exact corners. A segment and a point count as polygons too."""

from __future__ import annotations

from fractions import Fraction
from typing import TypeAlias

Point: TypeAlias = tuple[Fraction, ...]
Polygon: TypeAlias = list[Point]
"""The corners in order around it. With one coordinate, it is an interval."""
Form: TypeAlias = tuple[int | Fraction, ...]
"""A constant, and a slope for each coordinate."""


def value_at(form: Form, point: Point) -> Fraction:
    return form[0] + sum((a * x for a, x in zip(form[1:], point, strict=True)), Fraction())


def box(*ranges: tuple[Fraction, Fraction]) -> Polygon:
    """Of one range or two, anticlockwise."""
    if len(ranges) == 1:
        return list(dict.fromkeys((end,) for end in ranges[0]))
    (left, right), (bottom, top) = ranges
    return list(dict.fromkeys([(left, bottom), (right, bottom), (right, top), (left, top)]))


def clipped(polygon: Polygon, form: Form) -> Polygon:
    """The part on which the form is at least 0."""
    values = [value_at(form, corner) for corner in polygon]
    kept = []
    for k, (corner, value) in enumerate(zip(polygon, values, strict=True)):
        before, earlier = polygon[k - 1], values[k - 1]
        if earlier * value < 0:
            share = earlier / (earlier - value)
            kept.append(tuple(a + share * (b - a) for a, b in zip(before, corner, strict=True)))
        if value >= 0:
            kept.append(corner)
    return list(dict.fromkeys(kept))


def dimension(polygon: Polygon) -> int:
    return min(len(polygon), 3) - 1
