"""The inner step of a product: a semiring's ⊕ and ⊗ on the raw numbers that stand for its elements.

A kernel takes a step as an argument, and is compiled anew for each.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from itertools import count
from typing import Any, TypeAlias

import numpy as np

from semiring._errors import SemiringValueError, warn
from semiring._kernels.runtime import Array, Kernel, can_compile

Operation: TypeAlias = Callable[[Any, Any], Any]

_UFUNCS: dict[Operation, np.ufunc] = {
    max: np.maximum,
    min: np.minimum,
    operator.add: np.add,
    operator.mul: np.multiply,
    operator.or_: np.bitwise_or,
    operator.and_: np.bitwise_and,
}
# So many operations take Python about as long as numba takes to compile.
_PATIENCE = 1 << 19
_serials = count()


class Step:
    """`plus` and `times` take two numbers, and `add` and `multiply` two arrays."""

    is_foreign = False

    def __init__(self, name: str, plus: Operation, times: Operation) -> None:
        self.name, self.plus, self.times = name, plus, times
        self.add, self.multiply = (_UFUNCS.get(f) or np.frompyfunc(f, 2, 1) for f in (plus, times))

    def pays(self, kernel: Kernel[..., Any], work: int, least: int, dtype: np.dtype[Any]) -> bool:
        """Whether to run the kernel compiled. From `least` on, the work is worth the wait."""
        return kernel.pays(work, least, dtype, self)


class ForeignStep(Step):
    """A user's functions. NumPy can call them only one number at a time."""

    is_foreign = True

    def __init__(self, name: str, plus: Operation, times: Operation, dtype: np.dtype[Any]) -> None:
        super().__init__(f"{name}_{next(_serials)}", plus, times)
        self.add, self.multiply = (np.frompyfunc(f, 2, 1) for f in (plus, times))
        self._owner, self._dtype, self._work = name, dtype, 0
        self._compiles: bool | None = None

    def pays(self, kernel: Kernel[..., Any], work: int, least: int, dtype: np.dtype[Any]) -> bool:
        self._work += work
        if self._compiles is None and self._work >= _PATIENCE and can_compile():
            from semiring._kernels.step_lowering import obstacle

            reason = obstacle(self, self._dtype)
            self._compiles = reason is None
            if reason:
                warn(f"{self._owner} runs at Python's speed, since numba cannot compile {reason}")
        return bool(self._compiles)


def as_raw(results: Any, dtype: np.dtype[Any]) -> Array:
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
