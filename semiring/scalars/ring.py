"""sympy's rings and fields: finite fields, polynomials and rational functions."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from typing import Any, Self

import sympy
from sympy.polys.agca.extensions import FiniteExtension
from sympy.polys.domains import Domain
from sympy.polys.polyerrors import BasePolynomialError

from semiring._symbolic import printing
from semiring._symbolic.numbers import exact, to_sympy
from semiring.errors import SemiringTypeError, brief
from semiring.scalars.base import diverges, no_inverse, not_an_element
from semiring.scalars.composite import Composite

_domains: list[Domain] = []
"""Equal finite fields of sympy hash apart, so the first of each serves for all."""


class _Portable:
    """Pickles as a domain. Most of sympy's own do not, so it gives the calls that build one."""

    def __init__(self, domain: Any) -> None:
        self.domain = domain

    def __reduce__(self) -> Any:
        domain = self.domain
        if domain.is_FiniteField:
            return sympy.GF, (int(domain.mod), domain.sym)
        if domain.is_AlgebraicField:
            return sympy.QQ.algebraic_field, (domain.ext.as_expr(),)
        if not domain.is_Exact and domain.is_Numerical:
            return type(domain), (domain.precision,)
        if domain.is_FiniteExtension:
            return _extension, (domain.modulus.as_expr(), domain.symbol, _Portable(domain.domain))
        if domain.is_Composite:
            build = "frac_field" if domain.is_Field else "poly_ring"
            return operator.call, (
                operator.methodcaller(build, *domain.symbols, order=str(domain.order)),
                _Portable(domain.domain),
            )
        return operator.getitem, ([domain], 0)


def _extension(modulus: sympy.Expr, symbol: sympy.Symbol, ground: Domain) -> object:
    return FiniteExtension(sympy.Poly(modulus, symbol, domain=ground))


class Ring(Composite):
    """An element of `Ring.over(domain)`. It takes a number, a sympy expression or a domain element.

    In a field it has an inverse, and the star 1 / (1 − a), whether or not a series converges.

    >>> x = sympy.Symbol("x")
    >>> print(Ring.over(sympy.QQ.frac_field(x))(x / 2).star(), Ring.over(sympy.GF(7))(3).inverse())
    -2/(x - 2) 5
    """

    __slots__ = ()

    @classmethod
    def over(cls, domain: Domain) -> type[Ring]:
        """The semiring of one of sympy's domains, such as `GF(7)` or `QQ[x]`."""
        if not isinstance(domain, Domain):
            raise SemiringTypeError(
                f"Ring.over takes a sympy domain such as QQ, not {brief(domain)}"
            )
        if domain.is_FiniteField:
            domain = sympy.GF(int(domain.characteristic()), symmetric=False)
        if domain not in _domains:
            _domains.append(domain)
        domain = _domains[_domains.index(domain)]
        ring = Ring._over(domain, star=domain.is_Field, inverse=domain.is_Field)
        type.__setattr__(ring, "_pickled", (Ring.over, (_Portable(domain),)))
        return ring

    @classmethod
    def _read(cls, *given: object) -> tuple[Any, ...]:
        if len(given) != 1:
            raise SemiringTypeError(f"{cls.__name__} takes one value, not {len(given)}")
        return cls._of(cls._element(*given))._parts

    @classmethod
    def _of(cls, *parts: Any) -> Self:
        domain, (x,) = cls._inner(), parts
        if domain.is_FractionField and domain.domain.is_Field and not domain.domain.is_QQ:
            # sympy leaves a common constant in both, so that equal fractions would differ.
            x = x.raw_new(x.numer.quo_ground(x.denom.LC), x.denom.monic())
        return super()._of(x)

    @classmethod
    def _element(cls, value: object) -> Any:
        domain = cls._inner()
        if domain.of_type(value):
            return value
        expression = value if isinstance(value, sympy.Expr) else to_sympy(exact(value))
        exactly = expression.xreplace(
            {x: to_sympy(exact(x)) for x in expression.atoms(sympy.Float)}
        )
        try:
            if domain.is_FiniteField:
                top, bottom = map(domain.from_sympy, exactly.as_numer_denom())
                return top / bottom
            return domain.from_sympy(exactly)
        except (BasePolynomialError, ValueError, ZeroDivisionError):
            raise not_an_element(cls, value, f"only elements of {domain}") from None

    @classmethod
    def zero(cls) -> Self:
        return cls._of(cls._inner().zero)

    @classmethod
    def one(cls) -> Self:
        return cls._of(cls._inner().one)

    @property
    def value(self) -> Any:
        """The sympy expression."""
        return self._inner().to_sympy(self._parts[0])

    def inverse(self) -> Self:
        if self == self.zero():
            raise no_inverse(self)
        return self._of(self._inner().one / self._parts[0])

    def star(self) -> Self:
        if self == self.one():
            raise diverges(self)
        return self._of(self._inner().one - self._parts[0]).inverse()

    def _expressions(self) -> list[sympy.Expr]:
        return [self.value]

    def _subs(self, values: Mapping[sympy.Symbol, sympy.Expr]) -> Self:
        return type(self)(self.value.subs(values, simultaneous=True))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.value,)

    def __str__(self) -> str:
        return printing.text(self.value)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({printing.literal(self.value)})"

    def _typeset(self, shorten: bool) -> str:
        return printing.latex(self.value)
