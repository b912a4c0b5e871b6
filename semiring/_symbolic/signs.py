"""Signs and substitutions for expressions with symbols.

sympy reasons soundly about symbols, but guesses about the constants among them. So it gets to see
a symbol in place of each constant, which carries what is proved about it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from itertools import compress
from typing import Any, TypeVar

import sympy

from semiring._symbolic import printing
from semiring._symbolic.constants import constants
from semiring._symbolic.constants.enclosures import PRECISIONS, enclosure
from semiring.errors import UndecidableError, undecidable

Key = TypeVar("Key", bound=sympy.Basic)


def open_question(left: object, right: object) -> UndecidableError:
    return undecidable(printing.text(left), printing.text(right))


def replace(expression: sympy.Expr, values: Mapping[Key, sympy.Expr]) -> sympy.Expr:
    """Put values in for symbols or floats, all at once."""
    known: Mapping[Any, sympy.Expr] = values
    if expression in known:
        return known[expression]
    if not values or not expression.has(*values):
        return expression
    if hasattr(expression, "bound_symbols") or isinstance(expression, sympy.Derivative):
        return expression.subs(values, simultaneous=True)
    if isinstance(expression, sympy.Piecewise):
        cases = []
        for formula, condition in expression.args:
            if (holds := replace(condition, values)) is not sympy.false:
                cases.append((replace(formula, values), holds))
            if holds is sympy.true:
                break
        return sympy.Piecewise(*cases) if cases else sympy.nan
    parts = [replace(part, values) for part in expression.args]
    if expression.is_Relational and not any(p.is_infinite for p in parts if p.is_Number):
        difference = parts[0] - parts[1]
        if not difference.free_symbols:
            if (side := constants.sign(difference)) is None:
                raise open_question(*parts)
            return expression.func(side, 0)
    return constants.applied(expression.func, parts)


@lru_cache(maxsize=1 << 12)
def relations_to_zero(expression: sympy.Expr) -> tuple[str, ...]:
    """Those of ">=", "<=" and "distinct" that are proved, for all real values of the symbols."""
    real = with_real_symbols(expression)
    if real.is_symbol:
        known = real.is_nonnegative, real.is_nonpositive, real.is_zero is False
    else:
        known = _is_nonnegative(real), _is_nonnegative(-real), _is_nonzero(real)
    return tuple(compress((">=", "<=", "distinct"), known))


def with_real_symbols(expression: sympy.Expr) -> sympy.Expr:
    """Only of a real symbol does sympy know that `negative=False` means nonnegative."""
    plain = [x for x in expression.free_symbols if x.is_Symbol and x.is_real is None]
    return replace(expression, {x: sympy.Dummy(**x.assumptions0, real=True) for x in plain})


def _is_nonnegative(expression: sympy.Expr) -> bool:
    mask = _Mask()
    masked = mask.hide(expression)
    if masked.is_extended_nonnegative or _with_lower_offset(expression).is_extended_nonnegative:
        return True
    expanded = sympy.expand(masked)
    return bool(mask.hide(replace(expanded, mask.hidden())) == 0)


def _is_nonzero(expression: sympy.Expr) -> bool:
    return bool(
        _Mask().hide(expression).is_extended_nonzero
        or _with_lower_offset(expression).is_extended_positive
        or _with_lower_offset(-expression).is_extended_positive
    )


def is_not_real(expression: sympy.Expr) -> bool:
    """Whether to refuse it. sympy's word on a constant counts only if nothing proves it real."""
    if not expression.free_symbols:
        return not constants.is_real(expression) and expression.is_extended_real is False
    mask = _Mask()
    masked = mask.hide(expression)
    return (
        masked if all(s.is_real for s in mask.hidden()) else expression
    ).is_extended_real is False


def _with_lower_offset(expression: sympy.Expr) -> sympy.Expr:
    """A lower bound, masked. To show n − 1/π > 0 for a whole n ≥ 1 takes more than a sign."""
    offset, rest = expression.as_independent(*expression.free_symbols, as_Add=True)
    found = None if offset.is_Rational else enclosure(offset, PRECISIONS[0])
    if found is not None and found.size < (places := PRECISIONS[2]):
        expression = rest + sympy.Rational(found.scaled(places)[0], 1 << places)
    return _Mask().hide(expression)


class _Mask:
    """Symbols that stand for constants."""

    def __init__(self) -> None:
        self._symbols: dict[sympy.Expr, sympy.Expr] = {}

    def hidden(self) -> dict[sympy.Expr, sympy.Expr]:
        return {symbol: constant for constant, symbol in self._symbols.items()}

    def hide(self, expression: sympy.Expr) -> sympy.Expr:
        if not expression.free_symbols and isinstance(expression, sympy.Expr):
            return self._symbol(expression)
        if expression.is_Add or expression.is_Mul:
            # Like terms share one coefficient, whose sign is what counts.
            groups = defaultdict(list)
            for term in sympy.Add.make_args(expression):
                factors = sympy.Mul.make_args(term)
                symbolic = tuple(factor for factor in factors if factor.free_symbols)
                groups[symbolic].append(sympy.Mul(*(f for f in factors if not f.free_symbols)))
            terms = (
                sympy.Mul(self._symbol(sympy.Add(*parts)), *map(self.hide, symbolic))
                for symbolic, parts in groups.items()
            )
            return sympy.Add(*terms)
        parts = tuple(map(self.hide, expression.args))
        if parts == expression.args:
            return expression
        if isinstance(expression, sympy.Max | sympy.Min):
            return expression.func(*parts, evaluate=False)
        return expression.func(*parts)

    def _symbol(self, constant: sympy.Expr) -> sympy.Expr:
        if constant.is_Number:
            return constant
        if (value := constants.as_rational(constant)) is not None:
            return value
        side = constants.sign(constant)
        if side == 0:
            return sympy.S.Zero
        size = -constant if side == -1 else constant
        if size not in self._symbols:
            real = bool(side) or constants.is_real(constant)
            self._symbols[size] = sympy.Dummy(real=real or None, positive=bool(side) or None)
        return (side or 1) * self._symbols[size]
