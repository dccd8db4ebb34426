"""Pairing columns of durations with columns of costs, one pair for each option."""

from typing import NamedTuple

from movcsp.adapters.plans.findings import Findings, listing
from movcsp.adapters.sheets.columns.headings import Role
from movcsp.adapters.sheets.grid import refusal
from movcsp.adapters.sheets.tables.table import Column


class OptionColumns(NamedTuple):
    """The columns of one option."""

    duration: Column
    cost: Column | None


def pair_up(durations: list[Column], costs: list[Column], findings: Findings) -> list[OptionColumns]:
    """The columns of each option: a duration, and the cost whose header has the same number or words."""
    if len(durations) == len(costs) and (_are_alike(durations) or _are_alike(costs)):
        return [OptionColumns(*pair) for pair in zip(durations, costs, strict=True)]

    marks = dict.fromkeys(map(_mark, durations))
    loose = [column for column in costs if _mark(column) not in marks]
    groups = []
    for mark in marks:
        duration = plainest_column([column for column in durations if _mark(column) == mark])
        partners = [column for column in costs if _mark(column) == mark]
        partners = partners or [column for column in loose if _may_pair(duration, column, len(marks))]
        groups.append(OptionColumns(duration, plainest_column(partners) if partners else None))
        loose = [column for column in loose if column not in partners]

    priced = [group for group in groups if group.cost]
    if costs or len(groups) > 1:
        _check_unpaired([group.duration for group in groups if not group.cost] + loose, priced, bool(costs))
    if not priced:
        return [OptionColumns(plainest_column(durations), None)]
    if len(costs) > len(priced):
        findings.note("Of the columns of costs, only these count", *(cost.quoted for _, cost in priced if cost))
    are_numbered = all(group.duration.heading.number is not None for group in priced)
    return sorted(priced, key=lambda group: (are_numbered and group.duration.heading.number, group.duration.index))


def plainest_column(columns: list[Column]) -> Column:
    """Of several columns with one role, that with the plainest header."""
    best = max(map(_plainness, columns))
    rivals = [column for column in columns if _plainness(column) == best]
    if len(rivals) > 1:
        role = rivals[0].role
        what = f"Each of {listing(column.quoted for column in rivals)} could be the {str(role).replace('_', ' ')}."
        raise refusal(rivals[1].cell, what, f"Choose one with --column {role}=HEADER, or rename the others.")
    return rivals[0]


def _plainness(column: Column) -> tuple[bool, ...]:
    said = column.heading.meanings
    is_spelt_out = not said.isdisjoint({"duration", "cost"})
    return bool(column.filled), not column.heading.own_words, "normal" in said, is_spelt_out, "total" not in said


def _mark(column: Column) -> tuple[object, ...]:
    """What a header says of its option: a number, a word such as "Overtime", or that it is the crashed one."""
    own_words = () if column.is_chosen else column.heading.own_words
    number = column.heading.number
    is_alternative = number is None and not own_words and "option" in column.heading.meanings
    return number, own_words, is_alternative, column.role in (Role.CRASH_DURATION, Role.CRASH_COST)


def _are_alike(columns: list[Column]) -> bool:
    """Whether nothing but their order tells the columns apart."""
    are_chosen = all(column.is_chosen and column.heading.number is None for column in columns)
    return are_chosen or len({column.header.casefold() for column in columns}) == 1


def _may_pair(duration: Column, cost: Column, options: int) -> bool:
    """Whether two columns belong together though their headers differ, as "Duration" and "Direct labour cost" do."""
    if duration.heading.number is not None:
        return cost.heading.number == duration.heading.number
    is_plain = not duration.heading.own_words
    return cost.heading.number is None and is_plain if options > 1 else True


def _check_unpaired(unpaired: list[Column], priced: list[OptionColumns], has_costs: bool) -> None:
    """Refuse half an option. Other columns, such as "Curing time", are merely left out."""
    numbers = {group.duration.heading.number for group in priced}
    for column in unpaired:
        heading = column.heading
        is_cost = column.role in (Role.COST, Role.CRASH_COST)
        is_spelt_out = is_cost or "duration" in heading.meanings
        if heading.number is not None:
            is_bar_chart = not is_spelt_out and numbers <= {None}  # Week 1, Week 2, ...
            is_half = heading.number not in numbers and not is_bar_chart
        else:
            is_half = has_costs and (not priced or (is_spelt_out and not is_cost and not heading.own_words))
        if is_half and column.filled:
            lacking = "duration" if is_cost else "cost"
            remedy = f"Add it, name it with --column {lacking}=HEADER, or use --column ignore=HEADER."
            raise refusal(column.cell, f"{column.quoted} has no column of {lacking}s to go with it.", remedy)
