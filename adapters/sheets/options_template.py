"""A workbook of a plan's tasks with their slack, in which to write the options that `--options` reads back."""

from dataclasses import replace
from datetime import datetime

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import PatternFill

from movcsp.adapters.plans.builder import build_project
from movcsp.adapters.plans.record import PlanRecord
from movcsp.adapters.sheets.template_parts import HEADER_ROW, add_help, begin_table
from movcsp.dsl.calendars.earliest import earliest_dates
from movcsp.dsl.calendars.slack import total_slacks
from movcsp.errors import MovcspError
from movcsp.exact import Exact
from movcsp.front.working_time import last_day

_OPTIONS = 3
_ANY_START = datetime(2001, 1, 1, 8)  # slack is worked out on dates, which a plan need not have
_TO_FILL = PatternFill("solid", fgColor="FFF8E1")
_HELP = (
    ("ID", "The task's ID in the plan. Do not change it. A row that is deleted leaves its task as it is."),
    ("Name", "Its name in the plan. Finished tasks, milestones and tasks with fixed dates are not listed."),
    (
        "Slack",
        "How long the task may slip before the project ends later. Tasks without slack come first, the longest at the "
        "top. Shortening another matters only once the project has gained as much time as that task has slack.",
    ),
    (
        "First option",
        "The duration and the cost that the plan has now. For work that has begun, they are the time that remains and "
        "the whole cost. Durations count the days of the task's own calendar.",
    ),
    (
        "Further options",
        "Each further pair is another way to do the task, such as with overtime. Write its whole cost. "
        "Leave the pairs that you do not need blank, and add columns for more.",
    ),
    (
        "Resources",
        "An option uses what the plan gives its task. To change that, add a column for each option with the "
        "resource's name, such as Fitters 1 and Fitters 2.",
    ),
    ("Solve it", "movcsp solve PLAN --options FILE lists the least cost of every finish date."),
)


def options_workbook(plan: PlanRecord) -> Workbook:
    """The tasks that can be shortened, those with the least slack first."""
    project = build_project(replace(plan, start_date=plan.start_date or _ANY_START, capacities=[]))
    rows = zip(plan.tasks, total_slacks(project), earliest_dates(project), strict=True)
    open_rows = [row for row in rows if row[0].can_change and any(option.duration for option in row[0].options)]
    if not open_rows:
        raise MovcspError("No task has work left that could be shortened.", str(plan.source or ""))
    open_rows.sort(key=lambda row: (row[1], -row[0].options[0].duration))

    unit = f" ({plan.time_unit})" if plan.time_unit else ""
    count = max(_OPTIONS, *(len(task.options) for task, *_ in open_rows))
    fixed = ["ID", "Name", f"Slack{unit}", *(["Start", "Finish"] if plan.start_date else [])]
    headers = [*fixed, *(header for n in range(1, count + 1) for header in (f"Duration {n}{unit}", f"Cost {n}"))]
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = "Options"
    begin_table(
        sheet, "Options", "Fill in the yellow cells where there is a faster way. See the Help sheet.", headers, 2
    )
    sheet.column_dimensions["A"].width = min(max(len(task.name) for task, *_ in open_rows) + 4, 30)
    sheet.column_dimensions["B"].width = 50
    for number, (task, slack, (start, finish)) in enumerate(open_rows, HEADER_ROW + 1):
        for column, text in enumerate((task.name, task.label), 1):
            cell = sheet.cell(number, column, ILLEGAL_CHARACTERS_RE.sub(" ", text) or None)
            cell.data_type, cell.number_format = "s", "@"  # a name that begins with = is no formula
        days = [start.date(), last_day(finish, start)] if plan.start_date else []
        amounts = [_number(amount) for option in task.options for amount in option[:2]]
        for column, value in enumerate([round(float(slack), 2), *days, *amounts], 3):
            sheet.cell(number, column, value)
        for column in range(len(fixed) + len(amounts) + 1, len(headers) + 1):
            sheet.cell(number, column).fill = _TO_FILL
    add_help(book, "How to fill in the options", _HELP)
    return book


def _number(amount: Exact) -> int | float:
    return amount if isinstance(amount, int) else float(amount)
