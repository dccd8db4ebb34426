"""What a front keeps of its project's calendar: enough to turn a time into a date and back, after it is loaded too."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import cached_property

from movcsp.errors import MovcspError
from movcsp.exact import Exact, simplest

Shifts = tuple[tuple[int, int], ...]  # (from, to) in minutes after midnight, in order, up to 1440


@dataclass(frozen=True)
class WorkingTime:
    """The project's calendar. `start` is the time 0, and one unit of time is `unit_hours` of work.

    `week` has the shifts of Monday to Sunday, and `exceptions` those of the days that differ.
    """

    start: datetime
    unit_hours: Exact
    week: tuple[Shifts, ...]
    exceptions: Mapping[date, Shifts] = field(default_factory=dict)

    def shifts(self, day: date) -> Shifts:
        return self.exceptions.get(day, self.week[day.weekday()])

    def date_at(self, time_worked: Exact, *, is_finish: bool) -> datetime:
        """Where work pauses, a finish is the moment before the pause and a start the moment after it."""
        seconds = max(round(time_worked * self.unit_hours * 3600), 0) + self._seconds_into_day(self.start)
        is_finish = is_finish and time_worked > 0
        totals = self._worked_before_day
        while totals[-1] < seconds + (not is_finish):
            self._count_another_day()
        days = max((bisect_left if is_finish else bisect_right)(totals, seconds) - 1, 0)
        day, left = self.start.date() + timedelta(days), seconds - totals[days]
        for opens, closes in self.shifts(day):
            if left < 60 * (closes - opens) + is_finish:
                return datetime.combine(day, time()) + timedelta(minutes=opens, seconds=left)
            left -= 60 * (closes - opens)
        return self.start

    def time_at(self, moment: datetime) -> Exact:
        """The working time from the start to this moment, which must not lie on an earlier day."""
        days = (moment.date() - self.start.date()).days
        while len(self._worked_before_day) <= days:
            self._count_another_day()
        seconds = self._worked_before_day[days] + self._seconds_into_day(moment) - self._seconds_into_day(self.start)
        return simplest(Fraction(seconds, 3600) / self.unit_hours)

    def share_of_day(self, moment: datetime) -> float:
        """How much of its day's work is done by this moment. A day off is taken to have the week's usual hours."""
        shifts = self.shifts(moment.date()) or max(self.week, key=lambda shifts: bool(shifts) * self.week.count(shifts))
        whole = 60 * sum(closes - opens for opens, closes in shifts)
        return _seconds_worked(shifts, moment) / whole if whole else 0.0

    @cached_property
    def _worked_before_day(self) -> list[int]:
        """In seconds, for each day from the first. It grows as later days are asked for."""
        return [0]

    def _count_another_day(self) -> None:
        totals = self._worked_before_day
        if len(totals) > (date.max - self.start.date()).days:
            raise MovcspError("This time lies beyond the year 9999.", remedy="Check the durations and their unit.")
        shifts = self.shifts(self.start.date() + timedelta(len(totals) - 1))
        totals.append(totals[-1] + 60 * sum(closes - opens for opens, closes in shifts))

    def _seconds_into_day(self, moment: datetime) -> int:
        return _seconds_worked(self.shifts(moment.date()), moment)


def _seconds_worked(shifts: Shifts, moment: datetime) -> int:
    clock = 3600 * moment.hour + 60 * moment.minute + moment.second + round(moment.microsecond / 10**6)
    return sum(min(max(clock - 60 * opens, 0), 60 * (closes - opens)) for opens, closes in shifts)


def last_day(finish: datetime, start: datetime | None = None) -> date:
    """The day on which something finishes. Work that ends at midnight belongs to the day before."""
    return (finish - timedelta(seconds=finish != start and finish > datetime.min)).date()
