"""The ε-constraint method for any number of objectives, over boxes as in Tamby and Vanderpooten's scheme.

One objective is minimised in a box of the search region. The optimum is a point, and proves the box empty up to it.
With two objectives this is the classical sweep, at one solve a point.
"""

import math
from collections.abc import Callable, Iterable
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpSolverSolutionCallback

from movcsp.adapters.cpsat.formulation import CpSolution, Formulation
from movcsp.adapters.cpsat.region import UnsearchedBoxes
from movcsp.adapters.cpsat.session import Session
from movcsp.arrays import Ints

GLANCE = 0.2  # seconds for one solve of the first pass
_GLANCES_IN_A_LIMIT = 50  # a short time limit shortens them, so that the pass takes a quarter of it
_DIVISIONS = {2: 8, 3: 3, 4: 2}  # of the range of the front in the first pass, by the number of objectives
_SHARE_FOR_PROOFS = 0.2  # of a time limit, at its end


class _Step(NamedTuple):
    solution: CpSolution | None
    proof: bool


class FrontSearch:
    """`newly_known` gives the feasible costs that another solver has found since the last call."""

    def __init__(
        self,
        formulation: Formulation,
        session: Session,
        on_solution: Callable[[CpSolution], None] | None = None,
        newly_known: Callable[[], Iterable[Ints]] = tuple,
    ) -> None:
        self._newly_known = newly_known
        self.region = UnsearchedBoxes(formulation.ceiling)
        self._formulation = formulation
        self._session = session
        self._on_solution = on_solution
        self._solutions: dict[tuple[int, ...], list[CpSolution]] = {}

    def results(self) -> list[tuple[CpSolution, bool]]:
        """The solutions that none of the others dominates, each with whether it is proved that nothing does."""
        return [
            (solution, not self.region.improvable(point))
            for point in self.region.points
            for solution in self._solutions.get(tuple(point.tolist()), ())
        ]

    def first_pass(self) -> None:
        """Short solves for the ends of the front and between them, so that an early stop shows its whole range."""
        free, ceiling = self._formulation.free, self.region.ceiling
        seconds = min(GLANCE, self._session.seconds_left / _GLANCES_IN_A_LIMIT)
        for solution in self._formulation.guesses():
            self._note(solution)
            self._session.check()
        ends = []
        for objective in sorted(range(len(ceiling)), key=lambda index: index != free):
            while len(self.region.boxes) and not self._minimise(objective, ceiling, seconds).proof:
                if len(self.region.points):
                    break
                seconds *= 2
            if not len(self.region.boxes):
                return
            ends.append(self.region.points[self.region.points[:, objective].argmin()].tolist())
        for group in combinations_with_replacement(ends, _DIVISIONS.get(len(ends), 1)):
            upper_bound = np.array([sum(costs) // len(group) + 1 for costs in zip(*group, strict=True)])
            upper_bound[free] = ceiling[free]
            self._minimise(free, upper_bound, seconds)

    def exhaust(self) -> None:
        """Search until no box is left."""
        free, region = self._formulation.free, self.region
        proving_time = _SHARE_FOR_PROOFS * (self._session.settings.time_limit or 0)
        while len(region.boxes):
            for point in self._newly_known():
                region.add_point(point)
                self._session.check()
            if not len(region.boxes):
                return
            before = region.points
            self._minimise(free, region.widest_box(free))
            if region.points is not before:
                newest = region.points[-1]
                # Ties are rare in most models, so a second stage is paid for only once one has shown itself.
                if ((newest <= before).all(axis=1) & (before[:, free] == newest[free])).any():
                    self._settle(newest)
            # With two objectives each step of the sweep proves the point before it; with more, proofs come late.
            if len(region.ceiling) > 2 and self._session.seconds_left < proving_time:
                for point in region.points:
                    self._settle(point)

    def list_ties(self) -> None:
        """Find every solution at each point."""
        for point in self.region.points.tolist():
            solutions = self._solutions[tuple(point)]
            model = self._formulation.between(point, point)
            collector, excluded = _Collector(self._formulation, solutions), 0
            while not (self._session.solve(model, each_solution=collector).proof and not collector.has_stopped):
                for solution in solutions[excluded:]:
                    self._formulation.exclude(model, solution)
                collector, excluded = _Collector(self._formulation, solutions), len(solutions)

    def _settle(self, point: Ints) -> None:
        """Improve a point in one objective after another, which ends at a proven one."""
        for objective in range(len(point)):
            upper_bound = point + 1
            upper_bound[objective] -= 1
            if solution := self._minimise(objective, upper_bound).solution:
                point = np.array(solution.costs)

    def _minimise(self, objective: int, upper_bound: Ints, seconds: float = math.inf) -> _Step:
        """Look for the least of one objective strictly under an upper bound, and record what is found and proved."""
        if self.region.is_empty(upper_bound):
            return _Step(None, proof=True)
        model = self._formulation.between([0] * len(upper_bound), (upper_bound - 1).tolist())
        model.minimize(self._formulation.objectives[objective].expr)
        attempt = self._session.solve(model, seconds)
        solution, empty = None, upper_bound.copy()
        if attempt.solver is not None:
            solution = self._formulation.left_shifted(self._formulation.read(attempt.solver))
            empty[objective] = solution.costs[objective]
            self._note(solution)
        if attempt.proof:
            self.region.add_empty(empty)
        return _Step(solution, attempt.proof)

    def _note(self, solution: CpSolution) -> None:
        self._solutions.setdefault(solution.costs, [solution])
        if self.region.add_point(np.array(solution.costs)):
            self._session.points = len(self.region.points)
            if self._on_solution:
                self._on_solution(solution)


class _Collector(CpSolverSolutionCallback):
    """Adds new solutions to a list.

    It stops the search when one comes twice: CP-SAT would go on through every start of every slack task.
    """

    def __init__(self, formulation: Formulation, solutions: list[CpSolution]) -> None:
        super().__init__()
        self.has_stopped = False
        self._formulation = formulation
        self._solutions = solutions
        self._listed = set(map(self._identity, solutions))
        self._seen: set[tuple[int, ...]] = set()

    def on_solution_callback(self) -> None:
        solution = self._formulation.read(self)
        identity = self._identity(solution)
        if identity in self._seen:
            self.has_stopped = True
            self.stop_search()
        elif identity not in self._listed:
            self._solutions.append(solution)
        self._seen.add(identity)

    def _identity(self, solution: CpSolution) -> tuple[int, ...]:
        return tuple(solution.options[choice] for choice in self._formulation.visible)
