"""Filling the record of a plan from MS Project's XML."""

from datetime import datetime
from fractions import Fraction

from movcsp.adapters.plans.record import PlanConstraint, PlanLink, PlanRecord, PlanTask
from movcsp.adapters.schedules.caveats import Caveats
from movcsp.adapters.schedules.mspdi.calendars import MspdiCalendars
from movcsp.adapters.schedules.mspdi.constraints import constraints, is_late, stored_dates
from movcsp.adapters.schedules.mspdi.links import read_links
from movcsp.adapters.schedules.mspdi.outline import MspdiOutline, read_outline
from movcsp.adapters.schedules.mspdi.resources import MspdiResources
from movcsp.adapters.schedules.mspdi.tasks import MspdiTasks
from movcsp.adapters.schedules.stated import (
    SchedulingRules,
    StatedSchedule,
    check_task_count,
    link_as_date,
    note_cost_left_out,
)
from movcsp.adapters.schedules.xml_tree import Element, read_tree
from movcsp.dsl import Calendar
from movcsp.exact import simplest

_UNREAD = {"TimephasedData", "Baseline", "ExtendedAttribute", "OutlineCode"}


def read_mspdi(content: bytes, file: str, caveats: Caveats, *, has_lines: bool = True) -> StatedSchedule:
    """The plan in a document that `checked_xml` has passed."""
    root = read_tree(content, file, _UNREAD, has_lines=has_lines)
    outline = read_outline(root, caveats)
    check_task_count(len(outline.tasks), file)
    hours_per_day = simplest(Fraction(root.whole("MinutesPerDay", range(24 * 60 + 1)) or 480, 60))
    calendars = MspdiCalendars(root, hours_per_day, caveats)
    resources = MspdiResources(root, calendars)
    start = _project_start(root, outline, caveats)
    reader = MspdiTasks(calendars, resources, start, caveats)
    tasks = {name: _after_start(reader.read(name, row), start) for name, row in outline.tasks.items()}
    is_from_finish = not root.flag("ScheduleFromStart", default=True)
    for name, row in outline.tasks.items():
        if is_late(row, is_from_finish=is_from_finish) and not (tasks[name].progress or row.flag("Manual")):
            tasks[name] = tasks[name]._replace(is_late=True)
    links = read_links(outline, calendars, caveats)
    links = _without_dated_predecessors(links, tasks, outline, calendars.project, caveats)
    _pass_down_dates(tasks, outline, calendars.project, caveats)

    note_cost_left_out(sum(map(resources.cost, outline.summaries.values())), "summaries themselves", caveats)
    for name, row in outline.summaries.items():
        if resources.assignments(row, None):
            caveats.add("Resources that are assigned to summaries are left out", name)
    plan = PlanRecord(list(tasks.values()), outline.under, links, "days", root.text("CurrencySymbol"))
    plan.start_date, plan.calendar, plan.data_date = start, calendars.project, root.date("StatusDate")
    plan.stored_capacities = resources.capacities()
    return StatedSchedule(plan, SchedulingRules())


def _project_start(root: Element, outline: MspdiOutline, caveats: Caveats) -> datetime:
    if not root.flag("ScheduleFromStart", default=True):
        caveats.add("The project is scheduled from its finish. Here its present start holds, and its finish may move")
    if root.date("StartDate") is None and (
        starts := list(filter(None, (r.date("Start") for r in outline.tasks.values())))
    ):
        caveats.add("The project has no start date, and starts with its first task")
        return min(starts)
    return root.required_date("StartDate")


def _after_start(task: PlanTask, start: datetime) -> PlanTask:
    """The project's start holds a task back, unless a link or a date has put the task before it."""
    if not task.follows_links and any(each.relation == ">=" for each in task.constraints):
        return task
    if task.fixed or (task.stored and task.stored.start < start):
        return task
    return _bounded(task, PlanConstraint("start", ">=", start, task.place))


def _bounded(task: PlanTask, *bounds: PlanConstraint) -> PlanTask:
    return task._replace(constraints=task.constraints + bounds)


def _without_dated_predecessors(
    links: list[PlanLink], tasks: dict[str, PlanTask], outline: MspdiOutline, calendar: Calendar, caveats: Caveats
) -> list[PlanLink]:
    """External tasks and manual summaries do not move, so a link from one becomes a date of the tasks after it."""
    dated, kept = outline.external | outline.manual, []
    for link in links:
        if link.before not in dated:
            kept.append(link)
            continue
        whose = "manually scheduled summaries" if link.before in outline.manual else "other projects"
        caveats.add(f"Links from {whose} hold as fixed dates, before", link.after)
        if stored := stored_dates(dated[link.before]):
            _bound_all(tasks, outline.under.get(link.after, [link.after]), link_as_date(link, stored, calendar))
    return kept


def _pass_down_dates(tasks: dict[str, PlanTask], outline: MspdiOutline, calendar: Calendar, caveats: Caveats) -> None:
    """A summary's constraint, or the start that was typed for it, holds for the tasks under it."""
    for name, under in outline.under.items():
        row = outline.summaries[name]
        if name in outline.manual:
            typed = PlanConstraint("start", ">=", row.required_date("Start"), row.place)
            held = [each for each in under if (stored := tasks[each].stored) is None or stored.start >= typed.date]
            caveats.add("Tasks start no sooner than their manually scheduled summaries", name)
            _bound_all(tasks, held, typed)
            continue
        for bound in constraints(name, row, calendar, caveats):
            if (bound.edge == "start") == (bound.relation == ">="):
                _bound_all(tasks, under, bound if bound.relation == ">=" else bound._replace(force="yields to links"))
            else:
                caveats.add("Constraints on a summary's latest start or earliest finish are left out", name)


def _bound_all(tasks: dict[str, PlanTask], names: list[str], bound: PlanConstraint) -> None:
    for name in names:
        if tasks[name].follows_links:
            tasks[name] = _bounded(tasks[name], bound)
