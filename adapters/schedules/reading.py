"""Reading a schedule file of any format, and checking the unchanged plan against it."""

import os
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from movcsp.adapters.plans.builder import build_project
from movcsp.adapters.plans.record import PlanRecord, TaskDates
from movcsp.adapters.schedules import limits
from movcsp.adapters.schedules.caveats import Caveats
from movcsp.adapters.schedules.comparison import DateComparison, compare_dates
from movcsp.adapters.schedules.conversion import converted
from movcsp.adapters.schedules.formats import ScheduleFormat
from movcsp.adapters.schedules.mspdi.reading import read_mspdi
from movcsp.adapters.schedules.overloads import Overload, find_overloads
from movcsp.adapters.schedules.settling import settled
from movcsp.adapters.schedules.stated import StatedSchedule
from movcsp.adapters.schedules.wording import comparison_note, overload_note
from movcsp.adapters.schedules.xer.reading import read_xer
from movcsp.adapters.schedules.xml_tree import checked_xml
from movcsp.dsl.calendars.earliest import earliest_dates
from movcsp.errors import MovcspError
from movcsp.files import FilePath


class ScheduleReading(NamedTuple):
    """How a schedule file was understood. `dates` are ours for the unchanged plan, by task."""

    format: ScheduleFormat
    dates: dict[str, TaskDates]
    comparison: DateComparison
    overloads: list[Overload]
    caveats: Caveats
    is_levelled: bool

    @property
    def notes(self) -> list[str]:
        overloaded = overload_note(self.overloads, level=self.is_levelled)
        return [comparison_note(self.comparison), *overloaded, *self.caveats.notes]


def read_schedule(
    path: FilePath, kind: ScheduleFormat, project: str | None = None, *, level: bool = False
) -> tuple[PlanRecord, ScheduleReading]:
    """The plan in a file of this kind. With `level`, the capacities that it stores are enforced."""
    file, caveats = os.fspath(path), Caveats()
    try:
        stated = _stated(file, kind, project, caveats)
        plan = settled(stated, caveats)
        dates = _unchanged_dates(plan)
    except OverflowError:
        raise MovcspError("The plan runs past the year 9999.", file, "Check its durations and lags.") from None
    used = {resource for task in plan.tasks for resource in task.options[0].measures}
    plan.stored_capacities = [row for row in plan.stored_capacities if row.resource in used]
    overloads = find_overloads(plan, _of_remaining_work(plan, dates))
    reading = ScheduleReading(kind, dates, compare_dates(plan, dates, caveats), overloads, caveats, level)

    if level:
        if any(task.delay for task in plan.tasks):
            plan = replace(settled(stated, caveats, with_delays=False), stored_capacities=plan.stored_capacities)
        if unlimited := sorted(used.difference(row.resource for row in plan.stored_capacities)):
            caveats.add("The file stores no capacity for these resources, which --capacity can limit", *unlimited)
        if not used:
            caveats.add("--level has no effect, since no remaining work has a resource")
        plan.capacities = list(plan.stored_capacities)
    plan.notes = reading.notes
    plan.source = Path(path)
    return plan, reading


def _stated(file: str, kind: ScheduleFormat, project: str | None, caveats: Caveats) -> StatedSchedule:
    content = _content(file)
    if kind == "MS Project XML":
        return read_mspdi(checked_xml(content, file), file, caveats)
    if kind == "Primavera XER":
        return read_xer(content, file, project, caveats)
    if kind == "MS Project file":
        return read_mspdi(checked_xml(converted(content, kind, file), file), file, caveats, has_lines=False)
    checked_xml(content, file)
    return read_xer(converted(content, kind, file), file, project, caveats, has_lines=False)


def _content(file: str) -> bytes:
    try:
        if Path(file).stat().st_size > limits.FILE_BYTES:
            what = f"The file is larger than the limit of {limits.FILE_BYTES // 10**6} MB."
            raise MovcspError(what, file, "Export one project, without its baselines.")
        return Path(file).read_bytes()
    except OSError as error:
        raise MovcspError(f"The file cannot be read: {error.strerror}.", file) from None


def _unchanged_dates(plan: PlanRecord) -> dict[str, TaskDates]:
    """The dates that solving gives when nothing is crashed or levelled."""
    bare = [task._replace(options=[task.options[0]._replace(measures={})]) for task in plan.tasks]
    dates = earliest_dates(build_project(replace(plan, tasks=bare, stored_capacities=[])))
    return {task.name: TaskDates(*pair) for task, pair in zip(plan.tasks, dates, strict=True)}


def _of_remaining_work(plan: PlanRecord, dates: dict[str, TaskDates]) -> dict[str, TaskDates]:
    remaining = dict(dates)
    for task in plan.tasks:
        if task.progress and not task.progress.finished and (calendar := task.calendar or plan.calendar):
            finish = dates[task.name].finish
            remaining[task.name] = TaskDates(
                calendar.add(finish, -task.options[0].duration * calendar.hours_per_day), finish
            )
    return remaining
