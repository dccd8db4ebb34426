"""Reading a task's options from its rows."""

from fractions import Fraction
from math import ceil
from typing import NamedTuple

from movcsp.adapters.sheets import limits
from movcsp.adapters.sheets.cells import Cell, Number, simplest
from movcsp.adapters.sheets.findings import Findings, refusal
from movcsp.adapters.sheets.layouts.entries import Entry
from movcsp.adapters.sheets.layouts.groups import Group, Layout
from movcsp.adapters.sheets.parsing.quantities import Quantities
from movcsp.adapters.sheets.tables.headings import NAMING, Role
from movcsp.adapters.sheets.tables.table import Row
from movcsp.adapters.sheets.vocabulary import is_nothing, means

_SHORTER_REMEDY = "Use --crash all-or-nothing, or give the durations in a larger unit."


class Option(NamedTuple):
    duration: Number
    cost: Number
    row: Row
    group: int = 0  # which of the layout's groups it was read from
    crashed: Number = 0  # from 0 at the normal values to 1 at the crash values


class OptionReader:
    def __init__(self, layout: Layout, quantities: Quantities, findings: Findings, *, linear: bool) -> None:
        self._layout, self._quantities, self._findings, self._linear = layout, quantities, findings, linear
        self._crash_steps = 0

    def read(self, entry: Entry) -> list[Option]:
        """A faulty cell is reported, and its option left out."""
        filled = [
            (row, place, group)
            for row in _in_stated_order(entry.rows)
            for place, group in enumerate(self._layout.groups)
            if not all(is_nothing(row[column].text) and not row[column].fault for column in group if column)
        ]
        if not filled and self._is_milestone(entry):
            self._findings.note("Tasks without a duration were read as milestones", f"'{entry.name}'")
            return [Option(0, 0, entry.rows[0])]
        if not filled:
            cell = entry.rows[0][self._layout.groups[0].duration]
            self._findings.add(refusal(cell, f"Task '{entry.name}' has no duration.", "Write 0 for a milestone."))
        options: list[Option] = []
        for row, place, group in filled:
            option = self._option(row, place, group)
            if option is None or (options and row is not options[0].row and self._is_copy(row, options[0].row)):
                continue
            if place and options and options[0].duration and option[:2] == (0, 0):
                self._findings.note(
                    "A further option of no time and no cost was read as unused", row[group.duration].address
                )
                continue
            if place > len(options) and len(filled) <= filled[-1][1]:
                self._findings.note("Options after a blank one count on without a gap", f"'{entry.name}'")
            options.append(option)
        if self._layout.crash and options:
            with self._findings:
                options += self._crashed(options[0], self._layout.crash)
        return options

    def _is_copy(self, row: Row, first: Row) -> bool:
        """Whether a row repeats the first only to add a link."""
        return all(row[c].text == first[c].text for c in row.table.columns if c.role in (None, Role.OPTION)) and all(
            row[column].text == first[column].text for column in self._layout.columns
        )

    def _is_milestone(self, entry: Entry) -> bool:
        row = entry.rows[0]
        return any(means(row[column].text.rstrip("0123456789 "), "terminal") for column in row.table.having(*NAMING))

    def _option(self, row: Row, place: int, group: Group) -> Option | None:
        duration = cost = None
        with self._findings:
            duration = self._quantities.duration(row[group.duration], group.duration)
        with self._findings:
            is_free = group.cost is None or (duration == 0 and not place and is_nothing(row[group.cost].text))
            cost = 0 if is_free or group.cost is None else self._quantities.cost(row[group.cost], group.cost)
        return None if duration is None or cost is None else Option(duration, cost, row, place)

    def _crashed(self, normal: Option, columns: Group) -> list[Option]:
        assert columns.cost
        time_cell, price_cell = normal.row[columns.duration], normal.row[columns.cost]
        is_reduction = columns.duration.role is Role.REDUCTION
        if is_nothing(time_cell.text):
            unchanged = (0, normal.cost) if columns.cost.role is Role.CRASH_COST else (0,)
            if is_nothing(price_cell.text) or self._quantities.rate(price_cell, columns.cost) in unchanged:
                return []
            if time_cell.text:
                return []
        stated = self._quantities.duration(time_cell, columns.duration)
        if stated > normal.duration:
            what = f"{time_cell.quoted} under {columns.duration.quoted} is more than the normal duration."
            raise refusal(time_cell, what, "Crashing shortens a task: mend one of the two.")
        saved = stated if is_reduction else normal.duration - stated
        if not saved:
            return []
        if not stated and (is_nothing(price_cell.text) or not self._quantities.rate(price_cell, columns.cost)):
            self._findings.note("A crash time of 0 at no cost was read as no crashing", time_cell.address)
            return []
        extra = self._extra_cost(normal, saved, price_cell, columns)
        steps = range(1, ceil(saved) if self._linear else 1)
        self._check_steps(len(steps), time_cell)
        between = [(step, _to_the_cent(normal.cost + Fraction(extra * step, saved))) for step in steps]
        return [
            Option(normal.duration - step, cost, normal.row, 0, Fraction(step, saved))
            for step, cost in (*between, (saved, self._crash_cost(normal, extra, columns)))
        ]

    def _crash_cost(self, normal: Option, extra: Number, columns: Group) -> Number:
        is_worked_out = columns.cost is not None and columns.cost.role is Role.SLOPE
        return _to_the_cent(normal.cost + extra) if is_worked_out else normal.cost + extra

    def _extra_cost(self, normal: Option, saved: Number, cell: Cell, columns: Group) -> Number:
        column = columns.cost
        assert column
        if column.role is Role.SLOPE:
            extra = self._quantities.rate(cell, column) * saved
        else:
            extra = self._quantities.cost(cell, column) - (normal.cost if column.role is Role.CRASH_COST else 0)
        if extra < 0 and not column.is_chosen:
            raise refusal(
                cell,
                f"With {cell.quoted} under {column.quoted}, crashing is cheaper than the normal way.",
                "Mend it, or say what the column holds: --column extra_cost=HEADER, cost_per_unit= or crash_cost=.",
            )
        return extra

    def _check_steps(self, steps: int, cell: Cell) -> None:
        if steps > limits.CRASH_STEPS:
            what = f"Crashing unit by unit gives {steps:,} options, more than the limit of {limits.CRASH_STEPS:,}."
            raise refusal(cell, what, _SHORTER_REMEDY)
        self._crash_steps += steps
        if self._crash_steps > limits.CRASH_OPTIONS:
            what = f"Crashing unit by unit gives the plan more than the limit of {limits.CRASH_OPTIONS:,} options."
            self._findings.add(refusal(cell, what, _SHORTER_REMEDY))
            self._linear = False


def _to_the_cent(cost: Number) -> Number:
    """Halves round up, as money does."""
    return simplest(Fraction((200 * cost.numerator + cost.denominator) // (2 * cost.denominator), 100))


def _in_stated_order(rows: list[Row]) -> list[Row]:
    """Rows that number their options 1, 2, 3 in some other order are put in that order."""
    for column in rows[0].table.having(Role.OPTION) if len(rows) > 1 else ():
        by_number = {row[column].text: row for row in rows}
        if all(str(number) in by_number for number in range(1, len(rows) + 1)):
            return [by_number[str(number)] for number in range(1, len(rows) + 1)]
    return rows
