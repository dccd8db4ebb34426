"""What puts a project on dates: its start, and the calendar of each task and lag."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import cached_property

from movcsp.dsl.analysis.domains import is_open
from movcsp.dsl.analysis.rewriting import conjuncts
from movcsp.dsl.calendars.axis import days_to_work
from movcsp.dsl.calendars.calendar import ELAPSED, Calendar
from movcsp.dsl.calendars.comparisons import DateBound
from movcsp.dsl.calendars.parsing import midnight
from movcsp.dsl.expressions.nodes import Expr, Not
from movcsp.dsl.project.tasks import Task, TaskLink
from movcsp.dsl.statement import Requirement
from movcsp.exact import Exact, simplest
from movcsp.front.working_time import WorkingTime

_UNITS = {
    "minute": ("minute", "min"),
    "hour": ("hour", "hr", "h"),
    "day": ("", "day", "d", "workday", "working day", "work day"),
    "week": ("week", "wk", "w"),
    "month": ("month", "mo", "mon"),
}
_SPARE_DAYS = 3660  # past the horizon, for which a front knows the holidays, so that a later due date is right too


@dataclass(frozen=True, eq=False)
class Dating:
    """A project's tasks and links with their calendars. `calendar` is the project's own."""

    first_day: date  # or the very moment
    calendar: Calendar
    time_unit: str
    tasks: Sequence[Task] = ()
    order: Sequence[int] = ()
    links: Sequence[tuple[TaskLink, Calendar]] = ()
    requirements: Sequence[Requirement] = ()
    is_sequential: bool = False

    @cached_property
    def start(self) -> datetime:
        """The time 0. On a plain date, it is the hour at which the first shift of any working day begins."""
        if isinstance(self.first_day, datetime):
            return self.first_day
        calendars = {self.calendar, *(task.calendar for task in self.tasks if task.calendar not in (None, ELAPSED))}
        days = [shifts for each in calendars if each for shifts in (*each.week, each.shifts_on(self.first_day))]
        return midnight(self.first_day) + timedelta(minutes=min(shifts[0][0] for shifts in days if shifts))

    @cached_property
    def unit_name(self) -> str | None:
        """The unit of durations, or None if the project's word for it is not known."""
        word = self.time_unit.casefold().strip().removesuffix("s")
        return next((unit for unit, words in _UNITS.items() if word in words), None)

    @cached_property
    def unit(self) -> Exact:
        """The seconds of work in one unit of the project's time."""
        return self.unit_on(self.calendar)

    @cached_property
    def calendars(self) -> list[Calendar]:
        """Those that decide dates, the project's first. A milestone has none, unless it waits for working time."""
        of_tasks = [self.calendar_of(task) for task in self.tasks if not is_instant(task)]
        return list(dict.fromkeys([self.calendar, *of_tasks, *(each for link, each in self.links if link.lag)]))

    @cached_property
    def required_dates(self) -> list[tuple[DateBound, bool]]:
        """The bounds that must hold, or must fail, in every solution."""
        return [pair for condition, _ in self.requirements for pair in _outright(condition)]

    def calendar_of(self, task: Task) -> Calendar:
        return task.calendar or self.calendar

    def unit_on(self, calendar: Calendar) -> Exact:
        """The seconds in one unit of a duration or a lag on a calendar. A month is 4 weeks, or 30 elapsed days."""
        day, days_a_week = 3600 * calendar.hours_per_day, sum(map(bool, calendar.week))
        days_a_month = 30 if days_a_week == 7 else 4 * days_a_week
        lengths = {"minute": 60, "hour": 3600, "day": day, "week": day * days_a_week, "month": day * days_a_month}
        return simplest(lengths[self.unit_name or "day"])

    def moment(self, when: datetime) -> int:
        return (when - self.start) // timedelta(seconds=1)

    def time_at(self, when: datetime) -> Exact:
        """The project's working time up to a moment."""
        return simplest(Fraction(3600 * self.calendar.hours_between(self.start, when)) / self.unit)

    def working_time(self, horizon: Exact) -> WorkingTime:
        """The project's calendar, as a front keeps it."""
        days = days_to_work(self.calendar, self.start, min(horizon * self.unit, 2**28)) + _SPARE_DAYS
        exceptions = self.calendar.exceptions_between(self.start.date(), self.start.date() + timedelta(days))
        return WorkingTime(self.start, simplest(Fraction(self.unit, 3600)), self.calendar.plain_week, exceptions)


def is_instant(task: Task) -> bool:
    """Whether a task is a milestone that happens at the very moment that drives it, in working time or not."""
    return not any(task.durations) and task.milestone != "start"


def as_date_bound(condition: Expr) -> tuple[DateBound, bool] | None:
    """The bound that a condition states or denies, and which of the two."""
    inner = condition.children[0] if isinstance(condition, Not) else condition
    return (inner, inner is condition) if isinstance(inner, DateBound) else None


def _outright(condition: Expr) -> Iterator[tuple[DateBound, bool]]:
    return filter(None, map(as_date_bound, conjuncts(condition) if is_open(condition) else ()))
