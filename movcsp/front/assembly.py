"""From what a solver found to a `Front`: merged with an earlier run, sorted, in the user's units, and certified."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np

from movcsp.arrays import Ints
from movcsp.front import Front, Objective, Point, Solution, Stats, Status
from movcsp.network import Network
from movcsp.network.units import network_costs, user_values
from movcsp.pareto.gap import general_gap, intersection, time_cost_gap
from movcsp.pareto.vectors import closure, covered, non_dominated
from movcsp.runtime.resuming import Earlier
from movcsp.runtime.run import Outcome


def front_of_outcome(
    network: Network,
    outcome: Outcome,
    spell_out: Callable[[int], Solution],
    *,
    seconds: float,
    all_solutions: bool = False,
    earlier: Earlier | None = None,
    **details: Any,
) -> Front:
    """`spell_out` takes a row of the outcome's solutions, when its point is opened. `details` are Front's fields."""
    earlier = earlier or Earlier()
    objectives = tuple(Objective(part.name, part.sense) for part in network.components if part.sense is not None)
    costs, is_complete = outcome.solutions.costs, outcome.bound is None
    points = [Point(v, is_complete, partial(spell_out, row)) for row, v in enumerate(user_values(network, costs))]
    details |= {"stats": Stats(seconds, int(outcome.nodes), outcome.method), "interrupted": outcome.interrupted}
    if outcome.proven is not None:
        points = _marked(points, list(outcome.proven))
        return front_of_points(
            objectives, points, complete=is_complete, all_solutions=all_solutions, earlier=earlier, **details
        )
    old = () if is_complete and all_solutions else earlier.points
    if old:
        points = [*old, *points]
        costs = np.concatenate([network_costs(network, (point.values for point in old)), costs])
    rows = _efficient_rows(points, costs, len(old), all_solutions)
    points, costs = [points[row] for row in rows], costs[rows]

    if outcome.bound is not None:
        bound = closure(np.concatenate([outcome.bound, costs]))
        if earlier.bound is not None:
            bound = intersection(bound, network_costs(network, earlier.bound))
        is_complete = not len(bound) or (not all_solutions and bool(covered(bound, costs).all()))
        if not is_complete:
            points = _marked(points, (~covered(costs, bound, strictly=True)).tolist())
            is_time_and_cost = len(objectives) == 2 and details.get("is_plan")
            details["gap"] = (time_cost_gap if is_time_and_cost else general_gap)(network, costs, bound)
            details["bound"] = tuple(sorted(user_values(network, bound)))
    return _front(objectives, points, is_complete, earlier, **details)


def front_of_points(
    objectives: Sequence[Objective],
    points: Iterable[Point],
    *,
    complete: bool,
    all_solutions: bool = False,
    earlier: Earlier | None = None,
    **details: Any,
) -> Front:
    """For a solver that has no bound set, and marks the points that it proved itself."""
    earlier = earlier or Earlier()
    old = () if complete and all_solutions else earlier.points
    found = [*old, *points]
    proven = {point.values for point in found if point.proven}
    kept = [found[row] for row in _efficient_rows(found, _ranks(objectives, found), len(old), all_solutions)]
    kept = _marked(kept, [point.values in proven for point in kept])
    return _front(tuple(objectives), kept, complete, earlier, **details)


def _front(
    objectives: tuple[Objective, ...], points: list[Point], is_complete: bool, earlier: Earlier, **details: Any
) -> Front:
    status: Status = "partial"
    if is_complete:
        status = "complete" if points else "infeasible"
        points = _marked(points, [True] * len(points))
    details["notes"] = (*details.get("notes", ()), *earlier.notes)
    return Front(objectives, tuple(sorted(points, key=attrgetter("values"))), status, **details)


def _efficient_rows(points: list[Point], costs: Ints, old_count: int, all_solutions: bool) -> list[int]:
    """The first `old_count` points are an earlier run's, whose solutions may have been found again."""
    rows: list[int] = non_dominated(costs, keep_ties=all_solutions).tolist()
    if not (all_solutions and old_count):
        return rows
    old_values = {point.values for point in points[:old_count]}
    distinct: dict[Any, int] = {}
    for row in rows:
        point = points[row]
        distinct.setdefault(frozenset(point.assignment.items()) if point.values in old_values else row, row)
    return list(distinct.values())


def _marked(points: list[Point], proven: list[bool]) -> list[Point]:
    return [
        replace(point, proven=True) if is_proven and not point.proven else point
        for point, is_proven in zip(points, proven, strict=True)
    ]


def _ranks(objectives: Sequence[Objective], points: list[Point]) -> Ints:
    """Whole, minimised stand-ins for the points' values, in the same order."""
    ranks = np.zeros((len(points), len(objectives)), dtype=np.int64)
    for j, objective in enumerate(objectives):
        rank = {value: index for index, value in enumerate(sorted({point.values[j] for point in points}))}
        ranks[:, j] = [objective.sign * rank[point.values[j]] for point in points]
    return ranks
