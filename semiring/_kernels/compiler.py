"""numba's side of a kernel. `runtime` loads this module on first need."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.extending import lower_builtin, register_jitable, type_callable

from semiring._kernels import long_lowering, primitives
from semiring._kernels.cache import SealedCache
from semiring._kernels.primitives import relax, relax_block, strip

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


def jit(source: Any) -> Any:
    """A kernel calls only helpers of its own module, and the primitives."""
    dispatcher = numba.njit(source, nogil=True, **_OPTIONS)
    modules = [sys.modules[source.__module__], primitives, long_lowering, sys.modules[__name__]]
    # Without a folder to write to, or sources to read, each process compiles for itself.
    with suppress(RuntimeError, OSError):
        dispatcher._cache = SealedCache(source, modules)
    return dispatcher


def register(helper: Callable[..., object]) -> None:
    register_jitable(forceinline=True, **_OPTIONS)(helper)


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


def _type_relax_block(context: Any) -> Any:
    return lambda block, left, right, unit: block


def _lower_relax_block(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Unrolled, so that each result is a variable of its own and can stay in a register."""
    block_type, left_type, right_type, unit_type = signature.args
    row_type, number = block_type.dtype, block_type.dtype.dtype
    step = context.get_function(relax, number(number, left_type.dtype, right_type.dtype, unit_type))
    block, left, right = (cgutils.unpack_tuple(builder, each) for each in arguments[:3])
    rows = []
    for row, a in zip(block, left, strict=True):
        pairs = zip(cgutils.unpack_tuple(builder, row), right, strict=True)
        results = [step(builder, (best, a, b, arguments[3])) for best, b in pairs]
        rows.append(context.make_tuple(builder, row_type, results))
    return context.make_tuple(builder, block_type, rows)


def _type_strip(context: Any) -> Any:
    return lambda array, top, column, like: numba.types.UniTuple(array.dtype, len(like))


def _lower_strip(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array_type, (value, top, column, _) = signature.args[0], arguments
    array = context.make_array(array_type)(context, builder, value)
    bottom = builder.sub(builder.extract_value(array.shape, 0), top.type(1))
    entries, row = [], top
    for i in range(len(signature.return_type)):
        row = cgutils.increment_index(builder, row) if i else top
        row = builder.select(builder.icmp_signed("<", row, bottom), row, bottom)
        pointer = cgutils.get_item_pointer(context, builder, array_type, array, [row, column])
        entries.append(context.unpack_value(builder, array_type.dtype, pointer))
    return context.make_tuple(builder, signature.return_type, entries)


type_callable(relax)(_type_relax)
lower_builtin(relax, *[numba.types.Number] * 4)(_lower_relax)
type_callable(relax_block)(_type_relax_block)
lower_builtin(relax_block, *[numba.types.UniTuple] * 3, numba.types.Number)(_lower_relax_block)
type_callable(strip)(_type_strip)
lower_builtin(strip, numba.types.Array, numba.intp, numba.intp, numba.types.UniTuple)(_lower_strip)
