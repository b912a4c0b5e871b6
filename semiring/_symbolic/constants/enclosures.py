"""Intervals that provably contain sympy's real constants."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable
from functools import lru_cache, reduce

import sympy

from semiring._symbolic.constants import intervals as iv
from semiring._symbolic.constants.intervals import ONE, Function, Interval, NoEnclosureError

PRECISIONS = (64, 256, 1_024, 4_096, 32_768)
_ROOT_BITS = 4_096


def _quotient(top: Function, bottom: Function) -> Function:
    return lambda x, bits: iv.divide(top(x, bits), bottom(x, bits), bits)


def _reciprocal(function: Function) -> Function:
    return lambda x, bits: iv.divide(ONE, function(x, bits), bits)


def _of_reciprocal(function: Function) -> Function:
    return lambda x, bits: function(iv.divide(ONE, x, bits), bits)


_CONSTANTS: dict[sympy.Basic, str] = {
    sympy.pi: "pi",
    sympy.E: "e",
    sympy.GoldenRatio: "phi",
    sympy.EulerGamma: "euler",
    sympy.Catalan: "catalan",
}
_FOLDS: dict[type, Callable[[Interval, Interval, int], Interval]] = {
    sympy.Add: iv.add,
    sympy.Mul: iv.multiply,
    sympy.Max: iv.maximum,
    sympy.Min: iv.minimum,
    sympy.atan2: iv.atan2,
}
_FUNCTIONS: dict[type, Function] = {
    sympy.exp: iv.exp,
    sympy.log: iv.log,
    sympy.sin: iv.sin,
    sympy.cos: iv.cos,
    sympy.tan: _quotient(iv.sin, iv.cos),
    sympy.cot: _quotient(iv.cos, iv.sin),
    sympy.sec: _reciprocal(iv.cos),
    sympy.csc: _reciprocal(iv.sin),
    sympy.sinc: _quotient(iv.sin, lambda x, bits: x),
    sympy.asin: iv.asin,
    sympy.acos: iv.acos,
    sympy.atan: iv.atan,
    sympy.acot: _of_reciprocal(iv.atan),
    sympy.asec: _of_reciprocal(iv.acos),
    sympy.acsc: _of_reciprocal(iv.asin),
    sympy.sinh: iv.sinh,
    sympy.cosh: iv.cosh,
    sympy.tanh: iv.tanh,
    sympy.coth: _reciprocal(iv.tanh),
    sympy.sech: _reciprocal(iv.cosh),
    sympy.csch: _reciprocal(iv.sinh),
    sympy.asinh: iv.asinh,
    sympy.acosh: iv.acosh,
    sympy.atanh: iv.atanh,
    sympy.acoth: _of_reciprocal(iv.atanh),
    sympy.asech: _of_reciprocal(iv.acosh),
    sympy.acsch: _of_reciprocal(iv.asinh),
    sympy.Abs: iv.absolute,
    sympy.sign: iv.signum,
    sympy.floor: iv.floor,
    sympy.ceiling: iv.ceiling,
    sympy.frac: lambda x, bits: iv.subtract(x, iv.floor(x, bits), bits),
    sympy.gamma: iv.gamma,
    sympy.loggamma: iv.loggamma,
    sympy.factorial: lambda x, bits: iv.gamma(iv.add(x, ONE, bits), bits),
    sympy.erf: iv.erf,
    sympy.erfc: iv.erfc,
    sympy.zeta: iv.zeta,
    sympy.LambertW: iv.lambert_w,
    sympy.UnevaluatedExpr: lambda x, bits: x,
}

# mpmath keeps digits of π and other tables, and extends them in more than one step.
_lock = threading.Lock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )


def enclosure(constant: sympy.Expr, bits: int) -> Interval | None:
    """An interval around the constant, computed with that precision. It proves the constant real.

    There is none for an unknown function, or too near the edge of a function's domain.
    """
    with _lock:
        return _enclosure(constant, bits)


@lru_cache(maxsize=1 << 14)
def _enclosure(constant: sympy.Basic, bits: int) -> Interval | None:
    try:
        return _evaluate(constant, bits)
    except NoEnclosureError:
        return None


def _evaluate(constant: sympy.Basic, bits: int) -> Interval:
    def inner(part: sympy.Basic) -> Interval:
        if (found := _enclosure(part, bits)) is None:
            raise NoEnclosureError
        return found

    kind, parts = type(constant), constant.args
    if isinstance(constant, sympy.Rational):
        return iv.ratio(constant.p, constant.q, bits)
    if kind in _FOLDS:
        return reduce(lambda x, y: _FOLDS[kind](x, y, bits), map(inner, parts))
    if kind in _FUNCTIONS and len(parts) == 1:
        return _FUNCTIONS[kind](inner(parts[0]), bits)
    if isinstance(constant, sympy.Pow):
        base, exponent = inner(constant.base), constant.exp
        if isinstance(exponent, sympy.Rational) and exponent.q <= 2:
            root = base if exponent.q == 1 else iv.sqrt(base, bits)
            return iv.whole_power(root, exponent.p, bits)
        return iv.power(base, inner(exponent), bits)
    if constant in _CONSTANTS:
        return iv.constant(_CONSTANTS[constant], bits)
    if isinstance(constant, sympy.CRootOf):
        return _root(sympy.Poly(constant.expr), int(constant.args[1]), bits)
    # The others are written in terms that have a rule.
    if constant is sympy.S.TribonacciConstant:
        return inner(sympy.expand_func(constant))
    if isinstance(constant, sympy.AlgebraicNumber):
        return inner(constant.as_expr())
    if isinstance(constant, sympy.log):
        top, bottom = (sympy.log(part, evaluate=False) for part in constant.args)
    elif isinstance(constant, sympy.binomial):
        n, k = constant.args
        top, *rest = (sympy.factorial(part, evaluate=False) for part in (n, k, n - k))
        bottom = sympy.Mul(*rest, evaluate=False)
    else:
        raise NoEnclosureError
    return inner(sympy.Mul(top, sympy.Pow(bottom, -1, evaluate=False), evaluate=False))


def _root(polynomial: sympy.Poly, index: int, bits: int) -> Interval:
    """Bisect an isolating interval, in integers. Real roots come first, in rising order."""
    isolated = [ends for ends, count in polynomial.intervals() for _ in range(count)]
    if index >= len(isolated):
        raise NoEnclosureError
    coefficients = [int(c) for c in polynomial.clear_denoms()[1].all_coeffs()]

    def is_positive(top: int, bottom: int) -> bool:
        value, scale = 0, 1
        for coefficient in coefficients:
            value, scale = value * top + coefficient * scale, scale * bottom
        return value > 0

    left, right = isolated[index]
    low, high, bottom = left.p * right.q, right.p * left.q, left.q * right.q
    rises = is_positive(high, bottom)
    for _ in range(min(bits, _ROOT_BITS)):
        low, middle, high, bottom = 2 * low, low + high, 2 * high, 2 * bottom
        low, high = (low, middle) if is_positive(middle, bottom) == rises else (middle, high)
    return iv.ratio(low, bottom, bits)[0], iv.ratio(high, bottom, bits)[1]


def is_vast(constant: sympy.Expr) -> bool:
    """Whether sympy's numerical evaluation of a function of this constant might never end."""
    found = enclosure(constant, PRECISIONS[0])
    return found is not None and iv.size(found) > 1 << 16
