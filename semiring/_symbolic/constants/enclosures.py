"""Intervals that provably contain sympy's real constants, by Arb's ball arithmetic.

An interval is kept as its two ends. A ball could not say of exp(exp(exp(100))), which is too large
to be written, that it is above 1.

>>> enclosure(sympy.sqrt(2), 64).scaled(10)
(1448, 1449)
"""

from __future__ import annotations

import operator
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial, reduce
from itertools import product, starmap
from math import inf
from typing import NamedTuple, TypeAlias, cast

import sympy
from flint import acb, arb, ctx, fmpz_poly

PRECISIONS = (64, 256, 1_024, 4_096, 32_768)
"""In bits. They are tried in turn, until an interval is narrow enough."""
# Past this precision, zeta and the roots of polynomials take seconds.
_SLOW_BITS = 4_096


class Interval(NamedTuple):
    """The ends are exact. An infinite one stands for a finite number too large to be written."""

    low: arb
    high: arb

    @property
    def sign(self) -> int | None:
        """The sign that the whole interval has."""
        low, high = ((end > 0) - (end < 0) for end in self)
        return low if low == high else None

    @property
    def size(self) -> float:
        """An n such that no number in the interval is larger than 2ⁿ."""
        if not all(map(arb.is_finite, self)):
            return inf
        return max((m.bit_length() + int(e) for m, e in map(arb.man_exp, self) if m), default=-inf)

    def scaled(self, places: int) -> tuple[int, int]:
        """The ends times 2^places, rounded outwards. The size must be moderate."""

        def floor(end: arb, sign: int) -> int:
            mantissa, exponent = map(int, end.man_exp())
            return sign * mantissa << max(exponent + places, 0) >> max(-exponent - places, 0)

        return floor(self.low, 1), -floor(self.high, -1)


_Rule: TypeAlias = Callable[..., Interval]
"""A function on intervals. Its result contains every value that the function takes on them."""


class _NoEnclosureError(Exception):
    """No rule applies, or the interval may reach outside the function's real domain."""


def _require(condition: object) -> None:
    if not condition:
        raise _NoEnclosureError


def _around(*balls: arb) -> Interval:
    _require(not any(map(arb.is_nan, balls)))
    return Interval(min(map(arb.lower, balls)), max(map(arb.upper, balls)))


def _monotone(function: Callable[..., arb]) -> _Rule:
    """For a function that is monotone in each argument, and so has its extremes at the corners."""
    return lambda *sides: _around(*starmap(function, product(*sides)))


def _unbounded(function: Callable[[arb], arb]) -> _Rule:
    """For one that rises from −∞ to ∞, where Arb does not know those limits."""
    return _monotone(lambda x: function(x) if x.is_finite() else x)


def _exponential(function: Callable[[arb], arb], x: Interval) -> Interval:
    """For one that rises so fast that Arb gives up. A value further in is still a bound."""
    limit = arb(1 << ctx.prec)
    return Interval(function(min(x.low, limit)).lower(), function(max(x.high, -limit)).upper())


def _on_ball(function: Callable[[arb], arb]) -> _Rule:
    """For any other function. Arb gives no finite value on a ball that holds a pole."""

    def rule(x: Interval) -> Interval:
        value = function(x.low.union(x.high))
        _require(value.is_finite())
        return _around(value)

    return rule


def _chain(outer: _Rule, inner: _Rule) -> _Rule:
    return lambda x: outer(inner(x))


_negate = _monotone(operator.neg)
# An infinite end stands for a finite number, so 0 times it is 0.
_multiply = _monotone(lambda x, y: x * y if x != 0 != y else arb(0))
_log, _sqrt, _atan = map(_monotone, (arb.log, arb.sqrt, arb.atan))
_floor = _unbounded(arb.floor)
_sin, _cos, _loggamma = map(_on_ball, (arb.sin, arb.cos, arb.lgamma))


def _add(x: Interval, y: Interval) -> Interval:
    return _around(x.low + y.low, x.high + y.high)


