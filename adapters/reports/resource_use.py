"""One point's use of each resource against its capacity, and the tasks that wait for one."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise
from operator import itemgetter
from typing import NamedTuple

from movcsp.adapters.reports.text import printable
from movcsp.adapters.reports.time_axis import TimeAxis
from movcsp.adapters.reports.wording import counted, number
from movcsp.front import Exact, Front, Point, ResourceCapacity, ScheduledTask
from movcsp.front.point import solution_of
from movcsp.front.resources import Steps, use_over_time

_MOST_NAMED = 6


class UsePeriod(NamedTuple):
    """A stretch of working time in which neither the use nor the capacity changes."""

    start: Exact
    finish: Exact
    use: Exact
    capacity: Exact | None

    @property
    def is_over(self) -> bool:
        return self.capacity is not None and self.use > self.capacity


class UseProfile(NamedTuple):
    """The periods follow one another from the project's start to its end."""

    resource: ResourceCapacity
    periods: list[UsePeriod]

    @property
    def name(self) -> str:
        return printable(self.resource.name)

    @property
    def peak(self) -> Exact:
        return max(period.use for period in self.periods)

    @property
    def top(self) -> Exact:
        """The height of a chart that shows the use and the capacity."""
        return max(self.peak, *(period.capacity or 0 for period in self.periods))

    @property
    def is_over(self) -> bool:
        return any(period.is_over for period in self.periods)

    def edges(self, axis: TimeAxis) -> list[float]:
        """Where on the axis each period begins, and the last one ends."""
        return [*(axis.place(each.start) for each in self.periods), axis.place(self.periods[-1].finish, is_finish=True)]

    def caption(self) -> str:
        """Such as "peak 5, capacity 4 to 6"."""
        limits = sorted({period.capacity for period in self.periods if period.capacity is not None})
        if not limits:
            return f"peak {number(self.peak)}"
        capacity = " to ".join(map(number, dict.fromkeys([limits[0], limits[-1]])))
        remark = "" if self.resource.enforced else " (not enforced)"
        return f"peak {number(self.peak)}, capacity {capacity}{remark}{', overloaded' * self.is_over}"


def profiles(front: Front, point: Point, most: int | None = None) -> list[UseProfile]:
    """Of the resources that the point uses. If there are too many: those overloaded, waited for, or limited."""
    schedule = solution_of(point).schedule
    if schedule is None or not (use := use_over_time(schedule)):
        return []
    end = max(schedule.finishes)
    found = [
        UseProfile(each, _periods(use[each.name], each.steps, end)) for each in front.resources if each.name in use
    ]
    waits = Counter(name for names in schedule.waits_for for name in names)
    pressing = sorted(found, key=lambda each: (not each.is_over, -waits[each.resource.name], not each.resource.steps))
    kept = {each.resource.name for each in pressing[:most]}
    return [each for each in found if each.resource.name in kept]


def left_out(front: Front, point: Point, most: int) -> str:
    """Says so if only some of the resources are shown."""
    count = len(profiles(front, point))
    return f"{most} of {count} resources are shown" if count > most else ""


def _periods(use: Steps, capacity: Steps, end: Exact) -> list[UsePeriod]:
    times = sorted({0, end, *(time for time, _ in (*use, *capacity) if time < end)})
    periods = []
    for levels, run in groupby(pairwise(times), lambda span: (_at(use, span[0]) or 0, _at(capacity, span[0]))):
        spans = list(run)
        periods.append(UsePeriod(spans[0][0], spans[-1][1], *levels))
    return periods


def _at(steps: Steps, time: Exact) -> Exact | None:
    after = bisect_right(steps, time, key=itemgetter(0))
    return steps[after - 1][1] if after else None


def uses_text(uses: Mapping[str, Exact]) -> str:
    return ", ".join(f"{printable(name)}: {number(amount)}" for name, amount in sorted(uses.items()))


def waits_text(names: Sequence[str]) -> str:
    return printable(", ".join(names))


def waiting_sentence(schedule: Sequence[ScheduledTask]) -> str:
    """How many tasks wait for each resource; nothing if none does."""
    if not (count := sum(bool(task.waits_for) for task in schedule)):
        return ""
    waits = Counter(name for task in schedule for name in task.waits_for)
    named = [f"{tasks:,} for {printable(name)}" for name, tasks in waits.most_common(_MOST_NAMED)]
    listed = ", ".join(named + ["..."] * (len(waits) > _MOST_NAMED))
    return f"{counted(count, 'task')} wait{'s' * (count == 1)} for a crew and not for a link: {listed}."
