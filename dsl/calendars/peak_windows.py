"""With several calendars, the window of a peak is held in moments, since it may lie outside the project's hours."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any

from movcsp.dsl.analysis.domains import is_open
from movcsp.dsl.analysis.rewriting import rewriter
from movcsp.dsl.calendars.axis import FAR
from movcsp.dsl.calendars.parsing import midnight, parse_date
from movcsp.dsl.calendars.timetable import Timetable
from movcsp.dsl.expressions.nodes import Constant, Expr
from movcsp.dsl.project.peaks import Capacity, Peak, Renewable
from movcsp.dsl.statement import Statement
from movcsp.exact import Exact

Window = tuple[Exact, Exact | None]


def with_windows(draft: Statement, new_window: Callable[[Peak], Window]) -> Statement:
    """The draft with another window for each peak that has one."""

    def moved(node: Expr) -> Expr:
        if not isinstance(node, Peak) or (node.is_whole and node.dates is None):
            return node
        since, until = new_window(node)
        return Constant(0) if until is not None and until <= since else Peak(node.measure, since, until, node.tasks)

    return draft.rewritten(rewriter(moved, is_open))


def window_in_moments(peak: Peak, timetable: Timetable, horizon: int) -> Window:
    """A working time stands for the moment at which the project's work goes on. Days count whole."""

    def moment(given: Any, time: Exact, is_end: bool) -> int:
        if not isinstance(given, date | str):
            return timetable.project.start(min(round(time * timetable.dating.unit), FAR)) if time else 0
        when = parse_date(given)
        return timetable.dating.moment(when if isinstance(when, datetime) else midnight(when) + timedelta(is_end))

    since, until = peak.dates or (None, None)
    last = FAR if peak.until is None else moment(until, peak.until, True)
    return min(max(moment(since, peak.since, False), 0), horizon + 1), last if last <= horizon else None


def window_of(item: Peak | Capacity) -> tuple[int, int]:
    """The first moment of a window, and the first that is past it."""
    return int(item.since), FAR if item.until is None else int(item.until)


def on_project_calendar(resource: Renewable, time_at: Callable[[int], Exact]) -> Renewable:
    """The resource with those of its capacities that hold in some of the project's working time."""
    moved = {moved_window(each, time_at): where for each, where in resource.capacities.items()}
    return replace(resource, capacities={each: where for each, where in moved.items() if each.since != each.until})


def moved_window(capacity: Capacity, time_at: Callable[[int], Exact]) -> Capacity:
    since, until = window_of(capacity)
    return capacity._replace(since=time_at(since), until=None if capacity.until is None else time_at(until))