def _abs(x: Interval) -> Interval:
    return _around(*map(abs, x if x.sign else (*x, arb(0))))


def _inverse(x: Interval) -> Interval:
    _require(x.sign)
    return _around(1 / x.low, 1 / x.high)


def _divide(x: Interval, y: Interval) -> Interval:
    return _multiply(x, _inverse(y))


def _exp(x: Interval) -> Interval:
    return _abs(_exponential(arb.exp, x))


def _whole_power(x: Interval, count: int) -> Interval:
    if count < 0:
        return _inverse(_whole_power(x, -count))
    base = x if count % 2 else _abs(x)
    if count.bit_length() <= 64:
        return _unbounded(lambda end: end**count)(base)
    size = _exp(_multiply(_around(arb(count)), _log(_abs(x))))
    return size if base.sign == 1 else _negate(size)


def _atan2(y: Interval, x: Interval) -> Interval:
    if x.sign == 1:
        return _atan(_divide(y, x))
    angle = _atan(_divide(x, y))
    return _add(_around(arb.pi() * y.low.sgn() / 2), _negate(angle))


def _gamma(x: Interval) -> Interval:
    return _exp(_loggamma(x)) if x.sign == 1 else _on_ball(arb.gamma)(x)


def _zeta(x: Interval) -> Interval:
    _require(x.low > 1 and x.size < 64)
    with ctx.workprec(min(ctx.prec, _SLOW_BITS)):
        return _monotone(arb.zeta)(x)


def _root(root: sympy.CRootOf) -> Interval:
    """Both sympy and Arb put the real roots first, in rising order."""
    coefficients = sympy.Poly(root.expr).clear_denoms()[1].all_coeffs()
    with ctx.workprec(min(ctx.prec, _SLOW_BITS)):
        roots = fmpz_poly(list(map(int, coefficients[::-1]))).complex_roots()
        # flint's annotations leave out that each root comes with its multiplicity.
        value, _ = cast("tuple[acb, int]", roots[int(root.args[1])])
        _require(value.imag == 0)
        return _around(value.real)


_CONSTANTS: dict[sympy.Basic, Callable[[], arb]] = {
    sympy.pi: arb.pi,
    sympy.E: arb.const_e,
    sympy.EulerGamma: arb.const_euler,
    sympy.Catalan: arb.const_catalan,
}
_OF_SEVERAL: dict[type, _Rule] = {
    sympy.Add: _add,
    sympy.Mul: _multiply,
    sympy.Max: _monotone(max),
    sympy.Min: _monotone(min),
    sympy.atan2: _atan2,
    sympy.log: lambda x, base: _divide(_log(x), _log(base)),
}
_OF_ONE: dict[type, _Rule] = {
    sympy.exp: _exp,
    sympy.log: _log,
    sympy.sin: _sin,
    sympy.cos: _cos,
    sympy.tan: _on_ball(arb.tan),
    sympy.cot: _on_ball(arb.cot),
    sympy.sinc: lambda x: _divide(_sin(x), x),
    sympy.asin: _monotone(arb.asin),
    sympy.acos: _monotone(arb.acos),
    sympy.atan: _atan,
    sympy.sinh: partial(_exponential, arb.sinh),
    sympy.cosh: _chain(partial(_exponential, arb.cosh), _abs),
    sympy.tanh: _monotone(arb.tanh),
    sympy.asinh: _unbounded(arb.asinh),
    sympy.acosh: _monotone(arb.acosh),
    sympy.atanh: _monotone(arb.atanh),
    sympy.Abs: _abs,
    sympy.sign: _monotone(arb.sgn),
    sympy.floor: _floor,
    sympy.ceiling: _unbounded(arb.ceil),
    sympy.frac: lambda x: _add(x, _negate(_floor(x))),
    sympy.gamma: _gamma,
    sympy.loggamma: _loggamma,
    sympy.factorial: lambda x: _gamma(_add(x, _around(arb(1)))),
    sympy.erf: _monotone(arb.erf),
    sympy.erfc: _monotone(arb.erfc),
    sympy.zeta: _zeta,
    sympy.LambertW: _monotone(arb.lambertw),
    sympy.UnevaluatedExpr: lambda x: x,
}
# sec(x) is 1/cos(x), and asec(x) is acos(1/x).
_OF_ONE |= {
    sympy.sec: _chain(_inverse, _cos),
    sympy.csc: _chain(_inverse, _sin),
    sympy.sech: _chain(_inverse, _OF_ONE[sympy.cosh]),
    sympy.csch: _chain(_inverse, _OF_ONE[sympy.sinh]),
    sympy.coth: _chain(_inverse, _OF_ONE[sympy.tanh]),
    sympy.asec: _chain(_OF_ONE[sympy.acos], _inverse),
    sympy.acsc: _chain(_OF_ONE[sympy.asin], _inverse),
    sympy.acot: _chain(_atan, _inverse),
    sympy.asech: _chain(_OF_ONE[sympy.acosh], _inverse),
    sympy.acsch: _chain(_OF_ONE[sympy.asinh], _inverse),
    sympy.acoth: _chain(_OF_ONE[sympy.atanh], _inverse),
}

