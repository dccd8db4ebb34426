"""The functions of the language, other than `lookup`."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from movcsp.dsl.analysis.domains import MAX_CELLS, possible_values
from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.guards import gap_in
from movcsp.dsl.expressions.nodes import (
    RELATIONS,
    And,
    Constant,
    Expr,
    Maximum,
    Minimum,
    Or,
    Relation,
    as_condition,
    as_number,
    guarded,
)
from movcsp.dsl.expressions.numbers import exact, integers, is_number, widened
from movcsp.dsl.expressions.tables import AllDifferent, Lookup, Tuples
from movcsp.errors import MovcspError, near_miss
from movcsp.exact import Exact

MAX_CALLS = MAX_CELLS // 10  # of a Python function, to fill one table


def maximum(*operands: Any) -> Expr:
    """The greatest of several expressions. Python's `max` does not work on them.

    Args:
        *operands: Expressions or numbers, or collections of them at any depth.

    Returns:
        A numeric expression.

    Raises:
        MovcspError: If there is no operand, or one is no number.

    Example:
        >>> model = Model()
        >>> x = model.var("x", range(7))
        >>> model.minimize("load", maximum(x, 6 - x))
        >>> model.solve()[0][x]
        3
    """
    return Maximum(*_at_least_one(operands, "maximum"))


def minimum(*operands: Any) -> Expr:
    """The least of several expressions. Python's `min` does not work on them.

    Args:
        *operands: Expressions or numbers, or collections of them at any depth.

    Returns:
        A numeric expression.

    Raises:
        MovcspError: If there is no operand, or one is no number.
    """
    return Minimum(*_at_least_one(operands, "minimum"))


def all_of(*conditions: Any) -> Expr:
    """The condition that every one of several conditions holds. Python's `all` does not work on them.

    Args:
        *conditions: Conditions, or collections of them at any depth.

    Returns:
        A condition, which is true if none is given.

    Raises:
        MovcspError: If an operand is no condition.
    """
    return And(*spread_out(conditions))


def any_of(*conditions: Any) -> Expr:
    """The condition that at least one of several conditions holds. Python's `any` does not work on them.

    Args:
        *conditions: Conditions, or collections of them at any depth.

    Returns:
        A condition, which is false if none is given.

    Raises:
        MovcspError: If an operand is no condition.
    """
    return Or(*spread_out(conditions))


def if_else(condition: Any, then: Any, otherwise: Any) -> Any:
    """Choose between two numbers, two conditions or two labels. A branch needs a value only where it is chosen.

    Args:
        condition: What decides.
        then: The value where the condition holds.
        otherwise: The value elsewhere.

    Returns:
        An expression or, if the condition is a plain bool, one of the two branches as it is.

    Raises:
        MovcspError: If `condition` is no condition.

    Example:
        >>> model = Model()
        >>> crews = model.var("crews", range(4))
        >>> model.minimize("days", if_else(crews != 0, 12 / crews, 20))
        >>> model.solve()[0].values
        (4,)
    """
    test, branches = as_condition(condition), (then, otherwise)
    if isinstance(test, Constant):
        return then if test.value else otherwise
    if all(isinstance(branch, bool | np.bool_) or getattr(branch, "is_condition", False) for branch in branches):
        return Or(And(test, then), And(~test, otherwise))
    if any(map(is_label, branches)):
        choice = apply(lambda holds, *labels: labels[0 if holds else 1], test, *branches)
        choice.guards = (None, *(case for case, x in zip((test, ~test), branches, strict=True) if isinstance(x, Expr)))
        return choice
    if is_number(then) and is_number(otherwise):
        return exact(otherwise) + (exact(then) - exact(otherwise)) * test
    return guarded(test, then) + guarded(~test, otherwise)


def is_label(value: Any) -> bool:
    """Whether it is a label, or an expression that stands for one."""
    return value.labels is not None if isinstance(value, Expr) else isinstance(value, Hashable) and not is_number(value)


def all_different(*operands: Any) -> Expr:
    """The condition that no two of several expressions are equal.

    Args:
        *operands: Expressions, numbers or labels, or collections of them at any depth.

    Returns:
        A condition.

    Example:
        >>> model = Model()
        >>> seat = model.vars("seat", 3, range(5))
        >>> model.require(all_different(seat))
        >>> model.minimize("rows", sum(seat))
        >>> model.solve()[0].values
        (3,)
    """
    listed = spread_out(operands)
    if all(is_number(item) or (isinstance(item, Expr) and item.labels is None) for item in listed):
        return AllDifferent(*map(as_number, listed))
    codes: dict[Hashable, int] = {}
    return AllDifferent(*(apply(lambda label: codes.setdefault(label, len(codes)), item) for item in listed))


def allowed(operands: Iterable[Any], tuples: Iterable[Sequence[Hashable]]) -> Expr:
    """The condition that some expressions take the values of one of the tuples listed.

    Args:
        operands: The expressions.
        tuples: Rows with a value for each expression, or a DataFrame of them.

    Returns:
        A condition.

    Raises:
        MovcspError: If there is no operand, a row has the wrong length, or a label is not one of its operand's.

    Example:
        >>> model = Model()
        >>> size, price = model.var("size", ["S", "L"]), model.var("price", range(10))
        >>> model.require(allowed([size, price], [("S", 4), ("L", 7)]))
        >>> model.maximize("income", price)
        >>> model.solve()[0][size]
        'L'
    """
    return sparse_table(list(operands), ((row, 1) for row in _rows(tuples)), 0)


def forbidden(operands: Iterable[Any], tuples: Iterable[Sequence[Hashable]]) -> Expr:
    """The condition that some expressions take the values of none of the tuples listed.

    Args:
        operands: The expressions.
        tuples: Rows with a value for each expression, or a DataFrame of them.

    Returns:
        A condition.

    Raises:
        MovcspError: As for `allowed`.
    """
    return sparse_table(list(operands), ((row, 0) for row in _rows(tuples)), 1)


def apply(function: Callable[..., Any], *operands: Any) -> Expr:
    """Use a Python function of a few expressions. It is called now, once for each combination of their values.

    Args:
        function: It receives ints, Fractions and labels, and returns a number, a bool or a label.
        *operands: Its arguments: expressions, or plain values that are passed on as they are.

    Returns:
        An expression. Where the function fails it has no value, and a condition must rule that case out.

    Raises:
        MovcspError: If the function fails for every combination, or there are too many combinations.

    Example:
        >>> import math
        >>> model = Model()
        >>> x = model.var("x", range(1, 12))
        >>> model.maximize("common", apply(math.gcd, x, 12))
        >>> model.solve()[0][x]
        6
    """
    if not callable(function):
        raise refusal(f"{function!r} is not a function.", "Write apply(function, x, y).")
    table = tabulated(function, operands)
    if table.own_gap is not None and not table.own_gap.has_entries:  # a fault of the function, which no guard mends
        raise MovcspError(*next(iter(table.own_gap.problems.values())))
    return table


def tabulated(function: Callable[..., Any], operands: Sequence[Any]) -> Expr:
    """The function's table, with a gap wherever it fails."""
    children = [operand for operand in operands if isinstance(operand, Expr)]
    keys = [possible_values(child) for child in children]
    if (calls := math.prod(map(len, keys))) > MAX_CALLS:
        remedy = "Split it into terms of fewer variables, or give them fewer values."
        raise refusal(f"The table would have {calls:,} entries, and the limit is {MAX_CALLS:,}.", remedy)
    axes = iter(keys)
    shown = [as_given(operand, next(axes)) if isinstance(operand, Expr) else [operand] for operand in operands]
    return table_of(children, keys, [_call(function, arguments) for arguments in product(*shown)])


