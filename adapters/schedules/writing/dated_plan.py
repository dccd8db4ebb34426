"""One point of a project's front as a planning program holds it: hours, calendars and dates, in no file format."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from fractions import Fraction
from typing import NamedTuple

from movcsp.adapters.plans.record import PlanConstraint, PlanTask
from movcsp.dsl import ELAPSED, Calendar, Project, Task
from movcsp.dsl.calendars.dating import Dating
from movcsp.exact import Exact, simplest
from movcsp.front import Front, Point, ScheduledTask
from movcsp.front.resources import use_over_time
from movcsp.network.links import LinkKind, link_ends


class DatedTask(NamedTuple):
    """A task with its option chosen. `hours` of work on its calendar remain, from `start` to `finish`."""

    name: str
    label: str
    calendar: Calendar
    hours: Exact
    start: datetime
    finish: datetime
    cost: Exact
    uses: Mapping[str, Exact]
    slack_hours: Exact
    actual_start: datetime | None = None
    is_done: bool = False
    is_start_milestone: bool = False

    @property
    def shown_start(self) -> datetime:
        return self.actual_start or self.start


class DatedLink(NamedTuple):
    """A link whose lag is `hours` on `calendar`."""

    before: DatedTask
    after: DatedTask
    kind: LinkKind
    hours: Exact
    calendar: Calendar

    @property
    def origin(self) -> datetime:
        """The predecessor's date, from which the lag counts."""
        return self.before.finish if link_ends(self.kind).from_finish else self.before.shown_start

    @property
    def spare_hours(self) -> Exact:
        """How much later the successor is than the link asks."""
        held = self.after.finish if link_ends(self.kind).to_finish else self.after.start
        return self.after.calendar.hours_between(self.calendar.add(self.origin, self.hours), held)

    def on(self, calendar: Calendar) -> "DatedLink":
        """The link with its lag on another calendar, where it reaches the same moment in this plan."""
        if calendar == self.calendar or not self.hours:
            return self
        hours = calendar.hours_between(self.origin, self.calendar.add(self.origin, self.hours))
        return self._replace(hours=hours, calendar=calendar)


class DatedPlan(NamedTuple):
    """`capacities` has the greatest capacity of each resource, or else its peak."""

    name: str
    start: datetime
    calendar: Calendar
    tasks: list[DatedTask]
    links: list[DatedLink]
    capacities: dict[str, Exact]
    currency: str

    @property
    def finish(self) -> datetime:
        return max((task.finish for task in self.tasks), default=self.start)


def dated_plan(project: Project, front: Front, point: Point, today: date) -> DatedPlan:
    """A project without a start date starts on the first working day from `today`."""
    if project.start_date is None:
        project = project.copy()
        project.start_date = (project.calendar or Calendar()).next_start(datetime(*today.timetuple()[:3]))
    dating = project._dating()
    tasks = {row.task: _dated_task(project[row.task], row, dating) for row in point.schedule or ()}
    links = [
        DatedLink(tasks[link.before], tasks[link.after], link.kind, _hours(link.lag, dating, calendar), calendar)
        for link, calendar in zip(
            project.links, (own or dating.calendar for own in project.link_calendars), strict=True
        )
    ]
    if project.sequential:  # its links only give the order
        links = [link._replace(kind="FS", hours=0) for link in links]
    profiles = use_over_time(columns) if (columns := point._solution.schedule) else {}
    profiles |= {each.name: each.steps for each in front.resources if each.steps}
    capacities = {name: max(amount for _, amount in steps) for name, steps in profiles.items()}
    capacities |= {name: 1 for task in tasks.values() for name in task.uses if name not in capacities}
    return DatedPlan(
        project.name, dating.start, dating.calendar, list(tasks.values()), links, capacities, project.currency
    )


def waits(plan: DatedPlan, links: Iterable[DatedLink], stated: Iterable[PlanTask] = ()) -> dict[str, datetime]:
    """The tasks that start later than the links and the `stated` dates ask, each with the start that those allow.

    A planning program would move them forward, so a file has to hold them back: they wait for a crew, or by a rule.
    """
    bounds: dict[str, list[tuple[bool, datetime]]] = {task.name: [(False, plan.start)] for task in plan.tasks}
    for link in links:
        bounds[link.after.name].append((link_ends(link.kind).to_finish, link.calendar.add(link.origin, link.hours)))
    for own in stated:
        bounds.get(own.name, []).extend(map(_as_bound, (each for each in own.constraints if each.relation == ">=")))
    waiting = {}
    for task in plan.tasks:
        add = task.calendar.add
        allowed = max(add(moment, -task.hours) if is_finish else moment for is_finish, moment in bounds[task.name])
        if not task.is_done and task.calendar.hours_between(allowed, task.start) > 0:
            waiting[task.name] = task.calendar.next_start(allowed) if task.hours else allowed
    return waiting


def calendars_of(plan: DatedPlan) -> list[Calendar]:
    """Those of the project and of its tasks, each once and the project's first."""
    return list(dict.fromkeys([plan.calendar, *(task.calendar for task in plan.tasks)]))


def is_elapsed(calendar: Calendar) -> bool:
    return calendar.week == ELAPSED.week and not calendar.exceptions_between(date(1900, 1, 2), date(2100, 1, 1))


def _as_bound(constraint: PlanConstraint) -> tuple[bool, datetime]:
    return constraint.edge == "finish", constraint.date


def _hours(units: Exact, dating: Dating, calendar: Calendar) -> Exact:
    return simplest(Fraction(units * dating.unit_on(calendar)) / 3600)


def _dated_task(task: Task, row: ScheduledTask, dating: Dating) -> DatedTask:
    calendar = dating.calendar_of(task)
    hours = 0 if task.actual_finish else _hours(row.duration, dating, calendar)
    start, finish = row.start_date, row.finish_date
    if start is None or finish is None:
        start, finish = (calendar.add(dating.start, _hours(time, dating, calendar)) for time in (row.start, row.finish))
        start = calendar.next_start(start) if hours else finish
    elif task.actual_start and not task.actual_finish:
        start = calendar.add(finish, -hours)
    return DatedTask(
        row.task,
        row.label,
        calendar,
        hours,
        start,
        finish,
        row.cost,
        {name: amount for name, amount in row.uses.items() if amount},
        _hours(row.slack, dating, dating.calendar),
        task.actual_start,
        task.actual_finish is not None,
        task.milestone == "start",
    )
