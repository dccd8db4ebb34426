"""What a plan changes in the schedule file that it was read from."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from fractions import Fraction
from typing import NamedTuple

from movcsp.adapters.plans.record import PlanTask
from movcsp.adapters.schedules.origin import ScheduleOrigin
from movcsp.adapters.schedules.writing.dated_plan import DatedPlan, DatedTask, waits
from movcsp.exact import Exact


class TaskChange(NamedTuple):
    """A task that is not done, as its file states it and as the plan has it."""

    old: PlanTask
    new: DatedTask
    old_hours: Exact
    added_cost: Exact
    allowed_start: datetime | None  # by its links and dates alone, if it starts later than that
    delay: timedelta  # the file's own levelling delay, if the plan keeps it

    @property
    def stretch(self) -> Exact:
        """The new remaining duration as a share of the old."""
        return Fraction(self.new.hours) / self.old_hours if self.old_hours else 1

    @property
    def has_new_dates(self) -> bool:
        return self.old.stored != (self.new.shown_start, self.new.finish)

    @property
    def is_held_anew(self) -> bool:
        """Whether it waits in a way that the file does not show yet."""
        return self.allowed_start is not None and (self.old.progress is None or self.has_new_dates)

    @property
    def is_crashed(self) -> bool:
        """Whether it has another option than the file's own."""
        is_restaffed = any(self.staffing(name) != 1 for name in self.new.uses)
        return self.new.hours != self.old_hours or bool(self.added_cost) or is_restaffed

    def staffing(self, resource: str) -> Exact:
        """The new use of a resource as a share of the old."""
        old: Mapping[str, Exact] = self.old.options[0].measures
        return (
            Fraction(self.new.uses[resource]) / old[resource] if old.get(resource) and resource in self.new.uses else 1
        )


def task_changes(origin: ScheduleOrigin, plan: DatedPlan) -> dict[str, TaskChange]:
    """By the tasks' keys in the file. It is empty for the unchanged plan, which leaves the file as it is."""
    waiting, tasks = waits(plan, plan.links, _stated(origin)), {task.name: task for task in plan.tasks}
    changes = {}
    for old in origin.plan.tasks:
        if old.can_change:
            new, option = tasks[old.name], old.options[0]
            hours = option.duration * new.calendar.hours_per_day
            added_cost, delay = (new.cost - option.cost) * origin.has_costs, old.delay * (not origin.is_levelled)
            changes[old.identity] = TaskChange(old, new, hours, added_cost, waiting.get(old.name), delay)
    is_changed = any(each.is_crashed or each.is_held_anew or each.delay != each.old.delay for each in changes.values())
    return changes if is_changed else {}


def _stated(origin: ScheduleOrigin) -> list[PlanTask]:
    """The tasks with the dates that hold them by themselves. P6 holds started work at the data date alone."""
    data_date = origin.plan.data_date
    if origin.format != "Primavera XER" or data_date is None:
        return origin.plan.tasks
    return [
        task._replace(constraints=tuple(each for each in task.constraints if each.date <= data_date))
        if task.progress
        else task
        for task in origin.plan.tasks
    ]
