"""A front as an Excel workbook."""

import io

import xlsxwriter

from movcsp.adapters.reports.changes import featured_row, has_schedules
from movcsp.adapters.reports.tables import spread
from movcsp.adapters.reports.workbook.choices import add_changes, add_choices
from movcsp.adapters.reports.workbook.crews import add_crew_sizes
from movcsp.adapters.reports.workbook.overview import add_front, add_notes
from movcsp.adapters.reports.workbook.schedules import add_all_schedules, add_schedule
from movcsp.adapters.reports.workbook.sheet import Book
from movcsp.front import Front, Point

# Tasks times points on one sheet. Past these a workbook is slow to write and to open, so it details fewer points.
MAX_CHOICES = 400_000
MAX_SCHEDULED = 30_000
MAX_IF_PARTIAL = 30_000, 5_000  # the two above, for a run that was stopped and should end soon
_MAX_POINT_COLUMNS = 16_000  # Excel has 16,384


def front_workbook(front: Front, title: str, point: Point | None = None) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        book = Book(workbook)
        add_front(book, front, title)
        add_crew_sizes(book, front)
        if len(front) > 0:
            _add_details(book, front, featured_row(front, point))
        add_notes(book, front)
    return content.getvalue()


def _add_details(book: Book, front: Front, shown: int) -> None:
    variables = max(len(front[0].assignment), 1)
    choices, scheduled = MAX_IF_PARTIAL if front.status == "partial" else (MAX_CHOICES, MAX_SCHEDULED)
    rows = spread(len(front), min(choices // variables, _MAX_POINT_COLUMNS), [shown])
    add_choices(book, front, rows)
    if len({front[row].values for row in rows}) > 1:
        add_changes(book, front, rows)
    if has_schedules(front):
        add_schedule(book, front, shown)
        if len(front) > 1:
            fewer = spread(len(rows), scheduled // variables, [rows.index(shown)])
            add_all_schedules(book, front, [rows[index] for index in fewer])
