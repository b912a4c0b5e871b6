"""Prove that a constant is zero, as a case of an identity.

sympy's `simplify` and `minimal_polynomial` consult rounded values of constants. So sympy sees
symbols in their place here, which carry only proved signs, and it does no more than expand.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable

import sympy

from semiring._symbolic.constants import algebraic
from semiring._symbolic.constants.enclosures import PRECISIONS, enclosure

_MOST_TERMS = 20_000
_LARGEST_MULTIPLE = 1_000
_EXPONENTIAL = (
    *(sympy.sin, sympy.cos, sympy.tan, sympy.cot, sympy.sec, sympy.csc, sympy.exp),
    *(sympy.sinh, sympy.cosh, sympy.tanh, sympy.coth, sympy.sech, sympy.csch),
)
_LOGARITHMIC: dict[type, Callable[[sympy.Expr], tuple[sympy.Expr, int]]] = {
    # f(x) is the logarithm of the first item, divided by the second.
    sympy.log: lambda x: (x, 1),
    sympy.asinh: lambda x: (x + sympy.sqrt(x**2 + 1, evaluate=False), 1),
    sympy.acosh: lambda x: (x + sympy.sqrt(x**2 - 1, evaluate=False), 1),
    sympy.atanh: lambda x: ((1 + x) / (1 - x), 2),
}


def is_zero(constant: sympy.Expr) -> bool:
    """Whether the constant is proved to be zero. It must have an enclosure, so as to be defined."""
    if algebraic.is_algebraic(constant):
        return algebraic.is_zero(constant)
    if _term_count(constant) > _MOST_TERMS:
        return False
    return _Identity(constant).vanishes() or _logarithms_cancel(constant)


def _is_positive(constant: sympy.Expr) -> bool:
    found = enclosure(constant, PRECISIONS[2])
    return found is not None and found.sign == 1


def _term_count(expression: sympy.Basic) -> int:
    """About how many terms an expansion has, up to just past the limit."""
    counts = [_term_count(part) for part in expression.args]
    count = math.prod(counts) if expression.is_Mul else sum(counts) or 1
    if isinstance(expression, sympy.Pow):
        whole = abs(int(expression.exp.as_coeff_Add()[0]))
        count = math.comb(min(whole, _MOST_TERMS) + counts[0] - 1, counts[0] - 1)
        if whole > _LARGEST_MULTIPLE:
            return _MOST_TERMS + 1
    return min(count, _MOST_TERMS + 1)


def _coprime_basis(numbers: Iterable[int]) -> list[int]:
    """Pairwise coprime numbers, of whose powers each given one is a product. None is factorised."""
    basis: list[int] = []
    waiting = list(numbers)
    while waiting:
        if (number := waiting.pop()) == 1:
            continue
        other = next((other for other in basis if math.gcd(number, other) > 1), None)
        if other is None:
            basis.append(number)
        else:
            basis.remove(other)
            common = math.gcd(number, other)
            waiting += [common, *(n // common ** _order(common, n) for n in (number, other))]
    return basis


def _order(factor: int, number: int) -> int:
    return int(sympy.multiplicity(factor, number))


class _Identity:
    """A constant as a formula in symbols, each of which stands for a part of it."""

    def __init__(self, constant: sympy.Expr) -> None:
        self._symbols: dict[sympy.Expr, sympy.Expr] = {}
        # It stands for 1, and keeps sympy from taking exp(2) for a number.
        self._unit = sympy.Dummy(positive=True)
        numbers = (n for r in constant.atoms(sympy.Rational) for n in (abs(r.p), r.q) if n)
        self._basis = _coprime_basis(numbers)
        self._formula = self._translate(constant)

    def vanishes(self) -> bool:
        numerator = self._formula.as_numer_denom()[0]
        if _term_count(numerator) > _MOST_TERMS:
            return False
        numerator = sympy.expand(sympy.expand(numerator).as_numer_denom()[0])
        roots = {s: part for part, s in self._symbols.items() if algebraic.is_algebraic(part)}
        others = numerator.free_symbols - roots.keys()
        coefficients = defaultdict(list)
        for term in sympy.Add.make_args(numerator):
            coefficient, rest = term.as_independent(*others, sympy.I, as_Add=False)
            coefficients[rest].append(coefficient.xreplace(roots))
        return all(algebraic.is_zero(sympy.Add(*parts)) for parts in coefficients.values())

    def _symbol(self, part: sympy.Expr) -> sympy.Expr:
        if part not in self._symbols:
            for other, symbol in self._symbols.items():
                if _same_call(part, other):
                    return symbol
            self._symbols[part] = sympy.Dummy(real=True, positive=_is_positive(part) or None)
        return self._symbols[part]

    def _translate(self, part: sympy.Expr) -> sympy.Expr:
        if part.is_Rational:
            formula = part
        elif isinstance(part, (sympy.Add, sympy.Mul)):
            formula = part.func(*map(self._translate, part.args))
        elif isinstance(part, sympy.Pow) and part.exp.is_Integer:
            formula = self._translate(part.base) ** part.exp
        elif algebraic.is_algebraic(part):
            formula = self._symbol(part)
        elif isinstance(part, sympy.Pow) and _is_positive(part.base):
            if part.exp.is_Rational:
                formula = self._translate(part.base) ** part.exp
            else:
                formula = sympy.exp(self._unit * self._translate(part.exp) * self._log(part.base))
        elif part is sympy.E:
            formula = sympy.exp(self._unit)
        elif isinstance(part, _EXPONENTIAL):
            formula = part.func(self._unit * self._translate(part.args[0])).rewrite(sympy.exp)
        elif isinstance(part, sympy.Function) and type(part) in _LOGARITHMIC and not part.args[1:]:
            argument, divisor = _LOGARITHMIC[type(part)](part.args[0])
            formula = self._log(argument) / divisor
        elif isinstance(part, sympy.acos):
            arcsine = self._symbol(sympy.asin(*part.args, evaluate=False))
            formula = self._symbol(sympy.pi) / 2 - arcsine
        elif isinstance(part, sympy.gamma) and isinstance(part.args[0], sympy.Rational):
            formula = self._gamma(part.args[0])
        else:
            formula = self._symbol(part)
        return formula

    def _log(self, positive: sympy.Expr) -> sympy.Expr:
        if isinstance(positive, sympy.Rational):
            terms, rest = [], positive
            for factor in self._basis:
                count = _order(factor, positive.p) - _order(factor, positive.q)
                if count:
                    terms.append(count * self._symbol(sympy.log(factor, evaluate=False)))
                    rest /= sympy.Integer(factor) ** count
            if rest == 1:
                return sympy.Add(*terms)
        if isinstance(positive, sympy.Mul) and all(map(_is_positive, positive.args)):
            return sympy.Add(*map(self._log, positive.args))
        base, exponent = positive.as_base_exp()
        if base is sympy.E:
            return self._translate(exponent)
        if positive.is_Pow and _is_positive(base):
            return sympy.Mul(self._translate(exponent), self._log(base))
        return self._symbol(sympy.log(positive, evaluate=False))

    def _gamma(self, x: sympy.Rational) -> sympy.Expr:
        """By the recurrence and the reflection, in terms of gamma between 0 and 1/2."""
        steps, rest = x.p // x.q, x % 1
        if rest == 0 or abs(steps) > _LARGEST_MULTIPLE:
            return self._symbol(sympy.gamma(x, evaluate=False))
        value = self._symbol(sympy.gamma(min(rest, 1 - rest), evaluate=False))
        if 2 * rest > 1:
            sine = self._symbol(sympy.sin(sympy.pi * rest, evaluate=False))
            value = self._symbol(sympy.pi) / (sine * value)
        return sympy.Mul(sympy.rf(rest, steps), value)


def _same_call(left: sympy.Expr, right: sympy.Expr) -> bool:
    """Whether they apply one function to equal arguments."""
    if not (isinstance(left, sympy.Function) and isinstance(right, sympy.Function)):
        return False
    if left.func != right.func or len(left.args) != len(right.args):
        return False
    for difference in (x - y for x, y in zip(left.args, right.args, strict=True)):
        found = enclosure(difference, PRECISIONS[0])
        if found is None or found.sign or not is_zero(difference):
            return False
    return True


def _logarithms_cancel(constant: sympy.Expr) -> bool:
    """Whether it is a·log x + b·log y + …, with xᵃ·yᵇ·… = 1."""
    terms = [term.as_coeff_Mul() for term in sympy.Add.make_args(constant)]
    if not all(isinstance(rest, sympy.log) and len(rest.args) == 1 for _, rest in terms):
        return False
    scale = math.lcm(*(int(sympy.denom(factor)) for factor, _ in terms))
    if any(abs(factor * scale) > _LARGEST_MULTIPLE for factor, _ in terms):
        return False
    return is_zero(sympy.Mul(*(rest.args[0] ** (factor * scale) for factor, rest in terms)) - 1)
