"""Sums whose whole numbers are wider than a solver's, as a few sums that fit.

Write each number in digits of a base K, so that the sum is K^m·H + Σ K^j·D_j. That is a combination with positive
weights of H and the sums H + D_j, so a solution that is no worse in each of these `parts` is no worse in the whole. The
parts are nearly equal, and so nearly always agree on which of two solutions is the better.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from movcsp.dsl.analysis.ranges import MAX_SIZE
from movcsp.dsl.expressions.nodes import Constant, Expr, Product, Sum, linear
from movcsp.dsl.expressions.numbers import ratio
from movcsp.dsl.precision.sizes import ExactTable, Sizes
from movcsp.exact import Exact

_MAX_HIGH_PART = MAX_SIZE // 8  # leaves space for the digits, and for a limit under a condition
_DIGIT_BITS = 20
_MOST_BITS = 1_000  # of the denominator; with more, the parts are too many to be of use
_FEW_STEPS = 1_000  # of a term that keeps its form; rounding its coefficient errs by that many units
_MANY_STEPS = 2**36
_SIMPLE_DENOMINATOR = 100_000
_FLOAT_NOISE = Fraction(1, 10**14)
_ONE = ExactTable((), (), np.ones(1, dtype=object), 1)


class TableTerm(NamedTuple):
    """A table, `times` a whole number that is at most `reach` in size."""

    table: ExactTable
    times: Expr = Constant(1)
    reach: int = 1


@dataclass(frozen=True)
class WideSum:
    """Whole numbers in the `cells` of some terms. The expression's value is `value` of their sum, which never falls."""

    terms: Sequence[TableTerm]
    cells: Sequence[np.ndarray]
    value: Callable[[int], Exact]

    @cached_property
    def parts(self) -> list[Expr]:
        """The sums that fit: the high part H, then H + D_j for each digit."""
        high, digits, _ = self._digits
        return [self._sum(high), *(self._sum([a + b for a, b in zip(high, row, strict=True)]) for row in digits)]

    def lower_bound(self, high: Exact) -> Exact:
        """A lower bound on the expression, given one on its high part."""
        return self.value(math.ceil(high) * self._digits[2] - self._rest)

    @cached_property
    def _rest(self) -> int:
        high, _, weight = self._digits
        return self._size([cells - top * weight for cells, top in zip(self.cells, high, strict=True)])

    @cached_property
    def _digits(self) -> tuple[Sequence[np.ndarray], list[list[np.ndarray]], int]:
        excess = (self._size(self.cells) // _MAX_HIGH_PART).bit_length()
        count = math.ceil(excess / _DIGIT_BITS)
        base = 2 ** math.ceil(excess / max(count, 1))
        high, digits = self.cells, []
        for _ in range(count):
            above = [_nearest(cells, base) for cells in high]
            digits.append([cells - top * base for cells, top in zip(high, above, strict=True)])
            high = above
        return high, digits, base**count

    def _sum(self, cells: Sequence[np.ndarray]) -> Expr:
        return Sum((1, term.times * term.table.with_cells(each)) for term, each in zip(self.terms, cells, strict=True))

    def _size(self, cells: Sequence[np.ndarray]) -> int:
        return sum(term.reach * int(abs(each).max()) for term, each in zip(self.terms, cells, strict=True))

    def narrowed(self, denominator: int) -> "WideSum":
        """Smaller numbers in the same order, if all are simple fractions but for noise, as the float 1/3 is.

        The noise of the whole sum is then less than one step of the fractions, so it only breaks their ties.
        """
        steps = _simple_denominator(self.cells, denominator)
        coarse = [_nearest(cells * steps, denominator) for cells in self.cells]
        noise = [cells * steps - each * denominator for cells, each in zip(self.cells, coarse, strict=True)]
        unit = math.gcd(*(number for each in noise for number in each.ravel().tolist())) or 1
        most = self._size(noise) // unit
        width = 2 * most + 1
        if width * unit > denominator or width * steps >= denominator:
            return self

        def value(total: int) -> Exact:
            whole, rest = divmod(total + most, width)
            return self.value(-(-(whole * denominator + (rest - most) * unit) // steps))

        return replace(self, cells=[a * width + b // unit for a, b in zip(coarse, noise, strict=True)], value=value)


def as_wide_sum(expr: Expr, sizes: Sizes) -> WideSum | None:
    """None unless each term is a table, a whole number or a product of the two, and the digits are not too many."""
    parts, constant = linear(expr)
    terms, weights = [], []
    for coefficient, part in parts:
        if (found := _term(part, sizes)) is None:
            return None
        terms.append(found)
        weights.append(ratio(coefficient, found.table.denominator))
    denominator = math.lcm(*(weight.denominator for weight in weights))
    if denominator.bit_length() > _MOST_BITS:
        return None
    cells = [term.table.numerators * int(weight * denominator) for term, weight in zip(terms, weights, strict=True)]
    return WideSum(terms, cells, lambda total: constant + ratio(total, denominator)).narrowed(denominator)


def _term(expr: Expr, sizes: Sizes) -> TableTerm | None:
    span = sizes.ranges[expr]
    reach = max(-span.least, span.greatest, 1)
    counted = TableTerm(_ONE._replace(denominator=span.denominator), expr * span.denominator, reach)
    if sizes.fits(expr) and reach <= _FEW_STEPS:
        return counted
    if (table := sizes.table(expr)) is not None:
        return TableTerm(table)
    if sizes.fits(expr) and reach <= _MANY_STEPS:
        return counted
    for count, other in (expr.children, expr.children[::-1]) if isinstance(expr, Product) else ():
        span = sizes.ranges[count]
        if sizes.fits(count) and span.size <= _MANY_STEPS and (table := sizes.table(other)) is not None:
            table = table._replace(denominator=table.denominator * span.denominator)
            return TableTerm(table, count * span.denominator, max(span.size, 1))
    return None


def _nearest(cells: np.ndarray, unit: int) -> np.ndarray:
    return (2 * cells + unit) // (2 * unit)


def _simple_denominator(cells: Sequence[np.ndarray], denominator: int) -> int:
    """A small denominator that all the numbers have, to the precision of a float, or else 1."""
    steps = 1
    for numerator in sorted({abs(number) for each in cells for number in each.ravel().tolist()}):
        number = Fraction(numerator * steps, denominator)
        if abs(number - round(number)) > number * _FLOAT_NOISE:
            simple = number.limit_denominator(max(1, min(_SIMPLE_DENOMINATOR, math.isqrt(int(10**13 / number)))))
            steps *= simple.denominator
            if steps > _SIMPLE_DENOMINATOR**2 or abs(number - simple) > number * _FLOAT_NOISE:
                return 1
    return steps
