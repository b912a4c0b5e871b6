"""Draw cones and sets of eigenvectors, projected on three coordinates.

Adding a constant changes nothing, so three coordinates leave a plane: that of the second and the
third, each less the first.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import permutations, product
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias

from bipartite._arrays import Array
from bipartite.eigenspace.cells import Eigenvectors
from bipartite.errors import InputError, InputTypeError, own_errors
from bipartite.parametric import polygons
from bipartite.parametric.polygons import Point, Polygon
from bipartite.plot import _canvas as canvas
from bipartite.plot._limits import coordinates as floats
from bipartite.plot._limits import require_at_most
from bipartite.plot._style import BLUE, FAINT, INK, NODE_FILL
from bipartite.systems.timed.simulation import place
from semiring import Cone, MaxPlus, MinPlus, notation
from semiring.notation import Number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Bounds: TypeAlias = list[tuple[int, int, Number]]
"""Each (i, j, c) says that x[i] − x[j] ≥ c."""

_MOST_GENERATORS = 40
_MOST_CELLS = 2_000


@own_errors
def cone(
    given: Cone[MaxPlus] | Cone[MinPlus],
    coordinates: Sequence[int] = (0, 1, 2),
    *,
    ax: Axes | None = None,
) -> Axes:
    """Draw a cone, with a dot for each finite extreme point of its projection.

    A part that reaches the frame goes on for ever.

    Args:
        coordinates: Three indices, from 0.
        ax: Where to draw. The default is a new figure.
    """
    if not isinstance(given, Cone):
        raise InputTypeError(f"expected a Cone, not {type(given).__name__}")
    names = [f"x{i + 1}" for i in range(len(given.generators))]
    chosen = _chosen(coordinates, names)
    generators: Any = given.generators  # mypy cannot pass a union to a generic class.
    rays = [ray.to_numbers() for ray in Cone(generators[chosen, :]).generators.T]
    require_at_most(_MOST_GENERATORS, len(rays), "generator")

    def sector(ray: list[Number], i: int) -> Bounds:
        """The points whose coordinate i this ray can supply."""
        others = (j for j in range(3) if j != i and not isinstance(ray[j], float))
        if given.semiring is MaxPlus:
            return [(j, i, ray[j] - ray[i]) for j in others]
        return [(i, j, ray[i] - ray[j]) for j in others]

    sectors = [[sector(ray, i) for ray in rays if not isinstance(ray[i], float)] for i in range(3)]
    dots = [
        (Fraction(b - a), Fraction(c - a)) for a, b, c in rays if float not in map(type, (a, b, c))
    ]
    window = _window([bounds for each in sectors for bounds in each])
    shapes = {tuple(_shape(window, [*a, *b, *c])) for a, b, c in product(*sectors)} - {()}
    ax = _plane(ax, window, [names[i] for i in chosen], is_empty=not shapes)
    # The outlines go below all fills, so that only the outline of the union shows.
    for shape in shapes:
        _draw(ax, list(shape), BLUE, BLUE, width=3.2, zorder=2)
        if len(shape) > 2:
            _draw(ax, list(shape), NODE_FILL[True], NODE_FILL[True], width=0.6, zorder=4)
    ax.plot(*_floats(dots), "o", color=INK, markersize=5, zorder=5, gid="generators")
    return ax


@own_errors
def eigenvectors(
    found: Eigenvectors, coordinates: Sequence[int | str] | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw each cell of eigenvectors in a colour of its own.

    Args:
        found: The result of `bipartite.eigenvectors`.
        coordinates: Three variables, by name or by index from 0. By default they are the first
            three that move apart in the largest cell.
        ax: Where to draw. The default is a new figure.
    """
    if not isinstance(found, Eigenvectors):
        raise InputTypeError(f"expected the result of eigenvectors(), not {type(found).__name__}")
    if not found.cells:
        raise InputError("there is no eigenvector to draw")
    require_at_most(_MOST_CELLS, len(found.cells), "cell")
    names = found.cells[0].variables
    if coordinates is None:
        coordinates = list(dict.fromkeys([*found.cells[0]._leaders, *range(len(names))]))[:3]
    chosen, cells = _chosen(coordinates, names), []
    for cell in found.cells:
        K = cell.bounds[chosen, chosen].to_numbers()
        bounds = ((i, j, K[3 * i + j]) for i, j in permutations(range(3), 2))
        cells.append([bound for bound in bounds if bound[2] != -math.inf])
    window = _window(cells)
    ax, entries = _plane(ax, window, [names[i] for i in chosen], is_empty=False), []
    for k, (bounds_of_cell, colour) in enumerate(
        zip(cells, canvas.colours(len(cells)), strict=True)
    ):
        shape = _shape(window, bounds_of_cell)
        _draw(ax, shape, colour + "55", colour, 2.4, zorder=5 - polygons.dimension(shape))
        label = f"cell {k + 1}, of dimension {found.cells[k].dimension}"
        entries.append((canvas.sample(color=colour, linewidth=2.4), label))
    canvas.legend(ax, canvas.abridged(entries, "cells"), loc="best", frameon=True, edgecolor="none")
    return ax


