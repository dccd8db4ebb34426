"""Any plan as a new XER file for Primavera P6."""

from datetime import date, datetime
from itertools import count

from movcsp.adapters.schedules.writing.dated_plan import DatedPlan, DatedTask, calendars_of, waits
from movcsp.adapters.schedules.writing.edited_xer import START_ON_OR_AFTER, add_expense
from movcsp.adapters.schedules.writing.new_mspdi import SPARE_DAYS
from movcsp.adapters.schedules.writing.xer_rows import XerTables
from movcsp.adapters.schedules.xer.calendars import DAY_ZERO
from movcsp.dsl import Calendar
from movcsp.front.working_time import Shifts

_KEY = "1"  # of the one project, currency and node of the work breakdown


def new_xer(plan: DatedPlan, today: date) -> str:
    """Costs are expenses. An activity that waits for more than its links starts on or after its date."""
    header = "\t".join(["ERMHDR", "8.2", today.isoformat(), "Project", "", "", "", "Project Management", "USD"])
    tables = XerTables(f"{header}\r\n%E\r\n")
    calendars = {calendar: key for key, calendar in enumerate(calendars_of(plan), 1)}
    _add_project(tables, plan, calendars)
    resources = {name: key for key, name in enumerate(plan.capacities, 1)}
    for name, key in resources.items():
        tables.append("RSRC", rsrc_id=key, clndr_id=1, rsrc_name=name, rsrc_short_name=f"R{key}", rsrc_type="RT_Labor")
    for name, key in resources.items():
        most = plan.capacities[name]
        tables.append("RSRCRATE", rsrc_rate_id=key, rsrc_id=key, max_qty_per_hr=most, start_date=datetime(1984, 1, 1))

    links = [link.on(link.before.calendar) for link in plan.links]
    keys, waiting = {task.name: key for key, task in enumerate(plan.tasks, 1)}, waits(plan, links)
    for task in plan.tasks:
        _add_activity(tables, task, keys[task.name], calendars[task.calendar], is_waiting=task.name in waiting)
    for task in plan.tasks:
        if task.cost:
            add_expense(tables, keys[task.name], _KEY, str(keys[task.name]), "Cost", task.cost)
    for key, link in enumerate(links, 1):
        ends = {"task_id": keys[link.after.name], "pred_task_id": keys[link.before.name]}
        ends |= {"proj_id": 1, "pred_proj_id": 1}
        tables.append("TASKPRED", task_pred_id=key, **ends, pred_type=f"PR_{link.kind}", lag_hr_cnt=link.hours)
    assignment_keys = count(1)
    for task in plan.tasks:
        for name, units in task.uses.items() if task.hours else ():
            tables.append(
                "TASKRSRC",
                taskrsrc_id=next(assignment_keys),
                task_id=keys[task.name],
                proj_id=_KEY,
                rsrc_id=resources[name],
                remain_qty=units * task.hours,
                target_qty=units * task.hours,
                remain_qty_per_hr=units,
                target_qty_per_hr=units,
                restart_date=task.start,
                reend_date=task.finish,
                target_start_date=task.start,
                target_end_date=task.finish,
                rsrc_type="RT_Labor",
            )
    return str(tables)


def _add_project(tables: XerTables, plan: DatedPlan, calendars: dict[Calendar, int]) -> None:
    signs = {"decimal_symbol": ".", "digit_group_symbol": ","}
    tables.append(
        "CURRTYPE", curr_id=_KEY, decimal_digit_cnt=2, curr_symbol=plan.currency, **signs, curr_short_name="USD"
    )
    name = plan.name or "Plan"
    # No remaining work starts before the data date.
    data_date = min((task.start for task in plan.tasks if not task.is_done), default=plan.finish)
    tables.append(
        "PROJECT",
        proj_id=_KEY,
        project_flag="Y",
        proj_short_name=name[:20],
        clndr_id=1,
        last_recalc_date=min(data_date, plan.start),
        plan_start_date=plan.start,
        scd_end_date=plan.finish,
        export_flag="Y",
    )
    first = min(plan.start, *(task.shown_start for task in plan.tasks)).date()
    for calendar, key in calendars.items():
        tables.append(
            "CALENDAR",
            clndr_id=key,
            default_flag="N",
            clndr_name=calendar.name or f"Calendar {key}",
            proj_id=_KEY,
            clndr_type="CA_Project",
            day_hr_cnt=calendar.hours_per_day,
            clndr_data=_calendar_data(calendar, first, (plan.finish + SPARE_DAYS).date()),
        )
    lags = {"sched_retained_logic": "Y", "sched_calendar_on_relationship_lag": "rcal_Predecessor"}
    tables.append("SCHEDOPTIONS", schedoptions_id=_KEY, proj_id=_KEY, **lags)
    tables.append("PROJWBS", wbs_id=_KEY, proj_id=_KEY, proj_node_flag="Y", wbs_short_name=name[:20], wbs_name=name)


def _add_activity(tables: XerTables, task: DatedTask, key: int, calendar: int, *, is_waiting: bool) -> None:
    whole = task.calendar.hours_between(task.shown_start, task.finish)
    is_at_start = task.is_start_milestone or task.calendar.next_start(task.start) == task.start
    is_held = is_waiting and not task.actual_start
    tables.append(
        "TASK",
        task_id=key,
        proj_id=_KEY,
        wbs_id=_KEY,
        clndr_id=calendar,
        complete_pct_type="CP_Drtn",
        task_type="TT_Task" if whole else "TT_Mile" if is_at_start else "TT_FinMile",
        duration_type="DT_FixedDrtn",
        status_code="TK_Complete" if task.is_done else "TK_Active" if task.actual_start else "TK_NotStart",
        task_code=task.name,
        task_name=task.label or task.name,
        total_float_hr_cnt="" if task.is_done else task.slack_hours,
        remain_drtn_hr_cnt=task.hours,
        target_drtn_hr_cnt=whole,
        act_start_date=task.actual_start or "",
        act_end_date=task.finish if task.is_done else "",
        early_start_date=task.start,
        early_end_date=task.finish,
        restart_date="" if task.is_done else task.start,
        reend_date="" if task.is_done else task.finish,
        target_start_date=task.shown_start,
        target_end_date=task.finish,
        cstr_type=(START_ON_OR_AFTER if whole or is_at_start else "CS_MEOA") if is_held else "",
        cstr_date=task.start if is_held else "",
        suspend_date=task.actual_start if task.actual_start and is_waiting else "",
        resume_date=task.start if task.actual_start and is_waiting else "",
    )


def _calendar_data(calendar: Calendar, first: date, last: date) -> str:
    week = [_node(number, "", _shifts(calendar.plain_week[number - 2])) for number in range(1, 8)]  # from Sunday
    exceptions = [
        _node(number, f"d|{(day - DAY_ZERO).days}", _shifts(shifts))
        for number, (day, shifts) in enumerate(calendar.exceptions_between(first, last).items())
    ]
    return _node("CalendarData", "", [_node("DaysOfWeek", "", week), _node("Exceptions", "", exceptions)])


def _shifts(shifts: Shifts) -> list[str]:
    return [
        _node(number, "s|{:02}:{:02}|f|{:02}:{:02}".format(*divmod(opens, 60), *divmod(closes % 1440, 60)), [])
        for number, (opens, closes) in enumerate(shifts)
    ]


def _node(name: str | int, values: str, children: list[str]) -> str:
    return f"(0||{name}({values})({''.join(children)}))"
