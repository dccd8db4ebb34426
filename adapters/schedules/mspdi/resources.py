"""MS Project's resources: their capacities, and their assignments to tasks."""

from datetime import datetime, time, timedelta
from fractions import Fraction

from movcsp.adapters.plans.record import PlanCapacity
from movcsp.adapters.schedules.fields import by_key
from movcsp.adapters.schedules.mspdi.calendars import MspdiCalendars
from movcsp.adapters.schedules.mspdi.units import hours, hours_from_tenths, money
from movcsp.adapters.schedules.resources import WorkAssignment, distinct_names, in_units
from movcsp.adapters.schedules.xml_tree import Element
from movcsp.exact import Exact, simplest

_FLAT = ("", "0")  # of WorkContour
_ALWAYS = datetime(1984, 1, 2), datetime(2049, 12, 30)  # MS Project writes its first and last days for "NA"


class MspdiResources:
    """The work resources of a file. Materials and cost resources count only in the costs of tasks."""

    def __init__(self, root: Element, calendars: MspdiCalendars) -> None:
        self._calendars = calendars
        rows = by_key((row for row in root.all("Resources", "Resource") if not row.flag("IsNull")), "UID")
        self._working = {uid: row for uid, row in rows.items() if _does_work(row)}
        self._names = distinct_names({uid: row.text("Name") for uid, row in self._working.items()})
        self._assigned: dict[str, list[Element]] = {}
        for row in root.all("Assignments", "Assignment"):
            self._assigned.setdefault(row.text("TaskUID"), []).append(row)

    def rows(self, task: Element) -> list[Element]:
        """The task's assignments of any kind."""
        return self._assigned.get(task.text("UID"), [])

    def cost(self, task: Element) -> Exact:
        """The cost of a row itself, without that of any tasks under it."""
        return simplest(money(task, "FixedCost") + sum(money(row, "Cost") for row in self.rows(task)))

    def is_contoured(self, task: Element) -> bool:
        """Whether its work is spread unevenly, as it is in a task with splits."""
        return any(row.text("WorkContour") not in _FLAT for row in self.rows(task))

    def assignments(self, task: Element, resumes: datetime | None) -> list[WorkAssignment]:
        """Those with work left. `resumes` is when the rest of a started task begins."""
        found = []
        for row in self.rows(task):
            uid, units = row.text("ResourceUID"), _units(row, "Units")
            if uid not in self._working or units == 0 or row.date("ActualFinish"):
                continue
            calendar = self._calendars.of_assignment(task, self._working[uid])
            work = hours(row, "RemainingWork" if resumes and row.text("RemainingWork") else "Work")
            length = Fraction(max(work - hours(row, "RemainingOvertimeWork"), 0)) / units
            if not resumes:
                length += max(hours_from_tenths(row, "Delay") + hours_from_tenths(row, "LevelingDelay"), 0)
            start, finish = resumes or task.date("Start"), row.date("Finish")
            if row.text("WorkContour") not in _FLAT and start and finish:  # the contour's length is the user's input
                length = Fraction(max(calendar.hours_between(start, finish), 0))
            found.append(WorkAssignment(self._names[uid], units, row.checked_hours("Work", length), calendar))
        return found

    def capacities(self) -> list[PlanCapacity]:
        found = []
        for uid, row in self._working.items():
            name, periods = self._names[uid], row.all("AvailabilityPeriods", "AvailabilityPeriod")
            for period in periods or [row]:
                amount = in_units(_units(period, "AvailableUnits" if periods else "MaxUnits"))
                found.append(PlanCapacity(name, amount, period.place.where, *_availability(period)))
        return found


def _does_work(resource: Element) -> bool:
    is_placeholder = resource.text("UID") == "-65535" or (resource.text("UID") == "0" and not resource.text("Name"))
    is_money = resource.flag("IsCostResource") or resource.flag("IsBudget")
    return resource.text("Type") in ("", "1") and not is_money and not is_placeholder


def _units(element: Element, name: str) -> Exact:
    """Units, where 1 is 100%."""
    if (units := element.number(name, 1)) < 0:
        raise element.fault(name, "which is negative")
    return units


def _availability(period: Element) -> tuple[datetime | None, datetime | None]:
    start, end = period.date("AvailableFrom"), period.date("AvailableTo")
    if end and end.time() >= time(23, 59):
        end = datetime.combine(end.date() + timedelta(1), time())
    return start if start and start > _ALWAYS[0] else None, end if end and end < _ALWAYS[1] else None
