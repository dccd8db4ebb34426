"""Which columns make up the options: pairs of a duration and a cost, or normal and crash values."""

from dataclasses import dataclass

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets.cells.amounts import is_quantity
from movcsp.adapters.sheets.columns.headings import MONEY, Role
from movcsp.adapters.sheets.columns.profile import count_of_values, may_be_costs, numbers_in
from movcsp.adapters.sheets.grid import refusal
from movcsp.adapters.sheets.options.ambiguous_costs import (
    OF_CRASHING,
    check_extra_cost,
    check_slope,
    check_stray_prices,
)
from movcsp.adapters.sheets.options.column_pairs import OptionColumns, pair_up, plainest_column
from movcsp.adapters.sheets.options.overlooked_columns import check_overlooked_columns
from movcsp.adapters.sheets.options.pairs_in_cells import pair_columns, split_columns, split_lists
from movcsp.adapters.sheets.tables.table import Column, SheetTable
from movcsp.adapters.sheets.vocabulary import TIME_UNITS

_CRASH_TIMES = (Role.CRASH_DURATION, Role.REDUCTION)
_CRASH_PRICES = (Role.CRASH_COST, Role.CRASH_RATE, Role.EXTRA_COST, Role.SLOPE)
_USES = {
    Role.DURATION: "duration",
    Role.COST: "cost",
    Role.CRASH_DURATION: "crash duration",
    Role.REDUCTION: "greatest reduction",
    Role.CRASH_COST: "whole cost when crashed",
    Role.EXTRA_COST: "extra cost when crashed",
    Role.SLOPE: "cost of each unit of time saved",
    Role.RATE: "cost of each unit of time",
    Role.CRASH_RATE: "cost of each unit of time when crashed",
    Role.OPTIMISTIC: "optimistic duration",
    Role.PESSIMISTIC: "pessimistic duration",
}


@dataclass
class Layout:
    """The columns from which a table's options are read."""

    groups: list[OptionColumns]
    crash: OptionColumns | None = None  # then `groups` holds the normal values
    extremes: tuple[Column, ...] = ()  # the optimistic and pessimistic durations, around those of the first group

    @property
    def columns(self) -> list[Column]:
        return [column for group in (*self.groups, self.crash, self.extremes) for column in group or () if column]

    @property
    def has_costs(self) -> bool:
        return any(column.role in MONEY for column in self.columns)

    @property
    def allows_rows(self) -> bool:
        """Whether a task may have several rows, each with an option."""
        has_resources = any(column.is_resource for column in self.groups[0].duration.table.columns)
        return len(self.groups) == 1 and not self.crash and (self.has_costs or has_resources)


def find_layout(table: SheetTable, findings: Findings) -> Layout:
    """Decide which columns hold the options, and refuse a table that allows another reading."""
    if paired := pair_columns(table):
        return _of_pairs(table, paired, findings)
    layout = _of_columns(table, findings)
    layout.extremes = _extremes(table, layout, findings)
    _check_unheaded(table, layout)
    check_overlooked_columns(table, layout.columns, findings)
    _note_guesses(layout, findings)
    _describe(table, layout)
    if layout.allows_rows and (listed := split_lists(*layout.groups[0])):
        table.layout = "options as lists in a cell"
        return Layout([OptionColumns(*pair) for pair in listed])
    return layout


def _of_pairs(table: SheetTable, paired: list[Column], findings: Findings) -> Layout:
    table.layout = "options as pairs in a cell"
    if all(column.heading.number is not None for column in paired):
        paired.sort(key=lambda column: column.heading.number or 0)
    plain = [column for column in table.having(Role.DURATION) if column not in paired]
    groups = pair_up(plain, table.having(Role.COST), findings) if plain else []
    for column in Layout(groups).columns:
        column.use = str(column.role)
    return Layout(groups + [OptionColumns(*halves) for column in paired for halves in split_columns(column)])


def _of_columns(table: SheetTable, findings: Findings) -> Layout:
    durations, costs = table.having(Role.DURATION), table.having(Role.RATE) or table.having(Role.COST)
    if len(costs) == 1 and not costs[0].filled:
        costs = []
    # With more than two speeds, such as normal, fast and crash, each is an option and there is none between them.
    speeds, prices = durations + table.having(Role.CRASH_DURATION), costs + table.having(Role.CRASH_COST)
    if len(speeds) == len(prices) > max(len(durations), 2):
        return Layout(pair_up(speeds, prices, findings))

    layout = Layout(pair_up(durations, costs, findings))
    if not table.having(*_CRASH_TIMES):
        check_stray_prices(table.having(*_CRASH_PRICES), has_costs=bool(costs))
        return layout
    layout.crash = _, price = _crash_group(layout, table.having(*_CRASH_TIMES), table.having(*_CRASH_PRICES))
    if price and price.role is Role.EXTRA_COST:
        check_extra_cost(price, layout.groups[0].cost)
        findings.note(f"{price.quoted} was read as what crashing all the way adds to a task's cost.")
    if price and price.role is Role.SLOPE:
        check_slope(price, *layout.groups[0], findings)
    if not costs:
        findings.note("There is no column of normal costs, so only the costs of crashing count.")
    return layout


