"""A Gantt chart of coloured cells, which stay beside their rows however long the list, and the resources under it."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor, gcd, lcm
from typing import NamedTuple

from movcsp.adapters.reports import palette
from movcsp.adapters.reports.resource_use import UsePeriod, UseProfile
from movcsp.adapters.reports.time_axis import TaskBar, TimeAxis
from movcsp.adapters.reports.workbook.sheet import BODY, HEADER, HEADER_ROW, Look, ReportSheet
from movcsp.front import Front, ScheduledTask

_MAX_SLOTS, _SLOTS_A_LABEL, _WIDTH = 60, 5, 70  # the width is in characters
_MAX_DATED_SLOTS, _DATED_WIDTH = 91, 100
_SLOTS_A_SHORT_DAY, _MOST_SHORT_DAYS = 8, 10
_MOST_LEVELS = 12  # rows of a resource's chart
_CHART_HEIGHT = 54  # in points


class _Slots(NamedTuple):
    """The chart's columns: each stands for `length` of the axis, and the first begins at `origin`."""

    left: int
    origin: int
    length: Fraction
    a_label: int
    labels: int

    def column(self, place: float) -> int:
        return self.left + round((place - self.origin) / self.length)

    @property
    def columns(self) -> range:
        return range(self.left, self.left + self.a_label * self.labels)


def draw_gantt(
    sheet: ReportSheet, front: Front, schedule: Sequence[ScheduledTask], shown: Sequence[UseProfile], left: int
) -> None:
    axis = TimeAxis(front.calendar)
    bars = axis.bars(schedule)
    slots = _time_slots(schedule, left) if front.calendar is None else _date_slots(axis, bars, left)
    _draw_scale(sheet, axis, slots)
    days_off = _columns_off(axis, slots)
    for row, (task, bar) in enumerate(zip(schedule, bars, strict=True), HEADER_ROW + 1):
        for column in days_off:
            sheet.write(row, column, None, {"bg_color": palette.DAY_OFF})
        _draw_task(sheet, row, task, bar, slots)
    row = HEADER_ROW + len(schedule) + 2
    for profile in shown:
        row = _draw_use(sheet, row, profile, axis, slots)


