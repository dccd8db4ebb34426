"""MS Project's constraints, as bounds on a task's start or finish."""

from datetime import datetime

from movcsp.adapters.plans.record import Edge, Place, PlanConstraint, TaskDates
from movcsp.adapters.schedules.caveats import Caveats
from movcsp.adapters.schedules.xml_tree import Element
from movcsp.dsl import Calendar

_AS_LATE_AS_POSSIBLE = 1
# By ConstraintType: the edge, whether it may not be earlier, and whether it may not be later.
_KINDS: dict[int, tuple[Edge, bool, bool]] = {
    2: ("start", True, True),
    3: ("finish", True, True),
    4: ("start", True, False),
    5: ("start", False, True),
    6: ("finish", True, False),
    7: ("finish", False, True),
}


def stored_dates(row: Element) -> TaskDates | None:
    start, finish = row.date("Start"), row.date("Finish")
    return TaskDates(start, max(start, finish)) if start and finish else None


def is_late(row: Element, *, is_from_finish: bool) -> bool:
    """In a project that is scheduled from its finish, tasks with a "no later than" date are as late as possible too."""
    kind = row.whole("ConstraintType", range(8))
    return kind == _AS_LATE_AS_POSSIBLE or (is_from_finish and kind in _KINDS and not _KINDS[kind][1])


def held_at(start: datetime, place: Place) -> tuple[PlanConstraint, ...]:
    """The bounds of a task that starts at this moment whatever its links say."""
    return PlanConstraint("start", ">=", start, place), PlanConstraint("start", "<=", start, place, "overrules links")


def constraints(
    name: str, row: Element, calendar: Calendar, caveats: Caveats, *, has_started: bool = False
) -> tuple[PlanConstraint, ...]:
    if row.date("Deadline"):
        caveats.add("Deadlines only mark tasks as late in MS Project, and are not enforced", name)
    kind = row.whole("ConstraintType", range(8))
    if kind not in _KINDS or (has_started and kind != 6):
        return ()
    if (date := row.date("ConstraintDate")) is None:
        caveats.add("Constraints without a date are left out", name, cause="its constraint has no date")
        return ()
    edge, not_earlier, not_later = _KINDS[kind]
    place = row.place_of("ConstraintDate")
    found = [PlanConstraint(edge, ">=", date, place)] if not_earlier else []
    if not_later:
        # An option lets links overrule constraints. It is seldom used, yet its flag, HonorConstraints, is 0 in
        # ordinary exports too. So the sign of it is a task that is stored after its date.
        stored = stored_dates(row)
        yields = stored is not None and calendar.hours_between(date, getattr(stored, edge)) > 0
        found.append(PlanConstraint(edge, "<=", date, place, "yields to links" if yields else "overrules links"))
    return tuple(found)
