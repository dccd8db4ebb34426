"""Dates, weekdays and working hours, as users write them."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from numbers import Integral
from typing import Any

from movcsp.dsl.expressions.call_sites import refusal
from movcsp.front.working_time import Shifts

DAY_MINUTES = 24 * 60
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?")
_CLOCK = re.compile(r"(\d\d?)(?::([0-5]\d))?")
_DASH = re.compile(r"\s*(?:[-–]|\.\.)\s*")
_YEARS = range(1900, 9000)
_LONGEST_RANGE = 36_600  # days


def parse_date(given: Any, what: str = "The date", where: str = "") -> date:
    """A `date`, or a `datetime` to the second if a time of day was given. Text must be ISO 8601, without a zone."""
    found = given
    if isinstance(given, str) and _ISO.fullmatch(text := given.strip()):
        try:
            found = date.fromisoformat(text) if len(text) == 10 else datetime.fromisoformat(text)
        except ValueError:
            raise refusal(f"{what} is {given!r}, which does not exist.", "Write year-month-day.", where) from None
    if not isinstance(found, date) or found != found:  # pandas' NaT is a datetime that equals nothing
        raise refusal(f"{what} is {given!r}, which is not a date.", "Write it as 2027-03-15.", where)
    if found.year not in _YEARS:
        raise refusal(f"{what} is {found}.", f"Give a year from {_YEARS[0]} to {_YEARS[-1]}.", where)
    if not isinstance(found, datetime):
        return found
    if found.tzinfo is not None:
        raise refusal(f"{what} is {found}, with a time zone.", "Give the site's local time, without one.", where)
    return datetime(*found.timetuple()[:6])


def parse_moment(given: Any, what: str, where: str = "") -> datetime | None:
    """A `datetime`, for which a plain date stands for its beginning; None for None."""
    found = None if given is None else parse_date(given, what, where)
    return found if found is None or isinstance(found, datetime) else midnight(found)


def parse_days(given: Any, what: str) -> list[date]:
    """One day, or those of a range such as "2027-12-24..2027-12-31", with both its ends."""
    ends = given.split("..", 1) if isinstance(given, str) else [given]
    first, last = (midnight(parse_date(end, what)).date() for end in (ends[0], ends[-1]))
    if not 0 <= (last - first).days <= _LONGEST_RANGE:
        raise refusal(f"{what} runs from {first} to {last}.", "Put the earlier day first, at most 100 years before.")
    return [first + timedelta(days) for days in range((last - first).days + 1)]


def midnight(day: date) -> datetime:
    """The moment at which a day begins."""
    return datetime(day.year, day.month, day.day)


def parse_weekdays(given: Any) -> list[int]:
    """Days such as "Mon,Wed-Fri" or "Sun-Thu", or a list of such texts or of numbers. Monday is 0."""
    days: list[int] = []
    for item in listed(given):
        ends = _DASH.split(item, 1) if isinstance(item, str) else [item]
        first, last = _weekday(ends[0]), _weekday(ends[-1])
        days += [(first + offset) % 7 for offset in range((last - first) % 7 + 1)]
    return days


def parse_shifts(given: Any) -> Shifts:
    """Hours such as "08:00-12:00,13:00-17:00", or pairs of times or minutes. A night shift ends after minute 1440."""
    shifts = []
    for item in () if given is None else listed(given):
        ends = _DASH.split(item) if isinstance(item, str) else item
        if not isinstance(ends, list | tuple) or len(ends) != 2:
            raise refusal(f"The working hours {item!r} are no shift.", 'Write them as "08:00-12:00,13:00-17:00".')
        opens, closes = map(_minute, ends)
        if opens == DAY_MINUTES or (opens == closes != 0):
            raise refusal(f"The shift {item!r} has no length.", 'For a whole day, write "00:00-24:00".')
        shifts.append((opens, closes if closes > opens else closes + DAY_MINUTES))
    shifts.sort()
    if any(later[0] < earlier[1] for earlier, later in pairwise(shifts)):
        raise refusal(f"The shifts {given!r} overlap.", "Give each hour once.")
    return merged(shifts)


def merged(shifts: Iterable[tuple[int, int]]) -> Shifts:
    """The same working time, in order, in shifts that do not touch."""
    joined: list[tuple[int, int]] = []
    for opens, closes in sorted(shifts):
        if joined and opens <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(joined[-1][1], closes)
        else:
            joined.append((opens, closes))
    return tuple(joined)


def listed(given: Any) -> list[Any]:
    """The items of a list, or of a text with commas."""
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    parts = [part for item in items for part in (map(str.strip, item.split(",")) if isinstance(item, str) else [item])]
    return [part for part in parts if not isinstance(part, str) or part]


def _weekday(given: Any) -> int:
    if isinstance(given, Integral) and 0 <= int(given) < 7:
        return int(given)
    for number, name in enumerate(WEEKDAYS):
        if isinstance(given, str) and len(given) > 1 and name.startswith(given.casefold()):
            return number
    raise refusal(f"There is no weekday {given!r}.", 'Write the working days as "Mon-Sat" or "Mon,Wed-Fri".')


def _minute(given: Any) -> int:
    minute = given
    if isinstance(given, time):
        minute = 60 * given.hour + given.minute
    elif isinstance(given, str) and (clock := _CLOCK.fullmatch(given.strip())):
        minute = 60 * int(clock[1]) + int(clock[2] or 0)
    if not isinstance(minute, Integral) or not 0 <= int(minute) <= DAY_MINUTES:
        raise refusal(f"There is no time of day {given!r}.", 'Write it as "08:30", up to "24:00".')
    return int(minute)
