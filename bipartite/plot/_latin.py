"""Draw two or four Latin squares with the cycles of their permutation."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import sympy

from bipartite import latin
from bipartite._arguments import require_max_plus
from bipartite._arrays import Array
from bipartite.errors import own_errors
from bipartite.latin._recognition import LatinSystem, squares_of
from bipartite.latin._theory import ROLES, Reduced
from bipartite.plot import _canvas as canvas
from bipartite.plot._canvas import CHARACTER_WIDTH, FAINT, INK, number_text
from bipartite.plot._limits import require_at_most
from semiring import MaxPlus, MinPlus, notation

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_ORDER, _MAX_WRITTEN = 200, 20
_ROWS_LISTED = 8
_CELL = np.array([0, 1, 1 + 1j, 1j])


@own_errors
def latin_pair(system: LatinSystem, *, ax: Axes | None = None) -> Axes:
    """Draw the squares, with the cells of the best symbols that decide coloured by `latin.cycles`.

    Two or more colours mean that a non-trivial eigenvector exists. Rows and columns are numbered
    from 1, and the symbols are written out up to order 20. Of four squares, those whose best
    symbols do not decide have them in grey.

    Args:
        system: Two Latin squares, or four that have an eigenvalue, of an order up to 200.
        ax: Where to draw. The default is a new figure.
    """
    reduced, squares = Reduced(system), squares_of(system)
    require_max_plus(reduced.semifield)
    order, cycles = reduced.order, latin.cycles(system)
    require_at_most(_MAX_ORDER, order, "row")
    title = f"eigenvalue {_symbol_text(reduced.require_eigenvalue().value, 30)}"
    deciding = _deciding_rows(reduced)
    has_grey = len(deciding) < len(squares)

    # Lengths are in cells, and rows run downwards.
    legend_rows = (min(len(cycles), canvas.MAX_LEGEND) + has_grey + 1) // 2
    inches = float(np.clip(2 + order / 10, 2.4, 4))
    line = 0.22 * order / inches
    pitch = order + 3 * line
    bottom = order + pitch * (len(squares) > 2)
    x = (-1.5 * line, pitch + order + 1.5 * line)
    y = (bottom + (legend_rows + 0.8) * line, -3.4 * line)
    ax = canvas.axes(ax, ((x[1] - x[0]) * inches / order, (y[0] - y[1]) * inches / order))
    points = canvas.frame(ax, x, y)
    size = 0.6 * line * points
    canvas.write(ax, complex(sum(x) / 2, -2.9 * line), title, 1.2 * size)

    colours = canvas.colours(len(cycles))
    for place, (name, matrix) in enumerate(system._matrices.items()):
        corner = pitch * complex(place % 2, place // 2)
        cycle_of = deciding.get(name)
        cells = {
            (row, column): FAINT if cycle_of is None else colours[cycle_of[row]]
            for row, column in enumerate(squares[name].columns.tolist())
        }
        heading = f"{name} ({'max' if matrix.semiring is MaxPlus else 'min'}-plus)"
        canvas.write(ax, corner + complex(order / 2, -1.6 * line), heading, 1.1 * size)
        _draw_square(ax, name, corner, order, cells)
        stride = next(each for each in (1, 2, 5, 10, 20) if each >= 0.85 * line)
        for number in range(stride, order + 1, stride):
            for point in (complex(number - 0.5, -0.5 * line), complex(-0.6 * line, number - 0.5)):
                canvas.write(ax, corner + point, str(number), 0.75 * size, alpha=0.7)
        if order <= _MAX_WRITTEN:
            texts = [[_entry_text(matrix[i, j]) for j in range(order)] for i in range(order)]
            _write_symbols(ax, corner, texts, cells, points)

    entries = [
        canvas.entry(_listed(rows), "s", color=colour, ms=size)
        for rows, colour in zip(cycles, colours, strict=True)
    ]
    shown = canvas.abridged(entries, "cycles")
    if has_grey:
        shown.append(canvas.entry("best, but not deciding", "s", color=FAINT, ms=size))
    canvas.legend(ax, shown, loc="lower center", ncols=2, fontsize=size, borderaxespad=0)
    return ax


def _deciding_rows(reduced: Reduced) -> dict[str, Array]:
    """For each square that decides, the number of the cycle that each of its rows is on."""
    (half, cycles), winners = reduced.deciding(), reduced.winners()
    cycle_of = np.empty(reduced.order, int)
    for number, rows in enumerate(cycles):
        cycle_of[list(rows)] = number
    found = {}
    for role, square in winners.items():
        defined, read = ROLES[role]
        if defined == half:
            found[reduced.names[role]] = cycle_of
        elif read == half:  # Its rows follow the rows that their best symbols read.
            found[reduced.names[role]] = cycle_of[square.columns]
    return found


def _draw_square(
    ax: Axes, name: str, corner: complex, order: int, cells: dict[tuple[int, int], str]
) -> None:
    from matplotlib.collections import PolyCollection

    corners = [canvas.plane(corner + complex(column, row) + _CELL) for row, column in cells]
    filled = PolyCollection(corners, facecolors=list(cells.values()), linewidths=0, gid=name)
    ax.add_collection(filled, autolim=False)
    rules, width = np.arange(1, order), min(0.8, 20 / order)
    left, top = corner.real, corner.imag
    ax.hlines(top + rules, left, left + order, colors=FAINT, linewidths=width)
    ax.vlines(left + rules, top, top + order, colors=FAINT, linewidths=width)
    ax.fill(*canvas.plane(corner + order * _CELL).T, fill=False, color=INK, linewidth=0.9, zorder=2)


def _write_symbols(
    ax: Axes,
    corner: complex,
    texts: list[list[str]],
    cells: dict[tuple[int, int], str],
    points: float,
) -> None:
    from matplotlib.colors import to_rgb

    size = points * min(0.55, 0.75 / CHARACTER_WIDTH / max(map(len, texts[0])))
    size = min(size, 0.08 * len(texts) * points)
    for i, row in enumerate(texts):
        for j, text in enumerate(row):
            brightness = np.dot(to_rgb(cells.get((i, j), "white")), (0.3, 0.59, 0.11))
            colour = "white" if brightness < 0.55 else INK
            canvas.write(
                ax, corner + complex(j + 0.5, i + 0.5), text, size, color=colour, gid="cell"
            )


def _entry_text(entry: MaxPlus | MinPlus) -> str:
    return str(entry) if entry == entry.zero() else _symbol_text(entry.value, 10)


def _symbol_text(value: sympy.Expr, limit: int) -> str:
    return number_text(value) if value.is_Rational else notation.brief(value, limit)


def _listed(rows: tuple[int, ...]) -> str:
    numbers = [str(row + 1) for row in rows]
    if len(rows) > _ROWS_LISTED:
        return f"cycle ({' '.join(numbers[: _ROWS_LISTED // 2])} …) of {len(rows)} rows"
    return f"cycle ({' '.join(numbers)})"
