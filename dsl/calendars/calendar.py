"""When work is done: a working week, and the days that differ from it."""

import copy
from collections.abc import Iterator, Mapping
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

from movcsp.dsl.calendars.countries import is_country, public_holidays
from movcsp.dsl.calendars.parsing import DAY_MINUTES, listed, merged, midnight, parse_days, parse_shifts, parse_weekdays
from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.numbers import exact
from movcsp.exact import Exact, exact_text, simplest
from movcsp.front.working_time import Shifts

_DAY, _SECOND = timedelta(days=1), timedelta(seconds=1)
_OFFICE_HOURS = "08:00-12:00,13:00-17:00"


class Calendar:
    """A working week with its shifts, and the holidays and other days that differ. It never changes.

    Calendars are equal if all but their names is.

    Args:
        workdays: Days such as "Mon-Sat", "Sun-Thu" or "Mon,Wed-Fri", or a dict from such days to their own hours.
        hours: The shifts of a working day, as text or as pairs of times or of minutes after midnight. A shift such as
            "22:00-06:00" runs into the next day, and belongs to the day on which it starts.
        holidays: Days off: dates, ISO texts, ranges such as "2027-12-24..2027-12-31", or the code of a country such as
            "US" or "DE-BY", which needs the extra `holidays`. Give a list, or a text with commas.
        exceptions: Other hours for some dates or ranges, such as a Saturday that is worked. They overrule holidays.
        hours_per_day: The hours in a day of a duration or a lag. By default, those of the week's commonest working day.
        name: What it is called in messages.

    Attributes:
        name: As given.
        hours_per_day: As given, or as worked out.
        week: The shifts of Monday to Sunday, each as minutes after midnight.

    Raises:
        MovcspError: If a day, a time or a country is unknown, shifts overlap, or the week has no working time.

    Example:
        >>> site = Calendar("Mon-Sat", "07:00-17:00", holidays=["2027-03-17"])
        >>> project = Project(start_date="2027-03-15", calendar=site)
        >>> dig = project.task("dig", [(5, 100)])
        >>> print(project.solve()[0].finish_date)
        2027-03-20 17:00:00
    """

    def __init__(
        self,
        workdays: Any = "Mon-Fri",
        hours: Any = _OFFICE_HOURS,
        *,
        holidays: Any = (),
        exceptions: Mapping[Any, Any] | None = None,
        hours_per_day: Any = None,
        name: str = "",
    ) -> None:
        self.name = str(name)
        self._countries: frozenset[str] = frozenset()
        self._exceptions: dict[date, Shifts] = {}
        if not isinstance(exceptions, Mapping | None):
            raise refusal(f"The exceptions are {exceptions!r}.", 'Give a dict such as {"2027-03-20": "08:00-12:00"}.')
        for days, shifts in (exceptions or {}).items():
            self._exceptions |= dict.fromkeys(parse_days(days, "An exception"), parse_shifts(shifts))
        self._add_holidays(holidays)
        self.week = _week(workdays, hours)
        self.hours_per_day = _day_length(hours_per_day, self.week)

    def replace(
        self, *, workdays: Any = None, hours: Any = None, holidays: Any = (), hours_per_day: Any = None
    ) -> Self:
        """Make a calendar that differs from this one in what is given.

        Args:
            workdays: Other working days. One that is new has the hours of the commonest working day.
            hours: Other shifts for all working days.
            holidays: Further days off.
            hours_per_day: Another length of a day. By default it changes only with `hours`.

        Returns:
            The new calendar.

        Raises:
            MovcspError: As for a new calendar.
        """
        twin = copy.copy(self)
        vars(twin).pop("_key", None)
        twin._add_holidays(holidays)
        if isinstance(workdays, Mapping):
            twin.week = _week(workdays, None)
        else:
            days = [day for day in range(7) if self.week[day]] if workdays is None else parse_weekdays(workdays)
            usual = _commonest(self.week) if hours is None else parse_shifts(hours)
            kept = self.week if hours is None else ((),) * 7
            twin.week = _checked(tuple((kept[day] or usual) if day in days else () for day in range(7)))
        if hours is not None or hours_per_day is not None:
            twin.hours_per_day = _day_length(hours_per_day, twin.week)
        return twin

    def shifts_on(self, day: date) -> Shifts:
        """The working time within one day.

        Args:
            day: The date.

        Returns:
            Pairs of minutes after midnight, in order. They include the end of a night shift from the day before.
        """
        return _within_day(self._starting_on(day - _DAY), self._starting_on(day))

    @property
    def plain_week(self) -> tuple[Shifts, ...]:
        """The week with each night shift cut in two at midnight, as `shifts_on` gives it."""
        return tuple(_within_day(self.week[day - 1], self.week[day]) for day in range(7))

    def exceptions_between(self, first: date, last: date) -> dict[date, Shifts]:
        """The days that differ from the usual week, a country's holidays included.

        Args:
            first: The first day to look at.
            last: The last day to look at.

        Returns:
            Those days in order, each with its `shifts_on`.
        """
        years = range(max(first.year - 1, 1900), min(last.year, 2100) + 1)
        odd = {*self._exceptions, *(day for c in self._countries for y in years for day in public_holidays(c, y))}
        days = sorted(day for day in odd | {day + _DAY for day in odd} if first <= day <= last)
        week = self.plain_week
        return {day: shifts for day in days if (shifts := self.shifts_on(day)) != week[day.weekday()]}

    def add(self, moment: datetime, hours: Any) -> datetime:
        """Move through working time.

        Args:
            moment: Where to begin.
            hours: The working hours to go on by, or if negative to go back by.

        Returns:
            The nearest moment that is so much work away, to the second.
        """
        seconds = round(exact(hours, "The hours") * 3600)
        left, sign = abs(seconds) * _SECOND, 1 if seconds >= 0 else -1
        for near, far in self._periods(moment, sign) if seconds else ():
            if abs(far - near) >= left:
                return near + sign * left
            left -= abs(far - near)
        return moment

    def hours_between(self, first: datetime, last: datetime) -> Exact:
        """Measure working time.

        Args:
            first: One moment.
            last: Another.

        Returns:
            The working hours from the one to the other, which are negative if `last` is the earlier.
        """
        if last < first:
            return -self.hours_between(last, first)
        worked = timedelta()
        for opens, closes in self._periods(first, 1):
            if opens >= last:
                break
            worked += min(closes, last) - opens
        return simplest(Fraction(worked // _SECOND, 3600))

    def next_start(self, moment: datetime) -> datetime:
        """Find when work can begin.

        Args:
            moment: Any moment.

        Returns:
            That moment if work goes on after it, and otherwise the start of the next shift.
        """
        return next(self._periods(moment, 1))[0]

    def previous_finish(self, moment: datetime) -> datetime:
        """Find when work was last done.

        Args:
            moment: Any moment.

        Returns:
            That moment if work went on up to it, and otherwise the end of the last shift.
        """
        return next(self._periods(moment, -1))[0]

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Calendar) and self._key == other._key)

    def __hash__(self) -> int:
        return hash((self.week, self.hours_per_day, len(self._exceptions)))

    def __repr__(self) -> str:
        days = sum(map(bool, self.week))
        return f"<{f'Calendar {self.name}'.strip()}: {days} days a week, {exact_text(self.hours_per_day)} hours a day>"

    @cached_property
    def _key(self) -> tuple[Any, ...]:
        return self.week, self.hours_per_day, self._countries, self._exceptions

    def _add_holidays(self, holidays: Any) -> None:
        items = [] if holidays is None else listed(holidays)
        self._countries |= {item.upper() for item in items if is_country(item)}
        for code in self._countries:
            public_holidays(code, 2025)  # an unknown code is refused now, where it was written
        days = [day for item in items if not is_country(item) for day in parse_days(item, "A holiday")]
        self._exceptions = {**dict.fromkeys(days, ()), **self._exceptions}

    def _starting_on(self, day: date) -> Shifts:
        if day in self._exceptions:
            return self._exceptions[day]
        is_holiday = self._countries and any(day in public_holidays(code, day.year) for code in self._countries)
        return () if is_holiday else self.week[day.weekday()]

    def _periods(self, moment: datetime, sign: int) -> Iterator[tuple[datetime, datetime]]:
        """The shifts after a moment, or before it, each with its nearer end first."""
        day = midnight(moment)
        while 1 < day.year < 9999:
            for shift in self.shifts_on(day.date())[::sign]:
                near, far = (day + timedelta(minutes=minute) for minute in shift[::sign])
                if sign * (far - moment) > timedelta():
                    yield (max if sign > 0 else min)(near, moment), far
            day += sign * _DAY
        raise refusal("The working time runs past the years 2 to 9998.", "Check the durations and their unit.")


