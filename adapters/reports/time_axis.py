"""The axis of a Gantt chart: working time, or for a plan with dates the days of the calendar."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from itertools import groupby
from math import ceil, floor
from typing import NamedTuple

from movcsp.front import Exact, ScheduledTask, WorkingTime

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")  # in any locale
_DAYS_A_TICK = (1, 2, 7, 14)
_MONTHS_A_TICK = (1, 2, 3, 6)
_DAYS_A_MONTH = 30.4
_MOST_DAYS_SHADED = 400  # in a longer chart, weekends are only stripes


class TaskBar(NamedTuple):
    """Where a task starts and finishes on the axis, and where its slack ends."""

    start: float
    finish: float
    latest: float


class TimeAxis:
    """With dates, a place is a count of days from the first. A day's work fills its width, so bars meet overnight."""

    def __init__(self, calendar: WorkingTime | None) -> None:
        self.calendar = calendar

    def place(self, worked: Exact, *, is_finish: bool = False) -> float:
        if self.calendar is None:
            return float(worked)
        return self.place_of_date(self.calendar.date_at(worked, is_finish=is_finish))

    def place_of_date(self, moment: datetime) -> float:
        assert self.calendar is not None
        return (moment.date() - self.day(0)).days + self.calendar.share_of_day(moment)

    def bars(self, schedule: Sequence[ScheduledTask]) -> list[TaskBar]:
        """Slack is drawn in the project's working time, though a task may count it on a calendar of its own."""
        end = max(task.finish for task in schedule)
        return [self._bar(task, end) for task in schedule]

    def _bar(self, task: ScheduledTask, end: Exact) -> TaskBar:
        if self.calendar is None or task.start_date is None or task.finish_date is None:
            start, finish = self.place(task.start), self.place(task.finish, is_finish=task.finish > task.start)
        else:
            start, finish = self.place_of_date(task.start_date), self.place_of_date(task.finish_date)
        latest = self.place(min(task.finish + task.slack, end), is_finish=True) if task.slack else finish
        return TaskBar(start, finish, max(finish, latest))

    def day(self, place: float) -> date:
        assert self.calendar is not None
        return self.calendar.start.date() + timedelta(floor(place))

    def worked_by_day(self, end: float) -> list[float]:
        """The working time at which each day begins, up to the day after `end`. The first may be below 0."""
        assert self.calendar is not None
        return [float(self.calendar.time_at(datetime.combine(self.day(day), time()))) for day in range(ceil(end) + 2)]

    def days_off(self, low: float, high: float) -> list[tuple[int, int]]:
        """Where each run of days without work begins and ends, if the chart is short enough to show them."""
        if (calendar := self.calendar) is None or high - low > _MOST_DAYS_SHADED:
            return []
        runs = groupby(range(floor(low), ceil(high)), lambda day: not calendar.shifts(self.day(day)))
        return [(days[0], days[-1] + 1) for is_off, run in runs if is_off and (days := list(run))]

    def date_ticks(self, low: float, high: float, most: int) -> list[tuple[int, str]]:
        """Days, Mondays, months or years: the finest of which there are at most so many."""
        ticks, year = [], None
        for place, names_day in self._tick_places(ceil(low), floor(high), max(most, 2)):
            day = self.day(place)
            words = [*([str(day.day)] * names_day), _MONTHS[day.month - 1], *([str(day.year)] * (day.year != year))]
            ticks.append((place, " ".join(words)))
            year = day.year
        return ticks

    def _tick_places(self, first: int, last: int, most: int) -> Iterator[tuple[int, bool]]:
        least, places = (last - first) / most, range(first, last + 1)
        if days := next((days for days in _DAYS_A_TICK if days >= least), None):
            monday = first + -self.day(first).weekday() % 7
            return ((place, True) for place in places if (place - monday) % days == 0)
        least /= _DAYS_A_MONTH
        months = next((months for months in _MONTHS_A_TICK if months >= least), 12 * ceil(least / 12))
        firsts = ((place, day) for place in places if (day := self.day(place)).day == 1)
        return ((place, False) for place, day in firsts if (12 * day.year + day.month - 1) % months == 0)
