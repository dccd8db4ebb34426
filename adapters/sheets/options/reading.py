"""Reading a task's options from its rows."""

from fractions import Fraction
from typing import NamedTuple

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets.cells.quantities import Quantities
from movcsp.adapters.sheets.columns.headings import NAMING, Role
from movcsp.adapters.sheets.grid import refusal
from movcsp.adapters.sheets.options.column_pairs import OptionColumns
from movcsp.adapters.sheets.options.crashing import CrashReader
from movcsp.adapters.sheets.options.layout import Layout
from movcsp.adapters.sheets.rows.entries import Entry
from movcsp.adapters.sheets.tables.table import Column, Row
from movcsp.adapters.sheets.vocabulary import is_nothing, means
from movcsp.exact import Exact, simplest


class RowOption(NamedTuple):
    """An option with the row and the columns that it came from, where its further measures are found too."""

    duration: Exact
    cost: Exact
    row: Row
    group: int = 0  # which of the layout's groups it was read from
    crashed: Exact = 0  # from 0 at the normal values to 1 at the crash values


class OptionReader:
    """Reads the options of a task from its rows, in a given layout."""

    def __init__(self, layout: Layout, quantities: Quantities, findings: Findings, *, linear: bool) -> None:
        self._layout, self._quantities, self._findings = layout, quantities, findings
        self._crash = CrashReader(layout.crash, quantities, findings, linear=linear) if layout.crash else None

    def read(self, entry: Entry) -> list[RowOption]:
        """The task's options. A faulty cell is reported, and its option left out."""
        filled = [
            (row, place, group)
            for row in _in_stated_order(entry.rows)
            for place, group in enumerate(self._layout.groups)
            if not all(is_nothing(row[column].text) and not row[column].fault for column in group if column)
        ]
        if not filled and self._is_milestone(entry):
            self._findings.note("Tasks without a duration were read as milestones", f"'{entry.name}'")
            return [RowOption(0, 0, entry.rows[0])]
        if not filled:
            cell = entry.rows[0][self._layout.groups[0].duration]
            self._findings.add(refusal(cell, f"Task '{entry.name}' has no duration.", "Write 0 for a milestone."))
        options: list[RowOption] = []
        for row, place, group in filled:
            option = self._option(row, place, group)
            if option is None or (options and self._is_copy(row, options[0].row)):
                continue
            if place and options and options[0].duration and option.duration == option.cost == 0:
                self._findings.note("An option of no time and no cost was read as unused", row[group.duration].address)
            else:
                options.append(option)
        if filled and filled[-1][1] >= len(filled):
            self._findings.note("Options after a blank one count on without a gap", f"'{entry.name}'")
        if self._crash and options:
            duration, cost, row, *_ = options[0]
            with self._findings:
                steps = self._crash.steps(row, duration, cost)
                options += [RowOption(step.duration, step.cost, row, 0, step.share) for step in steps]
        return options

    def _is_copy(self, row: Row, first: Row) -> bool:
        """Whether a row repeats the task's first only to add a link."""
        if row is first:
            return False
        columns = self._layout.columns + row.table.having(None, Role.OPTION, Role.RESOURCE, Role.CREW_SIZE)
        return all(row[column].text == first[column].text for column in columns)

    def _is_milestone(self, entry: Entry) -> bool:
        row = entry.rows[0]
        return any(means(row[column].text.rstrip("0123456789 "), "terminal") for column in row.table.having(*NAMING))

    def _option(self, row: Row, place: int, group: OptionColumns) -> RowOption | None:
        duration = cost = None
        with self._findings:
            duration = self._quantities.duration(row[group.duration], group.duration)
            duration = self._pert_mean(row, duration) if self._layout.extremes else duration
        with self._findings:
            is_milestone = duration == 0 and not place and group.cost and is_nothing(row[group.cost].text)
            cost = self._cost(row, group.cost, duration or 0) if group.cost and not is_milestone else 0
        return None if duration is None or cost is None else RowOption(duration, cost, row, place)

    def _cost(self, row: Row, column: Column, duration: Exact) -> Exact:
        if column.role is Role.RATE:
            return simplest(self._quantities.rate(row[column], column) * duration)
        return self._quantities.cost(row[column], column)

    def _pert_mean(self, row: Row, likely: Exact) -> Exact:
        columns = self._layout.extremes
        if all(is_nothing(row[column].text) for column in columns):
            self._findings.note("Tasks with one estimate take that long", row[columns[0]].address)
            return likely
        best, worst = (self._quantities.duration(row[column], column) for column in columns)
        if not best <= likely <= worst:
            what = "The most likely duration does not lie between the optimistic and the pessimistic one."
            raise refusal(row[columns[best <= likely]], what, "Mend one of the three.")
        return simplest(Fraction(best + 4 * likely + worst, 6))


def _in_stated_order(rows: list[Row]) -> list[Row]:
    """Rows that number their options 1, 2, 3 in some other order are put in that order."""
    for column in rows[0].table.having(Role.OPTION) if len(rows) > 1 else ():
        by_number = {row[column].text: row for row in rows}
        if all(str(number) in by_number for number in range(1, len(rows) + 1)):
            return [by_number[str(number)] for number in range(1, len(rows) + 1)]
    return rows