def _extremes(table: SheetTable, layout: Layout, findings: Findings) -> tuple[Column, ...]:
    found = table.having(Role.OPTIMISTIC) + table.having(Role.PESSIMISTIC)
    if not found:
        return ()
    if [column.role for column in found] != [Role.OPTIMISTIC, Role.PESSIMISTIC] or len(layout.groups) > 1:
        what = "A three-point estimate needs one column each of optimistic, most likely and pessimistic durations."
        raise refusal(found[0].cell, what, "Name them with --column and the roles optimistic, duration, pessimistic.")
    likely = layout.groups[0].duration
    findings.note(
        f"Each duration is the PERT mean, ({found[0].quoted} + 4 x {likely.quoted} + {found[1].quoted}) / 6. "
        f"For the most likely durations alone, use {likely.flag(Role.DURATION)}."
    )
    return tuple(found)


def _note_guesses(layout: Layout, findings: Findings) -> None:
    """Say which columns have their roles from their cells, from a unit or from an initial."""
    for column in layout.columns:
        heading = column.heading
        is_estimate = bool(layout.extremes) and column.role not in MONEY
        is_by_unit = len(layout.groups) == 1 and heading.own_words and not heading.meanings - {"filler", *TIME_UNITS}
        if column.role and not column.is_chosen and not is_estimate and (is_by_unit or heading.role is None):
            findings.note(f"{column.quoted} was read as the {_USES[column.role]}.")
        elif column.role is Role.CRASH_DURATION and heading.role is Role.DURATION and not column.is_chosen:
            findings.note(f"{column.quoted} was read as the crash duration.")
    if len(layout.groups) == 2:
        (usual, _), (fast, price) = layout.groups
        if price and fast.heading.own_words and fast.heading.number is None and not fast.is_chosen:
            findings.note(
                f"{usual.quoted} and {fast.quoted} were read as two options with none between them. To crash unit by "
                f"unit, use {fast.flag(Role.CRASH_DURATION)} {price.flag(Role.CRASH_COST)}."
            )


def _check_unheaded(table: SheetTable, layout: Layout) -> None:
    """Refuse two columns of numbers without headers right after the options: they may be one more."""
    last = max(column.index for column in layout.columns)
    # Fields beyond the header of delimited text are reported with their rows.
    end = min(last + 2, table.sheet.widths.get(table.header_rows[-1], last + 2))
    beyond = [column for column in table.columns if last < column.index <= end and not column.header]
    if sum(is_quantity(column.filled[0]) for column in beyond if column.filled and not column.role) == 2:
        what = "This column of numbers and the next have no headers."
        raise refusal(beyond[0].cell, what, "Add the headers, or clear both columns.")


def _describe(table: SheetTable, layout: Layout) -> None:
    for column in layout.columns:
        column.use = _USES[column.role or Role.DURATION]
    if layout.crash:
        table.layout = "normal and crash values"
    elif len(layout.groups) > 1:
        table.layout = "options as columns"
        for number, group in enumerate(layout.groups, 1):
            group.duration.use = f"duration, option {number}"
            if group.cost:
                group.cost.use = f"cost, option {number}"
    else:
        table.layout = "one option for each task" if layout.has_costs else "durations alone"


def _crash_group(layout: Layout, times: list[Column], prices: list[Column]) -> OptionColumns:
    if len(layout.groups) > 1:
        what = f"{times[0].quoted} stands beside several options, so it is unclear which of them it shortens."
        raise refusal(times[0].cell, what, "Give each option a duration and a cost, or use --column ignore=HEADER.")
    if not prices:
        remedy = "Add a crash cost or a cost per unit, or name it: --column crash_cost=HEADER or cost_per_unit=HEADER."
        spare = [each for each in times[0].table.having(None, Role.COST) if each not in layout.columns]
        if priced := [column for column in spare if may_be_costs(numbers_in(column))]:
            flag = priced[-1].flag(Role.CRASH_COST)
            remedy = f"If {priced[-1].quoted} does, use {flag}, or the role extra_cost or cost_per_unit."
        raise refusal(times[0].cell, f"There is {times[0].quoted}, but no column says what crashing costs.", remedy)
    time, price = _first_kind(times, _CRASH_TIMES), _first_kind(prices, _CRASH_PRICES)
    is_vague = "duration" in layout.groups[0].duration.heading.meanings and not time.is_chosen
    if is_vague and price.role is Role.SLOPE and time.heading.meanings == {"crash", time.heading.unit}:
        what = f"{time.quoted} may be the shortest duration, or the most that can be saved."
        raise refusal(time.cell, what, "Say which: --column crash_duration=HEADER or --column reduction=HEADER.")
    return OptionColumns(time, price)


def _first_kind(columns: list[Column], roles: tuple[Role, ...]) -> Column:
    """Tables often add columns that are worked out from the others, so the most direct kind is taken."""
    best = min(
        columns, key=lambda column: (not column.is_chosen, not count_of_values(column), roles.index(column.role))
    )
    alike = [column for column in columns if column.role is best.role]
    return plainest_column(
        [column for column in alike if column.filled and column.heading.meanings & OF_CRASHING] or alike
    )
