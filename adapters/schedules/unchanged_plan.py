"""Our dates for a schedule in which nothing is crashed or levelled."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from graphlib import TopologicalSorter

from movcsp.adapters.plans.builder import build_project
from movcsp.adapters.plans.record import PlanLink, PlanRecord, TaskDates
from movcsp.adapters.schedules.caveats import Caveats
from movcsp.adapters.schedules.stated import SchedulingRules, lag_end
from movcsp.dsl import Project
from movcsp.dsl.calendars.earliest import earliest_dates
from movcsp.network.links import link_ends


def unchanged_dates(
    plan: PlanRecord, rules: SchedulingRules, caveats: Caveats
) -> tuple[dict[str, TaskDates], dict[str, datetime]]:
    """The dates that solving gives, and the starts that make the tasks as late as possible which are to be so."""
    bare = [task._replace(options=[task.options[0]._replace(measures={})]) for task in plan.tasks]
    project = build_project(replace(plan, tasks=bare, stored_capacities=[]))
    early = _dates(project)
    if not (late_tasks := [task.name for task in plan.tasks if task.is_late]):
        return early, {}
    what = "Tasks are as late as possible only in the command's unchanged plan, and otherwise start as soon as they can"
    caveats.add(what, *late_tasks, cause="it is to be as late as possible")
    starts = _late_starts(plan, of_remaining_work(plan, early), rules)
    for name, start in starts.items():
        project.require(project[name].start >= start)
    late = _dates(project)
    # A latest start may lie in time that its task does not work, and the task then waits too long.
    return (late, starts) if _is_harmless(plan, early, late) else (early, {})


def of_remaining_work(plan: PlanRecord, dates: Mapping[str, TaskDates]) -> dict[str, TaskDates]:
    """The dates, with each task in progress starting where it resumes."""
    remaining = dict(dates)
    for task in plan.tasks:
        if task.progress and not task.progress.finished and (calendar := task.calendar or plan.calendar):
            hours, finish = task.options[0].duration * calendar.hours_per_day, dates[task.name].finish
            remaining[task.name] = TaskDates(calendar.add(finish, -hours), finish)
    return remaining


def _dates(project: Project) -> dict[str, TaskDates]:
    return {task.name: TaskDates(*pair) for task, pair in zip(project.tasks, earliest_dates(project), strict=True)}


def _is_harmless(plan: PlanRecord, early: Mapping[str, TaskDates], late: Mapping[str, TaskDates]) -> bool:
    """Whether the later dates keep the project's finish and the tasks' latest dates."""
    assert plan.calendar is not None
    early_end, late_end = (max(each.finish for each in dates.values()) for dates in (early, late))
    pairs = [(plan.calendar, early_end, late_end)]
    for task in plan.tasks:
        limits = (each for each in task.constraints if each.relation == "<=" and not task.fixed)
        pairs += [(task.calendar or plan.calendar, each.date, getattr(late[task.name], each.edge)) for each in limits]
    return all(calendar.next_start(limit) >= moment for calendar, limit, moment in pairs)


def _late_starts(plan: PlanRecord, early: Mapping[str, TaskDates], rules: SchedulingRules) -> dict[str, datetime]:
    """The starts of the late tasks that can wait, by a backward pass. `early` is of the remaining work."""
    assert plan.calendar is not None
    tasks = {task.name: task for task in plan.tasks}
    leaving: dict[str, list[PlanLink]] = {name: [] for name in tasks}
    for link in plan.links:
        leaving[link.before].append(link)
    end = max(dates.finish for dates in early.values())
    latest = dict(early)
    starts: dict[str, datetime] = {}
    successors = {name: [link.after for link in links] for name, links in leaving.items()}
    for name in TopologicalSorter(successors).static_order():
        task = tasks[name]
        if task.progress or task.fixed or not (task.is_late or rules.late_tasks_use == "total slack"):
            continue
        limits = [
            (True, end),
            *((each.edge == "finish", each.date) for each in task.constraints if each.relation == "<="),
        ]
        for link in leaving[name]:
            from_finish, to_finish = link_ends(link.kind)
            limits.append(
                (from_finish, lag_end(link._replace(lag=-link.lag), latest[link.after][to_finish], plan.calendar))
            )
        calendar = task.calendar or plan.calendar
        hours = task.options[0].duration * calendar.hours_per_day
        start = min(calendar.add(limit, -hours) if on_finish else limit for on_finish, limit in limits)
        if start > early[name].start:
            latest[name] = TaskDates(start, calendar.add(start, hours))
            starts |= {name: start} if task.is_late else {}
    return starts
