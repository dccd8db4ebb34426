"""Solutions as the user sees them: values by name, and for a project its schedule."""

from collections.abc import Sequence
from functools import cached_property, partial
from operator import add, getitem
from typing import Any

import numpy as np

from movcsp.arrays import Ints
from movcsp.dsl.calendars.dates import DateColumns
from movcsp.dsl.project.tasks import Total
from movcsp.dsl.results.resources import uses_by_option
from movcsp.dsl.results.schedules import Scheduler
from movcsp.dsl.results.solutions import SolutionBatch
from movcsp.dsl.statement import Plan
from movcsp.exact import Exact, simplest
from movcsp.front import Point, Schedule, Solution


def earliest(solutions: SolutionBatch) -> SolutionBatch:
    """The same choices with every task as early as it can be. No feasible solution gets worse by this."""
    statement = solutions.statement
    if statement.plan is None or statement.timeline is None:
        return solutions
    starts = Scheduler(solutions, statement.plan, statement.timeline).earliest_starts()
    return SolutionBatch(statement, solutions.choices, starts)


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
        durations, measures = self._options.durations_of(choices), self._options.measures_of(choices)
        starts, slack, waits = self._starts_and_slack(plan, durations, row)
        finishes = list(map(simplest, map(add, starts, durations)))
        tasks, labels = self._options.tasks, self._options.labels
        schedule = Schedule(tasks, (choices + 1).tolist(), starts, finishes, slack, measures["cost"], labels)
        if plan.resources or plan.unenforced:
            schedule = schedule._replace(uses=self._options.uses_of(choices), waits_for=waits)
        if self._solutions.statement.dating:
            schedule = self._dated(schedule, row)
        totals = {Total(name).name: simplest(sum(amounts)) for name, amounts in measures.items()}
        return Solution(assignment, schedule, totals)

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

    def _starts_and_slack(
        self, plan: Plan, durations: list[Exact], row: int
    ) -> tuple[list[Exact], list[Exact], list[tuple[str, ...]]]:
        """Also the resources that each task waits for, if it is scheduled among others."""
        if (timeline := self._solutions.statement.timeline) is not None:
            steps, slack, scheduler = self._times
            room, waits = scheduler.leveller.slack_and_waits(row, slack[row]) if plan.resources else (slack[row], [])
            return _in_units(steps[row, : len(durations)], timeline.step), _in_units(room, timeline.step), waits
        starts: list[Exact] = [0] * len(durations)
        clock: Exact = 0
        for index in plan.order:
            starts[index], clock = clock, simplest(clock + durations[index])
        return starts, [0] * len(durations), []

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
        self._measures = {name: np.array([each.get(name, 0) for each in options], dtype=object) for name in names}
        self._uses = np.array(uses_by_option(plan) if plan.resources or plan.unenforced else [], dtype=object)

    def durations_of(self, choices: Ints) -> list[Exact]:
        return self._durations[self._firsts + choices].tolist()

    def uses_of(self, choices: Ints) -> list[dict[str, Exact]]:
        return self._uses[self._firsts + choices].tolist()

    def measures_of(self, choices: Ints) -> dict[str, list[Exact]]:
        return {name: amounts[self._firsts + choices].tolist() for name, amounts in self._measures.items()}


def _in_units(steps: Ints, step: Exact) -> list[Exact]:
    return steps.tolist() if step == 1 else [simplest(count * step) for count in steps.tolist()]
