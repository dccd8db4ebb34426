"""Completes the statement of a project that has a start date."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from functools import cache, partial

from movcsp.dsl.analysis.domains import is_open
from movcsp.dsl.analysis.rewriting import rewriter
from movcsp.dsl.calendars.axis import days_to_work
from movcsp.dsl.calendars.calendar import Calendar
from movcsp.dsl.calendars.comparisons import DateBound
from movcsp.dsl.calendars.dating import Dating
from movcsp.dsl.calendars.peak_windows import Window, with_windows
from movcsp.dsl.calendars.several import on_several_calendars
from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.nodes import Compare, Expr
from movcsp.dsl.expressions.numbers import ratio
from movcsp.dsl.project.completion import completed
from movcsp.dsl.project.peaks import Peak
from movcsp.dsl.project.precedence import make_plan
from movcsp.dsl.project.windows import TimeOf, peak_between, with_current_windows
from movcsp.dsl.statement import Statement
from movcsp.exact import Exact, simplest


def on_calendars(draft: Statement, dating: Dating, time_of: TimeOf) -> Statement:
    """The statement in working time if the calendars agree for as long as the project can run."""
    if dating.unit_name in (None, "month"):
        taken = "4 working weeks" if dating.unit_name else "one working day"
        draft = replace(draft, notes=(*draft.notes, f"For dates, one unit of '{dating.time_unit}' is {taken}."))
    as_one = in_working_time(draft, dating)
    is_rescaled = as_one.plan is not draft.plan  # the times of a sequence are sums of the tasks' own durations
    if len({calendar.plain_week for calendar in dating.calendars}) == 1 and not (is_rescaled and dating.is_sequential):
        statement = replace(completed(with_current_windows(as_one, time_of), dating.is_sequential), dating=dating)
        if _have_same_exceptions(dating, longest_time(statement)):
            return statement
    return on_several_calendars(draft, with_windows(as_one, partial(_covering_window, time_of)), dating)


def in_working_time(draft: Statement, dating: Dating) -> Statement:
    """The draft as if all calendars were the project's: durations in its unit, and dates as its working times."""
    time_at = cache(dating.time_at)

    def converted(node: Expr) -> Expr:
        if not isinstance(node, DateBound):
            return node
        when, is_strict = node.threshold(dating.calendar)
        excess = node.time - time_at(when)
        return Compare(excess if node.is_upper else -excess, "<" if is_strict else "<=")

    plan = draft.plan
    assert plan is not None
    if any(dating.unit_on(calendar) != dating.unit for calendar in dating.calendars):
        scale = cache(lambda calendar: ratio(dating.unit_on(calendar), dating.unit))
        links = [link._replace(lag=simplest(link.lag * scale(calendar))) for link, calendar in dating.links]
        durations = [
            [simplest(each * scale(dating.calendar_of(task))) for each in task.durations] for task in plan.tasks
        ]
        plan = plan._replace(durations=tuple(map(tuple, durations)), links=make_plan(plan.tasks, links, "", "").links)
    return replace(draft.rewritten(rewriter(converted, is_open)), plan=plan)


def longest_time(statement: Statement) -> Exact:
    """A working time by which a project has finished."""
    assert statement.plan is not None
    return statement.timeline.horizon if statement.timeline else sum(map(max, statement.plan.durations))


def check_undated(draft: Statement, calendars: Sequence[Calendar | None]) -> None:
    """Refuse what a project without a start date would have to ignore. Its own calendar comes first."""
    remedy = "Give the project a start_date, or the command --start-date."
    if any(each not in (None, calendars[0]) for each in calendars):
        raise refusal("A task or a lag has a calendar of its own, which means nothing without a start date.", remedy)
    for root, where in draft.roots:
        for leaf in root.leaves:
            if isinstance(leaf, DateBound):
                raise refusal(f"The date {leaf.when} means nothing without a start date.", remedy, where)


def _covering_window(time_of: TimeOf, peak: Peak) -> Window:
    """A peak's window in working time, made long enough to hold one that lies on a day off."""
    peak = peak_between(peak.measure, *peak.dates, peak.tasks, time_of) if peak.dates else peak
    return peak.since, None if peak.until is None else peak.until + 1


def _have_same_exceptions(dating: Dating, horizon: Exact) -> bool:
    own, *others = dating.calendars
    if not others:
        return True
    first = dating.start.date()
    last = first + timedelta(days_to_work(own, dating.start, horizon * dating.unit))
    exceptions = own.exceptions_between(first, last)
    return all(other.exceptions_between(first, last) == exceptions for other in others)
