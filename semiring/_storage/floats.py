"""Whole arrays of floats to exact storage and back, without a Python loop where that can be."""

from __future__ import annotations

import math
from decimal import Context, Decimal
from numbers import Rational
from typing import Any

import numpy as np
import sympy
from mpmath import libmp

from semiring._runtime.arrays import Array
from semiring._storage.arrayed import Arrayed
from semiring._storage.base import Storage
from semiring._storage.dense import Dense
from semiring._symbolic.numbers import float_text
from semiring.errors import SemiringTypeError, SemiringValueError, brief
from semiring.protocols import S
from semiring.scalars.base import unwrapped
from semiring.scalars.tropical import T

# The powers of ten that a double holds exactly.
_POWERS = np.array([float(10**k) for k in range(23)])


def exact_from_floats(semiring: type[T], array: Array) -> Dense[T]:
    """Each element of the 2-D array becomes the decimal that it prints as."""
    finite = np.isfinite(array)
    values = array if finite.all() else np.where(finite, array, 0)
    numerators, places = decimals(values)
    storage = Dense.from_integers(semiring, numerators, 10**places, finite)
    return storage.reduced() if places else storage


def decimals(values: Array) -> tuple[Array, int]:
    """The decimals that finite floats print as, times 10ᵏ, and that k."""
    return _short_decimals(values) or _printed_decimals(values)


def _short_decimals(values: Array) -> tuple[Array, int] | None:
    """Numerators over the least power of ten, if all have so few digits that floats keep them."""
    info = np.finfo(values.dtype)
    largest = float(np.abs(values).max(initial=0))
    if largest < 2 ** min(info.nmant + 1, 62) and (np.rint(values) == values).all():
        return values.astype(np.int64), 0
    digits = min(info.precision, 15)
    for places in range(1, digits + 1):
        if largest * 10**places >= 10**digits:
            break
        power = values.dtype.type(10**places)
        # A few entries rule out most powers.
        for sample in (values.flat[:64], values):
            numerators = np.rint(sample * power)
            if not (numerators / power == sample).all():
                break
        else:
            return numerators.astype(np.int64), places
    return None


def _printed_decimals(values: Array) -> tuple[Array, int]:
    least = np.abs(values[values != 0]).min()
    places = max(0, np.finfo(values.dtype).precision + 3 - math.floor(np.log10(least)))
    flat = values.ravel()
    numerators, known = np.zeros(len(flat), object), flat == 0
    if flat.dtype == np.float64:
        digits, own_places, sure = _seventeen_digits(flat)
        powers = np.array([10 ** max(places - k, 0) for k in range(len(_POWERS))], object)
        numerators, known = digits.astype(object) * powers[own_places], known | sure
    shift, power = Context(prec=60).scaleb, Decimal(places)
    numerators[~known] = [int(shift(Decimal(float_text(value)), power)) for value in flat[~known]]
    return numerators.reshape(values.shape), places


def _seventeen_digits(values: Array) -> tuple[Array, Array, Array]:
    """The decimals that doubles print as, times 10ᵏ; each k; and where the two are certain.

    A double prints as the nearest decimal of 15, else 16, else 17 digits that rounds back to it.
    Every case that is close to a boundary of this rule is left uncertain.
    """
    sure = (np.abs(values) > 1e-6) & (np.abs(values) < 1e16)
    size = np.where(sure, np.abs(values), 1)
    places = np.minimum(16 - np.floor(np.log10(size)).astype(np.int64), len(_POWERS) - 1)
    power = _POWERS[places]
    high, low = _exact_product(size, power)
    # Below a power of two, the doubles lie closer together than above it.
    sure &= (high > 1e16) & (high < 1e17) & (np.frexp(size)[0] != 0.5)
    whole, reach = high.astype(np.int64), np.spacing(size) / 2 * power
    digits = np.zeros_like(whole)
    for step in (1, 10, 100):
        rest = whole % step
        nearest = np.rint((rest + low) / step) * step
        distance = np.abs(rest + low - nearest)
        sure &= (np.abs(distance - reach) > 1e-6) & (step / 2 - distance > 1e-6)
        digits = np.where(distance < reach, whole - rest + nearest.astype(np.int64), digits)
    return np.where(values < 0, -digits, digits) * sure, places, sure


def _exact_product(left: Array, right: Array) -> tuple[Array, Array]:
    """The rounded product and exactly what it lost, by Dekker's splitting into halves."""

    def halves(values: Array) -> tuple[Array, Array]:
        scaled = values * (2.0**27 + 1)
        top = scaled - (scaled - values)
        return top, values - top

    (a, b), (c, d), high = halves(left), halves(right), left * right
    return high, ((a * c - high) + a * d + b * c) + b * d


def to_floats(storage: Storage[S], dtype: np.dtype[np.generic]) -> Array:
    """The entries, each rounded to a float. One that is too large is an error."""
    storage = storage.densified()
    try:
        with np.errstate(over="raise"):
            if dtype.itemsize > 8 and not storage.hardware:
                longs = [_long_float(unwrapped(item)) for item in storage.items()]
                return np.array(longs, dtype).reshape(storage.shape)
            if isinstance(storage, Arrayed):
                return storage.floats().astype(dtype, copy=False)
            values = [_float(unwrapped(item)) for item in storage.items()]
            return np.array(values).astype(dtype).reshape(storage.shape)
    except (OverflowError, FloatingPointError):
        raise SemiringValueError(f"an entry is too large for {dtype}") from None


def _float(value: Any) -> float:
    try:
        number = float(value)
    except TypeError:
        raise SemiringTypeError(f"the entry `{brief(value)}` has no float value") from None
    if math.isinf(number) and getattr(value, "is_finite", None) is True:
        raise OverflowError
    return number


def _long_float(value: object) -> np.longdouble:
    """Rounded once, without passing through a double."""
    if isinstance(value, float):
        return np.longdouble(value)
    if not isinstance(value, Rational):
        if not (isinstance(value, sympy.Expr) and value.is_number and value.is_finite):
            return np.longdouble(_float(value))
        value = sympy.Rational(value.evalf(50))
    bits = np.finfo(np.longdouble).nmant + 1
    negative, mantissa, exponent, _ = libmp.from_rational(
        int(value.numerator), int(value.denominator), bits, "n"
    )
    return np.longdouble(np.ldexp(np.longdouble(str((-1) ** negative * mantissa)), exponent))
