"""What can be done for a project without a solve."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from movcsp.adapters.cpsat.formulation import Draft
from movcsp.dsl.polarity import polarity_of
from movcsp.dsl.results.solutions import Solutions
from movcsp.dsl.results.spelling import earliest
from movcsp.dsl.statement import Plan, Statement, Timeline

_PACES = 8  # steps from every task at its fastest to every task at its slowest


@dataclass(frozen=True)
class PlanShortcuts:
    statement: Statement
    plan: Plan
    timeline: Timeline

    def guesses(self) -> Iterator[Draft]:
        """All tasks at one pace, for each pace that breaks no rule. On a large plan CP-SAT needs seconds for one."""
        by_duration = [sorted(range(len(row)), key=row.__getitem__) for row in self.plan.durations]
        others = [0] * (len(self.statement.variables) - len(by_duration))
        for pace in range(_PACES + 1):
            options = [ranked[round((len(ranked) - 1) * pace / _PACES)] for ranked in by_duration]
            solution = self._solution(options + others, self._starts_by_links(options))
            if not any(solution.faults()):
                yield self._draft(solution)

    def hastened(self, options: Sequence[int], starts: Sequence[int]) -> Draft:
        return self._draft(earliest(self._solution(options, starts)))

    def _starts_by_links(self, options: Sequence[int]) -> list[int]:
        step = self.timeline.step
        durations = [row[option] // step for row, option in zip(self.plan.durations, options, strict=True)]
        position = {task: place for place, task in enumerate(self.plan.order)}
        starts = [0] * len(durations)
        for before, after, kind, lag in sorted(self.plan.links, key=lambda link: position[link.after]):
            ready = starts[before] + durations[before] * (kind[0] == "F") + lag // step
            starts[after] = max(starts[after], ready - durations[after] * (kind[1] == "F"))
        return starts

    def _solution(self, options: Sequence[int], starts: Sequence[int]) -> Solutions:
        return Solutions(self.statement, np.array([options], dtype=np.int64), np.array([starts], dtype=np.int64))

    def _draft(self, solution: Solutions) -> Draft:
        goals = zip(self.statement.objectives, solution.objective_values()[0], strict=True)
        values = [polarity_of(goal) * value for goal, value in goals]
        return Draft(values, solution.choices[0].tolist(), solution.starts[0].tolist())
