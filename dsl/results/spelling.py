"""Solutions as the user sees them: values by name, and for a project its schedule."""

from functools import cached_property, partial

from movcsp.dsl.results.schedules import Scheduler
from movcsp.dsl.results.solutions import Solutions
from movcsp.dsl.statement import Plan
from movcsp.dsl.tasks import Total
from movcsp.exact import Exact, simplest
from movcsp.front import Point, ScheduledTask, Solution
from movcsp.network import Ints


def earliest(solutions: Solutions) -> Solutions:
    """The same choices with every task as early as it can be. No feasible solution gets worse by this."""
    statement = solutions.statement
    if statement.plan is None or statement.timeline is None:
        return solutions
    starts = Scheduler(solutions, statement.plan, statement.timeline).earliest_starts()
    return Solutions(statement, solutions.choices, starts)


class Speller:
    """Schedules are worked out for all of the solutions together, when the first is asked for."""

    def __init__(self, solutions: Solutions, *, is_earliest: bool) -> None:
        self._solutions = solutions
        self._is_earliest = is_earliest

    def __call__(self, row: int) -> Solution:
        statement = self._solutions.statement
        choices = self._solutions.choices[row].tolist()
        assignment = {x.name: x.values[choice] for x, choice in zip(statement.variables, choices, strict=False)}
        if statement.plan is None:
            return Solution(assignment)
        totals: dict[str, Exact] = {"cost": 0}
        for task in statement.plan.tasks:
            for measure, amount in task.options[choices[task.index]].items():
                totals[measure] = totals.get(measure, 0) + amount
        named = {Total(measure).name: simplest(total) for measure, total in totals.items()}
        return Solution(assignment, self._schedule(statement.plan, choices, row), named)

    def points(self) -> list[Point]:
        """The solutions as points about which nothing is proved."""
        values = self._solutions.objective_values()
        return [Point(vector, False, partial(self, row)) for row, vector in enumerate(values)]

    def _schedule(self, plan: Plan, choices: list[int], row: int) -> tuple[ScheduledTask, ...]:
        durations = [plan.durations[task.index][choices[task.index]] for task in plan.tasks]
        starts: list[Exact] = [0] * len(durations)
        slack: list[Exact] = [0] * len(durations)
        if (timeline := self._solutions.statement.timeline) is None:
            clock: Exact = 0
            for index in plan.order:
                starts[index], clock = clock, simplest(clock + durations[index])
        else:
            starts, slack = ([simplest(n * timeline.step) for n in steps[row].tolist()] for steps in self._times)
        return tuple(
            ScheduledTask(
                task.name,
                choice + 1,
                start,
                simplest(start + duration),
                spare,
                task.options[choice]["cost"],
                task.label,
            )
            for task, choice, start, duration, spare in zip(plan.tasks, choices, starts, durations, slack, strict=False)
        )

    @cached_property
    def _times(self) -> tuple[Ints, Ints]:
        """Each task's start and slack in each solution."""
        solutions = self._solutions if self._is_earliest else earliest(self._solutions)
        plan, timeline = solutions.statement.plan, solutions.statement.timeline
        assert plan is not None and timeline is not None
        return solutions.starts, Scheduler(solutions, plan, timeline).slack()