# flint has one precision for the whole process, so only one of our threads may set it at a time.
# If other code changes it meanwhile, an interval may come out wider, but it is still true.
_lock = threading.Lock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )


def enclosure(constant: sympy.Expr, bits: int) -> Interval | None:
    """An interval around the constant, computed with that precision. It proves the constant real.

    There is none for an unknown function, or too near the edge of a function's domain.
    """
    with _lock, ctx.workprec(bits):
        return _enclosure(constant, bits)


def enclosures(constant: sympy.Expr, precisions: Sequence[int]) -> Iterator[Interval]:
    """Ever narrower ones, as far as there are any."""
    return filter(None, (enclosure(constant, bits) for bits in precisions))


@lru_cache(maxsize=1 << 14)
def _enclosure(constant: sympy.Basic, bits: int) -> Interval | None:
    try:
        return _evaluate(constant, bits)
    except _NoEnclosureError:
        return None


def _evaluate(constant: sympy.Basic, bits: int) -> Interval:
    def inner(part: sympy.Basic) -> Interval:
        if (found := _enclosure(part, bits)) is None:
            raise _NoEnclosureError
        return found

    kind, parts = type(constant), constant.args
    if isinstance(constant, sympy.Rational):
        return _around(arb(constant.p) / constant.q)
    if kind in _OF_ONE and len(parts) == 1:
        return _OF_ONE[kind](inner(parts[0]))
    if kind in _OF_SEVERAL:
        return reduce(_OF_SEVERAL[kind], map(inner, parts))
    if isinstance(constant, sympy.Pow):
        base, exponent = inner(constant.base), constant.exp
        if isinstance(exponent, sympy.Rational) and exponent.q <= 2:
            return _whole_power(base if exponent.q == 1 else _sqrt(base), exponent.p)
        return _exp(_multiply(inner(exponent), _log(base)))
    if constant in _CONSTANTS:
        return _around(_CONSTANTS[constant]())
    if isinstance(constant, sympy.CRootOf):
        return _root(constant)
    if constant in (sympy.GoldenRatio, sympy.S.TribonacciConstant):
        return inner(sympy.expand_func(constant))
    if isinstance(constant, sympy.AlgebraicNumber):
        return inner(constant.as_expr())
    if isinstance(constant, sympy.binomial):
        n, k = constant.args
        top, *rest = (inner(sympy.factorial(part, evaluate=False)) for part in (n, k, n - k))
        return _divide(top, _multiply(*rest))
    raise _NoEnclosureError


def is_huge(constant: sympy.Expr) -> bool:
    """Whether sympy's numerical evaluation of a function of this constant might never end."""
    found = enclosure(constant, PRECISIONS[0])
    return found is not None and found.size > 1 << 16
