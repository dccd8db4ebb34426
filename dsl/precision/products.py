"""A product as a sum of logarithms that are rounded outwards."""

import math
from collections.abc import Callable, Sequence
from decimal import Context
from fractions import Fraction
from functools import partial

import numpy as np

from movcsp.dsl.expressions.functions import apply
from movcsp.dsl.expressions.nodes import Expr, Sum, linear
from movcsp.dsl.expressions.numbers import ratio
from movcsp.dsl.precision.sizes import ExactTable, Sizes, factors_of
from movcsp.dsl.precision.sums import TableTerm, WideSum
from movcsp.exact import Exact

_STEPS = 2**34  # in a doubling: so few that a float's error is far less than one of them
_MOST_BITS = 330  # of a product, and cells of its tables, for which logarithms of all its digits are worked out
_MOST_CELLS = 1_000


def by_logarithms(expr: Expr, sizes: Sizes) -> tuple[Expr, Callable[[Exact], Exact], list[Expr]] | None:
    """The fields of a `Surrogate` for `a * product + b`."""
    terms, constant = linear(expr)
    scale, factors = factors_of(Sum(terms))
    tables = [table for factor in factors if len(factors) > 1 and (table := sizes.table_by_value(factor)) is not None]
    if len(tables) < len(factors):
        return None
    for place, table in enumerate(tables):
        if table.numerators.max() <= 0:
            tables[place], scale = table._replace(numerators=-table.numerators), -scale
    if any(table.numerators.min() < 0 for table in tables):
        return (*_with_sign(tables, scale, constant), []) if len(tables) > 2 else None
    sign = 1 if scale > 0 else -1
    logarithms, least = _logarithms(tables, partial(_steps, sign=sign))

    def lower_bound(total: Exact) -> Exact:
        steps = sign * math.ceil(total)
        return constant if steps < least else constant + scale * _power(steps - sign)

    total = Sum((sign, table.with_cells(cells)) for table, cells in zip(tables, logarithms, strict=True))
    parts = _ordering_parts(tables, sign)
    return total, lower_bound, [total, *parts] if parts else []


def _with_sign(tables: Sequence[ExactTable], scale: Exact, constant: Exact) -> tuple[Expr, Callable[[Exact], Exact]]:
    """The product's sign, from a count of negative and zero factors, times a logarithm of its size above 0."""
    count, own = len(tables), 1 if scale > 0 else -1
    tally = Sum((1, table.mapped(lambda value: int(value < 0) if value else count + 1)) for table in tables)
    sign = apply(lambda total: 0 if total > count else own * (-1) ** total, tally)
    sizes = [table._replace(numerators=np.maximum(abs(table.numerators), 1)) for table in tables]
    logarithms, least = _logarithms(sizes, partial(_steps, sign=0))
    size = Sum((1, table.with_cells(cells)) for table, cells in zip(tables, logarithms, strict=True)) - least + 1

    def lower_bound(total: Exact) -> Exact:
        steps = math.ceil(total)
        side = (steps > 0) - (steps < 0)
        return constant + side * own * scale * _power(abs(steps) - 1 + least - side * (count + 1))

    return sign * size, lower_bound


def _ordering_parts(tables: Sequence[ExactTable], sign: int) -> list[Expr]:
    """The parts of a sum of logarithms that are so fine that they put any two unequal products in order."""
    most = math.prod(max(int(table.numerators.max()), 1) for table in tables)
    if most.bit_length() > _MOST_BITS or sum(table.numerators.size for table in tables) > _MOST_CELLS:
        return []
    # Whole numbers up to `most` differ by a share of at least 1 / most, and each logarithm errs by less than a step.
    steps, context = 8 * len(tables) * most, Context(prec=_MOST_BITS // 2)

    def logarithm(value: Exact) -> int:
        return round(steps * (Fraction(context.ln(value.numerator)) - Fraction(context.ln(value.denominator))))

    return WideSum(
        list(map(TableTerm, tables)), [sign * cells for cells in _logarithms(tables, logarithm)[0]], int
    ).parts


def _logarithms(tables: Sequence[ExactTable], logarithm: Callable[[Exact], int]) -> tuple[list[np.ndarray], int]:
    """Each table's cells, and the least sum of a positive product. A factor of 0 takes the sum below that."""
    known = [{n: logarithm(ratio(n, t.denominator)) for n in set(t.numerators.ravel().tolist()) if n} for t in tables]
    lows = [min(each.values(), default=0) for each in known]
    width = sum(max(each.values(), default=0) for each in known) - sum(lows)
    cells = [
        np.frompyfunc({0: low - width - 1, **each}.__getitem__, 1, 1)(table.numerators)
        for table, each, low in zip(tables, known, lows, strict=True)
    ]
    return cells, sum(lows)


def _steps(value: Exact, sign: int) -> int:
    """The logarithm, rounded down if the sign is 1, up if it is -1, and to the nearest if it is 0."""
    return round((math.log2(value.numerator) - math.log2(value.denominator)) * _STEPS) - sign


def _power(steps: int) -> Exact:
    doublings, rest = divmod(steps, _STEPS)
    return ratio(Fraction(2 ** (rest / _STEPS)), Fraction(2) ** -doublings)
