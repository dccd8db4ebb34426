"""Refusing a layout that leaves out columns which look like costs, crash values or further options."""

from movcsp.adapters.sheets.findings import refusal
from movcsp.adapters.sheets.tables.headings import Role
from movcsp.adapters.sheets.tables.profile import (
    Numbers,
    count_of_values,
    is_known_to_be_other,
    is_running_number,
    may_be_costs,
    numbers_in,
    side_by_side,
)
from movcsp.adapters.sheets.tables.table import Column, Table

_LEFT_OVER = (None, Role.DURATION, Role.COST, Role.OPTION)
_MOST_JUDGED = 40


def check_left_out(table: Table, used: list[Column]) -> None:
    """`used` has the layout's columns, of which the first holds durations."""
    spare = [column for column in table.columns if column.role in _LEFT_OVER and column not in used]
    spare = [column for column in spare if not column.is_chosen and not is_known_to_be_other(column)]
    numbers = {column: found for column in spare[:_MOST_JUDGED] if (found := numbers_in(column))}
    numbers = {column: found for column, found in numbers.items() if not is_running_number(found)}
    durations = numbers_in(used[0])
    days = _starts_and_finishes(numbers, durations)
    numbers = {column: found for column, found in numbers.items() if column not in days}
    prices = [column for column, found in numbers.items() if may_be_costs(found) and not _is_timed(column)]

    if not any(column.role in (Role.CRASH_DURATION, Role.REDUCTION) for column in used):
        for time in [column for column, found in numbers.items() if _may_shorten(found, durations)]:
            if others := [column for column in prices if column is not time]:
                price = others[-1]
                what = f"{time.quoted} and {price.quoted} look like a faster way to do the tasks, and its cost."
                remedy = (
                    f"If they are, use {time.flag(Role.CRASH_DURATION)} with {price.flag(Role.CRASH_COST)}, or "
                    f"the roles reduction, extra_cost or cost_per_unit. If not, use {time.flag(Role.MEASURE)}."
                )
                raise refusal(time.cell, what, remedy)
    has_costs = any(column.role in (Role.COST, Role.RATE) and count_of_values(column) for column in used)
    # Beside a cost of crashing, a column that is worked out from it is no normal cost.
    prices = [column for column in prices if len(used) == 1 or not column.heading.meanings & {"per", "slope", "extra"}]
    if prices and not has_costs:
        what = f"No column of costs is known by its header, but {prices[0].quoted} may hold them."
        remedy = f"Say what it is: {prices[0].flag(Role.COST)}, or {prices[0].flag(Role.MEASURE)} if it is no cost."
        raise refusal(prices[0].cell, what, remedy)


def _is_timed(column: Column) -> bool:
    return column.role is not Role.COST and bool(column.heading.unit or "duration" in column.heading.meanings)


def _starts_and_finishes(numbers: dict[Column, Numbers], durations: Numbers) -> set[Column]:
    """The columns of a schedule that was worked out by hand: each is a task's duration away from another."""
    found = set()
    for start in numbers:
        for finish in numbers:
            rows = side_by_side(numbers[start], numbers[finish], durations)
            if len(rows) > 1 and {last - first - duration for first, last, duration in rows} in ({0}, {-1}):
                found |= {start, finish}
    return found


def _may_shorten(numbers: Numbers, durations: Numbers) -> bool:
    rows = side_by_side(numbers, durations)
    return all(0 <= time <= usual for time, usual in rows) and any(0 < time < usual for time, usual in rows)
