"""Lets recursive passes handle deep expressions, such as a recurrence over hundreds of periods."""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from movcsp.dsl.expressions.nodes import Expr

MAX_DEPTH = 2_000  # chains of sums, of ands, of ors, of maxima and of minima count as one level
SHALLOW = 100  # levels for which Python's stack is enough


def deep_parts(expr: "Expr", is_done: Callable[["Expr"], bool]) -> list["Expr"]:
    """The deep nodes under an expression that are not done yet, children first.

    A pass that remembers its results takes these in order before the expression, and so never recurses far.
    """
    if expr.depth <= SHALLOW:
        return []
    return descend(expr, lambda node: node.children, lambda node: node.depth > SHALLOW and not is_done(node))[0][:-1]


def deep_nodes(roots: Iterable["Expr"], depth: int) -> list["Expr"]:
    """The nodes deeper than `depth` in all of the expressions, children first and each once."""
    found: dict[Expr, None] = {}

    def is_new(node: "Expr") -> bool:
        return node.depth > depth and node not in found

    for root in filter(is_new, roots):
        found |= dict.fromkeys(descend(root, lambda node: node.children, is_new)[0])
    return list(found)


def descend(
    root: "Expr", parts_of: Callable[[Any], Iterable["Expr"]], enters: Callable[["Expr"], bool]
) -> tuple[list[Any], list[Any]]:
    """The nodes that were entered, children first and the root last, and in order those that were not. Each once."""
    entered, others, seen = [], [], {root}
    stack: list[tuple[Expr, Iterator[Expr]]] = [(root, iter(parts_of(root)))]
    while stack:
        for part in stack[-1][1]:
            if part not in seen:
                seen.add(part)
                if enters(part):
                    stack.append((part, iter(parts_of(part))))
                    break
                others.append(part)
        else:
            entered.append(stack.pop()[0])
    return entered, others
