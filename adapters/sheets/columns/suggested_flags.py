"""The flags that would probably read a table whose durations stand under no known header."""

from movcsp.adapters.sheets.columns.headings import MONEY, Role
from movcsp.adapters.sheets.columns.profile import (
    is_known_to_be_other,
    is_running_number,
    is_unknown,
    may_be_costs,
    numbers_in,
    side_by_side,
)
from movcsp.adapters.sheets.links.unknown_columns import LinkColumnFinder
from movcsp.adapters.sheets.tables.table import Column, SheetTable

_MOST_AMOUNTS = 4


def suggested_flags(table: SheetTable) -> str:
    """Judged by the cells alone, so they are offered and never applied. Nothing if no layout fits."""
    suspects = LinkColumnFinder(table).suspects()[:1]
    roles = {column: trial.role for column, trial in suspects}
    taken = {*roles, *(trial.key for _, trial in suspects)}
    unknown = [column for column in table.columns if is_unknown(column) and not is_known_to_be_other(column)]
    amounts = [
        column
        for column in unknown
        if column not in taken and (numbers := numbers_in(column)) and not is_running_number(numbers)
    ]
    if not 0 < len(amounts) <= _MOST_AMOUNTS or not (found := _amount_roles(amounts, bool(table.having(*MONEY)))):
        return ""
    roles |= found
    return " ".join(column.flag(roles[column]) for column in table.columns if column in roles)


def _amount_roles(columns: list[Column], has_costs: bool) -> dict[Column, Role]:
    numbers = {column: numbers_in(column) for column in columns}

    def rises(*some: Column) -> bool:
        return all(list(row) == sorted(row) for row in side_by_side(*(numbers[column] for column in some)))

    by_size = sorted(columns, key=lambda column: sum(numbers[column].values()))
    if len(columns) == 1:
        return {columns[0]: Role.DURATION}
    if len(columns) == 2 and has_costs:
        return dict(zip(by_size, (Role.CRASH_DURATION, Role.DURATION), strict=True)) if rises(*by_size) else {}
    if len(columns) == 2:
        return dict(zip(by_size, (Role.DURATION, Role.COST), strict=True)) if may_be_costs(numbers[by_size[1]]) else {}
    if len(columns) == 3:
        is_spread = rises(*columns) and sum(numbers[columns[2]].values()) < 5 * sum(numbers[columns[1]].values())
        return dict(zip(columns, (Role.OPTIMISTIC, Role.DURATION, Role.PESSIMISTIC), strict=True)) if is_spread else {}
    roles = Role.CRASH_DURATION, Role.DURATION, Role.COST, Role.CRASH_COST
    return dict(zip(by_size, roles, strict=True)) if rises(*by_size[:2]) and rises(*by_size[2:]) else {}
