"""The roots of a tropical polynomial, which are the slopes of its coefficients' concave hull.

A polynomial is here the list of its coefficients, from the constant to the last that is not zero.
"""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import accumulate, pairwise

from semiring._symbolic.arithmetic import extremum, has_symbols, too_large
from semiring._symbolic.reals import Real
from semiring.scalars.base import PLAIN
from semiring.scalars.tropical import T, Tropical

_MOST_SYMBOLIC_TERMS = 24


def roots_of(coefficients: Sequence[T]) -> list[T]:
    """With repeats, the best first."""
    degrees = _degrees(coefficients)
    if any(map(is_symbolic, coefficients)):
        steps = range(degrees[0], degrees[-1])
        rising = [_root_formula(coefficients, degrees, k) for k in steps]
    else:
        corners = pairwise(_corners(coefficients, degrees))
        rising = [root for i, j in corners for root in [_tie(coefficients, i, j)] * (j - i)]
    return [*reversed(rising), *coefficients[: degrees[0]]]


def canonical_of(coefficients: Sequence[T]) -> list[T]:
    if not any(map(is_symbolic, coefficients)):
        return expanded(coefficients[-1], roots_of(coefficients))
    degrees = _degrees(coefficients)

    def raised(k: int) -> T:
        """The highest of the chords that pass over the degree k."""
        chords = ((i, j) for i in degrees for j in degrees if i < k < j)
        # A mean divides by nothing, so maxima stay flat. Minima within them would need the prover.
        heights = (
            (coefficients[i] ** (j - k) * coefficients[j] ** (k - i)).root(j - i) for i, j in chords
        )
        return reduce(operator.add, heights, coefficients[k])

    return [raised(k) for k in range(len(coefficients))]


def formula_at(terms: Mapping[int, T], x: T) -> T:
    """The value at an x with symbols. Horner's rule would rewrite all the terms at every step."""
    degrees = terms if any(map(is_symbolic, terms.values())) else _corners(terms, sorted(terms))
    return x._of(extremum(x._sign, [(terms[k] * x**k)._value for k in degrees]))


def expanded(leading: T, roots: Sequence[T]) -> list[T]:
    """The coefficients of leading ⊗ (x ⊕ r₁) ⊗ … ⊗ (x ⊕ rₙ), for roots in order, the best first."""
    return list(accumulate(roots, operator.mul, initial=leading))[::-1]


def best_first(numbers: Sequence[T]) -> list[T]:
    finite = sorted((x for x in numbers if not x._is_zero), key=_height, reverse=True)
    return finite + [x for x in numbers if x._is_zero]


def is_symbolic(scalar: Tropical) -> bool:
    return not isinstance(scalar._value, PLAIN) and has_symbols(scalar._value)


def _degrees(coefficients: Sequence[T]) -> list[int]:
    degrees = [k for k, coefficient in enumerate(coefficients) if not coefficient._is_zero]
    if len(degrees) > _MOST_SYMBOLIC_TERMS and any(map(is_symbolic, coefficients)):
        raise too_large(f"the polynomial has symbols and over {_MOST_SYMBOLIC_TERMS} terms")
    return degrees


def _tie(coefficients: Sequence[T], i: int, j: int) -> T:
    """The x at which the terms of the degrees i < j are equal."""
    quotient = coefficients[i] / coefficients[j]
    return quotient if j == i + 1 else quotient ** Fraction(1, j - i)


def _height(scalar: Tropical) -> Real | Fraction | int:
    """A number that is greater for a better scalar, and much quicker to work with."""
    value = scalar._value
    return (value if isinstance(value, int | Fraction) else Real.of(value)) * scalar._sign


def _corners(coefficients: Sequence[T] | Mapping[int, T], degrees: list[int]) -> list[int]:
    """The degrees of the terms that alone are best somewhere, in one pass."""
    heights = {k: _height(coefficients[k]) for k in degrees}
    corners: list[int] = []
    for k in degrees:
        while len(corners) > 1:
            i, j = corners[-2:]
            if heights[j] * (k - i) > heights[i] * (k - j) + heights[k] * (j - i):
                break
            corners.pop()  # It does not rise above the chord from i to k.
        corners.append(k)
    return corners


def _root_formula(coefficients: Sequence[T], degrees: list[int], k: int) -> T:
    """The first x at which some term above the degree k has caught up with all the others."""

    def caught_up(j: int) -> T:
        return reduce(operator.add, (_tie(coefficients, i, j) for i in degrees if i <= k))

    # The least of some scalars is the inverse of the ⊕ of their inverses.
    return reduce(operator.add, (caught_up(j).inverse() for j in degrees if j > k)).inverse()
