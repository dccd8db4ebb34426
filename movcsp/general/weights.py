"""The weighted sums of the objectives that the lanes carry.

A lane is Σ weight · (cost >> shift), in whole numbers. Flooring a sum's terms never gives more than flooring the sum,
so a lane's lower bound holds for the floored total, which is what corners are weighed by.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from movcsp.general.lanes import Lanes, Rows, as_rows, filled, load
from movcsp.general.problem import Problem, column_sums
from movcsp.jit import inlined
from movcsp.network import Ints

Reals = NDArray[np.float64]

_HEADROOM = 3  # bits between the dearest solution and the cap, for the prices of limits
_WEIGHT_BITS = 7  # at least, in a weight
_NARROW_LIMIT_BITS, _WIDE_LIMIT_BITS = 16, 30


class Scale(NamedTuple):
    weights: Rows  # [objective]
    shifts: Ints  # [objective]
    cap: int  # more than any solution weighs; three times as much still fits in a lane
    limit_bits: int  # a limit's costs are floored to this many bits before they are priced

    def weigh(self, costs: Ints) -> Rows:
        """The lanes of each row of costs, none of which may be above the problem's room."""
        weights = self.weights["lanes"]
        floored = (costs[:, : len(weights)] >> self.shifts).astype(weights.dtype)
        total = floored[:, :1] * weights[0]
        for k in range(1, len(weights)):
            total += floored[:, k : k + 1] * weights[k]
        return as_rows(total)


@inlined
def weigh(scale: Scale, costs: Ints, row: int) -> Lanes:
    """`Scale.weigh` of one row, for kernels."""
    total = filled(scale.weights, 0)
    for k in range(len(scale.shifts)):
        total = total + load(scale.weights, k) * (costs[row, k] >> scale.shifts[k])
    return total


def choose_scale(problem: Problem, directions: Reals, spread: Ints) -> Scale:
    """Whole weights for directions [lane, objective], in which each objective is measured by its spread."""
    room = problem.room[: problem.objectives]
    bits = [int(most).bit_length() for most in room]
    spare = _WEIGHT_BITS if problem.objectives > 1 else 0
    limit_reach = max(column_sums(problem.unary_most[:, problem.objectives :]), default=0)
    is_narrow = max(bits) + spare <= 29 - _HEADROOM and limit_reach < 2**_NARROW_LIMIT_BITS
    integer, cap_bits = (np.int32, 29) if is_narrow else (np.int64, 61)

    shifts = np.maximum(np.array(bits) + spare - (cap_bits - _HEADROOM), 0)
    floored = np.maximum(room >> shifts, 1)
    weights = directions / np.maximum(spread / 2.0**shifts, 1)
    weights *= 2.0 ** (cap_bits - _HEADROOM) / (weights @ floored).max()
    whole = np.floor(weights).astype(integer)
    # No lane is left empty. The few units that this may add are within the headroom.
    lanes = np.arange(len(whole))
    heaviest = directions.argmax(axis=1)
    whole[lanes, heaviest] = np.maximum(whole[lanes, heaviest], 1)
    return Scale(as_rows(whole.T), shifts, 2**cap_bits, _NARROW_LIMIT_BITS if is_narrow else _WIDE_LIMIT_BITS)


def lane_count(objectives: int) -> int:
    return 1 if objectives == 1 else 16


@cache
def directions(objectives: int, count: int, weighted: bool = True) -> Reals:
    """[lane, objective], rows that add up to 1: each objective alone, then each time the farthest from the others."""
    alone = np.eye(objectives)
    if not weighted or count <= objectives:
        return alone[np.arange(count) % objectives]
    candidates = np.random.default_rng(0).dirichlet(np.full(objectives, 2.0), size=64 * count)
    chosen = np.concatenate([alone, candidates[: count - objectives]])
    for _ in range(20):
        nearest = ((candidates[:, None] - chosen) ** 2).sum(axis=2).argmin(axis=1)
        for index in range(objectives, count):
            if (nearest == index).any():
                chosen[index] = candidates[nearest == index].mean(axis=0)
    return chosen
