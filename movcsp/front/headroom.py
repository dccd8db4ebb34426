"""What the bound of a partial time-cost front leaves open, in a planner's terms: how much cheaper, how much sooner."""

from bisect import bisect_right
from itertools import accumulate
from typing import TYPE_CHECKING

import numpy as np

from movcsp.exact import Exact, simplest

if TYPE_CHECKING:
    from movcsp.front.result import Front

_TIME, _COST = 0, 1


def has_headroom(front: "Front") -> bool:
    """Whether the front is a plan's, partial, and has a bound."""
    return front.is_plan and front.status == "partial" and bool(front.bound) and len(front.objectives) >= 2


def least_time(front: "Front") -> Exact:
    return min(vector[_TIME] for vector in front.bound or ())


def least_cost(front: "Front") -> Exact:
    return min(vector[_COST] for vector in front.bound or ())


def sooner_by(front: "Front") -> Exact | None:
    if not has_headroom(front) or not front.points:
        return None
    return simplest(max(min(point.values[_TIME] for point in front) - least_time(front), 0))


def cheaper_by(front: "Front") -> tuple[Exact, ...] | None:
    if not has_headroom(front):
        return None
    floors = _floors_by_time(front) if len(front.objectives) == 2 else _floors(front)
    return tuple(
        0 if point.proven or floor is None else simplest(max(point.values[_COST] - floor, 0))
        for point, floor in zip(front, floors, strict=True)
    )


def _floors_by_time(front: "Front") -> list[Exact | None]:
    times, costs = zip(*sorted(front.bound or ()), strict=True)
    floors = [None, *accumulate(costs, min)]
    return [floors[bisect_right(times, point.values[_TIME])] for point in front]


def _floors(front: "Front") -> list[Exact | None]:
    """For each point, the least cost of the bound's vectors that are no worse in any other objective."""
    bound = sorted(front.bound or (), key=lambda vector: vector[_COST])
    vectors = [*bound, *(point.values for point in front)]
    ranks = []  # which compare as the exact values do, but in NumPy
    for index, objective in enumerate(front.objectives):
        if index != _COST:
            rank = {value: place for place, value in enumerate(sorted({vector[index] for vector in vectors}))}
            ranks.append([objective.sign * rank[vector[index]] for vector in vectors])
    of_bound, of_points = np.hsplit(np.array(ranks), [len(bound)])
    fitting = ((of_bound <= column[:, None]).all(axis=0) for column in of_points.T)
    return [bound[fits.argmax()][_COST] if fits.any() else None for fits in fitting]
