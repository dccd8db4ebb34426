"""The bound, gap and proven points of a partial front, in exact numbers."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from movcsp.dsl.precision.ranks import Vector, ranked
from movcsp.front import Front
from movcsp.pareto.gap import cost_gap, intersection
from movcsp.pareto.vectors import closure, covered

_ROUNDING = 2**-48  # more than a few float operations can lose


def certified(front: Front, bounds: Sequence[Sequence[Vector]]) -> Front:
    """A partial front with the bound, gap and proven points that follow from lower bound sets, in the user's signs."""
    if front.status != "partial" or not bounds:
        return front

    def signed(vector: Sequence[int | Fraction]) -> Vector:
        return tuple(objective.sign * value for objective, value in zip(front.objectives, vector, strict=True))

    values = [signed(point.values) for point in front]
    groups = [list(map(signed, bound)) for bound in bounds]
    levels, (costs, rows, *others) = ranked(len(front.objectives), values, *groups)
    for other in others:
        rows = intersection(rows, other)
    rows = closure(np.concatenate([rows, costs]))
    bound = [tuple(each[at] for each, at in zip(levels, row, strict=True)) for row in rows.tolist()]
    is_open = covered(costs, rows, strictly=True).tolist()
    points = tuple(replace(p, proven=p.proven or not flag) for p, flag in zip(front, is_open, strict=True))
    gap = cost_gap(values, bound) if front.is_plan and len(levels) == 2 else _share_gap(values, bound)
    return replace(front, points=points, bound=tuple(sorted(map(signed, bound))), gap=gap)


def _share_gap(values: Sequence[Vector], bound: Sequence[Vector]) -> float:
    """As `pareto.gap.general_gap`, but in floats, with their error added."""
    if not values:
        return math.inf
    found, worst = np.array(values, dtype=np.float64), 0.0
    for row in np.array(bound, dtype=np.float64):
        sizes = np.maximum(np.maximum(abs(found), abs(row)), 1e-300)
        worst = max(worst, float(((found - row) / sizes).max(axis=1).min()))
    return min(worst + _ROUNDING, 1.0)
