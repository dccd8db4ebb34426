"""What an expression means: its value at one assignment, worked out plainly."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from movcsp.dsl.calendars.comparisons import DateBound
from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.deep_nesting import deep_parts
from movcsp.dsl.expressions.nodes import (
    RELATIONS,
    And,
    Compare,
    Constant,
    Expr,
    Maximum,
    Minimum,
    Not,
    Or,
    Product,
    Sum,
    Variable,
)
from movcsp.dsl.expressions.numbers import exact
from movcsp.dsl.expressions.tables import AllDifferent, Lookup, Tuples
from movcsp.dsl.project.peaks import Peak, greatest_use
from movcsp.dsl.project.resources import Disjunctive
from movcsp.dsl.project.tasks import Makespan, Time, Total
from movcsp.exact import Exact, simplest
from movcsp.front import Point, ScheduledTask
from movcsp.runtime.resuming import find_option


def evaluate(expr: Expr, given: Mapping[Expr, Exact]) -> Exact:
    """The value when each leaf (variable, time or makespan) has the number given for it."""
    known: dict[Expr, Exact] = {}

    def value(node: Expr) -> Exact:
        if node in given:
            return given[node]
        if node not in known:
            known[node] = operate(node, [value(child) for child in node.children])
        return known[node]

    for part in deep_parts(expr, given.__contains__):
        value(part)
    return value(expr)


def operate(node: Expr, operands: list[Exact]) -> Exact:
    """The value of a node whose children have these values."""
    match node:
        case Constant():
            return node.value
        case Sum():
            return simplest(node.constant + sum(term[0] * x for term, x in zip(node.terms, operands, strict=True)))
        case Product():
            return simplest(operands[0] * operands[1])
        case Maximum():
            return max(operands)
        case Minimum():
            return min(operands)
        case Compare():
            return int(RELATIONS[node.relation](operands[0], 0))
        case And():
            return int(all(operands))
        case Or():
            return int(any(operands))
        case Not():
            return 1 - operands[0]
        case Lookup():
            return node.at(operands)
        case Tuples():
            return node.entries.get(tuple(operands), node.default)
        case AllDifferent():
            return int(len(set(operands)) == len(operands))
        case Disjunctive():
            intervals = zip(operands[len(node.tasks) :], operands[: len(node.tasks)], strict=True)
            return int(all(finish <= start for (_, finish), (start, _) in pairwise(sorted(intervals))))
    raise KeyError(f"no value is given for {node!r}")


def value_at(expr: Expr, point: Point) -> Any:
    """The value at a point of a front, as the user knows it: a number, a label, or for a condition a bool."""
    if isinstance(expr, Variable) and find_option(expr.values, saved := point[expr.name]) is None:
        return saved
    number = evaluate(expr, {leaf: _leaf_at(leaf, point) for leaf in expr.leaves})
    if isinstance(expr, Variable):
        return expr.values[expr.numbers.index(number)]
    if expr.labels is not None:
        return expr.labels[int(number)]
    is_logic = isinstance(expr, Compare | And | Or | Not | AllDifferent | Disjunctive | DateBound)
    return bool(number) if is_logic else number


def _has_option(peak: Peak, item: ScheduledTask) -> bool:
    return item.task in peak.tasks and item.option <= len(peak.tasks[item.task].options)


def _leaf_at(leaf: Expr, point: Point) -> Exact:
    schedule = point.schedule or ()
    match leaf:
        case Variable() if (position := find_option(leaf.values, point[leaf.name])) is not None:
            return leaf.numbers[position]
        case Time() if leaf.task.index < len(schedule) and schedule[leaf.task.index].task == leaf.task.name:
            return getattr(schedule[leaf.task.index], leaf.edge)
        case Makespan() if point.schedule is not None:
            return max((task.finish for task in schedule), default=0)
        case DateBound():
            return int(leaf.holds_at(point))
        case Total():
            return exact(point[leaf.name])
        case Peak() if leaf.name in point:
            return exact(point[leaf.name])
        case Peak() if point.schedule is not None and all(_has_option(leaf, item) for item in schedule):
            options = [leaf.tasks[item.task].options[item.option - 1] for item in schedule]
            spans = [(x.start, x.finish, uses.get(leaf.measure, 0)) for x, uses in zip(schedule, options, strict=True)]
            return simplest(greatest_use(spans, leaf.since, leaf.until))
    raise refusal(f"The point has no value for {leaf!r}.", "Use a front of the model that it belongs to.")
