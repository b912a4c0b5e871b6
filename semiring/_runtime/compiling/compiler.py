"""numba's side of a kernel. `kernel` loads this module on first need."""

from __future__ import annotations

import gc
import re
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import numba
from numba.core.registry import cpu_target
from numba.extending import register_jitable

from semiring._runtime import steps
from semiring._runtime.compiling import long_lowering, step_lowering
from semiring._runtime.compiling.cache import SealedCache

# Processors whose name alone switches AVX-512 on, as in NUMBA_CPU_NAME.
_AVX512 = re.compile(
    r"x86-64-v4|znver[4-9]|skx|knl|knm|.*avx512|.*rapids.*"
    r"|(cannon|cascade|cooper|ice|rocket|tiger)lake.*"
)

# No kernel allocates, and counting references would cost more than a short helper does.
_OPTIONS = {"error_model": "numpy", "_nrt": False}


def is_enabled() -> bool:
    return not numba.config.DISABLE_JIT


def vector_registers() -> int:
    """How many the processor has that numba compiles for, which need not be this one."""
    return _vector_registers(*cpu_target.target_context.codegen().magic_tuple())


def _vector_registers(triple: str, name: str, features: str) -> int:
    if not triple.startswith(("x86", "i386", "i686")):
        return 32
    # A listed feature overrides what the name implies.
    listed = features.split(",")
    implied = _AVX512.fullmatch(name) and "-avx512f" not in listed
    return 32 if implied or "+avx512f" in listed else 16


@cache
def jit(source: Callable[..., object]) -> Any:
    """A kernel calls only the helpers that its module names, and the primitives."""
    dispatcher = numba.njit(source, nogil=True, no_cfunc_wrapper=True, **_OPTIONS)
    shared = [steps, step_lowering, long_lowering, sys.modules[__name__]]
    # Without a folder to write to, or sources to read, each process compiles for itself.
    with suppress(RuntimeError, OSError):
        dispatcher._cache = SealedCache(source, [sys.modules[source.__module__], *shared])
    return dispatcher


def register(helper: Callable[..., object]) -> None:
    register_jitable(forceinline=True, **_OPTIONS)(helper)


def specialize(source: Callable[..., object], arguments: Sequence[object]) -> None:
    # numba makes millions of objects, and searching them for cycles takes an eighth of its time.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        jit(source).compile(tuple(map(numba.typeof, arguments)))
    finally:
        if was_collecting:
            gc.enable()
