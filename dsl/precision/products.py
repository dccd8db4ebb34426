"""A product of factors that are never negative, as a sum of logarithms that are rounded outwards."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from movcsp.dsl.exact import ratio
from movcsp.dsl.expressions import Expr, Sum, linear
from movcsp.dsl.precision.sizes import Sizes, factors_of
from movcsp.exact import Exact

_STEPS = 2**34  # in a doubling: so few that a float's error is far less than one of them


def by_logarithms(expr: Expr, sizes: Sizes) -> tuple[Expr, Callable[[Exact], Exact]] | None:
    """For `a * product + b`: a sum to minimise in its place, and the least that it can be at a value of that sum."""
    terms, constant = linear(expr)
    scale, factors = factors_of(Sum(terms))
    tables = [table for factor in factors if len(factors) > 1 and (table := sizes.table_by_value(factor)) is not None]
    if len(tables) < len(factors):
        return None
    for place, table in enumerate(tables):
        if table.numerators.max() <= 0:
            tables[place], scale = table._replace(numerators=-table.numerators), -scale
    if any(table.numerators.min() < 0 for table in tables):
        return None
    sign = 1 if scale > 0 else -1
    ends = [[_steps(value, sign) for value in table.values() if value] or [0] for table in tables]
    least, greatest = sum(map(min, ends)), sum(map(max, ends))

    def logarithm(own_least: int, value: Exact) -> int:
        """A factor of 0 takes the sum below that of any positive product."""
        return _steps(value, sign) if value else own_least - (greatest - least) - 1

    def floor(total: Exact) -> Exact:
        steps = sign * math.ceil(total)
        return constant if steps < least else constant + scale * _power(steps - sign)

    return Sum((sign, t.mapped(partial(logarithm, min(own)))) for t, own in zip(tables, ends, strict=True)), floor


def _steps(value: Exact, sign: int) -> int:
    """The logarithm, rounded down if the sign is 1 and otherwise up."""
    return round((math.log2(value.numerator) - math.log2(value.denominator)) * _STEPS) - sign


def _power(steps: int) -> Exact:
    doublings, rest = divmod(steps, _STEPS)
    return ratio(Fraction(2 ** (rest / _STEPS)), Fraction(2) ** -doublings)
