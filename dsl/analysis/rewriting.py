"""Rewrites that keep an expression's meaning, shared by several passes."""

import operator
from collections.abc import Callable, Iterator

from movcsp.dsl.expressions.deep_nesting import deep_parts
from movcsp.dsl.expressions.nodes import And, Compare, Constant, Expr, Maximum, Minimum, Not, Or, Relation, Sum, linear

_OPPOSITE: dict[Relation, Relation] = {"<=": "<", "<": "<=", "==": "!=", "!=": "=="}


def rewriter(change: Callable[[Expr], Expr], within: Callable[[Expr], bool]) -> Callable[[Expr], Expr]:
    """A function that applies `change` to each node for which `within` holds, children first and each node once."""
    done: dict[Expr, Expr] = {}

    def rewrite(expr: Expr) -> Expr:
        if expr not in done:
            for part in deep_parts(expr, lambda node: node in done or not within(node)):
                rewrite(part)
            done[expr] = change(rebuilt(expr, [rewrite(child) for child in expr.children])) if within(expr) else expr
        return done[expr]

    return rewrite


def rebuilt(expr: Expr, children: list[Expr]) -> Expr:
    """The expression with these children, or the expression itself if they are its own."""
    return expr if all(map(operator.is_, children, expr.children)) else expr.with_children(children)


def negation(condition: Expr) -> Expr:
    """The opposite condition, with the `not` moved one level down where that is possible."""
    match condition:
        case Not():
            return condition.children[0]
        case Compare():
            is_order = condition.relation in ("<", "<=")
            return Compare(-condition.difference if is_order else condition.difference, _OPPOSITE[condition.relation])
        case And() | Or():
            return (Or if isinstance(condition, And) else And)(*map(Not, condition.children))
        case Constant():
            return Constant(1 - condition.value)
    return Not(condition)


def conjuncts(condition: Expr) -> Iterator[Expr]:
    """Conditions that all hold exactly when this one does. None is an And, or the negation of a comparison."""
    seen: set[tuple[Expr, bool]] = set()
    stack = [(condition, True)]
    while stack:
        node, holds = item = stack.pop()
        if item in seen:
            continue
        seen.add(item)
        if isinstance(node, Not):
            stack.append((node.children[0], not holds))
        elif isinstance(node, And if holds else Or):
            stack += [(child, holds) for child in reversed(node.children)]
        else:
            yield node if holds else negation(node)


def as_inequalities(comparison: Compare) -> Expr:
    """`==` as two `<=`, and `!=` as one of two `<`."""
    sides = comparison.difference, -comparison.difference
    if comparison.relation == "==":
        return And(*(Compare(side, "<=") for side in sides))
    return Or(*(Compare(side, "<") for side in sides))


def without_extremum(inequality: Compare, extremum: Maximum | Minimum) -> Expr:
    """An inequality that has a maximum or a minimum among its terms, as one inequality for each of its operands."""
    terms, constant = linear(inequality.difference)
    coefficient = next(coefficient for coefficient, term in terms if term is extremum)
    rest = [*(pair for pair in terms if pair[1] is not extremum), (constant, Constant(1))]
    each = [Compare(Sum([(coefficient, operand), *rest]), inequality.relation) for operand in extremum.children]
    return And(*each) if isinstance(extremum, Maximum) == (coefficient > 0) else Or(*each)


def unrolled(extremum: Maximum | Minimum, is_kept: Callable[[Expr], bool]) -> Expr:
    """A recurrence as one level: max(max(a, b) + p, c) is max(a + p, b + p, c). It stops at a node that is kept."""
    operands: list[Expr] = []
    added: Expr = Constant(0)
    level: Expr = extremum
    while True:
        deepest = max(level.children, key=lambda child: child.depth)
        terms, constant = linear(deepest)
        inner = [term for factor, term in terms if factor == 1 and type(term) is type(extremum)]
        if len(inner) != 1 or is_kept(inner[0]):
            return extremum.with_children([*operands, *(added + child for child in level.children)])
        operands += [added + child for child in level.children if child is not deepest]
        level = inner[0]
        added = Sum([(1, added), (constant, Constant(1)), *(pair for pair in terms if pair[1] is not level)])
