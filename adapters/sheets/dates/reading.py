"""Giving the record of a plan the calendars and the date constraints of its sheets."""

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets.dates.constraints import ConstraintReader, constraint_columns
from movcsp.adapters.sheets.dates.task_calendars import calendar_columns, is_elapsed, named_calendar
from movcsp.adapters.sheets.grid import refusal
from movcsp.adapters.sheets.tables.table import SheetTable
from movcsp.adapters.sheets.tasks import SheetPlan
from movcsp.dsl import ELAPSED, Calendar


def add_dates(plan: SheetPlan, main: SheetTable, findings: Findings) -> None:
    """Without a start date nothing is added, and a note names the columns that need one."""
    if (calendar := plan.quantities.calendar) is None:
        for column in constraint_columns(main) + calendar_columns(main):
            findings.note("Calendars and date constraints are not enforced without --start-date", column.quoted)
            column.is_noted = True
        return
    plan.record.calendar = calendar
    _add_calendars(plan, main, calendar, findings)
    ConstraintReader(main, findings).read(plan.record, [*plan.entries, *plan.summaries], calendar)


def _add_calendars(plan: SheetPlan, main: SheetTable, usual: Calendar, findings: Findings) -> None:
    record, columns = plan.record, calendar_columns(main)[:1]
    for place, entry in enumerate(plan.entries):
        with findings:
            cells = [(row[column], column) for column in columns for row in entry.rows if row[column].text]
            named = [named_calendar(cell, column, usual, findings) for cell, column in cells]
            if len(set(named)) > 1:
                raise refusal(
                    cells[-1][0], f"The options of task '{entry.name}' differ in their calendars.", "Keep one."
                )
            elapsed = is_elapsed(plan.options[entry.name], plan.layouts, plan.quantities)
            record.tasks[place] = record.tasks[place]._replace(calendar=ELAPSED if elapsed else next(iter(named), None))
    for column in columns:
        column.use = "calendar"
    own = {task.name: task.calendar for task in record.tasks if task.calendar}
    # A share of a duration runs on the same calendar as that duration.
    record.links = [
        link._replace(calendar=own.get(link.before)) if link.is_percentage else link for link in record.links
    ]
    if columns and any(link.lag and not link.calendar and own.keys() & link[:2] for link in record.links):
        findings.note("Lags count on the project's calendar, also beside tasks that have their own.")
