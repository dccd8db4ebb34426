"""Comparisons, and membership of a range, a set or a table of tuples."""

import operator
from collections.abc import Iterable
from fractions import Fraction

from movcsp.dsl.calendars.parsing import parse_date
from movcsp.dsl.expressions.functions import allowed, forbidden
from movcsp.dsl.expressions.nodes import And, Constant, Expr, Or, Sum, Variable
from movcsp.dsl.expressions.tables import Lookup, Tuples
from movcsp.dsl.project.tasks import Makespan, Time
from movcsp.dsl.text.limits import Budget
from movcsp.dsl.text.operations import charged, joined, negated
from movcsp.dsl.text.values import COLLECTIONS, Value, aliases, as_condition, as_key, as_number, members, mismatch
from movcsp.errors import MovcspError

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_RELATIONS = {**_ORDERS, "==": operator.eq, "!=": operator.ne}


def compared(left: Value, symbol: str, right: Value, budget: Budget) -> bool | Expr:
    if symbol in _RELATIONS and isinstance(left, Time | Makespan) and isinstance(right, str):
        return _RELATIONS[symbol](left, parse_date(right))
    if symbol in _RELATIONS and isinstance(right, Time | Makespan) and isinstance(left, str):
        return _RELATIONS[symbol](parse_date(left), right)
    if symbol in _ORDERS:
        return _ORDERS[symbol](as_number(left), as_number(right))
    if symbol in ("in", "not in"):
        return _membership(left, right, symbol == "in", budget)
    if not isinstance(left, Expr) and not isinstance(right, Expr):
        return _equal(left, right, budget) if symbol == "==" else negated(_equal(left, right, budget))
    for side, other in ((left, right), (right, left)):
        if not isinstance(other, Expr) or isinstance(side, Expr):
            continue
        if other.labels is None:
            as_number(side)
        as_key(side, budget)
    return charged(left == right if symbol == "==" else left != right, budget)


def _equal(left: Value, right: Value, budget: Budget) -> bool | Expr:
    if isinstance(left, COLLECTIONS) != isinstance(right, COLLECTIONS):
        single = right if isinstance(left, COLLECTIONS) else left
        raise mismatch("a list to compare with a list", single, "Give an index, or use 'in'.")
    if isinstance(left, COLLECTIONS) and dict not in (type(left), type(right)):
        lefts, rights = members(left, budget), members(right, budget)
        pairs = zip(lefts, rights, strict=False)
        return len(lefts) == len(rights) and joined(And, (compared(a, "==", b, budget) for a, b in pairs))
    return as_key(right, budget) in aliases(as_key(left, budget))


def _membership(item: Value, collection: Value, is_wanted: bool, budget: Budget) -> bool | Expr:
    if isinstance(item, COLLECTIONS):
        item = tuple(members(item, budget))
        if any(isinstance(part, Expr) for part in item):
            return listed_tuples(item, collection, is_wanted, budget)
    holds: bool | Expr
    if isinstance(collection, range) and _is_whole(item):
        holds = joined(And, [item >= collection.start, item <= collection.stop - 1])
    elif type(collection) is dict and not isinstance(item, Expr):
        holds = any(key in collection for key in aliases(as_key(item, budget)))
    else:
        holds = joined(Or, (compared(item, "==", member, budget) for member in members(collection, budget)))
    return holds if is_wanted else negated(holds)


def listed_tuples(operands: Value, tuples: Value, is_wanted: bool, budget: Budget) -> bool | Expr:
    """The condition that the operands are one of the tuples, or none of them."""
    operands = list(members(operands, budget))
    rows = [as_key(row if isinstance(row, tuple) else (row,), budget) for row in members(tuples, budget)]
    free = [place for place, operand in enumerate(operands) if isinstance(operand, Expr)]
    fixed = {place: as_key(operand, budget) for place, operand in enumerate(operands) if place not in free}
    kept = []
    for row in rows:
        if not isinstance(row, tuple) or len(row) != len(operands):
            raise MovcspError(f"Each tuple must have {len(operands)} values.", remedy="Give one for each variable.")
        if all(row[place] == value for place, value in fixed.items()):
            kept.append([row[place] for place in free])
    if not free:
        return bool(kept) == is_wanted
    return as_condition((allowed if is_wanted else forbidden)([operands[place] for place in free], kept))


def _is_whole(value: Value) -> bool:
    """Whether lying between the ends of a range means being in it. For times and totals that is taken as meant."""
    if not isinstance(value, Expr):
        return isinstance(value, int)
    unseen, seen = [value], {value}
    while unseen:
        node = unseen.pop()
        if node.is_condition:
            continue
        if node.labels is not None or any(number.denominator > 1 for number in _own_numbers(node)):
            return False
        fresh = [child for child in node.children if child not in seen and not isinstance(node, Lookup | Tuples)]
        seen.update(fresh)
        unseen += fresh
    return True


def _own_numbers(node: Expr) -> Iterable[int | Fraction]:
    match node:
        case Variable():
            return node.numbers
        case Constant():
            return [node.value]
        case Sum():
            return [node.constant, *(coefficient for coefficient, _ in node.terms)]
        case Lookup():
            return [Fraction(1, node.denominator)]
        case Tuples():
            return [node.default, *node.entries.values()]
    return ()
