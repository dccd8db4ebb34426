"""Relaxations that fit: surrogates bound objectives from below, and weakened conditions lose no solution."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from movcsp.dsl.analysis.ranges import MAX_SIZE
from movcsp.dsl.analysis.rewriting import as_inequalities, negation
from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.deep_nesting import deep_parts
from movcsp.dsl.expressions.nodes import And, Compare, Constant, Expr, Maximum, Minimum, Not, Or, Product, Sum
from movcsp.dsl.expressions.numbers import magnitude, ratio
from movcsp.dsl.precision.conditions import with_exact_conditions
from movcsp.dsl.precision.products import by_logarithms
from movcsp.dsl.precision.sizes import Sizes
from movcsp.dsl.precision.sums import as_wide_sum
from movcsp.exact import Exact

_STEPS = 2**44  # across the range of an expression that is rounded
_MOST_PRODUCTS = 20_000  # that are bounded for one expression; nested ones of either sign multiply


class Surrogate(NamedTuple):
    """What to minimise in place of an expression.

    Where `expr` is at least v, the original is at least `lower_bound(v)`. A solution that is no worse in each of the
    `parts` is no worse in the original. They begin with `expr`, unless none are known.
    """

    expr: Expr
    lower_bound: Callable[[Exact], Exact]
    parts: Sequence[Expr] = ()


class Relaxer:
    """Builds surrogates and weakened conditions, and caches them by expression."""

    def __init__(self, sizes: Sizes) -> None:
        self.sizes = sizes
        self._ranges = sizes.ranges
        self._conditions: dict[Expr, Expr] = {}
        self._surrogates: dict[Expr, Surrogate] = {}
        self._below: dict[tuple[Exact, Expr], Expr] = {}
        self._products = 0

    def surrogate(self, expr: Expr) -> Surrogate:
        if expr not in self._surrogates:
            self._surrogates[expr] = self._surrogate(expr)
        return self._surrogates[expr]

    def weakened(self, condition: Expr) -> Expr:
        """A condition that holds wherever this one does."""
        if condition not in self._conditions:
            self._conditions[condition] = self._weakened(with_exact_conditions(condition, self.sizes))
        return self._conditions[condition]

    def at_most(self, expr: Expr, limit: Exact, is_strict: bool) -> Expr:
        """A condition that holds wherever the expression is at most the limit, or below it."""
        surrogate, lower_bound, _ = self.surrogate(expr)
        span = self._ranges[surrogate]
        allowed, over = span.least - 1, span.greatest + 1  # too wide for the bisect module
        while over - allowed > 1:
            middle = (allowed + over) // 2
            least = lower_bound(ratio(middle, span.denominator))
            allowed, over = (allowed, middle) if (least >= limit if is_strict else least > limit) else (middle, over)
        return surrogate <= ratio(allowed, span.denominator)

    def rounded(self, expr: Expr) -> Expr:
        """An expression that is nowhere greater, and close to it."""
        self._products = 0
        span = self._ranges[expr]
        scale = Fraction(2) ** (_STEPS.bit_length() + span.denominator.bit_length() - span.size.bit_length())
        while self._ranges[counted := self._whole_below(scale, expr)].size > MAX_SIZE // 8 and scale * span.size > 1:
            scale /= 2**8
        return counted * (1 / scale)

    def _surrogate(self, expr: Expr) -> Surrogate:
        if self.sizes.fits(expr):
            return Surrogate(expr, lambda value: value, [expr])
        total = as_wide_sum(expr, self.sizes)
        if (total is None or len(total.parts) > 1) and (table := self.sizes.table(expr)) is not None:
            values = table.values()
            ranks = table.mapped({value: rank for rank, value in enumerate(values)}.__getitem__)
            return Surrogate(ranks, lambda rank: values[min(max(math.ceil(rank), 0), len(values) - 1)], [ranks])
        if (logarithms := by_logarithms(expr, self.sizes)) is not None:
            return Surrogate(*logarithms)
        if total is not None:
            return Surrogate(total.parts[0], total.lower_bound, total.parts)
        return Surrogate(self.rounded(expr), lambda value: value)

    def _weakened(self, condition: Expr) -> Expr:
        match condition:
            case _ if self.sizes.fits(condition):
                return condition
            case And() | Or():
                return condition.with_children([self.weakened(child) for child in condition.children])
            case Not() if not isinstance(opposite := negation(condition.children[0]), Not):
                return self.weakened(opposite)
            case Compare() if condition.relation in ("==", "!="):
                return self.weakened(as_inequalities(condition))
            case Compare():
                return self.at_most(condition.difference, 0, condition.relation == "<")
        return condition

    def _whole_below(self, factor: Exact, expr: Expr) -> Expr:
        """A whole number that is at most `factor * expr`."""
        if not factor:
            return Constant(0)
        if (factor, expr) not in self._below:
            for part in deep_parts(expr, lambda node: (factor, node) in self._below or self._is_whole(node)):
                self._whole_below(factor, part)
            self._below[factor, expr] = self._round_down(factor, expr)
        return self._below[factor, expr]

    def _is_whole(self, expr: Expr) -> bool:
        return self._ranges[expr].denominator == 1 and self.sizes.fits(expr)

    def _round_down(self, factor: Exact, expr: Expr) -> Expr:
        span = self._ranges[expr]
        if len(expr.leaves) <= 2 and (table := self.sizes.table(expr)) is not None:
            return table.with_cells(table.numerators * factor.numerator // (table.denominator * factor.denominator))
        match expr:
            case _ if self._is_whole(expr):
                pass
            case _ if expr.is_condition:
                expr = self.weakened(expr) if factor < 0 else Not(self.weakened(Not(expr)))
            case Sum():
                terms = [(1, self._whole_below(factor * coefficient, term)) for coefficient, term in expr.terms]
                return Sum([*terms, (math.floor(factor * expr.constant), Constant(1))])
            case Maximum() | Minimum():
                kind = Maximum if isinstance(expr, Maximum) == (factor > 0) else Minimum
                return kind(*(self._whole_below(factor, child) for child in expr.children))
            case Product():
                return self._product_below(factor, *sorted(expr.children, key=lambda x: self._ranges[x].size))
            case _ if (table := self.sizes.table(expr)) is not None:
                return table.mapped(lambda value: math.floor(factor * value))
        above_least = expr * span.denominator - span.least
        return above_least * (factor // span.denominator) + math.floor(factor * span.low)

    def _product_below(self, factor: Exact, left: Expr, right: Expr) -> Expr:
        """With x = l + u and u >= 0, xy is ly + uy, and a bound on y gives one on uy."""
        self._products += 1
        if self._products > _MOST_PRODUCTS:
            remedy = "Make each long product an objective or a side of a comparison, or give its numbers fewer digits."
            raise refusal("The products here have too many digits to be solved exactly.", remedy)
        span = self._ranges[left]
        low = min(span.low, 0)
        shifted = self._whole_below(factor * low, right) if low else Constant(0)
        fair = math.isqrt(math.ceil(magnitude(factor) * max(-self._ranges[right].low, self._ranges[right].high)))
        steps = max(1, math.ceil(fair / math.sqrt(min(max(span.high - low, Fraction(1, _STEPS)), _STEPS))))
        if self.sizes.fits(left) and span.denominator <= steps:
            return shifted + (left - low) * span.denominator * self._whole_below(ratio(factor, span.denominator), right)
        # Both factors are rounded. With y = m + v and v >= 0 as well, uy is um + uv.
        other = self._whole_below(ratio(factor, steps), right)
        least = min(self._ranges[other].low, 0)
        counted = self._whole_below(steps, left - low)
        return shifted + self._whole_below(least * steps, left - low) + counted * (other - least)
