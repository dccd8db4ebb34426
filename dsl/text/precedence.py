"""Gives a flat run of operands and operators its structure.

Doing this after parsing keeps the grammar linear: it tries each operand once, not once for each precedence.
"""

from movcsp.dsl.text.syntax import Node, Operator, OperatorChain, Prefixed

COMPARISONS = ("==", "!=", "<=", ">=", "<", ">", "in", "not in")

_LOOSEST_FIRST = [("implies",), ("or",), ("and",), COMPARISONS, ("..",), ("+", "-"), ("*", "/", "//", "%"), ("^",)]
_LEVEL = {symbol: level for level, symbols in enumerate(_LOOSEST_FIRST) for symbol in symbols}
_OPERAND_LEVEL = {"not": _LEVEL["=="], "-": _LEVEL["^"], "+": _LEVEL["^"]}


def arrange(*run: Node) -> Node:
    return run[0] if len(run) == 1 else _take(list(reversed(run)), 0)


def _take(rest: list[Node], loosest: int) -> Node:
    """Pops the longest expression whose operators bind at least as tightly as `loosest`."""
    left = rest.pop()
    if isinstance(left, Operator):
        operand = _take(rest, max(loosest, _OPERAND_LEVEL[left.symbol]))
        left = Prefixed(left.span.to(operand.span), left, operand)
    while (level := _next_level(rest)) >= loosest:
        operands, operators = [left], []
        while _next_level(rest) == level and isinstance(operator := rest.pop(), Operator):
            operators.append(operator)
            operands.append(_take(rest, level + 1))
        left = OperatorChain(left.span.to(operands[-1].span), operands, operators)
    return left


def _next_level(rest: list[Node]) -> int:
    return _LEVEL[rest[-1].symbol] if rest and isinstance(rest[-1], Operator) else -1
