"""Draw a tropical polynomial as a function, with its roots at the bends."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from bipartite._arguments import require_rational
from bipartite.errors import InputError, InputTypeError, own_errors
from bipartite.plot import _canvas as canvas
from bipartite.plot._canvas import BLUE, FAINT, GREY, VERMILION, number_text
from bipartite.plot._limits import coordinates, require_at_most
from semiring import MaxPlus, MinPlus, Polynomial

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_DEGREE = 100_000
# With more than so many, the terms are left out, and the roots get no labels.
_MAX_TERMS, _MAX_LABELS = 24, 10
# Floats must tell the ends of the picture from its roots, however far these are from 0.
_FINEST = Fraction(1, 10**9)


@own_errors
def polynomial(p: Polynomial[MaxPlus] | Polynomial[MinPlus], *, ax: Axes | None = None) -> Axes:
    """Draw a max-plus or min-plus polynomial over the lines of its terms, with a dot at each root.

    A root is labelled with its value, and its multiplicity if that is above 1.

    Args:
        p: Its coefficients are rational.
        ax: Where to draw. The default is a new figure.
    """
    if not isinstance(p, Polynomial):
        raise InputTypeError(f"expected a Polynomial, not {type(p).__name__}")
    if p.degree < 0:
        raise InputError("there is nothing to draw: the polynomial has no terms")
    require_rational(p.coefficients.expressions(), "a picture")
    require_at_most(_MAX_DEGREE, p.degree, "root")
    roots = p.roots().to_numbers()
    counts = Counter(Fraction(root) for root in roots if not isinstance(root, float))
    low, high = min(counts, default=Fraction()), max(counts, default=Fraction())
    margin = max((high - low) / 4 or Fraction(1), max(-low, high) * _FINEST)
    xs = [low - margin, *sorted(counts), high + margin]
    terms = {k: c for k, c in enumerate(p.coefficients.to_numbers()) if not isinstance(c, float)}
    # The slope changes at each root by its multiplicity, and is the degree of the term that wins.
    side, first = (1, min(terms)) if p.semiring is MaxPlus else (-1, p.degree)
    slopes = (first + side * np.cumsum([counts[x] for x in xs])).tolist()
    values = (terms[slope] + slope * x for slope, x in zip(slopes, xs, strict=True))
    x, y = coordinates(xs, "a root"), coordinates(values, "a value")

    ax = canvas.axes(ax, (6, 4))
    (function,) = ax.plot(x, y, color=BLUE, linewidth=2.4, gid="function")
    ax.set(xlim=(x[0], x[-1]), ylim=ax.get_ylim(), xlabel="x", ylabel="p(x)")
    legend: list[canvas.Entry] = [(function, "p(x)")]
    if len(terms) <= _MAX_TERMS:
        heights = coordinates(map(Fraction, terms.values()), "a coefficient")
        for degree, height in zip(terms, heights, strict=True):
            ax.plot(x[[0, -1]], height + degree * x[[0, -1]], color=FAINT, zorder=1, gid="term")
        legend.append(canvas.entry("its terms", color=FAINT))
    (dots,) = ax.plot(x[1:-1], y[1:-1], "o", color=VERMILION, gid="roots")
    if counts:
        legend.append((dots, "roots"))
    if lowest := min(terms):
        legend.append(canvas.entry(_label(f"root {p.semiring.zero()}", lowest), "none"))
    if len(counts) <= _MAX_LABELS:
        # The outside of a bend is below a convex function, and above a concave one.
        align = "left" if side > 0 else "right"
        for root, point in zip(xs[1:-1], np.stack([x, y], 1)[1:-1], strict=True):
            label, offset = _label(number_text(root), counts[root]), (7 * side, -7 * side)
            style: canvas.Style = {"ha": align, "va": "center", "color": GREY} | canvas.LITERAL
            ax.annotate(label, tuple(point), offset, textcoords="offset points", **style)
    canvas.legend(ax, legend)
    return ax


def _label(root: str, count: int) -> str:
    return root if count == 1 else f"{root} (×{count})"