def table_of(children: Sequence[Expr], keys: Sequence[tuple[Exact, ...]], entries: Sequence[Any]) -> Expr:
    """A dense table of numbers or of labels, from a flat list in which the last child changes fastest.

    An entry that is an error leaves a gap, which is raised if the table is used without a guard.
    """
    if MovcspError in set(map(type, entries)):
        if not children:
            raise entries[0]
        stand_in = next((entry for entry in entries if not isinstance(entry, MovcspError)), 0)
        table = table_of(children, keys, [stand_in if isinstance(entry, MovcspError) else entry for entry in entries])
        table.own_gap = gap_in(children, keys, entries)
        return table
    if all(map(is_number, entries)):
        numbers = [exact(entry, "An entry of the table") for entry in entries]
        return Lookup.of(children, keys, numbers) if children else Constant(numbers[0])
    if not children or not all(isinstance(entry, Hashable) and not isinstance(entry, Expr) for entry in entries):
        odd = next(entry for entry in entries if not is_number(entry))
        raise refusal(f"An entry of the table is {odd!r}.", "Give a number for each, and an index for each dimension.")
    codes = {label: code for code, label in enumerate(dict.fromkeys(entries))}
    cells = integers([codes[entry] for entry in entries]).reshape([len(axis) for axis in keys])
    return Lookup(children, keys, cells, labels=tuple(codes))


