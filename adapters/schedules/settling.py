"""Settling a schedule's contradictions as its own program does, so that the unchanged plan meets all that is left.

A file may hold links into finished work, dates that its links cannot meet, and dates that overrule its links. One
forward pass through the unchanged plan finds them. What gives way is dropped, with a caveat.
"""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from graphlib import TopologicalSorter

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.precedence import task_links
from movcsp.adapters.plans.record import PlanConstraint, PlanLink, PlanRecord, PlanTask, TaskDates
from movcsp.adapters.schedules.caveats import Caveats
from movcsp.adapters.schedules.progress import RemainingLinks
from movcsp.adapters.schedules.stated import StatedSchedule, in_days, link_as_date
from movcsp.dsl import Calendar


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
        tasks[name], entering[name] = forward.place(tasks[name], links, [*tasks[name].constraints, *dates])

    start = min(forward.start, *(dates.start for dates in forward.dates.values()))
    if start < forward.start and forward.calendar.hours_between(start, forward.start):
        caveats.add(f"Some work lies before the project's start, so time is counted from {start:%Y-%m-%d}")
    kept = [_without_bounds_at(start, task) for task in tasks.values()]
    return replace(plan, tasks=kept, links=[link for links in entering.values() for link in links], start_date=start)


def _without_bounds_at(start: datetime, task: PlanTask) -> PlanTask:
    needed = (bound for bound in task.constraints if bound.relation == "<=" or bound.date > start)
    return task._replace(constraints=tuple(needed))


class _ForwardPass:
    """Places each task of the unchanged plan, after its predecessors."""

    def __init__(self, plan: PlanRecord, caveats: Caveats, with_delays: bool) -> None:
        assert plan.calendar is not None and plan.start_date is not None
        self.calendar, self.start = plan.calendar, plan.start_date
        self._caveats, self._with_delays = caveats, with_delays
        self.dates: dict[str, TaskDates] = {}
        self._releases: dict[str, datetime] = {}  # before which a task starts in no plan at all

    def place(
        self, task: PlanTask, links: list[PlanLink], bounds: list[PlanConstraint]
    ) -> tuple[PlanTask, list[PlanLink]]:
        """The task with the bounds that it keeps, and the links into it that it keeps."""
        if task.progress and task.progress.finished and task.fixed:
            self.dates[task.name] = task.fixed
            return task._replace(constraints=(PlanConstraint("start", ">=", task.fixed.start, task.place),)), []
        calendar = task.calendar or self.calendar
        hours = task.options[0].duration * calendar.hours_per_day

        def start_for(bound: PlanConstraint) -> datetime:
            return calendar.add(bound.date, -hours) if bound.edge == "finish" and hours else bound.date

        def pushed_to(link: PlanLink) -> datetime:
            return start_for(link_as_date(link, self.dates[link.before], self.calendar))

        lower = [bound for bound in bounds if bound.relation == ">="]
        upper = [bound for bound in bounds if bound.relation == "<="]
        for bound in (bound for bound in upper if bound.force == "overrules links"):
            met = [link for link in links if not _is_after(pushed_to(link), start_for(bound), calendar)]
            if len(met) < len(links):
                what = "Links are left out where a fixed date or work already begun overrules them, into"
                self._caveats.add(what, task.name)
            # Links from finished work have become dates, which carry the places of those links.
            standing = [
                each
                for each in lower
                if not _is_after(start_for(each), start_for(bound), calendar) or each in task.constraints
            ]
            if len(met) < len(links) or len(standing) < len(lower):
                standing.append(bound._replace(relation=">=", force="required"))
            links, lower = met, standing
        if not (lower or links):
            lower = [PlanConstraint("start", ">=", self.start, task.place)]

        start = max([*map(start_for, lower), *map(pushed_to, links)])
        if task.delay and self._with_delays and not any(bound.force == "overrules links" for bound in upper):
            start, links, lower = self._delayed(task, start, links, lower)
        if hours or task.milestone == "start":
            start = calendar.next_start(start)
        self.dates[task.name] = TaskDates(start, calendar.add(start, hours) if hours else start)

        missed = [bound for bound in upper if _is_after(start, start_for(bound), calendar)]
        if missed:
            self._caveats.add("Dates that the unchanged plan already misses are not enforced", task.name)
        # Levelling may interrupt work that has begun, so the day on which it resumes is no upper bound.
        upper = [bound for bound in upper if bound not in missed and not (task.progress and bound.edge == "start")]
        kept = [*self._not_implied(task, lower, links), *(bound._replace(force="required") for bound in upper)]
        return task._replace(constraints=tuple(kept)), links

    def _delayed(
        self, task: PlanTask, start: datetime, links: list[PlanLink], lower: list[PlanConstraint]
    ) -> tuple[datetime, list[PlanLink], list[PlanConstraint]]:
        """A levelling delay is elapsed time. As working time it can join the lags, and needs no further calendar."""
        calendar = task.calendar or self.calendar
        delayed = calendar.next_start(start) + task.delay
        hours = calendar.hours_between(start, delayed)
        self._caveats.add("Levelling delays count as lags of working time, and --level clears them", task.name)
        lagged = [link._replace(calendar=link.calendar if link.lag else calendar) for link in links]
        lagged = [link._replace(lag=link.lag + in_days(hours, link.calendar or self.calendar)) for link in lagged]
        return delayed, lagged, [bound._replace(date=calendar.add(bound.date, hours)) for bound in lower]

    def _not_implied(
        self, task: PlanTask, lower: list[PlanConstraint], links: Iterable[PlanLink]
    ) -> list[PlanConstraint]:
        """The latest bound on each edge, unless a predecessor has one as late. Most tasks so lose the data date."""
        inherited = (self._releases[link.before] for link in links if link.kind[1] == "S" and link.lag >= 0)
        release, kept = max(inherited, default=datetime.min), []
        for edge in "start", "finish":
            bound = max((each for each in lower if each.edge == edge), key=lambda each: each.date, default=None)
            if bound and bound.date > release:
                kept.append(bound)
                release = bound.date if edge == "start" else release
        self._releases[task.name] = release
        return kept


def _is_after(one: datetime, other: datetime, calendar: Calendar) -> bool:
    """Whether there is working time from `other` to `one`. Friday evening and Monday morning are the same moment."""
    return one > other and calendar.next_start(other) < one
