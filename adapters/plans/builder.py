"""Turning the record of a plan into a `Project`."""

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.limits import add_capacities, add_objectives
from movcsp.adapters.plans.precedence import task_links
from movcsp.adapters.plans.record import PlanRecord
from movcsp.dsl.project.project import Project


def build_project(plan: PlanRecord, *, sequential: bool = False) -> Project:
    """The project that a record describes. All faults of its links are raised in one `MovcspError`."""
    findings = Findings()
    links = task_links(plan, findings)
    findings.raise_problems()

    project = Project(sequential=sequential, time_unit=plan.time_unit, currency=plan.currency)
    for task in plan.tasks:
        options = [{"duration": option.duration, "cost": option.cost, **option.measures} for option in task.options]
        project.task(task.name, options, label=task.label, where=task.place.where)
    for link in links:
        project.link(link.before, link.after, link.kind, link.lag, where=link.place.where)
    add_capacities(project, plan)
    add_objectives(project, plan.objectives)
    project.notes.extend(plan.notes)
    if plan.source:
        project.name = plan.source.stem
        project.sources.append(plan.source.resolve())
    return project
