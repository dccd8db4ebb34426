"""What a lower bound set proves about a partial front. Vectors are a network's costs, so less is better."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from movcsp.arrays import Floats, Ints
from movcsp.exact import Exact
from movcsp.network import Network
from movcsp.network.units import user_values
from movcsp.pareto.vectors import closure, covered

_BATCH = 64
_ROUNDING = 1 + 2**-48  # more than a few float operations can lose


def intersection(first: Ints, second: Ints, most_pairs: int = 200_000) -> Ints:
    """A lower bound set from two valid ones: whatever is feasible lies above a row of each.

    With three or more objectives, a weaker set is returned where more than `most_pairs` pairs of rows cross.
    """
    first, second = closure(first), closure(second)
    if not len(first) or not len(second):
        return first[:0]
    if first.shape[1] == 2:
        steps = np.union1d(first[:, 0], second[:, 0])
        steps = steps[steps >= max(first[0, 0], second[0, 0])]
        heights = [rows[np.searchsorted(rows[:, 0], steps, side="right") - 1, 1] for rows in (first, second)]
        return closure(np.column_stack([steps, np.maximum(heights[0], heights[1])]))
    in_second, in_first = covered(first, second), covered(second, first)
    left, right = first[~in_second], second[~in_first]
    if len(left) * len(right) > most_pairs:
        crossings = min(left, right, key=len)  # either is a valid, weaker stand-in
    else:
        crossings = np.maximum(left[:, None], right[None]).reshape(-1, first.shape[1])
    return closure(np.concatenate([first[in_second], second[in_first], crossings]))


def time_cost_gap(network: Network, found: Ints, bound: Ints) -> float:
    """The largest relative excess, over all deadlines, of the best cost found over the least possible.

    It is infinite if some deadline may be met but no point meets it, or if the least possible cost may be 0.
    """
    return cost_gap(user_values(network, closure(found)), user_values(network, bound))


def cost_gap(points: Sequence[tuple[Exact, ...]], bound: Sequence[tuple[Exact, ...]]) -> float:
    """`time_cost_gap` in the user's units, for points that do not dominate one another, by ascending time."""
    times = [time for time, _ in points]
    worst = Fraction(0)
    for deadline, least in bound:
        meeting = bisect_right(times, deadline)
        if not meeting:
            return math.inf
        best = points[meeting - 1][1]
        if best > least:
            if least <= 0 < best or least == 0:
                return math.inf
            worst = max(worst, abs(Fraction(best - least) / least))
    return float(worst) if float(worst) >= worst else math.nextafter(float(worst), math.inf)


def general_gap(network: Network, found: Ints, bound: Ints) -> float:
    """The least g such that every feasible vector has a point that is worse in no objective by more than the share g.

    A share is taken of the larger of the two values' sizes, and is at most 1. With no points the gap is infinite.
    """
    if not len(found):
        return math.inf
    bound = bound[~covered(bound, found)]
    units = np.array([float(objective.unit) for objective in network.components[: found.shape[1]]])
    found_sizes, bound_sizes = (_sizes(network, rows) / units for rows in (found, bound))

    def shortfall(rows: np.ndarray, points: slice) -> Floats:
        shares = np.zeros((len(rows), len(found[points])))
        for j in range(found.shape[1]):
            excess = found[points, j] - bound[rows, j, None]
            size = np.maximum(
                np.maximum(found_sizes[points, j], bound_sizes[rows, j, None]), np.maximum(excess, 1e-300)
            )
            np.maximum(shares, np.maximum(excess, 0) / size, out=shares)
        return np.asarray(shares.min(axis=1))

    # A sample of the points overestimates each row, so that only the worst rows have to meet them all.
    estimates = shortfall(np.arange(len(bound)), slice(None, None, len(found) // _BATCH + 1))
    order = np.argsort(-estimates)
    worst = 0.0
    for start in range(0, len(order), _BATCH):
        if estimates[order[start]] <= worst:
            break
        worst = max(worst, float(shortfall(order[start : start + _BATCH], slice(None)).max()))
    return min(worst * _ROUNDING, 1.0)


def _sizes(network: Network, costs: Ints) -> Floats:
    return np.abs(np.array(user_values(network, costs), dtype=np.float64).reshape(costs.shape))
