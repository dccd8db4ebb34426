"""Solves a bare network, and offers the steps of that to the solvers of models."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from movcsp.errors import MovcspError
from movcsp.front import Front, Point, Solution
from movcsp.front.assembly import front_of_outcome
from movcsp.network import Network, NetworkVariable
from movcsp.network.evaluation import check_solutions, fingerprint
from movcsp.network.units import network_costs, user_values
from movcsp.pareto.vectors import closure, covered
from movcsp.runtime.interrupts import deferred_interrupts
from movcsp.runtime.resuming import Earlier, earlier_run, find_option
from movcsp.runtime.run import Outcome, Solutions
from movcsp.runtime.settings import Settings


def solve_network(
    network: Network,
    *,
    search: Callable[..., Outcome] | None = None,
    start: Front | None = None,
    on_point: Callable[[Point], object] | None = None,
    **options: Any,
) -> Front:
    """The front of a network. `options` are the fields of `Settings`; `search` stands in for `search_from`."""
    from movcsp.runtime.jit import clock

    settings = Settings(**options)
    started = clock()
    identity = fingerprint(network)
    earlier = earlier_run(start, identity, partial(_reevaluated, network))
    announce = None if on_point is None else Announcer(on_point, settings.all_solutions)
    on_solutions = None if announce is None else lambda found: announce(_checked_points(network, found))
    with deferred_interrupts() as pressed:
        outcome = (search or search_from)(network, settings, earlier, started=started, on_solutions=on_solutions)
        check_solutions(network, outcome.solutions)
        front = front_of_outcome(
            network,
            outcome,
            partial(_solution_at, network, outcome.solutions),
            seconds=clock() - started,
            all_solutions=settings.all_solutions,
            earlier=earlier,
            fingerprint=identity,
            notes=outcome.notes,
        )
        if announce:
            announce(front.points)
        return replace(front, interrupted=True) if pressed.is_set() else front


def search_from(
    network: Network,
    settings: Settings,
    earlier: Earlier | None,
    *,
    started: float | None = None,
    on_solutions: Callable[[Solutions], None] | None = None,
) -> Outcome:
    """Search for what an earlier run has left open. Give the same `earlier` to `front_of_outcome`."""
    from movcsp.runtime.supervisor import search

    known = known_bound = None
    if earlier and not settings.all_solutions:
        costs = closure(network_costs(network, (point.values for point in earlier.points)))
        known = costs if len(costs) else None
        if earlier.bound is not None:
            known_bound = network_costs(network, earlier.bound)
            if covered(known_bound, costs).all():
                return Outcome(Solutions.none(network), None, 0, "earlier run")
    outcome = search(
        network, settings, started=started, known=known, known_bound=known_bound, on_solutions=on_solutions
    )
    return outcome._replace(notes=_stop_notes(outcome, settings))


def _stop_notes(outcome: Outcome, settings: Settings) -> tuple[str, ...]:
    """The search's own notes, and why it ended early if neither the clock nor Ctrl-C ended it."""
    if outcome.bound is None or outcome.interrupted or outcome.timed_out:
        return outcome.notes
    remedy = "" if settings.consistency == "auto" else " The consistency 'auto' needs far less."
    return (
        *outcome.notes,
        f"The search stopped early, because it would have outgrown its memory budget.{remedy}",
    )


class Announcer:
    """Hands each point to a callback once."""

    def __init__(self, on_point: Callable[[Point], object], all_solutions: bool) -> None:
        if not callable(on_point):
            raise MovcspError(f"on_point is {on_point!r}.", remedy="Give a function that takes a point.")
        self._on_point = on_point
        self._all_solutions = all_solutions
        self._told: set[Hashable] = set()

    def __call__(self, points: Sequence[Point]) -> None:
        for point in points:
            key = (point.values, tuple(point.assignment.values()) if self._all_solutions else ())
            if key not in self._told:
                self._told.add(key)
                self._on_point(point)


def _checked_points(network: Network, solutions: Solutions) -> list[Point]:
    check_solutions(network, solutions)
    values = user_values(network, solutions.costs)
    return [Point(vector, False, partial(_solution_at, network, solutions, row)) for row, vector in enumerate(values)]


def _labels(variable: NetworkVariable) -> Sequence[Hashable]:
    return range(len(variable.costs)) if variable.labels is None else variable.labels


def _solution_at(network: Network, solutions: Solutions, row: int) -> Solution:
    assignment: dict[str, Any] = {}
    further: dict[str, Any] = {}
    options, starts = solutions.options[row].tolist(), solutions.starts[row].tolist()
    for variable, option, start in zip(network.variables, options, starts, strict=True):
        (further if variable.hidden else assignment)[variable.name] = _labels(variable)[option]
        if variable.timing is not None:
            further[f"{variable.name}.start"] = start
    return Solution(assignment, None, further)


def _reevaluated(network: Network, point: Point) -> Point | None:
    assignment, _, further = point._solution
    saved = {**(further or {}), **assignment}
    options, starts = [], []
    for variable in network.variables:
        option = find_option(_labels(variable), saved[variable.name]) if variable.name in saved else None
        start = 0 if variable.timing is None else saved.get(f"{variable.name}.start")
        if option is None or not isinstance(start, int):
            return None
        options.append(option)
        starts.append(start)
    if (cost := network.cost(options, starts)) is None:
        return None
    found = Solutions(*(np.array([row], dtype=np.int64) for row in (cost[: network.objective_count], options, starts)))
    return Point(user_values(network, found.costs)[0], False, partial(_solution_at, network, found, 0))
