"""Heuristics that help CP-SAT with a project: first solutions, and shifting a schedule to the left."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import mul

import numpy as np

from movcsp.adapters.cpsat.formulation import HeuristicSolution
from movcsp.arrays import Ints
from movcsp.dsl.analysis.polarity import polarity_of
from movcsp.dsl.project.renewables import shortages
from movcsp.dsl.results.points import earliest
from movcsp.dsl.results.solutions import SolutionBatch
from movcsp.dsl.statement import Plan, Statement, Timeline
from movcsp.network.links import start_lag

_PACES = 8  # steps from every task at its fastest to every task at its slowest


@dataclass(frozen=True)
class PlanShortcuts:
    statement: Statement
    plan: Plan
    timeline: Timeline

    def guesses(self) -> list[HeuristicSolution]:
        """All tasks at one pace, for each pace that breaks no rule. On a large plan CP-SAT needs seconds for one."""
        step, paces = self.timeline.step, np.arange(_PACES + 1) / _PACES
        options = np.zeros((len(self.statement.variables), len(paces)), dtype=np.int64)
        durations = np.zeros((len(self.plan.tasks), len(paces)), dtype=np.int64)
        lacking = shortages(self.plan)
        for task, row in enumerate(self.plan.durations):
            steps = np.array([duration // step for duration in row])
            by_speed = steps.argsort(kind="stable")
            if task in lacking and len(lacking[task]) < len(row):
                by_speed = by_speed[~np.isin(by_speed, list(lacking[task]))]
            options[task] = by_speed[np.rint((len(by_speed) - 1) * paces).astype(int)]
            durations[task] = steps[options[task]]
        solutions = SolutionBatch(self.statement, options.T, self._starts_by_links(durations).T)
        solutions = earliest(solutions) if self.plan.resources else solutions
        broken = {row for flags, _ in solutions.faults() for row in np.flatnonzero(flags).tolist()}
        return [guess for row, guess in enumerate(self._as_heuristic_solutions(solutions)) if row not in broken]

    def left_shifted(self, options: Sequence[int], starts: Sequence[int]) -> HeuristicSolution:
        solution = SolutionBatch(self.statement, np.array([options]), np.array([starts]))
        return self._as_heuristic_solutions(earliest(solution))[0]

    def _starts_by_links(self, durations: Ints) -> Ints:
        """The earliest starts that the links alone allow for these durations. Both arrays are [task, solution]."""
        starts = np.zeros_like(durations)
        for before, after, kind, lag in self.plan.links:
            least = start_lag(kind, lag // self.timeline.step, durations[before], durations[after])
            starts[after] = np.maximum(starts[after], starts[before] + least)
        return starts

    def _as_heuristic_solutions(self, solutions: SolutionBatch) -> list[HeuristicSolution]:
        signs = list(map(polarity_of, self.statement.objectives))
        rows = zip(solutions.objective_values(), solutions.choices.tolist(), solutions.starts.tolist(), strict=True)
        return [HeuristicSolution(list(map(mul, signs, values)), options, starts) for values, options, starts in rows]


def shortcuts_for(statement: Statement) -> PlanShortcuts | None:
    plan, timeline = statement.plan, statement.timeline
    return PlanShortcuts(statement, plan, timeline) if plan and timeline else None