def checked_calendar(given: Any, where: str = "") -> Calendar | None:
    if not isinstance(given, Calendar | None):
        raise refusal(f"The calendar is {given!r}.", 'Give one such as Calendar("Mon-Sat"), or ELAPSED.', where)
    return given


def _week(workdays: Any, hours: Any) -> tuple[Shifts, ...]:
    pairs = workdays.items() if isinstance(workdays, Mapping) else [(workdays, hours)]
    shifts = {day: parse_shifts(own) for days, own in pairs for day in parse_weekdays(days)}
    return _checked(tuple(shifts.get(day, ()) for day in range(7)))


def _checked(week: tuple[Shifts, ...]) -> tuple[Shifts, ...]:
    if not any(week):
        raise refusal("The calendar's week has no working time.", "Give it at least one working day, with hours.")
    return week


def _commonest(week: tuple[Shifts, ...]) -> Shifts:
    return max(filter(None, week), key=week.count)


def _day_length(given: Any, week: tuple[Shifts, ...]) -> Exact:
    if given is None:
        return simplest(Fraction(sum(closes - opens for opens, closes in _commonest(week)), 60))
    if not 0 < (hours := exact(given, "The hours per day")) <= 24:
        raise refusal(f"A day has {exact_text(hours)} hours.", "Give more than 0, and at most 24.")
    return hours


def _within_day(before: Shifts, own: Shifts) -> Shifts:
    if all(not shifts or shifts[-1][1] <= DAY_MINUTES for shifts in (before, own)):
        return own
    carried = [(0, closes - DAY_MINUTES) for _, closes in before if closes > DAY_MINUTES]
    return merged([*carried, *((opens, min(closes, DAY_MINUTES)) for opens, closes in own)])


STANDARD = Calendar(name="Standard")
ELAPSED = Calendar("Mon-Sun", "00:00-24:00", name="Elapsed")
ELAPSED.__doc__ = "The calendar that always works, for durations and lags in elapsed time. Its day has 24 hours."
