"""Polarity: whether a solution is better when a node's value is lower (LOW), higher (HIGH), or either (BOTH).

The compiler may replace a LOW node by anything that is at least as high and can be equal to it, and a HIGH node the
other way round. Only a node of polarity BOTH must be reproduced exactly.
"""

from movcsp.dsl.analysis.ranges import Range, Ranges
from movcsp.dsl.expressions.nodes import And, Compare, Expr, Maximum, Minimum, Not, Or, Product, Sum
from movcsp.dsl.statement import Goal

LOW, HIGH, BOTH = 1, -1, 0  # so that polarities multiply like signs


def polarity_of(goal: Goal) -> int:
    return LOW if goal.sense == "minimize" else HIGH


def directions(polarity: int) -> tuple[int, ...]:
    """The polarities that make up this one: LOW and HIGH for BOTH, and otherwise itself."""
    return (LOW, HIGH) if polarity == BOTH else (polarity,)


def signs(expr: Expr, ranges: Ranges) -> list[int]:
    """For each child: 1 if the node never falls as the child rises, -1 if it never rises, and otherwise 0."""
    match expr:
        case Sum():
            return [1 if coefficient > 0 else -1 for coefficient, _ in expr.terms]
        case Maximum() | Minimum() | And() | Or():
            return [1] * len(expr.children)
        case Not():
            return [-1]
        case Compare() if expr.relation in ("<", "<="):
            return [-1]
        case Product():
            return [_sign(ranges[other]) for other in reversed(expr.children)]
    return [0] * len(expr.children)


def _sign(span: Range) -> int:
    return 1 if span.least >= 0 else -1 if span.greatest <= 0 else 0
