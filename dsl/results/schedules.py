"""The earliest schedule of each solution, and how far each task can slip.

Tasks move as far as they can while every link holds, every requirement stays met for the reason that it is met now
(the tasks of a `no_overlap` keep their order), and no objective gets worse. `levelling` adds the capacities.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from movcsp.arrays import Ints
from movcsp.dsl.analysis.domains import is_open
from movcsp.dsl.analysis.polarity import HIGH, LOW, directions, polarity_of, signs
from movcsp.dsl.analysis.rewriting import conjuncts
from movcsp.dsl.expressions.nodes import And, Expr, Or
from movcsp.dsl.project.peaks import PeakLimit, ResourcePeak, as_peak_limit
from movcsp.dsl.project.resources import Disjunctive
from movcsp.dsl.project.tasks import Makespan, Time
from movcsp.dsl.project.time_differences import Difference, as_difference
from movcsp.dsl.project.timeline import time_uses
from movcsp.dsl.results.levelling import Ceiling, Leveller, TimeLag
from movcsp.dsl.results.solutions import SolutionBatch
from movcsp.dsl.statement import Plan, Timeline
from movcsp.network import MAX_TIME
from movcsp.network.links import start_lag

_NEVER = -4 * MAX_TIME  # the length of an arc in the solutions that do not need it


class Scheduler:
    """The forward and backward passes of the critical path method, over all solutions of a batch at once."""

    def __init__(self, solutions: SolutionBatch, plan: Plan, timeline: Timeline) -> None:
        self._solutions = solutions
        self._plan = plan
        self._step = timeline.step
        self._end, self._origin = len(plan.tasks), len(plan.tasks) + 1
        self._uses = time_uses(solutions.statement, solutions.ranges)
        self._needed: dict[tuple[Expr, int], np.ndarray] = {}
        self._ceilings: list[Ceiling] = []
        self._rules = list(self._rule_arcs())

    def earliest_starts(self) -> Ints:
        """The earliest start of each task, [solution, task], in steps."""
        times = np.zeros((self._origin + 1, *self._solutions.shape), dtype=np.int64)
        arcs = [arc for arc in self._arcs() if arc.head != self._origin]
        for tail, head, length in self._until_settled(arcs, times):
            np.maximum(times[head], times[tail] + length, out=times[head])
        if self._plan.resources:
            has_cycles = any(self._origin not in (arc.tail, arc.head) for arc in self._rules)
            return self.leveller.earliest_starts(times, has_cycles)
        return times[: self._end].T

    @cached_property
    def leveller(self) -> Leveller:
        """What moves the tasks of a plan that has resources."""
        return Leveller(self._solutions, self._plan, self._arcs(), self._ceilings)

    def slack(self) -> Ints:
        """How far each task of earliest schedules can slip, capacities aside, [solution, task], in steps."""
        solutions = self._solutions
        makespan = solutions.steps(Makespan())
        times = np.vstack([makespan - solutions.durations, makespan, np.zeros_like(makespan)])
        self._backward_pass(times)
        raised: dict[Expr, Ints] = {}
        for time, direction in self._uses.free:
            if isinstance(time, Time) and direction == LOW:
                node, offset = self._node(time)
                raised[time] = self._latest_without_loss(time, times[node] + offset, raised)
                times[node] = raised[time] - offset
        if raised:
            self._backward_pass(times)
        return times[: self._end].T - solutions.starts[:, : self._end]

    def _backward_pass(self, times: Ints) -> None:
        """Lower the latest times, [node, solution], until they meet every arc."""
        arcs = [arc for arc in reversed(self._arcs()) if arc.tail < self._end]
        for tail, head, length in self._until_settled(arcs, times):
            np.minimum(times[tail], times[head] - length, out=times[tail])

    def _until_settled(self, arcs: list[TimeLag], times: Ints) -> Iterator[TimeLag]:
        """The arcs, round after round, until a round leaves the times unchanged."""
        # Links come in order, so each round settles the paths that have one more arc of a rule.
        for _ in range(min(len(self._rules), self._origin) + 1):
            before = times.copy()
            yield from arcs
            if (times == before).all():
                break

    def _arcs(self) -> list[TimeLag]:
        durations = self._solutions.durations
        links = [
            TimeLag(before, after, start_lag(kind, lag // self._step, durations[before], durations[after]))
            for before, after, kind, lag in self._plan.links
        ]
        return [*self._rules, *links, *(TimeLag(task, self._end, durations[task]) for task in range(self._end))]

    def _rule_arcs(self) -> Iterator[TimeLag]:
        solutions = self._solutions
        everywhere = np.ones(solutions.shape, dtype=bool)
        for condition, _ in solutions.statement.requirements:
            for part in conjuncts(condition) if is_open(condition) else ():
                if (difference := as_difference(part)) is not None:
                    yield from self._difference_arcs(difference, everywhere)
                elif (limit := as_peak_limit(part)) is not None:
                    self._add_ceiling(limit, everywhere)
                else:
                    self._mark_needed(part, HIGH, everywhere)
        for goal in solutions.statement.objectives:
            self._mark_needed(goal.expr, polarity_of(goal), everywhere)
        for (expr, direction), needed in self._needed.items():
            if (difference := as_difference(expr)) is not None:
                yield from self._difference_arcs(difference.wanted(direction), needed)
            elif (limit := as_peak_limit(expr, direction == HIGH)) is not None:
                self._add_ceiling(limit, needed)
            elif isinstance(expr, ResourcePeak):
                self._ceilings.append(Ceiling(expr, np.where(needed, solutions.units(expr), expr.resource.total)))
            elif isinstance(expr, Time | Makespan) and direction == HIGH:
                node, offset = self._node(expr)
                yield TimeLag(self._origin, node, np.where(needed, solutions.steps(expr) - offset, _NEVER))
                yield from self._makespan_arcs(expr, needed)

    def _add_ceiling(self, limit: PeakLimit, needed: np.ndarray) -> None:
        peak = limit.peak
        assert isinstance(peak, ResourcePeak)
        bounds = self._solutions.numbers(limit.bound)
        units = {bound: peak.resource.units_within(bound, limit.is_strict) for bound in set(bounds)}
        self._ceilings.append(Ceiling(peak, np.where(needed, [units[bound] for bound in bounds], peak.resource.total)))

    def _mark_needed(self, expr: Expr, direction: int, needed: np.ndarray) -> None:
        """Note in which solutions the expression, and so its parts, must not move against the direction."""
        if not is_open(expr):
            return
        if isinstance(expr, Disjunctive):
            expr = expr.decomposition
        solutions = self._solutions
        wanted = int(direction == HIGH)
        if expr.is_condition:
            needed = needed & (solutions[expr] == wanted)
        known = self._needed.get((expr, direction), np.zeros_like(needed))
        needed = needed & ~known
        if not needed.any():
            return
        self._needed[expr, direction] = known | needed
        if isinstance(expr, Or if wanted else And) and not self._has_free_times(expr):
            for child in sorted(expr.children, key=is_open):  # one reason is enough, and best one without times
                self._mark_needed(child, direction, needed)
                needed = needed & (solutions[child] != wanted)
        elif as_difference(expr) is None and as_peak_limit(expr, direction == HIGH) is None:
            for child, sign in zip(expr.children, signs(expr, solutions.ranges), strict=True):
                for each in directions(sign * direction):
                    self._mark_needed(child, each, needed)

    def _has_free_times(self, expr: Expr) -> bool:
        """Whether the expression uses a time other than in a difference constraint."""
        seen, stack = set(), [expr]
        while stack:
            node = stack.pop()
            if isinstance(node, Time | Makespan):
                return True
            if node not in seen and is_open(node) and not isinstance(node, Disjunctive) and as_difference(node) is None:
                seen.add(node)
                stack += node.children
        return False

    def _difference_arcs(self, difference: Difference, needed: np.ndarray) -> Iterator[TimeLag]:
        (tail, tail_offset), (head, head_offset) = self._node(difference.earlier), self._node(difference.later)
        gaps = self._solutions.numbers(difference.gap)
        steps = {gap: min(max(difference.ticks(gap, self._step), -2 * MAX_TIME), 2 * MAX_TIME) for gap in set(gaps)}
        length = np.array([steps[gap] for gap in gaps], dtype=np.int64) + tail_offset - head_offset
        yield TimeLag(tail, head, np.where(needed, length, _NEVER))
        yield from self._makespan_arcs(difference.later, needed)

    def _makespan_arcs(self, time: Expr | None, needed: np.ndarray) -> Iterator[TimeLag]:
        """If the time is the makespan, which must stay late, arcs that keep the last task finishing at it."""
        if isinstance(time, Makespan) and self._plan.tasks and needed.any():
            last = (self._solutions.starts.T[: self._end] + self._solutions.durations).argmax(axis=0)
            for task in set(last.tolist()):
                length = np.where(needed & (last == task), -self._solutions.durations[task], _NEVER)
                yield TimeLag(self._end, task, length)

    def _node(self, time: Expr | None) -> tuple[int, Ints | int]:
        """A time as a node and what to add to it."""
        if isinstance(time, Time):
            return time.task.index, self._solutions.durations[time.task.index] if time.edge == "finish" else 0
        return (self._origin if time is None else self._end), 0

    def _latest_without_loss(self, time: Time, latest: Ints, raised: dict[Expr, Ints]) -> Ints:
        """How late, up to `latest`, a time outside differences can be at no loss, given those already `raised`."""
        low, high = self._solutions.steps(time), latest
        if (time, HIGH) in self._uses.free:
            return low
        while (low < high).any():
            middle = (low + high + 1) // 2
            is_fine = self._is_no_worse(time, {**raised, time: middle})
            low, high = np.where(is_fine, middle, low), np.where(is_fine, high, np.maximum(middle - 1, low))
        return low

    def _is_no_worse(self, time: Time, moved: dict[Expr, Ints]) -> np.ndarray:
        now = self._solutions
        trial = SolutionBatch(now.statement, now.choices, now.starts)
        trial.update({comparison: now[comparison] for comparison, _ in self._uses.differences})
        trial.update({leaf: now.numerators(leaf, steps) for leaf, steps in moved.items()})
        roots = [(condition, HIGH) for condition, _ in now.statement.requirements]
        roots += [(goal.expr, polarity_of(goal)) for goal in now.statement.objectives]
        is_fine = np.ones(now.shape, dtype=bool)
        for root, direction in roots:
            if any(leaf is time for leaf in root.leaves):
                is_fine &= trial[root] * direction <= now[root] * direction
        return is_fine
