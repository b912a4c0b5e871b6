"""How a kernel runs: as plain Python, or compiled by numba on first need."""

import os
import threading
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

from semiring._runtime.arrays import Array, DType, buffer
from semiring._runtime.integers import PLAIN, Numbers, dtype_of, unpacked, width_for
from semiring._runtime.interrupts import uninterrupted
from semiring._runtime.progress import relabelled
from semiring._runtime.steps import Step

P = ParamSpec("P")
R = TypeVar("R")

# Less work than this is done sooner in plain Python than machine code is called.
_LEAST_WORK = 256
# So many times a threshold's work in plain Python takes about as long as loading machine code.
_PATIENCE = 8

_loading = threading.RLock()
if hasattr(os, "register_at_fork"):
    # A child forked in mid-compilation would inherit numba's locks, held by no thread.
    os.register_at_fork(
        before=_loading.acquire, after_in_parent=_loading.release, after_in_child=_loading.release
    )

_helpers: list[Callable[..., object]] = []


def helper(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that a kernel calls.

    The cache watches the globals of the kernel's module, so that must import all that this reads.
    """
    _helpers.append(function)
    return function


@cache
def can_compile() -> bool:
    """Whether numba loads and is switched on. Without it, the plain kernels serve at any size."""
    with _loading, uninterrupted():
        try:
            from semiring._runtime.compiling import compiler
        except (ImportError, RuntimeError):  # The latter comes while the interpreter shuts down.
            return False
    return compiler.is_enabled()


class Kernel(Generic[P, R]):
    """One plain function, which `compiled` runs on machine numbers without the GIL."""

    def __init__(self, source: Callable[P, R]) -> None:
        self.source = self.__wrapped__ = source
        self.loaded = source
        """`compiled` without its check, for arguments of types that have been through that."""
        self._signatures: set[tuple[object, ...]] = set()
        self._plain_work: Counter[DType] = Counter()

    def pays(self, work: int, threshold: int, dtype: DType, step: Step | None = None) -> bool:
        """Whether to use machine code: it is there already, or the work is worth the wait."""
        if dtype.hasobject:
            return False
        if work >= threshold:
            return can_compile()
        return work >= _LEAST_WORK and any(
            dtype in key and step is key[0] for key in self._signatures
        )

    def width(self, work: int, threshold: int, bound: int | None = 0) -> int:
        """The width to compile for, if that pays and no integer exceeds `bound`. Else `PLAIN`.

        This is for a kernel whose plain form is a slow loop, so work that is repeated adds up.
        """
        bits = width_for(bound)
        if bits == PLAIN:
            return PLAIN
        dtype = dtype_of(bits)
        if work >= _LEAST_WORK:
            self._plain_work[dtype] += work
        if self._plain_work[dtype] >= _PATIENCE * threshold:
            threshold = min(threshold, _LEAST_WORK)
        return bits if self.pays(work, threshold, dtype) else PLAIN

    def run(
        self,
        inputs: Sequence[int | Array | Numbers],
        outputs: Sequence[Array | Numbers],
        work: int,
        threshold: int,
        bound: int | None = 0,
    ) -> R:
        """Call it on the inputs and then the outputs, in the form that `width` picks.

        The outputs change in place, whichever that is.
        """
        bits = self.width(work, threshold, bound)

        def converted(operand: int | Array | Numbers) -> Any:
            if isinstance(operand, Numbers):
                return operand.in_width(bits)
            return buffer(operand, bool(bits)) if isinstance(operand, np.ndarray) else operand

        form: Callable[..., R] = self.pick(bool(bits))
        written = list(map(converted, outputs))
        result = form(*map(converted, inputs), *written)
        for output, values in zip(outputs, written, strict=True):
            (output.array if isinstance(output, Numbers) else output)[:] = unpacked(values)
        return result

    def pick(self, compiled: bool) -> Callable[P, R]:
        return self.compiled if compiled else self.source

    def compiled(self, *args: P.args, **kwargs: P.kwargs) -> R:
        # A kernel that takes a step takes it first.
        step = args[0] if isinstance(args[0], Step) else None
        key = (step, *_dtypes(args))
        if key not in self._signatures:
            with relabelled("compiling"), _loading, uninterrupted():
                from semiring._runtime.compiling import compiler

                while _helpers:
                    compiler.register(_helpers.pop())
                compiler.specialize(self.source, args)
                self.loaded = compiler.jit(self.source)
                self._signatures = self._signatures | {key}
        return self.loaded(*args, **kwargs)


def _dtypes(arguments: tuple[object, ...]) -> list[object]:
    """Those of the arrays, which may come in named tuples."""
    found: list[object] = []
    for argument in arguments:
        if isinstance(argument, np.ndarray):
            found.append(argument.dtype)
        elif hasattr(argument, "_fields"):
            assert isinstance(argument, tuple)
            found += _dtypes(argument)
    return found
