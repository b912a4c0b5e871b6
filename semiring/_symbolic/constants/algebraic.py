"""Prove that an algebraic constant is zero, from how small it could otherwise be.

The constant is U/L for algebraic integers U and L, whose conjugates are at most u and l in size.
The product of the D conjugates of U is a whole number. So either U is 0, or the constant is at
least 1/(u^(D−1)·l) in size.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import sympy

from semiring._symbolic.constants.enclosures import PRECISIONS, enclosures

_TRIGONOMETRIC = (sympy.sin, sympy.cos, sympy.tan, sympy.cot, sympy.sec, sympy.csc)


class _Heights(NamedTuple):
    """Upper bounds on log₂ u and log₂ l."""

    top: int
    bottom: int


class _NotAlgebraicError(Exception):
    pass


class _Field:
    """The roots that a constant is built from, which bound its degree."""

    def __init__(self) -> None:
        self._roots: dict[sympy.Expr, int] = {}
        self._degrees: dict[sympy.Expr, int] = {}
        self._angle_denominator = 1

    def degree(self) -> int:
        # Sines and cosines of multiples of π/n are polynomials in cos(π/2n), of degree n or less.
        return math.prod([*self._roots.values(), *self._degrees.values()]) * self._angle_denominator

    def heights(self, constant: sympy.Expr) -> _Heights:
        if isinstance(constant, sympy.Rational):
            return _Heights(constant.p.bit_length(), (constant.q - 1).bit_length())
        if isinstance(constant, (sympy.Add, sympy.Mul)):
            parts = list(map(self.heights, constant.args))
            bottom = sum(part.bottom for part in parts)
            if constant.is_Mul:
                return _Heights(sum(part.top for part in parts), bottom)
            widest = max(part.top - part.bottom for part in parts)
            return _Heights(widest + bottom + len(parts).bit_length(), bottom)
        if isinstance(constant, sympy.Pow) and isinstance(constant.exp, sympy.Rational):
            return self._power(constant.base, constant.exp.p, constant.exp.q)
        if constant in (sympy.GoldenRatio, sympy.S.TribonacciConstant):
            self._degrees[constant] = 2 if constant is sympy.GoldenRatio else 3
            return _Heights(1, 0)
        if isinstance(constant, sympy.CRootOf):
            # The leading coefficient times a root is an algebraic integer within Cauchy's bound.
            _, polynomial = sympy.Poly(constant.expr).clear_denoms()
            sizes = [int(c).bit_length() for c in polynomial.all_coeffs()]
            self._degrees[constant] = len(sizes) - 1
            return _Heights(max(sizes) + 1, sizes[0])
        if isinstance(constant, _TRIGONOMETRIC):
            share, rest = constant.args[0].as_coeff_Mul()
            if rest is sympy.pi and share.is_Rational:
                # Twice the sine and twice the cosine are algebraic integers, at most 2 in size.
                self._angle_denominator = math.lcm(self._angle_denominator, share.q)
                return _Heights(1, 1)
        raise _NotAlgebraicError

    def _power(self, base: sympy.Expr, count: int, order: int) -> _Heights:
        top, bottom = self.heights(base)
        if order > 1:
            self._roots[base] = math.lcm(self._roots.get(base, 1), order)
            top = -(-(top + (order - 1) * bottom) // order)
        if count < 0:
            top, bottom = bottom, top
        return _Heights(top * abs(count), bottom * abs(count))


def is_algebraic(constant: sympy.Expr) -> bool:
    """Whether the constant is built from rationals and roots in a way that is known here."""
    try:
        _Field().heights(constant)
    except _NotAlgebraicError:
        return False
    return True


def is_zero(constant: sympy.Expr) -> bool:
    """Whether the constant is proved to be algebraic and zero."""
    field = _Field()
    try:
        top, bottom = field.heights(constant)
    except _NotAlgebraicError:
        return False
    least = -((field.degree() - 1) * top + bottom)
    for found in enclosures(constant, PRECISIONS):
        if found.size < least or found.sign:
            return found.size < least
    return False
