"""The resources of which the unchanged plan asks more than there is."""

from collections.abc import Mapping
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from movcsp.adapters.plans.record import PlanCapacity, PlanRecord, TaskDates
from movcsp.dsl import Calendar
from movcsp.exact import Exact, simplest


class Overload(NamedTuple):
    """A resource's greatest excess, the moment at which it first occurs, and the tasks that use the resource then."""

    resource: str
    use: Exact
    capacity: Exact
    moment: datetime
    tasks: list[str]


def find_overloads(plan: PlanRecord, dates: Mapping[str, TaskDates]) -> list[Overload]:
    """`dates` are of the remaining work."""
    users: dict[str, dict[str, Exact]] = {}
    for task in plan.tasks:
        for resource, units in task.options[0].measures.items():
            users.setdefault(resource, {})[task.name] = units
    capacities: dict[str, list[PlanCapacity]] = {}
    for row in plan.stored_capacities:
        capacities.setdefault(row.resource, []).append(row)
    assert plan.calendar is not None
    found = (_worst(name, users.get(name, {}), rows, dates, plan.calendar) for name, rows in capacities.items())
    return [overload for overload in found if overload]


def beyond_levelling(plan: PlanRecord) -> dict[str, Exact]:
    """The resources of which one task alone needs more than there ever is, with the greatest such need."""
    most: dict[str, Exact] = {}
    for row in plan.stored_capacities:
        most[row.resource] = max(most.get(row.resource, 0), row.amount)
    needs = sorted(item for task in plan.tasks for item in task.options[0].measures.items())
    return {resource: units for resource, units in needs if units > most.get(resource, units)}


def _worst(
    resource: str, users: dict[str, Exact], rows: list[PlanCapacity], dates: Mapping[str, TaskDates], calendar: Calendar
) -> Overload | None:
    changes: list[tuple[datetime, Exact, Exact]] = [(dates[task].start, units, 0) for task, units in users.items()]
    changes += [(dates[task].finish, -units, 0) for task, units in users.items()]
    for row in rows:
        changes.append((row.start if isinstance(row.start, datetime) else datetime.min, 0, row.amount))
        changes += [(row.end, 0, -row.amount)] if isinstance(row.end, datetime) else []
    changes.sort()
    use: Exact = 0
    capacity: Exact = 0
    worst = Overload(resource, 0, 0, datetime.min, [])
    for (moment, used, given), (following, _, _) in pairwise(changes):
        use, capacity = use + used, capacity + given
        if (
            following > moment
            and use - capacity > worst.use - worst.capacity
            and calendar.hours_between(moment, following)
        ):
            worst = Overload(resource, simplest(use), simplest(capacity), moment, [])
    running = [task for task in users if dates[task].start <= worst.moment < dates[task].finish]
    return worst._replace(tasks=running) if running else None