def _time_slots(schedule: Sequence[ScheduledTask], left: int) -> _Slots:
    """A cell stands for the plan's own grain, or the least multiple of it that fits."""
    times = {time for task in schedule for time in (task.start, task.finish, task.finish + task.slack)}
    grain = Fraction(gcd(*(time.numerator for time in times)) or 1, lcm(*(time.denominator for time in times)))
    length = grain * max(ceil(max(times) / grain / _MAX_SLOTS), 1)
    return _Slots(left, 0, length, _SLOTS_A_LABEL, round(max(times) / length) // _SLOTS_A_LABEL + 1)


def _date_slots(axis: TimeAxis, bars: Sequence[TaskBar], left: int) -> _Slots:
    """A cell stands for whole days, and the labels are Mondays. A very short plan has a label for each day."""
    first, last = floor(min(0, *(bar.start for bar in bars))), max(bar.latest for bar in bars)
    if last - first <= _MOST_SHORT_DAYS:
        length, a_label = Fraction(1, _SLOTS_A_SHORT_DAY), _SLOTS_A_SHORT_DAY
    else:
        first -= axis.day(first).weekday()
        length, a_label = Fraction(ceil((last - first) / _MAX_DATED_SLOTS)), 7
    return _Slots(left, first, length, a_label, round((last - first) / length) // a_label + 1)


def _draw_scale(sheet: ReportSheet, axis: TimeAxis, slots: _Slots) -> None:
    look = {**HEADER, "align": "left", "left": 1, "left_color": "white"}
    if axis.calendar is not None:
        look |= {"num_format": "d mmm yy", "font_size": 8, "shrink": True}
    scale, columns = sheet.book.format(look), slots.columns
    sheet.cells.set_column(columns[0], columns[-1], (_DATED_WIDTH if axis.calendar else _WIDTH) / len(columns))
    for column in columns[:: slots.a_label]:
        place = slots.origin + (column - slots.left) * slots.length
        sheet.cells.merge_range(HEADER_ROW, column, HEADER_ROW, column + slots.a_label - 1, "", scale)
        sheet.put(HEADER_ROW, column, place if axis.calendar is None else axis.day(float(place)), scale)


def _columns_off(axis: TimeAxis, slots: _Slots) -> list[int]:
    end = float(slots.origin + len(slots.columns) * slots.length)
    spans = axis.days_off(slots.origin, end) if slots.length <= 1 else []
    return [column for span in spans for column in range(*map(slots.column, span))]


def _draw_task(sheet: ReportSheet, row: int, task: ScheduledTask, bar: TaskBar, slots: _Slots) -> None:
    start, finish, latest = map(slots.column, bar)
    colour = palette.CRITICAL if task.critical else palette.TASK
    if task.waits_for and start > slots.left:
        sheet.write(row, start - 1, "►", {"font_color": palette.BOUND, "font_size": 8, "valign": "vcenter"})
    if bar.start == bar.finish:
        sheet.write(row, start, "◆", {**BODY, "font_color": colour, "font_size": 8})
        return
    finish = max(finish, start + 1)
    for first, last, fill in ((start, finish, colour), (finish, latest, palette.SLACK)):
        cell = sheet.book.format({"bg_color": fill, "top": 5, "bottom": 5, "border_color": "white"})
        for column in range(first, last):
            sheet.put(row, column, None, cell)


def _draw_use(sheet: ReportSheet, row: int, profile: UseProfile, axis: TimeAxis, slots: _Slots) -> int:
    """A stack of thin rows, with a line for the capacity. Gives the next free row."""
    is_whole = all(amount.denominator == 1 for each in profile.periods for amount in (each.use, each.capacity or 0))
    a_level = Fraction(ceil(Fraction(profile.top, _MOST_LEVELS))) if is_whole else Fraction(profile.top, _MOST_LEVELS)
    levels = ceil(profile.top / a_level)
    sheet.write(row, 0, profile.name, {"bold": True})
    sheet.write(row, slots.left, f"{profile.name}: {profile.caption()}", {"font_color": palette.MUTED, "font_size": 9})
    for line in range(row + 1, row + levels + 1):
        sheet.cells.set_row(line, _CHART_HEIGHT / levels)
    days_off = set(_columns_off(axis, slots))
    for column, period in _busiest(profile, axis, slots).items():
        used = ceil(period.use / a_level)
        limit = None if period.capacity is None else ceil(period.capacity / a_level)
        limit = min(limit or 0, used - 1) if period.is_over else limit  # so that rounding never hides an overload
        for level in range(levels + 1):
            if look := _level_look(level, used, limit, column in days_off):
                sheet.write(row + levels + 1 - level, column, None, look)
    return row + levels + 2


def _busiest(profile: UseProfile, axis: TimeAxis, slots: _Slots) -> dict[int, UsePeriod]:
    """For each column, the period in it that is overloaded or has the greatest use."""
    busiest: dict[int, UsePeriod] = {}
    for period, (first, last) in zip(profile.periods, pairwise(map(slots.column, profile.edges(axis))), strict=True):
        for column in range(first, max(last, first + 1)):
            busiest[column] = max(busiest.get(column, period), period, key=lambda each: (each.is_over, each.use))
    return busiest


def _level_look(level: int, used: int, limit: int | None, is_day_off: bool) -> Look:
    """Level 0 is the row under the chart, whose upper edge is the axis."""
    line = {"top": 2, "top_color": palette.INK} if level == limit else {}
    if level == 0:
        return line or {"top": 1, "top_color": palette.MUTED}
    fill = palette.CRITICAL if limit is not None and level > limit else palette.USE
    return line | ({"bg_color": palette.DAY_OFF if is_day_off else fill} if level <= used else {})
