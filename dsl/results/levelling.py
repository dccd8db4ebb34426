"""Earliest starts and slack where tasks compete for resources. `schedules` says which arcs and limits must hold."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.dsl.project.peaks import ResourcePeak
from movcsp.dsl.results.loads import chosen_uses
from movcsp.dsl.results.profiles import LEFT, NEVER, TIME
from movcsp.dsl.results.shifts import MOVED, UNMOVED, Arcs, Demands, find_waits, place_in_order, slide_right
from movcsp.dsl.results.solutions import SolutionBatch
from movcsp.dsl.statement import Plan

# Tasks that greatest lags tie together may creep along a step at a time. Stopping early is safe.
_MOST_REPAIRS, _MOST_SHIFTS = 30, 300


class TimeLag(NamedTuple):
    """`head >= tail + length` in each solution. Nodes are the tasks' starts, then the makespan, then the time 0."""

    tail: int
    head: int
    length: Ints | int


class Ceiling(NamedTuple):
    """The most that a peak may be in each solution, in the units of its resource."""

    peak: ResourcePeak
    units: Ints


class Leveller:
    """Moves the tasks of a batch's solutions, one solution at a time. Times are in steps."""

    def __init__(
        self, solutions: SolutionBatch, plan: Plan, arcs: Sequence[TimeLag], ceilings: Sequence[Ceiling]
    ) -> None:
        self._solutions = solutions
        self._plan = plan
        self._end, self._origin = len(plan.tasks), len(plan.tasks) + 1
        self._arcs = [arc for arc in arcs if arc.tail != arc.head]
        self._ranks = np.argsort([*plan.order, self._end])
        users = np.array([task for resource in plan.resources for task in resource.users], dtype=np.int64)
        by_task = users.argsort(kind="stable")
        self._users = users[by_task]
        self._firsts = np.searchsorted(self._users, np.arange(self._origin + 1))
        self._resources = np.repeat(np.arange(len(plan.resources)), [len(r.users) for r in plan.resources])[by_task]
        self._amounts = np.hstack([chosen_uses(resource, solutions.choices) for resource in plan.resources])[:, by_task]
        self._capacities = [
            self._capacity_steps(resource.total, [each for each in ceilings if each.peak.resource is resource])
            for resource in plan.resources
        ]

    def earliest_starts(self, unlevelled: Ints, has_cycles: bool) -> Ints:
        """Starts such that no task can start sooner while the others stay, [solution, task].

        `unlevelled` is the least time of each node by the arcs alone, [node, solution]. A feasible solution has no
        task delayed. One that is infeasible is built anew in the order of its starts, if that can be done.
        """
        solutions = self._solutions
        is_broken = np.zeros(solutions.shape, dtype=bool)
        for flags, _ in solutions.faults():
            is_broken |= flags
        times = self._times()
        priorities = self._after_predecessors(times, is_broken)
        for row in range(len(times)):
            if is_broken[row] or has_cycles:  # tasks that are tied in a cycle cannot move left one by one
                if (rebuilt := self._rebuilt(row, priorities[row], unlevelled[:, row].copy())) is not None:
                    times[row] = rebuilt
                elif is_broken[row]:
                    continue
            for _ in range(_MOST_SHIFTS):
                if self._place(row, self._order(times[row]), times[row], only_later=False) != MOVED:
                    break
        return times[:, : self._end]

    def slack_and_waits(self, row: int, unlevelled_slack: Ints) -> tuple[Ints, list[tuple[str, ...]]]:
        """For an earliest schedule, a delay up to which each task is safe, and the resources that it waits for."""
        starts = self._earliest_times[row]
        order, demands = self._order(starts[: self._end]), self._demands(row)
        is_awaited = np.zeros(len(self._users), dtype=bool)
        find_waits(order, starts, _of_row(self._entering, row), demands, is_awaited)
        waits: list[tuple[str, ...]] = [()] * self._end
        for task, resource in zip(self._users[is_awaited].tolist(), self._resources[is_awaited].tolist(), strict=True):
            waits[task] += (self._plan.resources[resource].name,)

        latest, leaving = starts[: self._end] + unlevelled_slack, _of_row(self._leaving, row)
        # A task may slip while all others stay, or after those that finish later have made way.
        alone, late = starts.copy(), starts.copy()
        slide_right(order, starts, latest, leaving, demands, alone)
        for _ in range(_MOST_SHIFTS):
            order = self._order(late[: self._end] + demands.durations[: self._end])[::-1].copy()
            if slide_right(order, late, latest, leaving, demands, late) == UNMOVED:
                break
        return (np.maximum(alone, late) - starts)[: self._end], waits

    def _rebuilt(self, row: int, priorities: Ints, times: Ints) -> Ints | None:
        """Times raised from lower bounds until they meet the arcs and the capacities, unless that takes too long."""
        order = self._order(priorities)
        for _ in range(_MOST_REPAIRS):
            if (result := self._place(row, order, times, only_later=True)) != MOVED:
                return times if result == UNMOVED else None
        return None

    def _place(self, row: int, order: Ints, times: Ints, only_later: bool) -> int:
        return place_in_order(order, times, _of_row(self._entering, row), self._demands(row), only_later)

    def _order(self, times: Ints) -> Ints:
        """The nodes by time, the origin aside; among equals, predecessors first."""
        times = times[: self._origin]
        return np.lexsort((self._ranks[: len(times)], times))

    def _times(self) -> Ints:
        """The present time of each node, [solution, node]."""
        starts = self._solutions.starts[:, : self._end]
        makespans = (starts + self._solutions.durations.T).max(axis=1, initial=0)
        return np.ascontiguousarray(np.column_stack([starts, makespans, np.zeros_like(makespans)]))

    _earliest_times = cached_property(_times)

    def _after_predecessors(self, times: Ints, is_wanted: np.ndarray) -> Ints:
        """The times, raised in the wanted solutions so that no task sorts before a predecessor."""
        priorities, raised = times.copy(), times[is_wanted].T
        for before, after, _, _ in self._plan.links if is_wanted.any() else ():
            np.maximum(raised[after], raised[before], out=raised[after])
        raised[self._end] = raised.max(axis=0)
        priorities[is_wanted] = raised.T
        return priorities

    @cached_property
    def _entering(self) -> Arcs:
        return self._grouped([(head, tail, length) for tail, head, length in self._arcs])

    @cached_property
    def _leaving(self) -> Arcs:
        return self._grouped(self._arcs)

    def _grouped(self, arcs: Sequence[tuple[int, int, Ints | int]]) -> Arcs:
        """Arcs by their first node, with lengths [solution, arc]."""
        ordered = sorted(arcs, key=lambda arc: arc[0])
        lengths = np.empty((len(ordered), *self._solutions.shape), dtype=np.int64)
        for place, (_, _, length) in enumerate(ordered):
            lengths[place] = length
        nodes, others = (np.array([arc[side] for arc in ordered], dtype=np.int64) for side in (0, 1))
        return Arcs(np.searchsorted(nodes, np.arange(self._origin + 1)), others, lengths.T)

    def _capacity_steps(self, total: int, ceilings: Sequence[Ceiling]) -> tuple[Ints, Ints]:
        """The times at which a resource's capacity changes, and the capacity from each on, [solution, time]."""
        step = self._solutions.ranges.step
        windows = [(peak.since // step, NEVER if peak.until is None else peak.until // step) for peak, _ in ceilings]
        times = np.unique([0, NEVER, *(time for window in windows for time in window)])
        amounts = np.full((*self._solutions.shape, len(times)), total, dtype=np.int64)
        for window, (_, units) in zip(windows, ceilings, strict=True):
            within = amounts[:, slice(*np.searchsorted(times, window))]
            np.minimum(within, units[:, None], out=within)
        return times, amounts

    def _demands(self, row: int) -> Demands:
        """One solution's uses, with profiles from which nothing is taken yet."""
        counts = np.array([len(times) for times, _ in self._capacities], dtype=np.int64)
        most_users = max(len(resource.users) for resource in self._plan.resources)
        profiles = np.empty((len(counts), counts.max() + 2 * most_users + 2, 2), dtype=np.int64)
        for profile, (times, amounts) in zip(profiles, self._capacities, strict=True):
            profile[: len(times), TIME], profile[: len(times), LEFT] = times, amounts[row]
        durations = np.append(self._solutions.durations[:, row], 0)
        return Demands(durations, self._firsts, self._resources, self._amounts[row].copy(), profiles, counts)


def _of_row(arcs: Arcs, row: int) -> Arcs:
    return arcs._replace(lengths=np.ascontiguousarray(arcs.lengths[row]))
