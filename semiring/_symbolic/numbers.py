"""The one place where a user's value becomes an exact number, and back.

>>> exact(0.1), exact("1/3"), exact("2.50e1"), exact("ε")
(Fraction(1, 10), Fraction(1, 3), 25, -inf)
"""

from __future__ import annotations

import math
import re
from decimal import Decimal
from fractions import Fraction
from itertools import count
from numbers import Integral, Rational
from typing import Literal, TypeAlias

import numpy as np
import sympy
from flint import fmpq, fmpz
from mpmath import libmp

from semiring.errors import SemiringTypeError, SemiringValueError, brief

Number: TypeAlias = int | Fraction | float
"""An exact value. A float is always an infinity, and a `Fraction` is never whole."""

Fault: TypeAlias = Literal["wrong infinity", "too long"] | None
"""The kinds of bad value that callers treat apart."""

MAX_DIGITS = 10_000
MAX_EXPONENT = 1_000

_DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?"
_QUOTIENT = re.compile(rf"([+-]?{_DECIMAL})(?:\s*/\s*([+-]?{_DECIMAL}))?")
_INFINITIES = {"ε": -math.inf, "ϵ": -math.inf, "τ": math.inf} | {
    sign + name: -math.inf if sign == "-" else math.inf
    for sign in ("", "+", "-")
    for name in ("inf", "infinity", "oo", "∞")
}


class BadValueError(SemiringValueError):
    """A value that is no element of a semiring. `cause` reads on from the name of its place."""

    _fault: Fault = None

    def __init__(self, message: str, cause: str = "") -> None:
        super().__init__(message)
        self.cause = cause

    @classmethod
    def because(
        cls, cause: str, place: str = "the value", *, _fault: Fault = None
    ) -> BadValueError:
        error = cls(f"{place} {cause}", cause)
        error._fault = _fault
        return error

    def at(self, place: str) -> BadValueError:
        return self.because(self.cause, place, _fault=self._fault)


class NotANumberError(BadValueError, SemiringTypeError):
    """A value that is no number at all."""


def not_a_number(value: object) -> BadValueError:
    return NotANumberError.because(f"is not a number: `{brief(value)}`")


def exact(value: object) -> Number:
    """Read a number of any usual type. A float is the decimal that it prints as."""
    if type(value) is int:
        return value
    if type(value) is Fraction and type(value.numerator) is type(value.denominator) is int:
        return value if value.denominator > 1 else value.numerator
    if type(value) is float and abs(value) < 2**53 and value.is_integer():
        return int(value)
    if isinstance(value, str):
        return parse(value)
    if isinstance(value, bool | np.timedelta64):
        raise not_a_number(value)
    if isinstance(value, Integral | fmpz):  # sympy's ZZ and QQ hold flint's numbers.
        return int(value)
    if isinstance(value, Rational | fmpq):
        return quotient(int(value.numerator), int(value.denominator))
    if isinstance(value, float | np.floating | sympy.Float):
        return parse(float_text(value))
    if isinstance(value, Decimal | sympy.Number):
        return parse(str(value))
    if type(value) is np.ndarray and value.shape == () and not value.dtype.hasobject:
        return exact(value[()])
    if isinstance(value, sympy.Expr):
        raise NotANumberError.because(f"is not a number that is plainly rational: `{brief(value)}`")
    raise not_a_number(value)


def float_text(value: float | np.floating | sympy.Float) -> str:
    """The shortest decimal that gives the float back at its own precision.

    `str` will not do: it follows NumPy's print options, and sympy's drops the last digits.
    """
    if isinstance(value, float):
        return float.__repr__(value)
    if isinstance(value, np.floating):
        if value == 0 or 1e-4 <= abs(float(value)) < 1e16:
            return np.format_float_positional(value, trim="0")
        return np.format_float_scientific(value, trim="-")
    if value._prec == 53 and 1e-300 < abs(float(value)) < 1e300:
        return repr(float(value))
    texts = (libmp.to_str(value._mpf_, digits) for digits in count(libmp.prec_to_dps(value._prec)))
    rounded = libmp.mpf_pos(value._mpf_, value._prec, "n")
    return str(next(text for text in texts if libmp.from_str(text, value._prec, "n") == rounded))


def parse(text: str) -> Number:
    """Read a decimal, a quotient of two, or an infinity. Nothing is evaluated."""
    word = text.strip().lower().replace("−", "-")
    if word in _INFINITIES:
        return _INFINITIES[word]
    match = _QUOTIENT.fullmatch(word)
    if match is None:
        if word.lstrip("+-") in ("nan", "snan"):
            raise BadValueError.because("is NaN")
        raise not_a_number(text)
    numerator, denominator = _ratio(match[1])
    if match[2] is not None:
        divisor, scale = _ratio(match[2])
        if divisor == 0:
            raise BadValueError.because(f"divides by zero: `{brief(text)}`")
        numerator, denominator = numerator * scale, denominator * divisor
    return quotient(numerator, denominator)


def _ratio(decimal: str) -> tuple[int, int]:
    digits, _, exponent = decimal.partition("e")
    if len(decimal) > MAX_DIGITS or (exponent and Decimal(exponent).copy_abs() > MAX_EXPONENT):
        raise BadValueError.because(
            f"is past the size limit ({MAX_DIGITS:,} digits, exponent {MAX_EXPONENT:,}): "
            f"`{brief(digits + 'e' + exponent if exponent else digits)}`",
            _fault="too long",
        )
    return Decimal(decimal).as_integer_ratio()


def quotient(numerator: int, denominator: int) -> int | Fraction:
    whole, rest = divmod(numerator, denominator)
    return Fraction(numerator, denominator) if rest else whole


def to_sympy(number: Number) -> sympy.Expr:
    if isinstance(number, float):
        return sympy.oo if number > 0 else -sympy.oo
    top, bottom = number.numerator, number.denominator
    rational: sympy.Rational = sympy.Integer(top) if bottom == 1 else sympy.Rational(top, bottom)
    return rational


def to_text(number: Number) -> str:
    """Write a number as `parse` reads it: "5/2", "-inf"."""
    if isinstance(number, float):
        return str(number)
    # Python refuses `str` of a very long integer; `Decimal` does not.
    text = str(Decimal(number.numerator))
    return text if number.denominator == 1 else f"{text}/{Decimal(number.denominator)}"
