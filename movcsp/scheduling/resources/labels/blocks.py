"""Sixteen neighbours in a row of a plain matrix, as the lanes of `movcsp.runtime.simd`."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from movcsp.runtime.simd import LanesType

BLOCK = 16


def whole_blocks(count: int) -> int:
    """The least multiple of BLOCK that is at least `count`."""
    return -(-count // BLOCK) * BLOCK


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind = signature.args[0]
    matrix = context.make_array(kind)(context, builder, arguments[0])
    row, column = (context.cast(builder, arguments[k], signature.args[k], types.intp) for k in (1, 2))
    if context.enable_boundscheck:
        last = builder.add(column, column.type(BLOCK - 1))
        cgutils.get_item_pointer(context, builder, kind, matrix, [row, last], boundscheck=True)
    pointer = cgutils.get_item_pointer(context, builder, kind, matrix, [row, column])
    return builder.bitcast(pointer, context.get_value_type(LanesType(kind.dtype, BLOCK)).as_pointer())


@intrinsic
def block(_: Any, matrix: Any, row: Any, column: Any) -> Any:
    """`matrix[row, column : column + BLOCK]`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=1)

    return LanesType(matrix.dtype, BLOCK)(matrix, row, column), generate


@intrinsic
def set_block(_: Any, matrix: Any, row: Any, column: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[3], _address(context, builder, signature, arguments), align=1)

    return types.void(matrix, row, column, lanes), generate
