"""`Model.solve` for a model whose numbers are too large for a solver: runs on its relaxations give one exact front."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from movcsp.dsl.analysis.polarity import polarity_of
from movcsp.dsl.precision.fronts import certified
from movcsp.dsl.precision.goals import minimised, subobjectives_of
from movcsp.dsl.precision.ranks import Vector, efficient
from movcsp.dsl.precision.relaxation import Relaxer
from movcsp.dsl.precision.search import ExactSearch, RelaxationResult, Stopped
from movcsp.dsl.precision.sizes import Sizes
from movcsp.dsl.results.checks import checked
from movcsp.dsl.results.points import SolutionDecoder, earliest
from movcsp.dsl.results.solutions import SolutionBatch
from movcsp.dsl.solving.resuming import solutions_of
from movcsp.dsl.solving.solver import Claims, Solver
from movcsp.dsl.statement import Statement
from movcsp.front import Front, Objective, Point, Solution, Stats
from movcsp.front.assembly import front_of_points
from movcsp.network.units import user_values
from movcsp.runtime.interrupts import deferred_interrupts
from movcsp.runtime.jit import clock
from movcsp.runtime.resuming import Earlier
from movcsp.runtime.settings import Settings
from movcsp.solving import Announcer


def prepared_search(
    written: Statement,
    statement: Statement,
    settings: Settings,
    solver: Solver,
    started: float,
    earlier: Earlier | None,
    announce: Announcer | None,
    details: dict[str, Any],
) -> Callable[[], Front]:
    """The search, ready to be run. `statement` is `written` with its conditions rewritten exactly."""
    relaxer = Relaxer(Sizes(statement.ranges))
    subobjectives = subobjectives_of(statement, relaxer)
    earlier = earlier or Earlier()
    runner = RelaxationRunner(written, settings, solver, started, announce)
    search = ExactSearch(statement, relaxer, subobjectives, runner.run, solutions_of(earlier.points, written))
    objectives = minimised(statement)

    def front() -> Front:
        bounds: list[Sequence[Vector]] = [] if earlier.bound is None else [earlier.bound]
        is_complete = True
        try:
            if earlier.bound is None or not set(earlier.bound) <= {point.values for point in earlier.points}:
                search.prove()
            if settings.all_solutions:
                values = search.found.objective_values()
                bounds.append([values[row] for row in efficient(search.found.vectors(objectives))])
                search.list_ties(objectives)
        except Stopped:
            is_complete = False
        if search.bound is not None:
            senses = list(map(polarity_of, statement.objectives))
            bounds.append(
                [
                    tuple(s * v for s, v in zip(senses, subobjectives.lower_bound(row), strict=True))
                    for row in search.bound
                ]
            )
        points = _points(search.found)
        if settings.all_solutions:
            rows = zip(search.found.choices.tolist(), points, strict=True)
            points = list({(tuple(choices), point.values): point for choices, point in rows}.values())
        found = front_of_points(
            [Objective(goal.name, goal.sense) for goal in statement.objectives],
            points,
            complete=is_complete,
            all_solutions=settings.all_solutions,
            earlier=earlier,
            stats=Stats(clock() - runner.started, runner.nodes, runner.method),
            interrupted=runner.interrupted,
            **{**details, "notes": (*details["notes"], *runner.notes)},
        )
        return certified(found, bounds)

    return front


def _points(feasible: SolutionBatch) -> list[Point]:
    if not len(feasible.choices):
        return []
    solutions = earliest(feasible)
    checked(solutions, [None] * len(solutions.choices), is_final=True)
    return SolutionDecoder(solutions, is_earliest=True).points()


class RelaxationRunner:
    """Runs the user's solver on one relaxation after another, under one time limit."""

    def __init__(
        self, written: Statement, settings: Settings, solver: Solver, started: float, announce: Announcer | None
    ) -> None:
        self.started = started
        self.nodes = 0
        self.method = ""
        self.interrupted = False
        self.notes: tuple[str, ...] = ()
        self._written = written
        self._settings = settings
        self._solver = solver
        self._announce = announce

    def run(self, relaxed: Statement, known: Sequence[Vector], all_solutions: bool) -> RelaxationResult:
        settings = replace(self._settings, all_solutions=all_solutions)
        is_late = settings.time_limit is not None and clock() - self.started >= settings.time_limit
        known = [known[row] for row in efficient(known)]
        earlier = Earlier(tuple(Point(vector, False, partial(Solution, {})) for vector in known))
        with deferred_interrupts() as pressed:
            if self.method and (is_late or pressed.is_set() or self.interrupted):
                raise Stopped
            search = self._solver.prepare(relaxed, settings)
            result = search(self.started, self._report if self._announce else None, earlier)
        self.started, self.notes = result.started, result.notes
        self.nodes += result.nodes
        self.method = self.method or result.method
        self.interrupted |= result.interrupted
        values = checked(result.solutions, result.claims, result.complete)[1]
        bound = [*values, *known] if result.complete else None
        if result.certificate:
            network, outcome = result.certificate
            if outcome.bound is not None:
                bound = [*values, *known, *user_values(network, outcome.bound)]
        return RelaxationResult(self._as_written(result.solutions), result.complete, bound)

    def _as_written(self, solutions: SolutionBatch) -> SolutionBatch:
        return SolutionBatch.none(self._written).joined(solutions)

    def _report(self, found: SolutionBatch, _: Claims) -> None:
        solutions = self._as_written(found)
        is_feasible = solutions.meet([condition for condition, _ in self._written.requirements])
        if self._announce:
            self._announce(_points(solutions.take(np.flatnonzero(is_feasible))))
