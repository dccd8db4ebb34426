"""The values that an expression can take."""

import math
from typing import cast

import numpy as np

from movcsp.dsl.analysis.batch_evaluation import tabulate
from movcsp.dsl.analysis.ranges import Ranges
from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.deep_nesting import SHALLOW, deep_parts
from movcsp.dsl.expressions.nodes import Expr, Maximum, Minimum, Product, Sum, Variable
from movcsp.dsl.expressions.numbers import integers, ratio
from movcsp.dsl.expressions.tables import Lookup, Tuples
from movcsp.dsl.project.peaks import Peak, ResourcePeak
from movcsp.dsl.project.tasks import Makespan, Time
from movcsp.exact import Exact

MAX_CELLS = 20_000_000  # of one table
MAX_VALUES = 1_000_000  # of one variable or index
_ENUMERABLE = 100_000  # assignments
_MAX_PAIRS = 4_000_000
_CLOSED = frozenset([Variable])
_ARITHMETIC = (Sum, Product, Maximum, Minimum)
_LONG_SUM = 40  # terms, with which a sum is taken to reach every multiple in its range


def is_open(expr: Expr) -> bool:
    """Whether an expression depends on times, totals or peaks, which are unknown until the project is complete."""
    return not _CLOSED.issuperset(map(type, expr.leaves))


def scope(expr: Expr) -> tuple[Variable, ...]:
    """The variables of an expression that depends on no time or total."""
    return cast("tuple[Variable, ...]", expr.leaves)


def combinations_of(expr: Expr) -> int:
    """How many assignments an expression's variables have, or some large number if they have very many."""
    return math.prod(len(variable.numbers) for variable in scope(expr)) if len(expr.leaves) < 64 else 2**64


def possible_values(expr: Expr) -> tuple[Exact, ...]:
    """The values for which a table needs entries if the expression is its index."""
    if isinstance(expr, Variable):
        return expr.numbers
    if any(isinstance(leaf, Peak) for leaf in expr.leaves):
        remedy = "Declare a variable for the crew that is hired, require that the peak is at most that, and use it."
        raise refusal("A function, a remainder or a division cannot be tabulated over a peak.", remedy)
    if is_open(expr):
        remedy = "Use +, -, *, minimum, maximum and comparisons on them, or lookup in a list of results."
        raise refusal("A function, a remainder or a division cannot be tabulated over times or totals.", remedy)
    values = Domains(Ranges()).values(expr, MAX_VALUES)
    if values is None:
        raise refusal("The expression takes too many values to be tabulated.", "Use a coarser unit, or fewer terms.")
    return values


class Domains:
    """Works out the sets of values of expressions. With many variables, a set may hold values that cannot occur."""

    def __init__(self, ranges: Ranges) -> None:
        self._ranges = ranges
        self._known: dict[Expr, np.ndarray] = {}

    def values(self, expr: Expr, most: int) -> tuple[Exact, ...] | None:
        """The expression's values in ascending order, or None if there are more than `most`."""
        try:
            numerators = self._numerators(expr, most)
        except OverflowError:
            return None
        denominator = self._ranges[expr].denominator
        return tuple(numerators.tolist() if denominator == 1 else (ratio(n, denominator) for n in numerators.tolist()))

    def _numerators(self, expr: Expr, most: int) -> np.ndarray:
        if expr not in self._known:
            self._known[expr] = np.unique(self._work_out(expr, most))
        _check_count(len(self._known[expr]), most)
        return self._known[expr]

    def _work_out(self, expr: Expr, most: int) -> np.ndarray:
        span = self._ranges[expr]
        is_quick = expr.depth <= SHALLOW or not self._known  # a table for each level would take quadratic time
        if is_quick and not is_open(expr) and combinations_of(expr) <= _ENUMERABLE:
            return tabulate(expr, scope(expr), self._ranges)
        for part in deep_parts(expr, lambda node: node in self._known or not isinstance(node, _ARITHMETIC)):
            self._numerators(part, most)
        match expr:
            case Variable() | Lookup():
                return expr.cells
            case Tuples():
                return integers([int(cell * span.denominator) for cell in (expr.default, *expr.entries.values())])
            case Time() | Makespan():
                return _multiples(span.least, span.greatest, self._ranges.step.numerator, most)
            case ResourcePeak():
                return _multiples(span.least, span.greatest, expr.resource.unit.numerator, most)
            case Sum():
                return self._of_sum(expr, most)
            case Product():
                left, right = (self._numerators(child, most).astype(span.dtype) for child in expr.children)
                _check_count(len(left) * len(right), _MAX_PAIRS)
                return np.multiply.outer(left, right)
            case Maximum() | Minimum():
                parts = [
                    self._numerators(x, most).astype(span.dtype) * (span.denominator // self._ranges[x].denominator)
                    for x in expr.children
                ]
                merged = np.concatenate(parts)
                return merged[(merged >= span.least) & (merged <= span.greatest)]
        return np.array([0, 1])

    def _of_sum(self, expr: Sum, most: int) -> np.ndarray:
        span = self._ranges[expr]
        factors = self._ranges.factors(expr.terms, span.denominator)
        parts = [self._numerators(x, most).astype(span.dtype) * k for k, x in zip(factors, expr.children, strict=True)]
        sums = np.array([int(expr.constant * span.denominator)], dtype=span.dtype)
        if len(parts) < _LONG_SUM:
            for done, part in enumerate(parts):
                if len(sums) * len(part) > _MAX_PAIRS:
                    parts = parts[done:]
                    break
                sums = np.unique(np.add.outer(sums, part))
            else:
                return sums
        parts.append(sums)
        stride = math.gcd(*(gap for part in parts for gap in np.diff(part).tolist()))
        least, greatest = (sum(int(end(part)) for part in parts) for end in (np.min, np.max))
        return _multiples(least, greatest, stride or 1, most)


def _multiples(least: int, greatest: int, stride: int, most: int) -> np.ndarray:
    _check_count((greatest - least) // stride + 1, most)
    return integers(list(range(least, greatest + 1, stride)))


def _check_count(count: int, most: int) -> None:
    if count > most:
        raise OverflowError
