"""Any plan as a new file in MS Project's XML."""

from collections import defaultdict
from datetime import date, datetime, time, timedelta
from xml.etree.ElementTree import Element, indent

from movcsp.adapters.schedules.mspdi.links import KINDS
from movcsp.adapters.schedules.writing.dated_plan import (
    DatedLink,
    DatedPlan,
    DatedTask,
    calendars_of,
    is_elapsed,
    waits,
)
from movcsp.adapters.schedules.writing.mspdi_elements import (
    DAYS,
    ELAPSED_DAYS,
    NAMESPACE,
    START_NO_EARLIER_THAN,
    append,
    document,
    duration,
    hundredths,
    put,
    tenths_of_minutes,
)
from movcsp.dsl import Calendar
from movcsp.front.working_time import Shifts

SPARE_DAYS = timedelta(730)  # past the finish, for which holidays are written too

_TYPES = {kind: int(number) for number, kind in KINDS.items()}
_FIXED_DURATION, _WORK_RESOURCE, _PRORATED, _DAILY = 1, 1, 3, 1
_HOURS = 5  # a format, for a task that runs round the clock
_TEXT1 = 188743731  # the field that keeps a task's name in movcsp


def new_mspdi(plan: DatedPlan) -> bytes:
    """Tasks have fixed durations and fixed costs. One that waits for more than its links starts no earlier than now."""
    calendars = {calendar: uid for uid, calendar in enumerate(calendars_of(plan), 1)}
    root = _project(plan)
    append(append(root, "ExtendedAttributes"), "ExtendedAttribute", FieldID=_TEXT1, FieldName="Text1", Alias="Task")
    listed = append(root, "Calendars")
    for calendar, uid in calendars.items():
        first = min(task.shown_start for task in plan.tasks)
        _add_calendar(listed, calendar, uid, min(first, plan.start).date(), (plan.finish + SPARE_DAYS).date())

    # A lag runs on the successor's calendar, or in elapsed time.
    links = [link if is_elapsed(link.calendar) else link.on(link.after.calendar) for link in plan.links]
    waiting, entering = waits(plan, links), defaultdict(list)
    for link in links:
        entering[link.after.name].append(link)
    uids, listed = {task.name: uid for uid, task in enumerate(plan.tasks, 1)}, append(root, "Tasks")
    for task in plan.tasks:
        element = _add_task(listed, task, uids[task.name], calendars[task.calendar])
        if task.name in waiting and not task.actual_start:
            put(element, ConstraintType=START_NO_EARLIER_THAN, ConstraintDate=task.start)
        for link in _one_for_each_predecessor(entering[task.name]):
            lag = {
                "LinkLag": tenths_of_minutes(link.hours),
                "LagFormat": ELAPSED_DAYS if is_elapsed(link.calendar) else DAYS,
            }
            append(element, "PredecessorLink", PredecessorUID=uids[link.before.name], Type=_TYPES[link.kind], **lag)
        append(element, "ExtendedAttribute", FieldID=_TEXT1, Value=task.name)
    _add_resources(root, plan, uids, len(calendars))
    indent(root)
    return document(root)


def _project(plan: DatedPlan) -> Element:
    week = plan.calendar.plain_week
    usual = max(filter(None, week), key=week.count)
    root = append(
        Element("document"),
        "Project",
        SaveVersion=14,
        Title=plan.name or None,
        ScheduleFromStart=1,
        StartDate=plan.start,
        FinishDate=plan.finish,
        CurrencySymbol=plan.currency or None,
        CalendarUID=1,
        DefaultStartTime=_clock(usual[0][0]),
        DefaultFinishTime=_clock(usual[-1][1]),
        MinutesPerDay=round(60 * plan.calendar.hours_per_day),
        MinutesPerWeek=sum(closes - opens for shifts in week for opens, closes in shifts),
        DaysPerMonth=4 * sum(map(bool, week)),
        DurationFormat=DAYS,
        NewTasksEffortDriven=0,
        ProjectExternallyEdited=0,
        NewTasksAreManual=0,
    )
    root.set("xmlns", NAMESPACE)
    return root


