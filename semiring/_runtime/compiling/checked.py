"""Compile a user's function on integers so that it gives Python's result, or raises.

numba's integers wrap around. So each operator is replaced by one that calculates in 128 bits, and
raises `OverflowError` unless the result fits 64. A function that does anything else, whose result
could differ from Python's unnoticed, is refused.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from functools import cache
from typing import Any

import numba
from llvmlite.ir import IntType, IRBuilder, Value
from numba import types
from numba.core import cgutils, ir
from numba.core.base import BaseContext
from numba.core.compiler import CompilerBase, CompileResult, DefaultPassBuilder, StateDict
from numba.core.compiler_machinery import FunctionPass, PassManager, register_pass
from numba.core.types import Type
from numba.core.typing import Signature
from numba.core.untyped_passes import IRProcessing
from numba.extending import intrinsic

_LONG = IntType(128)
_IN_128_BITS: dict[object, Callable[..., Value]] = {
    operator.add: IRBuilder.add,
    operator.sub: IRBuilder.sub,
    operator.mul: IRBuilder.mul,
    operator.and_: IRBuilder.and_,
    operator.or_: IRBuilder.or_,
    operator.xor: IRBuilder.xor,
    operator.neg: IRBuilder.neg,
    operator.invert: IRBuilder.not_,
    operator.lshift: IRBuilder.shl,
    operator.rshift: IRBuilder.ashr,
    abs: lambda builder, x: builder.select(
        builder.icmp_signed("<", x, _LONG(0)), builder.neg(x), x
    ),
}
# The last 64 bits of these results depend only on the last 64 of their operands.
_MODULAR = set(_IN_128_BITS) - {operator.rshift, abs}
_DIVISIONS = (operator.floordiv, operator.mod, math.gcd)
_HARMLESS = (
    *(operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt, operator.not_),
    *(max, min, bool, range),
)


def fail_unless(context: BaseContext, builder: IRBuilder, holds: Value) -> None:
    with cgutils.if_unlikely(builder, builder.not_(holds)):
        context.call_conv.return_user_exc(builder, OverflowError, ())


def lengthened(builder: IRBuilder, value: Value, kind: Type) -> Value:
    return (builder.sext if getattr(kind, "signed", False) else builder.zext)(value, _LONG)


def narrowed(
    context: BaseContext, builder: IRBuilder, long: Value, kind: Type, checks: bool
) -> Value:
    short = builder.trunc(long, context.get_value_type(kind))
    if checks:
        is_unchanged = builder.icmp_signed("==", lengthened(builder, short, kind), long)
        fail_unless(context, builder, is_unchanged)
    return short


@cache
def _exact(operation: object, checks: bool) -> object:
    """The operation on integers, as a function that only compiled code can call."""

    def lower(
        context: BaseContext, builder: IRBuilder, call: Signature, given: list[Value]
    ) -> Value:
        kind = call.return_type
        longs = [lengthened(builder, *operand) for operand in zip(given, call.args, strict=True)]
        if operation in (operator.lshift, operator.rshift):
            fail_unless(context, builder, builder.icmp_unsigned("<", longs[1], _LONG(64)))
        if operation in _IN_128_BITS:
            result = _IN_128_BITS[operation](builder, *longs)
            return narrowed(context, builder, result, kind, checks)
        # Division goes wrong only by zero, and at the one integer that has no negative.
        for long in longs:
            fail_unless(context, builder, builder.icmp_signed(">", long, _LONG(-(1 << 63))))
        if operation is not math.gcd:
            fail_unless(context, builder, builder.icmp_signed("!=", longs[1], _LONG(0)))
        divide = context.get_function(operation, kind(kind, kind))
        return divide(builder, [narrowed(context, builder, long, kind, True) for long in longs])

    def typed(*kinds: Type) -> tuple[Signature, object] | None:
        if not all(isinstance(kind, types.Integer | types.Boolean) for kind in kinds):
            return None
        return (types.uint64 if types.uint64 in kinds else types.int64)(*kinds), lower

    if operation in (operator.neg, operator.invert, abs):
        return intrinsic(lambda context, operand: typed(operand))
    return intrinsic(lambda context, left, right: typed(left, right))


def _replace_operations(function: ir.FunctionIR, wraps: bool) -> None:
    """Put exact operations into numba's form of a function."""

    def operation_of(statement: ir.Stmt) -> Any:
        expression = getattr(statement, "value", None)
        if not isinstance(expression, ir.Expr):
            return None
        if expression.op == "call":
            return function.infer_constant(expression.func.name)
        if expression.op == "inplace_binop":
            return expression.immutable_fn
        return expression.fn if expression.op in ("binop", "unary") else None

    blocks = function.blocks.values()
    used = {operation_of(statement) for block in blocks for statement in block.body} - {None}
    for operation in used - {*_IN_128_BITS, *_DIVISIONS, *_HARMLESS}:
        raise TypeError(f"`{operation.__name__}` cannot be checked for overflow")
    checks = not (wraps and used <= _MODULAR - {operator.lshift})
    for block in blocks:
        for statement in list(block.body):
            operation, place = operation_of(statement), statement.loc
            if operation is None or operation in _HARMLESS:
                continue
            old = statement.value
            if old.op == "call":
                operands = old.args
            else:
                operands = [old.value] if old.op == "unary" else [old.lhs, old.rhs]
            callee = block.scope.make_temp(place)
            exact = ir.Global("exact", _exact(operation, checks), place)
            block.body.insert(block.body.index(statement), ir.Assign(exact, callee, place))
            statement.value = ir.Expr.call(callee, operands, (), place)


@cache
def _compiler(wraps: bool) -> type[CompilerBase]:
    @register_pass(mutates_CFG=False, analysis_only=False)
    class ExactIntegers(FunctionPass):  # type: ignore[misc]
        _name = f"exact_integers_{wraps}"

        def __init__(self) -> None:
            super().__init__()

        def run_pass(self, state: StateDict) -> bool:
            _replace_operations(state.func_ir, wraps)
            state.typingctx.refresh()  # The exact operations were defined only just now.
            return True

    class Compiler(CompilerBase):  # type: ignore[misc]
        def define_pipelines(self) -> list[PassManager]:
            passes = DefaultPassBuilder.define_nopython_pipeline(self.state)
            passes.add_pass_after(ExactIntegers, IRProcessing)
            passes.finalize()
            return [passes]

    return Compiler


def compiled(function: Callable[..., object], operand: Type, wraps: bool) -> CompileResult:
    """The function of two integers of the type `operand`. It raises if that cannot be exact.

    With `wraps`, only the last 64 bits of the result need to be right.
    """
    dispatcher = numba.njit((operand, operand), pipeline_class=_compiler(wraps))(function)
    (result,) = dispatcher.overloads.values()
    for kind in map(types.unliteral, result.type_annotation.typemap.values()):
        if isinstance(kind, types.Number) and not isinstance(kind, types.Integer):
            raise TypeError("it calculates in floats, which round")
    return result
