"""A calendar's shifts as files state them, before they become a `Calendar`."""

import re
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from movcsp.adapters.schedules.fields import EXPORT_AGAIN, FileLine
from movcsp.dsl import Calendar
from movcsp.errors import MovcspError
from movcsp.exact import Exact

Shifts = tuple[tuple[int, int], ...]  # from and to, in minutes since midnight, in order and apart

_DAY = 24 * 60
_CLOCK = re.compile(r"(\d{1,2}):([0-5]\d)(?::[\d.]+)?(?:Z|[-+][\d:]+)? ?([AP]M)?", re.ASCII | re.IGNORECASE)


class WorkingHours(NamedTuple):
    """The shifts of each day of the week from Monday, and of the days that differ from those."""

    week: tuple[Shifts, ...]
    exceptions: dict[date, Shifts]

    def on(self, day: date) -> Shifts:
        return self.exceptions.get(day, self.week[day.weekday()])

    def shared_with(self, other: "WorkingHours") -> "WorkingHours":
        """The time in which both work."""
        days = {**self.exceptions, **other.exceptions}
        week = tuple(map(_overlap, self.week, other.week))
        return WorkingHours(week, {day: _overlap(self.on(day), other.on(day)) for day in days})


def five_days(shifts: Shifts) -> tuple[Shifts, ...]:
    return (*[shifts] * 5, (), ())


def as_calendar(hours: WorkingHours, hours_per_day: Exact, name: str, place: FileLine) -> Calendar:
    if not any(hours.week):
        raise MovcspError(f"The calendar '{name}' has no working day in its week.", place.where, "Give it one.")
    # An exception that changes nothing would make two equal calendars differ, and several calendars are slower.
    exceptions = {day: shifts for day, shifts in hours.exceptions.items() if shifts != hours.week[day.weekday()]}
    return Calendar(dict(enumerate(hours.week)), exceptions=exceptions, hours_per_day=hours_per_day, name=name)


def read_shifts(clock_times: Iterable[tuple[str, str]], place: FileLine) -> Shifts:
    """Shifts from pairs such as ("08:00", "12:00"). One that does not end after its start runs through midnight."""
    parts = []
    for opening, closing in clock_times:
        start, end = _minutes(opening, place) % _DAY, _minutes(closing, place)
        if start != end or start == 0:
            parts += [(start, end)] if start < end else [(start, _DAY), (0, end)]
    merged: list[tuple[int, int]] = []
    for start, end in sorted(parts):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        elif start < end:
            merged.append((start, end))
    return tuple(merged)


def _minutes(text: str, place: FileLine) -> int:
    if found := _CLOCK.fullmatch(text.strip()):
        hour = int(found[1]) % 12 + 12 * (found[3].upper() == "PM") if found[3] else int(found[1])
        if (minutes := hour * 60 + int(found[2])) <= _DAY:
            return minutes
    raise MovcspError(
        f"A shift starts or ends at {text[:20]!r}, which is not a time of day.", place.where, EXPORT_AGAIN
    )


def _overlap(one: Shifts, other: Shifts) -> Shifts:
    pairs = ((max(a, c), min(b, d)) for a, b in one for c, d in other)
    return tuple((start, end) for start, end in pairs if start < end)
