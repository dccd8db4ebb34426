"""A file in MS Project's XML with a plan's changes, and all the rest as it was."""

from collections import defaultdict
from contextlib import suppress
from datetime import datetime, timedelta
from fractions import Fraction
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser, fromstring

from movcsp.adapters.plans.record import PlanRecord
from movcsp.adapters.schedules.mspdi.units import ELAPSED_FORMATS, ESTIMATED, PERCENT_FORMATS, parse_hours
from movcsp.adapters.schedules.writing.changes import TaskChange
from movcsp.adapters.schedules.writing.dated_plan import DatedPlan, DatedTask
from movcsp.adapters.schedules.writing.mspdi_elements import (
    DAYS,
    ELAPSED_DAYS,
    NAMESPACE,
    START_NO_EARLIER_THAN,
    document,
    duration,
    hundredths,
    put,
    tenths_of_minutes,
    update,
)
from movcsp.exact import Exact

_REPLACEABLE = (None, "0", "1", str(START_NO_EARLIER_THAN))  # types of constraint that a later start implies
_FLAT = (None, "0")  # of WorkContour
_REMAINING_WORK = "1"  # a type of TimephasedData
_DURATIONS = "Duration", "ManualDuration", "RemainingDuration"
_UNASSIGNED = "-65535"


def edited_mspdi(content: bytes, original: PlanRecord, plan: DatedPlan, changes: dict[str, TaskChange]) -> bytes:
    """`content` has passed `checked_xml`. `changes` are by UID."""
    root = fromstring(content, XMLParser(target=TreeBuilder(insert_comments=True, insert_pis=True), encoding="utf-8"))
    if root.tag.startswith(f"{{{NAMESPACE}}}"):
        root.set("xmlns", NAMESPACE)
    for element in root.iter():
        if isinstance(element.tag, str):
            element.tag = element.tag.removeprefix(f"{{{NAMESPACE}}}")
    resources = {row.findtext("UID"): row for row in root.iterfind("Resources/Resource")}
    assignments = defaultdict(list)
    for row in root.iterfind("Assignments/Assignment"):
        assignments[row.findtext("TaskUID")].append(row)

    rows = {row.findtext("UID"): row for row in root.iterfind("Tasks/Task")}
    old_hours = {uid: _hours(row, "Duration") for uid, row in rows.items()}
    added: dict[str, tuple[Exact, Exact]] = {}  # to each task's work and cost
    for task in root.iterfind("Tasks/Task"):
        if change := changes.get(uid := task.findtext("UID", "").strip()):
            added[change.new.name] = _edit_task(task, change, assignments[uid], resources), change.added_cost
    _edit_summaries(root, original, plan, added)
    for link in root.iterfind("Tasks/Task/PredecessorLink"):
        if (uid_before := link.findtext("PredecessorUID")) in rows:
            _fix_percentage_lag(link, rows[uid_before], old_hours[uid_before])
    update(root, FinishDate=plan.finish)
    return document(root)


def _edit_task(
    task: Element, change: TaskChange, assignments: list[Element], resources: dict[str | None, Element]
) -> Exact:
    """Returns the work that was added."""
    new, late = change.new, change.new.calendar.add(change.new.finish, change.new.slack_hours)
    slack = tenths_of_minutes(new.slack_hours)
    update(task, Critical=not slack, TotalSlack=slack, StartSlack=slack, FinishSlack=slack, LateFinish=late)
    update(task, LateStart=new.actual_start or new.calendar.add(late, -new.hours))
    _hold_back(task, change)
    if not (change.is_crashed or change.has_new_dates):
        return 0
    work: Exact = 0
    rated_cost: Exact = 0
    for assignment in assignments:
        more_work, more_cost = _edit_assignment(assignment, change, resources.get(assignment.findtext("ResourceUID")))
        work, rated_cost = work + more_work, rated_cost + more_cost
    for start in "Start", "EarlyStart", "ManualStart":
        update(task, **{start: new.shown_start, start.replace("Start", "Finish"): new.finish})
    if new.actual_start:
        put(task, Resume=new.start)
    if change.is_crashed:
        _add_hours(task, new.hours - change.old_hours, *_DURATIONS)
        _add_hours(task, work, "Work", "RegularWork", "RemainingWork")
        _add_money(task, change.added_cost, "Cost", "RemainingCost")
        # MS Project works out the assignments' cost from their rates, so the rest of the change is a fixed cost.
        if fixed := change.added_cost - rated_cost:
            put(task, FixedCost=_number(task, "FixedCost") + hundredths(fixed))
    return work


