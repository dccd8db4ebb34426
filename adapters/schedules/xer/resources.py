"""Primavera's resources and costs."""

from fractions import Fraction
from itertools import pairwise

from movcsp.adapters.plans.record import PlanCapacity
from movcsp.adapters.schedules.caveats import Caveats
from movcsp.adapters.schedules.fields import Fields, by_key
from movcsp.adapters.schedules.resources import WorkAssignment, distinct_names, in_units
from movcsp.adapters.schedules.xer.calendars import XerCalendars
from movcsp.adapters.schedules.xer.tables import Tables, grouped, to_the_minute
from movcsp.dsl import Calendar
from movcsp.exact import Exact, simplest

_SPENT = ("act_reg_cost", "act_ot_cost", "act_cost")


class XerResources:
    """The labour and equipment of a file. Materials, roles and expenses count only in the costs of activities."""

    def __init__(self, tables: Tables, calendars: XerCalendars, caveats: Caveats) -> None:
        self._calendars, self._caveats = calendars, caveats
        self._rows = rows = by_key(tables["RSRC"], "rsrc_id")
        self._assigned = grouped(tables["TASKRSRC"], "task_id")
        self._expenses = grouped(tables["PROJCOST"], "task_id")
        self._rates = grouped(tables["RSRCRATE"], "rsrc_id")
        used = {row.text("rsrc_id") for row in tables["TASKRSRC"]}
        self._working = {key: row for key, row in rows.items() if key in used and row.text("rsrc_type") != "RT_Mat"}
        self._names = distinct_names(
            {key: row.text("rsrc_name") or row.text("rsrc_short_name") for key, row in self._working.items()}
        )

    def costs(self, activity: Fields) -> tuple[Exact, Exact]:
        """What an activity has cost so far, and what it will have cost at completion."""
        rows = self._assigned.get(activity.text("task_id"), []) + self._expenses.get(activity.text("task_id"), [])
        spent = sum(row.number(name) for row in rows for name in _SPENT)
        budget = "" if activity.text("act_start_date") else "target_cost"
        remaining = sum(row.number("remain_cost" if row.text("remain_cost") else budget) for row in rows)
        return _in_cents(spent), _in_cents(spent + remaining)

    def assignments(self, activity: Fields, calendar: Calendar) -> list[WorkAssignment]:
        """Those with work left. Only in a resource-dependent activity do they run on their resources' calendars."""
        found = []
        for row in self._assigned.get(activity.text("task_id"), ()):
            key = row.text("rsrc_id")
            if key not in self._rows:
                what = "Roles, and resources that the file does not hold, count only in the cost of"
                self._caveats.add(what, activity.text("task_code"))
            if key not in self._working or row.text("act_end_date"):
                continue
            units = row.number("remain_qty_per_hr", row.number("target_qty_per_hr"))
            work = row.number("remain_qty", row.number("target_qty"))
            if units <= 0 or work <= 0:
                continue
            lag = row.number(
                "relag_drtn_hr_cnt", 0 if activity.text("act_start_date") else row.number("target_lag_drtn_hr_cnt")
            )
            hours = to_the_minute(row.checked_hours("remain_qty", Fraction(work) / units + max(lag, 0)))
            own = self._working[key].text("clndr_id")
            if activity.text("task_type") == "TT_Rsrc" and own in self._calendars:
                found.append(WorkAssignment(self._names[key], units, hours, self._calendars.calendar(own, row)))
            else:
                found.append(WorkAssignment(self._names[key], units, hours, calendar))
        return found

    def capacities(self) -> list[PlanCapacity]:
        """Each limit holds from its date until the next, and the first also before its date."""
        found = []
        for key, name in self._names.items():
            rates = [row for row in self._rates.get(key, ()) if row.text("max_qty_per_hr")]
            if any(row.text("shift_period_id") for row in rates):
                self._caveats.add("Limits that differ by shift are left out", name)
                continue
            rates.sort(key=lambda row: row.text("start_date"))
            changes = [None, *(row.required_date("start_date") for row in rates[1:]), None]
            for row, (start, end) in zip(rates, pairwise(changes), strict=False):
                if start is None or start != end:
                    found.append(
                        PlanCapacity(name, in_units(max(row.number("max_qty_per_hr"), 0)), row.place.where, start, end)
                    )
        return found


def _in_cents(amount: Exact) -> Exact:
    return simplest(Fraction(round(amount * 100), 100))
