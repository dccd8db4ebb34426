"""Our dates for the unchanged plan, against those that its file stores."""

from collections.abc import Mapping
from datetime import datetime
from fractions import Fraction
from graphlib import TopologicalSorter
from typing import NamedTuple

from movcsp.adapters.plans.record import PlanRecord, PlanTask, TaskDates
from movcsp.adapters.schedules.caveats import Caveats
from movcsp.dsl import Calendar
from movcsp.exact import Exact

_ROUNDING = Fraction(1, 60)  # of an hour: files store whole minutes


class DateDifference(NamedTuple):
    """A task whose dates are not the stored ones. `cause` is a clause, or empty if none is known."""

    task: str
    label: str
    ours: TaskDates
    stored: TaskDates
    cause: str


class DateComparison(NamedTuple):
    """`compared` counts the unfinished tasks with stored dates. The first difference does not follow from another."""

    compared: int
    differences: list[DateDifference]
    finish: datetime
    stored_finish: datetime | None


def compare_dates(plan: PlanRecord, dates: Mapping[str, TaskDates], caveats: Caveats) -> DateComparison:
    assert plan.calendar is not None
    tasks = {task.name: task for task in plan.tasks}
    predecessors: dict[str, list[str]] = {name: [] for name in tasks}
    for link in plan.links:
        predecessors[link.after].append(link.before)
    compared = 0
    first: dict[str, DateDifference] = {}
    following: dict[str, DateDifference] = {}
    for name in TopologicalSorter(predecessors).static_order():
        task, calendar = tasks[name], tasks[name].calendar or plan.calendar
        if task.stored is None or (task.progress and task.progress.finished):
            continue
        compared += 1
        if not _agree(dates[name], task.stored, calendar):
            before = next((each for each in predecessors[name] if each in first or each in following), None)
            cause = f"it follows {before}" if before else caveats.cause(name) or _cause(task, dates[name], calendar)
            (following if before else first)[name] = DateDifference(name, task.label, dates[name], task.stored, cause)
    differences = [each for kind in (first, following) for each in sorted(kind.values(), key=lambda each: each.ours)]
    stored_finish = max((task.stored.finish for task in plan.tasks if task.stored), default=None)
    return DateComparison(compared, differences, max(each.finish for each in dates.values()), stored_finish)


def _agree(ours: TaskDates, stored: TaskDates, calendar: Calendar) -> bool:
    """The same finish day, and both ends within a minute of working time."""
    apart = (calendar.hours_between(*pair) for pair in zip(ours, stored, strict=True) if pair[0] != pair[1])
    return ours.finish.date() == stored.finish.date() and all(map(_is_rounding, apart))


def _cause(task: PlanTask, ours: TaskDates, calendar: Calendar) -> str:
    """What the stored dates themselves show, for a task whose predecessors agree."""
    assert task.stored is not None
    late_start, late_finish = (calendar.hours_between(*pair) for pair in zip(ours, task.stored, strict=True))
    if _is_rounding(late_start) and _is_rounding(late_finish):
        return "that is the same moment in working time, to within a minute"
    if task.progress:
        return ""
    if not _is_rounding(late_finish - late_start):
        plain_week = Calendar(dict(enumerate(calendar.week)))
        if _is_rounding(plain_week.hours_between(*task.stored) - calendar.hours_between(*ours)):
            return "its stored dates ignore a holiday of its calendar, so the file may not have been recalculated"
        return "its stored dates do not span its duration on its calendar"
    if late_start < 0:
        return "it is stored earlier than its links and dates allow, so the file may not have been recalculated"
    return "it is stored later than any link or date asks, so the file may have been levelled, or not recalculated"


def _is_rounding(hours: Exact) -> bool:
    return -_ROUNDING <= hours <= _ROUNDING