def sparse_table(operands: Sequence[Any], entries: Iterable[tuple[Sequence[Any], Any]], default: Any) -> Expr:
    """A number for each listed tuple of the operands' values, and `default` for all others."""
    children = [operand if isinstance(operand, Expr) else as_number(operand) for operand in operands]
    if not children:
        raise refusal("The table is over no variables.", "List them first, as in allowed([x, y], [(1, 2)]).")
    codes = [{label: code for code, label in enumerate(child.labels or ())} for child in children]
    table: dict[tuple[Exact, ...], Exact] = {}
    for row, entry in entries:
        if len(row) != len(children):
            raise refusal(f"The tuple {row!r} does not have {len(children)} values.", "Give one for each variable.")
        key = tuple(
            known[_label_of(child, value)] if known else exact(value, f"A value in the tuple {row!r}")
            for child, known, value in zip(children, codes, row, strict=True)
        )
        table[key] = exact(entry, f"The entry for {row!r}")
    return Tuples(children, table, exact(default, "The default"))


def compare_labels(left: Any, relation: Relation, right: Any) -> Expr:
    """A comparison in which a side takes labels. Dates and the like have an order; text has none."""
    for side, other in ((left, right), (right, left)):
        if not isinstance(side, Expr) or side.labels is None:
            continue
        if relation in ("<", "<=") and any(isinstance(label, str) for label in side.labels):
            raise refusal(f"The values of {side!r} are text, which has no order.", "Use ==, is_in or lookup.")
        if relation in ("==", "!=") and not isinstance(other, Expr):
            _label_of(side, other)
    return apply(RELATIONS[relation], left, right)


def as_given(expr: Expr, numbers: Iterable[Exact]) -> list[Any]:
    """Values of a node as the user knows them."""
    return list(numbers) if expr.labels is None else [expr.labels[int(number)] for number in numbers]


def _label_of(expr: Expr, value: Any) -> Hashable:
    labels = expr.labels or ()
    if not isinstance(value, Hashable) or value not in labels:
        remedy = near_miss(str(value), map(str, labels)) or f"It takes {', '.join(map(repr, labels[:8]))}."
        raise refusal(f"{value!r} is not a value of {expr!r}.", remedy)
    return value


def _call(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """The function's result, or else the error that says why it has none."""
    try:
        result = function(*arguments)
    except MovcspError as error:
        return MovcspError(*error.problems[0])  # without its traceback, which would keep frames alive
    except Exception as error:
        what = f"The function fails for {', '.join(map(repr, arguments))}: {type(error).__name__}: {error}."
        return refusal(what, "It must have a result for every combination of values that no test rules out.")
    if result is None:
        return refusal(f"The function has no result for {', '.join(map(repr, arguments))}.", "Return a value.")
    return result


def _rows(tuples: Any) -> Iterable[tuple[Any, ...]]:
    if not isinstance(tuples, Iterable):
        raise refusal(f"The tuples are {tuples!r}.", "Give a list, as in allowed([x, y], [(1, 2), (2, 1)]).")
    rows = widened(tuples).itertuples(index=False) if hasattr(tuples, "itertuples") else tuples
    return (tuple(row) if isinstance(row, Iterable) and not isinstance(row, str) else (row,) for row in rows)


def spread_out(operands: Iterable[Any]) -> list[Any]:
    """Arguments and the items of those that are collections, at any depth. A dict gives its values."""
    spread = []
    for operand in operands:
        if isinstance(operand, np.ndarray) or hasattr(operand, "iloc"):  # a loop over a DataFrame gives its headers
            spread += spread_out(np.asarray(widened(operand), dtype=object).ravel())
        elif isinstance(operand, Iterable) and not isinstance(operand, str):
            spread += spread_out(operand.values() if isinstance(operand, Mapping) else operand)
        else:
            spread.append(operand)
    return spread


def _at_least_one(operands: tuple[Any, ...], name: str) -> list[Any]:
    if not (listed := spread_out(operands)):
        raise refusal(f"The {name} is of nothing.", "Give at least one expression.")
    return listed
