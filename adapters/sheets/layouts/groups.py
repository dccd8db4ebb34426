"""Which columns make up the options: pairs of a duration and a cost, or normal and crash values."""

from dataclasses import dataclass
from typing import NamedTuple

from movcsp.adapters.sheets.findings import Findings, listing, refusal
from movcsp.adapters.sheets.parsing.amounts import is_quantity
from movcsp.adapters.sheets.tables.headings import MONEY, Role
from movcsp.adapters.sheets.tables.pairs import pair_columns, split_columns, split_lists
from movcsp.adapters.sheets.tables.table import Column, Table

_CRASH_TIMES = (Role.CRASH_DURATION, Role.REDUCTION)
_CRASH_PRICES = (Role.CRASH_COST, Role.EXTRA_COST, Role.SLOPE)
_USES = {
    Role.DURATION: "duration",
    Role.COST: "cost",
    Role.CRASH_DURATION: "crash duration",
    Role.REDUCTION: "greatest reduction",
    Role.CRASH_COST: "whole cost when crashed",
    Role.EXTRA_COST: "extra cost when crashed",
    Role.SLOPE: "cost of each unit of time saved",
}


class Group(NamedTuple):
    """The columns of one option."""

    duration: Column
    cost: Column | None


@dataclass
class Layout:
    groups: list[Group]
    crash: Group | None = None  # then `groups` holds the normal values

    @property
    def columns(self) -> list[Column]:
        return [column for group in (*self.groups, self.crash) for column in group or () if column]

    @property
    def has_costs(self) -> bool:
        return any(column.role in MONEY for column in self.columns)

    @property
    def allows_rows(self) -> bool:
        """Whether a task may have several rows, each with an option."""
        return len(self.groups) == 1 and not self.crash and self.has_costs


def find_layout(table: Table, findings: Findings) -> Layout:
    if paired := pair_columns(table):
        table.layout = "options as pairs in a cell"
        if all(column.heading.number is not None for column in paired):
            paired.sort(key=lambda column: column.heading.number or 0)
        groups = [Group(*halves) for column in paired for halves in split_columns(column)]
        plain = [column for column in table.having(Role.DURATION) if column not in paired]
        return Layout([*(_groups(plain, table.having(Role.COST), findings) if plain else ()), *groups])

    durations, costs = _with_content(table, Role.DURATION), _with_content(table, Role.COST)
    crash_times, crash_prices = table.having(*_CRASH_TIMES), table.having(*_CRASH_PRICES)
    crash_durations, crash_costs = table.having(Role.CRASH_DURATION), table.having(Role.CRASH_COST)
    is_stepped = len(crash_durations) > 1 or min(len(durations), len(costs), 2 * len(crash_durations)) > 1
    if is_stepped and len(durations) + len(crash_durations) == len(costs) + len(crash_costs):
        layout = Layout(_groups(durations + crash_durations, costs + crash_costs, findings))
    else:
        layout = Layout(_groups(durations, costs, findings))
        if crash_times:
            layout.crash = _crash_group(layout, crash_times, crash_prices)
        else:
            _check_stray_prices(crash_prices, has_costs=bool(costs))
    _check_unheaded(table, layout)
    _describe(table, layout)
    if listed := split_lists(*layout.groups[0]) if layout.allows_rows else []:
        table.layout = "options as lists in a cell"
        return Layout([Group(*pair) for pair in listed])
    if layout.crash and layout.crash.cost:
        if layout.crash.cost.role is Role.EXTRA_COST:
            findings.note(f"{layout.crash.cost.quoted} was read as what crashing all the way adds to a task's cost.")
        if not costs:
            findings.note("There is no column of normal costs, so only the costs of crashing count.")
    return layout


def _check_stray_prices(prices: list[Column], *, has_costs: bool) -> None:
    """Refuse costs of crashing in a table that does not say how far each task can be crashed."""
    for column in prices:
        if column.role is not Role.SLOPE or column.heading.meanings & {"crash", "slope", "reduction", "extra"}:
            what = f"{column.quoted} is a cost of crashing, but no column gives a crash time or a greatest reduction."
            remedy = "Add one, name it with --column crash_duration=HEADER, or use --column ignore=HEADER."
            raise refusal(column.cell, what, remedy)
        if not has_costs:
            what = f"{column.quoted} is a rate, but no column gives a task's whole cost or its crash time."
            raise refusal(column.cell, what, "Add one, or use --column ignore=HEADER.")


def _check_unheaded(table: Table, layout: Layout) -> None:
    """Refuse two columns of numbers without headers right after the options: they may be one more."""
    last = max(column.index for column in layout.columns)
    beyond = [column for column in table.columns if last < column.index <= last + 2 and not column.header]
    if len(beyond) == 2 and all(
        column.filled and not column.role and is_quantity(column.filled[0]) for column in beyond
    ):
        raise refusal(
            beyond[0].cell, "This column of numbers and the next have no headers.", "Add them, or clear both."
        )


def _with_content(table: Table, role: Role) -> list[Column]:
    """A role's columns. A lone column of costs that is blank counts as none."""
    columns = table.having(role)
    kept = [column for column in columns if column.filled or len(columns) > 1]
    return kept or (columns if role is Role.DURATION else [])


