"""Solutions on several calendars as the user sees them."""

from functools import cached_property

import numpy as np

from movcsp.arrays import Ints
from movcsp.dsl.calendars.axis import FAR
from movcsp.dsl.calendars.dates import DateColumns
from movcsp.dsl.calendars.peak_windows import window_of
from movcsp.dsl.calendars.search.solutions import DatedSolutions
from movcsp.dsl.expressions.numbers import ratio
from movcsp.dsl.results.points import SolutionDecoder
from movcsp.dsl.statement import Plan
from movcsp.exact import Exact, simplest
from movcsp.front import Point, Solution


def checked_points(solutions: DatedSolutions) -> list[Point]:
    for _, rule in solutions.faults():
        raise RuntimeError(f"Internal error: a schedule on the calendars breaks {rule}.")
    return DatedDecoder(solutions).points()


class DatedDecoder(SolutionDecoder):
    """A task's slack is in days of its own calendar, like its duration."""

    def __init__(self, solutions: DatedSolutions) -> None:
        super().__init__(solutions, is_earliest=True)
        self._dated_solutions, self._problem = solutions, solutions.problem
        dating = self._problem.timetable.dating
        by_unit: dict[Exact, _Multiples] = {}
        units = [dating.unit_on(dating.calendar_of(task)) for task in dating.tasks]
        self._days = [by_unit.setdefault(unit, _Multiples(ratio(1, unit))) for unit in units]

    def __call__(self, row: int) -> Solution:
        """With the peaks, which working times alone do not give."""
        solution, solutions = super().__call__(row), self._dated_solutions
        peaks = {peak.name: solutions.numbers(peak)[row] for peak in self._problem.peaks if peak.is_whole}
        return solution._replace(values={**(solution.values or {}), **peaks})

    def _task_times(
        self, plan: Plan, choices: Ints, row: int
    ) -> tuple[list[Exact], list[Exact], list[Exact], list[tuple[str, ...]]]:
        times = self._in_units(self._dated_solutions.times[:-1, row])
        slack = list(map(_Multiples.__getitem__, self._days, self._slack[:, row].tolist()))
        return times[0::2], times[1::2], slack, self._waits(row) if plan.resources else []

    @cached_property
    def _dates(self) -> DateColumns:
        return DateColumns(self._problem.timetable, self._dated_solutions.moments)

    @cached_property
    def _slack(self) -> Ints:
        """[task, solution], in seconds. A time that a rule or an objective uses, other than by a date, has none."""
        problem, moments, choices = self._problem, self._dated_solutions.moments, self._dated_solutions.choices.T
        timetable = problem.timetable
        ceilings = np.minimum(np.array(problem.root.last)[:, None], moments[-1])
        pinned = sorted(problem.used_events)
        ceilings[pinned] = moments[pinned]
        for bound, moment in problem.date_bounds.items():
            event = problem.event(bound.time)
            ceilings[event] = np.minimum(ceilings[event], np.where(moments[event] <= moment, moment, FAR))
        changes = [moment for peak in problem.peaks for moment in window_of(peak)]
        for group in problem.crews:
            starts = 2 * np.array(group, dtype=np.intp)
            for row in range(moments.shape[1]):
                following = np.sort(np.concatenate([moments[starts, row], [*changes, FAR]]))
                nearest = following[following.searchsorted(moments[starts + 1, row])]
                ceilings[starts + 1, row] = np.minimum(ceilings[starts + 1, row], nearest)
        latest = timetable.backward(choices, ceilings)
        slack = np.zeros((len(timetable.axes), moments.shape[1]), dtype=np.int64)
        for task, (axis, own) in enumerate(zip(timetable.axes, timetable.own_axes, strict=True)):
            start = axis.start(timetable.latest_position(task, timetable.seconds[task][choices[task]], latest))
            slack[task] = own.position(problem.grid.floors(start)) - own.position(moments[2 * task])
        return np.maximum(slack, 0)

    def _waits(self, row: int) -> list[tuple[str, ...]]:
        """For a task that starts later than its links allow, the resources that others gave up in the meantime."""
        timetable, solutions = self._problem.timetable, self._dated_solutions
        moments, choices = solutions.moments[:, row].tolist(), solutions.choices[row].tolist()
        waits: list[tuple[str, ...]] = [() for _ in timetable.axes]
        for resource in self._problem.plan.resources:
            users = [user for user, uses in zip(resource.users, resource.uses, strict=True) if uses[choices[user]]]
            changes = [moment for each in resource.capacities for moment in window_of(each)]
            freed = np.sort([*(moments[2 * user + 1] for user in users), *changes])
            for user in users:
                events, axis = slice(2 * user, 2 * user + 2), timetable.axes[user]
                own, moments[events] = moments[events], self._problem.root.first[events]
                start, finish = timetable.ready_positions(user, moments)
                moments[events], position = own, axis.position(own[0])
                is_freed = freed.searchsorted(axis.finish(position)) < freed.searchsorted(own[0], "right")
                if is_freed and position > max(start, finish - timetable.lengths[user][choices[user]]):
                    waits[user] += (resource.name,)
        return waits


class _Multiples(dict[int, Exact]):
    """Multiples of a factor, each worked out once."""

    def __init__(self, factor: Exact) -> None:
        self._factor = factor

    def __missing__(self, count: int) -> Exact:
        return self.setdefault(count, simplest(count * self._factor))
