"""The calendar of each task: that which a column names, or the one that always works if its durations are elapsed."""

import re

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets.cells.quantities import Quantities
from movcsp.adapters.sheets.columns.headings import Role
from movcsp.adapters.sheets.grid import Cell, refusal
from movcsp.adapters.sheets.options.layout import Layout
from movcsp.adapters.sheets.options.reading import RowOption
from movcsp.adapters.sheets.tables.table import Column, SheetTable
from movcsp.adapters.sheets.vocabulary import is_nothing, says
from movcsp.dsl import ELAPSED, Calendar
from movcsp.errors import MovcspError

_ALWAYS = re.compile(r"24 ?[/x×] ?7|7 ?[/x×] ?24")
_DAYS_A_WEEK = re.compile(r"(?:standard )?([1-7])[- ]?(?:d|days?)(?:[ /](?:a |per )?(?:work ?)?(?:week|wk))?")


def calendar_columns(table: SheetTable) -> list[Column]:
    free = [column for column in table.having(None, Role.CALENDAR) if not column.use and column.filled]
    return [column for column in free if column.role or says(column.header, "calendar")]


def named_calendar(cell: Cell, column: Column, usual: Calendar, findings: Findings) -> Calendar | None:
    """The calendar that a cell describes, or None for the plan's own, which is `usual`."""
    text = cell.name.lower()
    if _ALWAYS.fullmatch(text) or (says(text, "elapsed_calendar") and text.replace(" ", "").isalpha()):
        return ELAPSED
    if is_nothing(text) or (says(text, "usual_calendar") and not re.search(r"[\d(]", text)):
        return None
    if text == "24 hours":
        findings.note("On the calendar '24 Hours' a day of a duration is 8 hours, as in MS Project", cell.address)
        return ELAPSED.replace(hours_per_day=8)
    days = _DAYS_A_WEEK.fullmatch(text)
    try:
        calendar = usual.replace(workdays=range(int(days[1])) if days else text)
    except MovcspError:
        remedy = f"Write its working days, such as Mon-Sat, 7 days or 24/7, or use {column.flag(Role.IGNORE)}."
        raise refusal(cell, f"The calendar {cell.quoted} is not known.", remedy) from None
    if days:
        findings.note("These calendars work from Monday on, and keep the project's holidays", cell.quoted)
    return None if calendar == usual else calendar


def is_elapsed(options: list[RowOption], layouts: dict[SheetTable, Layout], quantities: Quantities) -> bool:
    """Whether a task's durations are elapsed time. It is refused if only some are."""
    cells = [option.row[column] for option in options for column in layouts[option.row.table].columns]
    elapsed, working = ([cell for cell in cells if cell in kind] for kind in (quantities.elapsed, quantities.working))
    if elapsed and working:
        what = f"With {elapsed[0].quoted} and {working[0].quoted} one task mixes elapsed time and working time."
        raise refusal(working[0], what, "A task has one calendar, so write all of its durations alike.")
    return bool(elapsed)
