"""Solutions as the user sees them: values by name, and for a project its schedule."""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache, partial
from math import lcm
from operator import add, getitem
from typing import Any

import numpy as np

from movcsp.arrays import Ints
from movcsp.dsl.calendars.dates import DateColumns
from movcsp.dsl.expressions.numbers import ratio
from movcsp.dsl.project.tasks import Total
from movcsp.dsl.results.resources import uses_by_option
from movcsp.dsl.results.schedules import Scheduler
from movcsp.dsl.results.solutions import SolutionBatch
from movcsp.dsl.statement import Plan, Statement
from movcsp.exact import Exact, simplest
from movcsp.front import Point, Schedule, Solution
from movcsp.runtime.resuming import find_option

_MOST_TIMES = 2**16


def earliest(solutions: SolutionBatch) -> SolutionBatch:
    """The same choices with every task as early as it can be. No feasible solution gets worse by this."""
    statement = solutions.statement
    if statement.plan is None or statement.timeline is None:
        return solutions
    starts = Scheduler(solutions, statement.plan, statement.timeline).earliest_starts()
    return SolutionBatch(statement, solutions.choices, starts)


def choices_of(point: Point, statement: Statement) -> list[int] | None:
    """A variable that the point does not know, such as a new task, takes its first value."""
    saved = point.assignment
    if saved and statement.variables and not any(x.name in saved for x in statement.variables):
        return None
    found = [find_option(x.values, saved[x.name]) if x.name in saved else 0 for x in statement.variables]
    choices = [choice for choice in found if choice is not None]
    return choices if len(choices) == len(found) else None


class SolutionDecoder:
    """Called with a row of the batch, gives that solution in the user's names and units.

    Schedules are worked out for all of the solutions together, when the first is asked for.
    """

    def __init__(self, solutions: SolutionBatch, *, is_earliest: bool) -> None:
        self._solutions = solutions
        self._is_earliest = is_earliest

    def __call__(self, row: int) -> Solution:
        plan, choices = self._solutions.statement.plan, self._solutions.choices[row]
        names, values = self._variables
        assignment = dict(zip(names, map(getitem, values, choices.tolist()), strict=True))
        if plan is None:
            return Solution(assignment)
        choices = choices[: len(plan.tasks)]
        starts, finishes, slack, waits = self._task_times(plan, choices, row)
        tasks, labels = self._options.tasks, self._options.labels
        schedule = Schedule(
            tasks, (choices + 1).tolist(), starts, finishes, slack, self._options.costs_of(choices), labels
        )
        if plan.resources or plan.unenforced:
            schedule = schedule._replace(uses=self._options.uses_of(choices), waits_for=waits)
        if self._solutions.statement.dating:
            schedule = self._dated(schedule, row)
        return Solution(assignment, schedule, self._options.totals_of(choices))

    def points(self) -> list[Point]:
        """The solutions as points about which nothing is proved."""
        values = self._solutions.objective_values()
        return [Point(vector, False, partial(self, row)) for row, vector in enumerate(values)]

    def _dated(self, schedule: Schedule, row: int) -> Schedule:
        statement = self._solutions.statement
        assert statement.dating is not None
        if statement.timeline is not None:
            return self._dates.added_to(schedule, row)
        times = np.array([schedule.starts, schedule.finishes], dtype=object).T.reshape(-1, 1)
        return DateColumns.of_working_times(statement.dating, times, 1).added_to(schedule, 0)

    @cached_property
    def _dates(self) -> DateColumns:
        statement, durations = self._solutions.statement, self._solutions.durations
        assert statement.dating is not None and statement.timeline is not None
        steps = np.repeat(self._times[0].T[: len(durations)], 2, axis=0)
        steps[1::2] += durations
        return DateColumns.of_working_times(statement.dating, steps, statement.timeline.step)

    def _task_times(
        self, plan: Plan, choices: Ints, row: int
    ) -> tuple[list[Exact], list[Exact], list[Exact], list[tuple[str, ...]]]:
        """Each task's start, finish and slack, and the resources that it waits for."""
        if self._solutions.statement.timeline is not None:
            steps, slack, scheduler = self._times
            room, waits = scheduler.leveller.slack_and_waits(row, slack[row]) if plan.resources else (slack[row], [])
            begun, in_units = steps[row, : len(choices)], self._in_units
            return in_units(begun), in_units(begun + self._solutions.durations[:, row]), in_units(room), waits
        durations = self._options.durations_of(choices)
        starts: list[Exact] = [0] * len(durations)
        clock: Exact = 0
        for index in plan.order:
            starts[index], clock = clock, simplest(clock + durations[index])
        return starts, list(map(simplest, map(add, starts, durations))), [0] * len(durations), []

    @cached_property
    def _in_units(self) -> Callable[[Ints], list[Exact]]:
        """Turns steps into times. Fractions are slow to make, and a front's schedules share most of theirs."""
        step = self._solutions.ranges.step
        time_of = lru_cache(_MOST_TIMES)(lambda count: simplest(count * step))
        return lambda steps: steps.tolist() if step == 1 else list(map(time_of, steps.tolist()))

    @cached_property
    def _variables(self) -> tuple[list[str], list[Sequence[Any]]]:
        variables = self._solutions.statement.variables
        return [x.name for x in variables], [x.values for x in variables]

    @cached_property
    def _options(self) -> "_Options":
        plan = self._solutions.statement.plan
        assert plan is not None
        return _Options(plan)

    @cached_property
    def _times(self) -> tuple[Ints, Ints, Scheduler]:
        """Each task's start and, capacities aside, its slack in each solution; and what worked them out."""
        solutions = self._solutions if self._is_earliest else earliest(self._solutions)
        plan, timeline = solutions.statement.plan, solutions.statement.timeline
        assert plan is not None and timeline is not None
        scheduler = Scheduler(solutions, plan, timeline)
        return solutions.starts, scheduler.slack(), scheduler


