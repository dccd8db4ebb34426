"""Solutions with the moment of each event, evaluated on the model as it was written."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from movcsp.arrays import Ints
from movcsp.dsl.calendars.comparisons import DateBound
from movcsp.dsl.calendars.search.problem import CalendarProblem
from movcsp.dsl.expressions.nodes import Expr
from movcsp.dsl.project.peaks import ResourcePeak
from movcsp.dsl.project.resources import Disjunctive
from movcsp.dsl.results.solutions import SolutionBatch


class DatedSolutions(SolutionBatch):
    """`moments` is [event, solution]. Times are the project's working time, while dates and overlaps are real."""

    def __init__(self, problem: CalendarProblem, choices: Ints, moments: Ints) -> None:
        self.problem, self.moments = problem, moments
        self.times = problem.timetable.project.position(moments) // problem.step
        super().__init__(problem.statement, choices, self.times[:-1:2].T)

    @classmethod
    def earliest(cls, problem: CalendarProblem, choices: Ints, floors: Sequence[int] | Ints) -> "DatedSolutions":
        """The schedules in which tasks wait for nothing but their links and these moments."""
        return cls(problem, choices, problem.timetable.earliest(choices.T, floors))

    @classmethod
    def of(cls, problem: CalendarProblem, batches: Sequence["DatedSolutions"] = ()) -> "DatedSolutions":
        """The solutions of several batches, in order."""
        choices = [np.zeros((0, len(problem.statement.variables)), dtype=np.int64), *(x.choices for x in batches)]
        moments = [np.zeros((problem.timetable.end + 1, 0), dtype=np.int64), *(x.moments for x in batches)]
        return cls(problem, np.vstack(choices), np.hstack(moments))

    def take(self, rows: Sequence[int] | np.ndarray) -> "DatedSolutions":
        places = np.asarray(rows, dtype=np.intp)
        return DatedSolutions(self.problem, self.choices[places], self.moments[:, places])

    def steps(self, time: Expr) -> Ints:
        return self.times[self.problem.event(time)]

    def units(self, peak: ResourcePeak) -> Ints:
        return self.problem.greatest_use(peak, self.choices, self.moments[:-1:2].T, self.moments[1::2].T)

    def feasible(self) -> "DatedSolutions":
        rows = self.feasible_rows()
        return self if len(rows) == len(self.choices) else self.take(rows)

    def feasible_rows(self) -> Ints:
        """The solutions that meet every requirement. Past the horizon the calendars are not known."""
        rows = np.flatnonzero(self.moments[-1] <= self.problem.root.last[-1])
        within = self if len(rows) == len(self.choices) else self.take(rows)
        return rows[within.meet([condition for condition, _ in self.statement.requirements])]

    def faults(self) -> Iterator[tuple[np.ndarray, str]]:
        timetable = self.problem.timetable
        for task in timetable.order if len(self.choices) else ():
            positions = timetable.axes[task].position(self.moments[2 * task : 2 * task + 2])
            is_broken = positions[1] - positions[0] != timetable.seconds[task][self.choices[:, task]]
            for tail, head, lag, axis in timetable.into[task]:
                is_broken |= positions[head % 2] < timetable.axes[task].position(axis.after(self.moments[tail], lag))
            if is_broken.any():
                yield is_broken, "a link or a duration"
        for condition, where in self.statement.requirements:
            if not (holds := self.meet([condition])).all():
                yield ~holds, f"the requirement at {where}"

    def _work_out(self, expr: Expr) -> np.ndarray:
        timetable, moments = self.problem.timetable, self.moments
        if isinstance(expr, DateBound):
            return ((moments[timetable.event(expr)] <= timetable.last_moment(expr)) == expr.is_upper).astype(np.int64)
        if isinstance(expr, Disjunctive):
            holds = np.ones(self.shape, dtype=bool)
            for a, b in combinations([2 * task.index for task in expr.tasks], 2):
                holds &= (moments[a + 1] <= moments[b]) | (moments[b + 1] <= moments[a])
            return holds.astype(np.int64)
        return super()._work_out(expr)
