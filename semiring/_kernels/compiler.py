"""numba's side of a kernel. `runtime` loads this module on first need."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numba
from llvmlite import ir
from numba.extending import lower_builtin, register_jitable, type_callable

from semiring._kernels import primitives
from semiring._kernels.cache import SealedCache
from semiring._kernels.primitives import relax


def is_enabled() -> bool:
    return not numba.config.DISABLE_JIT


def jit(source: Any) -> Any:
    """A kernel calls only helpers of its own module, and the primitives."""
    dispatcher = numba.njit(source, nogil=True, error_model="numpy")
    modules = [sys.modules[source.__module__], primitives, sys.modules[__name__]]
    # Without a folder to write to, or sources to read, each process compiles for itself.
    with suppress(RuntimeError, OSError):
        dispatcher._cache = SealedCache(source, modules)
    return dispatcher


def register(helper: Callable[..., object]) -> None:
    register_jitable(error_model="numpy")(helper)


def specialize(dispatcher: Any, arguments: Sequence[object]) -> None:
    dispatcher.compile(tuple(map(numba.typeof, arguments)))


def _type_relax(context: Any) -> Any:
    return lambda best, left, right, unit: best


def _lower_relax(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Written out because numba would widen int32, and its float `max` does not vectorise."""
    best, left, right, unit = (
        context.cast(builder, argument, given, signature.return_type)
        for argument, given in zip(arguments, signature.args, strict=True)
    )
    if isinstance(signature.return_type, numba.types.Integer):
        total = builder.add(left, right)
        return builder.select(builder.icmp_signed(">", best, total), best, total)

    def call(name: str, operands: list[Any]) -> Any:
        shape = ir.FunctionType(best.type, [best.type] * len(operands))
        function = builder.module.declare_intrinsic(name, [best.type], shape)
        return builder.call(function, operands, fastmath=("nnan", "nsz"))

    # left·1 + right rounds like a plain sum, but runs on the multipliers, which leaves the
    # adders to the maximum. That nearly doubles the speed on AMD processors.
    return call("llvm.maxnum", [best, call("llvm.fmuladd", [left, unit, right])])


type_callable(relax)(_type_relax)
lower_builtin(relax, *[numba.types.Number] * 4)(_lower_relax)
