"""A model's expressions over the times of a relaxation, so that they can be as good there as on the calendars."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np

from movcsp.dsl.analysis.domains import is_open
from movcsp.dsl.analysis.rewriting import rewriter
from movcsp.dsl.calendars.comparisons import DateBound
from movcsp.dsl.calendars.peak_windows import on_project_calendar
from movcsp.dsl.calendars.search.problem import CalendarProblem
from movcsp.dsl.calendars.search.windows import Windows
from movcsp.dsl.expressions.nodes import Constant, Expr, Maximum, Not, Variable
from movcsp.dsl.expressions.tables import Lookup
from movcsp.dsl.project.peaks import Renewable, ResourcePeak, as_peak_limit, is_capacity
from movcsp.dsl.project.resources import Disjunctive
from movcsp.dsl.project.tasks import Makespan, Time


class StandIns:
    """`spans` are the relaxed durations in steps, and `excess` says for each event how much later it can really be.

    The stand-ins need some further `variables`, which must meet the `definitions`.
    """

    def __init__(
        self, windows: Windows, problem: CalendarProblem, spans: Sequence[Sequence[int]], excess: Sequence[int]
    ) -> None:
        self._windows, self._problem, self._excess = windows, problem, excess
        self.variables: list[Variable] = []
        self.definitions: list[Expr] = []
        self.resources = {
            each: on_project_calendar(_on_spans(each, spans), problem.time_at) for each in problem.plan.resources
        }
        self.plain_peak = cache(self._in_working_time)
        self._without_disjunctives = rewriter(lambda x: self._apart(x) if isinstance(x, Disjunctive) else x, is_open)
        self._without_leaves = rewriter(self._of_leaf, is_open)

    def of(self, expr: Expr) -> Expr:
        return self._without_leaves(self._without_disjunctives(expr))

    def of_required(self, condition: Expr) -> Expr:
        """Capacities and `no_overlap` stay in the forms for which solvers have constraints of their own."""
        if isinstance(condition, Disjunctive):
            return Constant(0) if self._must_overlap(condition) else condition
        limit = as_peak_limit(condition) if is_capacity(condition) else None
        if limit is None or limit.capacity is None or not isinstance(peak := limit.peak, ResourcePeak):
            return self.of(condition)
        if self._compulsory_use(peak) > peak.resource.available(limit.capacity):
            return Constant(0)
        return rewriter(lambda node: self.plain_peak(node) if node is peak else node, is_open)(condition)

    def _in_working_time(self, peak: ResourcePeak) -> Expr:
        since, until = (None if at is None else self._problem.time_at(int(at)) for at in (peak.since, peak.until))
        return Constant(0) if since == until else ResourcePeak(self.resources[peak.resource], since or 0, until)

    def _of_leaf(self, node: Expr) -> Expr:
        if isinstance(node, DateBound):
            is_by = self._is_by(node.time, self._problem.date_bounds[node])
            return is_by if node.is_upper else Not(is_by)
        if isinstance(node, ResourcePeak):
            return self._peak(node)
        if isinstance(node, Time | Makespan):
            event = self._problem.event(node)
            if event in self._problem.wanted_late and self._excess[event]:
                return node + self._variable(self._excess[event] + 1) * self._problem.time_step
        return node

    def _is_by(self, time: Expr, moment: int) -> Expr:
        """Stands for the condition that a time's moment is no later than another."""
        problem, event = self._problem, self._problem.event(time)
        if not self._windows.first[event] <= moment < self._windows.last[event]:
            return Constant(int(self._windows.first[event] <= moment))
        is_early = time <= problem.steps_at(moment) * problem.time_step
        if event not in problem.wanted_late:
            return is_early
        steps = problem.steps_at(problem.grid.ceiling(moment + 1)) - self._excess[event]
        flag = self._variable(2)
        self.definitions += [flag.implies(is_early), flag | (time >= steps * problem.time_step)]
        return flag

    def _apart(self, node: Disjunctive) -> Expr:
        """Tasks that are apart in the project's working time may still overlap outside it."""
        first, last = self._windows.first, self._windows.last
        if self._must_overlap(node):
            return Constant(0)
        if all(last[a + 1] <= first[b] or last[b + 1] <= first[a] for a, b in _pairs_of_starts(node)):
            return Constant(1)
        flag = self._variable(2)
        self.definitions.append(flag.implies(node))
        return flag

    def _must_overlap(self, node: Disjunctive) -> bool:
        first, last = self._windows.first, self._windows.last
        return any(first[a + 1] > last[b] and first[b + 1] > last[a] for a, b in _pairs_of_starts(node))

    def _peak(self, peak: ResourcePeak) -> Expr:
        """With what the relaxation cannot see: work outside the project's working time."""
        resource, relaxed = peak.resource, self.plain_peak(peak)
        unseen: list[Expr] = []
        for user, real, seen in zip(resource.users, resource.uses, self.resources[resource].uses, strict=True):
            if real != seen and peak.is_whole:
                option = self._problem.plan.tasks[user].option
                unseen.append(Lookup.of([option], [option.numbers], [use * resource.unit for use in real]))
        if (units := self._compulsory_use(peak)) > (relaxed.least_units if isinstance(relaxed, ResourcePeak) else 0):
            unseen.append(Constant(units * resource.unit))
        return Maximum(relaxed, *unseen) if unseen else relaxed

    def _compulsory_use(self, peak: ResourcePeak) -> int:
        """The peak of the parts of tasks that run wherever in their windows they lie."""
        windows, resource = self._windows, peak.resource
        choices = np.zeros((1, len(windows.starts)), dtype=np.int64)
        for user, uses in zip(resource.users, resource.uses, strict=True):
            choices[0, user] = min(windows.starts[user], key=uses.__getitem__)
        starts, finishes = np.array([windows.last[:-1:2]]), np.array([windows.first[1::2]])
        return int(self._problem.greatest_use(peak, choices, starts, finishes)[0])

    def _variable(self, count: int) -> Variable:
        self.variables.append(Variable(f"#calendar {len(self.variables)}", tuple(range(count))))
        return self.variables[-1]


def _pairs_of_starts(node: Disjunctive) -> list[tuple[int, int]]:
    return list(combinations([2 * task.index for task in node.tasks], 2))


def _on_spans(resource: Renewable, spans: Sequence[Sequence[int]]) -> Renewable:
    """Work that can lie wholly outside the project's working time uses nothing in it."""
    pairs = zip(resource.users, resource.uses, strict=True)
    uses = [[use * bool(span) for use, span in zip(row, spans[task], strict=True)] for task, row in pairs]
    return replace(resource, uses=tuple(map(tuple, uses)))
