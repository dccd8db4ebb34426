"""Completes the statement of a project whose calendars differ: its horizon, and the grid of its moments."""

import math
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from movcsp.dsl.analysis.domains import is_open
from movcsp.dsl.analysis.rewriting import rewriter
from movcsp.dsl.calendars.axis import DAY, Axis, checked_days, days_to_work
from movcsp.dsl.calendars.comparisons import DateBound
from movcsp.dsl.calendars.dating import Dating
from movcsp.dsl.calendars.grid import Grid
from movcsp.dsl.calendars.peak_windows import on_project_calendar, window_in_moments, window_of, with_windows
from movcsp.dsl.calendars.timetable import Timetable
from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.nodes import Expr
from movcsp.dsl.expressions.numbers import ratio
from movcsp.dsl.expressions.tables import Lookup
from movcsp.dsl.project.completion import completed
from movcsp.dsl.project.peaks import Peak
from movcsp.dsl.project.tasks import Makespan, TaskLink, Time
from movcsp.dsl.statement import Plan, Precedence, Requirement, Statement, Timeline
from movcsp.exact import Exact
from movcsp.network.links import link_kind

_ROUNDED = "Durations and lags were rounded to whole seconds."


class SeveralCalendars(NamedTuple):
    """What a statement holds if its calendars differ. Its plan's durations are then 0, and its windows moments."""

    timetable: Timetable
    grid: Grid
    horizon: int  # a moment
    step: int  # the timeline's, in seconds

    def time_at(self, moment: int) -> Exact:
        """The project's working time at a moment of the grid."""
        return ratio(self.timetable.project.position(moment) // self.step * self.step, self.timetable.dating.unit)

    def shown(self, plan: Plan) -> Plan:
        """The plan with its capacities over working time, as a front has them."""
        return plan._replace(resources=tuple(on_project_calendar(each, self.time_at) for each in plan.resources))


def on_several_calendars(draft: Statement, in_working_time: Statement, dating: Dating) -> Statement:
    """`in_working_time` is the draft with its dates as working times, which is near enough to find a horizon."""
    plan = draft.plan
    assert plan is not None
    draft.rewritten(rewriter(_refuse_table_of_times, is_open))
    if dating.is_sequential:
        names = [dating.tasks[task].name for task in dating.order]
        chain = [(TaskLink(*pair), dating.calendar) for pair in pairwise(names)]
        dating = replace(dating, links=chain, is_sequential=False)
    days = days_to_work(dating.calendar, dating.start, 0)
    while True:
        timetable = Timetable(dating, days)
        slowest = completed(replace(in_working_time, plan=_slowest_plan(plan, timetable)), False)
        assert slowest.timeline is not None
        worked = math.ceil((slowest.timeline.horizon + slowest.timeline.step + 1) * dating.unit)
        if (needed := days_to_work(dating.calendar, dating.start, worked)) <= days:
            break
        days = checked_days(needed + needed // 4)
    horizon = timetable.project.start(worked)
    draft = with_windows(draft, lambda peak: window_in_moments(peak, timetable, horizon))
    grid = _grid(draft, slowest, timetable, horizon)
    seconds = grid.step_on(timetable.project)

    step = ratio(seconds, dating.unit)
    timeline = Timeline(step, step, worked // seconds * step)
    plan = plan._replace(durations=tuple((0,) * len(task.durations) for task in dating.tasks), links=())
    limit = Requirement(Makespan() <= timeline.horizon)  # the model's own deadline may be a date
    written = completed(replace(draft, plan=plan, requirements=(*draft.requirements, limit)), False)
    return replace(
        written,
        requirements=written.requirements[:-1],
        timeline=timeline,
        notes=(*written.notes, *[_ROUNDED] * _is_rounded(dating)),
        dating=dating,
        calendars=SeveralCalendars(timetable, grid, horizon, seconds),
    )


def _slowest_plan(plan: Plan, timetable: Timetable) -> Plan:
    """A plan on one calendar, in which each duration and lag can be as long as it ever is in the project's time."""
    project, unit = timetable.project, timetable.dating.unit
    days = np.arange(timetable.days + 1, dtype=np.int64) * DAY

    @cache
    def longest(axis: Axis, seconds: int) -> Exact:
        if axis is project:
            return ratio(seconds, unit)
        ends = axis.start(axis.position(days + DAY) + max(seconds, 0))
        return -(-int((project.position(ends) - project.position(days)).max()) // unit)

    durations, links = [], []
    for axis, seconds in zip(timetable.axes, timetable.seconds, strict=True):
        is_instant = axis is timetable.elapsed and not seconds.any()
        lengths = [0 if is_instant else longest(axis, each) for each in seconds.tolist()]
        durations.append(tuple(lengths if axis is project else [0, *lengths]))
    for task in timetable.order:
        for tail, head, lag, axis in timetable.into[task]:
            kind = link_kind(bool(tail % 2), bool(head % 2))
            links.append(Precedence(tail // 2, task, kind, longest(axis, lag)))
    return plan._replace(durations=tuple(durations), links=tuple(links))


def _grid(draft: Statement, slowest: Statement, timetable: Timetable, horizon: int) -> Grid:
    assert slowest.timeline is not None
    amounts = {timetable.project: 0}
    lags = [(link.axis, link.lag) for links in timetable.into for link in links]
    for axis, seconds in [*zip(timetable.axes, map(np.gcd.reduce, timetable.seconds), strict=True), *lags]:
        amounts[axis] = math.gcd(amounts.get(axis, 0), int(seconds))
    leaves = [leaf for root, _ in draft.roots for leaf in root.leaves]
    numbers = [leaf for root, _ in draft.roots if not isinstance(root, Makespan) for leaf in root.leaves]
    if any(isinstance(leaf, Time | Makespan | Peak) for leaf in numbers):
        tick = round(slowest.timeline.grid * timetable.dating.unit)
        amounts[timetable.project] = math.gcd(amounts[timetable.project], max(tick, 1))
    ceilings = {bound for bound, holds in timetable.dating.required_dates if bound.is_upper == holds}
    bounds = [leaf for leaf in leaves if isinstance(leaf, DateBound) and leaf not in ceilings]
    seeds = [axis.finish(position) for axis, position, _ in map(timetable.level, bounds)]
    seeds += [moment for leaf in leaves if isinstance(leaf, Peak) for moment in window_of(leaf)]
    return Grid(amounts, [seed for seed in seeds if 0 <= seed <= horizon], horizon)


def _is_rounded(dating: Dating) -> bool:
    amounts = {(each, dating.calendar_of(task)) for task in dating.tasks for each in task.durations}
    amounts |= {(link.lag, calendar) for link, calendar in dating.links}
    return any(amount * dating.unit_on(calendar) % 1 for amount, calendar in amounts)


def _refuse_table_of_times(node: Expr) -> Expr:
    indices = [child for child in node.children if not child.is_condition] if isinstance(node, Lookup) else []
    if any(isinstance(leaf, Time | Makespan) for index in indices for leaf in index.leaves):
        remedy = "Write it with comparisons, maximum and minimum."
        raise refusal("With several calendars, a table cannot be indexed by a time.", remedy)
    return node
