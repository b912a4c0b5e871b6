"""The characteristic polynomial of a tropical matrix, from its tangents."""

from __future__ import annotations

from fractions import Fraction
from typing import Generic, NamedTuple

import numpy as np

from semiring._kernels.assignment import Matching
from semiring._runtime.arrays import Array
from semiring._runtime.integers import integer_type, largest
from semiring._runtime.progress import report
from semiring._symbolic.reals import Real, as_value
from semiring.errors import LimitError
from semiring.linalg._operands import holds_symbols, square_matrix
from semiring.linalg._permanent import permanent
from semiring.linalg._structure import frobenius_normal_form
from semiring.matrix.matrix import Matrix
from semiring.matrix.vector import Vector
from semiring.polynomial.polynomial import Polynomial
from semiring.scalars.tropical import T, require_tropical

_LARGEST_CLASS = 5_000


def characteristic_polynomial(A: Matrix[T]) -> Polynomial[T]:
    """The permanent of A ⊕ xI, in canonical form. Its roots are the algebraic eigenvalues.

    >>> from semiring import MaxPlus
    >>> p = characteristic_polynomial(Matrix(MaxPlus, [[1, 5], [2, 4]]))
    >>> print(p, "has the roots", p.roots())
    x² ⊕ 4⊗x ⊕ 7 has the roots (4, 3)
    """
    A = square_matrix(A, "characteristic_polynomial")
    semiring = A.semiring
    require_tropical(semiring, "characteristic_polynomial")
    if holds_symbols(A):
        polynomials, x = Polynomial.over(semiring), Polynomial(semiring, [semiring.zero(), 0])
        shifted = A.map(polynomials) + Matrix.identity(polynomials, len(A)).scale(x)
        return permanent(shifted).value.canonical()
    # A permutation's cycles stay within the irreducible classes, so each class has its own roots.
    classes = frobenius_normal_form(A).classes
    roots = [A.diagonal()[[nodes[0] for nodes in classes if len(nodes) == 1]]]
    roots += [_Tangents(A[nodes, nodes]).roots() for nodes in map(list, classes) if len(nodes) > 1]
    return Polynomial.from_roots(semiring, Vector.concatenate(roots))


class _Tangent(NamedTuple):
    """The line `weight + degree * x`, of an assignment that takes x so many times."""

    degree: int
    weight: int | Real


class _Tangents(Generic[T]):
    """The best assignments of A ⊕ xI at any x, in numbers of which the greater is the better.

    Two tangents meet at a fraction whose denominator is at most the order n. Two such fractions
    lie 1/n² or more apart, so on a finer grid it is safe to round x down. That keeps all costs
    whole, and lets each assignment start from the one before.
    """

    def __init__(self, A: Matrix[T]) -> None:
        order = len(A)
        if order > _LARGEST_CLASS:
            raise LimitError(
                f"characteristic_polynomial takes irreducible classes of up to "
                f"{_LARGEST_CLASS:,} nodes, and one has {order:,}"
            )
        rows, columns, values = A.entries()
        numbers, denominator = _numerators(values)
        grid = order**2 + 1
        self.semiring, self.unit = A.semiring, Fraction(A.semiring._sign, denominator * grid)
        # Every root other than the semiring's zero is smaller in size than this.
        self.far = far = 2 * order * largest(numbers) * grid
        # An absent entry must lose to the assignment that takes x everywhere.
        absent = -far if A.is_full() else -2 * order * far
        kind = object if numbers.dtype.hasobject else integer_type(order * (far - absent))
        self.weights = np.full(A.shape, absent, kind)
        self.weights[rows, columns] = numbers.astype(kind) * grid
        self.matching = Matching(far - self.weights, ceiling=far - absent, rounds=order)

    def at(self, x: int | Real) -> _Tangent:
        diagonal, nodes = self.weights.diagonal(), np.arange(len(self.weights))
        xs = np.full(len(nodes), x, diagonal.dtype)
        x_is_better = diagonal < xs
        self.matching.change_diagonal(self.far - np.where(x_is_better, xs, diagonal))
        columns = self.matching.columns()
        takes_x = x_is_better & (columns == nodes)
        weights = self.weights[nodes, columns][~takes_x]
        return _Tangent(int(takes_x.sum()), sum(weights.tolist()))

    def roots(self) -> Vector[T]:
        """Where two neighbouring tangents meet, either a third is higher or there is a root."""
        order = len(self.weights)
        found, pending = [self.at(-self.far)], [_Tangent(order, 0)]
        while pending:
            left, right = found[-1], pending[-1]
            report(left.degree, order)
            if (steps := right.degree - left.degree) > 1:
                middle = self.at((left.weight - right.weight) // steps)
                if left.degree < middle.degree < right.degree:
                    pending.append(middle)
                    continue
            found.append(pending.pop())
        coefficients = [self.semiring.zero()] * (order + 1)
        for degree, weight in found:
            coefficients[degree] = self.semiring._of(as_value(weight * self.unit))
        return Polynomial(self.semiring, coefficients).roots()


def _numerators(values: Vector[T]) -> tuple[Array, int]:
    """With their denominator. They are greater for better values."""
    sign = values.semiring._sign
    if values.expressions():
        return np.array([Real.of(x._value) * sign for x in values], object), 1
    numerators, denominator = values.to_integers()
    return numerators * sign, denominator
