"""Reading a schedule file of any format, and checking the unchanged plan against it."""

import os
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from movcsp.adapters.plans.dating import GivenDates, with_dates
from movcsp.adapters.plans.record import PlanRecord, TaskDates
from movcsp.adapters.schedules import limits
from movcsp.adapters.schedules.caveats import Caveats
from movcsp.adapters.schedules.comparison import DateComparison, compare_dates
from movcsp.adapters.schedules.conversion import converted
from movcsp.adapters.schedules.formats import ScheduleFormat
from movcsp.adapters.schedules.mspdi.reading import read_mspdi
from movcsp.adapters.schedules.overloads import Overload, beyond_levelling, find_overloads
from movcsp.adapters.schedules.settling import settled
from movcsp.adapters.schedules.stated import StatedSchedule
from movcsp.adapters.schedules.unchanged_plan import of_remaining_work, unchanged_dates
from movcsp.adapters.schedules.wording import comparison_note, overload_note
from movcsp.adapters.schedules.xer.reading import read_xer
from movcsp.adapters.schedules.xml_tree import checked_xml
from movcsp.dsl import Project
from movcsp.errors import MovcspError
from movcsp.exact import exact_text
from movcsp.files import FilePath


class ScheduleReading(NamedTuple):
    """How a schedule file was understood."""

    format: ScheduleFormat
    unchanged: PlanRecord  # before options, levelling or anything else that the user asks for
    late_starts: dict[str, datetime]  # in that plan, of the tasks that are to be as late as possible
    dates: dict[str, TaskDates]  # ours for that plan
    comparison: DateComparison
    overloads: list[Overload]
    caveats: Caveats
    is_levelled: bool

    @property
    def notes(self) -> list[str]:
        overloaded = overload_note(self.overloads, level=self.is_levelled)
        return [comparison_note(self.comparison), *overloaded, *self.caveats.notes]


def read_schedule(
    path: FilePath,
    kind: ScheduleFormat,
    project: str | None = None,
    *,
    level: bool = False,
    given: GivenDates | None = None,
) -> tuple[PlanRecord, ScheduleReading]:
    """The plan in a file of this kind. With `level`, the capacities that it stores are enforced.

    The dates that are `given` change the plan after it has been compared with the file.
    """
    file, caveats = os.fspath(path), Caveats()
    stated = _stated(file, kind, project, caveats)
    used = {resource for task in stated.plan.tasks for resource in task.options[0].measures}
    stated.plan.stored_capacities = [row for row in stated.plan.stored_capacities if row.resource in used]
    stated.plan.source = Path(path)
    unchanged = settled(stated, caveats)
    dates, late = unchanged_dates(unchanged, stated.rules, caveats)
    comparison = compare_dates(unchanged, dates, caveats)
    overloads = find_overloads(unchanged, of_remaining_work(unchanged, dates))
    reading = ScheduleReading(kind, unchanged, late, dates, comparison, overloads, caveats, level)

    plan = unchanged
    if given and (given.start is not None or given.changes_calendar):
        caveats.add("The file's dates were compared before its calendars or its start were changed. Constraints stay")
        plan = settled(stated._replace(plan=with_dates(stated.plan, given)), caveats, with_delays=not level)
    elif level and any(task.delay for task in unchanged.tasks):
        plan = settled(stated, caveats, with_delays=False)
    if level and (unlimited := sorted(used.difference(row.resource for row in plan.stored_capacities))):
        caveats.add("The file stores no capacity for these resources, which --capacity can limit", *unlimited)
    if level and (needs := beyond_levelling(plan)):
        what = "Levelling cannot mend a task that alone needs more than the file's capacity. Give --capacity at least"
        caveats.add(what, *(f"{resource}={exact_text(units)}" for resource, units in needs.items()))
    if level and not used:
        caveats.add("--level has no effect, since no remaining work has a resource")
    capacities = list(plan.stored_capacities) if level else []
    return replace(
        plan, tasks=list(plan.tasks), links=list(plan.links), capacities=capacities, notes=reading.notes
    ), reading


def hold_late_tasks(project: Project, plan: PlanRecord, reading: ScheduleReading) -> None:
    """Put the tasks that are to be as late as possible on their dates, if the project is just the unchanged plan.

    In any other plan those dates could cost time. So nothing may be added to the project afterwards.
    """
    unchanged = reading.unchanged
    is_same = (plan.tasks, plan.links) == (unchanged.tasks, unchanged.links)
    is_on_same_dates = (project.start_date, project.calendar) == (unchanged.start_date, unchanged.calendar)
    if is_same and is_on_same_dates and not (plan.capacities or plan.objectives or project.sequential):
        for name, start in reading.late_starts.items():
            project.require(project[name].start >= start, where=project[name].where)


def _stated(file: str, kind: ScheduleFormat, project: str | None, caveats: Caveats) -> StatedSchedule:
    content = _content(file)
    if kind == "MS Project XML":
        return read_mspdi(checked_xml(content, file), file, caveats)
    if kind == "Primavera XER":
        return read_xer(content, file, project, caveats)
    if kind == "MS Project file":
        return read_mspdi(checked_xml(converted(content, kind, file), file), file, caveats, has_lines=False)
    return read_xer(converted(checked_xml(content, file), kind, file), file, project, caveats, has_lines=False)


def _content(file: str) -> bytes:
    try:
        if Path(file).stat().st_size > limits.FILE_BYTES:
            what = f"The file is larger than the limit of {limits.FILE_BYTES // 10**6} MB."
            raise MovcspError(what, file, "Export one project, without its baselines.")
        return Path(file).read_bytes()
    except OSError as error:
        raise MovcspError(f"The file cannot be read: {error.strerror}.", file) from None
