"""Settling a schedule's contradictions as its own program does, so that the unchanged plan meets all that is left.

A file may hold links into finished work, dates that its links cannot meet, and dates that overrule its links. One
forward pass through the unchanged plan finds them. What gives way is dropped, with a caveat.
"""

from dataclasses import replace
from datetime import datetime, timedelta
from graphlib import TopologicalSorter

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.precedence import task_links
from movcsp.adapters.plans.record import PlanConstraint, PlanLink, PlanRecord, PlanTask, TaskDates
from movcsp.adapters.schedules import limits
from movcsp.adapters.schedules.caveats import Caveats
from movcsp.adapters.schedules.progress import RemainingLinks
from movcsp.adapters.schedules.stated import StatedSchedule, in_days, link_as_date
from movcsp.errors import MovcspError


def settled(schedule: StatedSchedule, caveats: Caveats, *, with_delays: bool = True) -> PlanRecord:
    """The plan with links between unfinished tasks only, and with constraints that are all required."""
    plan, findings = schedule.plan, Findings()
    entering: dict[str, list[PlanLink]] = {task.name: [] for task in plan.tasks}
    for link in task_links(plan, findings):
        entering[link.after].append(link)
    findings.raise_problems()

    remaining, forward = RemainingLinks(schedule), _ForwardPass(plan, caveats, with_delays)
    tasks = {task.name: task for task in plan.tasks}
    predecessors = {name: [link.before for link in links] for name, links in entering.items()}
    for name in TopologicalSorter(predecessors).static_order():
        links, dates = remaining.into(tasks[name], entering[name])
        tasks[name], entering[name] = forward.place(tasks[name], links, dates)

    start = min(forward.start, *(dates.start for dates in forward.dates.values()))
    if start < forward.start and forward.calendar.hours_between(start, forward.start):
        caveats.add(f"Some work lies before the project's start, so time is counted from {start:%Y-%m-%d}")
    kept = [_without_bounds_at(start, task) for task in tasks.values()]
    return replace(plan, tasks=kept, links=[link for links in entering.values() for link in links], start_date=start)


def _without_bounds_at(start: datetime, task: PlanTask) -> PlanTask:
    needed = (bound for bound in task.constraints if bound.relation == "<=" or bound.date > start)
    return task._replace(constraints=tuple(needed))


class _Placing:
    """What holds one task back: the links into it, and its lower bounds. All its predecessors have their dates."""

    def __init__(
        self, task: PlanTask, links: list[PlanLink], dates: list[PlanConstraint], forward: "_ForwardPass"
    ) -> None:
        self.task, self._project_calendar = task, forward.calendar
        self.calendar = task.calendar or forward.calendar
        self.hours = task.options[0].duration * self.calendar.hours_per_day
        # Each with the start that it asks for.
        self.links = {
            link: self.start_for(link_as_date(link, forward.dates[link.before], forward.calendar)) for link in links
        }
        self.lower = {each: self.start_for(each) for each in (*task.constraints, *dates) if each.relation == ">="}
        if not (self.links or self.lower):
            self.lower = {PlanConstraint("start", ">=", forward.start, task.place): forward.start}

    @property
    def start(self) -> datetime:
        start = max([*self.lower.values(), *self.links.values()])
        return self.calendar.next_start(start) if self.hours or self.task.milestone == "start" else start

    def start_for(self, bound: PlanConstraint) -> datetime:
        return self.calendar.add(bound.date, -self.hours) if bound.edge == "finish" else bound.date

    def overrule(self, bound: PlanConstraint) -> bool:
        """Hold the task at an upper bound if links push it further. Says whether one from unfinished work did."""
        latest = self.calendar.next_start(self.start_for(bound))
        links = {link: start for link, start in self.links.items() if start <= latest}
        # The bounds that are not the task's own stand for links from finished work.
        lower = {each: start for each, start in self.lower.items() if start <= latest or each in self.task.constraints}
        lost_links = len(links) < len(self.links)
        if lost_links or len(lower) < len(self.lower):
            lower[bound._replace(relation=">=", force="required")] = self.start_for(bound)
        self.links, self.lower = links, lower
        return lost_links

    def delay(self) -> None:
        """A levelling delay is elapsed time. As working time it can join the lags, and needs no further calendar."""
        delayed = self.calendar.next_start(self.start) + self.task.delay
        hours = self.calendar.hours_between(self.start, delayed)
        links = [link._replace(calendar=link.calendar if link.lag else self.calendar) for link in self.links]
        links = [
            each._replace(lag=each.lag + in_days(hours, each.calendar or self._project_calendar)) for each in links
        ]
        self.links = dict.fromkeys(links, delayed)
        self.lower = {each._replace(date=self.calendar.add(each.date, hours)): delayed for each in self.lower}


