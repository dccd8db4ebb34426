"""The exact front of a model that does not fit, from the fronts of relaxations that do."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from movcsp.dsl.analysis.polarity import HIGH, LOW
from movcsp.dsl.expressions.nodes import Constant, Expr
from movcsp.dsl.precision.conditions import with_exact_conditions
from movcsp.dsl.precision.cuts import cut
from movcsp.dsl.precision.goals import Subobjectives
from movcsp.dsl.precision.ranks import Vector, efficient, local_upper_bounds, ranked
from movcsp.dsl.precision.relaxation import Relaxer
from movcsp.dsl.results.solutions import SolutionBatch
from movcsp.dsl.statement import Goal, Requirement, Statement
from movcsp.exact import Exact

_FEW_COMBINATIONS = 4


class RelaxationResult(NamedTuple):
    """One run of a solver. Every solution of its model is at or above a row of `bound`, unless that is None."""

    solutions: SolutionBatch
    is_complete: bool
    bound: Sequence[Vector] | None


class Stopped(Exception):
    """A solver ended before its proof did."""


# Takes a model that fits, vectors that need not be found again, and whether to list all solutions.
SolveRelaxation = Callable[[Statement, Sequence[Vector], bool], RelaxationResult]


class _Limit(NamedTuple):
    """A condition as written, the expression that must get better where it fails, and a relaxation of it."""

    condition: Expr
    subject: Expr
    direction: int
    relaxed: Expr


class ExactSearch:
    """Collects solutions of relaxations until they include the exact front. Raises `Stopped` if a run ends early."""

    def __init__(
        self,
        statement: Statement,
        relaxer: Relaxer,
        subobjectives: Subobjectives,
        run: SolveRelaxation,
        known: SolutionBatch,
    ) -> None:
        self.found = known  # all are feasible in the model as written
        self.bound: list[Vector] | None = None  # in the subobjectives
        self._statement = statement
        self._relaxer = relaxer
        self._subobjectives = subobjectives
        self._run = run
        self._surrogates = [relaxer.surrogate(subobjective) for subobjective in subobjectives.exprs]
        self._requirements = list(subobjectives.relaxed.requirements)

    def prove(self) -> None:
        """Search until every efficient point has a solution among those found."""
        self._solve([surrogate.expr for surrogate in self._surrogates], gives_bound=True)
        counts = [len(surrogate.parts) for surrogate in self._surrogates]
        if self.bound == [] or set(counts) == {1}:
            return
        is_quicker = (
            0 < math.prod(counts) <= max(_FEW_COMBINATIONS, len(self.found.choices))
        )  # than a run for each point
        if not (is_quicker and self._parts_agree()):
            self._search_boxes()

    def list_ties(self, objectives: Sequence[Expr]) -> None:
        """Find every solution at each efficient point."""
        values = self.found.vectors(objectives)
        for row in efficient(values):
            limits = [self._limit(*pair, is_strict=False) for pair in zip(objectives, values[row], strict=True)]
            attempt = self._run(self._model([Constant(0)], [limit.relaxed for limit in limits]), (), True)
            self._keep(attempt.solutions)
            if not attempt.is_complete:
                raise Stopped

    def _parts_agree(self) -> bool:
        """Solve for each choice of one part of each surrogate, and say whether the parts order the answers alike.

        If so, any solution is covered in all parts by the answer that covers it in the parts where it ranks best.
        """
        rows: set[int] = set()
        for number, objectives in enumerate(product(*(surrogate.parts for surrogate in self._surrogates))):
            if number:
                self._solve(objectives)
            vectors = self.found.vectors(objectives)
            everything = self.found.vectors([part for each in self._surrogates for part in each.parts])
            order = sorted(range(len(vectors)), key=everything.__getitem__)
            rows.update(order[row] for row in efficient([vectors[row] for row in order]))
        answers = self.found.take(sorted(rows))
        return all(
            a <= b
            for surrogate in self._surrogates
            for lower, upper in pairwise(sorted(answers.vectors(surrogate.parts)))
            for a, b in zip(lower, upper, strict=True)
        )

    def _search_boxes(self) -> None:
        """Search under each local upper bound of the exact points that the surrogates do not show to be empty."""
        searched: set[tuple[Exact | None, ...]] = set()
        objectives = [surrogate.expr for surrogate in self._surrogates]
        count = None
        while count != len(self.found.choices):
            count = len(self.found.choices)
            values, optimistic = (
                self.found.vectors(self._subobjectives.exprs),
                list(map(self._lower_bound, self.found.vectors(objectives))),
            )
            levels, (points, lower_bounds) = ranked(
                len(objectives), [values[row] for row in efficient(values)], optimistic
            )
            for upper_bound in local_upper_bounds(points, list(map(len, levels))):
                box = tuple(each[at] if at < len(each) else None for each, at in zip(levels, upper_bound, strict=True))
                candidates = np.flatnonzero((lower_bounds < upper_bound).all(axis=1))
                if len(candidates) and box not in searched:
                    pairs = zip(self._subobjectives.exprs, box, strict=True)
                    limits = [
                        self._limit(subobjective, value, is_strict=True)
                        for subobjective, value in pairs
                        if value is not None
                    ]
                    if not self._finds_within(objectives, limits, self.found.take(candidates)):
                        searched.add(box)

    def _finds_within(self, objectives: Sequence[Expr], limits: Sequence[_Limit], candidates: SolutionBatch) -> bool:
        """Whether a new solution meets the limits exactly. Candidates that only seem to are cut off."""
        conditions = [limit.relaxed for limit in limits]
        while True:
            for limit in limits:
                conditions += self._cuts(limit, candidates)
            candidates = self._solve(objectives, conditions)
            is_within = candidates.meet([limit.condition for limit in limits])
            if is_within.any() or not len(is_within):
                return bool(len(is_within))

    def _solve(
        self, objectives: Sequence[Expr], conditions: Sequence[Expr] = (), gives_bound: bool = False
    ) -> SolutionBatch:
        """The new non-dominated solutions for objectives that fit, adding cuts until all of them are feasible."""
        while True:
            known = () if conditions else self.found.vectors(objectives)
            attempt = self._run(self._model(objectives, conditions), known, False)
            if gives_bound and attempt.bound is not None:
                self.bound = list(map(self._lower_bound, attempt.bound))
            solutions = attempt.solutions
            is_feasible = self._keep(solutions)
            if not attempt.is_complete:
                raise Stopped
            if is_feasible:
                return solutions
            for (condition, where), (relaxed, _) in zip(
                self._statement.requirements, self._subobjectives.relaxed.requirements, strict=True
            ):
                cuts = self._cuts(_Limit(condition, condition, HIGH, relaxed), solutions)
                self._requirements += [Requirement(each, where) for each in cuts]

    def _cuts(self, limit: _Limit, solutions: SolutionBatch) -> list[Expr]:
        """Cuts that rule out the solutions that meet the relaxation and fail the condition."""
        cuts = []
        is_left = solutions.meet([limit.relaxed]) & ~solutions.meet([limit.condition])
        while is_left.any():
            cuts.append(cut(limit.subject, limit.direction, solutions.take([is_left.argmax()]), self._relaxer.sizes))
            is_left &= solutions.meet(cuts[-1:])
        return cuts

    def _keep(self, solutions: SolutionBatch) -> bool:
        """Record the feasible solutions, and return whether all were feasible."""
        is_feasible = solutions.meet([condition for condition, _ in self._statement.requirements])
        self.found = self.found.joined(solutions.take(np.flatnonzero(is_feasible)))
        return bool(is_feasible.all())

    def _limit(self, expr: Expr, value: Exact, is_strict: bool) -> _Limit:
        condition = expr < value if is_strict else expr <= value
        relaxed = with_exact_conditions(condition, self._relaxer.sizes)
        if not self._relaxer.sizes.fits(relaxed):
            relaxed = self._relaxer.at_most(expr, value, is_strict)
        return _Limit(condition, expr, LOW, relaxed)

    def _lower_bound(self, vector: Vector) -> Vector:
        return tuple(surrogate.lower_bound(value) for surrogate, value in zip(self._surrogates, vector, strict=True))

    def _model(self, objectives: Sequence[Expr], conditions: Sequence[Expr]) -> Statement:
        owners = self._subobjectives.relaxed.objectives
        goals = [Goal(goal.name, "minimize", expr, goal.where) for goal, expr in zip(owners, objectives, strict=False)]
        requirements = [*self._requirements, *(Requirement(each, owners[0].where) for each in conditions)]
        return replace(self._statement, requirements=tuple(requirements), objectives=tuple(goals))
