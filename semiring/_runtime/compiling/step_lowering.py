"""Teach numba the primitives. Each step is a type of its own, which selects the machine code.

The operations are written out, because numba would widen an int32, and its float `max` does not
vectorise.
"""

from __future__ import annotations

import inspect
import operator
from collections.abc import Callable, Sized
from functools import cache, partial

import numba
from llvmlite.ir import FunctionType, IRBuilder, Value
from numba import extending, types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.compiler import CompileResult
from numba.core.typing import Signature
from numba.extending import lower_builtin, models, register_model, type_callable, typeof_impl

from semiring._runtime.arrays import DType
from semiring._runtime.compiling import checked
from semiring._runtime.steps import (
    MAX_PLUS,
    Operation,
    Step,
    plus,
    relax,
    relax_block,
    strip,
    times,
)

# Floats are added and multiplied only where they hold whole numbers exactly, in any order, and
# where a single sum is followed by a maximum.
_FLOAT_RULES = ("nnan", "nsz", "reassoc", "contract")
_ON_INTEGERS: dict[Operation, Callable[..., Value]] = {
    max: lambda builder, a, b: builder.select(builder.icmp_signed(">", a, b), a, b),
    min: lambda builder, a, b: builder.select(builder.icmp_signed("<", a, b), a, b),
    operator.add: IRBuilder.add,
    operator.mul: IRBuilder.mul,
    operator.or_: IRBuilder.or_,
    operator.and_: IRBuilder.and_,
}
_ON_FLOATS: dict[Operation, Callable[..., Value]] = {
    max: lambda builder, a, b: _intrinsic(builder, "llvm.maxnum", a, b),
    operator.add: lambda builder, a, b: builder.fadd(a, b, flags=_FLOAT_RULES),
    operator.mul: lambda builder, a, b: builder.fmul(a, b, flags=_FLOAT_RULES),
}


class StepType(types.Dummy):  # type: ignore[misc]
    """Machine code for a user's step is never stored, since its sources cannot all be known."""

    def __init__(self, name: str, is_foreign: bool) -> None:
        self.step_name, self.is_foreign = name, is_foreign
        super().__init__(f"Step({name})")


_steps: dict[str, Step] = {}


@cache
def _type_of(step: Step) -> StepType:
    _steps[step.name] = step
    return StepType(step.name, step.is_foreign)


@cache
def _compiled(function: Operation, number: types.Type, wraps: bool) -> CompileResult:
    """A user's function, or a ufunc or builtin, as numba's compiled function of two numbers."""
    plain = function if inspect.isfunction(function) else lambda left, right: function(left, right)
    if isinstance(number, types.Float):
        dispatcher = numba.njit(number(number, number), error_model="numpy")(plain)
        return dispatcher.overloads[number, number]
    # Short integers calculate as Python's do only if signed: numba mixes the others to floats.
    return checked.compiled(plain, number if number.bitwidth == 64 else types.int64, wraps)


def obstacle(step: Step, dtype: DType) -> str | None:
    """Which of a user's two functions cannot be compiled, and why, or None."""
    for name, function in zip(("add", "multiply"), step.sources, strict=True):
        try:
            _compiled(function, numba.from_dtype(dtype), step.wraps)
        except Exception as error:  # numba's errors share no base class.
            lines = [line for line in str(error).splitlines() if not line.startswith("Failed in")]
            return f"its `{name}`: {' '.join(lines[:1])}"
    return None


def _intrinsic(builder: IRBuilder, name: str, *operands: Value) -> Value:
    kind = operands[0].type
    shape = FunctionType(kind, [kind] * len(operands))
    function = builder.module.declare_intrinsic(name, [kind], shape)
    return builder.call(function, operands, fastmath=("nnan", "nsz"))


