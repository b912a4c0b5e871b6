"""Real functions on intervals. Each result contains every value that the function takes there.

Precision is an argument, in bits, so mpmath's global one is neither read nor changed. mpmath
rounds arithmetic outwards exactly, but other functions only nearly so. Those are computed with
spare bits, and then widened.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

from mpmath import libmp as mp

Point: TypeAlias = tuple[int, int, int, int]
"""mpmath's binary float: sign, mantissa, exponent, and the length of the mantissa."""
Interval: TypeAlias = tuple[Point, Point]
"""The ends. An infinite one stands for a finite number too large to be written."""
Function: TypeAlias = Callable[[Interval, int], Interval]

_SPARE = 32
# Series for gamma and its relatives take seconds past this precision.
_SLOW_BITS = 2_048
# exp of more than this would need an exponent too long to work with.
_LARGEST_POWER = mp.from_man_exp(1, 1_024)

add: Callable[[Interval, Interval, int], Interval] = mp.mpi_add
subtract: Callable[[Interval, Interval, int], Interval] = mp.mpi_sub
multiply: Callable[[Interval, Interval, int], Interval] = mp.mpi_mul
negate: Function = mp.mpi_neg
absolute: Function = mp.mpi_abs


class NoEnclosureError(Exception):
    """No rule applies, or the interval may reach outside the function's real domain."""


def _require(condition: object) -> None:
    if not condition:
        raise NoEnclosureError


def whole(number: int) -> Interval:
    return (mp.from_int(number),) * 2


def ratio(top: int, bottom: int, bits: int) -> Interval:
    return divide(whole(top), whole(bottom), bits)


ZERO, ONE, TWO = whole(0), whole(1), whole(2)


def sign(x: Interval) -> int | None:
    """The sign that the whole interval has."""
    low, high = map(mp.mpf_sign, x)
    return int(low) if low == high else None


def size(x: Interval) -> float:
    """An n such that no number in the interval is larger than 2ⁿ."""
    if mp.finf in x or mp.fninf in x:
        return float("inf")
    return max((end[2] + end[3] for end in x if end[1]), default=float("-inf"))


def fraction(point: Point) -> Fraction:
    """The exact value of a point of moderate size."""
    return Fraction(*map(int, mp.to_rational(point)))


def nearest_float(x: Interval) -> float | None:
    """The float to which the whole interval rounds."""
    low, high = (float(mp.to_float(end, rnd=mp.round_nearest)) for end in x)
    return high if low == high else None


def divide(x: Interval, y: Interval, bits: int) -> Interval:
    _require(sign(y))
    low, high = mp.mpi_div(x, y, bits)
    return low, high


def maximum(x: Interval, y: Interval, bits: int) -> Interval:
    low, high = (a if mp.mpf_gt(a, b) else b for a, b in zip(x, y, strict=True))
    return low, high


def minimum(x: Interval, y: Interval, bits: int) -> Interval:
    return negate(maximum(negate(x, bits), negate(y, bits), bits), bits)


def _around(point: Point, bits: int) -> Interval:
    """What a value computed with spare bits may really be."""
    if point in (mp.finf, mp.fninf):
        return point, point
    error = mp.mpf_shift(mp.mpf_abs(point), -bits)
    return add((point, point), (mp.mpf_neg(error), error), bits)


def constant(name: str, bits: int) -> Interval:
    """One of mpmath's constants, such as "pi"."""
    bits = bits if name in ("pi", "e", "phi") else min(bits, _SLOW_BITS)
    return _around(getattr(mp, f"mpf_{name}")(bits + _SPARE), bits)


def _monotone(
    function: Callable[[Point, int], Point], x: Interval, bits: int, *, rising: bool = True
) -> Interval:
    low, high = mp.mpi_pos(x, bits)
    first = _around(function(low, bits + _SPARE), bits)
    last = first if low == high else _around(function(high, bits + _SPARE), bits)
    return (first[0], last[1]) if rising else (last[0], first[1])


def exp(x: Interval, bits: int) -> Interval:
    limit = (_LARGEST_POWER,) * 2
    kept = maximum(minimum(x, limit, bits), negate(limit, bits), bits)
    low, high = _monotone(mp.mpf_exp, kept, bits)
    is_cut_below, is_cut_above = mp.mpf_lt(x[0], kept[0]), mp.mpf_gt(x[1], kept[1])
    return mp.fzero if is_cut_below else low, mp.finf if is_cut_above else high


def log(x: Interval, bits: int) -> Interval:
    _require(sign(x) == 1)
    return _monotone(mp.mpf_log, x, bits)


def sqrt(x: Interval, bits: int) -> Interval:
    _require(mp.mpf_sign(x[0]) >= 0)
    low, high = mp.mpi_sqrt(x, bits)
    return low, high


def power(x: Interval, y: Interval, bits: int) -> Interval:
    return exp(multiply(y, log(x, bits), bits), bits)


def whole_power(x: Interval, count: int, bits: int) -> Interval:
    if count < 0:
        return divide(ONE, whole_power(x, -count, bits), bits)
    base = x if count % 2 else absolute(x, bits)
    if count.bit_length() > 64:
        falls = sign(base) == -1
        result = power(negate(base, bits) if falls else base, whole(count), bits)
        return negate(result, bits) if falls else result
    result = ONE
    for digit in f"{count:b}":
        result = multiply(result, result, bits)
        if digit == "1":
            result = multiply(result, base, bits)
    return result


