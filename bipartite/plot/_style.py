"""The colours of all pictures, and how they write numbers."""

from __future__ import annotations

from decimal import Context
from fractions import Fraction

import sympy

from semiring import notation

# Okabe and Ito's palette stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PALETTE = (BLUE, ORANGE, GREEN, VERMILION, "#CC79A7", "#56B4E9")
INK, GREY, FAINT, PALE_BLUE = "#222222", "#777777", "#DDDDDD", "#CCE3F0"
BOTTLENECK = VERMILION

# The width of a typical character, as a share of the font size.
CHARACTER_WIDTH = 0.64
_EXACT_BELOW = 10**6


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
