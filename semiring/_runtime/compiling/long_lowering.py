"""Teach numba the items of a `LongArray`: LLVM has integers of any width, and numba stops at 64.

Like machine integers they wrap around, so a kernel must watch their sizes.
"""

from __future__ import annotations

import operator
from collections.abc import Callable

from llvmlite.ir import DoubleType, IntType, IRBuilder, Value
from numba import extending, types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.core.typing import Signature
from numba.extending import lower_builtin, models, register_model, type_callable, typeof_impl

from semiring._runtime.integers import LongArray

_Build = Callable[..., Value]
_BYTE, _WORD, _DOUBLE = IntType(8), IntType(64), DoubleType()
_COMPARISONS = {"lt": "<", "le": "<=", "eq": "==", "ne": "!=", "ge": ">=", "gt": ">"}


class Long(types.Type):  # type: ignore[misc]
    def __init__(self, bits: int) -> None:
        self.bits = bits
        super().__init__(f"Long({bits})")

    def can_convert_from(self, context: object, other: types.Type) -> Conversion | None:
        return Conversion.safe if isinstance(other, types.Integer) else None


def _array_type(array: LongArray, context: object) -> types.Array:
    return types.Array(Long(8 * array.itemsize), 1, "C", aligned=False)


def _widen(_: object, builder: IRBuilder, given: types.Integer, kind: Long, value: Value) -> Value:
    return (builder.sext if given.signed else builder.zext)(value, IntType(kind.bits))


def _define(function: object, count: int, build: _Build, result: types.Type | None = None) -> None:
    """Let `function` take `count` integers, of which one is long, and which all become so."""

    def typer(first: types.Type, second: types.Type | None = None) -> Signature | None:
        given = [kind for kind in (first, second) if kind is not None]
        longs = [kind for kind in given if isinstance(kind, Long)]
        if longs and all(isinstance(kind, Long | types.Integer) for kind in given):
            return (result or longs[0])(*[longs[0]] * count)
        return None

    type_callable(function)(lambda context: typer)
    lower_builtin(function, *[Long] * count)(lambda _, builder, __, values: build(builder, *values))


def _larger(builder: IRBuilder, left: Value, right: Value) -> Value:
    return builder.select(builder.icmp_signed(">", left, right), left, right)


def _scaled(builder: IRBuilder, value: Value, factor: Value) -> Value:
    """The product with a machine integer, word by word. LLVM's own takes quadratic time."""
    double, cell = IntType(128), cgutils.alloca_once_value(builder, value)
    words = builder.bitcast(cell, _WORD.as_pointer())
    with builder.if_then(builder.icmp_signed("!=", factor, _WORD(1))):
        carry = cgutils.alloca_once_value(builder, double(0))
        with cgutils.for_range(builder, _WORD(value.type.width // 64)) as loop:
            place = builder.gep(words, [loop.index])
            word = builder.zext(builder.load(place), double)
            total = builder.add(
                builder.mul(word, builder.sext(factor, double)), builder.load(carry)
            )
            builder.store(builder.trunc(total, _WORD), place)
            builder.store(builder.ashr(total, double(64)), carry)
    return builder.load(cell)


def _type_of_product(first: types.Type, second: types.Type) -> Signature | None:
    if isinstance(first, Long) and isinstance(second, types.Integer):
        return first(first, types.int64)
    if isinstance(first, types.Integer) and isinstance(second, Long):
        return second(types.int64, second)
    return None


def _as_float(builder: IRBuilder, value: Value) -> Value:
    """For a value that is not negative."""
    total = _DOUBLE(0)
    for shift in range(value.type.width - 64, -1, -64):
        word = builder.trunc(builder.lshr(value, value.type(shift)), _WORD)
        total = builder.fadd(builder.fmul(total, _DOUBLE(2.0**64)), builder.uitofp(word, _DOUBLE))
    return total


def _divide(builder: IRBuilder, value: Value, divisor: Value) -> tuple[Value, Value]:
    """Python's `divmod` for a divisor from 1 to `DIVISOR_LIMIT`. Older LLVMs have no such thing."""
    long, divisor = value.type, builder.trunc(divisor, _WORD)
    # For a negative value, ~value // divisor is ~(value // divisor).
    signs = builder.ashr(value, long(long.width - 1))
    cell = cgutils.alloca_once_value(builder, builder.xor(value, signs))
    digits = builder.bitcast(cell, _BYTE.as_pointer())
    rest = cgutils.alloca_once_value(builder, _WORD(0))
    with cgutils.for_range(builder, _WORD(long.width // 8)) as loop:
        place = builder.gep(digits, [builder.sub(_WORD(long.width // 8 - 1), loop.index)])
        digit = builder.zext(builder.load(place), _WORD)
        part = builder.or_(builder.shl(builder.load(rest), _WORD(8)), digit)
        builder.store(builder.trunc(builder.udiv(part, divisor), _BYTE), place)
        builder.store(builder.urem(part, divisor), rest)
    mask = builder.trunc(signs, _WORD)
    remainder = builder.add(builder.xor(builder.load(rest), mask), builder.and_(divisor, mask))
    return builder.xor(builder.load(cell), signs), remainder


def _comparison(symbol: str) -> _Build:
    return lambda builder, left, right: builder.icmp_signed(symbol, left, right)


typeof_impl.register(LongArray)(_array_type)
register_model(Long)(lambda manager, kind: models.PrimitiveModel(manager, kind, IntType(kind.bits)))
extending.lower_cast(types.Integer, Long)(_widen)
_define(operator.add, 2, IRBuilder.add)
_define(operator.iadd, 2, IRBuilder.add)
_define(operator.sub, 2, IRBuilder.sub)
type_callable(operator.mul)(lambda context: _type_of_product)
lower_builtin(operator.mul, Long, types.int64)(lambda _, ir, __, pair: _scaled(ir, *pair))
lower_builtin(operator.mul, types.int64, Long)(lambda _, ir, __, pair: _scaled(ir, *pair[::-1]))
_define(operator.floordiv, 2, lambda *given: _divide(*given)[0])
_define(operator.mod, 2, lambda *given: _divide(*given)[1], types.int64)
_define(max, 2, _larger)
_define(abs, 1, lambda builder, value: _larger(builder, value, builder.neg(value)))
_define(float, 1, _as_float, types.float64)
for _name, _symbol in _COMPARISONS.items():
    _define(getattr(operator, _name), 2, _comparison(_symbol), types.boolean)
