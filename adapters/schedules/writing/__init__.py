"""Writing one point of a front as a schedule file: a new one, or the file that the plan came from with its changes."""

from datetime import date
from typing import TYPE_CHECKING

from movcsp.adapters.reports.changes import featured_row
from movcsp.adapters.reports.writing import SCHEDULES, check_destination
from movcsp.adapters.schedules.origin import ScheduleOrigin
from movcsp.adapters.schedules.writing.changes import task_changes
from movcsp.adapters.schedules.writing.dated_plan import DatedPlan, dated_plan
from movcsp.adapters.schedules.writing.edited_mspdi import edited_mspdi
from movcsp.adapters.schedules.writing.edited_xer import edited_xer
from movcsp.adapters.schedules.writing.new_mspdi import new_mspdi
from movcsp.adapters.schedules.writing.new_xer import new_xer
from movcsp.adapters.schedules.xml_tree import checked_xml
from movcsp.dsl import Project
from movcsp.errors import MovcspError
from movcsp.files import FilePath, write_atomically

if TYPE_CHECKING:
    from movcsp.front import Front, Point

_FORMATS = {".xml": "MS Project XML", ".xer": "Primavera XER"}


def write_schedule(project: Project, front: "Front", path: FilePath, *, point: "Point | None" = None) -> list[str]:
    """Write one plan of a front for MS Project or Primavera P6.

    If the project was read from a file of the same kind, the result is that file with the plan's durations, costs and
    dates, and all else kept. Otherwise it is a new file with the calendars, links and resources. A task that waits for
    a crew is held at its date. The file is written whole or not at all, and never over an input.

    Args:
        project: The project that was solved.
        front: Its front.
        path: The file: .xml for MS Project, or .xer for P6.
        point: The plan to write. By default the recommended one, or else the first.

    Returns:
        Notes on what the file assumes or leaves out.

    Raises:
        MovcspError: The front has no schedule of this project, the suffix is unknown, or the file is an input or cannot
            be written.
    """
    suffix = check_destination(path, SCHEDULES, [*project.sources, *front.sources])
    chosen = front[featured_row(front, point)] if len(front) else None
    names = [task.name for task in project.tasks] if isinstance(project, Project) else None
    if not (chosen and chosen.schedule) or [row.task for row in chosen.schedule] != names:
        raise MovcspError("The front has no schedule of this project.", str(path), "Write a plan that was solved.")
    today, origin = date.today(), project._origin if isinstance(project._origin, ScheduleOrigin) else None
    plan = dated_plan(project, front, chosen, today)
    if origin and not origin.has_costs:
        plan = plan._replace(tasks=[task._replace(cost=0) for task in plan.tasks])
    notes = [] if project.start_date else [f"{path} starts on {plan.start:%Y-%m-%d}. --start-date sets another day."]
    if origin and origin.format == _FORMATS[suffix] and origin.describes(project):
        write_atomically(path, _edited(origin, plan))
        return notes
    write_atomically(path, new_mspdi(plan) if suffix == ".xml" else _encoded(new_xer(plan, today), path, notes))
    if origin:
        notes.append(f"{path} is a new file with the tasks, links, calendars and resources, but without the outline.")
    return notes


def _encoded(xer: str, path: FilePath, notes: list[str]) -> bytes:
    """P6 expects the code page of its machine, but no name may be lost."""
    try:
        return xer.encode("cp1252")
    except UnicodeEncodeError:
        notes.append(f"{path} is in UTF-8, since Windows-1252 lacks letters of its names. P6 may show those wrongly.")
        return xer.encode()


def _edited(origin: ScheduleOrigin, plan: DatedPlan) -> bytes:
    content, file = origin.content(), str(origin.plan.source)
    if not (changes := task_changes(origin, plan)):
        return content
    if origin.format == "Primavera XER":
        return edited_xer(content, file, plan, changes)
    return edited_mspdi(checked_xml(content, file), origin.plan, plan, changes)