def _chosen(given: Iterable[object], names: Sequence[str]) -> list[int]:
    places = {name: i for i, name in enumerate(names)}
    chosen = [
        operator.index(x) if isinstance(x, SupportsIndex) else place(x, places, "variable")
        for x in given
    ]
    if len(chosen) != 3 or len({*chosen} & {*places.values()}) != 3:
        raise InputError(f"a picture needs three different coordinates of the {len(names):,}")
    return chosen


def _window(regions: Iterable[Bounds]) -> Polygon:
    """A square that shows every bend."""
    levels: dict[tuple[int, int], list[Fraction]] = {(1, 0): [], (2, 0): [], (2, 1): []}
    for i, j, c in (bound for bounds in regions for bound in bounds):
        levels[max(i, j), min(i, j)].append(Fraction(c if i > j else -c))
    xs, ys, gaps = ([min(each), max(each)] if each else [] for each in levels.values())
    xs = xs or [y - gap for y in ys for gap in gaps] or [Fraction()]
    ys = ys or [x + gap for x in xs for gap in gaps] or [Fraction()]
    # A slanted edge must cross the window too.
    ys += [min(xs) + max(gaps), max(xs) + min(gaps)] if gaps and _misses(xs, ys, gaps) else []
    half = (max(max(xs) - min(xs), max(ys) - min(ys)) or Fraction(2)) * Fraction(3, 4)
    middles = ((min(each) + max(each)) / 2 for each in (xs, ys))
    return polygons.box(*((middle - half, middle + half) for middle in middles))


def _misses(xs: list[Fraction], ys: list[Fraction], gaps: list[Fraction]) -> bool:
    return min(gaps) < min(ys) - max(xs) or max(gaps) > max(ys) - min(xs)


def _shape(window: Polygon, bounds: Bounds) -> Polygon:
    for i, j, c in bounds:
        window = polygons.clipped(window, (-Fraction(c), (i == 1) - (j == 1), (i == 2) - (j == 2)))
    return window


def _floats(points: Sequence[Point]) -> list[Array]:
    return [floats((point[k] for point in points), "a coordinate") for k in (0, 1)]


def _plane(given: Axes | None, window: Polygon, names: Sequence[str], is_empty: bool) -> Axes:
    (left, right), (bottom, top) = _floats([window[0], window[2]])
    ax = canvas.axes(given, (6.4, 4.6))
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal", axisbelow=True)
    first, second, third = map(notation.brief, names)
    ax.set_xlabel(f"{second} − {first}", **canvas.LITERAL)
    ax.set_ylabel(f"{third} − {first}", **canvas.LITERAL)
    ax.grid(color=FAINT, linewidth=0.6)
    if is_empty:
        canvas.write(ax, 0.5 + 0.5j, "no member is finite here", 10, transform=ax.transAxes)
    return ax


def _draw(ax: Axes, shape: Polygon, fill: str, edge: str, width: float, zorder: int) -> None:
    xs, ys = _floats(shape)
    style: canvas.Style = {"linewidth": width, "zorder": zorder, "gid": "cell"}
    if len(shape) > 2:
        ax.fill(xs, ys, facecolor=fill, edgecolor=edge, joinstyle="round", **style)
    else:
        marker = "o" if len(shape) == 1 else "none"
        ax.plot(xs, ys, color=edge, marker=marker, ms=2 * width, **style)
