"""Schedules on the real calendars that come as near as they can to the solutions of a relaxation."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.dsl.calendars.peak_windows import window_of
from movcsp.dsl.calendars.search.problem import CalendarProblem
from movcsp.dsl.calendars.search.relaxation import SpanRelaxation
from movcsp.dsl.calendars.search.serial import Supply, activity_list, serial_schedule
from movcsp.dsl.calendars.search.solutions import DatedSolutions
from movcsp.dsl.calendars.search.windows import Windows
from movcsp.dsl.project.peaks import Capacity, Peak, Renewable, ResourcePeak
from movcsp.dsl.project.tasks import Makespan
from movcsp.dsl.results.points import earliest
from movcsp.dsl.results.solutions import SolutionBatch


class RelaxedSchedules(NamedTuple):
    """Solutions of a relaxation, in terms of the model: `times` is [event, solution], in steps."""

    choices: Ints
    times: Ints
    peaks: dict[ResourcePeak, Ints]

    @classmethod
    def of(cls, solutions: SolutionBatch, relaxation: SpanRelaxation, problem: CalendarProblem) -> "RelaxedSchedules":
        solutions = solutions if problem.is_regular else earliest(solutions)
        times = np.repeat(solutions.starts.T[: len(problem.plan.tasks) + 1], 2, axis=0)[:-1]
        times[1::2] += solutions.durations[:-1]
        times[-1] = solutions.steps(Makespan())
        peaks = {peak: relaxation.peak_units(peak, solutions) for peak in problem.free_peaks}
        return cls(relaxation.choices(solutions), times, peaks)

    def floors(self, row: int, windows: Windows, problem: CalendarProblem) -> list[int]:
        """The first moments within the windows at which tasks start no earlier than in a solution."""
        floors = np.array(windows.first)
        moments = problem.timetable.project.finish(self.times[:-1:2, row] * problem.step)
        floors[:-1:2] = np.maximum(floors[:-1:2], moments)
        return floors.tolist()


def realised(
    targets: RelaxedSchedules, windows: Windows, problem: CalendarProblem, is_late: Callable[[], bool]
) -> Iterator[DatedSolutions]:
    """Batches of schedules that keep the links, but perhaps not all requirements. The plainest come first."""
    if not problem.is_regular:
        yield _in_turn(targets, windows, problem, is_late)
        return
    plain = DatedSolutions.earliest(problem, targets.choices, problem.root.first)
    yield plain
    is_late_row = (plain.times[-1] > targets.times[-1]) | (problem.root.last < plain.moments.T).any(axis=1)
    if len(rows := np.flatnonzero(is_late_row)):
        yield repaired(plain.take(rows), targets.times[-1, rows], windows)


def extreme_plans(windows: Windows, problem: CalendarProblem) -> DatedSolutions:
    """The fastest and the cheapest options, for a search that was stopped before its solver had found anything."""
    choices = np.zeros((2, len(problem.statement.variables)), dtype=np.int64)
    for task, left in enumerate(windows.starts):
        choices[:, task] = [min(left, key=by[task].__getitem__) for by in (problem.timetable.lengths, problem.costs)]
    plain = DatedSolutions.earliest(problem, choices, problem.root.first)
    if problem.is_regular:
        return plain
    peaks = {peak: plain.units(peak) for peak in problem.free_peaks}
    return _in_turn(RelaxedSchedules(choices, plain.times, peaks), windows, problem, lambda: False)


def repaired(late: DatedSolutions, deadlines: Ints, windows: Windows) -> DatedSolutions:
    """Each solution with the time that it overruns spent on cheaper options, and crashed to its deadline in steps."""
    problem = late.problem
    fastest = late.choices.copy()
    for task, left in enumerate(windows.starts):
        fastest[:, task] = min(left, key=problem.timetable.lengths[task].__getitem__)
    choices = np.vstack([late.choices, _refitted(problem, fastest, deadlines, late.choices)])
    deadlines = np.concatenate([late.times[-1], deadlines])
    return DatedSolutions.earliest(problem, _refitted(problem, choices, deadlines, None), problem.root.first)


def _refitted(problem: CalendarProblem, safe: Ints, deadlines: Ints, wanted: Ints | None) -> Ints:
    """Task by task, the wanted or else the cheapest option that leaves the `safe` options of later tasks in time."""
    timetable, choices = problem.timetable, safe.copy()
    ceilings = np.repeat(np.array(problem.root.last)[:, None], len(safe), axis=1)
    ceilings[-1] = np.minimum(ceilings[-1], timetable.project.start(deadlines * problem.step))
    latest = timetable.backward(safe.T, ceilings)
    rows = np.arange(len(safe))

    def choose(task: int, start: Ints, finish: Ints) -> Ints:
        if len(seconds := timetable.seconds[task][:, None]) > 1:
            fits = np.maximum(start, finish - seconds) <= timetable.latest_position(task, seconds, latest)
            cheapest = np.where(fits, problem.costs[task][:, None], np.inf).argmin(axis=0)
            chosen = cheapest if wanted is None else np.where(fits[wanted[:, task], rows], wanted[:, task], cheapest)
            choices[:, task] = np.where(fits[chosen, rows], chosen, safe[:, task])
        return choices[:, task]

    timetable.forward(choose, problem.root.first, len(safe))
    return choices


def _in_turn(
    targets: RelaxedSchedules, windows: Windows, problem: CalendarProblem, is_late: Callable[[], bool]
) -> DatedSolutions:
    """Tasks are placed in the order of their relaxed starts: as early as they fit, and again no earlier than those."""
    timetable, count = problem.timetable, len(targets.choices)
    rows, schedules = [], []
    for row in sorted(range(count), key=lambda row: f"{row:020b}"[::-1]):  # so that any first few span the front
        choices, times = targets.choices[row].tolist(), targets.times[:, row].tolist()
        held = targets.floors(row, windows, problem)
        order = activity_list(timetable, [*zip(held[:-1:2], times[1::2], strict=True)])
        for floors in (problem.root.first, held):
            moments = serial_schedule(timetable, choices, order, floors, _supplies(targets, row, problem))
            if moments is not None:
                rows.append(row)
                schedules.append(moments)
        if is_late():
            break
    return DatedSolutions(
        problem, targets.choices[rows], np.array(schedules, np.int64).reshape(-1, len(windows.first)).T
    )


def _supplies(targets: RelaxedSchedules, row: int, problem: CalendarProblem) -> list[Supply]:
    """The capacities, the other peaks as they are in the relaxed solution, and each `no_overlap` that holds there."""
    choices, times = targets.choices[row], targets.times[:, row]
    supplies: dict[tuple[Renewable, tuple[int, ...]], Supply] = {}

    def supply_in(resource: Renewable, window: Peak | Capacity) -> Supply:
        resting = tuple(problem.resting_in(window))
        if (resource, resting) not in supplies:
            uses = {user: each[choices[user]] for user, each in zip(resource.users, resource.uses, strict=True)}
            supplies[resource, resting] = Supply(resource.total, uses | dict.fromkeys(resting, 0))
        return supplies[resource, resting]

    for resource in problem.plan.resources:
        for capacity in resource.capacities:
            supply_in(resource, capacity).limit(*window_of(capacity), resource.available(capacity))
    for peak in problem.free_peaks:
        supply = supply_in(peak.resource, peak)
        least = max(supply.uses.values(), default=0) if peak.is_whole else 0
        supply.limit(*window_of(peak), max(int(targets.peaks[peak][row]), least))
    crews = []
    for node in problem.disjunctives:
        spans = sorted((times[2 * task.index], times[2 * task.index + 1]) for task in node.tasks)
        is_required = any(node is condition for condition, _ in problem.conditions)
        if is_required or all(earlier[1] <= later[0] for earlier, later in pairwise(spans)):
            crews.append(Supply(1, {task.index: 1 for task in node.tasks}))
    return [*supplies.values(), *crews]
