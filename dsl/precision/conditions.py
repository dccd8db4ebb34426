"""Rewrites comparisons whose numbers are too fine into conditions that fit and mean exactly the same."""

from functools import reduce
from operator import mul
from typing import NamedTuple

from movcsp.dsl.analysis.rewriting import rewriter
from movcsp.dsl.expressions.nodes import Compare, Constant, Expr, Sum, linear
from movcsp.dsl.expressions.tables import Lookup
from movcsp.dsl.precision.sizes import Sizes, factors_of
from movcsp.dsl.project.time_differences import Difference, as_difference
from movcsp.network import MAX_TIME


class Quotient(NamedTuple):
    """A division whose divisor is positive."""

    dividend: Expr
    divisor: Expr


def as_quotient(expr: Expr) -> Quotient | None:
    """The two sides of a division, if the divisor has one sign."""
    scale, factors = factors_of(expr)
    above: list[Expr] = [Constant(scale)]
    below: list[Expr] = []
    for factor in factors:
        if isinstance(factor, Lookup) and _is_reciprocal(factor):
            sign = 1 if factor.least > 0 else -1
            above[0] *= sign
            below.append(sign * factor.children[0])
        else:
            above.append(factor)
    return Quotient(reduce(mul, above), reduce(mul, below)) if below else None


def _is_reciprocal(table: Lookup) -> bool:
    if len(table.children) != 1 or table.children[0].labels is not None or table.least * table.greatest <= 0:
        return False
    return all(key * cell == table.denominator for key, cell in zip(table.keys[0], table.cells.tolist(), strict=True))


def with_exact_conditions(expr: Expr, sizes: Sizes) -> Expr:
    """The same expression, with each condition in a form that fits wherever there is one."""

    def rewritten(node: Expr) -> Expr:
        if sizes.fits(node) or not (node.is_condition or isinstance(node, Lookup)):
            return node
        if (difference := as_difference(node)) is not None:
            return _in_whole_steps(difference, sizes) or node
        if isinstance(node, Compare) and (product := _multiplied_out(node)) is not None:
            node = product
        table = None if sizes.fits(node) or node.labels is not None else sizes.table(node)
        return node if table is None else table.with_cells(table.numerators, table.denominator)

    return rewriter(rewritten, lambda node: not sizes.fits(node))(expr)


def _multiplied_out(comparison: Compare) -> Compare | None:
    """`a / b <= c` as `a <= c * b`, for a number c."""
    terms, constant = linear(comparison.difference)
    if len(terms) != 1 or (quotient := as_quotient(Sum(terms))) is None:
        return None
    return Compare(quotient.dividend + constant * quotient.divisor, comparison.relation)


def _in_whole_steps(difference: Difference, sizes: Sizes) -> Expr | None:
    """Times are multiples of the step, so a gap between two of them can be one too."""
    if (gaps := sizes.table(difference.gap)) is None:
        return None
    step = sizes.ranges.step
    steps = gaps.mapped(lambda gap: min(max(difference.ticks(gap, step), -2 * MAX_TIME), 2 * MAX_TIME))
    times = [(sign, time) for sign, time in ((1, difference.earlier), (-1, difference.later)) if time is not None]
    return Compare(Sum([*times, (step, steps)]), "<=")
