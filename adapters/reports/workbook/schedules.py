"""The sheets of schedules: one point with its Gantt chart, and all points in a list that can be filtered."""

from collections.abc import Sequence

from movcsp.adapters.reports import palette
from movcsp.adapters.reports.resource_use import profiles, waiting_sentence
from movcsp.adapters.reports.summary import describe_point, sampling_note
from movcsp.adapters.reports.tables import numbers, objective_columns, schedule_columns
from movcsp.adapters.reports.workbook.crews import add_resources
from movcsp.adapters.reports.workbook.gantt import draw_gantt
from movcsp.adapters.reports.workbook.sheet import HEADER_ROW, MAX_ROWS, Book, ReportSheet
from movcsp.front import Front, ScheduledTask

_CRITICAL = {"font_color": palette.CRITICAL}
_MOST_CHARTS = 40  # of resources


def add_schedule(book: Book, front: Front, row: int) -> None:
    schedule = (front[row].schedule or ())[:MAX_ROWS]
    title = f"Schedule of point {row + 1:,}: {describe_point(front, row)}"
    sentence = "Critical tasks are red: they have no slack. Grey shows a task's slack."
    if waiting := waiting_sentence(schedule):
        sentence += f" ► {waiting}"
    sheet = ReportSheet(book, "Schedule", title, sentence)
    columns = schedule_columns(front, schedule, is_brief=True)
    sheet.table(columns, _critical_rows(schedule), _CRITICAL)
    sheet.cells.freeze_panes(HEADER_ROW + 1, 1)
    draw_gantt(sheet, front, schedule, profiles(front, front[row], _MOST_CHARTS), len(columns))
    if used := profiles(front, front[row]):
        add_resources(book, front, row, used)


def add_all_schedules(book: Book, front: Front, rows: Sequence[int]) -> None:
    owners = [row for row in rows for _ in front[row].schedule or ()]
    tasks = [task for row in rows for task in front[row].schedule or ()]
    sentence = f"Filter on a point to see its schedule. {sampling_note(front, rows)}"
    sheet = ReportSheet(book, "All schedules", "Schedules of all points", sentence)
    columns = [numbers("Point", [row + 1 for row in owners])]
    columns += [column.at(owners) for column in objective_columns(front)[:1]]
    sheet.table(columns + schedule_columns(front, tasks), _critical_rows(tasks), _CRITICAL, filters=True)


def _critical_rows(tasks: Sequence[ScheduledTask]) -> set[int]:
    return {row for row, task in enumerate(tasks) if task.critical}
