"""What a term is linear in: a symbol, a constant such as √2, or a nonlinear atom such as t²."""

from __future__ import annotations

import random
import threading
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias
from weakref import WeakValueDictionary

import numpy as np
import sympy
from numpy.typing import NDArray

from semiring._symbolic import printing, signs
from semiring._symbolic.constants.enclosures import PRECISIONS, enclosure

Rational: TypeAlias = int | Fraction

PLACES = 256
"""The binary places to which a constant is approximated."""
LARGEST_BITS = 3_000
"""A constant is approximated only if its size is provably below 2 to this power."""
FLOAT_LIMIT = 10**100
"""Numbers are clamped to ± this as they become floats, so that their products do not overflow."""

# Each symbol has a fixed list of sample values. One sample at which two terms differ
# disproves their equality, and likewise an inequality, so most questions need no prover.
SAMPLE_COUNT = 64
INTEGER_SAMPLES = range(4)
"""The indices of the samples that are whole numbers. The last two range up to a million."""
HASH_SAMPLE = len(INTEGER_SAMPLES)
"""The index of the sample at which formulas are hashed.

Unless a symbol's assumptions forbid that, it lies in (0, 1), where most functions are defined.
"""
_SAMPLE_BOUNDS = (9, 50, 10**6, 10**6, 1, *(1, 3, 10, 30, 1_000) * SAMPLE_COUNT)
SMALL_SAMPLES = [k for k in range(SAMPLE_COUNT) if _SAMPLE_BOUNDS[k] <= 30]
"""The indices of the samples at which a nonlinear atom such as gamma(t) is cheap to evaluate."""


class Atom:
    """There is one object for each expression, so atoms compare and hash by identity."""

    def __init__(self, expression: sympy.Expr) -> None:
        self.expression = expression
        self.is_symbol = bool(expression.is_symbol)
        self.is_constant = not expression.free_symbols
        self.is_nonlinear = not (self.is_symbol or self.is_constant)
        self.is_integer = self.is_symbol and bool(expression.is_integer)

    @cached_property
    def name(self) -> str:
        return printing.text(self.expression) + str(getattr(self.expression, "dummy_index", ""))

    @cached_property
    def _as_real(self) -> sympy.Expr:
        return signs.with_real_symbols(self.expression)

    @cached_property
    def sign(self) -> int:
        """1 if a symbol's assumptions keep it from being negative, -1 for the reverse, else 0."""
        if not self.is_symbol:
            return 0
        return 1 if self._as_real.is_nonnegative else -1 if self._as_real.is_nonpositive else 0

    @cached_property
    def has_samples(self) -> bool:
        """Whether `samples` satisfy a symbol's assumptions, or approximate a constant."""
        if not self.is_symbol:
            return self.is_constant and self.approximation is not None
        symbol = self._as_real
        is_zero_prime_or_composite = symbol.is_zero or symbol.is_prime or symbol.is_composite
        leaves_out_integers = not self.is_integer and False in (symbol.is_even, symbol.is_odd)
        return not (is_zero_prime_or_composite or leaves_out_integers)

    @cached_property
    def samples(self) -> list[Rational]:
        return self._first_samples(SAMPLE_COUNT)

    @cached_property
    def integer_samples(self) -> list[Rational]:
        """Most symbols need no others, and drawing them all would be most of a long sum's time."""
        return self._first_samples(len(INTEGER_SAMPLES))

    def _first_samples(self, count: int) -> list[Rational]:
        if self.is_symbol:
            generator = random.Random(self.name)
            return [self._draw_sample(generator, k) for k in range(count)]
        middle, _ = (self.is_constant and self.approximation) or (0, 0)
        return [Fraction(middle, 1 << PLACES)] * count

    @cached_property
    def floats(self) -> NDArray[np.float64]:
        return np.array(list(map(clamped_float, self.samples)))

    def _draw_sample(self, generator: random.Random, k: int) -> Rational:
        sign = self.sign or (1 if k == HASH_SAMPLE else generator.choice((-1, 1)))
        if not (self.is_integer or k in INTEGER_SAMPLES):
            return Fraction(sign * generator.randint(1, _SAMPLE_BOUNDS[k] * 10_007 - 1), 10_007)
        size = generator.randint(1, max(_SAMPLE_BOUNDS[k], 9))
        if self.expression.is_even or self.expression.is_odd:
            size = 2 * size - bool(self.expression.is_odd)
        return sign * size

    def allowed_near(self, number: Rational) -> sympy.Expr | None:
        """`number` if the symbol's assumptions allow it, else an allowed substitute, or None."""
        value: sympy.Expr = sympy.Rational(number)
        if self.has_samples and number:
            return value
        tiny = sympy.Rational(1, 10**40)
        nearby: list[sympy.Expr] = [
            value + step for step in (0, tiny, tiny * sympy.sqrt(2), tiny * sympy.pi)
        ]
        nearby += [sympy.S.Zero, sympy.Integer(sympy.nextprime(number)), 4 * sympy.ceiling(value)]
        return next((x for x in nearby if sympy.check_assumptions(x, self.expression)), None)

    @cached_property
    def is_surd(self) -> bool:
        """Whether it is √n for a small square-free n > 1.

        Such roots and 1 are linearly independent over the rationals.
        """
        base, exponent = self.expression.as_base_exp()
        is_root = exponent is sympy.S.Half and isinstance(base, sympy.Integer) and 1 < base < 10**9
        return bool(is_root and max(sympy.factorint(base).values()) == 1)

    @cached_property
    def approximation(self) -> tuple[int, int] | None:
        """A middle and a radius in units of 2^-PLACES, within which a constant provably lies."""
        for bits in PRECISIONS[2:4]:
            found = enclosure(self.expression, bits)
            if found is not None and found.size < min(bits - PLACES, LARGEST_BITS):
                low, high = found.scaled(PLACES)
                return low, high - low + 2
        return None


_atoms: WeakValueDictionary[sympy.Expr, Atom] = WeakValueDictionary()
_lock = threading.RLock()


def atom_of(expression: sympy.Expr) -> Atom:
    if (known := _atoms.get(expression)) is not None:
        return known
    with _lock:
        return _atoms.setdefault(expression, Atom(expression))


def clamped_float(number: Rational) -> float:
    """The nearest float within ±FLOAT_LIMIT, which is good enough for a guess."""
    return float(max(-FLOAT_LIMIT, min(number, FLOAT_LIMIT)))
