"""Arithmetic and logic. Fixed values are worked out exactly; the rest become the nodes that Python would build."""

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from movcsp.dsl.analysis.domains import possible_values
from movcsp.dsl.expressions import functions
from movcsp.dsl.expressions.expr import MAX_POWER
from movcsp.dsl.expressions.functions import if_else, is_label
from movcsp.dsl.expressions.nodes import And, Constant, Expr, Or, Sum
from movcsp.dsl.expressions.numbers import ratio
from movcsp.dsl.expressions.tables import Lookup
from movcsp.dsl.text.limits import MAX_DIGITS, Budget
from movcsp.dsl.text.values import Value, as_constant, as_number, checked, mismatch, too_large
from movcsp.errors import MovcspError

_PRODUCTS = {"*": operator.mul, "/": operator.truediv, "//": operator.floordiv, "%": operator.mod}


def added(terms: Iterable[tuple[int, Value]]) -> Value:
    """The sum of signed numbers."""
    constant: int | Fraction = 0
    parts: list[tuple[int, Expr]] = []
    for sign, term in terms:
        if isinstance(term, Expr):
            parts.append((sign, term))
        else:
            constant = checked(constant + sign * term)
    return Sum([*parts, (1, Constant(constant))]) if parts else constant


def multiplied(left: Value, symbol: str, right: Value, budget: Budget) -> Value:
    if symbol != "*" and not isinstance(right, Expr) and right == 0:
        raise MovcspError("This divides by zero.")
    if isinstance(left, Expr) or isinstance(right, Expr):
        result = _PRODUCTS[symbol](left, right)
        return charged(result, budget) if symbol in ("//", "%") else result
    return checked(ratio(left, right) if symbol == "/" else _PRODUCTS[symbol](left, right))


def power(base: Value, exponent: Value, budget: Budget) -> Value:
    if isinstance(base, Expr) and type(exponent) is int and 0 <= exponent <= MAX_POWER:
        return base**exponent
    if isinstance(base, Expr) or isinstance(exponent, Expr):
        return tabulated(lambda *fixed: power(fixed[0], fixed[1], budget), [base, exponent], budget)
    if exponent.denominator != 1:
        raise mismatch("a whole number as the power", exponent, "Other powers are not exact; put them in a list.")
    if base == 0 and exponent < 0:
        raise MovcspError("This divides by zero.")
    if base not in (-1, 0, 1) and abs(exponent) > 4 * MAX_DIGITS:
        raise too_large()
    return checked(Fraction(base) ** int(exponent))


def span_of(first: Value, last: Value) -> range:
    for end in (first, last):
        if isinstance(end, Expr):
            raise mismatch("a fixed number at each end of the range", end, "Use '<=', or a function with apply.")
        if as_constant(end).denominator != 1:
            raise mismatch("a whole number at each end of the range", end, "For steps, write [k / 2 for k in 0..10].")
    return range(int(first), int(last) + 1)


def tabulated(function: Callable[..., Value], operands: Sequence[Value], budget: Budget) -> Value:
    """The function of the operands, as a table over the values of those that are not fixed."""
    if not any(isinstance(operand, Expr) for operand in operands):
        return function(*operands)
    budget.spend(_cells(operands))
    table = functions.tabulated(function, operands)
    budget.check(0)
    return table


def charged(value: Value, budget: Budget) -> Value:
    """The value, after the work of filling its table has been taken from the budget."""
    if isinstance(value, Lookup):
        budget.spend(value.cells.size)
    return value


def negated(condition: bool | Expr) -> bool | Expr:
    return ~condition if isinstance(condition, Expr) else not condition


def joined(kind: type[And] | type[Or], conditions: Iterable[bool | Expr]) -> bool | Expr:
    """The `and` or `or` of conditions. It stops at a fixed one that decides, so an earlier one can guard a later."""
    deciding = kind is Or
    undecided = []
    for condition in conditions:
        if isinstance(condition, Expr):
            undecided.append(condition)
        elif condition == deciding:
            return deciding
    return kind(*undecided) if len(undecided) > 1 else undecided[0] if undecided else not deciding


def chosen(condition: Expr, then: Value, otherwise: Value, budget: Budget) -> Value:
    if not any(isinstance(branch, str | Expr) and is_label(branch) for branch in (then, otherwise)):
        return if_else(condition, as_number(then), as_number(otherwise))
    budget.spend(_cells([condition, then, otherwise]))
    return if_else(condition, then, otherwise)


def _cells(operands: Sequence[Value]) -> int:
    return math.prod(len(possible_values(operand)) for operand in operands if isinstance(operand, Expr))
