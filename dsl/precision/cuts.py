"""Conditions that rule out a solution which only the rounding let in, along with those that tie with it."""

from collections import Counter
from collections.abc import Iterator

from movcsp.dsl.analysis.polarity import HIGH, LOW, directions, signs
from movcsp.dsl.expressions.nodes import And, Expr, Maximum, Minimum, Not, Or, Product, Sum
from movcsp.dsl.precision.sizes import Sizes, factors_of
from movcsp.dsl.precision.sums import as_wide_sum
from movcsp.dsl.results.solutions import SolutionBatch

_FEW_PARTS = 6


def cut(expr: Expr, direction: int, solution: SolutionBatch, sizes: Sizes) -> Expr:
    """A condition that fits, fails at one solution, and holds wherever the expression is better than it is there."""
    return Or(*_changes(expr, direction, solution, sizes))


def _changes(root: Expr, wanted: int, solution: SolutionBatch, sizes: Sizes) -> Iterator[Expr]:
    waiting, seen = [(root, wanted)], set()
    while waiting:
        expr, direction = item = waiting.pop()
        if item in seen:
            continue
        seen.add(item)
        (value,), span = solution.numbers(expr), sizes.ranges[expr]
        if value == (span.low if direction == LOW else span.high):
            continue
        if sizes.fits(expr) and expr.is_condition:
            yield expr if direction == HIGH else Not(expr)
        elif sizes.fits(expr):
            yield Sum([(direction, expr)]) < direction * value if expr.labels is None else Not(_is(expr, solution))
        elif (table := sizes.table(expr)) is not None:
            yield table.with_cells((table.numerators - int(value * table.denominator)) * direction < 0)
        elif isinstance(expr, Sum) and (total := as_wide_sum(expr, sizes)) and len(total.parts) <= _FEW_PARTS:
            waiting += [(part, direction) for part in total.parts]
        elif isinstance(expr, (Maximum, Or) if direction == LOW else (Minimum, And)):
            waiting.append((next(x for x in expr.children if solution.numbers(x) == [value]), direction))
        elif isinstance(expr, Product) and (others := _other_factors(expr, solution, sizes)) is not None:
            yield from others
        else:
            for child, sign in zip(expr.children, signs(expr, sizes.ranges), strict=True):
                waiting += [(child, each) for each in directions(sign * direction)]


def _is(labelled: Expr, solution: SolutionBatch) -> Expr:
    return labelled == (labelled.labels or ())[int(solution.numbers(labelled)[0])]


def _other_factors(product: Product, solution: SolutionBatch, sizes: Sizes) -> list[Expr] | None:
    """A product differs only if fewer of its factors have one of the values, whichever factors those are."""
    factors = factors_of(product)[1]
    tables = [table for factor in factors if (table := sizes.table(factor)) is not None]
    if len(tables) < len(factors):
        return None
    counts = Counter(solution.numbers(factor)[0] for factor in factors)
    conditions: list[Expr] = []
    for value, count in counts.items():
        masks = [(table, table.numerators == value * table.denominator) for table in tables]
        flags = [table.with_cells(mask) for table, mask in masks if mask.any()]
        if not value:
            return [And(*map(Not, flags))]
        conditions += map(Not, flags) if count == len(flags) else [Sum((1, flag) for flag in flags) < count]
    return conditions
