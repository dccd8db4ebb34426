"""The values that an expression can take."""

import math
from itertools import product

from movcsp.dsl.evaluation import evaluate, operate
from movcsp.dsl.exact import ratio, tidy
from movcsp.dsl.expressions import Expr, Maximum, Minimum, Sum, Variable
from movcsp.dsl.origin import refusal
from movcsp.dsl.tables import Lookup, Tuples
from movcsp.front import Exact

MAX_CELLS = 20_000_000  # of one table
_ENUMERABLE = 20_000  # assignments
_MAX_PAIRS = 2_000_000


def is_open(expr: Expr) -> bool:
    """Whether it depends on times or totals, whose values are not known until the project is complete."""
    return not all(type(leaf) is Variable for leaf in expr.leaves)


def possible_values(expr: Expr) -> tuple[Exact, ...]:
    """Every value of a node. One that uses a variable twice among many others may get some that it cannot take."""
    if isinstance(expr, Variable):
        return expr.numbers
    if is_open(expr):
        remedy = "Use +, -, *, minimum, maximum and comparisons on them, or lookup in a list of their values."
        raise refusal("A function, a remainder or a division cannot be tabulated over times or totals.", remedy)
    return tuple(sorted(_values(expr, {})))


def _values(expr: Expr, known: dict[Expr, set[Exact]]) -> set[Exact]:
    if expr not in known:
        known[expr] = _work_out(expr, known)
    return known[expr]


def _work_out(expr: Expr, known: dict[Expr, set[Exact]]) -> set[Exact]:
    domains = [leaf.numbers for leaf in expr.leaves if isinstance(leaf, Variable)]
    if isinstance(expr, Variable):
        return set(expr.numbers)
    if math.prod(map(len, domains)) <= _ENUMERABLE:
        return {evaluate(expr, dict(zip(expr.leaves, values, strict=True))) for values in product(*domains)}
    if expr.is_condition:
        return {0, 1}
    if isinstance(expr, Lookup):
        return {ratio(cell, expr.denominator) for cell in set(expr.cells.ravel().tolist())}
    if isinstance(expr, Tuples):
        return {expr.default, *expr.entries.values()}
    parts = [_values(child, known) for child in expr.children]
    if isinstance(expr, Sum):
        sums = {expr.constant}
        for (coefficient, _), values in zip(expr.terms, parts, strict=True):
            sums = {tidy(total + coefficient * value) for total, value in _pairs(sums, values)}
        return sums
    if isinstance(expr, Maximum):
        least = max(map(min, parts))
        return {value for values in parts for value in values if value >= least}
    if isinstance(expr, Minimum):
        greatest = min(map(max, parts))
        return {value for values in parts for value in values if value <= greatest}
    return {operate(expr, list(pair)) for pair in _pairs(*parts)}


def _pairs(left: set[Exact], right: set[Exact]) -> "product[tuple[Exact, Exact]]":
    if len(left) * len(right) > _MAX_PAIRS:
        raise refusal("The expression takes too many values to be tabulated.", "Use a coarser unit, or fewer terms.")
    return product(left, right)
