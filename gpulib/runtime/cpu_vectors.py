"""The operations of `vectors` in LLVM IR, which LLVM fits to whatever registers the CPU has."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from gpulib.runtime import vectors
from gpulib.runtime.vectors import LANES, SHORT

FLOATS = ir.VectorType(ir.DoubleType(), LANES)


class VectorType(types.Type):
    """Numba's name for a vector."""


VECTOR = VectorType(f"vector{LANES}")
register_model(VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, FLOATS))


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.gep(builder.bitcast(data, FLOATS.as_pointer()), [args[1]], inbounds=True)


def _in_every_lane(builder: Any, value: Any, lanes: int = LANES) -> Any:
    shape, word = ir.VectorType(value.type, lanes), ir.IntType(32)
    first = builder.insert_element(shape(ir.Undefined), value, word(0))
    return builder.shuffle_vector(first, first, ir.VectorType(word, lanes)(None))


@intrinsic
def _load(context: Any, cells: Any, i: Any) -> Any:
    return VECTOR(cells, types.intp), lambda c, b, s, a: b.load(_address(c, b, s, a), align=8)


@intrinsic
def _store(context: Any, cells: Any, i: Any, x: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, signature, args), align=8)
        return context.get_dummy_value()

    return types.void(cells, types.intp, VECTOR), lower


@intrinsic
def _broadcast(context: Any, value: Any) -> Any:
    return VECTOR(types.float64), lambda c, b, s, a: _in_every_lane(b, a[0])


@intrinsic
def _minimum(context: Any, x: Any, y: Any) -> Any:
    return VECTOR(VECTOR, VECTOR), lambda c, b, s, a: b.select(b.fcmp_ordered("<", *a), *a)


@intrinsic
def _less(context: Any, x: Any, y: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        mask = builder.bitcast(builder.fcmp_ordered("<", *args), ir.IntType(LANES))
        return builder.zext(mask, ir.IntType(64))

    return types.int64(VECTOR, VECTOR), lower


@intrinsic
def _select(context: Any, mask: Any, x: Any, y: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bit = ir.VectorType(ir.IntType(64), LANES)([1 << lane for lane in range(LANES)])
        own = builder.and_(_in_every_lane(builder, args[0]), bit)
        return builder.select(builder.icmp_unsigned("==", own, bit), args[1], args[2])

    return VECTOR(types.int64, VECTOR, VECTOR), lower


@intrinsic
def _total(context: Any, x: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        shape = ir.FunctionType(FLOATS.element, [FLOATS.element, FLOATS])
        name = f"llvm.vector.reduce.fadd.v{LANES}f64"
        add = cgutils.get_or_insert_function(builder.module, shape, name)
        return builder.call(add, [FLOATS.element(-0.0), args[0]], fastmath=("reassoc",))

    return types.float64(VECTOR), lower


@intrinsic
def _in_common(context: Any, cells: Any, a: Any, a_stop: Any, b: Any, b_stop: Any) -> Any:
    words = ir.VectorType(ir.IntType(32), SHORT)

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(cells)(context, builder, args[0]).data

        def run(start: Any, stop: Any, padding: int) -> Any:
            address = builder.bitcast(builder.gep(data, [start]), words.as_pointer())
            length = builder.trunc(builder.sub(stop, start), words.element)
            lanes = words(list(range(SHORT))), _in_every_lane(builder, length, SHORT)
            inside = builder.icmp_signed("<", *lanes)
            return builder.select(inside, builder.load(address, align=4), words([padding] * SHORT))

        first, second = run(args[1], args[2], -1), run(args[3], args[4], -2)
        found = builder.icmp_signed("==", first, second)
        for turn in range(1, SHORT):
            order = words([lane ^ turn for lane in range(SHORT)])
            turned = builder.shuffle_vector(second, second, order)
            found = builder.or_(found, builder.icmp_signed("==", first, turned))
        as_bytes = builder.zext(found, ir.VectorType(ir.IntType(8), SHORT))
        return builder.bitcast(as_bytes, ir.IntType(64))

    return types.int64(cells, *[types.intp] * 4), lower


def _define(symbol: Callable[..., Any], instruction: str) -> None:
    type_callable(symbol)(lambda context: lambda x, y: VECTOR if x == y == VECTOR else None)
    lower_builtin(symbol, VECTOR, VECTOR)(lambda c, b, s, a: getattr(b, instruction)(*a))


_define(operator.add, "fadd")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")

INTRINSICS: dict[Any, Any] = {
    vectors.load: _load,
    vectors.store: _store,
    vectors.broadcast: _broadcast,
    vectors.minimum: _minimum,
    vectors.less: _less,
    vectors.select: _select,
    vectors.total: _total,
    vectors.in_common: _in_common,
}