class _Options:
    """The options of all tasks in flat arrays, from which a solution's are picked at once."""

    def __init__(self, plan: Plan) -> None:
        self.tasks, self.labels = [task.name for task in plan.tasks], [task.label for task in plan.tasks]
        self._firsts = np.cumsum([0, *(len(task.options) for task in plan.tasks)])[:-1]
        self._durations = np.array([each for durations in plan.durations for each in durations], dtype=object)
        options = [option for task in plan.tasks for option in task.options]
        names = dict.fromkeys(["cost", *(name for option in options for name in option)])
        self._costs = np.array([each.get("cost", 0) for each in options], dtype=object)
        self._totals = {Total(name).name: _in_whole_parts([each.get(name, 0) for each in options]) for name in names}
        self._uses = np.array(uses_by_option(plan) if plan.resources or plan.unenforced else [], dtype=object)

    def durations_of(self, choices: Ints) -> list[Exact]:
        return self._durations[self._firsts + choices].tolist()

    def uses_of(self, choices: Ints) -> list[dict[str, Exact]]:
        return self._uses[self._firsts + choices].tolist()

    def costs_of(self, choices: Ints) -> list[Exact]:
        return self._costs[self._firsts + choices].tolist()

    def totals_of(self, choices: Ints) -> dict[str, Exact]:
        chosen = self._firsts + choices
        return {name: ratio(int(parts[chosen].sum()), whole) for name, (parts, whole) in self._totals.items()}


def _in_whole_parts(amounts: Sequence[Exact]) -> tuple[np.ndarray, int]:
    """Numerators over a common denominator, which add up far quicker than Fractions."""
    denominator = lcm(*(amount.denominator for amount in amounts))
    numerators = [amount.numerator * (denominator // amount.denominator) for amount in amounts]
    return np.array(numerators, dtype=np.int64 if sum(map(abs, numerators)) < 2**63 else object), denominator
