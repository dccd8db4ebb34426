"""One task of MS Project: its calendar, remaining duration, progress and cost."""

from datetime import datetime, timedelta
from fractions import Fraction

from movcsp.adapters.plans.record import PlanOption, PlanTask, TaskDates, TaskProgress
from movcsp.adapters.schedules.caveats import Caveats
from movcsp.adapters.schedules.mspdi.calendars import MspdiCalendars
from movcsp.adapters.schedules.mspdi.constraints import constraints, held_at, stored_dates
from movcsp.adapters.schedules.mspdi.resources import MspdiResources
from movcsp.adapters.schedules.mspdi.units import hours, hours_from_tenths, is_elapsed, money
from movcsp.adapters.schedules.resources import driving, uses
from movcsp.adapters.schedules.stated import finished_task, in_days
from movcsp.adapters.schedules.xml_tree import Element
from movcsp.dsl import ELAPSED, Calendar
from movcsp.exact import Exact

_FIXED_DURATION = "1"  # of Type


class MspdiTasks:
    """Reads the rows that are tasks."""

    def __init__(self, calendars: MspdiCalendars, resources: MspdiResources, start: datetime, caveats: Caveats) -> None:
        self._calendars, self._resources, self._start, self._caveats = calendars, resources, start, caveats

    def read(self, name: str, row: Element) -> PlanTask:
        stored = stored_dates(row)
        task = PlanTask(name, row.text("Name"), [], row.place, stored=stored, identity=row.text("UID"))
        calendar = ELAPSED if is_elapsed(row, "DurationFormat") else self._calendars.of_task(row)
        duration = self._duration(name, row, calendar)
        percent = min(max(row.number("PercentComplete"), 0), 100)
        started, finished = row.date("ActualStart"), row.date("ActualFinish")
        if stored and (percent or finished):  # other programs give only the percentage
            started, finished = started or stored.start, finished or (stored.finish if percent == 100 else None)
        remaining, resumes = duration, None
        if started := started or finished:
            remaining = hours(
                row, "RemainingDuration", row.checked_hours("Duration", duration * (1 - Fraction(percent, 100)))
            )
            stopped = calendar.add(started, max(duration - remaining, 0))
            resumes = row.date("Resume") or stopped
            spent = money(row, "ActualCost")
            if finished or (duration and not remaining):
                dates = TaskDates(started, max(finished or stopped, started))
                return finished_task(task, dates, spent, self._cost(row), self._calendars.project)
            task = task._replace(progress=TaskProgress(started, spent=spent), constraints=held_at(resumes, row.place))
            if calendar.hours_between(row.date("Stop") or stopped, resumes) > 0:
                self._caveats.add("Interrupted tasks resume no sooner than the file says, whatever is crashed", name)

        assignments = self._resources.assignments(row, resumes)
        follows_work = remaining and calendar is not ELAPSED and row.text("Type") != _FIXED_DURATION
        if follows_work and any(each.hours and each.calendar != calendar for each in assignments):
            driver = driving(name, assignments, resumes or (stored.start if stored else self._start), self._caveats)
            calendar, remaining = driver.calendar, driver.hours
        if row.flag("Manual") and stored:
            task, remaining = self._manual(task, stored, resumes or stored.start, calendar)
        else:
            remaining = self._with_splits(name, row, calendar, resumes or (stored and stored.start), remaining)
            dated = constraints(name, row, calendar, self._caveats, has_started=started is not None)
            delay = 0 if started else max(hours_from_tenths(row, "LevelingDelay"), 0)
            task = task._replace(constraints=task.constraints + dated, delay=timedelta(seconds=int(delay * 3600)))
        used = uses(name, assignments, remaining, self._caveats)
        return task._replace(
            options=[PlanOption(in_days(remaining, calendar), self._cost(row), used)], calendar=calendar
        )

    def _cost(self, row: Element) -> Exact:
        return money(row, "Cost") if row.text("Cost") else self._resources.cost(row)

    def _duration(self, name: str, row: Element, calendar: Calendar) -> Exact:
        if row.flag("IsSubproject"):
            self._caveats.add("Inserted projects are in other files, and count as one task each", name)
        if row.text("Duration") or row.flag("Milestone"):
            return hours(row, "Duration")
        if (stored := stored_dates(row)) is None:
            self._caveats.add("Tasks with neither a duration nor dates take no time", name)
            return 0
        self._caveats.add("Tasks without a duration last as long as their stored dates say", name)
        return row.checked_hours("Finish", max(calendar.hours_between(*stored), 0))

    def _manual(self, task: PlanTask, typed: TaskDates, start: datetime, calendar: Calendar) -> tuple[PlanTask, Exact]:
        """A task whose dates the planner typed, and its remaining hours."""
        self._caveats.add("Manually scheduled tasks keep their start, whatever is crashed before them", task.name)
        length = max(calendar.hours_between(start, typed.finish), 0)
        shown = calendar.next_start(start).date(), calendar.previous_finish(typed.finish).date()
        is_off_days = not length or shown != (start.date(), typed.finish.date())
        return task._replace(constraints=held_at(start, task.place), fixed=typed if is_off_days else None), length

    def _with_splits(self, name: str, row: Element, calendar: Calendar, start: datetime | None, length: Exact) -> Exact:
        """A duration leaves out the task's splits, which the file states as gaps in its assignments' contours."""
        if not (start and length and self._resources.is_contoured(row)):
            return length
        ends = [end for each in self._resources.rows(row) if (end := each.date("Finish"))]
        span = calendar.hours_between(start, max(ends, default=start))
        self._caveats.add("Splits and work contours count as even work from a task's start to its finish", name)
        return max(length, row.checked_hours("Finish", max(span, 0)))