def _lower_arithmetic(
    primitive: object, context: BaseContext, builder: IRBuilder, call: Signature, given: list[Value]
) -> Value:
    step, number = _steps[call.args[0].step_name], call.return_type
    pairs = zip(given[1:], call.args[1:], strict=True)
    values = [context.cast(builder, value, kind, number) for value, kind in pairs]
    is_float = isinstance(number, types.Float)

    def call_users(function: CompileResult, *operands: Value) -> Value:
        """Call a user's compiled function, and bring its result into the semiring's type."""
        context.add_linking_libs([function.library])
        own = function.signature
        widened = [context.cast(builder, each, number, own.args[0]) for each in operands]
        result = context.call_internal(builder, function.fndesc, own, widened)
        if is_float:
            return result
        long = checked.lengthened(builder, result, own.return_type)
        return checked.narrowed(context, builder, long, number, checks=not step.wraps)

    def apply(function: Operation, *operands: Value) -> Value:
        if step.is_foreign:
            return call_users(_compiled(function, number, step.wraps), *operands)
        return (_ON_FLOATS if is_float else _ON_INTEGERS)[function](builder, *operands)

    add, multiply = step.sources
    if primitive is not relax:
        return apply(add if primitive is plus else multiply, *values)
    best, left, right, unit = values
    if step is MAX_PLUS and is_float:
        # left·1 + right rounds like a plain sum, but runs on the multipliers, which leaves the
        # adders to the maximum. That nearly doubles the speed on AMD processors.
        return apply(max, best, _intrinsic(builder, "llvm.fmuladd", left, unit, right))
    return apply(add, best, apply(multiply, left, right))


def _lower_relax_block(
    context: BaseContext, builder: IRBuilder, call: Signature, given: list[Value]
) -> Value:
    """Unrolled, so that each result is a variable of its own and can stay in a register."""
    step_type, block_type, left_type, right_type, unit_type = call.args
    row_type, number = block_type.dtype, block_type.dtype.dtype
    shape = number(step_type, number, left_type.dtype, right_type.dtype, unit_type)
    relaxed = context.get_function(relax, shape)
    step, *tuples, unit = given
    block, left, right = (cgutils.unpack_tuple(builder, each) for each in tuples)
    rows = []
    for row, a in zip(block, left, strict=True):
        pairs = zip(cgutils.unpack_tuple(builder, row), right, strict=True)
        results = [relaxed(builder, (step, best, a, b, unit)) for best, b in pairs]
        rows.append(context.make_tuple(builder, row_type, results))
    return context.make_tuple(builder, block_type, rows)


def _type_of_strip(array: types.Array, top: object, column: object, like: Sized) -> types.UniTuple:
    return types.UniTuple(array.dtype, len(like))


def _lower_strip(
    context: BaseContext, builder: IRBuilder, call: Signature, given: list[Value]
) -> Value:
    array_type, (value, top, column, _) = call.args[0], given
    array = context.make_array(array_type)(context, builder, value)
    bottom = builder.sub(builder.extract_value(array.shape, 0), top.type(1))
    entries, row = [], top
    for i in range(len(call.return_type)):
        row = cgutils.increment_index(builder, row) if i else top
        row = builder.select(builder.icmp_signed("<", row, bottom), row, bottom)
        pointer = cgutils.get_item_pointer(context, builder, array_type, array, [row, column])
        entries.append(context.unpack_value(builder, array_type.dtype, pointer))
    return context.make_tuple(builder, call.return_type, entries)


typeof_impl.register(Step)(lambda step, context: _type_of(step))
register_model(StepType)(models.OpaqueModel)
extending.unbox(StepType)(lambda kind, step, c: extending.NativeValue(c.context.get_dummy_value()))
for _primitive in (plus, times):
    type_callable(_primitive)(lambda context: lambda step, left, right: left)
    lower_builtin(_primitive, StepType, *[types.Number] * 2)(partial(_lower_arithmetic, _primitive))
for _relaxing in (relax, relax_block):
    type_callable(_relaxing)(lambda context: lambda step, best, left, right, unit: best)
lower_builtin(relax, StepType, *[types.Number] * 4)(partial(_lower_arithmetic, relax))
lower_builtin(relax_block, StepType, *[types.UniTuple] * 3, types.Number)(_lower_relax_block)
type_callable(strip)(lambda context: _type_of_strip)
lower_builtin(strip, types.Array, numba.intp, numba.intp, types.UniTuple)(_lower_strip)
