"""Stating a plan's capacities and further objectives on its project."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from movcsp.adapters.plans.record import PlanCapacity, PlanObjective, PlanRecord
from movcsp.dsl.project.project import Project
from movcsp.errors import MovcspError
from movcsp.exact import Exact


def add_objectives(project: Project, objectives: Iterable[PlanObjective]) -> None:
    for measure, sense, where, is_peak in objectives:
        declare = project.minimize if sense == "minimize" else project.maximize
        if is_peak:
            declare(f"peak {measure}", project.peak(measure), where=where)
        else:
            declare(measure, project.total(measure), where=where)


def add_capacities(project: Project, plan: PlanRecord) -> None:
    enforced = _by_resource(plan.capacities)
    for resource, capacities in _by_resource(plan.stored_capacities).items():
        if resource not in enforced:
            steps = _steps(project, capacities)
            project.unenforced_capacities[resource] = [(since, amount) for since, _, amount, _ in steps]
    for resource, capacities in enforced.items():
        for since, until, amount, where in _steps(project, capacities):
            project.require(project.peak(resource, since=since, until=until) <= amount, where=where)
    for stock in plan.stocks:
        project.require(project.total(stock.resource) <= stock.amount, where=stock.where)


def _by_resource(capacities: list[PlanCapacity]) -> dict[str, list[PlanCapacity]]:
    grouped: dict[str, list[PlanCapacity]] = {}
    for capacity in capacities:
        grouped.setdefault(capacity.resource, []).append(capacity)
    return grouped


def _steps(project: Project, capacities: list[PlanCapacity]) -> Iterator[tuple[Exact, Exact | None, Exact, str]]:
    """Periods that cover all of the project's time, each with the capacity that holds in it and where that stands."""
    lacking = PlanCapacity("", 0, f"{capacities[0].where} (outside its periods)")
    usual = next((each for each in capacities if each.start is None and each.end is None), lacking)
    periods = [(_time(project, each.start, each) or 0, each) for each in capacities if each is not usual]
    reached: Exact = 0
    for start, capacity in sorted(periods, key=lambda period: period[0]):
        end = _time(project, capacity.end, capacity)
        if start > reached:
            yield reached, start, usual.amount, usual.where
            reached = start
        if end is None or end > reached:
            yield reached, end, capacity.amount, capacity.where
            if end is None:
                return
            reached = end
    yield reached, None, usual.amount, usual.where


def _time(project: Project, moment: Exact | datetime | None, capacity: PlanCapacity) -> Exact | None:
    if not isinstance(moment, datetime):
        return moment
    if project.start_date is None:
        what = f"The capacity of '{capacity.resource}' has dates, but the plan has no start date."
        raise MovcspError(what, capacity.where, "Give --start-date, or write times from 0.")
    return project.time_of(moment)
