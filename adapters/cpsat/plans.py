"""The schedule of a project: one start a task, in steps of its timeline, and a linear constraint for each link."""

from collections.abc import Callable, Sequence
from functools import cached_property

from movcsp.adapters.cpsat.choices import Choice
from movcsp.adapters.cpsat.linear import Linear
from movcsp.adapters.cpsat.program import Program
from movcsp.adapters.cpsat.timing import Activity, link, no_overlap
from movcsp.dsl.project.tasks import Makespan, Task, Time
from movcsp.dsl.statement import Statement
from movcsp.exact import Exact


class CpSchedule:
    """The times of a project's tasks in a CP-SAT model. It has no activities if there is nothing to schedule."""

    def __init__(
        self, program: Program, statement: Statement, choices: Sequence[Choice], check_time: Callable[[], None]
    ) -> None:
        self._program = program
        self.activities: list[Activity] = []
        self._step: Exact = 1
        if statement.plan is None or statement.timeline is None:
            return
        self._step = statement.timeline.step
        horizon = self._in_steps(statement.timeline.horizon)
        for choice, durations in zip(choices, statement.plan.durations, strict=False):
            check_time()
            self.activities.append(Activity(program, 0, horizon, choice.select(list(map(self._in_steps, durations)))))
        for before, after, kind, lag in statement.plan.links:
            check_time()
            link(program, self.activities[before], self.activities[after], kind, self._in_steps(lag))
        self._last_finishes = [self.activities[task.index].finish for task in statement.plan.last_tasks]
        for finish in self._last_finishes:
            program.require(finish - horizon, "<=")

    def value(self, node: Time | Makespan) -> Linear:
        if isinstance(node, Makespan):
            return self._makespan * self._step
        activity = self.activities[node.task.index]
        return (activity.start if node.edge == "start" else activity.finish) * self._step

    def require_no_overlap(self, tasks: Sequence[Task]) -> None:
        no_overlap(self._program, [self.activities[index] for index in sorted(task.index for task in tasks)])

    @cached_property
    def _makespan(self) -> Linear:
        return self._program.maximum(self._last_finishes or [Linear()])

    def _in_steps(self, time: Exact) -> int:
        return int(time // self._step)