def _wave(function: Callable[[Point, int], Point]) -> Function:
    def enclose(x: Interval, bits: int) -> Interval:
        if size(x) > bits:
            return mp.fnone, mp.fone
        # The slope is at most 1, so the value moves no further than the argument.
        low, high = mp.mpi_pos(x, bits)
        width = mp.mpf_sub(high, low, bits, mp.round_ceiling)
        return add(_around(function(low, bits + _SPARE), bits), (mp.mpf_neg(width), width), bits)

    return enclose


sin, cos = _wave(mp.mpf_sin), _wave(mp.mpf_cos)


def atan(x: Interval, bits: int) -> Interval:
    return _monotone(mp.mpf_atan, x, bits)


def asin(x: Interval, bits: int) -> Interval:
    cosine = sqrt(subtract(ONE, whole_power(x, 2, bits), bits), bits)
    return multiply(TWO, atan(divide(x, add(ONE, cosine, bits), bits), bits), bits)


def acos(x: Interval, bits: int) -> Interval:
    return subtract(divide(constant("pi", bits), TWO, bits), asin(x, bits), bits)


def atan2(y: Interval, x: Interval, bits: int) -> Interval:
    if sign(x) == 1:
        return atan(divide(y, x, bits), bits)
    angle = atan(divide(x, y, bits), bits)
    return subtract(multiply(constant("pi", bits), ratio(sign(y) or 0, 2, bits), bits), angle, bits)


def sinh(x: Interval, bits: int) -> Interval:
    if size(x) < 0:
        return _monotone(mp.mpf_sinh, x, bits)
    return divide(subtract(exp(x, bits), exp(negate(x, bits), bits), bits), TWO, bits)


def cosh(x: Interval, bits: int) -> Interval:
    return divide(add(exp(x, bits), exp(negate(x, bits), bits), bits), TWO, bits)


def tanh(x: Interval, bits: int) -> Interval:
    if size(x) < 0:
        return divide(sinh(x, bits), cosh(x, bits), bits)
    return subtract(ONE, divide(TWO, add(exp(add(x, x, bits), bits), ONE, bits), bits), bits)


def asinh(x: Interval, bits: int) -> Interval:
    if sign(x) == -1:
        return negate(asinh(negate(x, bits), bits), bits)
    return log(add(x, sqrt(add(whole_power(x, 2, bits), ONE, bits), bits), bits), bits)


def acosh(x: Interval, bits: int) -> Interval:
    _require(sign(x) == 1)
    return log(add(x, sqrt(subtract(whole_power(x, 2, bits), ONE, bits), bits), bits), bits)


def atanh(x: Interval, bits: int) -> Interval:
    return divide(log(divide(add(ONE, x, bits), subtract(ONE, x, bits), bits), bits), TWO, bits)


def floor(x: Interval, bits: int) -> Interval:
    return mp.mpf_floor(x[0]), mp.mpf_floor(x[1])


def ceiling(x: Interval, bits: int) -> Interval:
    return mp.mpf_ceil(x[0]), mp.mpf_ceil(x[1])


def signum(x: Interval, bits: int) -> Interval:
    return mp.from_int(mp.mpf_sign(x[0])), mp.from_int(mp.mpf_sign(x[1]))


def loggamma(x: Interval, bits: int) -> Interval:
    """By way of x + 3, where it rises and has no zero."""
    _require(sign(x) == 1 and size(x) < _SLOW_BITS // 2)
    result = _monotone(mp.mpf_loggamma, add(x, whole(3), bits), min(bits, _SLOW_BITS))
    for step in range(3):
        result = subtract(result, log(add(x, whole(step), bits), bits), bits)
    return result


def gamma(x: Interval, bits: int) -> Interval:
    if sign(x) == 1:
        return exp(loggamma(x, bits), bits)
    pi, mirrored = constant("pi", bits), exp(loggamma(subtract(ONE, x, bits), bits), bits)
    return divide(pi, multiply(sin(multiply(pi, x, bits), bits), mirrored, bits), bits)


def erf(x: Interval, bits: int) -> Interval:
    _require(size(x) < 64)
    return _monotone(mp.mpf_erf, x, min(bits, _SLOW_BITS))


def erfc(x: Interval, bits: int) -> Interval:
    _require(size(x) < 64)
    return _monotone(mp.mpf_erfc, x, min(bits, _SLOW_BITS), rising=False)


def zeta(x: Interval, bits: int) -> Interval:
    bits = min(bits, _SLOW_BITS)
    _require(sign(subtract(mp.mpi_pos(x, bits), ONE, bits)) == 1 and size(x) < 64)
    return _monotone(mp.mpf_zeta, x, bits, rising=False)


def lambert_w(x: Interval, bits: int) -> Interval:
    """The principal branch, by bisection: w·exp(w) rises from w = −1 on."""
    bits = min(bits, _SLOW_BITS // 4)

    def side(w: Point) -> int | None:
        return sign(subtract(multiply((w, w), exp((w, w), bits), bits), x, bits))

    _require(side(mp.fnone) == -1 and size(x) < 2**32)
    low, high = mp.fnone, mp.from_int(int(max(size(x), 0)) + 1)
    for _ in range(bits):
        middle = mp.mpf_shift(mp.mpf_add(low, high), -1)
        # Two probes, since the middle itself may be too close to the answer.
        step = mp.mpf_shift(mp.mpf_sub(high, low), -4)
        left, right = mp.mpf_sub(middle, step), mp.mpf_add(middle, step)
        low, high = left if side(left) == -1 else low, right if side(right) == 1 else high
    return low, high
