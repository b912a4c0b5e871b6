"""What pictures share: colours, text, axes and legends. matplotlib is imported on first use."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Context
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import sympy

from bipartite._arrays import Array
from bipartite.errors import InputTypeError, MissingExtraError
from semiring import notation
from semiring._internal import uninterrupted

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

Entry: TypeAlias = "tuple[Artist, str]"
"""A line of a legend."""
Style: TypeAlias = dict[str, Any]
"""Keyword arguments of matplotlib."""

# Okabe and Ito's palette stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PALETTE = (BLUE, ORANGE, GREEN, VERMILION, "#CC79A7", "#56B4E9")
INK, GREY, FAINT, PALE_BLUE = "#222222", "#777777", "#DDDDDD", "#CCE3F0"
BOTTLENECK = VERMILION

# The width of a typical character, as a share of the font size.
CHARACTER_WIDTH = 0.64
_EXACT_BELOW = 10**6

# Names are the user's own text, never mathtext or TeX.
LITERAL: Style = {"parse_math": False, "usetex": False}
MAX_LEGEND = 10


def axes(given: Axes | None, inches: tuple[float, float]) -> Axes:
    """The given axes, or those of a new figure."""
    try:
        with uninterrupted():
            from matplotlib.axes import Axes
            from matplotlib.figure import SubplotParams
    except ImportError as error:
        raise MissingExtraError(
            "drawing needs matplotlib: install the `plot` extra, "
            'with `pip install ".[plot]"` in a clone of semiring-bipartite',
            name="matplotlib",
        ) from error
    if isinstance(given, Axes):
        return given
    if given is not None:
        raise InputTypeError(f"ax is a matplotlib Axes, not {type(given).__name__}")
    with uninterrupted():
        from matplotlib import pyplot

    # The axes start about as large as the layout will make them, since `frame` measures them.
    margins = SubplotParams(0.03, 0.03, 0.97, 0.97)
    return pyplot.figure(figsize=inches, layout="constrained", subplotpars=margins).add_subplot()


def label_axes(ax: Axes, x: str, y: str) -> None:
    ax.set_xlabel(x, **LITERAL)
    ax.set_ylabel(y, **LITERAL)


def frame(ax: Axes, x: tuple[float, float], y: tuple[float, float]) -> float:
    """Set up a diagram with no axis lines. Returns the points to one unit, for sizing text."""
    ax.set(xlim=x, ylim=y, aspect="equal")
    ax.set_axis_off()
    box = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    pixels = min(box.width / abs(x[1] - x[0]), box.height / abs(y[1] - y[0]))
    return float(pixels * 72 / ax.figure.dpi)


def colours(count: int) -> list[str]:
    """Distinct colours: the palette's while they last, and otherwise a scale from dark to light."""
    from matplotlib import colormaps, colors

    if count <= len(PALETTE):
        return list(PALETTE[:count])
    return [colors.to_hex(colormaps["viridis"](x)) for x in np.linspace(0, 0.9, count)]


def write(ax: Axes, point: complex, text: str, size: float, **style: Any) -> None:
    style = {"ha": "center", "va": "center_baseline", "color": INK} | style
    ax.text(point.real, point.imag, text, fontsize=size, **LITERAL, **style)


def plane(points: Array) -> Array:
    """Complex numbers as pairs of coordinates."""
    return np.stack((points.real, points.imag), axis=-1)


def entry(label: str, marker: str = "", **style: Any) -> Entry:
    """A line, or else a marker, that is only shown in a legend."""
    from matplotlib.lines import Line2D

    return Line2D([], [], linestyle="none" if marker else "-", marker=marker, **style), label


def abridged(entries: Sequence[Entry], noun: str) -> list[Entry]:
    """The legend entries, without the middle ones if there are too many."""
    if len(entries) <= MAX_LEGEND:
        return list(entries)
    kept = MAX_LEGEND // 2 - 1
    gap = entry(f"… {len(entries) - 2 * kept:,} more {noun}", "none")
    return [*entries[:kept], gap, *entries[-kept:]]


def legend(ax: Axes, entries: Sequence[Entry], **style: Any) -> None:
    # The labels go in afterwards, because matplotlib may drop one that starts with "_".
    style = {"frameon": False, "fontsize": 9} | style
    box = ax.legend([handle for handle, _ in entries], ["?"] * len(entries), **style)
    for text, (_, label) in zip(box.get_texts(), entries, strict=True):
        text.set(text=label, **LITERAL)


def number_text(value: Fraction | sympy.Expr) -> str:
    """The exact number if it is short, and otherwise four digits of it after "≈"."""
    if value in (sympy.oo, -sympy.oo):
        return "τ" if value > 0 else "ε"
    numerator, denominator = notation.exact(value).as_integer_ratio()
    if max(abs(numerator), denominator) < _EXACT_BELOW:
        text = str(value)
    else:
        text = f"≈{Context(prec=4).divide(numerator, denominator):g}"
    return text.replace("-", "−")
