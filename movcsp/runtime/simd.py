"""A SIMD vector type for kernels: one whole number for each weighted sum of the objectives.

Lanes live in arrays from `new_rows`, whose dtype fixes their width and their number, so one kernel serves every shape.
They are LLVM vectors, which become the widest instructions that the processor has. Arithmetic wraps around, and a
plain integer beside lanes stands for that integer in every lane.
"""

import operator
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

Lanes = Any  # exists only inside kernels
Rows = np.ndarray  # of lanes

_CACHE_LINE = 64


@cache
def _row_type(integer: np.dtype, count: int) -> np.dtype:
    return np.dtype([("lanes", integer, (count,))])


def new_rows(length: int, like: Rows) -> Rows:
    """Unset rows of the same lanes as `like`."""
    return _aligned(length, like.dtype)


def as_rows(numbers: np.ndarray) -> Rows:
    """The rows of an integer matrix [row, lane]."""
    rows = _aligned(len(numbers), _row_type(numbers.dtype, numbers.shape[1]))
    rows["lanes"] = numbers
    return rows


def _aligned(length: int, row: np.dtype) -> Rows:
    memory = np.empty(length * row.itemsize + _CACHE_LINE, dtype=np.uint8)
    skipped = -memory.ctypes.data % _CACHE_LINE
    return memory[skipped : skipped + length * row.itemsize].view(row)


class LanesType(types.Type):
    def __init__(self, integer: types.Integer, count: int) -> None:
        self.integer, self.count = integer, count
        super().__init__(f"Lanes({integer}, {count})")


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: LanesType) -> None:
        super().__init__(manager, lanes, ir.VectorType(ir.IntType(lanes.integer.bitwidth), lanes.count))


def _lanes_in(rows: Any) -> LanesType:
    field = rows.dtype.typeof("lanes")
    return LanesType(field.dtype, field.shape[0])


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    rows_type, row_type = signature.args[:2]
    rows = context.make_array(rows_type)(context, builder, arguments[0])
    row = context.cast(builder, arguments[1], row_type, types.intp)
    pointer = cgutils.get_item_pointer(context, builder, rows_type, rows, [row], boundscheck=context.enable_boundscheck)
    return builder.bitcast(pointer, context.get_value_type(_lanes_in(rows_type)).as_pointer())


def _splat(builder: Any, number: Any, vector: ir.VectorType) -> Any:
    single = builder.insert_element(ir.Constant(vector, ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(single, single, ir.Constant(ir.VectorType(ir.IntType(32), vector.count), None))


def _vectors(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    """The arguments as vectors like the first."""
    lanes = signature.args[0]
    return [
        value
        if kind == lanes
        else _splat(builder, context.cast(builder, value, kind, lanes.integer), arguments[0].type)
        for kind, value in zip(signature.args, arguments, strict=True)
    ]


def _define_operator(function: Callable[..., Any], instruction: str) -> None:
    def result_type(left: Any, right: Any) -> Any:
        return left if isinstance(left, LanesType) and (right == left or isinstance(right, types.Integer)) else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*_vectors(context, builder, signature, arguments))

    type_callable(function)(lambda _: result_type)
    lower_builtin(function, LanesType, LanesType)(generate)
    lower_builtin(function, LanesType, types.Integer)(generate)


_define_operator(operator.add, "add")
_define_operator(operator.sub, "sub")
_define_operator(operator.mul, "mul")
_define_operator(operator.rshift, "ashr")


def _chooser(comparison: str, relation: str) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left, right = _vectors(context, builder, signature, arguments)
        return builder.select(getattr(builder, comparison)(relation, left, right), left, right)

    return intrinsic(lambda _, left, right: (left(left, right), generate))


minimum = _chooser("icmp_signed", "<")
maximum = _chooser("icmp_signed", ">")
unsigned_minimum = _chooser("icmp_unsigned", "<")


@intrinsic
def load(_: Any, rows: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=1)

    return _lanes_in(rows)(rows, row), generate


@intrinsic
def store(_: Any, rows: Any, row: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=1)

    return types.void(rows, row, lanes), generate


@intrinsic
def filled(_: Any, like: Any, number: Any) -> Any:
    """Lanes like those of the rows `like`, all holding one number."""
    lanes = _lanes_in(like)

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return _splat(
            builder, context.cast(builder, arguments[1], number, lanes.integer), context.get_value_type(lanes)
        )

    return lanes(like, number), generate


@intrinsic
def exceeds(_: Any, left: Any, right: Any) -> Any:
    """Whether `left` is greater in any lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flags = builder.icmp_signed(">", *_vectors(context, builder, signature, arguments))
        bits = builder.bitcast(flags, ir.IntType(left.count))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(left, right), generate


@intrinsic
def where_greater(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors = _vectors(context, builder, signature, arguments)
        return builder.select(builder.icmp_signed(">", *vectors[:2]), *vectors[2:])

    return left(left, right, then, otherwise), generate


@intrinsic
def lane(_: Any, lanes: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return context.cast(builder, builder.extract_element(*arguments), lanes.integer, types.int64)

    return types.int64(lanes, index), generate


@intrinsic
def least_lane(_: Any, lanes: Any) -> Any:
    """The index of the first lane that holds the least number."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        (vector,) = arguments
        name = f"llvm.vector.reduce.smin.v{lanes.count}i{lanes.integer.bitwidth}"
        reduce = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(vector.type.element, [vector.type]), name
        )
        flags = builder.icmp_signed("==", vector, _splat(builder, builder.call(reduce, [vector]), vector.type))
        bits = builder.zext(builder.bitcast(flags, ir.IntType(lanes.count)), ir.IntType(64))
        return builder.cttz(bits, cgutils.true_bit)

    return types.int64(lanes), generate


@intrinsic
def part_of(_: Any, lanes: Any, fraction: Any) -> Any:
    """About `fraction` (0 to 1) of each lane, through floats."""

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        real = types.float32 if lanes.integer.bitwidth == 32 else types.float64
        reals = ir.VectorType(context.get_value_type(real), lanes.count)
        factor = _splat(builder, context.cast(builder, arguments[1], fraction, real), reals)
        return builder.fptosi(builder.fmul(builder.sitofp(arguments[0], reals), factor), arguments[0].type)

    return lanes(lanes, fraction), generate
