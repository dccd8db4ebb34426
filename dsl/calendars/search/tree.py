"""The branch and bound over windows and options, with a lower bound set at each node."""

import math
from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import Protocol

import numpy as np

from movcsp.dsl.analysis.domains import is_open
from movcsp.dsl.analysis.rewriting import rewriter
from movcsp.dsl.calendars.search.branching import Branching
from movcsp.dsl.calendars.search.problem import CalendarProblem, WindowNode
from movcsp.dsl.calendars.search.realisation import RelaxedSchedules, extreme_plans, realised
from movcsp.dsl.calendars.search.relaxation import SpanRelaxation, left_options
from movcsp.dsl.calendars.search.solutions import DatedSolutions
from movcsp.dsl.calendars.search.windows import Windows, windows_of
from movcsp.dsl.expressions.nodes import Constant, Expr, Variable
from movcsp.dsl.precision.ranks import Vector, efficient, ranked
from movcsp.dsl.precision.search import RelaxationResult, Stopped
from movcsp.dsl.project.resources import Disjunctive
from movcsp.dsl.statement import Goal, Requirement, Statement
from movcsp.pareto.vectors import covered

Bound = Sequence[Vector] | None  # a lower bound set, with all objectives minimised; None if nothing is known


class Runner(Protocol):
    def run(self, relaxed: Statement, all_solutions: bool) -> RelaxationResult:
        """Solve a model on one calendar. May raise `Stopped`."""

    def is_late(self) -> bool:
        """Whether the search is overdue, so that it should only wrap up."""


