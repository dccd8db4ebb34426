"""A project on one calendar that has a solution as good as each of a node's."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from movcsp.dsl.calendars.search.problem import CalendarProblem
from movcsp.dsl.calendars.search.spans import is_plain_link, is_plain_task, link_spans, task_spans
from movcsp.dsl.calendars.search.stand_ins import StandIns
from movcsp.dsl.calendars.search.windows import Windows
from movcsp.dsl.calendars.timetable import TimedLink
from movcsp.dsl.expressions.nodes import Expr
from movcsp.dsl.expressions.tables import Lookup
from movcsp.dsl.project.peaks import ResourcePeak
from movcsp.dsl.project.tasks import Makespan, Task
from movcsp.dsl.results.solutions import SolutionBatch
from movcsp.dsl.statement import Goal, Precedence, Requirement, Statement, Timeline
from movcsp.exact import Exact, simplest
from movcsp.network.links import link_kind

_WHERE = "the calendars"


class SpanRelaxation:
    """`statement` minimises all objectives. Its tasks start when the real ones do, and take their least spans.

    A real finish can be up to `_excess` steps after the relaxed one. One further task lasts for the least makespan.
    """

    def __init__(self, windows: Windows, problem: CalendarProblem) -> None:
        self._windows, self._problem = windows, problem
        plan, timetable = problem.plan, problem.timetable
        self._excess = [0] * (timetable.end + 1)  # by event
        self._durations = [self._least_spans(task.index) for task in plan.tasks]
        self._excess[-1] = max(self._excess)
        links = [link for task in plan.order for link in timetable.into[task]]
        self._links = [(link.tail, link.head, self._least_lag(link) - self._excess[link.head]) for link in links]
        self._stand_ins = StandIns(windows, problem, self._durations, self._excess)
        self.statement = self._stated()

    def choices(self, solutions: SolutionBatch) -> np.ndarray:
        """The relaxed solutions' values of the model's own variables."""
        count = len(self._problem.plan.tasks)
        return np.delete(solutions.choices[:, : len(self._problem.statement.variables) + 1], count, axis=1)

    def peak_units(self, peak: ResourcePeak, solutions: SolutionBatch) -> np.ndarray:
        """A peak in each relaxed solution; all that tasks can use, if its window holds no working time."""
        relaxed = self._stand_ins.plain_peak(peak)
        return (
            solutions.units(relaxed)
            if isinstance(relaxed, ResourcePeak)
            else np.full(solutions.shape, peak.resource.total)
        )

    def _stated(self) -> Statement:
        problem, time = self._problem, cache(self._time)
        stand_ins = self._stand_ins
        conditions = [Requirement(stand_ins.of_required(part), where) for part, where in problem.conditions]
        goals = _minimising(problem, list(map(stand_ins.of, problem.objectives)))
        count, variables = len(problem.plan.tasks), problem.statement.variables
        least = time(problem.steps_at(self._windows.first[-1]))
        filler = Task("#makespan", count, [(least, 0)], "", _WHERE)
        plan = problem.plan._replace(
            tasks=(*problem.plan.tasks, filler),
            durations=(*(tuple(map(time, steps)) for steps in self._durations), (least,)),
            links=tuple(
                Precedence(tail // 2, head // 2, link_kind(bool(tail % 2), bool(head % 2)), time(lag))
                for tail, head, lag in self._links
            ),
            order=(*problem.plan.order, count),
            resources=tuple(stand_ins.resources.values()),
        )
        horizon = time(problem.steps_at(self._windows.last[-1]))
        added = [*left_options(self._windows, problem), *self._unimplied_windows(), *stand_ins.definitions]
        added.append(Makespan() <= horizon)
        if problem.wanted_late:
            added.append(filler.start <= 0)
        return Statement(
            (*variables[:count], filler.option, *variables[count:], *stand_ins.variables),
            (*conditions, *(Requirement(condition, _WHERE) for condition in added)),
            goals,
            plan,
            Timeline(problem.time_step, problem.time_step, horizon),
        )

    def _time(self, steps: int) -> Exact:
        return simplest(steps * self._problem.time_step)

    def _least_spans(self, task: int) -> list[int]:
        """For each option. One that is ruled out copies the span of one that is not."""
        problem, left = self._problem, self._windows.starts[task]
        if is_plain_task(task, problem):
            return [seconds // problem.step for seconds in problem.timetable.lengths[task]]
        spans = {option: task_spans(task, option, self._windows, problem) for option in left}
        least = {option: int(each.least.min()) for option, each in spans.items()}
        self._excess[2 * task + 1] = max(int(each.most.max()) - least[option] for option, each in spans.items())
        return [least.get(option, max(least.values())) for option in range(len(problem.timetable.lengths[task]))]

    def _least_lag(self, link: TimedLink) -> int:
        if is_plain_link(link, self._problem):
            return link.lag // self._problem.step
        return int(link_spans(link, self._windows, self._problem).least.min())

    def _unimplied_windows(self) -> Iterator[Expr]:
        """The bounds on events that the relaxed links do not imply."""
        problem, windows = self._problem, self._windows
        spans = [[self._durations[task][option] for option in left] for task, left in enumerate(windows.starts)]
        arcs: list[list[tuple[int, int, int]]] = [[] for _ in spans]
        for link in self._links:
            arcs[link[1] // 2].append(link)
        lows, highs = [0] * len(self._excess), [problem.steps_at(windows.last[-1])] * len(self._excess)
        for task in problem.plan.order:
            start, finish, (first, last) = 2 * task, 2 * task + 1, _times(problem.plan.tasks[task])
            for tail, head, lag in arcs[task]:
                lows[head] = max(lows[head], lows[tail] + lag)
            lows[start] = max(lows[start], lows[finish] - max(spans[task]))
            if (low := problem.steps_at(windows.first[start])) > lows[start]:
                lows[start] = low
                yield first >= self._time(low)
            lows[finish] = max(lows[finish], lows[start] + min(spans[task]))
            if (low := problem.steps_at(windows.first[finish]) - self._excess[finish]) > lows[finish]:
                lows[finish] = low
                yield last >= self._time(low)
        for task in reversed(problem.plan.order):
            start, finish, (first, last) = 2 * task, 2 * task + 1, _times(problem.plan.tasks[task])
            highs[finish] = min(highs[finish], highs[start] + max(spans[task]))
            if (high := problem.steps_at(windows.latest[finish])) < highs[finish]:
                highs[finish] = high
                if not problem.is_regular or windows.last[finish] == windows.latest[finish]:
                    yield last <= self._time(high)
            highs[start] = min(highs[start], highs[finish] - min(spans[task]))
            if (high := problem.steps_at(windows.latest[start])) < highs[start]:
                highs[start] = high
                if not problem.is_regular or windows.last[start] == windows.latest[start]:
                    yield first <= self._time(high)
            for tail, head, lag in arcs[task]:
                highs[tail] = min(highs[tail], highs[head] - lag)


def _times(task: Task) -> tuple[Expr, Expr]:
    return task.start, task.finish


def left_options(windows: Windows, problem: CalendarProblem) -> Iterator[Expr]:
    for task, left in zip(problem.plan.tasks, windows.starts, strict=True):
        if len(left) < len(task.options):
            yield Lookup.of([task.option], [task.option.numbers], [int(o in left) for o in range(len(task.options))])


def _minimising(problem: CalendarProblem, exprs: Sequence[Expr]) -> tuple[Goal, ...]:
    pairs = zip(problem.statement.objectives, exprs, strict=True)
    return tuple(Goal(goal.name, "minimize", expr, goal.where) for goal, expr in pairs)