def _add_calendar(parent: Element, calendar: Calendar, uid: int, first: date, last: date) -> None:
    name = "Standard" if uid == 1 else f"{calendar.name or 'Calendar'} ({uid})"
    element = append(parent, "Calendar", UID=uid, Name=name, IsBaseCalendar=1, BaseCalendarUID=-1)
    days = append(element, "WeekDays")
    for number in range(1, 8):  # from Sunday
        shifts = calendar.plain_week[number - 2]
        _add_shifts(append(days, "WeekDay", DayType=number, DayWorking=bool(shifts)), shifts)
    exceptions = calendar.exceptions_between(first, last)
    listed = append(element, "Exceptions") if exceptions else element
    for day, shifts in exceptions.items():
        exception = append(listed, "Exception", EnteredByOccurrences=0)
        begins = datetime.combine(day, time())
        append(exception, "TimePeriod", FromDate=begins, ToDate=begins + timedelta(hours=23, minutes=59))
        exception.extend(append(Element(""), "", Occurrences=1, Type=_DAILY, DayWorking=bool(shifts)))
        _add_shifts(exception, shifts)


def _add_shifts(day: Element, shifts: Shifts) -> None:
    listed = append(day, "WorkingTimes") if shifts else day
    for opens, closes in shifts:
        append(listed, "WorkingTime", FromTime=_clock(opens), ToTime=_clock(closes))


def _add_task(parent: Element, task: DatedTask, uid: int, calendar_uid: int) -> Element:
    element = append(parent, "Task", UID=uid, ID=uid, Name=task.label or task.name, Active=1, Manual=0)
    done = 0 if task.actual_start is None else task.calendar.hours_between(task.actual_start, task.start)
    whole = task.calendar.hours_between(task.shown_start, task.finish) if task.is_done else max(done, 0) + task.hours
    put(
        element,
        Type=_FIXED_DURATION,
        IsNull=0,
        OutlineLevel=1,
        Start=task.shown_start,
        Finish=task.finish,
        Duration=duration(whole),
        DurationFormat=_HOURS if is_elapsed(task.calendar) else DAYS,
        Work=duration(task.hours * sum(task.uses.values())),
        EffortDriven=0,
        Estimated=0,
        Milestone=not whole,
        Summary=0,
        Critical=not (task.slack_hours or task.is_done),
        FixedCost=hundredths(task.cost),
        FixedCostAccrual=_PRORATED,
        Cost=hundredths(task.cost),
        ActualDuration=duration(whole - task.hours),
        RemainingDuration=duration(task.hours),
        ConstraintType=0,
        CalendarUID=-1 if calendar_uid == 1 else calendar_uid,
        IgnoreResourceCalendar=calendar_uid != 1,
    )
    if task.is_done:
        put(element, PercentComplete=100, ActualStart=task.shown_start, ActualFinish=task.finish)
    elif task.actual_start:
        put(element, Stop=task.calendar.add(task.actual_start, max(done, 0)), Resume=task.start)
        put(element, ActualStart=task.actual_start)
        put(element, PercentComplete=min(100 * max(done, 0) // whole, 99) if whole else 0)
    return element


def _add_resources(root: Element, plan: DatedPlan, task_uids: dict[str, int], calendars: int) -> None:
    uids = {name: uid for uid, name in enumerate(plan.capacities, 1)}
    resources, assignments = append(root, "Resources"), append(root, "Assignments")
    for name, uid in uids.items():
        own = calendars + uid
        append(root.findall("Calendars")[0], "Calendar", UID=own, Name=name, IsBaseCalendar=0, BaseCalendarUID=1)
        most = plan.capacities[name]
        append(resources, "Resource", UID=uid, ID=uid, Name=name, Type=_WORK_RESOURCE, MaxUnits=most, CalendarUID=own)
    for task in plan.tasks:
        for name, units in task.uses.items() if task.hours else ():
            work = duration(task.hours * units)
            append(
                assignments,
                "Assignment",
                UID=len(assignments) + 1,
                TaskUID=task_uids[task.name],
                ResourceUID=uids[name],
                ActualWork=duration(0),
                Finish=task.finish,
                RegularWork=work,
                RemainingWork=work,
                Start=task.start,
                Units=units,
                Work=work,
            )


def _one_for_each_predecessor(links: list[DatedLink]) -> list[DatedLink]:
    """MS Project allows one link between two tasks. The one with the least to spare in this plan gives its dates."""
    return list({link.before.name: link for link in sorted(links, key=lambda link: -link.spare_hours)}.values())


def _clock(minutes: int) -> str:
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}:00"
