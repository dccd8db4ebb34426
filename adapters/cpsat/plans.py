"""The schedule of a project: one start a task, in steps of its timeline, and a linear constraint for each link."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import zip_longest

from movcsp.adapters.cpsat.choices import Choice
from movcsp.adapters.cpsat.linear import Linear
from movcsp.adapters.cpsat.program import Program
from movcsp.adapters.cpsat.resources import Reservation, User, cumulative
from movcsp.adapters.cpsat.timing import Activity, link, no_overlap
from movcsp.dsl.project.peaks import Renewable, ResourcePeak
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
        self._horizon = horizon = self._in_steps(statement.timeline.horizon)
        self._choices, self._durations = choices, statement.plan.durations
        for choice, durations in zip(choices, statement.plan.durations, strict=False):
            check_time()
            self.activities.append(Activity(program, 0, horizon, choice.select(list(map(self._in_steps, durations)))))
        for before, after, kind, lag in statement.plan.links:
            check_time()
            link(program, self.activities[before], self.activities[after], kind, self._in_steps(lag))
        self._last_finishes = [self.activities[task.index].finish for task in statement.plan.last_tasks]
        for finish in self._last_finishes:
            program.require(finish - horizon, "<=")
        for resource in statement.plan.resources:
            check_time()
            self._require_capacities(resource)

    def value(self, node: Time | Makespan) -> Linear:
        if isinstance(node, Makespan):
            return self._makespan * self._step
        activity = self.activities[node.task.index]
        return (activity.start if node.edge == "start" else activity.finish) * self._step

    def require_no_overlap(self, tasks: Sequence[Task]) -> None:
        no_overlap(self._program, [self.activities[index] for index in sorted(task.index for task in tasks)])

    def peak(self, peak: ResourcePeak) -> Linear:
        """A number that is at least the peak, and can equal it."""
        resource = peak.resource
        most = max(resource.most_available, peak.least_units)
        level = self._program.integer(peak.least_units, most)
        if peak.is_whole:
            cumulative(self._program, self._users(resource), level)
        else:
            spare = self._reservations(peak.since, peak.until, level * -1 + most)
            cumulative(self._program, self._users(resource), Linear(constant=most), spare)
        return level * resource.unit

    def _require_capacities(self, resource: Renewable) -> None:
        times = [time for time, _ in resource.profile]
        amounts = [resource.available(capacity) for _, capacity in resource.profile]
        if min(amounts) < 0:
            self._program.model.add_bool_or([])
        elif min(amounts) < resource.total:
            most, lacking = max(amounts), []
            for since, until, amount in zip_longest(times, times[1:], amounts):
                lacking += self._reservations(since, until, Linear(constant=most - amount)) if amount < most else []
            cumulative(self._program, self._users(resource), Linear(constant=most), lacking)

    def _users(self, resource: Renewable) -> list[User]:
        return [
            User(self.activities[task], self._choices[task], list(map(self._in_steps, self._durations[task])), uses)
            for task, uses in zip(resource.users, resource.uses, strict=True)
        ]

    def _reservations(self, since: Exact, until: Exact | None, amount: Linear) -> list[Reservation]:
        """One for the part of a window that lies before the horizon, or none."""
        first = self._in_steps(since)
        last = self._horizon if until is None else min(self._in_steps(until), self._horizon)
        return [Reservation(first, last, amount)] if first < last else []

    @cached_property
    def _makespan(self) -> Linear:
        return self._program.maximum(self._last_finishes or [Linear()])

    def _in_steps(self, time: Exact) -> int:
        return int(time // self._step)
