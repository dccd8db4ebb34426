"""Rounds numbers that are too fine for 64-bit arithmetic, such as 33.3333333333333 beside millions."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from movcsp.dsl.exact import ratio
from movcsp.dsl.expressions import Compare, Constant, Expr, Sum, Variable
from movcsp.dsl.nesting import deep_parts
from movcsp.dsl.ranges import MAX_SIZE, Ranges
from movcsp.dsl.rewriting import rewriter
from movcsp.dsl.statement import Statement
from movcsp.dsl.tables import Lookup, Tuples
from movcsp.exact import Exact, simplest

_MOST_PLACES = 40


def rounded(number: Exact, places: int) -> Exact:
    return simplest(round(Fraction(number), places))


def fit_numbers(statement: Statement) -> Statement:
    """The statement with each objective and comparison at the finest precision that fits, and a note of each change.

    What is too large even in whole numbers is left for the solver to refuse.
    """
    ranges = statement.ranges
    for root, _ in statement.roots:
        ranges[root]
    if not ranges.has_oversize:
        return statement
    places: list[int] = []
    notes: list[str] = []

    def fit_comparison(node: Expr) -> Expr:
        return node.with_children([_fitted(node.difference, ranges, places)]) if isinstance(node, Compare) else node

    def fit(root: Expr, subject: str) -> Expr:
        places.clear()
        fitted = _fitted(rewriter(fit_comparison, lambda _: True)(root), ranges, places)
        if places:
            notes.append(f"The numbers in {subject} were rounded to {min(places)} decimals, to fit exact arithmetic.")
        return fitted

    requirements = tuple(
        item._replace(condition=fit(item.condition, f"the requirement at {item.where}"))
        for item in statement.requirements
    )
    objectives = tuple(goal._replace(expr=fit(goal.expr, f"'{goal.name}'")) for goal in statement.objectives)
    notes = [*statement.notes, *dict.fromkeys(notes)]
    return replace(statement, requirements=requirements, objectives=objectives, notes=tuple(notes))


def _fitted(expr: Expr, ranges: Ranges, used: list[int]) -> Expr:
    span = ranges[expr]
    if span.size <= MAX_SIZE or span.denominator == 1:
        return expr
    most = len(str(min(MAX_SIZE * span.denominator // span.size, 10**_MOST_PLACES)))
    for places in range(most, -1, -1):
        candidate = _rounder(places)(expr)
        if ranges[candidate].size <= MAX_SIZE:
            used.append(places)
            return candidate
    return expr


def _rounder(places: int) -> Callable[[Expr], Expr]:
    """Rounds the numbers that make up a value, and leaves conditions and indices as they are."""
    done: dict[Expr, Expr] = {}

    def table(node: Lookup | Variable, factor: Exact = 1) -> Expr:
        cells = [rounded(factor * ratio(cell, node.denominator), places) for cell in node.cells.ravel().tolist()]
        if isinstance(node, Variable):
            return Lookup.of([node], [node.numbers], cells)
        return Lookup.of(node.children, node.keys, cells)

    def term(coefficient: Exact, node: Expr) -> tuple[Exact, Expr]:
        # Rounding the product loses less than rounding both factors.
        if isinstance(node, Lookup | Variable):
            return 1, table(node, coefficient)
        return rounded(coefficient, places), round_off(node)

    def work_out(node: Expr) -> Expr:
        match node:
            case _ if node.is_condition:
                return node
            case Constant():
                return Constant(rounded(node.value, places))
            case Lookup() | Variable():
                return table(node)
            case Tuples():
                entries = {key: rounded(cell, places) for key, cell in node.entries.items()}
                return Tuples(node.children, entries, rounded(node.default, places))
            case Sum():
                return Sum([*(term(*pair) for pair in node.terms), (rounded(node.constant, places), Constant(1))])
        return node.with_children([round_off(child) for child in node.children]) if node.children else node

    def round_off(node: Expr) -> Expr:
        if node not in done:
            for part in deep_parts(node, done.__contains__):
                round_off(part)
            done[node] = work_out(node)
        return done[node]

    return round_off
