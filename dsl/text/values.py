"""What an expression can stand for.

A number is an int or a Fraction, a truth a bool, and a label or a task's name a str. A list, a set and a tuple are
all tuples, a range is a range, and a map is a dict. Whatever depends on a variable is an `Expr`.
"""

from collections.abc import Collection, Hashable, Iterable
from fractions import Fraction
from typing import Any

from movcsp.dsl.calendars.calendar import Calendar
from movcsp.dsl.expressions.nodes import Expr
from movcsp.dsl.text.limits import MAX_DIGITS, Budget
from movcsp.errors import MovcspError
from movcsp.exact import exact_text, simplest

Value = Any
NUMBERS = (int, Fraction)
COLLECTIONS = (tuple, range, dict)

_TOO_LARGE = 10**MAX_DIGITS


class Family(dict[Hashable, Value]):
    """What an indexed declaration makes. A loop gives its members, where one over a map gives its keys."""


class Blank:
    """An empty cell of a table. It is a fault only if it is used."""

    def __init__(self, place: str) -> None:
        self.place = place


def describe(value: Value) -> str:
    if isinstance(value, Expr):
        if value.labels is not None:
            return f"a choice among labels such as {shown(value.labels[0])}"
        return "a condition on variables" if value.is_condition else "a number that depends on variables"
    if isinstance(value, Calendar):
        return "a calendar"
    if isinstance(value, Blank):
        return f"the blank cell {value.place}"
    if isinstance(value, COLLECTIONS):
        return "a range" if isinstance(value, range) else "a map" if type(value) is dict else "a list"
    return f"the text {shown(value)}" if isinstance(value, str) else shown(value)


def shown(value: Value) -> str:
    """A plain value as a model would write it."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, NUMBERS):
        return exact_text(value)
    if isinstance(value, tuple) and len(value) <= 8 and not any(isinstance(item, tuple) for item in value):
        return f"({', '.join(map(shown, value))})"
    return repr(value[:60]) if isinstance(value, str) else "..."


def member_name(family: str, key: Hashable) -> str:
    """The name of one member of a family, such as `x[1,2]`, as `Model.vars` would give it."""
    return f"{family}[{','.join(map(str, key)) if isinstance(key, tuple) else key}]"


def mismatch(expected: str, value: Value, remedy: str = "") -> MovcspError:
    return MovcspError(f"Expected {expected}, not {describe(value)}.", remedy=remedy)


def as_number(value: Value) -> Value:
    """The value, if it can take part in arithmetic."""
    if isinstance(value, NUMBERS) or (isinstance(value, Expr) and value.labels is None):
        return value
    if isinstance(value, Expr):
        raise mismatch("a number", value, "Compare it with '==', or use it as an index of a map.")
    raise mismatch("a number", value, "Give an index, or use sum." if isinstance(value, COLLECTIONS) else "")


def as_constant(value: Value) -> int | Fraction:
    if not isinstance(value, NUMBERS):
        raise mismatch("a fixed number", value)
    return value + 0  # true is 1


def as_condition(value: Value) -> bool | Expr:
    if isinstance(value, Expr) and value.is_condition:
        return value
    if isinstance(value, NUMBERS) and value in (0, 1):
        return bool(value)
    raise mismatch("a condition", value, "Write a comparison, such as x >= 1.")


def as_text(value: Value) -> str:
    if not isinstance(value, str):
        raise mismatch("a text in quotes", value)
    return value


def as_key(value: Value, budget: Budget) -> Hashable:
    """The value, if it can be an index, a member of a set or a value of a variable."""
    if isinstance(value, tuple):
        budget.spend(len(value))
        for item in value:
            as_key(item, budget)
    elif not isinstance(value, (*NUMBERS, str)):
        raise mismatch("a fixed number, a label or a tuple of them", value)
    return value


def checked(number: int | Fraction) -> int | Fraction:
    if abs(number.numerator) >= _TOO_LARGE or number.denominator >= _TOO_LARGE:
        raise too_large()
    return simplest(number)


def too_large() -> MovcspError:
    return MovcspError(f"The result has more than {MAX_DIGITS} digits.", remedy="Use a unit that suits it.")


def size_of(collection: Collection[Value]) -> int:
    """How many members a collection has. Unlike `len`, it takes a range beyond the machine's integers."""
    return max(0, collection.stop - collection.start) if isinstance(collection, range) else len(collection)


def members(value: Value, budget: Budget) -> Collection[Value]:
    """The values that a loop over this value goes through."""
    if not isinstance(value, COLLECTIONS):
        raise mismatch("a range, a list or a set", value, "Write one as 1..n, [1, 2] or {a, b}.")
    budget.spend(size_of(value))
    return value.values() if isinstance(value, Family) else value


def flattened(values: Iterable[Value], budget: Budget) -> list[Value]:
    """The single values inside lists, at any depth. A map gives its entries."""
    flat = []
    for value in values:
        if isinstance(value, COLLECTIONS):
            budget.spend(size_of(value))
            flat += flattened(value.values() if isinstance(value, dict) else value, budget)
        else:
            flat.append(value)
    return flat


def aliases(value: Hashable) -> tuple[Hashable, ...]:
    """The keys that count as this one. 7 and "7" are one id, since a task's name is text and a cell's number is not."""
    if type(value) is int:
        return value, str(value)
    if isinstance(value, str) and value.isdecimal() and len(value) < MAX_DIGITS and str(int(value)) == value:
        return value, int(value)
    return (value,)
