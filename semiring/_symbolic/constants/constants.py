"""What is proved about a real constant: its sign, and whether it is rational.

A proof is an interval that excludes zero, or an exact identity. sympy's `evalf` is no proof, nor
is `is_positive`, which rests on it: both take log(1 + exp(−200)) for less than exp(−400).

>>> sign(sympy.log(1 + sympy.exp(-200)) - sympy.exp(-400))
1
>>> as_rational(sympy.log(6) - sympy.log(2) - sympy.log(3))
0
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache

import sympy

from semiring._symbolic.constants import identities
from semiring._symbolic.constants.enclosures import PRECISIONS, enclosure, enclosures
from semiring._symbolic.numbers import to_sympy

_QUICK = PRECISIONS[:3]
# To evaluate these, sympy would compare constants by their rounded values.
_STEPS = (sympy.floor, sympy.ceiling, sympy.frac)
_CASES = (sympy.Abs, sympy.sign, sympy.Heaviside, sympy.Max, sympy.Min, *_STEPS)


@lru_cache(maxsize=1 << 14)
def sign(constant: sympy.Expr) -> int | None:
    """-1, 0 or 1, or None if there is no proof within a bounded effort."""
    if isinstance(constant, sympy.Rational):
        return int(constant.p > 0) - int(constant.p < 0)
    if (found := _interval_sign(constant, _QUICK)) is not None:
        return found
    constant = _resolved(constant)
    if _is_zero(constant):
        return 0
    return _sign_of_parts(constant) or _interval_sign(constant, PRECISIONS)


@lru_cache(maxsize=1 << 14)
def as_rational(constant: sympy.Expr) -> sympy.Rational | None:
    """The rational that a constant such as √(3 + 2√2) − √2 provably is, if one is found."""
    offset, rest = constant.as_coeff_Add()
    factor, rest = rest.as_coeff_Mul()
    if not rest.is_Rational:
        rest = _resolved(rest)
        guess = rest if rest.is_Rational else _rational_guess(rest)
        if guess is None or not _is_zero(rest - guess):
            return None
        rest = guess
    value: sympy.Rational = offset + factor * rest
    return value


def is_real(constant: sympy.Expr) -> bool:
    """Whether the constant is proved to be a finite real number."""
    return any(enclosures(constant, _QUICK)) or any(enclosures(_resolved(constant), _QUICK))


def to_float(constant: sympy.Expr) -> float | None:
    """The nearest float, if that is proved."""
    floats = (tuple(map(float, found)) for found in enclosures(_resolved(constant), PRECISIONS))
    return next((high for low, high in floats if low == high), None)


@lru_cache(maxsize=1 << 14)
def hash_of_value(constant: sympy.Expr) -> int:
    """A hash of the value, whatever its form. A rational has Python's hash."""
    if isinstance(constant, sympy.Rational):
        return hash(Fraction(constant.p, constant.q))
    # The shift moves hidden zeros, and other round numbers, away from where rounding jumps.
    return hash(to_float(constant + sympy.sqrt(1_009) / 1_000) or 0)


def applied(function: Callable[..., sympy.Expr], arguments: Sequence[sympy.Expr]) -> sympy.Expr:
    """`function(*arguments)`. A case that depends on an order is chosen only with a proof."""
    if function not in _CASES or all(argument.is_Number for argument in arguments):
        return function(*arguments)
    call = function(*arguments, evaluate=False)
    if call.free_symbols:
        exact = all(part.free_symbols or part.is_Number for part in sympy.preorder_traversal(call))
        return function(*arguments) if exact else call
    return _decided_case(call)


def _interval_sign(constant: sympy.Expr, precisions: Sequence[int]) -> int | None:
    signs = (found.sign for found in enclosures(constant, precisions))
    return next((side for side in signs if side is not None), None)


def _is_zero(constant: sympy.Expr) -> bool:
    if (found := _interval_sign(constant, _QUICK)) is not None:
        return found == 0
    return any(enclosures(constant, _QUICK)) and identities.is_zero(constant)


def _sign_of_parts(constant: sympy.Expr) -> int | None:
    """This serves where no interval can tell, as for exp(−exp(exp(100)))."""
    if constant.is_Add:
        signs = set(map(sign, constant.args))
        return signs.pop() if len(signs) == 1 else None
    if constant.is_Mul:
        return math.prod(sign(factor) or 0 for factor in constant.args) or None
    if constant.is_Pow or isinstance(constant, sympy.exp):
        base, exponent = constant.as_base_exp()
        return 1 if is_real(exponent) and sign(base) == 1 else None
    return None


def _rational_guess(constant: sympy.Expr) -> sympy.Expr | None:
    """A rational that is far closer to the constant than its denominator would explain."""
    bits = _QUICK[-1]
    found = enclosure(constant, bits)
    if found is None or found.size > bits // 2:
        return None
    if not found.sign:
        return sympy.S.Zero
    low, high = (Fraction(end, 1 << bits) for end in found.scaled(bits))
    guess = ((low + high) / 2).limit_denominator(10**60)
    return to_sympy(guess) if low <= guess <= high else None


@lru_cache(maxsize=1 << 14)
def _resolved(constant: sympy.Expr) -> sympy.Expr:
    """The constant with hidden rationals revealed inside functions, and with its cases chosen.

    No interval could show that √x is defined, or what floor(x) is, if x is exactly 0.
    """
    if constant.is_Add or constant.is_Mul:
        parts = tuple(map(_resolved, constant.args))
        return constant if parts == constant.args else constant.func(*parts)
    is_call = constant.is_Pow or constant.is_Function or isinstance(constant, _CASES)
    if not is_call or not all(isinstance(part, sympy.Expr) for part in constant.args):
        return constant
    revealed = ((as_rational(part), part) for part in constant.args)
    parts = tuple(_resolved(part) if value is None else value for value, part in revealed)
    if parts != constant.args:
        # sympy is exact on rationals, and quick on small ones.
        small = all(part.is_Rational and abs(part) < 1_000 for part in parts)
        constant = constant.func(*parts, evaluate=small)
    return _decided_case(constant) if isinstance(constant, _CASES) else constant


def _decided_case(call: sympy.Expr) -> sympy.Expr:
    """The case that holds, or the call itself if that is not known."""
    if not isinstance(call, _CASES):
        return call
    first, *others = (part for part in call.args if isinstance(part, sympy.Expr))
    evaluated: Callable[..., sympy.Expr] = call.func
    if isinstance(call, sympy.Max | sympy.Min):
        for other in others:
            if (order := sign(other - first)) is None:
                return call
            first = other if (order > 0) == isinstance(call, sympy.Max) else first
        return first
    if type(call) in _STEPS:
        if (value := as_rational(first)) is not None:
            return evaluated(value)
        step = sympy.floor(first, evaluate=False) if isinstance(call, sympy.frac) else call
        for found in enclosures(step, PRECISIONS):
            if found.low == found.high and found.size < PRECISIONS[-1]:
                whole = to_sympy(found.scaled(0)[0])
                return sympy.Add(first, -whole) if isinstance(call, sympy.frac) else whole
        return call
    if (side := sign(first)) is None:
        return call
    return sympy.Mul(side, first) if isinstance(call, sympy.Abs) else evaluated(side, *others)
