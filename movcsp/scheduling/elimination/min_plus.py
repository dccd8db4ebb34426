"""The two innermost loops of elimination, written for whole vectors.

The compiler vectorises plain loops too, but its set-up and remainder code cost more than a row of a hundred entries.
Both read `length` entries, a multiple of WIDTH, from two arrays of one integer type, and check no bounds.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

WIDTH = 16


@intrinsic
def least_sum(_: Any, one: Any, at: Any, other: Any, other_at: Any, length: Any, top: Any) -> Any:
    """The least of `top` and the sums `one[at + i] + other[other_at + i]`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        tops = _broadcast(builder, arguments[5])
        least = cgutils.alloca_once_value(builder, tops)

        def keep_least(sums: Any, _: Any) -> None:
            builder.store(_minimum(builder, builder.load(least), sums), least)

        _for_each_sum(context, builder, signature, arguments, keep_least)
        name = f"llvm.vector.reduce.smin.v{WIDTH}i{one.dtype.bitwidth}"
        reduce = cgutils.get_or_insert_function(builder.module, ir.FunctionType(tops.type.element, [tops.type]), name)
        return builder.call(reduce, [builder.load(least)])

    return one.dtype(one, types.intp, other, types.intp, types.intp, one.dtype), generate


@intrinsic
def capped_sums(_: Any, one: Any, at: Any, other: Any, other_at: Any, length: Any, top: Any, result: Any) -> Any:
    """Set `result[i]` to the lesser of `top` and `one[at + i] + other[other_at + i]`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        tops = _broadcast(builder, arguments[5])

        def store(sums: Any, step: Any) -> None:
            place = _vector_at(context, builder, signature.args[6], arguments[6], step)
            builder.store(_minimum(builder, sums, tops), place, align=1)

        _for_each_sum(context, builder, signature, arguments, store)
        return context.get_dummy_value()

    return types.void(one, types.intp, other, types.intp, types.intp, one.dtype, result), generate


def _for_each_sum(context: Any, builder: Any, signature: Any, arguments: Any, use: Callable[[Any, Any], None]) -> None:
    one, at, other, other_at, length = arguments[:5]
    with cgutils.for_range_slice(builder, length.type(0), length, length.type(WIDTH)) as (step, _):
        first = _vector_at(context, builder, signature.args[0], one, builder.add(at, step))
        second = _vector_at(context, builder, signature.args[2], other, builder.add(other_at, step))
        use(builder.add(builder.load(first, align=1), builder.load(second, align=1)), step)


def _vector_at(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    vector = ir.VectorType(context.get_data_type(array_type.dtype), WIDTH)
    return builder.bitcast(builder.gep(data, [index]), vector.as_pointer())


def _broadcast(builder: Any, number: Any) -> Any:
    vector = ir.VectorType(number.type, WIDTH)(None)
    for lane in range(WIDTH):
        vector = builder.insert_element(vector, number, ir.IntType(32)(lane))
    return vector


def _minimum(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.icmp_signed("<", one, other), one, other)
