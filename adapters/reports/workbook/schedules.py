"""The sheets of schedules: one point with its Gantt chart, and all points in a list that can be filtered."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, gcd, lcm

from movcsp.adapters.reports import palette
from movcsp.adapters.reports.summary import describe_point, sampling_note
from movcsp.adapters.reports.tables import numbers, objective_columns, schedule_columns
from movcsp.adapters.reports.workbook.sheet import BODY, HEADER, HEADER_ROW, MAX_ROWS, Book, ReportSheet
from movcsp.front import Front, ScheduledTask

_CRITICAL = {"font_color": palette.CRITICAL}
_MAX_SLOTS = 60
_GANTT_WIDTH = 70  # in characters
_SLOTS_A_LABEL = 5


def add_schedule(book: Book, front: Front, row: int) -> None:
    schedule = (front[row].schedule or ())[:MAX_ROWS]
    title = f"Schedule of point {row + 1:,}: {describe_point(front, row)}"
    sheet = ReportSheet(
        book, "Schedule", title, "Critical tasks are red: they have no slack. Grey shows a task's slack."
    )
    columns = schedule_columns(front, schedule)
    sheet.table(columns, _critical_rows(schedule), _CRITICAL)
    sheet.cells.freeze_panes(HEADER_ROW + 1, 1)
    _draw_gantt(sheet, schedule, len(columns))


def add_all_schedules(book: Book, front: Front, rows: Sequence[int]) -> None:
    owners = [row for row in rows for _ in front[row].schedule or ()]
    tasks = [task for row in rows for task in front[row].schedule or ()]
    sentence = f"Filter on a point to see its schedule. {sampling_note(front, rows)}"
    sheet = ReportSheet(book, "All schedules", "Schedules of all points", sentence)
    columns = [numbers("Point", [row + 1 for row in owners])]
    columns += [column._replace(cells=[column.cells[row] for row in owners]) for column in objective_columns(front)[:1]]
    sheet.table(columns + schedule_columns(front, tasks), _critical_rows(tasks), _CRITICAL, filters=True)


def _critical_rows(tasks: Sequence[ScheduledTask]) -> set[int]:
    return {row for row, task in enumerate(tasks) if task.critical}


def _draw_gantt(sheet: ReportSheet, schedule: Sequence[ScheduledTask], left: int) -> None:
    """Bars of coloured cells, which stay beside their rows however long the list is."""
    step = _slot_length(schedule)
    end = max(task.finish + task.slack for task in schedule)
    slots = (round(end / step) // _SLOTS_A_LABEL + 1) * _SLOTS_A_LABEL
    sheet.cells.set_column(left, left + slots - 1, _GANTT_WIDTH / slots)
    scale = sheet.book.format({**HEADER, "align": "left", "left": 1, "left_color": "white"})
    for slot in range(0, slots, _SLOTS_A_LABEL):
        sheet.cells.merge_range(HEADER_ROW, left + slot, HEADER_ROW, left + slot + _SLOTS_A_LABEL - 1, "", scale)
        sheet.put(HEADER_ROW, left + slot, slot * step, scale)
    for row, task in enumerate(schedule, HEADER_ROW + 1):
        start, finish, latest = (round(time / step) for time in (task.start, task.finish, task.finish + task.slack))
        colour = palette.CRITICAL if task.critical else palette.TASK
        if task.start == task.finish:
            sheet.write(row, left + start, "◆", {**BODY, "font_color": colour, "font_size": 8})
            continue
        finish = max(finish, start + 1)
        for first, last, fill in ((start, finish, colour), (finish, latest, palette.SLACK)):
            bar = sheet.book.format({"bg_color": fill, "top": 5, "bottom": 5, "border_color": "white"})
            for slot in range(first, last):
                sheet.put(row, left + slot, None, bar)


def _slot_length(schedule: Sequence[ScheduledTask]) -> Fraction:
    """The time that a cell stands for: the plan's own grain, or the least multiple of it that fits."""
    times = {time for task in schedule for time in (task.start, task.finish, task.finish + task.slack)}
    grain = Fraction(gcd(*(time.numerator for time in times)) or 1, lcm(*(time.denominator for time in times)))
    return grain * max(ceil(max(times) / grain / _MAX_SLOTS), 1)
