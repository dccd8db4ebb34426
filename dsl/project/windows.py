"""The window of a peak, whose ends are given as working times or as dates."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from movcsp.dsl.analysis.domains import is_open
from movcsp.dsl.analysis.rewriting import rewriter
from movcsp.dsl.calendars.parsing import parse_date, parse_moment
from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.nodes import Constant, Expr
from movcsp.dsl.expressions.numbers import exact
from movcsp.dsl.project.peaks import Peak
from movcsp.dsl.project.tasks import Task
from movcsp.dsl.statement import Statement
from movcsp.exact import Exact, exact_text

TimeOf = Callable[[date], Exact]  # `Project.time_of`, for which a day stands for its end


def peak_between(measure: str, since: Any, until: Any, tasks: Mapping[str, Task], time_of: TimeOf) -> Peak:
    """A window given by days includes both. It may hold no working time, as on a weekend."""
    begins = parse_moment(since, "The date 'since'", "") if isinstance(since, date | str) else None
    ends = parse_date(until, "The date 'until'") if isinstance(until, date | str) else None
    first = max(time_of(begins) if begins else exact(since, "The time 'since'"), 0)
    last = None if until is None else time_of(ends) if ends else exact(until, "The time 'until'")
    if begins and ends and ends.isoformat() < begins.isoformat()[: len(ends.isoformat())]:
        raise refusal(f"There is no moment from {since} up to {until}.", "Give the earlier date as 'since'.")
    if last is not None and last <= first and not (begins or ends):
        what = f"There is no moment from {exact_text(first)} up to {exact_text(last)}."
        raise refusal(what, "'until' is the first moment that no longer counts, so give one after 'since'.")
    peak = Peak(measure, first, None if last is None else max(last, first), tasks)
    peak.dates = (since, until) if begins or ends else None
    return peak


def with_current_windows(draft: Statement, time_of: TimeOf) -> Statement:
    """The draft with the dates of windows in working time as it is now: the start or the calendar may have changed."""

    def current(node: Expr) -> Expr:
        if not isinstance(node, Peak) or node.dates is None:
            return node
        peak = peak_between(node.measure, *node.dates, node.tasks, time_of)
        return Constant(0) if peak.since == peak.until else peak

    is_dated = any(isinstance(leaf, Peak) and leaf.dates for root, _ in draft.roots for leaf in root.leaves)
    return draft.rewritten(rewriter(current, is_open)) if is_dated else draft
