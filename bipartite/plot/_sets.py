"""Draw cones and sets of eigenvectors, projected on three coordinates.

Adding a constant changes nothing, so three coordinates leave a plane: that of the second and the
third, each less the first.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import permutations, product
from typing import TYPE_CHECKING, Any, SupportsIndex

from bipartite.eigenspace.cells import Eigenvectors
from bipartite.errors import InputError, InputTypeError, own_errors
from bipartite.parametric.polyhedra import Form, Polyhedron
from bipartite.plot import _canvas as canvas
from bipartite.plot._canvas import BLUE, FAINT, INK, PALE_BLUE
from bipartite.plot._limits import float_pairs, require_at_most
from bipartite.systems.timed.simulation import places_of
from semiring import Cone, MaxPlus, MinPlus, notation
from semiring.notation import Number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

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

    def sector(ray: list[Number], i: int) -> list[Form]:
        """The points whose coordinate i this ray can supply."""
        others = (j for j in range(3) if j != i and not isinstance(ray[j], float))
        forms = [_at_least(j, i, ray[j] - ray[i]) for j in others]
        return forms if given.semiring is MaxPlus else [tuple(-x for x in form) for form in forms]

    # A point is in the cone if each of its coordinates is supplied by some ray.
    parts = [Polyhedron.where(2, ())]
    for i in range(3):
        sectors = [sector(ray, i) for ray in rays if not isinstance(ray[i], float)]
        cut = (reduce(Polyhedron.clipped, forms, part) for part, forms in product(parts, sectors))
        parts = list({(frozenset(p.extremes), p.lines): p for p in cut if not p.is_empty}.values())
    dots = [
        (Fraction(b - a), Fraction(c - a)) for a, b, c in rays if float not in map(type, (a, b, c))
    ]
    ax, shapes = _framed(ax, parts, [names[i] for i in chosen])
    if not shapes:
        canvas.write(ax, 0.5 + 0.5j, "no member is finite here", 10, transform=ax.transAxes)
    # The outlines go below all fills, so that only the outline of the union shows.
    for shape in shapes:
        _draw(ax, shape, BLUE, BLUE, width=3.2, zorder=2)
        if shape.dimension == 2:
            _draw(ax, shape, PALE_BLUE, PALE_BLUE, width=0.6, zorder=4)
    ax.plot(
        *float_pairs(dots, "a coordinate").T,
        "o",
        color=INK,
        markersize=5,
        zorder=5,
        gid="generators",
    )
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
        cells.append(Polyhedron.where(2, (_at_least(*b) for b in bounds if b[2] != -math.inf)))
    ax, shapes = _framed(ax, cells, [names[i] for i in chosen])
    entries = []
    for k, (shape, colour) in enumerate(zip(shapes, canvas.colours(len(cells)), strict=True)):
        _draw(ax, shape, colour + "55", colour, 2.4, zorder=5 - shape.dimension)
        label = f"cell {k + 1}, of dimension {found.cells[k].dimension}"
        entries.append(canvas.entry(label, color=colour, linewidth=2.4))
    canvas.legend(ax, canvas.abridged(entries, "cells"), loc="best", frameon=True, edgecolor="none")
    return ax


def _chosen(given: Iterable[object], names: Sequence[str]) -> list[int]:
    chosen = [
        operator.index(x) if isinstance(x, SupportsIndex) else places_of([x], names, "variable")[0]
        for x in given
    ]
    if len(chosen) != 3 or len({*chosen} & {*range(len(names))}) != 3:
        raise InputError(f"a picture needs three different coordinates of the {len(names):,}")
    return chosen


def _at_least(i: int, j: int, gap: Number) -> Form:
    """The form on the plane that is at least 0 where x[i] − x[j] ≥ gap."""
    return -Fraction(gap), (i == 1) - (j == 1), (i == 2) - (j == 2)


def _framed(
    given: Axes | None, parts: list[Polyhedron], names: Sequence[str]
) -> tuple[Axes, list[Polyhedron]]:
    """Axes over a square that shows every corner, and what lies within it of each part."""
    corners = [corner for part in parts for corner in part.corners] or [(Fraction(), Fraction())]
    spans = [(min(each), max(each)) for each in zip(*corners, strict=True)]
    half = (max(high - low for low, high in spans) or 2) * Fraction(3, 4)
    ranges = [((low + high) / 2 - half, (low + high) / 2 + half) for low, high in spans]
    window, (xs, ys) = Polyhedron.box(ranges), float_pairs(ranges, "a coordinate")
    ax = canvas.axes(given, (6.4, 4.6))
    ax.set(xlim=xs, ylim=ys, aspect="equal", axisbelow=True)
    first, second, third = map(notation.brief, names)
    canvas.label_axes(ax, f"{second} − {first}", f"{third} − {first}")
    ax.grid(color=FAINT, linewidth=0.6)
    return ax, [reduce(Polyhedron.clipped, part.forms, window) for part in parts]


def _draw(ax: Axes, shape: Polyhedron, fill: str, edge: str, width: float, zorder: int) -> None:
    xs, ys = float_pairs(shape.corners, "a coordinate").T
    style: canvas.Style = {"linewidth": width, "zorder": zorder, "gid": "cell"}
    if len(xs) > 2:
        ax.fill(xs, ys, facecolor=fill, edgecolor=edge, joinstyle="round", **style)
    else:
        marker = "o" if len(xs) == 1 else "none"
        ax.plot(xs, ys, color=edge, marker=marker, ms=2 * width, **style)
