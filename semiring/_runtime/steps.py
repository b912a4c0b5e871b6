"""The inner step of a product: a semiring's ⊕ and ⊗ on the raw numbers that stand for its elements.

A kernel takes a step as an argument, and is compiled anew for each.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from semiring._runtime.arrays import Array, DType
from semiring.errors import SemiringValueError

Raw: TypeAlias = int | float | np.number
Operation: TypeAlias = Callable[[Any, Any], Any]

UFUNCS: dict[Operation, np.ufunc] = {
    max: np.maximum,
    min: np.minimum,
    operator.add: np.add,
    operator.mul: np.multiply,
    operator.or_: np.bitwise_or,
    operator.and_: np.bitwise_and,
}


class Step:
    """`plus` and `times` take two numbers, and `add` and `multiply` two arrays.

    `sources` are the two functions from which machine code is made.
    """

    is_foreign = wraps = False

    def __init__(self, name: str, plus: Operation, times: Operation) -> None:
        self.name, self.plus, self.times, self.sources = name, plus, times, (plus, times)
        self.add, self.multiply = (UFUNCS.get(f) or np.frompyfunc(f, 2, 1) for f in (plus, times))


def as_raw(results: object, dtype: DType) -> Array:
    """A step's results in the operands' type, since a user's functions give Python's numbers."""
    try:
        return np.asarray(results, dtype)
    except OverflowError:
        raise SemiringValueError(f"a result does not fit the semiring's type, {dtype}") from None


MAX_PLUS = Step("max_plus", max, operator.add)
MAX_MIN = Step("max_min", max, min)
MAX_TIMES = Step("max_times", max, operator.mul)
PLUS_TIMES = Step("plus_times", operator.add, operator.mul)
OR_AND = Step("or_and", operator.or_, operator.and_)