def _describe(table: Table, layout: Layout) -> None:
    for column in layout.columns:
        column.use = _USES[column.role or Role.DURATION]
    if layout.crash:
        table.layout = "normal and crash values"
    elif len(layout.groups) > 1:
        table.layout = "options as columns"
        for number, group in enumerate(layout.groups, 1):
            for name, column in zip(("duration", "cost"), group, strict=True):
                if column:
                    column.use = f"{name}, option {number}"
    else:
        table.layout = "one option for each task" if layout.has_costs else "durations alone"


def _crash_group(layout: Layout, times: list[Column], prices: list[Column]) -> Group:
    if len(layout.groups) > 1:
        what = f"{times[0].quoted} stands beside several options, so it is unclear which of them it shortens."
        raise refusal(times[0].cell, what, "Give each option a duration and a cost, or use --column ignore=HEADER.")
    if not prices:
        remedy = "Add a crash cost or a cost per unit, or name it: --column crash_cost=HEADER or cost_per_unit=HEADER."
        raise refusal(times[0].cell, f"There is {times[0].quoted}, but no column says what crashing costs.", remedy)
    time, price = _first_kind(times, _CRASH_TIMES), _first_kind(prices, _CRASH_PRICES)
    is_vague = "duration" in layout.groups[0].duration.heading.meanings and not time.is_chosen
    if is_vague and price.role is Role.SLOPE and time.heading.meanings == {"crash", time.heading.unit}:
        what = f"{time.quoted} may be the shortest duration, or the most that can be saved."
        raise refusal(time.cell, what, "Say which: --column crash_duration=HEADER or --column reduction=HEADER.")
    return Group(time, price)


def _first_kind(columns: list[Column], roles: tuple[Role, ...]) -> Column:
    """Tables often add columns that are worked out from the others, so the most direct kind is taken."""
    best = min(columns, key=lambda column: (not column.is_chosen, not column.filled, roles.index(column.role)))  # type: ignore[arg-type]
    return _sole([column for column in columns if column.role is best.role])


def _sole(columns: list[Column]) -> Column:
    """The column that a role's plainest header stands over."""

    def rank(column: Column) -> tuple[bool, ...]:
        said = column.heading.meanings
        is_plain = not column.heading.own_words
        return (
            bool(column.filled),
            is_plain,
            "normal" in said,
            "duration" in said or "cost" in said,
            "total" not in said,
        )

    rivals = [column for column in columns if rank(column) == max(map(rank, columns))]
    if len(rivals) > 1:
        what = (
            f"Each of {listing(column.quoted for column in rivals)} could be the {_USES[rivals[0].role or Role.COST]}."
        )
        raise refusal(rivals[1].cell, what, f"Choose one with --column {rivals[0].role}=HEADER, or rename the others.")
    return rivals[0]


def _key(column: Column) -> tuple[object, ...]:
    """What a header says of its option."""
    heading = column.heading
    own_words = () if column.is_chosen else heading.own_words
    return heading.number, own_words, column.role in (Role.CRASH_DURATION, Role.CRASH_COST)


def _groups(durations: list[Column], costs: list[Column], findings: Findings) -> list[Group]:
    duration_keys, cost_keys = [_key(column) for column in durations], [_key(column) for column in costs]
    is_unmarked = len(durations) == len(costs) and 1 in (len(set(duration_keys)), len(set(cost_keys)))
    if is_unmarked and len({column.heading.unit for column in durations}) == 1:
        return [Group(*pair) for pair in zip(durations, costs, strict=True)]

    groups, free_costs = [], list(costs)
    for key in dict.fromkeys(duration_keys):
        duration = _sole([column for column in durations if _key(column) == key])
        number = duration.heading.number
        partners = [column for column in free_costs if _key(column) == key] or [
            column
            for column in free_costs
            if _key(column) not in duration_keys
            and (
                column.heading.number == number if number or len(durations) == 1 else column.index == duration.index + 1
            )
        ]
        groups.append(Group(duration, _sole(partners) if partners else None))
        free_costs = [column for column in free_costs if column not in partners]

    priced = [group for group in groups if group.cost]
    numbers = {group.duration.heading.number for group in priced}
    for column in [group.duration for group in groups if not group.cost and (costs or len(groups) > 1)] + free_costs:
        is_numbered = column.heading.number is not None and column.heading.number not in numbers
        if numbers <= {None} and column in durations and "duration" not in column.heading.meanings:
            is_numbered = False  # "Week 1" and "Week 2" of a bar chart
        if (is_numbered or (costs and not priced)) and column.filled:
            lacking = "duration" if column in costs else "cost"
            remedy = f"Add it, name it with --column {lacking}=HEADER, or use --column ignore=HEADER."
            raise refusal(column.cell, f"{column.quoted} has no column of {lacking}s to go with it.", remedy)
    if not priced:
        return [Group(_sole(durations), None)]
    if len(costs) > len(priced):
        findings.note(
            "Of the columns of costs, only these count", *(group.cost.quoted for group in priced if group.cost)
        )
    if all(group.duration.heading.number is not None for group in priced):
        return sorted(priced, key=lambda group: group.duration.heading.number or 0)
    return sorted(priced, key=lambda group: group.duration.index)
