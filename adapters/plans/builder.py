"""Turning the record of a plan into a `Project`."""

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.limits import add_capacities, add_objectives
from movcsp.adapters.plans.precedence import task_links
from movcsp.adapters.plans.record import PlanRecord, PlanTask
from movcsp.dsl.project.project import Project


def build_project(plan: PlanRecord, *, sequential: bool = False) -> Project:
    """The project that a record describes. All faults of its links are raised in one `MovcspError`."""
    findings = Findings()
    links = task_links(plan, findings)
    findings.raise_problems()

    project = Project(
        sequential=sequential,
        time_unit=plan.time_unit,
        currency=plan.currency,
        start_date=plan.start_date,
        calendar=plan.calendar,
    )
    for task in plan.tasks:
        _add_task(project, task)
    for link in links:
        project.link(link.before, link.after, link.kind, link.lag, calendar=link.calendar, where=link.place.where)
    add_capacities(project, plan)
    add_objectives(project, plan.objectives)
    project.notes.extend(plan.notes)
    if plan.source:
        project.name = plan.source.stem
        project.sources.append(plan.source.resolve())
    return project


def _add_task(project: Project, task: PlanTask) -> None:
    started = task.progress.started if task.progress else None
    added = project.task(
        task.name,
        [{"duration": option.duration, "cost": option.cost, **option.measures} for option in task.options],
        label=task.label,
        calendar=task.calendar,
        milestone=task.milestone,
        actual_start=started or (task.fixed.start if task.fixed else None),
        actual_finish=task.fixed.finish if task.fixed else None,
        where=task.place.where,
    )
    for edge, relation, date, place, _ in task.constraints:
        time = added.start if edge == "start" else added.finish
        project.require(time >= date if relation == ">=" else time <= date, where=place.where)
