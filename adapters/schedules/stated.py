"""What the reader of a format hands on."""

from datetime import datetime
from fractions import Fraction
from typing import Literal, NamedTuple

from movcsp.adapters.plans.record import (
    PlanConstraint,
    PlanLink,
    PlanOption,
    PlanRecord,
    PlanTask,
    TaskDates,
    TaskProgress,
)
from movcsp.adapters.schedules import limits
from movcsp.adapters.schedules.caveats import Caveats
from movcsp.dsl import Calendar
from movcsp.errors import MovcspError
from movcsp.exact import Exact, simplest
from movcsp.network.links import link_ends


class SchedulingRules(NamedTuple):
    """Where the programs differ in how they schedule. The defaults are MS Project's.

    `out_of_sequence` is about work that started before its predecessors allowed. By retained logic the rest of it,
    and what follows it, waits for them. By progress override it does not. MS Project stores when it resumes.
    """

    out_of_sequence: Literal["retained logic", "progress override", "as stored"] = "as stored"
    lag_from_remaining_start: bool = False  # for a link from a started task's start; or else from its actual start
    late_tasks_use: Literal["total slack", "free slack"] = "total slack"  # the latter delays no other task


class StatedSchedule(NamedTuple):
    """A plan whose links and dates may still contradict each other and its progress, and the rules that settle that."""

    plan: PlanRecord
    rules: SchedulingRules


def in_days(hours: Exact, calendar: Calendar) -> Exact:
    """A duration or a lag counts days of the calendar that it runs on."""
    return simplest(Fraction(hours, calendar.hours_per_day)) if hours else 0


def finished_task(task: PlanTask, dates: TaskDates, spent: Exact, cost: Exact, calendar: Calendar) -> PlanTask:
    """Finished work lies where it happened, measured on the project's calendar, and holds no resources."""
    option = PlanOption(in_days(calendar.hours_between(*dates), calendar), cost, {})
    return task._replace(options=[option], progress=TaskProgress(*dates, spent), fixed=dates)


def lag_end(link: PlanLink, moment: datetime, calendar: Calendar) -> datetime:
    """When a link's lag is over, if it begins at this moment. `calendar` is the project's."""
    calendar = link.calendar or calendar
    return calendar.add(moment, link.lag * calendar.hours_per_day) if link.lag else moment


def note_cost_left_out(cost: Exact, whose: str, caveats: Caveats) -> None:
    if cost:
        caveats.add(f"The cost of {whose}, {float(cost):,.2f}, is in no total. --indirect-cost adds a cost by the day")


def link_as_date(link: PlanLink, before: TaskDates, calendar: Calendar) -> PlanConstraint:
    """What a link from a task that cannot move asks of its successor. `calendar` is the project's."""
    from_finish, to_finish = link_ends(link.kind)
    moment = before.finish if from_finish else before.start
    date = lag_end(link, moment, calendar)
    return PlanConstraint("finish" if to_finish else "start", ">=", date, link.place)


def check_task_count(count: int, file: str) -> None:
    if not count:
        raise MovcspError("The project has no tasks to schedule.", file)
    if count > limits.TASKS:
        raise MovcspError(f"The project has more tasks than the limit of {limits.TASKS:,}.", file)
