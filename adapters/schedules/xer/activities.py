"""One activity of Primavera: its calendar, remaining duration, progress, constraints and cost."""

from collections.abc import Iterator
from datetime import datetime
from typing import Literal, NamedTuple

from movcsp.adapters.plans.record import Edge, PlanConstraint, PlanOption, PlanTask, TaskDates, TaskProgress
from movcsp.adapters.schedules.caveats import Caveats
from movcsp.adapters.schedules.fields import Fields
from movcsp.adapters.schedules.resources import driving, uses
from movcsp.adapters.schedules.stated import finished_task, in_days
from movcsp.adapters.schedules.xer.calendars import XerCalendars
from movcsp.adapters.schedules.xer.resources import XerResources
from movcsp.adapters.schedules.xer.tables import hours_in
from movcsp.dsl import Calendar
from movcsp.exact import Exact

_IS_MILESTONE = {"TT_Task": False, "TT_Rsrc": False, "TT_Mile": True, "TT_FinMile": True}
_STATUSES = {status: status for status in ("TK_NotStart", "TK_Active", "TK_Complete")}


class _Kind(NamedTuple):
    """A kind of constraint."""

    edge: Edge
    not_earlier: bool
    not_later: Literal["yields to links", "overrules links"] | None


_CONSTRAINTS: dict[str, _Kind | None] = {
    "CS_ALAP": None,
    "CS_MSO": _Kind("start", True, "yields to links"),
    "CS_MSOA": _Kind("start", True, None),
    "CS_MSOB": _Kind("start", False, "yields to links"),
    "CS_MANDSTART": _Kind("start", True, "overrules links"),
    "CS_MEO": _Kind("finish", True, "yields to links"),
    "CS_MEOA": _Kind("finish", True, None),
    "CS_MEOB": _Kind("finish", False, "yields to links"),
    "CS_MANDFIN": _Kind("finish", True, "overrules links"),
}


def stored_dates(row: Fields) -> TaskDates | None:
    start = row.date("act_start_date") or row.date("early_start_date") or row.date("restart_date")
    finish = row.date("act_end_date") or row.date("early_end_date") or row.date("reend_date")
    return TaskDates(start, finish) if start and finish else None


class XerActivities:
    """Reads the activities of one project. No work remains before `earliest`."""

    def __init__(
        self, calendars: XerCalendars, default: Calendar, resources: XerResources, earliest: datetime, caveats: Caveats
    ) -> None:
        self._calendars, self._default, self._resources = calendars, default, resources
        self._earliest, self._caveats = earliest, caveats

    def calendar(self, row: Fields) -> Calendar:
        if (key := row.text("clndr_id")) in self._calendars:
            return self._calendars.calendar(key, row)
        if key:
            what = "Activities whose calendar is not in the file run on the project's"
            self._caveats.add(what, row.text("task_code"), cause="its calendar is not in the file")
        return self._default

    def read(self, row: Fields) -> PlanTask:
        name, is_milestone = row.text("task_code"), row.choice("task_type", _IS_MILESTONE, False)
        task = PlanTask(
            name, row.text("task_name"), [], row.place, stored=stored_dates(row), identity=row.text("task_id")
        )
        spent, cost = self._resources.costs(row)
        started, finished = row.date("act_start_date"), row.date("act_end_date")
        if row.choice("status_code", _STATUSES, "") == "TK_Complete" or finished:
            finished = finished or started or row.required_date("act_end_date")
            dates = TaskDates(min(started or finished, finished), finished)
            return finished_task(task, dates, spent, cost, self._default)

        calendar, hours = self.calendar(row), 0 if is_milestone else self._remaining_hours(name, row)
        assignments = self._resources.assignments(row, calendar)
        if hours and any(each.calendar != calendar for each in assignments):
            driver = driving(name, assignments, row.date("restart_date") or self._earliest, self._caveats)
            calendar, hours = driver.calendar, driver.hours
        if row.date("expect_end_date"):
            what = "Expected finish dates are left out, and the remaining durations hold"
            self._caveats.add(what, name, cause="it has an expected finish date")
        return task._replace(
            options=[PlanOption(in_days(hours, calendar), cost, uses(name, assignments, hours, self._caveats))],
            calendar=calendar,
            # A finish milestone lies at the very moment that drives it, which may be the morning of the data date.
            milestone=None if hours or row.text("task_type") == "TT_FinMile" else "start",
            constraints=self._bounds(task, row, has_started=started is not None),
            is_late=not started and "CS_ALAP" in (row.text("cstr_type"), row.text("cstr_type2")),
            progress=TaskProgress(started, spent=spent) if started else None,
        )

    def _remaining_hours(self, name: str, row: Fields) -> Exact:
        if row.text("remain_drtn_hr_cnt"):
            return hours_in(row, "remain_drtn_hr_cnt")
        if not row.text("target_drtn_hr_cnt"):
            raise row.fault("remain_drtn_hr_cnt", f"and '{name}' has no original duration either")
        what = "Activities without a remaining duration take their original one"
        self._caveats.add(what, name, cause="the file gives it no remaining duration")
        return hours_in(row, "target_drtn_hr_cnt")

    def _bounds(self, task: PlanTask, row: Fields, *, has_started: bool) -> tuple[PlanConstraint, ...]:
        bounds = list(self._constraints(task.name, row, has_started=has_started))
        is_mandatory = any(bound.force == "overrules links" for bound in bounds)
        if not (is_mandatory and task.stored and task.stored.start < self._earliest and not has_started):
            bounds.append(PlanConstraint("start", ">=", self._earliest, row.place))
        if resumes := row.date("resume_date") if has_started else None:
            bounds.append(PlanConstraint("start", ">=", resumes, row.place))
        if (external := row.date("external_early_start_date")) and not has_started:
            self._caveats.add("Links from other projects hold as fixed dates, before", task.name)
            bounds.append(PlanConstraint("start", ">=", external, row.place))
        if row.date("external_late_end_date"):
            self._caveats.add("Links to other projects are left out, after", task.name)
        return tuple(bounds)

    def _constraints(self, name: str, row: Fields, *, has_started: bool) -> Iterator[PlanConstraint]:
        for type_field, date_field in ("cstr_type", "cstr_date"), ("cstr_type2", "cstr_date2"):
            kind = row.choice(type_field, _CONSTRAINTS, None)
            if kind is None or (has_started and kind.edge == "start"):
                continue
            if (date := row.date(date_field)) is None:
                self._caveats.add("Constraints without a date are left out", name, cause="its constraint has no date")
                continue
            if kind.not_earlier:
                yield PlanConstraint(kind.edge, ">=", date, row.place)
            if kind.not_later:
                yield PlanConstraint(kind.edge, "<=", date, row.place, kind.not_later)
