"""What an expression means: its value at one assignment, worked out plainly."""

from collections.abc import Mapping

from movcsp.dsl.exact import tidy
from movcsp.dsl.expressions import RELATIONS, And, Compare, Constant, Expr, Maximum, Minimum, Not, Or, Product, Sum
from movcsp.dsl.tables import AllDifferent, Lookup, Tuples
from movcsp.front import Exact


def evaluate(expr: Expr, given: Mapping[Expr, Exact]) -> Exact:
    """The value when each leaf (variable, time or makespan) has the number given for it."""
    known: dict[Expr, Exact] = {}

    def value(node: Expr) -> Exact:
        if node in given:
            return given[node]
        if node not in known:
            known[node] = operate(node, [value(child) for child in node.children])
        return known[node]

    return value(expr)


def operate(node: Expr, operands: list[Exact]) -> Exact:
    """The value of a node whose children have these values."""
    match node:
        case Constant():
            return node.value
        case Sum():
            return tidy(node.constant + sum(term[0] * x for term, x in zip(node.terms, operands, strict=True)))
        case Product():
            return tidy(operands[0] * operands[1])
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
    raise KeyError(f"no value is given for {node!r}")
