"""A digest of all that a model's front depends on, by which a saved front is matched to its model."""

import hashlib
from fractions import Fraction
from typing import Any

from movcsp.dsl.analysis.domains import is_open
from movcsp.dsl.analysis.rewriting import rewriter
from movcsp.dsl.calendars.comparisons import DateBound
from movcsp.dsl.expressions.deep_nesting import deep_parts
from movcsp.dsl.expressions.nodes import Compare, Constant, Expr, Sum
from movcsp.dsl.expressions.tables import Lookup, Tuples
from movcsp.dsl.project.peaks import ResourcePeak
from movcsp.dsl.project.resources import Disjunctive
from movcsp.dsl.project.tasks import Time
from movcsp.dsl.statement import Statement
from movcsp.front.exact_json import storable

_WIDE_BITS = 1_000  # of the cells of a table that would take too long to write out


def fingerprint(statement: Statement) -> str:
    """The digest of a statement. Where things were written does not count, nor do notes, tasks' labels and units."""
    if statement.timeline is not None:  # the format of saved fronts knows `no_overlap` by its clauses
        statement = statement.rewritten(rewriter(_as_clauses, is_open))
    records: list[Any] = []
    numbers = dict(statement.columns)

    def add(*parts: Any) -> None:
        records.append(parts)

    def number(node: Expr) -> int:
        if node not in numbers:
            for part in deep_parts(node, numbers.__contains__):
                number(part)
            add(type(node).__name__, [number(child) for child in node.children], _contents(node))
            numbers[node] = len(numbers)
        return numbers[node]

    add([(x.name, x.numbers if x.labels is None else list(map(storable, x.labels))) for x in statement.variables])
    add([number(condition) for condition, _ in statement.requirements])
    add([(goal.name, goal.sense, number(goal.expr)) for goal in statement.objectives])
    if statement.plan is not None:
        add(statement.plan.durations, list(map(tuple, statement.plan.links)), tuple(statement.timeline or ()))
    if statement.calendars is not None:
        add(statement.calendars.timetable.contents())
    try:
        text = ascii(records)
    except ValueError:  # Python will not write a number of thousands of digits in base ten
        text = ascii(_in_hexadecimal(records))
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def _as_clauses(node: Expr) -> Expr:
    return node.decomposition if isinstance(node, Disjunctive) else node


def _in_hexadecimal(item: Any) -> Any:
    if isinstance(item, list | tuple):
        return list(map(_in_hexadecimal, item))
    return f"{item.numerator:x}/{item.denominator:x}" if isinstance(item, int | Fraction) else item


def _contents(node: Expr) -> Any:
    match node:
        case Lookup() if node.denominator.bit_length() > _WIDE_BITS:
            digest = hashlib.sha256()
            for cell in node.cells.ravel().tolist():
                digest.update(hashlib.sha256(cell.to_bytes(cell.bit_length() // 8 + 1, "little", signed=True)).digest())
            return node.keys, digest.digest(), node.denominator
        case Lookup():
            is_short = node.cells.size < 32 or node.cells.dtype == object
            cells = node.cells.tolist() if is_short else hashlib.sha256(node.cells.astype("<i8").tobytes()).digest()
            return () if node.is_direct else node.keys, cells, node.denominator
        case Sum():
            return [coefficient for coefficient, _ in node.terms], node.constant
        case Constant():
            return node.value
        case Compare():
            return node.relation
        case Tuples():
            return sorted(node.entries.items()), node.default
        case DateBound():
            return node.name
        case Time():
            return node.task.index, node.edge
        case ResourcePeak():
            return node.resource.unit, node.resource.users, node.resource.uses, node.since, node.until
    return None
