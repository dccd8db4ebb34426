"""A calendar as a table, which turns moments into seconds of work and back."""

from bisect import bisect_left, bisect_right
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from movcsp.dsl.calendars.calendar import Calendar
from movcsp.dsl.calendars.parsing import midnight
from movcsp.errors import MovcspError
from movcsp.exact import Exact

DAY = 86_400  # seconds
FAR = 2**52  # seconds: later than any moment
_MOST_DAYS = 365_000


class Axis:
    """The working time of a calendar in a project's first `days`. Its methods take an int, or an array of them.

    A *position* is the number of seconds worked since the start. Before the start and after those days every second
    counts, so that all functions are total and never decrease.
    """

    def __init__(self, calendar: Calendar, start: datetime, days: int) -> None:
        first, offset = start.date(), (start - midnight(start)).seconds
        week, exceptions = calendar.plain_week, calendar.exceptions_between(first, first + timedelta(days))
        by_day = {(day - first).days: shifts for day, shifts in exceptions.items()}
        periods = [(-FAR, 0)]
        for day in range(days):
            base = day * DAY - offset
            shifts = by_day.get(day, week[(first.weekday() + day) % 7])
            periods += [(max(base + 60 * a, 0), base + 60 * b) for a, b in shifts if base + 60 * b > 0]
        periods.append((days * DAY - offset, FAR))
        self.periods = np.array(periods, dtype=np.int64)
        self._opens, self._closes = self.periods.T.copy()
        lengths = self._closes - self._opens
        self._worked = np.cumsum(lengths) - lengths - FAR  # the position at which each period opens
        self._offsets = self._opens - self._worked
        self._lists = self._opens.tolist(), self._closes.tolist(), self._worked.tolist(), self._offsets.tolist()

    def position(self, moment: Any) -> Any:
        """The work that can be done up to a moment."""
        if type(moment) is int:
            opens, closes, _, offsets = self._lists
            period = bisect_right(opens, moment, 1) - 1
            return min(moment, closes[period]) - offsets[period]
        periods = self._opens[1:].searchsorted(moment, "right")
        return np.minimum(moment, self._closes[periods]) - self._offsets[periods]

    def start(self, position: Any) -> Any:
        """The latest moment at a position: where work goes on."""
        if type(position) is int:
            return position + self._lists[3][bisect_right(self._lists[2], position, 1) - 1]
        return position + self._offsets[self._worked[1:].searchsorted(position, "right")]

    def finish(self, position: Any) -> Any:
        """The earliest moment at a position: where work stopped."""
        if type(position) is int:
            return position + self._lists[3][bisect_left(self._lists[2], position, 1) - 1]
        return position + self._offsets[self._worked[1:].searchsorted(position, "left")]

    def last_start_by(self, moment: Any) -> Any:
        """The greatest position whose `start` is no later than a moment."""
        return self.position(moment + 1) - 1

    def after(self, moment: Any, lag: int) -> Any:
        """The nearest moment that is a lag of work away, in either direction."""
        if not lag:
            return moment
        return (self.finish if lag > 0 else self.start)(self.position(moment) + lag)

    def before(self, moment: Any, lag: int) -> Any:
        """The latest moment that is no later than this one `after` the lag."""
        if not lag:
            return moment
        return self.start((self.position if lag > 0 else self.last_start_by)(moment) - lag)


def days_to_work(calendar: Calendar, start: datetime, seconds: Exact) -> int:
    """A number of days from the start within which so much work is done, and the next shift has begun."""
    week = calendar.plain_week
    weekly = 60 * sum(closes - opens for shifts in week for opens, closes in shifts)
    days = 0
    while True:
        exceptions = calendar.exceptions_between(start.date(), start.date() + timedelta(days))
        lost = 60 * sum(closes - opens for day in exceptions for opens, closes in week[day.weekday()])
        needed = checked_days(7 * ((max(seconds, 0) + lost) // weekly + 2))
        if needed <= days:
            return days
        days = needed


def checked_days(days: int) -> int:
    if days > _MOST_DAYS:
        remedy = "Check the durations and their unit, or give the project a horizon."
        raise MovcspError("The project may run for more than 1,000 years, which is too long for dates.", remedy=remedy)
    return days
