"""The inner step of a product: a semiring's ⊕ and ⊗ on the raw numbers that stand for its elements.

A kernel takes a step as an argument, and is compiled anew for each. It applies the step through the
primitives, from `plus` on, which `step_lowering` gives forms that vectorise.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sized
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


Strip: TypeAlias = tuple[Raw, ...]
Block: TypeAlias = tuple[Strip, ...]
"""Rows of results. A tuple's length is part of its type, so compiled loops over it unroll."""


def plus(step: Step, left: Raw, right: Raw) -> Any:
    """left ⊕ right, in the type of `left`."""
    return step.plus(left, right)


def times(step: Step, left: Raw, right: Raw) -> Any:
    """left ⊗ right, in the type of `left`."""
    return step.times(left, right)


def relax(step: Step, best: Raw, left: Raw, right: Raw, unit: int) -> Any:
    """best ⊕ left ⊗ right, in the type of `best`. `unit` is 1, passed in at run time."""
    return step.plus(best, step.times(left * unit, right))


def relax_block(step: Step, block: Block, left: Strip, right: Strip, unit: int) -> Block:
    """`relax` each result with the entry of `left` for its row and of `right` for its column."""
    return tuple(
        tuple(relax(step, best, a, b, unit) for best, b in zip(row, right, strict=True))
        for row, a in zip(block, left, strict=True)
    )


def strip(array: Array, top: int, column: int, like: Sized) -> Strip:
    """`len(like)` entries of a column from row `top` down. The last row repeats past the edge."""
    return tuple(array[min(top + i, len(array) - 1), column] for i in range(len(like)))
