"""Refusing a layout that leaves out columns which look like durations, costs, crash values or further options."""

from fractions import Fraction
from itertools import permutations

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets.columns.headings import Role
from movcsp.adapters.sheets.columns.profile import (
    Numbers,
    count_of_values,
    is_known_to_be_other,
    is_running_number,
    may_be_costs,
    numbers_in,
    side_by_side,
)
from movcsp.adapters.sheets.grid import refusal
from movcsp.adapters.sheets.tables.table import Column, SheetTable
from movcsp.adapters.sheets.vocabulary import means, mentions, words

_LEFT_OVER = (None, Role.DURATION, Role.COST, Role.OPTION)
_MOST_JUDGED = 40
_LEAST_SHARE = Fraction(1, 50)  # of the normal costs, below which numbers are no costs of crashing
_WIDEST_RATIO = 3  # between the values of two options of a task


def check_overlooked_columns(table: SheetTable, used: list[Column], findings: Findings) -> None:
    """`used` has the layout's columns, of which the first holds durations."""
    spare = _spare_numbers(table, used)
    unknown = [column for column in spare if not is_known_to_be_other(column)]
    if unknown and used[0].filled and not count_of_values(used[0]) and not used[0].is_chosen:
        what = f"{used[0].quoted} is 0 throughout, but {unknown[0].quoted} may hold the durations."
        remedy = f"Say which does: {unknown[0].flag(Role.DURATION)} or {used[0].flag(Role.DURATION)}."
        raise refusal(unknown[0].cell, what, remedy)
    costs = [column for column in used if column.role in (Role.COST, Role.RATE) and count_of_values(column)]
    if not any(column.role in (Role.CRASH_DURATION, Role.REDUCTION) for column in used):
        options = {column.heading.number for column in used} - {None}  # "Fitters 2" describes option 2
        loose = {column: numbers for column, numbers in spare.items() if column.heading.number not in options}
        _check_options(loose, numbers_in(used[0]), numbers_in(costs[0]) if costs else {})
    if not costs:
        _check_costs(spare, findings)


def _spare_numbers(table: SheetTable, used: list[Column]) -> dict[Column, Numbers]:
    """The unused columns of numbers, less those that are worked out from the durations."""
    spare = [column for column in table.columns if column.role in _LEFT_OVER and column not in used]
    spare = [column for column in spare if not column.is_chosen and "fallback" not in column.heading.meanings]
    found = {column: numbers_in(column) for column in spare[:_MOST_JUDGED]}
    found = {column: numbers for column, numbers in found.items() if numbers and not is_running_number(numbers)}
    durations, derived = numbers_in(used[0]), set()
    for start, finish in permutations(found, 2):
        rows = side_by_side(found[start], found[finish], durations)
        if len(rows) > 1 and {last - first - duration for first, last, duration in rows} in ({0}, {-1}):
            derived |= {start, finish}
    if worst := [numbers_in(column) for column in used if column.role is Role.PESSIMISTIC]:  # means and deviations
        derived |= {column for column in found if all(x <= most for x, most in side_by_side(found[column], *worst))}
    return {column: numbers for column, numbers in found.items() if column not in derived}


def _check_options(spare: dict[Column, Numbers], durations: Numbers, costs: Numbers) -> None:
    for time, price in permutations(reversed(spare), 2):
        are_unknown = not is_known_to_be_other(time) and not is_known_to_be_other(price)
        # "With extra crew (days)" and "With extra crew ($)" belong together, though a crew is no option.
        are_twins = _is_timed(time) and time.heading.own_words == price.heading.own_words != ()
        are_twins &= "other" not in time.heading.meanings
        if not (are_unknown or are_twins) or _is_timed(price) or not may_be_costs(spare[price]):
            continue
        rows = side_by_side(spare[price], costs)
        if _LEAST_SHARE * sum(cost for _, cost in rows) > sum(amount for amount, _ in rows):
            continue
        if _may_shorten(spare[time], durations):
            what = f"{time.quoted} and {price.quoted} look like a faster way to do the tasks, and its cost."
            flags = f"{time.flag(Role.CRASH_DURATION)} with {price.flag(Role.CRASH_COST)}"
            remedy = f"If they are, use {flags}, or the roles reduction, extra_cost or cost_per_unit."
        elif _are_close(spare[time], durations) and _are_close(spare[price], costs):
            what = f"{time.quoted} and {price.quoted} look like the duration and the cost of a further option."
            remedy = "If they are, number the options' headers: Duration 1, Cost 1, Duration 2, Cost 2."
        else:
            continue
        raise refusal(time.cell, what, f"{remedy} If not, use {time.flag(Role.MEASURE)}.")


def _check_costs(spare: dict[Column, Numbers], findings: Findings) -> None:
    for column, numbers in spare.items():
        said = column.heading.meanings
        is_money = _is_money(column)
        if mentions(column.header, "remark") or said & {"slope", "extra"}:
            continue  # overheads, and what is worked out from the costs of crashing
        if not is_money and (_is_timed(column) or (is_known_to_be_other(column) and said != {"effort"})):
            continue
        flags = column.flag(Role.COST)
        if "per" in said or mentions(column.header, "running"):
            flags += f", {column.flag(Role.RATE)} if it is paid for each unit of time"
        if may_be_costs(numbers) or (is_money and any(numbers.values())):
            what = f"No column of costs is known by its header, but {column.quoted} may hold them."
            raise refusal(column.cell, what, f"Use {flags}, or {column.flag(Role.MEASURE)} if it is no cost.")
        if not said:
            findings.note(f"If {column.quoted} holds the costs, use {flags}.")


def _is_timed(column: Column) -> bool:
    return not _is_money(column) and bool(column.heading.unit or "duration" in column.heading.meanings)


def _is_money(column: Column) -> bool:
    """Whether the header speaks of money at all, as "Unit price" and "Day rate" do."""
    is_said = "cost" in column.heading.meanings or any(means(word, "cost") for word in words(column.header))
    return is_said or bool(column.heading.currency) or mentions(column.header, "running")


def _may_shorten(numbers: Numbers, durations: Numbers) -> bool:
    rows = side_by_side(numbers, durations)
    return all(0 <= time <= usual for time, usual in rows) and any(0 < time < usual for time, usual in rows)


def _are_close(numbers: Numbers, usual: Numbers) -> bool:
    rows = [row for row in side_by_side(numbers, usual) if all(row)]
    return any(one != other for one, other in rows) and all(max(row) <= _WIDEST_RATIO * min(row) for row in rows)
