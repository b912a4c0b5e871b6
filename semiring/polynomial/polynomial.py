"""`Polynomial`, in one variable over any semiring. Its coefficients are a `Vector`."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from statistics import median_low
from typing import Any, Generic, Self, TypeVar, overload

import sympy

from semiring._storage.foreign.grids import lowest_degree_first
from semiring._symbolic.arithmetic import as_formula
from semiring.errors import LimitError, SemiringTypeError, SemiringValueError, brief
from semiring.matrix.array import is_index
from semiring.matrix.display import LONGEST_REPR
from semiring.matrix.matrix import Matrix
from semiring.matrix.vector import Vector
from semiring.polynomial import display
from semiring.polynomial.roots import (
    best_first,
    canonical_of,
    expanded,
    formula_at,
    is_symbolic,
    roots_of,
)
from semiring.protocols import Over, R, S, require
from semiring.scalars.base import Scalar
from semiring.scalars.derived import Derived, derive, layers
from semiring.scalars.groups import power
from semiring.scalars.tropical import T, Tropical, require_tropical

_HIGHEST_POWER = 10**6
# Work is counted in products of machine numbers. Of other coefficients, each character counts
# as so many: in an array of long numbers, and in a scalar such as a formula.
_NUMBER, _SCALAR = 5, 2_000
_FEW_PRODUCTS, _MOST_WORK = 2_000, 20_000_000_000

Argument = TypeVar("Argument")


class Polynomial(Derived, Generic[S]):
    """An immutable polynomial c₀ ⊕ c₁ ⊗ x ⊕ … ⊕ cₙ ⊗ xⁿ. `+` is ⊕, and `*` is ⊗.

    `==` compares coefficients. Two tropical polynomials are the same function exactly when their
    `canonical` forms are equal.

    Args:
        semiring: The class of the coefficients.
        coefficients: What `Vector` takes, with the constant first.

    >>> from semiring import MaxPlus
    >>> p = Polynomial(MaxPlus, [3, 1, 0])
    >>> print(p)
    x² ⊕ 1⊗x ⊕ 3
    >>> p(2), p.roots()
    (MaxPlus(4), Vector(MaxPlus, ['3/2', '3/2']))
    """

    __slots__ = ("_coefficients",)
    _coefficients: Vector[S]
    _has_variable = True

    # Each polynomial is an instance of `Polynomial.over(semiring)`, which takes no semiring.
    @overload
    def __new__(cls, semiring: type[S], coefficients: Iterable[object]) -> Polynomial[S]: ...
    @overload
    def __new__(cls, coefficients: object, /) -> Self: ...
    def __new__(cls, *arguments: object, **named: object) -> Polynomial[S]:
        names = ("semiring", "coefficients")
        known = (*cls._semirings(), *arguments)
        if len(known) > len(names) or set(named) != set(names[len(known) :]):
            raise SemiringTypeError(
                "write Polynomial(MaxPlus, [c0, c1]), or Polynomial.over(MaxPlus)([c0, c1])"
            )
        semiring, given = (*known, *(named[name] for name in names[len(known) :]))
        require(semiring, "Polynomial")
        assert isinstance(semiring, type)
        if isinstance(given, Polynomial) and given.semiring is semiring:
            return given
        given = lowest_degree_first(given)
        constants = (*layers(semiring), Matrix, str)
        if isinstance(given, Iterable) and not isinstance(given, constants):
            return Polynomial._of(Vector(semiring, given))
        return Polynomial._of(Vector(semiring, [given]))

    @classmethod
    def _semirings(cls) -> tuple[object, ...]:
        return cls._recipe[1] if hasattr(cls, "_recipe") else ()

    @classmethod
    def over(cls, semiring: type[R]) -> type[Polynomial[R]]:
        """The semiring of these polynomials. The class takes coefficients, or one constant."""
        require(semiring, "Polynomial.over")
        name = f"Polynomial.over({semiring.__name__})"
        return derive(Polynomial, name, (Polynomial.over, (semiring,)))

    @staticmethod
    def _of(coefficients: Vector[R]) -> Polynomial[R]:
        filled = coefficients.filled_rows().nonzero()[0]
        polynomial = object.__new__(Polynomial.over(coefficients.semiring))
        polynomial._coefficients = coefficients[: filled[-1] + 1 if len(filled) else 0]
        return polynomial

    @classmethod
    def zero(cls) -> Self:
        """The polynomial without terms, in a class from `over`."""
        return cls([])

    @classmethod
    def one(cls) -> Self:
        """The constant one, in a class from `over`."""
        return cls([cls.zero().semiring.one()])

    @staticmethod
    def from_roots(semiring: type[T], roots: Iterable[object]) -> Polynomial[T]:
        """(x ⊕ r₁) ⊗ … ⊗ (x ⊕ rₙ), over `MaxPlus` or `MinPlus`."""
        require_tropical(semiring, "from_roots")
        given, one = list(Vector(semiring, roots)), semiring.one()
        numbers = best_first([root for root in given if not is_symbolic(root)])
        factors = (Polynomial(semiring, [root, one]) for root in given if is_symbolic(root))
        return math.prod(factors, start=Polynomial(semiring, expanded(one, numbers)))

    @property
    def semiring(self) -> type[S]:
        """The class of the coefficients."""
        return self._coefficients.semiring

    @property
    def coefficients(self) -> Vector[S]:
        """From the constant up to the last one that is not the semiring's zero."""
        return self._coefficients

    @property
    def degree(self) -> int:
        """It is -1 for the polynomial without terms."""
        return len(self._coefficients) - 1

    def _subs(self, values: Mapping[sympy.Symbol, sympy.Expr]) -> Self:
        """Replace the symbols in the coefficients. To give the variable a value, call it."""
        return type(self)(self._coefficients.subs(values))

    def _terms(self) -> list[tuple[int, S]]:
        """The degree and coefficient of each term, the highest first. The zero has its constant."""
        degrees = self._coefficients.filled_rows().nonzero()[0][::-1]
        terms = zip(degrees.tolist(), self._coefficients[degrees], strict=True)
        return list(terms) or [(0, self.semiring.zero())]

    def _operand(self, symbol: str, other: object) -> Polynomial[S]:
        if isinstance(other, self.semiring):
            return Polynomial(self.semiring, [other])
        if isinstance(other, Polynomial) and other.semiring is self.semiring:
            return other
        raise self._mismatch(symbol, other)

    def __add__(self, other: Polynomial[S] | S, /) -> Polynomial[S]:
        if self._is_scalar_of(other):
            return NotImplemented
        both = self._coefficients, self._operand("+", other)._coefficients
        shorter, longer = sorted(both, key=len)
        overlap = len(shorter)
        return self._of(Vector.concatenate([shorter + longer[:overlap], longer[overlap:]]))

    def __mul__(self, other: Polynomial[S] | S, /) -> Polynomial[S]:
        if self._is_scalar_of(other):
            return NotImplemented
        right = self._operand("*", other)
        # Each term of the one with fewer shifts and scales all of the other.
        if self._coefficients.count_nonzero() <= right._coefficients.count_nonzero():
            rows = ((k, right._coefficients.scale(c)) for k, c in self._terms())
        else:
            rows = ((k, self._coefficients * c) for k, c in right._terms())
        return self._sum_of_shifts(rows, len(self._coefficients) + len(right._coefficients))

    def _sum_of_shifts(self, rows: Iterable[tuple[int, Vector[S]]], length: int) -> Polynomial[S]:
        total = zeros = Matrix.zeros(self.semiring, (length, 1))[:, 0]
        for shift, row in rows:
            total += Vector.concatenate([zeros[:shift], row, zeros[shift + len(row) :]])
        return self._of(total)

    def __radd__(self, other: S | int, /) -> Polynomial[S]:
        """An integer is only the 0 with which `sum` starts."""
        return self if type(other) is int and other == 0 else self._operand("+", other) + self

    def __rmul__(self, other: S | int, /) -> Polynomial[S]:
        """An integer is only the 1 with which `math.prod` starts."""
        return self if type(other) is int and other == 1 else self._operand("*", other) * self

    def __pow__(self, exponent: int, /) -> Polynomial[S]:
        if not is_index(exponent) or exponent < 0:
            raise SemiringValueError(f"** takes a whole number from 0 up, not {brief(exponent)}")
        if exponent > 1 and self.degree * int(exponent) > _HIGHEST_POWER:
            raise LimitError(f"the power would have a degree above {_HIGHEST_POWER:,}")
        n, one = int(exponent), self.semiring.one()
        if self.degree > 0 and n and isinstance(one, Scalar) and one + one == one:
            return self._idempotent_power(n)
        return power(self, n, Polynomial._limited_product) if n else self.one()

    def _idempotent_power(self, n: int) -> Polynomial[S]:
        """Where ⊕ is idempotent and ⊗ commutes, a power needs only products with few terms.

        Of n factors picked from t terms, some k ≥ n/t are the same. So pⁿ is pⁿ⁻ᵏ times the ⊕ of
        the terms' k-th powers. A tropical polynomial of degree d also allows k = n/2 − 2d: by an
        exchange argument, some best pick for each degree differs in under 2d factors from a pick
        of just two corners of the hull.
        """
        terms, exponents, result = self._terms(), [], self
        spare = 2 * self.degree if issubclass(self.semiring, Tropical) else n
        while n > 1:
            exponents.append(n)
            n -= max((n - 2) // len(terms) + 1, n // 2 - spare)
        while exponents:
            result._limit_work(len(terms) * self.degree * sum(exponents))
            k = exponents.pop() - n
            n += k
            rows = ((j * k, result._coefficients * power(c, k, operator.mul)) for j, c in terms)
            result = self._sum_of_shifts(rows, self.degree * n + 1)
        return result

    def _limited_product(self, other: Polynomial[S]) -> Polynomial[S]:
        self._limit_work(self.degree * other._coefficients.count_nonzero())
        return self * other

    def _limit_work(self, products: int) -> None:
        """Refuse a power that still needs too many products of coefficients like these."""
        vector = self._coefficients
        array = getattr(vector._storage, "data", None)
        if products > _FEW_PRODUCTS and (array is None or array.dtype.hasobject):
            # The middle coefficient stands for all, and the length of its text for its size.
            middle = vector[int(median_low(vector.filled_rows().nonzero()[0]))]
            products *= len(str(middle)) * (_SCALAR if array is None else _NUMBER)
            if isinstance(middle, Tropical):  # A formula holds needless terms, which text hides.
                products *= as_formula(middle._value).size
        if products > _MOST_WORK:
            raise LimitError("the power would take too long: its terms are too many or too long")

    @overload
    def __call__(self, x: Matrix[S], /) -> Matrix[S]: ...
    @overload
    def __call__(self, x: Polynomial[S], /) -> Polynomial[S]: ...
    @overload
    def __call__(self, x: S | float | Fraction | str, /) -> S: ...
    def __call__(self, x: object, /) -> S | Matrix[S] | Polynomial[S]:
        """The value at a scalar or a square matrix, or the composition with a polynomial."""
        if isinstance(x, Matrix):
            order = x._order("a polynomial's value")
            self._coefficients._check_operand("a polynomial's value", x)
            identity = Matrix.identity(self.semiring, order, sparse=x.is_sparse, dtype=x.dtype)
            return self._at(x, identity.scale, operator.matmul)
        if isinstance(x, Polynomial) and not isinstance(x, self.semiring):
            return self._at(self._operand("a composition", x), type(self), operator.mul)
        (scalar,) = Vector(self.semiring, [x], name="the argument")
        if isinstance(scalar, Tropical) and is_symbolic(scalar) and self.degree > 0:
            terms: dict[int, Any] = dict(self._terms())
            return formula_at(terms, scalar)
        return self._at(scalar, lambda c: c, operator.mul)

    def _at(
        self,
        x: Argument,
        constant: Callable[[S], Argument],
        times: Callable[[Argument, Argument], Argument],
    ) -> Argument:
        """Horner's rule, with a power of x for each gap between the terms."""
        (degree, leading), *others = self._terms()
        value = constant(leading)
        for lower, coefficient in others:
            raised = times(value, power(x, degree - lower, times))
            value, degree = operator.add(raised, constant(coefficient)), lower
        return times(value, power(x, degree, times)) if degree else value

    def roots(self: Over[Tropical]) -> Vector[S]:
        """The points at which the slope changes, each as often as it changes by, the best first.

        The semiring's zero is a root once for each missing term at the low end. With symbols the
        roots are formulas, which are in order for all values.
        """
        assert isinstance(self, Polynomial)
        require_tropical(self.semiring, "roots")
        if self.degree < 0:
            raise SemiringValueError("every value is a root of the polynomial without terms")
        return Vector(self.semiring, roots_of(list(self._coefficients)))

    def canonical(self: Over[Tropical]) -> Polynomial[S]:
        """The same function with the best possible coefficients: their concave hull."""
        assert isinstance(self, Polynomial)
        require_tropical(self.semiring, "canonical")
        if self.degree < 0:
            return self
        return Polynomial(self.semiring, canonical_of(list(self._coefficients)))

    def to_sympy(self, x: sympy.Expr | None = None) -> sympy.Basic:
        """The function of `x`, such as Max(3, 2*x). The default is the symbol that `str` shows."""
        terms = self._terms()
        if x is None:
            x = sympy.Symbol(display.variable(terms))
        elif not isinstance(x, sympy.Expr):
            raise SemiringTypeError(f"to_sympy takes a sympy symbol, not {brief(repr(x))}")
        if isinstance(terms[0][1], Tropical):  # Such scalars hold symbols themselves.
            value = self(Vector(self.semiring, [x])[0])
            assert isinstance(value, Tropical)
            return value.value
        return display.expression(self.semiring, terms, x)

    def _sympy_(self) -> sympy.Basic:
        return self.to_sympy()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Polynomial):
            return NotImplemented
        return self._coefficients == other._coefficients

    def __hash__(self) -> int:
        return hash(self._coefficients)

    def __reduce__(self) -> tuple[object, ...]:
        return Polynomial, (self.semiring, self._coefficients)

    def __str__(self) -> str:
        return display.text(self._terms())

    def __repr__(self) -> str:
        name, vector = self.semiring.__name__, self._coefficients
        if len(vector) > LONGEST_REPR:
            return f"<a {name} polynomial: {self}>"
        return f"Polynomial({name}, [{', '.join(vector._literals(vector._storage))}])"

    def _typeset(self, shorten: bool) -> str:
        return display.latex(self._terms(), shorten)
