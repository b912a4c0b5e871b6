"""Steps made of a user's functions, which may not compile, and may overflow if they do."""

import math
from collections.abc import Callable
from contextvars import ContextVar
from functools import partial, wraps
from itertools import count

import numpy as np

from semiring._runtime.arrays import DType
from semiring._runtime.interrupts import uninterrupted
from semiring._runtime.kernel import Kernel, P, R, can_compile
from semiring._runtime.steps import UFUNCS, Operation, Step
from semiring.errors import SemiringValueError, warn

# So many operations take Python about as long as numba takes to compile.
_PATIENCE = 1 << 19
_serials = count()
_is_redoing = ContextVar("is_redoing", default=False)


class ForeignStep(Step):
    """A user's functions. NumPy can call them only one number at a time.

    Integer results are Python's own, and with `wraps` they are then cut to the type.
    """

    is_foreign = True

    def __init__(
        self, name: str, plus: Operation, times: Operation, dtype: DType, wraps: bool
    ) -> None:
        sources = plus, times
        if dtype.kind != "f":
            sources = _on_python_integers(plus), _on_python_integers(times)
            plus, times = (_whole(name, source, dtype if wraps else None) for source in sources)
        super().__init__(f"{name}_{next(_serials)}", plus, times)
        self.add, self.multiply = (np.frompyfunc(f, 2, 1) for f in (plus, times))
        self.sources, self.wraps = sources, wraps
        self._owner, self._dtype, self._work = name, dtype, 0
        self._compiles: bool | None = None

    def pays(self, work: int) -> bool:
        self._work += work
        if self._compiles is None and self._work >= _PATIENCE and can_compile():
            from semiring._runtime.compiling.step_lowering import obstacle

            with uninterrupted():
                reason = obstacle(self, self._dtype)
            self._compiles = reason is None
            if reason:
                warn(f"{self._owner} runs at Python's speed, since numba cannot compile {reason}")
        return bool(self._compiles) and not _is_redoing.get()


def pays(kernel: Kernel[P, R], step: Step, work: int, threshold: int, dtype: DType) -> bool:
    """`Kernel.pays` for any step. A user's step counts all the work that it has done so far."""
    if isinstance(step, ForeignStep):
        return step.pays(work)
    return kernel.pays(work, threshold, dtype, step)


def redone_on_overflow(operation: Callable[P, R]) -> Callable[P, R]:
    """A user's step stops in machine code where an integer overflows. Python's then take over."""

    @wraps(operation)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> R:
        try:
            return operation(*args, **kwargs)
        except OverflowError:
            token = _is_redoing.set(True)
        try:
            return operation(*args, **kwargs)
        finally:
            _is_redoing.reset(token)

    return guarded


def _on_python_integers(function: Operation) -> Operation:
    """A ufunc, or a function that numba has compiled already, would wrap around."""
    if isinstance(function, np.ufunc):
        known = {ufunc: plain for plain, ufunc in UFUNCS.items()}
        return known.get(function) or partial(function, dtype=object)
    return getattr(function, "py_func", function)


def _whole(owner: str, function: Operation, cut_to: DType | None) -> Operation:
    least, span = (np.iinfo(cut_to.name).min, 1 << 8 * cut_to.itemsize) if cut_to else (0, 0)

    def whole(left: int, right: int) -> int:
        result = function(left, right)
        if type(result) is not int:
            if not math.isfinite(result) or result != int(result):
                raise SemiringValueError(f"a result of {owner} is {result}, which is no integer")
            result = int(result)
        return (result - least) % span + least if span else result

    return whole
