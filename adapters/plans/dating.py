"""The start date, the working days and the holidays that the user gives a plan."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from movcsp.adapters.plans.record import PlanRecord
from movcsp.dsl import Calendar
from movcsp.dsl.calendars.countries import is_country
from movcsp.dsl.calendars.parsing import midnight, parse_date
from movcsp.errors import MovcspError

_DAY_MINUTES = 24 * 60


class GivenDates(NamedTuple):
    """Each is None or empty if it is not given. `files` are those from which holidays were read."""

    start: date | None = None
    workdays: Any = None
    holidays: tuple[Any, ...] = ()
    files: tuple[Path, ...] = ()

    @property
    def changes_calendar(self) -> bool:
        return self.workdays is not None or bool(self.holidays)

    def calendar(self, usual: Calendar | None = None) -> Calendar:
        """A plan's calendar with the user's working days and holidays."""
        return (usual or Calendar()).replace(workdays=self.workdays, holidays=self.holidays)

    def check_start(self, has_start: bool) -> None:
        if self.changes_calendar and self.start is None and not has_start:
            what = "Working days and holidays need a start date, and the plan has none."
            raise MovcspError(what, remedy="Give --start-date, such as 2027-03-15.")


def given_dates(start_date: Any, workdays: Any, holidays: Any) -> GivenDates:
    """The arguments of `read_plan`, checked, with the dates of any files of holidays."""
    days: list[Any] = []
    files = []
    is_one = isinstance(holidays, str) or not isinstance(holidays, Iterable)
    for item in [] if holidays is None else [holidays] if is_one else holidays:
        if names_a_file(item):
            from movcsp.adapters.sheets.dates.holidays import read_holidays  # the sheets' reader is slow to import

            days += read_holidays(item)
            files.append(Path(item).resolve())
        else:
            days.append(item)
    start = None if start_date is None else parse_date(start_date, "The start date", "--start-date")
    for where, given in ("--workdays", GivenDates(workdays=workdays)), ("--holidays", GivenDates(holidays=tuple(days))):
        try:
            given.calendar()
        except MovcspError as error:
            raise MovcspError.of(problem._replace(where=where) for problem in error.problems) from None
    return GivenDates(start, workdays, tuple(days), tuple(files))


def names_a_file(holidays: object) -> bool:
    """Whether it is a path, or a text that is no list of dates and countries."""
    if not isinstance(holidays, str):
        return isinstance(holidays, os.PathLike)
    parts = [part.strip() for part in holidays.split(",")]
    return not all(is_country(part) or re.fullmatch(r"[\d\-./: T]*", part) for part in parts)


def first_moment(start: date, calendar: Calendar) -> datetime:
    """On a plain date, a project starts at the hour at which the calendar's working days do."""
    if isinstance(start, datetime):
        return start
    return midnight(start) + timedelta(minutes=min(shifts[0][0] for shifts in calendar.week if shifts))


def set_start(plan: PlanRecord, given: GivenDates) -> None:
    """Put a plan that has no dates of its own on the user's."""
    if given.start is None:
        return
    if plan.time_unit == "years":
        raise MovcspError("A plan in years cannot be put on dates.", "--start-date", "Give its durations in months.")
    if not plan.time_unit:
        plan.notes.append("The durations have no unit, and were read as days.")
        plan.time_unit = "days"
    plan.calendar = plan.calendar or given.calendar()
    plan.start_date = first_moment(given.start, plan.calendar)


def with_dates(plan: PlanRecord, given: GivenDates) -> PlanRecord:
    """A schedule that has its own dates, moved to the user's start and put on the user's working days.

    Other working days replace those of the project's calendar. Holidays are added to all but those that never stop.
    """

    @cache
    def changed(calendar: Calendar | None) -> Calendar | None:
        if calendar is None or (calendar != plan.calendar and set(calendar.week) == {((0, _DAY_MINUTES),)}):
            return calendar
        return given.calendar(calendar) if calendar == plan.calendar else calendar.replace(holidays=given.holidays)

    calendar = given.calendar(plan.calendar)
    tasks = [task._replace(calendar=changed(task.calendar)) for task in plan.tasks]
    links = [link._replace(calendar=changed(link.calendar)) for link in plan.links]
    dated = replace(plan, tasks=tasks, links=links, calendar=calendar)
    if given.start is None:
        return dated
    if started := next((task for task in plan.tasks if task.progress), None):
        what = f"The project cannot be moved to another start, since task '{started.name}' has begun."
        raise MovcspError(what, started.place.where, "Leave out --start-date.")
    old = {("start", ">=", moment) for moment in (plan.start_date, plan.data_date)}
    tasks = [task._replace(constraints=tuple(c for c in task.constraints if c[:3] not in old)) for task in tasks]
    return replace(dated, tasks=tasks, start_date=first_moment(given.start, calendar), data_date=None)
