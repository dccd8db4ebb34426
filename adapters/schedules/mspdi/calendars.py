"""MS Project's calendars: base and derived ones, work weeks and exceptions."""

from datetime import date, timedelta
from typing import NamedTuple

from movcsp.adapters.schedules import limits
from movcsp.adapters.schedules.caveats import Caveats
from movcsp.adapters.schedules.fields import by_key
from movcsp.adapters.schedules.mspdi.recurrences import exception_days, rank
from movcsp.adapters.schedules.working_hours import Shifts, WorkingHours, as_calendar, five_days, read_shifts
from movcsp.adapters.schedules.xml_tree import Element
from movcsp.dsl import Calendar
from movcsp.errors import MovcspError
from movcsp.exact import Exact

_STANDARD_DAY = ((8 * 60, 12 * 60), (13 * 60, 17 * 60))
_NONE = ("", "-1")


class _Layers(NamedTuple):
    """A calendar's shifts. Exceptions overrule work weeks, which overrule the usual week."""

    week: tuple[Shifts, ...]
    work_weeks: dict[date, Shifts]
    exceptions: dict[date, Shifts]


_STANDARD = _Layers(five_days(_STANDARD_DAY), {}, {})


class MspdiCalendars:
    """The calendars of a file, each read when it is first needed."""

    def __init__(self, root: Element, hours_per_day: Exact, caveats: Caveats) -> None:
        self._elements = by_key(root.all("Calendars", "Calendar"), "UID")
        self._hours_per_day, self._caveats = hours_per_day, caveats
        self._layers: dict[str, _Layers] = {}
        self._calendars: dict[tuple[str, ...], Calendar] = {}
        self._days_covered = 0
        self._project_uid = root.text("CalendarUID")
        if self._project_uid not in self._elements:
            self._project_uid = next(iter(self._elements), "")
            used = "its first calendar" if self._elements else "Monday to Friday, 8:00 to 12:00 and 13:00 to 17:00"
            caveats.add(f"The file names no calendar for the project, which is taken to work on {used}")
        self.project = self._calendar(root, self._project_uid)

    def of_task(self, task: Element) -> Calendar:
        """The task's own calendar, or else the project's."""
        return self._calendar(task, self._uid(task) or self._project_uid)

    def of_assignment(self, task: Element, resource: Element) -> Calendar:
        """The resource's calendar, less the time in which any calendar of the task's own does not work."""
        own, resources = self._uid(task), self._uid(resource)
        if not resources or (own and task.flag("IgnoreResourceCalendar")):
            return self.of_task(task)
        if own and any(self._hours(own).shared_with(self._hours(resources)).week):
            return self._calendar(task, own, resources)
        return self._calendar(task, own or resources)

    def _uid(self, user: Element, field: str = "CalendarUID") -> str:
        uid = user.text(field)
        if uid not in self._elements and uid not in (*_NONE, "0"):
            self._caveats.add("Calendars that the file does not hold are replaced by the project's", f"UID {uid}")
        return uid if uid in self._elements else ""

    def _calendar(self, user: Element, *uids: str) -> Calendar:
        if uids not in self._calendars:
            hours = self._hours(uids[0]) if len(uids) == 1 else self._hours(uids[0]).shared_with(self._hours(uids[1]))
            source = self._elements.get(uids[0], user)
            self._count_days(len(hours.exceptions), source)
            self._calendars[uids] = as_calendar(hours, self._hours_per_day, source.text("Name"), source.place)
        return self._calendars[uids]

    def _hours(self, uid: str) -> WorkingHours:
        week, work_weeks, exceptions = self._resolved(uid)
        return WorkingHours(week, work_weeks | exceptions)

    def _resolved(self, uid: str, depth: int = 0) -> _Layers:
        if uid and uid not in self._layers:
            element = self._elements[uid]
            if depth > limits.OUTLINE_DEPTH:
                raise element.fault("BaseCalendarUID", "and the calendars are based on one another in a loop")
            base = "" if element.flag("IsBaseCalendar") else self._uid(element, "BaseCalendarUID")
            self._layers[uid] = self._read(element, self._resolved("" if base == uid else base, depth + 1))
        return self._layers.get(uid, _STANDARD)

    def _read(self, calendar: Element, base: _Layers) -> _Layers:
        days = calendar.all("WeekDays", "WeekDay")
        usual = _week(days)
        work_weeks: dict[date, Shifts] = {}
        for work_week in calendar.all("WorkWeeks", "WorkWeek"):
            week = _week(work_week.all("WeekDays", "WeekDay") + work_week.all("WeekDay"))
            work_weeks |= {day: week[day.weekday()] for day in self._days(work_week) if day.weekday() in week}
        exceptions: dict[date, Shifts] = {}
        for old_style in days:
            if old_style.text("DayType") == "0":
                exceptions |= dict.fromkeys(self._days(old_style), _shifts(old_style))
        for exception in sorted(calendar.all("Exceptions", "Exception"), key=rank):
            if span := self._days(exception):
                exceptions |= dict.fromkeys(exception_days(exception, span[0], span[-1]), _shifts(exception))
        return _Layers(
            tuple(usual.get(weekday, shifts) for weekday, shifts in enumerate(base.week)),
            base.work_weeks | work_weeks,
            base.exceptions | exceptions,
        )

    def _days(self, element: Element) -> list[date]:
        """All days of an element's TimePeriod."""
        for period in element.all("TimePeriod"):
            first, last = period.date("FromDate"), period.date("ToDate")
            if first and last:
                count = (last - first).days + 1  # a change of time zone leaves a day running from noon to noon
                self._count_days(max(count, 0), period)
                return [first.date() + timedelta(offset) for offset in range(count)]
        return []

    def _count_days(self, count: int, element: Element) -> None:
        self._days_covered += count
        if self._days_covered > limits.CALENDAR_DAYS:
            what = f"The calendars' exceptions cover more days than the limit of {limits.CALENDAR_DAYS:,}."
            raise MovcspError(what, element.place.where, "End the exceptions with the project.")


def _week(days: list[Element]) -> dict[int, Shifts]:
    """The shifts of the weekdays that are stated, where Monday is 0. In the file Sunday is 1."""
    stated = [(day.whole("DayType", range(8)), day) for day in days if day.text("DayWorking") or day.children]
    return {(number - 2) % 7: _shifts(day) for number, day in stated if number}


def _shifts(day: Element) -> Shifts:
    times = [(time.text("FromTime"), time.text("ToTime")) for time in day.all("WorkingTimes", "WorkingTime")]
    times = list(filter(all, times))
    if not day.flag("DayWorking", default=bool(times)):
        return ()
    return read_shifts(times, day.place) if times else _STANDARD_DAY