class Tree:
    """`found` holds feasible solutions that do not dominate one another, and `values` their minimised objectives."""

    def __init__(
        self,
        problem: CalendarProblem,
        runner: Runner,
        root: WindowNode,
        on_found: Callable[[DatedSolutions], None] | None = None,
    ) -> None:
        self.found = DatedSolutions.of(problem)
        self.values: list[Vector] = []
        self.relaxations = 0
        self._floats: tuple[list[Vector] | None, np.ndarray] = (
            None,
            np.zeros(0),
        )  # a list of values, and the same as floats
        self._problem, self._runner, self._on_found = problem, runner, on_found
        self._numbers = count(-1, -1)  # of equal nodes, the newest comes first
        self._open: list[tuple[float, int, WindowNode, Bound]] = [(-math.inf, 0, root, None)]

    @property
    def is_complete(self) -> bool:
        return not self._open

    def bound(self) -> Bound:
        """Every solution is no better than one of these vectors."""
        if any(rows is None for *_, rows in self._open):
            return None
        return [*self.values, *(row for *_, rows in self._open for row in rows or ())]

    def prune(self) -> None:
        """Close the nodes whose bounds the points found have reached since they were opened."""
        self._open = sorted(entry for entry in self._open if entry[-1] is None or self._uncovered(entry[-1]))

    def add(self, candidates: DatedSolutions) -> None:
        feasible = candidates.feasible()
        values = feasible.vectors(self._problem.objectives)
        if not self._uncovered(values):
            return
        old_count, values = len(self.values), [*self.values, *values]
        rows = efficient(values)
        everything = DatedSolutions.of(self._problem, [self.found, feasible])
        self.found, self.values = everything.take(rows), [values[row] for row in rows]
        if self._on_found:
            self._on_found(everything.take([row for row in rows if row >= old_count]))

    def expand(self) -> None:
        """Work on the node whose bound is furthest from the points found. It stays open if that is `Stopped`."""
        priority, _, node, rows = heappop(self._open)
        if rows is not None:
            rows = [rows[row] for row in self._uncovered(rows)]
            if not rows or -self._distance(rows) > priority:
                self._push(node, rows)
                return
        try:
            self._solve(node if rows is None else self._before_rivals(node, rows))
        except _Unfinished as stop:
            heappush(self._open, (priority, 0, node, stop.rows if rows is None else rows))
            raise Stopped from None

    def _solve(self, node: WindowNode) -> None:
        problem = self._problem
        if (windows := windows_of(node, problem)) is None:
            return
        if windows.is_fixed:
            self._solve_fixed(windows)
            return
        relaxation = SpanRelaxation(windows, problem)
        result = self._run(relaxation.statement)
        values = result.solutions.vectors([goal.expr for goal in relaxation.statement.objectives])
        rows = self._uncovered(values)
        if rows:
            targets = RelaxedSchedules.of(result.solutions.take(rows), relaxation, problem)
            for batch in realised(targets, windows, problem, self._runner.is_late):
                self.add(batch)
        if not result.is_complete:
            if not self.values:
                self.add(extreme_plans(windows, problem))
            raise _Unfinished(result.bound)
        values = [values[row] for row in rows]
        if not (left := self._uncovered(values)):
            return
        bound = [values[row] for row in left]
        if not self._split_by_deadline(node, bound):
            worst = max(left, key=lambda row: self._distance([values[row]]))
            for child in Branching(node, windows, problem, targets, worst).children():
                self._push(child, bound)

    def _solve_fixed(self, windows: Windows) -> None:
        """With one schedule left, what remains is a model of the other variables, if there are any."""
        problem, statement = self._problem, self._problem.statement
        choices = np.zeros((1, len(statement.variables)), dtype=np.int64)
        choices[0, : len(windows.starts)] = [min(left) for left in windows.starts]
        only = DatedSolutions.earliest(problem, choices, windows.first)
        if len(statement.variables) == len(windows.starts):
            self.add(only)
            return

        def fixed(kind: Callable[[Expr], bool]) -> Callable[[Expr], Expr]:
            return rewriter(lambda node: Constant(only.numbers(node)[0]) if kind(node) else node, is_open)

        goals = tuple(Goal(str(place), "minimize", expr) for place, expr in enumerate(problem.objectives))
        requirements = (*statement.requirements, *map(Requirement, left_options(windows, problem)))
        rest = Statement(statement.variables, requirements, goals).rewritten(
            fixed(lambda node: isinstance(node, Disjunctive))
        )
        result = self._run(rest.rewritten(fixed(lambda node: not node.children and not isinstance(node, Variable))))
        self.add(DatedSolutions.earliest(problem, result.solutions.choices, windows.first))
        if not result.is_complete:
            raise _Unfinished(result.bound)

    def _run(self, statement: Statement) -> RelaxationResult:
        self.relaxations += 1
        try:
            return self._runner.run(statement, False)
        except Stopped:
            raise _Unfinished(None) from None

    def _split_by_deadline(self, node: WindowNode, rows: list[Vector]) -> bool:
        """Give each makespan in the bound a node, which reaches up to the next. Its windows are then narrow."""
        problem, place = self._problem, self._problem.time_objective
        if place is None or len(times := sorted({row[place] for row in rows})) < 2:
            return False
        band: list[Vector] = []
        for time, following in zip(times, [*times[1:], None], strict=True):
            band = [(*row[:place], time, *row[place + 1 :]) for row in (*band, *(r for r in rows if r[place] == time))]
            band = [band[row] for row in efficient(band)]
            last = None if following is None else problem.last_moment_at(following - problem.time_step)
            self._push(node.within(-1, problem.first_moment_at(time), last), band)
        return True

    def _before_rivals(self, node: WindowNode, rows: Sequence[Vector]) -> WindowNode:
        """A solution is new only if it is sooner than the points that are otherwise as good as its bound."""
        if (place := self._problem.time_objective) is None:
            return node
        others = [j for j in range(len(rows[0])) if j != place]
        rivals = [[p[place] for p in self.values if all(p[j] <= row[j] for j in others)] for row in rows]
        if not all(rivals):
            return node
        return node.within(-1, last=self._problem.last_moment_at(max(map(min, rivals)) - self._problem.time_step))

    def _push(self, node: WindowNode, rows: Sequence[Vector]) -> None:
        if rows:
            heappush(self._open, (-self._distance(rows), next(self._numbers), node, rows))

    def _uncovered(self, rows: Sequence[Vector]) -> list[int]:
        if not rows or not self.values:
            return list(range(len(rows)))
        return np.flatnonzero(~covered(*ranked(len(rows[0]), rows, self.values)[1])).tolist()

    def _distance(self, rows: Sequence[Vector]) -> float:
        """Roughly, the greatest share by which the points that are no later fall short of a row. It only guides."""
        if self._floats[0] is not self.values:
            self._floats = self.values, np.array(self.values, dtype=np.float64).reshape(-1, len(rows[0]))
        bound, found = np.array(rows, dtype=np.float64)[:, None], self._floats[1]
        shares = (found - bound) / np.maximum(np.maximum(abs(found), abs(bound)), 1e-300)
        if (place := self._problem.time_objective) is not None:
            shares[..., place] = np.where(shares[..., place] > 0, math.inf, 0)
        return float(shares.max(axis=2).min(axis=1, initial=math.inf).max())


class _Unfinished(Exception):
    """A solver ended before its proof did, with this bound."""

    def __init__(self, rows: Bound) -> None:
        self.rows = rows
