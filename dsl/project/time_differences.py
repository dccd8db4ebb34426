"""Comparisons that say how far one time is after another. They need no table over times."""

import math
from typing import NamedTuple

from movcsp.dsl.analysis.domains import combinations_of, is_open
from movcsp.dsl.analysis.polarity import HIGH
from movcsp.dsl.analysis.rewriting import as_inequalities, rebuilt, without_extremum
from movcsp.dsl.expressions.nodes import Compare, Constant, Expr, Maximum, Minimum, Sum, linear
from movcsp.dsl.expressions.numbers import magnitude, ratio
from movcsp.dsl.project.tasks import Makespan, Time
from movcsp.exact import Exact

MAX_GAPS = 2_000  # assignments of the variables that a gap depends on
_MAX_BRANCHES = 20_000


class Difference(NamedTuple):
    """`later >= earlier + gap`, or `>` if strict. None is the time 0, and the gap depends on no time."""

    later: Expr | None
    earlier: Expr | None
    gap: Expr
    is_strict: bool
    is_plain: bool  # the times were written without a factor

    def wanted(self, direction: int) -> "Difference":
        """The difference that holds when this one is true (direction HIGH) or when it is false (LOW)."""
        if direction == HIGH:
            return self
        return Difference(self.earlier, self.later, -self.gap, not self.is_strict, self.is_plain)

    def ticks(self, gap: Exact, tick: Exact) -> int:
        """The least whole number of ticks by which `later` can follow `earlier`, at one value of the gap."""
        return gap // tick + 1 if self.is_strict else -(-gap // tick)


def as_difference(expr: Expr) -> Difference | None:
    """The comparison as a difference constraint on two times, or on one and the time 0; None if it is no such."""
    if not isinstance(expr, Compare) or expr.relation not in ("<", "<="):
        return None
    terms, constant = linear(expr.difference)
    times = {coefficient: term for coefficient, term in terms if isinstance(term, Time | Makespan)}
    others = [pair for pair in terms if not is_open(pair[1])]
    factors = set(map(magnitude, times))
    if len(factors) != 1 or len(times) + len(others) < len(terms):
        return None
    (factor,) = factors
    gap: Expr = Constant(ratio(constant, factor))
    if others:
        gap = Sum([(1, gap), *((ratio(coefficient, factor), term) for coefficient, term in others)])
    if combinations_of(gap) > MAX_GAPS:
        return None
    return Difference(times.get(-factor), times.get(factor), gap, expr.relation == "<", factor == 1)


def into_differences(expr: Expr) -> Expr:
    """A comparison of times in which equalities, maxima and minima have become `and` and `or` of inequalities."""
    if not isinstance(expr, Compare):
        return expr
    timed = [term for _, term in linear(expr.difference)[0] if is_open(term)]
    if not 1 <= len(timed) <= 2:
        return expr
    if expr.relation in ("==", "!="):
        parts = as_inequalities(expr)
    else:
        extremum = next((term for term in timed if isinstance(term, Maximum | Minimum)), None)
        if extremum is None or _branches(expr.difference, {}) > _MAX_BRANCHES:
            return expr
        parts = without_extremum(expr, extremum)
    return rebuilt(parts, [into_differences(part) for part in parts.children])


def _branches(expr: Expr, known: dict[Expr, int]) -> int:
    """How many inequalities would come of opening every maximum and minimum of times."""
    if not isinstance(expr, Sum | Maximum | Minimum) or not is_open(expr):
        return 1
    if expr not in known:
        counts = [_branches(child, known) for child in expr.children]
        known[expr] = min(math.prod(counts) if isinstance(expr, Sum) else sum(counts), _MAX_BRANCHES + 1)
    return known[expr]
