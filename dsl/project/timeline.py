"""Chooses a project's time grid and horizon, so that no efficient point is lost.

Suppose that, outside differences, every time is wanted early. Take any solution, keep its options and the differences
that it relies on, and start every task as early as those and the links allow: the result is feasible and no worse. Its
times are lengths of paths without repeats, made of durations, lags and gaps. So they are multiples of the greatest
common divisor of those, and no later than the sum of them all. If some time is wanted late the argument fails, and
then the user must give the horizon and every point of the grid is kept.

Peaks are wanted low. None rises if tasks that did not overlap keep their order, and if those that started after the
window of a peak still do. So with resources a path may pass through every task, from the end of the last window.
"""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from movcsp.dsl.analysis.domains import Domains, is_open
from movcsp.dsl.analysis.polarity import HIGH, directions, polarity_of, signs
from movcsp.dsl.analysis.ranges import Ranges
from movcsp.dsl.analysis.rewriting import conjuncts
from movcsp.dsl.expressions.nodes import Constant, Expr
from movcsp.dsl.expressions.numbers import common_denominator, common_divisor, magnitude, ratio
from movcsp.dsl.project.peaks import ResourcePeak
from movcsp.dsl.project.resources import Disjunctive
from movcsp.dsl.project.tasks import Makespan, Time
from movcsp.dsl.project.time_differences import MAX_GAPS, Difference, as_difference
from movcsp.dsl.statement import Plan, Statement, Timeline
from movcsp.errors import MovcspError
from movcsp.exact import Exact, exact_text, simplest
from movcsp.network import MAX_TIME
from movcsp.network.links import start_lag

_ENDLESS = 10**400
_ONLY_LOW_PEAKS = (
    "A peak can only be limited from above or minimised. For anything else, declare a variable for the crew that is "
    "hired, require that the peak is at most that variable, and use the variable here."
)


class TimeUses(NamedTuple):
    """How a model's expressions use times. Each item comes with a direction in which it is wanted."""

    differences: dict[tuple[Expr, int], Difference]  # by comparison: what makes it go that way
    free: dict[tuple[Expr, int], str]  # times outside any difference, and where they were written
    peaks: list[ResourcePeak]  # all are wanted low


def time_uses(statement: Statement, ranges: Ranges) -> TimeUses:
    uses = TimeUses({}, {}, [])
    stack = [(condition, HIGH, where) for condition, where in statement.requirements]
    stack += [(goal.expr, polarity_of(goal), goal.where) for goal in statement.objectives]
    seen = set()
    while stack:
        expr, direction, where = stack.pop()
        if (expr, direction) in seen or not is_open(expr):
            continue
        seen.add((expr, direction))
        if isinstance(expr, Time | Makespan):
            uses.free[expr, direction] = where
        elif isinstance(expr, ResourcePeak):
            if direction == HIGH:
                raise MovcspError(f"A higher {expr!r} may be better here.", where, _ONLY_LOW_PEAKS)
            uses.peaks.append(expr)
        elif isinstance(expr, Disjunctive):
            stack.append((expr.decomposition, direction, where))
        elif (difference := as_difference(expr)) is not None:
            uses.differences[expr, direction] = difference.wanted(direction)
        else:
            for child, sign in zip(expr.children, signs(expr, ranges), strict=True):
                stack += [(child, each, where) for each in directions(sign * direction)]
    return uses


def choose_timeline(statement: Statement, plan: Plan) -> Timeline:
    ranges = Ranges(plan.durations, 1, _ENDLESS)
    uses = time_uses(statement, ranges)
    domains = Domains(ranges)
    # A difference that only bounds a time from above never moves a task.
    pushes = [(d, domains.values(d.gap, MAX_GAPS) or ()) for d in uses.differences.values() if d.later is not None]
    lengths = {*chain.from_iterable(plan.durations), *(link.lag for link in plan.links)}
    lengths |= {time for peak in uses.peaks for time in (peak.since, peak.until) if time}
    written = (gap for push, gaps in pushes if push.is_plain and not push.is_strict for gap in gaps)
    grid = ratio(1, common_denominator(chain(lengths, written)))
    distances = [(push, [push.ticks(gap, grid) * grid for gap in gaps]) for push, gaps in pushes]
    deadline = min(_deadlines(statement, grid), default=None)

    late = [(time, where) for (time, direction), where in uses.free.items() if direction == HIGH]
    if not late:
        step = common_divisor(chain(lengths, *(gaps for _, gaps in distances))) or grid
        enough = _longest_needed(plan, distances, max((peak.until or 0 for peak in uses.peaks), default=None))
        horizon = enough if deadline is None else min(enough, deadline)
    elif deadline is not None:
        step, horizon = grid, deadline
    else:
        what = f"A later {late[0][0]!r} may be better here, so there is no telling how long the project may run."
        raise MovcspError(what, late[0][1], "Give the project a horizon, or require a deadline on the makespan.")
    if max(horizon, *map(magnitude, lengths), 0) > MAX_TIME * step:
        what = f"The project spans more than 2**40 steps of {exact_text(step)}."
        raise MovcspError(what, remedy="Give durations, lags and dates with fewer digits.")
    return Timeline(grid, step, simplest(max(horizon // step, 0) * step))


def _deadlines(statement: Statement, grid: Exact) -> Iterator[Exact]:
    for condition, _ in statement.requirements:
        for part in conjuncts(condition) if is_open(condition) else ():
            bound = as_difference(part)
            if (
                bound
                and bound.later is None
                and isinstance(bound.earlier, Makespan)
                and isinstance(bound.gap, Constant)
            ):
                yield -bound.ticks(bound.gap.value, grid) * grid


def _longest_needed(plan: Plan, distances: list[tuple[Difference, list[Exact]]], last_change: Exact | None) -> Exact:
    """A time by which every earliest schedule has finished. With resources, windows of peaks end by `last_change`."""
    release = max((gap for push, gaps in distances for gap in gaps if push.earlier is None and gap > 0), default=0)
    between = [max(0, *gaps) for push, gaps in distances if push.earlier is not None]
    shortest, longest = list(map(min, plan.durations)), list(map(max, plan.durations))
    if between or last_change is not None:
        release = max(release, last_change or 0)
        return release + sum(longest) + sum(between) + sum(link.lag for link in plan.links if link.lag > 0)
    starts: list[Exact] = [release] * len(longest)
    for before, after, kind, lag in plan.links:
        start = starts[before] + start_lag(kind, lag, longest[before], shortest[after])
        starts[after] = max(starts[after], start)
    return max((start + duration for start, duration in zip(starts, longest, strict=True)), default=0)
