"""Filling the record of a plan from a Primavera XER file."""

import re
from collections import Counter
from collections.abc import Iterator

from movcsp.adapters.plans.record import PlanLink, PlanRecord, PlanTask
from movcsp.adapters.schedules import limits
from movcsp.adapters.schedules.caveats import Caveats
from movcsp.adapters.schedules.fields import Fields, by_key
from movcsp.adapters.schedules.stated import (
    SchedulingRules,
    StatedSchedule,
    check_task_count,
    in_days,
    link_as_date,
    note_cost_left_out,
)
from movcsp.adapters.schedules.xer.activities import XerActivities, stored_dates
from movcsp.adapters.schedules.xer.calendars import XerCalendars
from movcsp.adapters.schedules.xer.projects import choose_project
from movcsp.adapters.schedules.xer.resources import XerResources
from movcsp.adapters.schedules.xer.tables import Tables, base_currency, hours_in, read_tables
from movcsp.dsl import ELAPSED, Calendar
from movcsp.network.links import LINK_KINDS, LinkKind

_FOLLOWERS = ("TT_LOE", "TT_WBS")
# Some exports add a digit to the kind of a second link between two activities.
_KINDS: dict[str, LinkKind] = {f"PR_{kind}{digit}": kind for digit in ("", "1") for kind in LINK_KINDS}
_LAG_CALENDARS = {f"rcal_{whose}": whose for whose in ("Predecessor", "Successor", "ProjDefault", "Project", "24Hour")}


def read_xer(
    content: bytes, file: str, wanted: str | None, caveats: Caveats, *, has_lines: bool = True
) -> StatedSchedule:
    """The plan of the project with the `wanted` ID, or of the only one."""
    tables = read_tables(content, file, caveats, has_lines=has_lines)
    project = choose_project(tables, wanted, file, caveats)
    own = [row for row in by_key(tables["TASK"], "task_id").values() if row.text("proj_id") == project.text("proj_id")]
    rows = by_key((row for row in own if row.text("task_type") not in _FOLLOWERS), "task_code")
    check_task_count(len(rows), file)
    options = (row for row in tables["SCHEDOPTIONS"] if row.text("proj_id") in ("", project.text("proj_id")))
    settings = next(options, Fields({}, project.place))

    calendars = XerCalendars(tables["CALENDAR"], caveats)
    calendar = _project_calendar(project, list(rows.values()), calendars, caveats)
    resources = XerResources(tables, calendars, caveats)
    data_date = project.date("last_recalc_date")
    start = project.date("plan_start_date") or data_date or project.required_date("plan_start_date")
    reader = XerActivities(calendars, calendar, resources, max(start, data_date or start), caveats)
    tasks = {row.text("task_id"): reader.read(row) for row in rows.values()}
    default = (
        calendars.calendar(project.text("clndr_id"), project) if project.text("clndr_id") in calendars else calendar
    )
    links = list(_links(tables, tasks, settings, reader, default, calendar, caveats))

    followers = [row for row in own if row.text("task_type") in _FOLLOWERS]
    for row in followers:
        what = "Level-of-effort and WBS summary activities drive nothing, and are left out with their resources"
        caveats.add(what, row.text("task_code"))
    note_cost_left_out(sum(resources.costs(row)[1] for row in followers), "those activities", caveats)
    if must_finish := project.date("plan_end_date"):
        caveats.add(f"The project must finish by {must_finish:%Y-%m-%d %H:%M}, which only --deadline enforces")
    plan = PlanRecord(list(tasks.values()), {}, links, "days", _currency(tables))
    plan.outline = _outline(tables["PROJWBS"], rows)
    plan.start_date, plan.calendar, plan.data_date = start, calendar, data_date or start
    plan.stored_capacities = resources.capacities()
    return StatedSchedule(plan, _rules(settings, plan, caveats))


