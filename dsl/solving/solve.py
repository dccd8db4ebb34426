"""`Model.solve`: runs a solver, evaluates what it found on the model itself, and makes the front."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from movcsp.dsl.analysis.fingerprint import fingerprint
from movcsp.dsl.calendars.completion import longest_time
from movcsp.dsl.calendars.search.solving import search_on_calendars
from movcsp.dsl.model import Model
from movcsp.dsl.precision.goals import exactly_rewritten
from movcsp.dsl.precision.solving import prepared_search
from movcsp.dsl.project.renewables import unstaffable
from movcsp.dsl.results.checks import checked
from movcsp.dsl.results.resources import capacities_of
from movcsp.dsl.results.solutions import SolutionBatch
from movcsp.dsl.solving.infeasibility import explain
from movcsp.dsl.solving.resuming import carry_over
from movcsp.dsl.solving.solver import Claims, ListingSolver, Solver, SolverResult
from movcsp.dsl.solving.solvers import as_solver
from movcsp.dsl.statement import Statement
from movcsp.front import Front, Objective, Point, Stats
from movcsp.front.assembly import front_of_outcome, front_of_points
from movcsp.network.units import network_costs
from movcsp.runtime.interrupts import deferred_interrupts
from movcsp.runtime.jit import clock
from movcsp.runtime.resuming import Earlier
from movcsp.runtime.settings import Settings
from movcsp.solving import Announcer


def solve_model(
    model: Model,
    settings: Settings,
    given: Solver | ListingSolver | None,
    start: Front | None,
    on_point: Callable[[Point], object] | None,
) -> Front:
    solver = as_solver(given)
    announce = None if on_point is None else Announcer(on_point, settings.all_solutions)
    started = clock()
    statement = model.statement()
    search = _prepared(statement, settings, solver, started, carry_over(start, statement), announce)
    with deferred_interrupts() as pressed:  # until here, Ctrl-C has nothing to lose
        front = search()
        if announce:
            announce(front.points)
        if front.status == "infeasible":
            left = None if settings.time_limit is None else settings.time_limit - (clock() - started)
            reason = unstaffable(statement.plan) if statement.plan else ""
            reason = reason or explain(model, partial(_attempt, settings, solver), front.stats.seconds, left)
            front = replace(front, reason=reason)
        front = replace(front, fingerprint=fingerprint(statement), sources=tuple(model.sources))
        return replace(front, interrupted=True) if pressed.is_set() else front


def _attempt(settings: Settings, solver: Solver, variant: Model, seconds: float) -> Front:
    brief = Settings(settings.consistency, seconds, settings.workers)
    return _prepared(variant.statement(), brief, solver, clock(), None, None)()


def _prepared(
    statement: Statement,
    settings: Settings,
    solver: Solver,
    started: float,
    earlier: Earlier | None,
    announce: Announcer | None,
) -> Callable[[], Front]:
    """The search, ready to be run."""
    if statement.calendars:
        return search_on_calendars(statement, settings, solver, started, earlier, announce, _details(statement))
    rewritten, fits = exactly_rewritten(statement)
    if not fits:
        return prepared_search(statement, rewritten, settings, solver, started, earlier, announce, _details(statement))
    search = solver.prepare(rewritten, settings)

    def report(new: SolutionBatch, claims: Claims) -> None:
        if announce:
            announce(checked(SolutionBatch(statement, new.choices, new.starts), claims, False)[0].points())

    return lambda: _front_of(search(started, report if announce else None, earlier), statement, settings, earlier)


def _front_of(result: SolverResult, statement: Statement, settings: Settings, earlier: Earlier | None) -> Front:
    """Check a search's solutions on the model as it was written, and merge them with those of an earlier run."""
    solutions = SolutionBatch(statement, result.solutions.choices, result.solutions.starts)
    details = {"all_solutions": settings.all_solutions, "earlier": earlier, **_details(statement, result.notes)}
    if result.certificate:
        network, outcome = result.certificate
        decoder, values = checked(solutions, result.claims, result.complete)
        if not result.complete:
            outcome = outcome._replace(solutions=outcome.solutions._replace(costs=network_costs(network, values)))
        front = front_of_outcome(network, outcome, decoder, seconds=0.0, **details)
    else:
        points = checked(solutions, result.claims, False)[0].points() if result.claims else []
        front = front_of_points(
            [Objective(goal.name, goal.sense) for goal in statement.objectives],
            [replace(point, proven=proven) for point, proven in zip(points, result.proven, strict=True)],
            complete=result.complete,
            interrupted=result.interrupted,
            **details,
        )
    return replace(front, stats=Stats(clock() - result.started, result.nodes, result.method))


def _details(statement: Statement, further_notes: Sequence[str] = ()) -> dict[str, Any]:
    """What a front says about its model."""
    notes = (*statement.notes, *further_notes)
    if statement.plan is None:
        return {"notes": notes}
    first = [(goal.name.casefold(), goal.sense) for goal in statement.objectives[:2]]
    return {
        "notes": notes,
        "is_plan": first == [("time", "minimize"), ("cost", "minimize")],
        "time_unit": statement.plan.time_unit,
        "currency": statement.plan.currency,
        "calendar": statement.dating and statement.dating.working_time(longest_time(statement)),
        "resources": capacities_of(
            statement.calendars.shown(statement.plan) if statement.calendars else statement.plan
        ),
    }
