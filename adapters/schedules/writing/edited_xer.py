"""An XER file with a plan's changes, and all other bytes as they were."""

from collections import defaultdict
from datetime import datetime
from fractions import Fraction
from itertools import count

from movcsp.adapters.schedules.caveats import Caveats
from movcsp.adapters.schedules.writing.changes import TaskChange
from movcsp.adapters.schedules.writing.dated_plan import DatedPlan
from movcsp.adapters.schedules.writing.xer_rows import XerRow, XerTables
from movcsp.adapters.schedules.xer.tables import read_tables
from movcsp.adapters.schedules.xml_tree import wide_encoding
from movcsp.exact import Exact

START_ON_OR_AFTER = "CS_MSOA"

_QUANTITIES = {"RT_Labor": ("remain_work_qty", "target_work_qty"), "RT_Equip": ("remain_equip_qty", "target_equip_qty")}


def edited_xer(content: bytes, file: str, plan: DatedPlan, changes: dict[str, TaskChange]) -> bytes:
    """`changes` are by task_id."""
    read = read_tables(content, file, Caveats(), has_lines=False)
    resources = {
        row.text("rsrc_id"): (
            " ".join((row.text("rsrc_name") or row.text("rsrc_short_name")).split()),
            row.text("rsrc_type"),
        )
        for row in read["RSRC"]
    }
    wide = wide_encoding(content)
    encoding = wide if wide.startswith(("utf-16", "utf-32")) else "latin-1"  # which gives every byte back
    tables = XerTables(content.decode(encoding), read["TASK"][0].decimal_sign)
    assignments = defaultdict(list)
    for row in tables.rows("TASKRSRC"):
        assignments[row.text("task_id")].append(row)
    keys = count(1 + max((int(row.number("cost_item_id")) for row in tables.rows("PROJCOST")), default=0))

    projects = set()
    for row in tables.rows("TASK"):
        if change := changes.get(key := row.text("task_id")):
            projects.add(row.text("proj_id"))
            rated_cost = _edit_activity(row, change, assignments[key], resources)
            # P6 works out the assignments' cost from their rates, so the rest of the change is an expense.
            if expense := change.added_cost - rated_cost:
                add_expense(tables, next(keys), row.text("proj_id"), key, "Change of duration", expense)
    for row in tables.rows("PROJECT"):
        if row.text("proj_id") in projects:
            row.update(scd_end_date=plan.finish)
    return str(tables).encode(encoding)


def add_expense(tables: XerTables, key: int, project: str, task: str, name: str, amount: Exact) -> None:
    tables.append(
        "PROJCOST",
        cost_item_id=key,
        proj_id=project,
        task_id=task,
        cost_name=name,
        act_cost=0,
        cost_per_qty=amount,
        remain_cost=amount,
        target_cost=amount,
        cost_load_type="CL_Uniform",
        auto_compute_act_flag="N",
        target_qty=1,
    )


def set_dates(row: XerRow, start: datetime, finish: datetime, *, has_started: bool) -> None:
    """Those of the remaining work, and the planned ones while nothing has started."""
    row.update(early_start_date=start, early_end_date=finish, restart_date=start, reend_date=finish)
    if not has_started:
        row.update(target_start_date=start, target_end_date=finish)


def _edit_activity(
    row: XerRow, change: TaskChange, assignments: list[XerRow], resources: dict[str, tuple[str, str]]
) -> Exact:
    """Returns what was added to the cost of its assignments."""
    new, has_started = change.new, change.new.actual_start is not None
    late_finish = new.calendar.add(new.finish, new.slack_hours)
    late_start = new.calendar.add(late_finish, -new.hours)
    row.update(total_float_hr_cnt=new.slack_hours, late_start_date=late_start, late_end_date=late_finish)
    row.update(rem_late_start_date=late_start, rem_late_end_date=late_finish)
    if change.allowed_start:
        _hold_back(row, new.start, has_started=has_started)
    if not (change.is_crashed or change.has_new_dates):
        return 0
    set_dates(row, new.start, new.finish, has_started=has_started)
    planned = [] if has_started else ["target_drtn_hr_cnt"]
    row.add(new.hours - change.old_hours, "remain_drtn_hr_cnt", *planned)
    cost: Exact = 0
    for assignment in assignments:
        name, kind = resources.get(assignment.text("rsrc_id"), ("", "RT_Labor"))
        if not assignment.text("act_end_date"):
            work, more = _edit_assignment(assignment, change, change.staffing(name), is_material=kind == "RT_Mat")
            row.add(work, *_QUANTITIES.get(kind, ())[: 2 - has_started])
            cost += more
    return cost


def _edit_assignment(row: XerRow, change: TaskChange, staffing: Exact, *, is_material: bool) -> tuple[Exact, Exact]:
    """People keep their rate of work, and materials their quantity. Returns the work and the cost that were added."""
    new, has_started = change.new, change.new.actual_start is not None
    prefixes = ["remain"] if has_started else ["remain", "target"]
    rate = (1 / Fraction(change.stretch) if change.stretch else 1) if is_material else staffing
    growth = 0 if is_material else change.stretch * staffing - 1
    work, cost = growth * row.number("remain_qty"), round(growth * row.number("remain_cost"), 2)
    for prefix in prefixes:
        row.add(work, f"{prefix}_qty")
        row.add(cost, f"{prefix}_cost")
        row.add((rate - 1) * row.number(f"{prefix}_qty_per_hr"), f"{prefix}_qty_per_hr")
    for lag in "relag_drtn_hr_cnt", "target_lag_drtn_hr_cnt":
        row.add((change.stretch - 1) * row.number(lag), lag)
    start = new.calendar.add(new.start, min(max(row.number("relag_drtn_hr_cnt"), 0), new.hours))
    set_dates(row, start, new.finish, has_started=has_started)
    return work, cost


def _hold_back(row: XerRow, start: datetime, *, has_started: bool) -> None:
    """Keep a wait for a crew through a recalculation, in a field that overrules nothing of the planner's."""
    if has_started:
        row.update(suspend_date=row.text("suspend_date") or row.text("restart_date"), resume_date=start)
        return
    for kind, date in ("cstr_type", "cstr_date"), ("cstr_type2", "cstr_date2"):
        if row.has(kind) and row.text(kind) in ("", START_ON_OR_AFTER):
            row.update(**{kind: START_ON_OR_AFTER})
            row.update(**{date: start})
            return
    row.update(external_early_start_date=start)