def _project_calendar(project: Fields, rows: list[Fields], calendars: XerCalendars, caveats: Caveats) -> Calendar:
    """A project's calendar is only the default for new activities. If none runs on it, the most used one stands in."""
    key = project.text("clndr_id")
    counts = Counter(row.text("clndr_id") for row in rows if row.text("clndr_id") in calendars)
    if not counts:
        return calendars.calendar(key if key in calendars else calendars.default_key, project)
    most_used = calendars.calendar(counts.most_common(1)[0][0], project)
    if key in calendars and calendars.calendar(key, project) in [calendars.calendar(used, project) for used in counts]:
        return calendars.calendar(key, project)
    caveats.add(f"No activity runs on the project's default calendar, so time is counted on '{most_used.name}'")
    return most_used


def _links(
    tables: Tables,
    tasks: dict[str, PlanTask],
    settings: Fields,
    reader: XerActivities,
    default: Calendar,
    calendar: Calendar,
    caveats: Caveats,
) -> Iterator[PlanLink]:
    """The links among the tasks. One from another project of the file becomes a date of its successor."""
    rows = {row.text("task_id"): row for row in tables["TASK"]}
    whose = settings.choice("sched_calendar_on_relationship_lag", _LAG_CALENDARS, "Predecessor")
    for row in tables["TASKPRED"]:
        before, after = row.text("pred_task_id"), row.text("task_id")
        if any(key in rows and rows[key].text("task_type") in _FOLLOWERS for key in (before, after)):
            continue
        if after not in tasks:
            if before in tasks:
                caveats.add("Links to other projects are left out, after", tasks[before].name)
            continue
        if before not in rows:
            what = "Links from activities that are not in the file are left out, into"
            caveats.add(what, tasks[after].name, cause="one of its predecessors is not in the file")
            continue
        link = PlanLink(
            rows[before].text("task_code"), tasks[after].name, row.place, row.choice("pred_type", _KINDS, "FS")
        )
        if lag := hours_in(row, "lag_hr_cnt", signed=True):
            owner = {"Predecessor": before, "Successor": after}.get(whose)
            runs_on = reader.calendar(rows[owner]) if owner else ELAPSED if whose == "24Hour" else default
            link = link._replace(lag=in_days(lag, runs_on), calendar=runs_on)
        if before in tasks:
            yield link
        elif settings.text("sched_outer_depend_type") != "SD_None" and tasks[after].fixed is None:
            caveats.add("Links from other projects hold as fixed dates, before", link.after)
            if stored := stored_dates(rows[before]):
                bounds = (*tasks[after].constraints, link_as_date(link, stored, calendar))
                tasks[after] = tasks[after]._replace(constraints=bounds)


def _outline(nodes: list[Fields], activities: dict[str, Fields]) -> dict[str, list[str]]:
    """The activities under each node of the work breakdown, by its code and name."""
    by_id = {node.text("wbs_id"): node for node in nodes if not node.flag("proj_node_flag")}
    outline: dict[str, list[str]] = {}
    for name, row in activities.items():
        path: list[Fields] = []
        key = row.text("wbs_id")
        while key in by_id and len(path) < limits.OUTLINE_DEPTH:
            path.append(by_id[key])
            key = by_id[key].text("parent_wbs_id")
        code = ""
        for node in reversed(path):
            code = f"{code}.{node.text('wbs_short_name')}".lstrip(".")
            if (summary := f"WBS {code} {node.text('wbs_name')}".strip()) not in activities:
                outline.setdefault(summary, []).append(name)
    return outline


def _currency(tables: Tables) -> str:
    """Its sign, or its code if an earlier change of encoding has destroyed the sign."""
    row = base_currency(tables)
    names = map(row.text, ("curr_symbol", "curr_short_name")) if row else ()
    return next((name for name in names if name and not re.search("[?\ufffd]|ï¿½", name)), "")


def _rules(settings: Fields, plan: PlanRecord, caveats: Caveats) -> SchedulingRules:
    is_override = settings.flag("sched_progress_override")
    if not (is_override or settings.flag("sched_retained_logic", True)) and any(task.progress for task in plan.tasks):
        caveats.add("Progress is scheduled by retained logic, and not by actual dates as the file asks")
    from_remaining = settings.flag("sched_lag_early_start_flag", True)
    return SchedulingRules("progress override" if is_override else "retained logic", from_remaining, "free slack")
