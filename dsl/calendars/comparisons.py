"""Conditions that compare a start, a finish or the makespan with a date."""

from datetime import date, datetime, timedelta
from typing import NamedTuple

from movcsp.dsl.calendars.calendar import Calendar
from movcsp.dsl.calendars.parsing import midnight, parse_date
from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.nodes import And, Expr, Not
from movcsp.dsl.project.tasks import Makespan, Time
from movcsp.front import Point
from movcsp.front.working_time import last_day


class Threshold(NamedTuple):
    """A date as one moment, and whether a time that is level with it in working time falls short of meeting it."""

    moment: datetime
    is_strict: bool


class DateBound(Expr):
    """A time is no later than a date, or no earlier. A day counts whole, and a `datetime` in working time."""

    is_condition = True

    def __init__(self, time: Time | Makespan, is_upper: bool, when: date) -> None:
        self.time = time
        self.is_upper = is_upper
        self.when = when
        self.name = f"{time.name} {'<=' if is_upper else '>='} {when}"
        self.leaves = (self,)

    def threshold(self, calendar: Calendar) -> Threshold:
        """Work that starts where a day's work ends starts on a later day, and work that finishes there does not."""
        if isinstance(self.when, datetime):
            return Threshold(self.when, False)
        time, begins = self.time, midnight(self.when)
        is_milestone = isinstance(time, Time) and not any(time.task.durations)
        is_start = isinstance(time, Time) and (time.task.milestone if is_milestone else time.edge) == "start"
        if self.is_upper:
            return Threshold(begins + timedelta(days=1), is_start)
        return Threshold(calendar.next_start(begins), False) if is_milestone else Threshold(begins, not is_start)

    def holds_at(self, point: Point) -> bool:
        """Whether the dates that a point shows meet the bound."""
        if point.finish_date is None or point.schedule is None:
            raise refusal(f"The point has no value for {self!r}.", "Use a front of the model that it belongs to.")
        start, finish = None, point.finish_date
        if isinstance(self.time, Time):
            item = point.schedule[self.time.task.index]
            start, finish = item.start_date, getattr(item, f"{self.time.edge}_date")
        shown = finish if isinstance(self.when, datetime) else last_day(finish, start)
        return shown <= self.when if self.is_upper else shown >= self.when


def compare_date(left: object, relation: str, right: object) -> Expr:
    """`left relation right`, where one side is a date, and the relation is "<=", "<", "==" or "!="."""
    is_upper = isinstance(right, date)
    time, when = (left, parse_date(right)) if is_upper else (right, parse_date(left))
    if not isinstance(time, Time | Makespan):
        remedy = "Compare a task's start or finish, or the makespan. In a sum, write project.time_of(date)."
        raise refusal(f"The date {when} is compared with {time!r}.", remedy)
    if relation == "<=":
        return DateBound(time, is_upper, when)
    if relation == "<" and isinstance(when, datetime):
        return Not(DateBound(time, not is_upper, when))
    if relation == "<":
        return DateBound(time, is_upper, when + timedelta(days=-1 if is_upper else 1))
    both = And(DateBound(time, True, when), DateBound(time, False, when))
    return both if relation == "==" else Not(both)