class _ForwardPass:
    """Places each task of the unchanged plan, after its predecessors."""

    def __init__(self, plan: PlanRecord, caveats: Caveats, with_delays: bool) -> None:
        assert plan.calendar is not None and plan.start_date is not None
        self.calendar, self.start = plan.calendar, plan.start_date
        self._caveats, self._with_delays = caveats, with_delays
        self.dates: dict[str, TaskDates] = {}
        self._releases: dict[str, datetime] = {}  # before which a task starts in no plan at all

    def place(
        self, task: PlanTask, links: list[PlanLink], dates: list[PlanConstraint]
    ) -> tuple[PlanTask, list[PlanLink]]:
        """The task with the bounds that it keeps, of its own and of the further `dates`, and the links into it."""
        if task.progress and task.progress.finished and task.fixed:
            self.dates[task.name] = task.fixed
            return task._replace(constraints=(PlanConstraint("start", ">=", task.fixed.start, task.place),)), []
        placing = _Placing(task, links, dates, self)
        upper = [bound for bound in task.constraints if bound.relation == "<="]
        overruling = [bound for bound in upper if bound.force == "overrules links"]
        for bound in overruling:
            if placing.overrule(bound):
                what = "Links are left out where a fixed date or work already begun overrules them, into"
                self._caveats.add(what, task.name)
        if task.delay and self._with_delays and not overruling:
            placing.delay()
            self._caveats.add("Levelling delays count as lags of working time, and --level clears them", task.name)

        start, calendar = placing.start, placing.calendar
        if task.progress:  # an actual start may lie after the data date, and crashing must not pull work before it
            resumes = min(task.progress.started, start)
            placing.lower[PlanConstraint("start", ">=", resumes, task.place)] = resumes
        self.dates[task.name] = TaskDates(start, calendar.add(start, placing.hours))
        if self.dates[task.name].finish - self.start > timedelta(hours=limits.HOURS):
            what = f"Task '{task.name}' finishes more than 100 years after the project's start."
            raise MovcspError(what, task.place.where, "Check its duration, lags and dates.")
        met = [bound for bound in upper if start <= calendar.next_start(placing.start_for(bound))]
        if len(met) < len(upper):
            self._caveats.add("Dates that the unchanged plan already misses are not enforced", task.name)
        # Levelling may interrupt work that has begun, so the day on which it resumes is no upper bound.
        kept = [bound._replace(force="required") for bound in met if not (task.progress and bound.edge == "start")]
        return task._replace(constraints=(*self._needed_lower_bounds(placing), *kept)), list(placing.links)

    def _needed_lower_bounds(self, placing: _Placing) -> list[PlanConstraint]:
        """The latest bound on each edge, unless a predecessor has one as late. Most tasks so lose the data date."""
        inherited = (self._releases[link.before] for link in placing.links if link.kind[1] == "S" and link.lag >= 0)
        release, kept = max(inherited, default=datetime.min), []
        for edge in "start", "finish":
            bound = max((each for each in placing.lower if each.edge == edge), key=lambda each: each.date, default=None)
            if bound and bound.date > release:
                kept.append(bound)
                release = bound.date if edge == "start" else release
        self._releases[placing.task.name] = release
        return kept
