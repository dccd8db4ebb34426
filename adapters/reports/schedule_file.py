"""How a schedule file was understood: its dates against ours, its overloads, and all that was not modelled."""

from textwrap import wrap
from typing import TYPE_CHECKING, Any

from movcsp.adapters.plans.findings import listing
from movcsp.adapters.reports.fixed_width import table_lines
from movcsp.adapters.reports.tables import ReportColumn, numbers
from movcsp.adapters.reports.text import printable
from movcsp.adapters.reports.wording import counted
from movcsp.adapters.schedules.wording import comparison_note, moment_text

if TYPE_CHECKING:
    from movcsp.adapters.plans.record import PlanRecord
    from movcsp.adapters.schedules.reading import ScheduleReading

_LINE_WIDTH = 120


def schedule_line(plan: "PlanRecord", reading: "ScheduleReading") -> str:
    """Such as "Primavera XER: 47 tasks (22 finished, 1 in progress), 40 links, 3 calendars, 5 resources."."""
    started = [task.progress for task in plan.tasks if task.progress]
    finished = sum(progress.finished is not None for progress in started)
    states = f" ({finished:,} finished, {len(started) - finished:,} in progress)" if started else ""
    calendars = {plan.calendar, *(task.calendar for task in plan.tasks), *(link.calendar for link in plan.links)} - {
        None
    }
    resources = {name for task in plan.tasks for name in task.options[0].measures}
    counts = [
        counted(len(plan.links), "link"),
        counted(len(calendars), "calendar"),
        counted(len(resources), "resource"),
    ]
    data_date = f"; data date {moment_text(plan.data_date)}" if plan.data_date and started else ""
    return f"{reading.format} with {counted(len(plan.tasks), 'task')}{states}, {', '.join(counts)}{data_date}."


def schedule_text(plan: "PlanRecord", reading: "ScheduleReading") -> str:
    blocks = [[schedule_line(plan, reading), *_wrapped(comparison_note(reading.comparison))]]
    if differences := reading.comparison.differences:
        columns = [
            ReportColumn("Task", [each.task for each in differences]),
            ReportColumn("Start", [moment_text(each.ours.start) for each in differences]),
            ReportColumn("In the file", [moment_text(each.stored.start) for each in differences]),
            ReportColumn("Finish", [moment_text(each.ours.finish) for each in differences]),
            ReportColumn("In the file", [moment_text(each.stored.finish) for each in differences]),
            ReportColumn("Why", [each.cause or "not known" for each in differences]),
        ]
        blocks.append(["Dates that differ", "", *table_lines(columns)])
    if overloads := reading.overloads:
        columns = [
            ReportColumn("Resource", [each.resource for each in overloads]),
            numbers("Use", [each.use for each in overloads]),
            numbers("Capacity", [each.capacity for each in overloads]),
            ReportColumn("Worst from", [moment_text(each.moment) for each in overloads]),
            ReportColumn("Tasks", [listing(each.tasks, 8) for each in overloads]),
        ]
        blocks.append(["Resources that the unchanged plan overloads", "", *table_lines(columns)])
    caveats = [f"{text}: {', '.join(names)}" if names else text for text, names in reading.caveats.subjects.items()]
    listed = [line for caveat in caveats for line in _wrapped(f"{caveat}.", "  - ")]
    blocks.append(["Not modelled, or simplified", "", *listed] if listed else ["Nothing was left out or simplified."])
    return "".join("\n".join(block) + "\n\n" for block in blocks)


def schedule_json(reading: "ScheduleReading") -> dict[str, Any]:
    compared, differences, finish, stored_finish = reading.comparison
    return {
        "format": reading.format,
        "finish_date": finish.isoformat(),
        "stored_finish_date": stored_finish and stored_finish.isoformat(),
        "dates_compared": compared,
        "dates_agreeing": compared - len(differences),
        "differences": [
            {
                "task": task,
                "start_date": ours.start.isoformat(),
                "finish_date": ours.finish.isoformat(),
                "stored_start_date": stored.start.isoformat(),
                "stored_finish_date": stored.finish.isoformat(),
                "cause": cause or None,
            }
            for task, _, ours, stored, cause in differences
        ],
        "overloads": [
            {"resource": resource, "use": use, "capacity": capacity, "date": moment.isoformat(), "tasks": tasks}
            for resource, use, capacity, moment, tasks in reading.overloads
        ],
        "not_modelled": [{"what": text, "names": list(names)} for text, names in reading.caveats.subjects.items()],
    }


def _wrapped(text: str, bullet: str = "") -> list[str]:
    indent = " " * len(bullet)
    return wrap(printable(text), _LINE_WIDTH, initial_indent=bullet, subsequent_indent=indent, break_on_hyphens=False)
