"""A schedule's resources and assignments, whichever format states them."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from fractions import Fraction
from typing import NamedTuple

from movcsp.adapters.schedules.caveats import Caveats
from movcsp.dsl import Calendar
from movcsp.exact import Exact, simplest

_RESERVED = ("duration", "cost", "time")


class WorkAssignment(NamedTuple):
    """The work that a person, crew or machine has left to do on a task."""

    resource: str
    units: Exact
    hours: Exact  # from the start of the task's remaining work until this resource is done
    calendar: Calendar


def distinct_names(names: Mapping[str, str]) -> dict[str, str]:
    """Resources' names by their keys. One that is taken already, in any letter case, gets its key in brackets."""
    taken, distinct = set(_RESERVED), {}
    for key, given in names.items():
        name = " ".join(given.split()) or f"Resource {key}"
        while name.casefold() in taken:
            name = f"{name} ({key})"
        taken.add(name.casefold())
        distinct[key] = name
    return distinct


def in_units(number: Exact) -> Exact:
    """Units to four decimals, rounded down past the noise of floats, so that three times 0.33333334 fits into 1."""
    return number if isinstance(number, int) else simplest(Fraction(round(number * 10**6) // 100, 10**4))


def uses(task: str, assignments: Iterable[WorkAssignment], hours: Exact, caveats: Caveats) -> dict[str, Exact]:
    """How much of each resource a task of this many hours holds while it runs."""
    units: dict[str, Exact] = {}
    for assignment in assignments if hours else ():
        units[assignment.resource] = simplest(units.get(assignment.resource, 0) + in_units(assignment.units))
        if 100 * assignment.hours < 99 * hours:
            caveats.add("Resources that work on part of a task are taken to be busy for all of it", task)
    return units


def driving(task: str, assignments: list[WorkAssignment], start: datetime, caveats: Caveats) -> WorkAssignment:
    """Of assignments that start together, the one that ends last."""
    if len({assignment.calendar for assignment in assignments}) > 1:
        what = "Tasks whose resources have different calendars run on that of the resource that finishes last"
        caveats.add(what, task, cause="its resources work on different calendars")
    return max(assignments, key=lambda assignment: assignment.calendar.add(start, assignment.hours))
