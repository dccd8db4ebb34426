"""`Model.solve`: runs a solver, evaluates what it found on the model itself, and makes the front."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from movcsp.dsl.analysis.fingerprint import fingerprint
from movcsp.dsl.compiler import compile_statement
from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.model import Model
from movcsp.dsl.precision.goals import exactly_rewritten
from movcsp.dsl.precision.solving import prepared_search
from movcsp.dsl.results.checks import Values, as_solutions, checked
from movcsp.dsl.results.points import Speller
from movcsp.dsl.results.solutions import Solutions
from movcsp.dsl.solving.infeasibility import explain
from movcsp.dsl.solving.resuming import carry_over
from movcsp.dsl.solving.solver import Found, Solver
from movcsp.dsl.statement import Statement
from movcsp.front import Front, Objective, Point, Stats
from movcsp.network import Network
from movcsp.network.units import network_costs, user_values
from movcsp.runtime import run
from movcsp.runtime.interrupts import deferred_interrupts
from movcsp.runtime.jit import clock
from movcsp.runtime.resuming import Earlier
from movcsp.runtime.settings import Settings
from movcsp.runtime.supervisor import choose_engine
from movcsp.solving import Announcer, front_of_outcome, front_of_points, search_from, stop_notes


def solve_model(
    model: Model,
    settings: Settings,
    solver: Solver | None,
    start: Front | None,
    on_point: Callable[[Point], object] | None,
) -> Front:
    if solver is not None and (isinstance(solver, type) or not hasattr(solver, "solve")):
        raise refusal(f"The solver is {solver!r}.", "Give CpSat() of movcsp.adapters, or nothing for the native one.")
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
            reason = explain(model, partial(_attempt, settings, solver), front.stats.seconds, left)
            front = replace(front, reason=reason)
        front = replace(front, fingerprint=fingerprint(statement), sources=tuple(model.sources))
        return replace(front, interrupted=True) if pressed.is_set() else front


def _attempt(settings: Settings, solver: Solver | None, variant: Model, seconds: float) -> Front:
    brief = Settings(settings.consistency, seconds, settings.workers)
    return _prepared(variant.statement(), brief, solver, clock(), None, None)()


def _prepared(
    statement: Statement,
    settings: Settings,
    solver: Solver | None,
    started: float,
    earlier: Earlier | None,
    announce: Announcer | None,
) -> Callable[[], Front]:
    """The search, ready to be run."""
    rewritten, fits = exactly_rewritten(statement)
    if not fits:
        return prepared_search(statement, rewritten, settings, solver, started, earlier, announce, _details(statement))
    if solver is not None:
        return partial(_solve_with, solver, statement, rewritten, settings, started, earlier, announce)
    network = compile_statement(rewritten)
    before_import = clock()
    choose_engine(network, settings.consistency)
    started += clock() - before_import
    return partial(_solve_natively, network, statement, settings, started, earlier, announce)


def _solve_with(
    solver: Solver,
    statement: Statement,
    rewritten: Statement,
    settings: Settings,
    started: float,
    earlier: Earlier | None,
    announce: Announcer | None,
) -> Front:
    def points_of(found: Sequence[Found]) -> list[Point]:
        if not found:
            return []
        claims = [None if item.values is None else tuple(item.values) for item in found]
        return checked(as_solutions(statement, found), claims, False)[0].points()

    on_found = None if announce is None else lambda found: announce(points_of([found]))
    answer = solver.solve(rewritten, settings, started, on_found, earlier)
    points = [replace(p, proven=item.proven) for p, item in zip(points_of(answer.found), answer.found, strict=True)]
    return front_of_points(
        [Objective(goal.name, goal.sense) for goal in statement.objectives],
        points,
        complete=answer.complete,
        all_solutions=settings.all_solutions,
        earlier=earlier,
        stats=Stats(clock() - started, answer.nodes, answer.method),
        interrupted=answer.interrupted,
        **_details(statement),
    )


def _solve_natively(
    network: Network,
    statement: Statement,
    settings: Settings,
    started: float,
    earlier: Earlier | None,
    announce: Announcer | None,
) -> Front:
    def on_solutions(found: run.Solutions) -> None:
        if announce:
            announce(_checked_outcome(statement, network, found, False)[0].points())

    outcome = search_from(network, settings, earlier, started=started, on_solutions=on_solutions if announce else None)
    details = _details(statement, stop_notes(outcome, settings))
    is_final = outcome.bound is None
    speller, values = _checked_outcome(statement, network, outcome.solutions, is_final)
    if not is_final:
        outcome = outcome._replace(solutions=outcome.solutions._replace(costs=network_costs(network, values)))
    front = front_of_outcome(
        network, outcome, speller, seconds=0.0, all_solutions=settings.all_solutions, earlier=earlier, **details
    )
    return replace(front, stats=front.stats._replace(seconds=clock() - started))


def _checked_outcome(
    statement: Statement, network: Network, found: run.Solutions, is_final: bool
) -> tuple[Speller, list[Values]]:
    return checked(Solutions(statement, found.options, found.starts), user_values(network, found.costs), is_final)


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
    }
