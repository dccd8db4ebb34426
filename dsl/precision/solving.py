"""`Model.solve` for a model that does not fit: several runs of a solver, and one front."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from movcsp.dsl.analysis.polarity import polarity_of
from movcsp.dsl.compiler import compile_statement
from movcsp.dsl.precision.fronts import certified
from movcsp.dsl.precision.goals import aims_of, minimised
from movcsp.dsl.precision.ranks import Vector, efficient
from movcsp.dsl.precision.relaxation import Relaxer
from movcsp.dsl.precision.search import Attempt, ExactSearch, Stopped
from movcsp.dsl.precision.sizes import Sizes
from movcsp.dsl.results.checks import as_solutions, checked
from movcsp.dsl.results.points import Speller, earliest
from movcsp.dsl.results.solutions import Solutions
from movcsp.dsl.solving.resuming import solutions_of
from movcsp.dsl.solving.solver import Solver
from movcsp.dsl.statement import Statement
from movcsp.front import Front, Objective, Point, Solution, Stats
from movcsp.network.units import user_values
from movcsp.runtime.interrupts import deferred_interrupts
from movcsp.runtime.jit import clock
from movcsp.runtime.resuming import Earlier
from movcsp.runtime.settings import Settings
from movcsp.runtime.supervisor import choose_engine
from movcsp.solving import Announcer, front_of_points, search_from, stop_notes


def prepared_search(
    written: Statement,
    statement: Statement,
    settings: Settings,
    solver: Solver | None,
    started: float,
    earlier: Earlier | None,
    announce: Announcer | None,
    details: dict[str, Any],
) -> Callable[[], Front]:
    """The search, ready to be run. `statement` is `written` with its conditions rewritten exactly."""
    relaxer = Relaxer(Sizes(statement.ranges))
    aims = aims_of(statement, relaxer)
    earlier = earlier or Earlier()
    runner = _Runner(written, settings, solver, started, announce)
    search = ExactSearch(statement, relaxer, aims, runner.run, solutions_of(earlier.points, written))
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
            bounds.append([tuple(s * v for s, v in zip(senses, aims.floor(row), strict=True)) for row in search.bound])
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


def _points(feasible: Solutions) -> list[Point]:
    if not len(feasible.choices):
        return []
    solutions = earliest(feasible)
    checked(solutions, [None] * len(solutions.choices), is_final=True)
    return Speller(solutions, is_earliest=True).points()


class _Runner:
    """Runs the user's solver on one relaxation after another, under one time limit."""

    def __init__(
        self, written: Statement, settings: Settings, solver: Solver | None, started: float, announce: Announcer | None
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

    def run(self, relaxed: Statement, known: Sequence[Vector], all_solutions: bool) -> Attempt:
        settings = replace(self._settings, all_solutions=all_solutions)
        is_late = settings.time_limit is not None and clock() - self.started >= settings.time_limit
        known = [known[row] for row in efficient(known)]
        earlier = Earlier(tuple(Point(vector, False, partial(Solution, {})) for vector in known))
        with deferred_interrupts() as pressed:
            if self.method and (is_late or pressed.is_set() or self.interrupted):
                raise Stopped
            solve = self._natively if self._solver is None else partial(self._with, self._solver)
            solutions, claims, is_complete, open_rows = solve(relaxed, settings, earlier)
        values = checked(solutions, claims, is_complete)[1]
        bound = [*values, *known, *(open_rows or ())] if is_complete or open_rows is not None else None
        return Attempt(self._as_written(solutions), is_complete, bound)

    def _natively(
        self, relaxed: Statement, settings: Settings, earlier: Earlier
    ) -> tuple[Solutions, Sequence[Vector | None], bool, list[Vector] | None]:
        network = compile_statement(relaxed)
        before_import = clock()
        choose_engine(network, settings.consistency)
        self.started += clock() - before_import
        tell = (lambda new: self._tell(Solutions(relaxed, new.options, new.starts))) if self._announce else None
        outcome = search_from(network, settings, earlier, started=self.started, on_solutions=tell)
        self._count(int(outcome.nodes), outcome.method, outcome.interrupted)
        self.notes = stop_notes(outcome, settings)
        costs, options, starts = outcome.solutions
        open_rows = None if outcome.bound is None else user_values(network, outcome.bound)
        return Solutions(relaxed, options, starts), user_values(network, costs), open_rows is None, open_rows

    def _with(
        self, solver: Solver, relaxed: Statement, settings: Settings, earlier: Earlier
    ) -> tuple[Solutions, Sequence[Vector | None], bool, list[Vector] | None]:
        tell = (lambda new: self._tell(as_solutions(relaxed, [new]))) if self._announce else None
        answer = solver.solve(relaxed, settings, self.started, tell, earlier)
        self._count(answer.nodes, answer.method, answer.interrupted)
        claims = [None if item.values is None else tuple(item.values) for item in answer.found]
        return as_solutions(relaxed, answer.found), claims, answer.complete, None

    def _count(self, nodes: int, method: str, interrupted: bool) -> None:
        self.nodes += nodes
        self.method = self.method or method
        self.interrupted |= interrupted

    def _as_written(self, solutions: Solutions) -> Solutions:
        return Solutions.none(self._written).joined(solutions)

    def _tell(self, found: Solutions) -> None:
        solutions = self._as_written(found)
        is_feasible = solutions.meet([condition for condition, _ in self._written.requirements])
        if self._announce:
            self._announce(_points(solutions.take(np.flatnonzero(is_feasible))))
