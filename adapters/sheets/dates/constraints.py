"""Date constraints: a type beside a date, as MS Project and Primavera export them, or a column for one type."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Literal

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.record import Edge, PlanConstraint, PlanRecord, PlanTask
from movcsp.adapters.sheets.cells.dates import DateReader, has_time_of_day
from movcsp.adapters.sheets.columns.headings import Role
from movcsp.adapters.sheets.grid import Cell, refusal
from movcsp.adapters.sheets.rows.entries import Entry
from movcsp.adapters.sheets.tables.table import Column, Row, SheetTable
from movcsp.adapters.sheets.vocabulary import is_nothing, says
from movcsp.dsl import Calendar

Bound = tuple[Edge, Literal[">=", "<="]]

_BOUNDS: dict[str, tuple[Bound, ...]] = {
    "start_not_before": (("start", ">="),),
    "start_not_after": (("start", "<="),),
    "finish_not_before": (("finish", ">="),),
    "finish_not_after": (("finish", "<="),),
    "start_on": (("start", ">="), ("start", "<=")),
    "finish_on": (("finish", ">="), ("finish", "<=")),
}
_BY_ROLE = {Role.NOT_BEFORE: "start_not_before", Role.DEADLINE: "finish_not_after"}
_OF_ALL_TASKS = {("start", ">="), ("finish", "<=")}  # what holds of a summary if it holds of each task under it


def constraint_columns(table: SheetTable) -> list[Column]:
    """The filled columns that constrain dates."""
    free = [column for column in table.having(None, *_BY_ROLE) if not column.use and column.filled]
    return [each for each in free if _kind_of(each) or says(each.header, "constraint_type", "constraint_date")]


def _kind_of(column: Column) -> str:
    if column.role in _BY_ROLE:
        return _BY_ROLE[column.role]
    return next((kind for kind in _BOUNDS if says(column.header, kind)), "")


class ConstraintReader:
    """Gives the tasks of a record the constraints on their own rows, and on those of their summaries."""

    def __init__(self, table: SheetTable, findings: Findings) -> None:
        self._findings = findings
        columns = constraint_columns(table)
        self._direct = [column for column in columns if _kind_of(column)]
        types, dates = (
            [each for each in table.having(None) if says(each.header, meaning)]
            for meaning in ("constraint_type", "constraint_date")
        )
        for column in dates[len(types) :]:
            if any(not is_nothing(cell.text) for cell in column.filled):
                what = f"{column.quoted} has no column that says what kind of constraint each date is."
                findings.add(refusal(column.cell, what, f"Add Constraint Type, or use {column.flag(Role.IGNORE)}."))
        self._typed = [(column, dates[place] if place < len(dates) else None) for place, column in enumerate(types)]
        for column in columns:
            column.use = f"constraint: {_kind_of(column).replace('_', ' ')}" if column in self._direct else "constraint"
        cells = [cell for column in table.columns for cell in column.filled if re.search(r"\d[-/.]\d+[-/.]", cell.text)]
        self._dates = DateReader(_split(cell)[1] for cell in cells)

    def read(self, plan: PlanRecord, entries: list[Entry], calendar: Calendar) -> None:
        """`entries` are the tasks and the summaries, and `calendar` is the plan's."""
        places = {task.name: place for place, task in enumerate(plan.tasks)}
        for entry in entries:
            with self._findings:
                for kind, cell in dict.fromkeys(pair for row in entry.rows for pair in self._stated(row)):
                    names = plan.outline.get(entry.name, [entry.name])
                    if len(names) > 1 and not _OF_ALL_TASKS.issuperset(_BOUNDS[kind]):
                        what = f"This constraint depends on which task of the summary '{entry.name}' is first or last."
                        raise refusal(cell._replace(fault=""), what, "Put it on that task.")
                    for place in (places[name] for name in names):
                        task = plan.tasks[place]
                        added = [self._constraint(task, bound, cell, calendar) for bound in _BOUNDS[kind]]
                        plan.tasks[place] = task._replace(constraints=(*task.constraints, *added))

    def _stated(self, row: Row) -> Iterator[tuple[str, Cell]]:
        """The kind of each constraint on a row, and the cell of its date."""
        for column in self._direct:
            if not is_nothing(row[column].text):
                yield _kind_of(column), row[column]
        for types, dates in self._typed:
            cell = row[types]
            words, own_date = _split(cell)
            date = row[dates] if dates and not own_date.text else own_date
            if says(words, "late"):
                self._findings.note("Tasks to be done as late as possible start as soon as possible", cell.address)
            if says(words, "soon", "late") or (is_nothing(words) and is_nothing(date.text)):
                continue
            if not (kind := next((kind for kind in _BOUNDS if says(words, kind)), "")):
                remedy = "Write one such as Start No Earlier Than, Finish No Later Than or Must Start On"
                what = f"{cell.quoted} is no kind of constraint." if words else "The date has no kind of constraint."
                raise refusal(cell, what, f"{remedy}, or use {types.flag(Role.IGNORE)}.")
            if is_nothing(date.text):
                raise refusal(date, f"The constraint in {cell.address} has no date.", "Write it like 2027-03-15.")
            yield kind, date

    def _constraint(self, task: PlanTask, bound: Bound, cell: Cell, calendar: Calendar) -> PlanConstraint:
        """A day stands for its end, except that a task may start from its beginning."""
        moment: datetime = self._dates.read(cell, is_end=bound != ("start", ">="))
        if bound == ("start", "<=") and not has_time_of_day(cell) and any(each.duration for each in task.options):
            # In working time the end of a day is the start of the next, which is too late.
            moment = (task.calendar or calendar).previous_finish(moment) - timedelta(minutes=1)
        return PlanConstraint(*bound, moment, cell)


def _split(cell: Cell) -> tuple[str, Cell]:
    """The words of a cell such as "SNET 2027-04-01", and its date."""
    digit = re.search(r"\d", cell.text)
    cut = digit.start() if digit else len(cell.text)
    return cell.text[:cut].strip(" :"), cell._replace(text=cell.text[cut:])