def _hold_back(task: Element, change: TaskChange) -> None:
    """Keep a wait for a crew through a recalculation."""
    new, allowed = change.new, change.allowed_start
    if allowed or change.delay != change.old.delay:
        update(task, LevelingDelay=0)
    if allowed is None or new.actual_start:  # which is held by the date on which it resumes
        return
    if task.findtext("ConstraintType") in _REPLACEABLE:
        put(task, ConstraintType=START_NO_EARLIER_THAN, ConstraintDate=new.start)
    else:
        delay = Fraction((new.start - allowed + change.delay) // timedelta(seconds=1), 3600)
        put(task, LevelingDelay=tenths_of_minutes(delay), LevelingDelayFormat=ELAPSED_DAYS)


def _fix_percentage_lag(link: Element, before: Element, old_hours: Exact) -> None:
    """The plan kept the lag's length, which as a percentage would shrink with its predecessor."""
    lag_format, duration_format = (
        _number(*pair) % ESTIMATED for pair in ((link, "LagFormat"), (before, "DurationFormat"))
    )
    if lag_format in PERCENT_FORMATS and _hours(before, "Duration") != old_hours:
        is_elapsed = lag_format in ELAPSED_FORMATS or duration_format in ELAPSED_FORMATS
        lag = tenths_of_minutes(_number(link, "LinkLag") / 100 * old_hours)
        update(link, LinkLag=lag, LagFormat=ELAPSED_DAYS if is_elapsed else DAYS)


def _edit_assignment(assignment: Element, change: TaskChange, resource: Element | None) -> tuple[Exact, Exact]:
    """Move an assignment with its task, and scale what remains of it. Returns the work and cost that were added."""
    if assignment.find("ActualFinish") is not None:
        return 0, 0
    is_unassigned = resource is None or assignment.findtext("ResourceUID") == _UNASSIGNED
    does_work = resource is None or (
        resource.findtext("Type", "1") == "1" and resource.findtext("IsCostResource") != "1"
    )
    staffing = 1 if resource is None else change.staffing(" ".join(resource.findtext("Name", "").split()))
    growth = change.stretch * staffing - 1 if does_work else 0
    work = growth * _hours(assignment, "RemainingWork" if change.new.actual_start else "Work")
    cost = growth * _number(assignment, "RemainingCost" if change.new.actual_start else "Cost") / 100
    for row in [assignment] if is_unassigned or resource is None else [assignment, resource]:
        _add_hours(row, work, "Work", "RegularWork", "RemainingWork")
        _add_money(row, cost, "Cost", "RemainingCost")
    if staffing != 1:
        update(assignment, Units=staffing * _number(assignment, "Units"))
    for delay in ("Delay", "LevelingDelay") if change.stretch != 1 else ():
        update(assignment, **{delay: round(_number(assignment, delay) * change.stretch)})

    _move(assignment, change)
    for period in assignment.findall("TimephasedData"):
        if period.findtext("Type") == _REMAINING_WORK and assignment.findtext("WorkContour") in _FLAT:
            assignment.remove(period)  # MS Project spreads even work by itself
        elif period.findtext("Type") == _REMAINING_WORK:
            _move(period, change)
            _add_hours(period, growth * _hours(period, "Value"), "Value")
    return 0 if is_unassigned else work, cost


def _move(element: Element, change: TaskChange) -> None:
    """Give the dates within a task's remaining work the same place in its new span."""
    new, calendar = change.new, change.new.calendar
    old_finish = change.old.stored.finish if change.old.stored else new.finish
    for tag in "Start", "Finish", "Stop", "Resume":
        with suppress(ValueError):
            before_end = calendar.hours_between(datetime.fromisoformat(element.findtext(tag, "")), old_finish)
            if new.actual_start is None or (tag != "Stop" and before_end <= change.old_hours):
                moment = calendar.add(new.finish, -min(max(before_end * change.stretch, 0), new.hours))
                update(
                    element, **{tag: moment if tag != "Finish" or not new.hours else calendar.previous_finish(moment)}
                )


def _edit_summaries(
    root: Element, original: PlanRecord, plan: DatedPlan, added: dict[str, tuple[Exact, Exact]]
) -> None:
    tasks: dict[str, DatedTask] = {task.name: task for task in plan.tasks}
    for row in root.iterfind("Tasks/Task"):
        under = tasks if row.findtext("OutlineLevel") == "0" else original.outline.get(row.findtext("ID", ""), ())
        if not under or row.findtext("ID") in tasks:
            continue
        _add_hours(row, sum(added[name][0] for name in under if name in added), "Work", "RegularWork", "RemainingWork")
        _add_money(row, sum(added[name][1] for name in under if name in added), "Cost", "RemainingCost")
        if row.findtext("Manual") != "1":
            start, finish = min(tasks[name].shown_start for name in under), max(tasks[name].finish for name in under)
            update(row, Start=start, Finish=finish, EarlyStart=start, EarlyFinish=finish)
            _add_hours(row, plan.calendar.hours_between(start, finish) - _hours(row, "Duration"), *_DURATIONS)


def _hours(element: Element, tag: str) -> Exact:
    return parse_hours(element.findtext(tag, "").strip()) or 0


def _number(element: Element, tag: str) -> Fraction:
    with suppress(ValueError):
        return Fraction(element.findtext(tag, "").strip())
    return Fraction(0)


def _add_hours(element: Element, hours: Exact, *tags: str) -> None:
    if hours:
        update(element, **{tag: duration(_hours(element, tag) + hours) for tag in tags})


def _add_money(element: Element, amount: Exact, *tags: str) -> None:
    if amount:
        update(element, **{tag: _number(element, tag) + hundredths(amount) for tag in tags})
